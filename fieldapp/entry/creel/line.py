"""What a clerk types for an angler's catch."""

import re
from typing import Literal, NamedTuple

from fieldapp.entry import line as netting
from fieldapp.errors import InputError
from fieldapp.protocol.setup import Setup

Column = Literal["harvested", "released"]
COLUMNS: tuple[Column, ...] = ("harvested", "released")
MOST_CAUGHT = 9999

_SIGNS: dict[str, Column] = {"+": "harvested", "-": "released"}
_NUMBER_THEN_SIGN = re.compile(r"\s*(?P<digits>\d{0,4})\s*(?P<sign>[+-])", re.ASCII)
_SIGN_THEN_NUMBER = re.compile(r"\s*(?P<sign>[+-])\s*(?P<digits>\d{1,2})", re.ASCII)
_SIGNS_FIRST = re.compile(r"(\s*[+-]\s*\d{1,2})+\s*", re.ASCII)
_SIGN_OF_A_FISH = re.compile(r"[\d.,]+\s*[+-]|.*[+-]$", re.ASCII)
# Typed without a point, anything less is under 3 inches or 30 mm, which no angler catches.
_LEAST_LENGTH = 30
_SEEN_BY_A_CLERK = (
    "length",
    "sex",
    "recapture",
    "tag_seen",
    "no_mark",
    "clipped",
    "clip_number",
    "comment",
)


class CatchLine(NamedTuple):
    """What one line says about an angler's catch of one species."""

    numbers: dict[Column, int | None]  # each replaces the last one. None adds one fish
    fish: netting.Entry | None  # an examined fish
    is_released: bool  # that fish
    comment: str


def parse(text: str, setup: Setup) -> CatchLine:
    """Read `2+` or `+2` for kept and `3-` or `-3` for released, or a fish like `165/4417`.

    A fish can follow the numbers. It was released if a minus follows it, or is the only sign before
    it. Unlike in Netting, a sign is never a sex.
    """
    rest, _, comment = text.partition("#")
    signs_come_first = bool(_SIGNS_FIRST.fullmatch(rest))
    pattern = _SIGN_THEN_NUMBER if signs_come_first else _NUMBER_THEN_SIGN
    numbers: dict[Column, int | None] = {}
    while tally := pattern.match(rest):
        sign, digits = tally["sign"], tally["digits"]
        if _SIGNS[sign] in numbers:
            word = "kept" if sign == "+" else "released"
            raise InputError(f"This line gives the number {word} twice.")
        if signs_come_first and int(digits) >= _LEAST_LENGTH:
            length = f"{digits}.0" if setup.units.is_metric else f"{digits[0]}.{digits[1]}"
            raise InputError(
                f"For {digits} fish it must be {digits}{sign}, and for a length {sign}{length}."
            )
        numbers[_SIGNS[sign]] = int(digits) if digits else None
        rest = rest[tally.end() :]
    rest = rest.strip()
    if not rest:
        return CatchLine(numbers, fish=None, is_released=False, comment=comment.strip())
    if rest.isascii() and rest.isdecimal() and len(rest) <= 2 and int(rest) < _LEAST_LENGTH:
        raise InputError(f"{rest} needs + for kept, or − for released.{_as_length(rest, setup)}")
    is_released = list(numbers) == ["released"]
    if sign_after := _SIGN_OF_A_FISH.match(rest):
        at = sign_after.end() - 1
        is_released, rest = rest[at] == "-", rest[:at] + rest[at + 1 :]
    return CatchLine(
        # Before a length, a sign alone says what became of that fish, and adds no other.
        numbers={column: number for column, number in numbers.items() if number is not None},
        fish=examined(rest, setup),
        is_released=is_released,
        comment=comment.strip(),
    )


def _as_length(digits: str, setup: Setup) -> str:
    if setup.units.is_metric or int(digits) < 3:
        return ""
    return f" A length of {digits} inches is {digits}0."


def examined(text: str, setup: Setup) -> netting.Entry:
    """Read a fish as in Netting, but allow only what a clerk can see of it."""
    keys = netting.ProtocolKeys(
        clips=len(setup.settings.clips), second_tags=setup.settings.second_tags
    )
    entry = netting.parse(text, setup.units, keys=keys)
    if entry.second_tag_seen:
        raise InputError("Give one of its two tags: either finds the fish. Note the other after #.")
    visible = {name: getattr(entry, name) for name in _SEEN_BY_A_CLERK}
    if entry != netting.Entry(**visible):
        length = "fork length" if setup.units.is_fork else "length"
        raise InputError(f"An examined fish has only a {length}, a sex, and / with its tag.")
    return entry

"""Line profiles: how to find a length or a tag in what a device sends."""

import re
from functools import lru_cache
from typing import NamedTuple

from fieldapp.devices import LONGEST_LINE, patterns
from fieldapp.errors import InputError
from fieldapp.protocol.units import Units

# A PIT tag's code, in hex or in decimal. Oregon RFID writes the maker's number with four digits.
PIT = r"[0-9A-F]{3}\.[0-9A-F]{10}|0\d{3}_\d{12}|\d{3}[._]?\d{12}"
UNREAD = "?"  # stands on the entry line for a scan that was not understood, so it cannot be saved
_LIKE_A_CODE = re.compile(r"[0-9A-F]{8}", re.IGNORECASE)
_QUICKLY_TYPED_CODE = re.compile(r"[\w. ]{10,}", re.ASCII)
_HUNDREDTHS_OF_MM = {"mm": 100, "cm": 1000, "in": 2540}  # in each unit, as lengths are stored


class Profile(NamedTuple):
    """How one device is connected, and how to read its lines.

    `pattern` is a regular expression with a group `length` or `tag`, and perhaps `unit`.
    """

    port: str = ""  # empty is off; "keyboard" is a device that types
    baud: int = 9600
    pattern: str = ""
    unit: str = "mm"  # where a line does not say
    chatter: str = ""  # a regular expression for the whole lines that a device sends beside these


KEYBOARD = "keyboard"
DEFAULTS = {
    "gps": Profile(baud=4800),
    "board": Profile(pattern=r"^(?P<length>\d+(?:\.\d+)?) ?(?P<unit>mm|cm|in)?$"),
    "reader": Profile(pattern=rf"(?<![\w.])(?P<tag>{PIT})(?!\w)"),
}
# Profiles for devices by name, as their makers describe their output.
READY = {
    "board": {
        "A number, with or without its unit": DEFAULTS["board"],
        "Big Fin DCS": Profile(pattern=r"%l,(?P<length>\d+)#", chatter=r"(%[^%#]*#\s*)+"),
    },
    "reader": {
        "Any line with a PIT code in it": DEFAULTS["reader"],
        "Allflex": Profile(pattern=r"^LA (\d{5} \d )?(?P<tag>\d{3} \d{12})$"),
        # A star before the code marks a tag from the reader's memory, which is not the one in hand.
        "Biomark HPR": Profile(pattern=rf"\bTAG (?P<tag>{PIT})(?!\w)", chatter=r".* (MSG|CNF).*"),
        "Oregon RFID, in decimal or bi-hex": DEFAULTS["reader"],
        "Older tags of ten hex digits": Profile(
            pattern=r"(?<![\w.])(?P<tag>[0-9A-F]{10})(?![\w.])"
        ),
    },
}


class DeviceValue(NamedTuple):
    """What one line from a device gives: a length as it is stored, or a tag."""

    length: int | None = None
    tag: str | None = None  # with neither, a tag was scanned but could not be read


@lru_cache(maxsize=16)
def compiled(pattern: str) -> re.Pattern[str]:
    """Compile a device's pattern, or refuse one that is wrong or could hang the window."""
    try:
        expression = re.compile(pattern, re.IGNORECASE | re.ASCII)
    except (re.error, OverflowError, RecursionError, ValueError) as error:
        raise InputError(f"The pattern is not a regular expression: {error}.", "pattern") from error
    if not {"length", "tag"} & set(expression.groupindex):
        raise InputError("The pattern needs a group (?P<length>…) or (?P<tag>…).", "pattern")
    patterns.require_quick(pattern)
    return expression


def read_line(line: str, profile: Profile) -> DeviceValue | None:
    """Return the length or tag in a line, or None if it has neither, as in a device's greeting."""
    if len(line) > LONGEST_LINE:
        return None
    match = compiled(profile.pattern).search(line.strip())
    if not match:
        return None
    parts = match.groupdict()
    if tag := parts.get("tag"):
        return DeviceValue(tag=_as_recorded(tag))
    text = (parts.get("length") or "").replace(",", ".")
    unit = (parts.get("unit") or profile.unit).lower()
    if not re.fullmatch(r"\d{1,6}(\.\d{1,6})?", text, re.ASCII) or unit not in _HUNDREDTHS_OF_MM:
        return None
    return DeviceValue(length=round(float(text) * _HUNDREDTHS_OF_MM[unit]))


def _as_recorded(tag: str) -> str:
    if re.fullmatch(r"0000_\d{12}", tag):
        return tag  # as digits alone, it would be the same as a jaw tag of its number
    tag = re.sub(r"^0(?=\d{3}_\d{12}$)", "", tag)
    # On the entry line a quote would end the tag, and a # would begin a comment.
    return re.sub(r'["#\s_]', "", tag).upper()


def is_chatter(line: str, profile: Profile) -> bool:
    """Say whether a line is one that this device is known to send beside its readings."""
    return len(line) <= LONGEST_LINE and bool(
        profile.chatter and re.fullmatch(profile.chatter, line)
    )


def may_be_a_scan(line: str) -> bool:
    return bool(_LIKE_A_CODE.search(line))


def typed_value(
    text: str, board: Profile, reader: Profile, burst: int = 0
) -> tuple[str, DeviceValue] | None:
    """Find what a device that types has put at the end of the entry line, if anything.

    Returns the text before it, and its value. A PIT code is always recognised. A board's line is
    only if it is more than a bare number, since that could be a person's. `burst` is where the keys
    began to come faster than fingers, which tells a code's digits from those of a length before it.
    """
    if "#" not in text:
        quick = text[burst:]
        is_a_code = bool(_QUICKLY_TYPED_CODE.fullmatch(quick) and may_be_a_scan(quick))
        if burst and is_a_code:
            return text[:burst], read_line(quick, reader) or DeviceValue()
        if scan := re.search(f"({PIT})$", text, re.IGNORECASE | re.ASCII):
            return text[: scan.start()], DeviceValue(tag=_as_recorded(scan.group()))
        if is_a_code and (value := read_line(text, reader)):
            return "", value
    if board.port != KEYBOARD:
        return None
    if re.fullmatch(r"[\d.]+", text):
        return None  # a bare number is a length as a person types it
    value = read_line(text, board)
    if value is None:
        return None
    return "", value


def _awaits_a_tag(text: str) -> bool:
    """Say whether the text ends in the sign for a tag: / for one seen, or t for one applied."""
    return text.rstrip().lower().endswith(("/", "t"))


def onto_line(text: str, reading: DeviceValue, units: Units, *, applied: bool) -> tuple[str, int]:
    """Return the entry line with a device's value put into it, and where the cursor goes.

    A tag is entered as applied or as seen, by `applied`, unless the line already says which.
    """
    body, hash_sign, words = text.partition("#")
    comment = hash_sign + words
    if reading.length is not None:
        length = str(round(reading.length / units.step))
        after_length = re.sub(r"^[\d.,]*", "", body)
        return length + after_length + comment, len(length)
    body = body.replace(UNREAD, "")
    if reading.tag is None:
        return f"{body}{UNREAD}{comment}", len(body)
    # A second scan replaces the first.
    body = re.sub(rf' ?[/t]("[\w.]{{10,}}"|{PIT})', "", body, flags=re.IGNORECASE)
    # The cursor stays before the tag and its sign, so that the length can be typed next.
    if _awaits_a_tag(body):
        body = body.rstrip()
        return f'{body}"{reading.tag}"{comment}', len(body) - 1
    sign = "t" if applied else "/"
    return f'{body} {sign}"{reading.tag}"{comment}', len(body)

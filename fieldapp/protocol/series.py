"""The arithmetic of a numbered run of tags."""

import re
from functools import cached_property

from db.records import TagSeries
from db.tag_key import tag_key
from fieldapp.errors import InputError

_MOST_DIGITS = 18
_NUMBERED = re.compile(rf"(.*?)(\d{{1,{_MOST_DIGITS}}})", re.ASCII)
_COLOUR = re.compile(r"([A-Za-z]{1,12}([ -][A-Za-z]{1,12})?)?")


def split(tag: str) -> tuple[str, int] | None:
    """Return a tag's prefix and its number, or None if it does not end in a number."""
    parts = _NUMBERED.fullmatch(tag)
    return (parts[1], int(parts[2])) if parts else None


def _prefix_and_number(tag: str) -> tuple[str, int]:
    parts = split(tag)
    assert parts, "the tag has been checked to end in a number"
    return parts


def number_after(prefix: str, key: str) -> int | None:
    """Return the number in a tag's key, or None unless the key is this prefix and a number."""
    digits = key[len(prefix) :]
    if key.startswith(prefix) and digits.isdecimal() and len(digits) <= _MOST_DIGITS:
        return int(digits)
    return None


class Series:
    """A tag series record, able to count. Its numbers are those of the tags' keys."""

    def __init__(self, record: TagSeries) -> None:
        self.record = record
        for field in ("first", "last"):
            if not (tag := getattr(record, field)):
                raise InputError(f"The series needs its {field} tag.", field)
            if not _NUMBERED.fullmatch(tag):
                raise InputError(f"The {field} tag, “{tag}”, must end in a number.", field)
        if not _COLOUR.fullmatch(record.colour):
            raise InputError(
                "A tag's type or colour is one or two words, with no digits.", "colour"
            )
        # The type or colour is written before the number, and so becomes part of the tag's key.
        first, last = (f"{record.colour} {tag}".strip() for tag in (record.first, record.last))
        # A tag has two forms: as it is printed, and as the key by which it is compared.
        self.prefix, first_number = _prefix_and_number(tag_key(first))
        last_prefix, last_number = _prefix_and_number(tag_key(last))
        self.numbers = range(first_number, last_number + 1)
        self._printed_prefix, printed_first = _prefix_and_number(first)
        _, printed_last = _prefix_and_number(last)
        self._width = len(first) - len(self._printed_prefix)  # with its leading zeros
        # A key drops punctuation, so digits of the printed prefix can become part of its number.
        self._offset = printed_first - first_number
        if last_prefix != self.prefix or printed_last - last_number != self._offset:
            raise InputError("The first and last tags must have the same prefix.", "last")
        if not self.numbers:
            raise InputError(f"The last tag, {record.last}, comes before the first.", "last")

    def __str__(self) -> str:
        return f"{self.record.colour} {self.record.first}–{self.record.last}".strip()

    @property
    def kind(self) -> str:
        """Which of `large`, `reward` and `non-reward` these tags are."""
        if self.record.large:
            return "large"
        return "reward" if self.record.reward else "non-reward"

    def number_of(self, key: str) -> int | None:
        """Return the number of a tag that is in this series, or None for any other tag."""
        number = number_after(self.prefix, key)
        return number if number is not None and number in self.numbers else None

    def key(self, number: int) -> str:
        """Return the key of the tag that has this number."""
        return f"{self.prefix}{number}"

    def printed(self, number: int) -> str:
        """Return the tag that has this number, as it is printed."""
        return f"{self._printed_prefix}{number + self._offset:0{self._width}d}"

    def serves(self, crew_id: str | None) -> bool:
        """Say whether a crew may use these tags. None, on either side, is any crew."""
        return None in (crew_id, self.record.crew_id) or crew_id == self.record.crew_id

    def covers(self, other: "Series") -> bool:
        """Say whether every tag of another series is in this one too."""
        ends = other.numbers[0], other.numbers[-1]
        return self.prefix == other.prefix and all(end in self.numbers for end in ends)

    def overlaps(self, other: "Series") -> bool:
        mine, theirs = self.numbers, other.numbers
        return self.prefix == other.prefix and mine[0] <= theirs[-1] and theirs[0] <= mine[-1]

    def shares_numbers_with(self, other: "Series") -> bool:
        """Say whether two series would overlap, but for their types or colours."""
        return self.without_colour.overlaps(other.without_colour)

    @cached_property
    def without_colour(self) -> "Series":
        return Series(self.record._replace(colour="")) if self.record.colour else self

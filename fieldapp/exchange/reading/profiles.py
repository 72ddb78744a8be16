"""What one column's heading and values look like, whatever they turn out to mean."""

import re
import statistics
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

from fieldapp.errors import InputError
from fieldapp.exchange.reading import limits, spellings
from fieldapp.exchange.reading.table import BLANKS, DITTOS, PAPERWORK, Table

_MOST_JUDGED = 400  # different values. A column that has more is judged by a sample of them
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[#%]")
_NUMBER = re.compile(r"[+-]?(\d{1,12}([.,]\d*)?|\.\d+)", re.ASCII)
_LONGEST_SAMPLE = 24
_FIRST_ROWS = 200


def words_of(heading: str) -> str:
    """Return a heading as lower-case words, so that specCode and SPEC_CODE are both `spec code`."""
    return " ".join(_WORD.findall(heading)).lower()


def number_in(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def can_read(read: Callable[[str], object], text: str) -> bool:
    try:
        read(text)
    except InputError:
        return False
    return True


def _are_one_to_one(ours: list[str], theirs: list[str]) -> bool:
    return len(set(zip(ours, theirs, strict=True))) == len(set(ours)) == len(set(theirs))


class Profile:
    """One column of a table. Each fact about it is worked out when it is first asked for."""

    def __init__(self, table: Table, at: int) -> None:
        self._table = table
        self.at = at
        self.heading = table.headings[at]
        self.words = words_of(self.heading[: limits.LONGEST_VALUE])

    def says(self, pattern: str) -> bool:
        """Say whether the heading's words have this regular expression in them."""
        return bool(pattern and re.search(pattern, self.words))

    @cached_property
    def cells(self) -> list[str]:
        """The column's text in each row."""
        at = self.at
        return [cells[at] if at < len(cells) else "" for _, cells in self._table.rows]

    @property
    def first_cells(self) -> list[str]:
        """Its text in the first rows, for a quick look at a long table."""
        return [
            cells[self.at] for _, cells in self._table.rows[:_FIRST_ROWS] if self.at < len(cells)
        ]

    def goes_with(self, other: "Profile") -> bool:
        """Say whether each value of either column is always beside the same one of the other."""
        # The first rows rule out nearly every column, without reading all of a long table.
        top = self._table._replace(rows=self._table.rows[:_FIRST_ROWS])
        if not _are_one_to_one(Profile(top, self.at).cells, Profile(top, other.at).cells):
            return False
        return _are_one_to_one(self.cells, other.cells)

    @cached_property
    def counts(self) -> Counter[str]:
        """How many rows have each value, without the blanks."""
        counts = Counter(self.cells)
        for blank in BLANKS | DITTOS:
            del counts[blank]
        return counts

    @cached_property
    def filled(self) -> int:
        return self.counts.total()

    @property
    def is_full(self) -> bool:
        return self.filled >= 0.9 * len(self.cells)

    @property
    def is_constant(self) -> bool:
        return len(self.counts) == 1 and self.filled == len(self.cells)

    @property
    def is_all_zeros(self) -> bool:
        return all(number_in(text) == 0 for text in self.counts)

    @property
    def is_unique(self) -> bool:
        return len(self.counts) == self.filled

    @cached_property
    def _judged(self) -> list[tuple[str, int]]:
        every = list(self.counts.items())
        sample = every[:: len(every) // _MOST_JUDGED + 1]
        return [(text[: limits.LONGEST_VALUE], rows) for text, rows in sample]

    def share(self, test: Callable[[str], object]) -> float:
        """Return the share of the filled cells that pass a test."""
        passed = sum(rows for text, rows in self._judged if test(text))
        return passed / max(sum(rows for _, rows in self._judged), 1)

    @cached_property
    def numbers(self) -> list[float]:
        """The column's numbers in the order of its rows, or none if it is not mostly numbers."""
        if self.share(_NUMBER.fullmatch) < 0.7:
            return []
        by_text = {text: number_in(text) for text in self.counts}
        return [number for text in self.cells if (number := by_text.get(text)) is not None]

    @cached_property
    def median(self) -> float:
        return statistics.median(self.numbers) if self.numbers else 0

    def is_whole(self, least: float, most: float) -> bool:
        """Say whether the column is of whole numbers in a range, but for the odd slip."""
        fitting = sum(least <= number <= most and number.is_integer() for number in self.numbers)
        return bool(self.numbers) and fitting >= 0.95 * len(self.numbers)

    @cached_property
    def is_row_number(self) -> bool:
        """Whether it numbers the rows from 1, perhaps starting again for each day or net."""
        numbers = self.numbers
        if len(numbers) < 3 or not self.is_full or numbers[0] > 1:
            return False
        rises = sum(later == earlier + 1 for earlier, later in pairwise(numbers))
        restarts = sum(later == 1 for later in numbers[1:])
        steps = len(numbers) - 1
        return rises + restarts >= 0.95 * steps and rises >= 0.6 * steps and max(numbers) > 2

    @cached_property
    def has_dates(self) -> bool:
        """Whether it is of dates that are written as dates, and not as Excel's day numbers."""
        return self.share(spellings.is_written_date) >= 0.7

    @property
    def is_of_paperwork(self) -> bool:
        """Whether its heading says that it is about the typing up, and not about the work."""
        return self.says(PAPERWORK)

    @property
    def samples(self) -> list[str]:
        """A few of its values, to show beside a question."""
        shown = []
        for text in list(self.counts)[:5]:
            text = " ".join(text.split())
            shown.append(text if len(text) <= _LONGEST_SAMPLE else f"{text[:_LONGEST_SAMPLE]}…")
        return [*shown, "…"] if len(self.counts) > 5 else shown


def profiles_of(table: Table) -> list[Profile]:
    """Return a profile of each column that has a heading."""
    return [Profile(table, at) for at, heading in enumerate(table.headings) if heading]

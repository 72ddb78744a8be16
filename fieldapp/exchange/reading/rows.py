"""Typed values out of one row of a table."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from fieldapp.errors import InputError
from fieldapp.exchange.reading import limits, spellings
from fieldapp.exchange.reading.table import BLANKS

if TYPE_CHECKING:
    from fieldapp.exchange.reading.columns import Columns

T = TypeVar("T")
# What a spreadsheet shows for a formula that has failed, or for a column that is too narrow.
SPREADSHEET_ERROR = re.compile(r"#(N/A|GETTING_DATA|[A-Z/0_]+[!?]|#{2,})")


class Row:
    """One row's cells by field, with its number in the file for messages."""

    __slots__ = ("_columns", "_spills", "cells", "number", "remarks")

    def __init__(
        self, columns: "Columns", number: int, cells: dict[str, str], spills: bool
    ) -> None:
        self._columns, self.number, self.cells, self._spills = columns, number, cells, spills
        self.remarks: tuple[str, ...] = ()  # what was written in the cells that could not be read

    def with_cells(self, cells: dict[str, str]) -> "Row":
        return Row(self._columns, self.number, cells, self._spills)

    def require_fit(self) -> None:
        if self._spills:
            raise InputError("The row has more cells than there are headings. Is a comma unquoted?")
        if objection := self._columns.table.objections.get(self.number):
            raise InputError(objection)

    def raw(self, *names: str) -> tuple[str | None, ...]:
        return tuple(map(self.cells.get, names))

    def text(self, name: str) -> str:
        """Return a cell as free text, in which even NA may be meant."""
        return self.cells.get(name, "")

    def value(self, name: str, parse: Callable[[str], T]) -> T | None:
        """Return a cell as `parse` reads it, or None if it is blank. Errors name the field."""
        if (text := self.cells.get(name, "")) in BLANKS:
            return None
        if len(text) > limits.LONGEST_VALUE:  # some patterns are very slow on a long text
            raise InputError(
                f"“{text[:20]}…” is over the limit of {limits.LONGEST_VALUE} characters.", name
            )
        if text[0] == "#" and SPREADSHEET_ERROR.fullmatch(text):
            raise InputError(f"{text} is a spreadsheet's error, and not a value.", name)
        try:
            return parse(text)
        except InputError as error:
            raise InputError(str(error), name) from error

    def if_readable(self, name: str, parse: Callable[[str], T]) -> T | None:
        """Return a value that the row can do without. A cell that cannot be read is set aside."""
        try:
            return self.value(name, parse)
        except InputError:
            if len(self.cells[name]) > limits.LONGEST_VALUE:
                raise
            self.set_aside(name)
            return None

    def set_aside(self, name: str) -> None:
        """Go on without a cell. What it says is kept for the record's comment, and reported."""
        text = self.cells[name]
        self.remarks += (f"{self._columns.heading(name)} given as {text}",)
        self._columns.note_row(
            f"{self._columns.heading(name)} could not be read, so it was left empty and copied "
            "to the comment",
            self.number,
            text,
        )

    def required(self, name: str, parse: Callable[[str], T]) -> T:
        if (value := self.value(name, parse)) is None:
            raise InputError(f"The {name} is missing.", name)
        return value

    def decimal(self, name: str, low: float = -1e12, high: float = 1e12) -> float | None:
        if name not in self.cells:
            return None
        return self.value(
            name, lambda text: spellings.number(text, self._columns.decimal, low, high)
        )

    def whole(self, name: str, high: int = 10**9, low: int = 0) -> int | None:
        if name not in self.cells:
            return None
        if self.cells[name] == "1":  # nearly every count, so it is worth a short cut
            return 1
        found = self.value(
            name, lambda text: spellings.number(text, self._columns.decimal, low, high, whole=True)
        )
        return None if found is None else int(found)

"""Which column holds which field, and typed values out of a row."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from fieldapp import values
from fieldapp.errors import Refusal
from fieldapp.exchange.table import Problem, Table

T = TypeVar("T")
IGNORE = "ignore"
_BLANKS = {"", "NA", "N/A", "#N/A", "NaN", "NULL", "-", "."}


@dataclass(frozen=True)
class Options:
    """What the user has said about a file."""

    kind: str | None = None
    maps: Mapping[str, str] = field(default_factory=dict)
    sets: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None


@dataclass(frozen=True)
class Layout:
    """A kind of table."""

    fields: Sequence[str]
    synonyms: Mapping[str, str] = field(default_factory=dict)
    # Unknown headings that it would be dangerous to pass over.
    weighty: str = r"(?!)"

    def field_of(self, heading: str) -> str | None:
        name = _plain(heading)
        return next((f for f in self.fields if _plain(f) == name), self.synonyms.get(name))


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading.casefold())


def mapped_fields(table: Table, options: Options) -> dict[int, str]:
    """The columns that the user has mapped. An exact heading wins, since `m` may stand by `M`."""
    found: dict[int, str] = {}
    for column, target in options.maps.items():
        exact = [i for i, heading in enumerate(table.headings) if heading == column]
        loose = [i for i, heading in enumerate(table.headings) if _plain(heading) == _plain(column)]
        found |= dict.fromkeys(exact or loose, target)
    return found


class Columns:
    def __init__(self, table: Table, layout: Layout, options: Options) -> None:
        self.table = table
        self.options = options
        self.index: dict[str, int] = {}
        self.unused: list[str] = []
        for given in (*options.maps.values(), *options.sets):
            if given != IGNORE and not layout.field_of(given):
                raise Refusal(
                    f"“{given}” is not a field. The fields are {', '.join(layout.fields)}."
                )
        self.sets = {layout.field_of(n) or n: text for n, text in options.sets.items()}
        mapped = mapped_fields(table, options)
        for at, heading in enumerate(table.headings):
            if mapped.get(at) == IGNORE:
                continue
            name = layout.field_of(mapped.get(at, heading))
            if name is None:
                self.unused += [heading] if heading else []
            elif name in self.index:
                raise Refusal(
                    f"{table.name}: columns {self.heading(name)} and {heading} both give {name}. "
                    f"Remove one, or pass it over with --map COLUMN={IGNORE}."
                )
            else:
                self.index[name] = at
        if weighty := [h for h in self.unused if re.search(layout.weighty, h, re.IGNORECASE)]:
            raise Refusal(
                f"{table.name}: it is not clear what column “{weighty[0]}” holds. Say so with "
                f'--map "{weighty[0]}=FIELD", where FIELD is {IGNORE} or one of '
                f"{', '.join(layout.fields)}."
            )

    def has(self, name: str) -> bool:
        return name in self.index or name in self.sets

    def texts(self, name: str) -> set[str]:
        """The different cells of a field."""
        at = self.index.get(name, 10**9)
        return {cells[at] for _, cells in self.table.rows if at < len(cells)} | {
            self.sets.get(name, "")
        }

    def require(self, *names: str) -> None:
        for name in names:
            if not self.has(name):
                raise Refusal(
                    f"{self.table.name} has no {name} column; its headings are "
                    f"{values.listed([h for h in self.table.headings if h], most=12)}. "
                    f"Name the column with --map COLUMN={name}."
                )

    def heading(self, name: str | None) -> str | None:
        return self.table.headings[self.index[name]] if name in self.index else name

    def problem(self, row: int | None, name: str | None, message: str) -> Problem:
        return Problem(self.table.name, row, self.heading(name), message)

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, number, cells) for number, cells in self.table.rows)


class Row:
    __slots__ = ("_cells", "_columns", "_spills", "number")

    def __init__(self, columns: Columns, number: int, cells: list[str]) -> None:
        self._columns, self.number = columns, number
        size = len(cells)
        self._cells = {name: cells[at] for name, at in columns.index.items() if at < size}
        for name, text in columns.sets.items():
            self._cells[name] = self._cells.get(name) or text
        self._spills = any(cells[len(columns.table.headings) :])

    def require_fit(self) -> None:
        if self._spills:
            raise Refusal("The row has more cells than there are headings. Is a comma unquoted?")

    def raw(self, *names: str) -> tuple[str | None, ...]:
        return tuple(map(self._cells.get, names))

    def text(self, name: str) -> str:
        """Free text, where even NA may be meant."""
        return self._cells.get(name, "")

    def value(self, name: str, parse: Callable[[str], T]) -> T | None:
        text = self._cells.get(name, "")
        if text in _BLANKS:
            return None
        try:
            return parse(text)
        except Refusal as error:
            raise Refusal(str(error), name) from error

    def required(self, name: str, parse: Callable[[str], T]) -> T:
        if (value := self.value(name, parse)) is None:
            raise Refusal(f"The {name} is missing.", name)
        return value

    def decimal(self, name: str, low: float = -1e12, high: float = 1e12) -> float | None:
        if not self._cells.get(name):
            return None
        mark = "," if self._columns.table.decimal_comma else "."
        return self.value(name, lambda text: values.number(text.replace(mark, "."), low, high))

    def whole(self, name: str, high: int = 10**9) -> int | None:
        return self.value(name, lambda text: values.whole(text, 0, high))

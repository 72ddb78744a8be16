"""Rows that tally their fish in several columns, such as males, females and recaptures."""

from collections.abc import Mapping

from fieldapp.errors import InputError
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.rows import Row
from fieldapp.protocol.fields.netting import MOST_COUNTED

# Each of these columns counts fish of its own, which have these cells.
_GROUPS: Mapping[str, Mapping[str, str]] = {
    "count_males": {"sex": "M"},
    "count_females": {"sex": "F"},
    "count_unsexed": {"sex": "U"},
    "count_unmarked": {"recapture": "no"},
    "count_recaptures": {"recapture": "yes"},
    "count_unmeasured": {},
}
# Each of these counts some of the fish that the row's other columns have counted.
_SHARES: Mapping[str, Mapping[str, str]] = {
    "of_which_recaptures": {"recapture": "yes"},
    "of_which_dead": {"dead": "yes"},
}
HEADINGS = (*_GROUPS, *_SHARES)
# Beside one of these, a plain count can only be the total of the groups.
PARTS_OF_A_TOTAL = ("count_males", "count_females", "count_unmarked")
_MEASURES = ("length", "fork_length", "weight")

_Part = tuple[int, dict[str, str]]  # a number of like fish, and their cells


def tells_recaptures(columns: Columns) -> bool:
    return any(map(columns.has, ("recapture", "count_recaptures", "of_which_recaptures")))


def stated(columns: Columns) -> list[str]:
    """Return the headings for which a table's tallies stand in."""
    cells = {**_GROUPS, **_SHARES}
    used = [name for name in HEADINGS if columns.has(name)]
    return [heading for name in used for heading in ("count", *cells[name])]


class Tallies:
    """Turns each row into one for each group of like fish that it counts."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._groups = [name for name in _GROUPS if columns.has(name)]
        self._shares = [name for name in _SHARES if columns.has(name)]
        self._count_is_total = any(map(columns.has, PARTS_OF_A_TOTAL))
        self.are_used = bool(self._groups or self._shares)

    def rows_of(self, row: Row) -> list[Row]:
        cells = {name: text for name, text in row.cells.items() if name not in HEADINGS}
        parts = self._parts(row, cells)
        for name in self._shares:
            parts = self._with_share(row, name, parts)
        if not parts and len(self._groups) > 1:  # a line of the tally sheet that stayed empty
            cells = _unmeasured(cells)
        return [row.with_cells(of | {"count": str(number)}) for number, of in parts or [(0, cells)]]

    def _parts(self, row: Row, cells: dict[str, str]) -> list[_Part]:
        parts = []
        for name in self._groups:
            of_group = _unmeasured(cells) if name == "count_unmeasured" else cells
            parts.append((row.whole(name, MOST_COUNTED) or 0, {**of_group, **_GROUPS[name]}))
        count = row.whole("count", MOST_COUNTED)
        if count is None:
            is_one_fish = cells != _unmeasured(cells) or not self._groups
            count = int(is_one_fish and "species" in cells and not self._count_is_total)
        elif self._count_is_total:
            count -= sum(number for number, _ in parts)
            if count < 0:
                raise InputError("The row's groups add up to more than its count.", "count")
        return [part for part in [*parts, (count, cells)] if part[0]]

    def _with_share(self, row: Row, name: str, parts: list[_Part]) -> list[_Part]:
        """Set some of a row's fish apart. Those of unknown sex go first, and then the commonest."""
        left = row.whole(name, MOST_COUNTED) or 0
        if left and len(parts) > 1:
            words = (
                f"the sheet does not say which of a row's groups the fish in "
                f"{self._columns.heading(name)} belong to, so results by sex may be a little off"
            )
            self._columns.note_row(words, row.number, row.text(name))
        divided = []
        for number, cells in sorted(parts, key=lambda one: (_has_sex(one[1]), -one[0])):
            taken = min(left, number)
            left -= taken
            divided += [(number - taken, cells), (taken, {**cells, **_SHARES[name]})]
        if left:
            raise InputError("This is more than all of the row's fish.", name)
        return [part for part in divided if part[0]]


def _has_sex(cells: Mapping[str, str]) -> bool:
    return cells.get("sex") in ("M", "F")


def _unmeasured(cells: Mapping[str, str]) -> dict[str, str]:
    return {name: text for name, text in cells.items() if not name.startswith(_MEASURES)}

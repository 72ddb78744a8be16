"""What became of each row of a table."""

from collections import Counter
from dataclasses import dataclass, field

from db.records import Lift
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.repeats.earlier import Origin

REJECTED = "rejected"
DIFFERING = "differing and not taken"
UPDATED = "updated"
ADDED = "added"
PRESENT = "already present"
DELETED = "deleted here since they were imported"
FILLER = "taken for filler"
EMPTY = "with nothing to take"
# A row can hold several records. It counts as the first of these that happened to any of them.
_ORDER = (REJECTED, DIFFERING, UPDATED, ADDED, PRESENT, DELETED, FILLER, EMPTY)
_RANKS = {outcome: rank for rank, outcome in enumerate(_ORDER)}


@dataclass
class TableOutcome:
    """One table of an import."""

    kind: str
    columns: Columns
    origin: Origin
    of_row: dict[int, str] = field(default_factory=dict)  # the outcome, by the row's number
    written: dict[str, int] = field(default_factory=dict)  # the row of each record, by its id
    # What its rows hold, whether or not that was new to the survey: fish, marks, angler hours.
    totals: Counter[str] = field(default_factory=Counter)
    catch: Counter[str] = field(default_factory=Counter)  # its fish, by their species' names
    lifts: dict[str, Lift] = field(default_factory=dict)  # as the survey will have them, by id
    distinct: dict[str, set[object]] = field(default_factory=dict)  # such as its days and lifts
    paired: dict[str, int] = field(default_factory=dict)  # like `written`, for those already here
    has_older_values: bool = False  # it would take back a correction that another file made
    is_hard_to_tell: bool = False  # another sheet could well have the same rows by chance

    def note(self, row: int, outcome: str) -> None:
        if _RANKS[outcome] < _RANKS.get(self.of_row.get(row, ""), len(_RANKS)):
            self.of_row[row] = outcome

    def has(self, what: str, one: object) -> None:
        """Note one of the things that are counted once each, however many rows have them."""
        self.distinct.setdefault(what, set()).add(one)

    def counts(self) -> dict[str, int]:
        """Return the number of rows with each outcome. Every row of the table is among them."""
        table = self.columns.table
        counts = Counter(self.of_row.get(number, EMPTY) for number, _ in table.rows)
        left_out = {reason: len(rows) for reason, rows in table.left_out.items() if reason}
        return {outcome: counts[outcome] for outcome in _ORDER if counts[outcome]} | left_out

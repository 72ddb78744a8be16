"""Where the survey's records came from, and what their sheets said at the time."""

import hashlib
import json
import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar, cast

from db.imports import ImportHistory
from db.records import ImportedSheet, Lift, Record
from fieldapp.exchange.reading.columns import Columns
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import folded

R = TypeVar("R", bound=Record)


@dataclass(eq=False)
class Origin:
    """One sheet with its later corrections, or else some records that were typed together."""

    label: str  # for messages
    names: set[str] = field(default_factory=set)
    digests: set[str] = field(default_factory=set)
    files_in_format_1: int = 0  # how many, if it is one whole import by that format

    def has_name_of(self, other: "Origin") -> bool:
        return not self.names.isdisjoint(other.names)

    def has_cells_of(self, other: "Origin") -> bool:
        return not self.digests.isdisjoint(other.digests)


def origin_of_table(columns: Columns) -> Origin:
    table = columns.table
    text = "\n".join("\t".join(cells) for _, cells in table.rows)
    said = repr((sorted(columns.sets.items()), table.headings))
    digest = hashlib.sha256((said + text).encode(errors="replace")).hexdigest()[:32]
    return Origin(table.name, {table.name, file_name(table.name)}, {digest})


def file_name(table_name: str) -> str:
    return table_name.partition(", sheet")[0]


class Earlier:
    """What is known of each record's past. It also follows the tables of the import in hand."""

    def __init__(self, snapshot: Snapshot, history: ImportHistory, *, forget_deleted: bool) -> None:
        self._snapshot, self._history = snapshot, history
        self._forget_deleted = forget_deleted
        self._origins: dict[str, Origin] = {}  # by record
        self._positions: dict[str, tuple[int, int]] = {}
        self._others: dict[Hashable, Origin] = {}
        self._read_sheets()

    def _read_sheets(self) -> None:
        """Give each record the origin and the row of the latest sheet that had it."""
        sheets = self._snapshot.of(ImportedSheet)
        latest_first = [sheets[key] for key in reversed(self._history.brought_by) if key in sheets]
        for age, sheet in enumerate(latest_first, start=1):
            rows = json.loads(sheet.rows)
            # A later sheet with some of the same records is this one again, corrected or longer.
            # Two pages can share a lift without being one sheet.
            shared = (key for key in rows if key in self._origins and not self._is_lift(key))
            origin = self._origins.get(next(shared, "")) or Origin(sheet.name)
            origin.names.add(sheet.name)
            origin.digests.add(sheet.digest)
            for record_id, row in rows.items():
                self.note(record_id, origin, row, age)

    def _is_lift(self, record_id: str) -> bool:
        versions = self._history.versions.get(record_id)
        record = versions[-1] if versions else self._snapshot.lifts.get(record_id)
        return isinstance(record, Lift)

    def note(self, record_id: str, origin: Origin, row: int, age: int = 0) -> None:
        """Remember that a record is on a row of some sheet, which was `age` sheets ago."""
        if record_id not in self._origins:
            self._origins[record_id], self._positions[record_id] = origin, (age, row)

    def origin(self, record_id: str, typed_with: Hashable) -> Origin:
        """Return a record's sheet. Typed records go together if they share `typed_with`."""
        if origin := self._origins.get(record_id):
            return origin
        change_id = self._history.brought_by.get(record_id)
        key = change_id or typed_with
        if key not in self._others:
            # Format 1 kept no rows, and named an import's files only in the label of its change.
            files = self._history.files[change_id] if change_id else ""
            if files:
                names = re.split(", | and ", files)
                self._others[key] = Origin(files, {files, *names}, files_in_format_1=len(names))
            else:
                self._others[key] = Origin("what was typed here")
        return self._others[key]

    def position(self, record_id: str) -> tuple[int, int]:
        """Return what sorts one origin's records as its latest sheet had them, if that is known."""
        return self._positions.get(record_id, (0, 0))

    def versions(self, record: R) -> list[R]:
        """Return a record as its sheets gave it, the latest first. A typed record has none."""
        if record.id in self._history.versions:
            return cast(list[R], self._history.versions[record.id][::-1])
        return [record] if record.id in self._history.brought_by else []

    def as_last_imported(self, record: R) -> list[R]:
        """Return what a record's sheet last said. Two laptops' sheets may each have said it."""
        versions = self.versions(record)
        return versions[:1] if record.id in self._history.corrected else versions

    def deleted(self, kind: type[R]) -> Iterator[R]:
        """Yield the imported records of one kind that someone has deleted since."""
        if self._forget_deleted:
            return
        live = self._snapshot.of(kind)
        for record_id, versions in self._history.versions.items():
            if isinstance(versions[-1], kind) and record_id not in live:
                yield versions[-1]

    def was_deleted(self, record_id: str) -> bool:
        if self._forget_deleted or record_id not in self._history.versions:
            return False
        return self._snapshot.find(record_id) is None

    def names(self, record_id: str) -> set[str]:
        """Return every name that a site or a crew has had, folded."""
        return {folded(name) for name in self._history.names.get(record_id, ())}

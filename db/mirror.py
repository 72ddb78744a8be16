"""A whole survey in memory, for work that reads every fish.

With a rollback journal a reader makes a writer wait. So the fish are read in short pieces, and the
history then brings the copy up to one consistent moment, and keeps it there cheaply.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

import sqlalchemy as sa

from db import current, gaps, schema
from db.records import Fish, Record
from db.store import Store

_PIECE = 1000
_ROWID: sa.ColumnClause[int] = sa.literal_column("rowid")
_FISH = schema.select(Fish).where(_ROWID.between(sa.bindparam("low"), sa.bindparam("high")))
_LAST_FISH_ROW = sa.select(sa.func.max(_ROWID)).select_from(schema.fish)
# Most fish repeat these values. Holding each only once saves a quarter of a survey's memory.
_REPEATED = ("lift_id", "species_id", "length", "clip_seen", "clip_applied", "fate", "length_kind")
_REVISION = schema.revision.c
_NEWEST = sa.select(sa.func.max(_REVISION.seq))


class Mirror:
    """A copy of a survey's records, conflicts and gaps, as of the last `refresh`."""

    def __init__(self, store: Store, leave_out: Collection[type[Record]] = ()) -> None:
        """`records` will lack the kinds to `leave_out`, unless a record of theirs is contested."""
        self._store = store
        self._leave_out = set(leave_out)
        # Each kind by id. A refresh replaces these dictionaries, and never alters them.
        self.records: dict[type[Any], dict[str, Any]] = {}
        self.conflicts: current.Kinds = {}
        self.gaps: list[gaps.Gap] = []
        self.version = 0  # the last revision that the copy holds

    def refresh(self, progress: Callable[[float], None] = lambda _: None) -> None:
        """Catch up with the file. `progress` may raise to stop, which leaves the copy as it was."""
        records = dict(self.records)
        version = self.version
        # A copy that is far behind is read afresh. Saves can land between the pieces of that, so
        # it goes round again until what is left is little enough to replay in one transaction.
        while True:
            with self._store.reading() as connection:
                newest = connection.execute(_NEWEST).scalar() or 0
                conflicts = current.conflicts(connection)
                open_gaps = gaps.stored(connection)
                left_out = self._leave_out - set(conflicts.values())
                kinds = [kind for kind in schema.TABLES if kind not in left_out]
                if records.keys() >= set(kinds) and newest - version <= _PIECE:
                    contested = {**self.conflicts, **conflicts}
                    _replay(connection, records, since=version, contested=contested)
                    break
                records = _read_all_but_fish(connection, kinds)
                last_row = connection.execute(_LAST_FISH_ROW).scalar() or 0
            records[Fish] = self._read_fish(last_row, progress)
            version = newest
        self.records = records
        self.version = newest
        self.conflicts = conflicts
        self.gaps = open_gaps

    def _read_fish(self, last_row: int, progress: Callable[[float], None]) -> dict[str, Fish]:
        fish: dict[str, Fish] = {}
        seen: dict[object, object] = {}
        for low in range(1, last_row + 1, _PIECE):
            progress(low / last_row)
            with self._store.reading() as connection:
                result = connection.execute(_FISH, {"low": low, "high": low + _PIECE - 1})
                piece = result.cursor.fetchall()  # plain values already: skip the row wrappers
            # This is Fish._make without its check of the length, by the id in column 0. It is
            # the fastest form, and there may be a quarter of a million fish.
            fish.update({row[0]: tuple.__new__(Fish, row) for row in _shared(piece, seen)})
        return fish


def _shared(rows: Sequence[Any], seen: dict[object, object]) -> Iterable[tuple[Any, ...]]:
    """Return rows of fish in which each repeated value is the one object that `seen` holds."""
    if not rows:
        return []
    columns: list[Iterable[Any]] = list(zip(*rows, strict=True))
    for at in map(Fish._fields.index, _REPEATED):
        columns[at] = map(seen.setdefault, columns[at], columns[at])
    return zip(*columns, strict=True)


def _read_all_but_fish(
    connection: sa.Connection, kinds: Iterable[type[Any]]
) -> dict[type[Any], dict[str, Any]]:
    records = {}
    for kind in kinds:
        if kind is not Fish:
            rows = connection.execute(schema.select(kind)).all()
            records[kind] = {record.id: record for record in map(kind._make, rows)}
    return records


def _replay(
    connection: sa.Connection,
    records: dict[type[Record], dict[str, Any]],
    since: int,
    contested: current.Kinds,
) -> None:
    """Read again each record that has a revision later than `since`.

    A contested record can come and go with no revision of its own, so those are read too.
    """
    query = sa.select(_REVISION.record_id, _REVISION.kind).where(_REVISION.seq > since)
    touched = {record_id: schema.KINDS[table] for record_id, table in connection.execute(query)}
    if not touched:
        return
    touched |= contested
    touched = {record_id: kind for record_id, kind in touched.items() if kind in records}
    for kind in set(touched.values()):
        records[kind] = records[kind].copy()  # an earlier snapshot may still be using it
    rows = current.rows_of(connection, touched)
    for record_id, kind in touched.items():
        if record_id in rows:
            records[kind][record_id] = rows[record_id]
        else:
            records[kind].pop(record_id, None)

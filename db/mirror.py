"""A whole survey in memory, for work that reads every fish.

With a rollback journal a reader makes a writer wait. So the fish are read in short pieces, and the
history then brings the copy up to one consistent moment, and keeps it there cheaply.
"""

from collections.abc import Callable
from typing import Any

import sqlalchemy as sa

from db import current, gaps, schema
from db.records import Fish, Record
from db.store import Store

_PIECE = 1000
_ROWID: sa.ColumnClause[int] = sa.literal_column("rowid")
_FISH = schema.select(Fish).where(_ROWID.between(sa.bindparam("low"), sa.bindparam("high")))
_REVISION = schema.revision.c
_NEWEST = sa.select(sa.func.max(_REVISION.seq))


class Mirror:
    def __init__(self, store: Store) -> None:
        self._store = store
        # Each kind by id. A refresh replaces these dictionaries, and never alters them.
        self.records: dict[type[Any], dict[str, Any]] = {}
        self.conflicts: current.Kinds = {}
        self.gaps: list[gaps.Gap] = []
        self.version = 0  # the last revision that the copy holds

    def refresh(self, progress: Callable[[float], None] = lambda _: None) -> None:
        """Catch up with the file. `progress` may raise to stop, which leaves the copy as it was."""
        records, version = dict(self.records), self.version
        while True:
            with self._store.reading() as connection:
                newest = connection.execute(_NEWEST).scalar() or 0
                conflicts = current.conflicts(connection)
                missing = gaps.stored(connection)
                if records and newest - version <= _PIECE:
                    _replay(connection, records, version, {**self.conflicts, **conflicts})
                    break
                records = {
                    kind: {
                        row[0]: kind._make(row) for row in connection.execute(schema.select(kind))
                    }
                    for kind in schema.TABLES
                    if kind is not Fish
                }
                last = connection.execute(sa.select(sa.func.max(_ROWID)).select_from(schema.fish))
                rows = last.scalar() or 0
            records[Fish], version = self._read_fish(rows, progress), newest
        self.records, self.version, self.conflicts = records, newest, conflicts
        self.gaps = missing

    def _read_fish(self, rows: int, progress: Callable[[float], None]) -> dict[str, Fish]:
        fish: dict[str, Fish] = {}
        for low in range(1, rows + 1, _PIECE):
            progress(low / rows)
            with self._store.reading() as connection:
                result = connection.execute(_FISH, {"low": low, "high": low + _PIECE - 1})
                piece = result.cursor.fetchall()  # plain values already: skip the row wrappers
            fish.update({row[0]: tuple.__new__(Fish, row) for row in piece})
        return fish


def _replay(
    connection: sa.Connection,
    records: dict[type[Record], dict[str, Any]],
    since: int,
    contested: current.Kinds,
) -> None:
    """A contested record can come and go with no revision of its own, so those are read too."""
    query = sa.select(_REVISION.record_id, _REVISION.kind).where(_REVISION.seq > since)
    if not (touched := {key: schema.KINDS[name] for key, name in connection.execute(query)}):
        return
    touched |= contested
    for kind in set(touched.values()):
        records[kind] = records[kind].copy()
    rows = current.rows_of(connection, touched)
    for record_id, kind in touched.items():
        if record_id in rows:
            records[kind][record_id] = rows[record_id]
        else:
            records[kind].pop(record_id, None)

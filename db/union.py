"""Taking in another history. It writes no revision of its own, so repeating it adds nothing."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import sqlalchemy as sa

from db import current, schema
from db.current import batches
from db.history import REVISION_COLUMNS, Change, Progress
from db.records import Record
from db.resolve import Node, resolve

Rows = list[tuple[Any, ...]]


class Source(Protocol):
    def changes(self) -> list[Change]:
        """Oldest first."""

    def revisions(self, change_ids: Sequence[str]) -> Iterable[Rows]:
        """Batches of REVISION_COLUMNS, in the order of their changes."""

    def count(self, change_ids: Sequence[str]) -> int:
        """How many revisions these changes hold."""


class Outcome(NamedTuple):
    """Records are counted by the name of their table."""

    changes: int
    added: Counter[str]
    updated: Counter[str]  # deletions too
    touched: dict[str, type[Record]]


class Tables:
    """A history in SQL tables: a survey file's, or one survey's part of an archive's."""

    def __init__(
        self,
        connection: sa.Connection,
        change: sa.Table = schema.change,
        revision: sa.Table = schema.revision,
        survey_id: str | None = None,
    ) -> None:
        self._connection = connection
        self._change = change
        self._revision = revision
        self._survey_id = survey_id

    def _select(self, table: sa.Table, *columns: Any) -> sa.Select[*tuple[Any, ...]]:
        query = sa.select(*columns).select_from(table)
        return query.where(table.c.survey_id == self._survey_id) if self._survey_id else query

    def changes(self) -> list[Change]:
        query = self._select(self._change, *(self._change.c[name] for name in Change._fields))
        return [
            Change(*row) for row in self._connection.execute(query.order_by(self._change.c.seq))
        ]

    def revisions(self, change_ids: Sequence[str]) -> Iterator[Rows]:
        table = self._revision
        query = self._select(table, *(table.c[name] for name in REVISION_COLUMNS)).order_by(
            table.c.seq
        )
        for some in batches(change_ids):
            for rows in self._connection.execute(
                query.where(table.c.change_id.in_(some))
            ).partitions(5000):
                yield list(map(tuple, rows))

    def record_ids(self) -> set[str]:
        return set(
            self._connection.execute(
                self._select(self._revision, self._revision.c.record_id)
            ).scalars()
        )

    def count(self, change_ids: Sequence[str]) -> int:
        query = self._select(self._revision, sa.func.count())
        return sum(
            self._connection.execute(query.where(self._revision.c.change_id.in_(some))).scalar_one()
            for some in batches(change_ids)
        )


def lacking(ours: Source, theirs: Source) -> list[Change]:
    have = {change.id for change in ours.changes()}
    return [change for change in theirs.changes() if change.id not in have]


def absorb(
    connection: sa.Connection, sources: Sequence[Source], progress: Progress = lambda _: None
) -> Outcome:
    """Add the changes that this file lacks, inside the caller's transaction."""
    touched: dict[str, type[Record]] = {}
    before: dict[str, Record | None] = {}  # of the records that were here already
    live: set[str] = set()
    taken, kept = 0, current.kept_in_use(connection)
    before |= current.rows_of(connection, kept)
    for place, source in enumerate(sources):
        changes = lacking(Tables(connection), source)
        ids = [change.id for change in changes]
        current.insert(connection, schema.change, Change._fields, list(changes))
        taken, done, size = taken + len(changes), 0, source.count(ids)
        for rows in source.revisions(ids):
            progress((place + done / size) / len(sources))
            done += len(rows)
            kinds = {row[2]: schema.KINDS[row[1]] for row in rows}
            nodes = current.nodes_of(connection, kinds)
            known = list(nodes)
            first_met = {
                key: kinds[key] for key in known if key not in touched and key not in before
            }
            before |= dict.fromkeys(first_met) | current.rows_of(connection, first_met)
            for row in rows:
                nodes.setdefault(row[2], []).append(Node(*row[3:]))
            states = {key: resolve(kinds[key], some) for key, some in nodes.items()}
            current.insert(connection, schema.revision, REVISION_COLUMNS, rows)
            current.write(connection, kinds, states, known)
            touched |= kinds
            live.difference_update(known)
            live.update(key for key, state in states.items() if state.live)
    if taken:
        current.keep_what_is_in_use(connection)
    kept |= current.kept_in_use(connection)
    touched |= kept
    after = current.rows_of(connection, {key: touched[key] for key in (*before, *kept)})
    added, updated = Counter[str](), Counter[str]()
    for key, kind in touched.items():
        if before.get(key) is None:
            added[schema.TABLES[kind].name] += key in live or key in after
        else:
            updated[schema.TABLES[kind].name] += before[key] != after.get(key)
    return Outcome(taken, +added, +updated, touched)

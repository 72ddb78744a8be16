"""The tables of records as they now stand, which always follow from the history."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import sqlalchemy as sa

from db import codec, schema
from db.records import Record
from db.resolve import Node, State, resolve

T = TypeVar("T")
Kinds = Mapping[str, type[Record]]  # by record id

_R, _C = schema.revision.c, schema.conflict
_NODES = sa.select(_R.record_id, *(_R[name] for name in Node._fields)).where(
    _R.record_id.in_(sa.bindparam("ids", expanding=True))
)
_KEPT_IN_USE = sa.select(_C.c.record_id, _C.c.kind).where(_C.c.in_use)


def batches(items: Sequence[T], size: int = 900) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def insert(
    connection: sa.Connection,
    table: sa.Table,
    names: Sequence[str],
    rows: Sequence[tuple[Any, ...]],
) -> None:
    # Straight to the driver: the values are already plain, and an import writes a great many.
    columns, marks = ", ".join(f'"{name}"' for name in names), ", ".join("?" * len(names))
    if rows:
        connection.exec_driver_sql(f'INSERT INTO "{table.name}" ({columns}) VALUES ({marks})', rows)


def nodes_of(connection: sa.Connection, ids: Iterable[str]) -> dict[str, list[Node]]:
    """The revisions of each record that has any."""
    found = defaultdict(list)
    for some in batches(sorted(ids)):
        for row in connection.execute(_NODES, {"ids": some}):
            found[row[0]].append(Node(*row[1:]))
    return dict(found)


def states_of(connection: sa.Connection, kinds: Kinds) -> dict[str, State]:
    return {key: resolve(kinds[key], nodes) for key, nodes in nodes_of(connection, kinds).items()}


def rows_of(connection: sa.Connection, kinds: Kinds) -> dict[str, Record]:
    """Those of these records that are in the tables."""
    by_kind = defaultdict(list)
    for record_id, kind in kinds.items():
        by_kind[kind].append(record_id)
    return {
        row[0]: kind._make(row)
        for kind, ids in by_kind.items()
        for some in batches(ids)
        for row in connection.execute(schema.select(kind).where(schema.TABLES[kind].c.id.in_(some)))
    }


def conflicts(connection: sa.Connection) -> dict[str, type[Record]]:
    return {
        key: schema.KINDS[name]
        for key, name in connection.execute(sa.select(_C.c.record_id, _C.c.kind))
    }


def write(
    connection: sa.Connection, kinds: Kinds, states: Mapping[str, State], known: Iterable[str]
) -> None:
    """Make the tables show these states. `known` are the records that may have rows already."""
    stale, rows, contested = defaultdict(list), defaultdict(list), []
    for record_id in known:
        stale[schema.TABLES[kinds[record_id]]].append(record_id)
    for table, ids in stale.items():
        for some in batches(ids):
            connection.execute(table.delete().where(table.c.id.in_(some)))
            connection.execute(_C.delete().where(_C.c.record_id.in_(some)))
    for record_id, state in states.items():
        if state.live:
            kind = kinds[record_id]
            rows[kind].append(codec.row_of(kind, record_id, state.values))
            if state.contested:
                contested.append((record_id, schema.TABLES[kind].name, False))
    for kind, some_rows in rows.items():
        insert(connection, schema.TABLES[kind], codec.row_names(kind), some_rows)
    insert(connection, _C, ("record_id", "kind", "in_use"), contested)


def kept_in_use(connection: sa.Connection) -> dict[str, type[Record]]:
    return {key: schema.KINDS[name] for key, name in connection.execute(_KEPT_IN_USE)}


def keep_what_is_in_use(connection: sa.Connection, only: Kinds | None = None) -> None:
    """Show a deleted record for as long as a live one needs it, and list it as a conflict.

    One laptop can delete a lift while another adds a fish to it. `only` limits it to records that
    were kept already, so that a person's own delete of something in use is still refused.
    """
    kept = kept_in_use(connection)
    write(connection, kept, {}, kept)
    while missing := {
        key: kind for key, kind in _missing(connection) if only is None or key in only
    }:
        states = states_of(connection, missing)
        if not states:
            return  # the foreign keys will refuse the commit
        write(connection, missing, {key: s._replace(live=True) for key, s in states.items()}, ())
        rows = [(key, schema.TABLES[missing[key]].name, True) for key in states]
        insert(connection, _C, ("record_id", "kind", "in_use"), rows)


def _missing(connection: sa.Connection) -> Iterator[tuple[str, type[Record]]]:
    for table in schema.TABLES.values():
        for key in table.foreign_keys:
            child, parent = key.parent, key.column
            query = (
                sa.select(child)
                .distinct()
                .where(child.is_not(None), child.not_in(sa.select(parent)))
            )
            yield from (
                (row[0], schema.KINDS[parent.table.name]) for row in connection.execute(query)
            )


def still_needed(connection: sa.Connection, going: Kinds) -> set[str]:
    """Return those of these records that some other record would still need if the rest went."""
    links: list[tuple[str, str]] = []
    for table in schema.TABLES.values():
        for key in table.foreign_keys:
            rows = connection.execute(sa.select(table.c.id, key.parent))
            links += [(user, used) for user, used in rows if used in going]
    needed: set[str] = set()
    while more := {used for user, used in links if user not in going or user in needed} - needed:
        needed |= more
    return needed

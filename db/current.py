"""The tables of records as they now stand, which always follow from the history."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, TypeVar

import sqlalchemy as sa

from db import codec, schema
from db.node import Node
from db.records import Record
from db.resolve import State, resolve

T = TypeVar("T")
Kinds = Mapping[str, type[Record]]  # by record id

_MANY_ROWS = 100
_CONFLICT = schema.conflict
_CONFLICT_COLUMNS = ("record_id", "kind", "in_use")
_NODES = f"SELECT record_id, {', '.join(Node._fields)} FROM revision"
_KEPT_IN_USE = sa.select(_CONFLICT.c.record_id, _CONFLICT.c.kind).where(_CONFLICT.c.in_use)


def batches(items: Sequence[T], size: int = 900) -> Iterator[Sequence[T]]:
    """Cut items into batches. The default size is within SQLite's limit on a query's values."""
    return (items[start : start + size] for start in range(0, len(items), size))


def insert(
    connection: sa.Connection,
    table: sa.Table,
    names: Sequence[str],
    rows: Sequence[tuple[Any, ...]],
) -> None:
    """Insert rows that hold the values of the named columns."""
    if not rows:
        return
    if len(rows) >= _MANY_ROWS:
        names, rows = _without_empty_columns(table, names, rows)
    columns = ", ".join(f'"{name}"' for name in names)
    marks = ", ".join("?" * len(names))
    # Straight to the driver: the values are already plain, and an import writes a great many.
    connection.exec_driver_sql(f'INSERT INTO "{table.name}" ({columns}) VALUES ({marks})', rows)


def _without_empty_columns(
    table: sa.Table, names: Sequence[str], rows: Sequence[tuple[Any, ...]]
) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Leave out the optional columns that no row fills. The driver is very slow to pass a None."""
    needed = [
        at
        for at, name in enumerate(names)
        if not table.c[name].nullable or any(row[at] is not None for row in rows)
    ]
    return [names[at] for at in needed], list(map(itemgetter(*needed), rows))


def ids_by_kind(kinds: Kinds) -> dict[type[Record], list[str]]:
    by_kind = defaultdict(list)
    for record_id, kind in kinds.items():
        by_kind[kind].append(record_id)
    return by_kind


def nodes_of(connection: sa.Connection, ids: Iterable[str]) -> dict[str, list[Node]]:
    """Return the revisions of each of these records that has any."""
    nodes = defaultdict(list)
    for batch in batches(sorted(ids)):
        # Straight to the driver, since an import or a merge asks about every one of its records.
        query = f"{_NODES} WHERE record_id IN ({', '.join('?' * len(batch))})"
        for record_id, *fields in connection.exec_driver_sql(query, tuple(batch)):
            nodes[record_id].append(Node(*fields))
    return dict(nodes)


def states_of(connection: sa.Connection, kinds: Kinds) -> dict[str, State]:
    """Work out from the history the state of each of these records that has one."""
    return {
        record_id: resolve(kinds[record_id], nodes)
        for record_id, nodes in nodes_of(connection, kinds).items()
    }


def rows_of(connection: sa.Connection, kinds: Kinds) -> dict[str, Record]:
    """Return those of these records that are in the tables, by id."""
    records: dict[str, Record] = {}
    for kind, ids in ids_by_kind(kinds).items():
        for batch in batches(ids):
            query = schema.select(kind).where(schema.TABLES[kind].c.id.in_(batch))
            for row in connection.execute(query):
                record = kind._make(row)
                records[record.id] = record
    return records


def conflicts(connection: sa.Connection) -> dict[str, type[Record]]:
    """Return the kind of each record that waits for a person to choose, by its id."""
    rows = connection.execute(sa.select(_CONFLICT.c.record_id, _CONFLICT.c.kind))
    return {record_id: schema.KINDS[table] for record_id, table in rows}


def write(
    connection: sa.Connection, kinds: Kinds, states: Mapping[str, State], known: Iterable[str]
) -> None:
    """Make the tables show these states. `known` are the records that may have rows already."""
    _delete_rows(connection, {record_id: kinds[record_id] for record_id in known})
    rows_by_kind = defaultdict(list)
    contested = []
    for record_id, state in states.items():
        if state.live:
            kind = kinds[record_id]
            rows_by_kind[kind].append(codec.row_of(kind, record_id, state.values))
            if state.contested:
                contested.append(_conflict_row(record_id, kind, in_use=False))
    for kind, rows in rows_by_kind.items():
        insert(connection, schema.TABLES[kind], codec.row_names(kind), rows)
    insert(connection, _CONFLICT, _CONFLICT_COLUMNS, contested)


def _delete_rows(connection: sa.Connection, kinds: Kinds) -> None:
    """Take these records out of their tables, and out of the list of conflicts."""
    for kind, ids in ids_by_kind(kinds).items():
        table = schema.TABLES[kind]
        for batch in batches(ids):
            connection.execute(table.delete().where(table.c.id.in_(batch)))
            connection.execute(_CONFLICT.delete().where(_CONFLICT.c.record_id.in_(batch)))


def _conflict_row(record_id: str, kind: type[Record], *, in_use: bool) -> tuple[str, str, bool]:
    return record_id, schema.TABLES[kind].name, in_use


def kept_in_use(connection: sa.Connection) -> dict[str, type[Record]]:
    """Return the deleted records that are still shown because a live one needs them."""
    return {record_id: schema.KINDS[table] for record_id, table in connection.execute(_KEPT_IN_USE)}


def keep_what_is_in_use(connection: sa.Connection, only: Kinds | None = None) -> None:
    """Show a deleted record for as long as a live one needs it, and list it as a conflict.

    One laptop can delete a lift while another adds a fish to it. `only` limits it to records that
    were kept already, so that a person's own delete of something in use is still refused.
    """
    _delete_rows(connection, kept_in_use(connection))
    # A record that is put back may need another in turn, as a lift needs its site.
    while True:
        missing = {
            record_id: kind
            for record_id, kind in _needed_but_missing(connection)
            if only is None or record_id in only
        }
        states = states_of(connection, missing)
        if not states:
            return  # if any is still missing, the foreign keys will refuse the commit
        revived = {record_id: state._replace(live=True) for record_id, state in states.items()}
        write(connection, missing, revived, known=())
        rows = [_conflict_row(record_id, missing[record_id], in_use=True) for record_id in states]
        insert(connection, _CONFLICT, _CONFLICT_COLUMNS, rows)


def _needed_but_missing(connection: sa.Connection) -> Iterator[tuple[str, type[Record]]]:
    """Yield the id and kind of each record that a row refers to, but that has no row itself."""
    for table in schema.TABLES.values():
        for foreign_key in table.foreign_keys:
            link = foreign_key.parent  # such as fish.lift_id
            target = foreign_key.column  # such as lift.id
            is_dangling = sa.and_(link.is_not(None), link.not_in(sa.select(target)))
            for (record_id,) in connection.execute(sa.select(link).distinct().where(is_dangling)):
                yield record_id, schema.KINDS[target.table.name]


def still_needed(connection: sa.Connection, going: Kinds) -> set[str]:
    """Return those of these records that some other record would still need if the rest went."""
    links: list[tuple[str, str]] = []
    for table in schema.TABLES.values():
        for foreign_key in table.foreign_keys:
            rows = connection.execute(sa.select(table.c.id, foreign_key.parent))
            links += [(user, used) for user, used in rows if used in going]
    needed: set[str] = set()
    # A record that has to stay keeps what it uses in turn.
    while True:
        used_by_staying = {used for user, used in links if user not in going or user in needed}
        if used_by_staying <= needed:
            return needed
        needed |= used_by_staying

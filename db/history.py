"""The revision history: every write goes through here, and nothing in it is ever altered.

A change is one act by one person. It holds a revision for each record that it touched. A revision
names the one it followed and carries the whole record, so any state can be brought back, and two
files' histories can be united without reference to their clocks.
"""

import datetime as dt
import json
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import sqlalchemy as sa

from db import schema
from db.records import Edit, Fish, Record, new_id
from db.tag_key import tag_key

T = TypeVar("T")
_R = schema.revision
_DATES = {
    kind: [column.name for column in table.c if isinstance(column.type, sa.Date)]
    for kind, table in schema.TABLES.items()
}
_ENCODER = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False)
_HEADS = (
    sa.select(_R.c.record_id, _R.c.id, _R.c.generation, _R.c.data)
    .where(_R.c.record_id.in_(sa.bindparam("ids", expanding=True)))
    .order_by(_R.c.record_id, _R.c.generation, _R.c.id)
)


class Author(NamedTuple):
    name: str
    laptop: str


class Change(NamedTuple):
    id: str
    action: str  # create, do, undo or redo
    label: str
    author: str
    laptop: str
    at: str  # by the laptop's clock: for people to read, never for ordering
    reverts: str | None = None


class Head(NamedTuple):
    id: str
    generation: int
    data: str | None


class Revision(NamedTuple):
    id: str
    parent: str | None
    record: Record | None
    change: Change


def batches(items: Sequence[T], size: int = 900) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def _plain(record: Record) -> dict[str, Any]:
    values = record._asdict()
    for name in _DATES[type(record)]:
        values[name] = values[name] and values[name].isoformat()
    return values


def decode(kind: type[Record], record_id: str, data: str | None) -> Record | None:
    if data is None:
        return None
    values = json.loads(data)
    for name in _DATES[kind]:
        if name in values:
            values[name] = dt.date.fromisoformat(values[name])
    # Nulls are not written. A field added in a later format takes its default.
    absent: dict[str, Any] = {
        name: None for name in kind._fields if name not in kind._field_defaults
    }
    return kind(**{**absent, **values, "id": record_id})


def to_plain(record: Record) -> list[str]:
    """A record as text, for keeping a draft outside the file."""
    return [
        schema.TABLES[type(record)].name,
        record.id,
        _ENCODER.encode({k: v for k, v in _plain(record).items() if v is not None}),
    ]


def from_plain(plain: Sequence[str]) -> Record | None:
    return decode(schema.KINDS[plain[0]], plain[1], plain[2])


def heads(connection: sa.Connection, ids: Sequence[str]) -> dict[str, Head]:
    """The newest revision of each record that has one."""
    return {
        record_id: Head(*head)
        for batch in batches(sorted(ids))
        for record_id, *head in connection.execute(_HEADS, {"ids": batch})
    }


def new_change(action: str, label: str, author: Author, reverts: str | None = None) -> Change:
    now = dt.datetime.now().astimezone().isoformat(timespec="seconds")
    return Change(new_id(), action, label, author.name, author.laptop, now, reverts)


def append(connection: sa.Connection, change: Change, edits: Iterable[Edit]) -> None:
    """Write the records and their revisions, inside the caller's transaction."""
    latest = list({edit.id: edit for edit in edits}.values())
    before = heads(connection, [edit.id for edit in latest])
    _insert(connection, schema.change, [change._asdict()])
    for batch in batches(latest, 5000):
        revisions = []
        rows: defaultdict[sa.Table, list[dict[str, Any]]] = defaultdict(list)
        stale: defaultdict[sa.Table, list[str]] = defaultdict(list)
        for (kind, record_id, record), revision_id in zip(batch, _ids(len(batch)), strict=True):
            table, head, data = schema.TABLES[kind], before.get(record_id), None
            if head and head.data is not None:
                stale[table].append(record_id)
            if record is not None:
                row = _plain(record)
                data = _ENCODER.encode(
                    {k: v for k, v in row.items() if v is not None and k != "id"}
                )
                if isinstance(record, Fish):
                    row["seen_key"] = record.tag_seen and tag_key(record.tag_seen)
                    row["applied_key"] = record.tag_applied and tag_key(record.tag_applied)
                rows[table].append(row)
            revisions.append(
                {
                    "id": revision_id,
                    "change_id": change.id,
                    "kind": table.name,
                    "record_id": record_id,
                    "parent": head.id if head else None,
                    "generation": head.generation + 1 if head else 1,
                    "data": data,
                }
            )
        for table, ids in stale.items():
            for some in batches(ids):
                connection.execute(table.delete().where(table.c.id.in_(some)))
        for table, values in rows.items():
            _insert(connection, table, values)
        _insert(connection, _R, revisions)


def _ids(count: int) -> list[str]:
    """Random UUIDs that share a prefix, so that a large change lands in one part of the index."""
    prefix = new_id()[:20]
    start = int.from_bytes(os.urandom(5), "big")
    return [f"{prefix}{start + n:012x}" for n in range(count)]


def _insert(connection: sa.Connection, table: sa.Table, rows: list[dict[str, Any]]) -> None:
    # Straight to the driver: the values are already plain, and an import writes a great many.
    names = ", ".join(f'"{name}"' for name in rows[0])
    marks = ", ".join("?" * len(rows[0]))
    sql = f'INSERT INTO "{table.name}" ({names}) VALUES ({marks})'
    connection.exec_driver_sql(sql, [tuple(row.values()) for row in rows])


def reversal(connection: sa.Connection, change_id: str) -> list[Edit] | None:
    """The edits that take a change back, or None if its records have changed again since."""
    parent = _R.alias("parent")
    rows = connection.execute(
        sa.select(_R.c.kind, _R.c.record_id, _R.c.data, parent.c.data)
        .outerjoin(parent, parent.c.id == _R.c.parent)
        .where(_R.c.change_id == change_id)
        .order_by(_R.c.seq)
    ).all()
    now = heads(connection, [row[1] for row in rows])
    edits = []
    for name, record_id, after, before in rows:
        kind, current = schema.KINDS[name], now[record_id].data
        if current != after and decode(kind, record_id, current) != decode(kind, record_id, after):
            return None
        edits.append(Edit(kind, record_id, decode(kind, record_id, before)))
    return edits


def recent_changes(connection: sa.Connection, laptop: str, limit: int) -> list[Change]:
    """A laptop's last changes, oldest first."""
    table = schema.change
    query = sa.select(*(table.c[name] for name in Change._fields)).where(table.c.laptop == laptop)
    rows = connection.execute(query.order_by(table.c.seq.desc()).limit(limit)).all()
    return [Change(*row) for row in reversed(rows)]


def _revisions(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Revision]:
    return [
        Revision(revision_id, parent, decode(schema.KINDS[kind], record_id, data), Change(*rest))
        for revision_id, parent, kind, record_id, data, *rest in connection.execute(query)
    ]


def _select_revisions(data: sa.ColumnElement[Any]) -> sa.Select[*tuple[Any, ...]]:
    change = [schema.change.c[name] for name in Change._fields]
    return sa.select(_R.c.id, _R.c.parent, _R.c.kind, _R.c.record_id, data, *change).join_from(
        _R, schema.change
    )


def revisions_of(connection: sa.Connection, record_id: str) -> list[Revision]:
    """A record's revisions, oldest first."""
    query = _select_revisions(_R.c.data).where(_R.c.record_id == record_id)
    return _revisions(connection, query.order_by(_R.c.generation, _R.c.id))


def deletions(connection: sa.Connection, change_id: str | None = None) -> list[Revision]:
    """Deletions that still stand, newest first, each holding the record that it removed.

    Those of one change, or else the last 5,000.
    """
    parent, later = _R.alias("parent"), _R.alias("later")
    query = (
        _select_revisions(parent.c.data)
        .join(parent, parent.c.id == _R.c.parent)
        .where(_R.c.data.is_(None))
        .where(
            ~sa.exists().where(
                later.c.record_id == _R.c.record_id, later.c.generation > _R.c.generation
            )
        )
        .order_by(_R.c.seq.desc())
    )
    return _revisions(
        connection, query.where(_R.c.change_id == change_id) if change_id else query.limit(5000)
    )

"""The revision history: every write goes through here, and nothing in it is ever altered.

A change is one act by one person. It holds a revision for each record that it touched. A revision
names those that it followed and carries the whole record, so any state can be brought back, and two
files' histories can be united without reference to their clocks.
"""

import datetime as dt
import os
from collections.abc import Callable, Iterable
from typing import NamedTuple

import sqlalchemy as sa

from db import codec, current, schema
from db.current import batches
from db.records import PRIVATE, Edit, Record, new_id
from db.resolve import Node, State, ancestry, changed_fields, resolve, with_partners

Progress = Callable[[float], None]
_R = schema.revision
REVISION_COLUMNS = ("change_id", "kind", "record_id", *Node._fields)
# Names and addresses go in a twin of their change, so that a history can be passed on without them.
TWIN = "-private"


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


class Revision(NamedTuple):
    id: str
    parent: str | None  # the first, where it followed several
    record: Record | None
    change: Change


def new_change(action: str, label: str, author: Author, reverts: str | None = None) -> Change:
    now = dt.datetime.now().astimezone().isoformat(timespec="seconds")
    return Change(new_id(), action, label, author.name, author.laptop, now, reverts)


def append(
    connection: sa.Connection,
    change: Change,
    edits: Iterable[Edit],
    progress: Progress = lambda _: None,
) -> None:
    """Write the records and their revisions, inside the caller's transaction."""
    latest = list({edit.id: edit for edit in edits}.values())
    kept = current.kept_in_use(connection)
    twin = change._replace(id=change.id + TWIN, action="do", reverts=None)
    twins = [twin] if any(edit.kind in PRIVATE for edit in latest) else []
    current.insert(connection, schema.change, Change._fields, [change, *twins])
    for done, batch in enumerate(batches(latest, 5000)):
        progress(done * 5000 / len(latest))
        kinds = {edit.id: edit.kind for edit in batch}
        past, states, revisions = current.nodes_of(connection, kinds), {}, []
        for edit, revision_id in zip(batch, _ids(len(batch)), strict=True):
            values = None if edit.record is None else codec.values_of(edit.record)
            data = None if values is None else codec.encode(values)
            if nodes := past.get(edit.id):
                node = _following(resolve(edit.kind, nodes), edit, revision_id, values, data)
                states[edit.id] = resolve(edit.kind, [*nodes, node])
            else:
                node = Node(revision_id, None, 1, None, data)
                states[edit.id] = State(values is not None, values or {}, [], {})
            owner = twin if edit.kind in PRIVATE else change
            revisions.append((owner.id, schema.TABLES[edit.kind].name, edit.id, *node))
        current.write(connection, kinds, states, past)
        current.insert(connection, _R, REVISION_COLUMNS, revisions)
    if kept:
        deleted = {edit.id for edit in latest if edit.record is None}
        current.keep_what_is_in_use(connection, {k: v for k, v in kept.items() if k not in deleted})


def _following(
    state: State, edit: Edit, revision_id: str, values: codec.Values | None, data: str | None
) -> Node:
    written = set[str]() if values is None else changed_fields(edit.kind, state.values, values)
    if values is not None:
        written |= with_partners(edit.kind, set(edit.settles) & set(edit.kind._fields))
    parents = " ".join(head.id for head in state.heads)
    return Node(
        revision_id, parents, state.heads[0].generation + 1, " ".join(sorted(written)), data
    )


def _ids(count: int) -> list[str]:
    """Random UUIDs that share a prefix, so that a large change lands in one part of the index."""
    prefix = new_id()[:20]
    start = int.from_bytes(os.urandom(5), "big")
    return [f"{prefix}{start + n:012x}" for n in range(count)]


def reversal(connection: sa.Connection, change_id: str) -> list[Edit] | None:
    """The edits that take a change back, or None if its records have changed again since."""
    query = sa.select(_R.c.id, _R.c.kind, _R.c.record_id)
    query = query.where(_R.c.change_id.in_([change_id, change_id + TWIN]))
    rows = connection.execute(query.order_by(_R.c.seq)).all()
    past, edits = current.nodes_of(connection, [row[2] for row in rows]), []
    for revision_id, name, record_id in rows:
        kind, nodes = schema.KINDS[name], past[record_id]
        earlier = ancestry(nodes)[revision_id]
        before, after, now = (
            codec.record_of(kind, record_id, state.values)
            if some and (state := resolve(kind, some)).live
            else None
            for some in (
                [n for n in nodes if n.id in earlier],
                [n for n in nodes if n.id in earlier or n.id == revision_id],
                nodes,
            )
        )
        if now != after:
            return None
        edits.append(Edit(kind, record_id, before))
    return edits


def changes(
    connection: sa.Connection, laptop: str | None = None, limit: int | None = None
) -> list[Change]:
    """All changes, or a laptop's last ones, oldest first, without their private twins."""
    table = schema.change
    query = (
        sa.select(*(table.c[name] for name in Change._fields))
        .where(~table.c.id.endswith(TWIN))
        .order_by(table.c.seq.desc())
        .limit(limit)
    )
    rows = connection.execute(query.where(table.c.laptop == laptop) if laptop else query).all()
    return [Change(*row) for row in reversed(rows)]


def _revisions(
    connection: sa.Connection, *where: sa.ColumnElement[bool], limit: int | None = None
) -> list[tuple[str, str, Revision]]:
    query = sa.select(
        _R.c.id,
        _R.c.parents,
        _R.c.kind,
        _R.c.record_id,
        _R.c.data,
        *(schema.change.c[name] for name in Change._fields),
    )
    query = query.join_from(_R, schema.change).where(*where)
    query = (
        query.order_by(_R.c.seq.desc()).limit(limit)
        if limit
        else query.order_by(_R.c.generation, _R.c.id)
    )
    return [
        (
            kind,
            key,
            Revision(
                own,
                parents and parents.split()[0],
                codec.decode(schema.KINDS[kind], key, data),
                Change(*rest),
            ),
        )
        for own, parents, kind, key, data, *rest in connection.execute(query)
    ]


def revisions_of(connection: sa.Connection, record_id: str) -> list[Revision]:
    """A record's revisions, oldest first."""
    return [revision for _, _, revision in _revisions(connection, _R.c.record_id == record_id)]


def deletions(connection: sa.Connection, change_id: str | None = None) -> list[Revision]:
    """Deletions that still stand, newest first, each holding the record that it removed.

    Those of one change, or else the last 5,000.
    """
    where = [_R.c.data.is_(None), *([_R.c.change_id == change_id] if change_id else [])]
    found = _revisions(connection, *where, limit=10**9 if change_id else 5000)
    kinds = {key: schema.KINDS[name] for name, key, _ in found}
    states, shown = current.states_of(connection, kinds), current.rows_of(connection, kinds)
    return [
        revision._replace(record=codec.record_of(kinds[key], key, states[key].values))
        for _, key, revision in found
        if key not in shown and states[key].heads[0].id == revision.id
    ]

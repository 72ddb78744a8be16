"""The revision history: every write goes through here, and nothing in it is ever altered.

A change is one act by one person. It holds a revision for each record that it touched. A revision
names those that it followed and carries the whole record, so any state can be brought back, and two
files' histories can be united without reference to their clocks.
"""

import datetime as dt
import os
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import sqlalchemy as sa

from db import codec, current, digest, schema
from db.current import batches
from db.errors import DamagedError
from db.records import PRIVATE, Edit, Record, new_id
from db.resolve import Node, State, ancestry, changed_fields, resolve, with_partners

Progress = Callable[[float], None]
_R = schema.revision
ID_PREFIX_LENGTH = 20
_BATCH = 5000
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


STORED_CHANGE_COLUMNS = (*Change._fields, "digest", "received")


class RevisionRow(NamedTuple):
    """A revision as it is stored, and as its change's digest covers it."""

    change_id: str
    kind: str
    record_id: str
    id: str
    parents: str | None
    generation: int
    written: str | None
    data: str | None

    @property
    def node(self) -> Node:
        return Node(self.id, self.parents, self.generation, self.written, self.data)


class WholeChange(NamedTuple):
    """A change with all its revisions, as it passes from one copy of a survey to another."""

    change: Change
    digest: str
    revisions: list[RevisionRow]
    received: bool = False

    @property
    def row(self) -> tuple[object, ...]:
        return (*self.change, self.digest, self.received)


class Reversal(NamedTuple):
    edits: list[Edit]
    shared: int  # records that stay, because another laptop added them too


class Revision(NamedTuple):
    id: str
    parent: str | None  # the first, where it followed several
    record: Record | None
    change: Change


def new_change(action: str, label: str, author: Author, reverts: str | None = None) -> Change:
    now = dt.datetime.now().astimezone().isoformat(timespec="seconds")
    label, name = digest.without_nul(label), digest.without_nul(author.name)
    return Change(new_id(), action, label, name, author.laptop, now, reverts)


def append(
    connection: sa.Connection,
    change: Change,
    edits: Iterable[Edit],
    progress: Progress = lambda _: None,
) -> list[WholeChange]:
    """Write the records and their revisions, inside the caller's transaction.

    Returns the change as it was stored, and its private twin if it has one.
    """
    latest = list({edit.id: edit for edit in edits}.values())
    kept = current.kept_in_use(connection)
    rows: list[RevisionRow] = []
    for done, batch in enumerate(batches(latest, _BATCH)):
        progress(done * _BATCH / len(latest))
        kinds = {edit.id: edit.kind for edit in batch}
        past, states = current.nodes_of(connection, kinds), {}
        for edit, revision_id in zip(batch, _ids(len(batch)), strict=True):
            node, states[edit.id] = revised(past.get(edit.id, []), edit, revision_id)
            rows.append(row_for(change, edit, node))
        current.write(connection, kinds, states, past)
    written = sealed_with_twin(change, rows)
    current.insert(connection, schema.change, STORED_CHANGE_COLUMNS, [one.row for one in written])
    current.insert(connection, _R, RevisionRow._fields, rows)
    if kept:
        deleted = {edit.id for edit in latest if edit.record is None}
        current.keep_what_is_in_use(connection, {k: v for k, v in kept.items() if k not in deleted})
    return written


def row_for(change: Change, edit: Edit, node: Node) -> RevisionRow:
    owner = change.id + TWIN if edit.kind in PRIVATE else change.id
    return RevisionRow(owner, schema.TABLES[edit.kind].name, edit.id, *node)


def sealed_with_twin(change: Change, rows: Sequence[RevisionRow]) -> list[WholeChange]:
    """Give a change its digest, and likewise its private twin if any revision belongs to that."""
    whole = [_sealed(change, [row for row in rows if row.change_id == change.id])]
    if private := [row for row in rows if row.change_id != change.id]:
        twin = change._replace(id=change.id + TWIN, action="do", reverts=None)
        whole.append(_sealed(twin, private))
    return whole


def _sealed(change: Change, rows: list[RevisionRow]) -> WholeChange:
    return WholeChange(change, digest.of_whole(change, rows), rows)


def revised(past: Sequence[Node], edit: Edit, revision_id: str) -> tuple[Node, State]:
    """Return the revision that makes an edit, and the state that it leaves the record in."""
    values = None if edit.record is None else codec.values_of(edit.record)
    data = None if values is None else codec.encode(values)
    if not past:
        return Node(revision_id, None, 1, None, data), State(data is not None, values or {}, [], {})
    node = _following(resolve(edit.kind, past), edit, revision_id, values, data)
    return node, resolve(edit.kind, [*past, node])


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
    prefix = new_id()[:ID_PREFIX_LENGTH]
    start = int.from_bytes(os.urandom(5), "big")
    return [f"{prefix}{start + n:012x}" for n in range(count)]


def read_whole(connection: sa.Connection, change_id: str) -> WholeChange:
    """Read one change, and verify it."""
    columns = (schema.change.c[name] for name in STORED_CHANGE_COLUMNS)
    found = connection.execute(sa.select(*columns).where(schema.change.c.id == change_id)).first()
    if found is None:
        raise DamagedError("The survey's history is damaged: a change is missing from it.")
    *fields, stored_digest, received = found
    query = sa.select(*(_R.c[name] for name in RevisionRow._fields))
    rows = connection.execute(query.where(_R.c.change_id == change_id).order_by(_R.c.seq))
    whole = _sealed(Change(*fields), list(map(RevisionRow._make, rows)))
    if whole.digest != stored_digest:
        raise DamagedError(f"The survey's history is damaged at “{whole.change.label}”.")
    return whole._replace(received=received)


def reversal(connection: sa.Connection, change_id: str) -> Reversal | None:
    """Work out how to take a change back. Returns None if its records have changed since."""
    query = sa.select(_R.c.id, _R.c.kind, _R.c.record_id)
    query = query.where(_R.c.change_id.in_([change_id, change_id + TWIN]))
    rows = connection.execute(query.order_by(_R.c.seq)).all()
    record_ids = [row.record_id for row in rows]
    _verify_pasts(connection, record_ids)
    past, edits, shared = current.nodes_of(connection, record_ids), [], 0
    for revision_id, name, record_id in rows:
        kind, nodes = schema.KINDS[name], past[record_id]
        ancestors = ancestry(nodes)
        earlier = [node for node in nodes if node.id in ancestors[revision_id]]
        own = [node for node in nodes if node.id == revision_id]
        unaware = [
            node
            for node in nodes
            if node.id != revision_id and revision_id not in ancestors[node.id]
        ]
        before = record_after(kind, record_id, earlier)
        if before is None and record_after(kind, record_id, unaware) is not None:
            shared += 1
        elif record_after(kind, record_id, nodes) != record_after(kind, record_id, earlier + own):
            return None
        else:
            edits.append(Edit(kind, record_id, before))
    return Reversal(edits, shared)


def _verify_pasts(connection: sa.Connection, record_ids: Sequence[str]) -> None:
    """An undo writes old values again under a new digest, so they must be proved first."""
    query = sa.select(_R.c.change_id).distinct()
    change_ids = {
        change_id
        for some in batches(record_ids)
        for change_id in connection.execute(query.where(_R.c.record_id.in_(some))).scalars()
    }
    for change_id in change_ids:
        read_whole(connection, change_id)


def record_after(kind: type[Record], record_id: str, nodes: Sequence[Node]) -> Record | None:
    """Return the record that some revisions make, or None if they leave it deleted."""
    if nodes and (state := resolve(kind, nodes)).live:
        return codec.record_of(kind, record_id, state.values)
    return None


def own_changes(connection: sa.Connection, laptop: str, limit: int) -> list[Change]:
    """Return the last changes that a laptop made in this file, oldest first, without twins.

    Those that were received are left out even if they bear its id, which a clone may share.
    """
    table = schema.change
    query = (
        sa.select(*(table.c[name] for name in Change._fields))
        .where(table.c.laptop == laptop, ~table.c.received, ~table.c.id.endswith(TWIN))
        .order_by(table.c.seq.desc())
        .limit(limit)
    )
    return [Change(*row) for row in reversed(connection.execute(query).all())]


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

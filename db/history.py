"""The revision history: every write goes through here, and nothing in it is ever altered.

A change is one act by one person. It holds a revision for each record that it touched. A revision
names those that it followed and carries the whole record, so any state can be brought back, and two
files' histories can be united without reference to their clocks.
"""

import datetime as dt
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from db import codec, current, digest, own_values, schema
from db.current import batches
from db.errors import DamagedError
from db.node import Node
from db.own_values import is_own
from db.records import PRIVATE, Edit, Record, new_id
from db.resolve import State, changed_fields, resolve, with_partners

Progress = Callable[[float], None]  # it is given the share of the work that is done, from 0 to 1
_REVISION = schema.revision.c
ID_PREFIX_LENGTH = 20  # the hex digits that are the same in a batch of revision ids
_BATCH = 5000
_MOST_DELETIONS_LISTED = 5000
# Names and addresses go in a twin of their change, so that a history can be passed on without them.
TWIN = "-private"


class Author(NamedTuple):
    """Who makes a change: the recorder's name and the laptop's id."""

    name: str
    laptop: str


class Change(NamedTuple):
    """One act by one person, without its revisions. A digest covers these fields in this order."""

    id: str
    action: str  # create, do, undo or redo
    label: str
    author: str
    laptop: str
    at: str  # by the laptop's clock: for people to read, never for ordering
    reverts: str | None = None  # the id of the change that an undo or a redo takes back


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
    received: bool = False  # it was made in another copy of the file

    @property
    def row(self) -> tuple[object, ...]:
        """The values of STORED_CHANGE_COLUMNS, for the `change` table."""
        return (*self.change, self.digest, self.received)


class Revision(NamedTuple):
    """One step in a record's history, decoded for people to read."""

    id: str
    parent: str | None  # the first, where it followed several
    record: Record | None  # None is a delete
    change: Change


def revisions_in(changes: Iterable[WholeChange]) -> list[RevisionRow]:
    rows = []
    for whole in changes:
        rows += whole.revisions
    return rows


def new_change(action: str, label: str, author: Author, reverts: str | None = None) -> Change:
    return Change(
        id=new_id(),
        action=action,
        label=digest.without_nul(label),
        author=digest.without_nul(author.name),
        laptop=author.laptop,
        at=dt.datetime.now().astimezone().isoformat(timespec="seconds"),
        reverts=reverts,
    )


def append(
    connection: sa.Connection,
    change: Change,
    edits: Iterable[Edit],
    progress: Progress = lambda _: None,
) -> list[WholeChange]:
    """Write the records and their revisions, inside the caller's transaction.

    Returns the change as it was stored, and its private twin if it has one.
    """
    latest = list({edit.id: edit for edit in edits}.values())  # a record's last edit counts
    kept = current.kept_in_use(connection)
    rows: list[RevisionRow] = []
    for done, batch in enumerate(batches(latest, _BATCH)):
        progress(done * _BATCH / len(latest))
        kinds = {edit.id: edit.kind for edit in batch}
        earlier = current.nodes_of(connection, kinds)
        states = {}
        for edit, revision_id in zip(batch, _new_revision_ids(len(batch)), strict=True):
            node, state = revised(earlier.get(edit.id, []), edit, revision_id)
            states[edit.id] = state
            rows.append(row_for(change, edit, node))
        current.write(connection, kinds, states, known=earlier)
    sealed = sealed_with_twin(change, rows)
    current.insert(connection, schema.change, STORED_CHANGE_COLUMNS, [one.row for one in sealed])
    current.insert(connection, schema.revision, RevisionRow._fields, rows)
    if kept:
        # This change may have removed the last need for a deleted record that was being kept.
        deleted = {edit.id for edit in latest if edit.record is None}
        may_stay = {record_id: kind for record_id, kind in kept.items() if record_id not in deleted}
        current.keep_what_is_in_use(connection, only=may_stay)
    return sealed


def row_for(change: Change, edit: Edit, node: Node) -> RevisionRow:
    """Make the row that stores a revision. That of a private record goes in the change's twin."""
    change_id = change.id + TWIN if edit.kind in PRIVATE else change.id
    return RevisionRow(change_id, schema.TABLES[edit.kind].name, edit.id, *node)


def sealed_with_twin(change: Change, rows: Sequence[RevisionRow]) -> list[WholeChange]:
    """Give a change its digest, and likewise its private twin if any revision belongs to that."""
    whole = [_sealed(change, [row for row in rows if row.change_id == change.id])]
    if private := [row for row in rows if row.change_id != change.id]:
        twin = change._replace(id=change.id + TWIN, action="do", reverts=None)
        whole.append(_sealed(twin, private))
    return whole


def _sealed(change: Change, rows: list[RevisionRow]) -> WholeChange:
    return WholeChange(change, digest.of_whole(change, rows), rows)


def revised(earlier: Sequence[Node], edit: Edit, revision_id: str) -> tuple[Node, State]:
    """Return the revision that makes an edit, and the state that it leaves the record in."""
    values = None if edit.record is None else codec.values_of(edit.record)
    data = None if values is None else codec.encode(values)
    if not earlier:
        # A first revision has no parents and is of generation 1. An import makes one for every
        # fish, so it and its state are built by position, which is faster.
        node = Node(revision_id, None, 1, None, data)
        return node, State(data is not None, values or {}, [], {})
    before = resolve(edit.kind, earlier)
    node = Node(
        id=revision_id,
        parents=" ".join(head.id for head in before.heads),
        generation=before.heads[0].generation + 1,
        written=" ".join(sorted(_fields_written(edit, before.values, values))),
        data=data,
    )
    return node, resolve(edit.kind, [*earlier, node])


def _fields_written(edit: Edit, old: codec.Values, new: codec.Values | None) -> set[str]:
    """Return the fields that an edit changes or settles. A delete writes none."""
    if new is None:
        return set()
    own = {name for name in own_values.unpacked(old) | own_values.unpacked(new) if is_own(name)}
    settled = {name for name in edit.settles if name in edit.kind._fields or is_own(name)}
    if own_values.OWN in settled:  # which stands for each of the own values
        settled = settled - {own_values.OWN} | own
    return changed_fields(edit.kind, old, new) | with_partners(edit.kind, settled)


def _new_revision_ids(count: int) -> list[str]:
    """Make random ids with one prefix, so that a large change lands in one part of the index."""
    prefix = new_id()[:ID_PREFIX_LENGTH]
    start = int.from_bytes(os.urandom(5), "big")
    return [f"{prefix}{start + n:012x}" for n in range(count)]


def read_whole(connection: sa.Connection, change_id: str) -> WholeChange:
    """Read one change, and verify it."""
    columns = (schema.change.c[name] for name in STORED_CHANGE_COLUMNS)
    stored = connection.execute(sa.select(*columns).where(schema.change.c.id == change_id)).first()
    if stored is None:
        raise DamagedError("The survey's history is damaged: a change is missing from it.")
    *fields, stored_digest, received = stored
    query = sa.select(*(_REVISION[name] for name in RevisionRow._fields))
    rows = connection.execute(query.where(_REVISION.change_id == change_id).order_by(_REVISION.seq))
    whole = _sealed(Change(*fields), list(map(RevisionRow._make, rows)))
    if whole.digest != stored_digest:
        raise DamagedError(f"The survey's history is damaged at “{whole.change.label}”.")
    return whole._replace(received=received)


def record_after(kind: type[Record], record_id: str, nodes: Sequence[Node]) -> Record | None:
    """Return the record that some revisions make, or None if they leave it deleted."""
    if nodes and (state := resolve(kind, nodes)).live:
        return codec.record_of(kind, record_id, state.values)
    return None


def size_of(connection: sa.Connection, change_id: str) -> int:
    """Return how many records a change wrote or deleted, apart from those of its twin."""
    query = sa.select(sa.func.count()).where(schema.revision.c.change_id == change_id)
    return connection.execute(query).scalar_one()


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


_REVISIONS_WITH_CHANGES = sa.select(
    _REVISION.id,
    _REVISION.parents,
    _REVISION.kind,
    _REVISION.record_id,
    _REVISION.data,
    *(schema.change.c[name] for name in Change._fields),
).join_from(schema.revision, schema.change)


def _decoded(row: Sequence[Any]) -> Revision:
    """Make a revision of a row of _REVISIONS_WITH_CHANGES."""
    revision_id, parents, table, record_id, data, *change_fields = row
    return Revision(
        id=revision_id,
        parent=parents and parents.split()[0],
        record=codec.decode(schema.KINDS[table], record_id, data),
        change=Change(*change_fields),
    )


def revisions_of(connection: sa.Connection, record_id: str) -> list[Revision]:
    """Return a record's revisions, oldest first."""
    query = _REVISIONS_WITH_CHANGES.where(_REVISION.record_id == record_id)
    rows = connection.execute(query.order_by(_REVISION.generation, _REVISION.id))
    return [_decoded(row) for row in rows]


def deletions(connection: sa.Connection, change_id: str | None = None) -> list[Revision]:
    """Return the deletions that still stand, newest first, each with the record that it removed.

    With `change_id` they are all those of that change. Without it, only the latest are looked at.
    """
    query = _REVISIONS_WITH_CHANGES.where(_REVISION.data.is_(None)).order_by(_REVISION.seq.desc())
    if change_id:
        query = query.where(_REVISION.change_id == change_id)
    else:
        query = query.limit(_MOST_DELETIONS_LISTED)
    rows = connection.execute(query).all()
    kinds = {row.record_id: schema.KINDS[row.kind] for row in rows}
    states = current.states_of(connection, kinds)
    shown = current.rows_of(connection, kinds)
    standing = []
    for row in rows:
        revision = _decoded(row)
        record_id = row.record_id
        state = states[record_id]
        if record_id not in shown and state.heads[0].id == revision.id:
            removed = codec.record_of(kinds[record_id], record_id, state.values)
            standing.append(revision._replace(record=removed))
    return standing

"""What a record is, given its revisions.

The answer depends on nothing but the set of revisions, so every laptop that holds the same set
shows the same record, in whatever order they arrived. Each field takes the last value written to
it. Where two writes each did not know of the other, both stand, one is shown, and a person decides.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from db import stand_ins
from db.codec import BLANKS, SOUND, Values
from db.node import Node as Node
from db.records import Override, Record, SignOff

EXISTS = "exists"  # the one field that every revision writes

# Fields that make sense only together are written together.
_TOGETHER = (
    {"first", "last"},
    {"latitude", "longitude"},
    {"first_day", "last_day"},
    {"signer", "at", "lifts"},
)
_BOOKKEEPING = {"entered", "origin"}  # nobody need choose between these
_NEVER_CONTESTED = (Override, SignOff)


class State(NamedTuple):
    live: bool
    values: Values  # as last known, even once deleted
    heads: list[Node]
    contested: dict[str, list[tuple[Node, Any]]]  # each field's rival values, the one shown first


def changed_fields(kind: type[Record], old: Values, new: Values) -> set[str]:
    before, after = BLANKS[kind] | old, BLANKS[kind] | new
    return with_partners(kind, {name for name in after if before[name] != after[name]})


def with_partners(kind: type[Record], fields: set[str]) -> set[str]:
    return fields.union(*(group & set(kind._fields) for group in _TOGETHER if group & fields))


def ancestry(nodes: Sequence[Node]) -> dict[str, set[str]]:
    before: dict[str, set[str]] = {}
    for node in sorted(nodes, key=lambda node: node.generation):
        parents = (node.parents or "").split()
        # A parent may be missing, where it was in a change that has not arrived whole.
        before[node.id] = set(parents).union(*(before.get(parent, ()) for parent in parents))
    return before


def _follows_a_gap(node: Node, by_id: Mapping[str, Node]) -> bool:
    """Say whether a revision built on values that are in a change which has not arrived."""
    for parent_id in (node.parents or "").split():
        parent = by_id.get(parent_id)
        if parent is None:
            return True
        # A deletion holds no values of its own, so look through it.
        is_deletion = parent.data is None and parent.generation < node.generation
        if is_deletion and _follows_a_gap(parent, by_id):
            return True
    return False


def resolve(kind: type[Record], nodes: Sequence[Node]) -> State:
    if len(nodes) == 1 and nodes[0].data is not None:
        return State(True, json.loads(nodes[0].data), list(nodes), {})
    nodes = stand_ins.without_spent(nodes)
    nodes = sorted(nodes, key=lambda node: (node.generation, node.id), reverse=True)
    before = ancestry(nodes)
    whole = {n.id: BLANKS[kind] | json.loads(n.data) for n in nodes if n.data is not None}

    by_id = {node.id: node for node in nodes}

    def fields_written(node: Node) -> set[str]:
        if node.data is None:
            return set()
        if not node.parents:
            # A first revision writes what it states. What it leaves blank does not compete.
            return changed_fields(kind, {}, whole[node.id])
        if _follows_a_gap(node, by_id):
            return set(BLANKS[kind])  # it stands in for the missing revisions too
        return set((node.written or "").split())

    written = {node.id: fields_written(node) for node in nodes}

    def standing(writes: list[tuple[Node, Any]], *, of_a_field: bool) -> list[tuple[Node, Any]]:
        overtaken = set[str]().union(*(before[node.id] for node, _ in writes))
        # Two laptops that each began a field with one value made one write between them. That
        # does not go for the record itself: deleting one laptop's leaves the other's standing.
        old_starts = [
            value
            for node, value in writes
            if of_a_field and not node.parents and node.id in overtaken
        ]
        rivals: list[tuple[Node, Any]] = []
        for node, value in writes:
            stale = node.id in overtaken or (not node.parents and value in old_starts)
            if not stale and all(value != other for _, other in rivals):
                rivals.append((node, value))
        return rivals

    rivals = {
        name: standing(
            [(n, whole[n.id][name]) for n in nodes if name in written[n.id]], of_a_field=True
        )
        for name in BLANKS[kind]
    }
    values = BLANKS[kind] | {name: some[0][1] for name, some in rivals.items() if some}
    followed = set[str]().union(*before.values())
    heads = [node for node in nodes if node.id not in followed]
    if whole and not SOUND.get(kind, lambda _: True)(values):
        top = next(node for node in nodes if node.id in whole)
        rivals |= {
            name: [(top, value), *rivals[name][:1]]
            for name, value in whole[top.id].items()
            if value != values[name]
        }
        values = whole[top.id]
    # An edit against a delete shows the record: it is easier to delete again than to miss.
    rivals[EXISTS] = sorted(
        standing([(n, n.data is not None) for n in nodes], of_a_field=False),
        key=lambda rival: not rival[1],
    )
    live = bool(rivals[EXISTS][0][1])
    contested = {
        name: some for name, some in rivals.items() if len(some) > 1 and name not in _BOOKKEEPING
    }
    values = {name: value for name, value in values.items() if value is not None}
    return State(live, values, heads, contested if live and kind not in _NEVER_CONTESTED else {})

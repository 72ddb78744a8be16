"""Revisions that stand in for damaged ones, until a good copy brings the real ones.

A repair that finds a record's history damaged saves its row again as a stand-in. That was never
proved, so it must give way, and must not compete with what was done to the record afterwards.
"""

from collections.abc import Collection, Sequence

from db.node import Node

# Among a stand-in's written fields, this comes before the ids of the revisions that it replaces.
_MARK = "instead-of:"


def marked(node: Node, replaced: Collection[str], generation: int) -> Node:
    """Make a revision the stand-in for these. With none, it is for the record's first revision."""
    mark = _MARK + ",".join(sorted(replaced))
    return node._replace(
        written=f"{node.written or ''} {mark}".strip(), generation=max(generation, node.generation)
    )


def without_spent(nodes: Sequence[Node]) -> Sequence[Node]:
    """Leave out each stand-in whose real revisions are here. What followed it follows them."""
    stand_ins = [node for node in nodes if _MARK in (node.written or "")]
    if not stand_ins:
        return nodes
    real = {node.id: node for node in nodes if node not in stand_ins}
    first_ids = {node.id for node in real.values() if not node.parents}
    spent: dict[str, set[str]] = {}
    for node in stand_ins:
        replaced = set(filter(None, (node.written or "").partition(_MARK)[2].split(",")))
        if replaced and replaced <= real.keys():
            spent[node.id] = replaced
        elif first_ids and not node.parents:
            spent[node.id] = first_ids

    def relinked(node: Node) -> Node:
        parents = [new for old in (node.parents or "").split() for new in spent.get(old, [old])]
        return node._replace(parents=" ".join(sorted(parents)) or None)

    return [relinked(node) for node in nodes if node.id not in spent]

"""A revision as a node in its record's history."""

from typing import NamedTuple


class Node(NamedTuple):
    id: str
    parents: str | None  # separated by spaces
    generation: int
    written: str | None  # the fields that it changed, separated by spaces
    data: str | None

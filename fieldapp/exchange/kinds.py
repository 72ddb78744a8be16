"""The kinds of table that go in and out."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from fieldapp.analysis.snapshot import Snapshot
from fieldapp.exchange import catch, catch_rows, tag_series
from fieldapp.exchange.columns import Columns, Layout
from fieldapp.exchange.intake import Intake


class Kind(NamedTuple):
    layout: Layout
    take: Callable[[Columns, Intake], None]
    rows: Callable[[Snapshot], Iterator[Sequence[object]]]  # headings first
    held_by: Callable[[Snapshot], object] = lambda _: True


# In the order in which they are read, whatever the order of the files.
KINDS = {
    "tag_series": Kind(tag_series.LAYOUT, tag_series.take, tag_series.rows),
    "catch": Kind(catch_rows.LAYOUT, catch.take, catch.rows),
}
# What export writes beside the tables, and import passes over.
DERIVED = ("dictionary", "estimates", "daily tables", "summary", "about", "histories")

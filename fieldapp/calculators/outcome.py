"""What a calculator gives back."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldapp.reports.plots.chart import Chart
from fieldapp.reports.tables.grid import Grid


class Headline(NamedTuple):
    """A model's answer in a few words, and a sentence on what it means."""

    figure: str
    meaning: str = ""
    is_weak: bool = False  # it rests on a figure that is too weak to use


class Outcome(NamedTuple):
    """A calculator's answer, both for programs and for people."""

    data: dict[str, object]  # unrounded, for JSON
    grids: list[Grid]
    notes: Sequence[str] = ()
    chart: Chart | None = None
    headline: Headline | None = None

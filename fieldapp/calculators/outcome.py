"""What a calculator gives back."""

from collections.abc import Mapping, Sequence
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
    # Unrounded rows in the units that are shown, which lead a workbook. By the sheet's name.
    sheets: Mapping[str, Sequence[Mapping[str, object]]] = {}

    @property
    def headline_lines(self) -> list[str]:
        """The headline as plain text, for a terminal or a workbook."""
        if not (headline := self.headline):
            return []
        warning = " (too weak to use)" if headline.is_weak else ""
        return [f"{headline.figure}{warning}.", *filter(None, [headline.meaning])]

"""Running a model's worked example, so that no part of it can be taken for a survey's result."""

import csv
from pathlib import Path

from fieldapp.calculators.inputs import Example, Model, Progress
from fieldapp.calculators.outcome import Outcome
from fieldapp.calculators.units import ModelUnits
from fieldapp.exchange.reading.options import Options
from fieldapp.reports.tables.grid import Grid


def run(model: Model, example: Example, units: ModelUnits, progress: Progress) -> Outcome:
    """Work an example out afresh, and name it in the headline and in every title."""
    outcome = model.run(example.texts, Options(), progress, units)

    def titled(title: str) -> str:
        return f"{title} (example: {example.name})"

    headline, chart = outcome.headline, outcome.chart
    return outcome._replace(
        headline=headline and headline._replace(figure=f"Example: {headline.figure}"),
        grids=[grid._replace(title=titled(grid.title)) for grid in outcome.grids],
        chart=chart and chart._replace(title=titled(chart.title)),
        notes=[f"A worked example, not this survey. {example.source}", *outcome.notes],
    )


def table_of(example: Example) -> Grid:
    """Show the table that an example reads, as a pattern for the user's own."""
    with Path(example.inputs["file"]).open(encoding="utf-8", newline="") as file:
        headings, *rows = csv.reader(file)
    note = "Give your own table the same headings."
    return Grid(f"The table of the example: {example.name}", headings, rows, note)

"""What the biomass methods share in showing a stock."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fieldapp.calculators.inputs import ModelInputs
from fieldapp.calculators.units import ModelUnits
from fieldapp.reports.plots.chart import Chart, PlotSeries
from fieldapp.reports.tables.grid import number

TINY = 1e-9  # the least for a number that must be above zero


class Amounts(NamedTuple):
    """Shows a table's amounts in the survey's unit, if the table's own unit has been stated."""

    unit: str | None  # lb, kg or fish
    units: ModelUnits

    @classmethod
    def of(cls, inputs: ModelInputs, *, are_weights: bool = False) -> "Amounts":
        unit = inputs["table_unit"]
        return cls(None if are_weights and unit == "fish" else unit, inputs.units)

    @property
    def symbol(self) -> str:
        if self.unit in ("lb", "kg"):
            return self.units.symbol("lb" if self.unit == "lb" else "kg")
        return self.unit or ""

    def shown(self, amount: float) -> float:
        if self.unit in ("lb", "kg"):
            return self.units.shown(amount, "lb" if self.unit == "lb" else "kg")
        return amount

    def digits(self, amount: float | None, places: int = 0) -> str:
        return number(None if amount is None else self.shown(amount), places)

    def say(self, amount: float | None) -> str:
        return f"{self.digits(amount)} {self.symbol}".strip()

    def heading(self, name: str) -> str:
        return f"{name} ({self.symbol})" if self.symbol else name

    def sheets(
        self, results: Sequence[Mapping[str, Any]], **headings: str
    ) -> dict[str, list[dict[str, Any]]]:
        """Restate results for a workbook. `headings` names each field that is an amount."""
        if not self.symbol:
            return {}
        rows = [dict(result) for result in results]
        for row in rows:
            for name, heading in headings.items():
                amount = row.pop(name)
                row[self.heading(heading)] = None if amount is None else self.shown(amount)
        return {f"in {self.symbol}": rows}


def bar_chart(
    title: str, names: Sequence[str], heights: Sequence[float], *, x_label: str, y_label: str
) -> Chart:
    bars = PlotSeries(label="", xs=range(len(names)), ys=heights, look="bars")
    return Chart(title, x_label=x_label, y_label=y_label, series=[bars], places=names)

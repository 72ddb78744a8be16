"""The units in which a model is shown. It works, and takes its flags, in units of its own."""

import math
from typing import Literal, NamedTuple

from fieldapp.protocol.units import INCHES, Units
from fieldapp.values import figure

# "°C apart" is a difference, such as a standard deviation. A "share" is shown as a percentage.
Unit = Literal["in", "mm", "g", "kg", "lb", "°C", "°C apart", "share"]
MM_IN_AN_INCH = 25.4
_SIZES = {
    "mm": 1,
    "in": MM_IN_AN_INCH,
    "g": 1,
    "kg": 1000,
    "lb": INCHES.grams_per_weight,
    "°C": 1,
    "°F": 1 / 1.8,
    "share": 100,
    "%": 1,
}


class ModelUnits(NamedTuple):
    """Converts between a model's own units and a survey's. With no survey, nothing changes."""

    survey: Units | None = None

    def _shown_in(self, unit: Unit) -> str:
        if self.survey is None:
            return unit.split()[0]
        if unit in ("in", "mm"):
            return self.survey.length
        if unit in ("kg", "lb") and self.survey.is_metric:
            return "kg"
        if unit in ("g", "kg", "lb"):
            return self.survey.weight
        return "%" if unit == "share" else self.survey.temperature

    def symbol(self, unit: Unit) -> str:
        """Name the unit that is shown in place of this one. A model's lengths are total lengths."""
        needs_kind = self.survey and self.survey.is_fork and unit in ("in", "mm")
        return self._shown_in(unit) + (" TL" if needs_kind else "")

    def shown(self, value: float, unit: Unit) -> float:
        """Convert a value from the model's unit to the one that is shown."""
        return value * self._scale(unit) + self._zero(unit)

    def for_model(self, value: float, unit: Unit) -> float:
        """Convert a value from the unit that is shown to the model's."""
        return (value - self._zero(unit)) / self._scale(unit)

    def _scale(self, unit: Unit) -> float:
        return _SIZES[unit.split()[0]] / _SIZES[self._shown_in(unit)]

    def _zero(self, unit: Unit) -> float:
        return 32 if (unit, self._shown_in(unit)) == ("°C", "°F") else 0

    def intercept_shift(self, slope: float) -> float:
        """Give what these units add to the intercept of a line of log10 g on log10 mm."""
        return math.log10(self._scale("g")) - slope * math.log10(self._scale("mm"))

    def digits(self, value: float, unit: Unit) -> str:
        """Write a length or a temperature as a crew would, without its unit."""
        shown = self.shown(value, unit)
        return f"{shown:.0f}" if self._shown_in(unit) == "mm" else figure(shown, 2)

    def say(self, value: float, unit: Unit) -> str:
        """Write a length or a temperature with its unit, like 15 in or 381 mm."""
        return f"{self.digits(value, unit)} {self.symbol(unit)}"

    def in_full(self, value: float, unit: Unit) -> str:
        """Write an input finely enough to be typed in again, without its unit."""
        return figure(self.shown(value, unit), 1 if self._shown_in(unit) == "mm" else 3)


AS_GIVEN = ModelUnits()

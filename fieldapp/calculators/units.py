"""The units in which a model is shown. It works, and takes its flags, in units of its own."""

from typing import Literal, NamedTuple

from fieldapp.protocol.units import INCHES, Units
from fieldapp.values import figure

Unit = Literal["in", "mm", "g", "kg", "°C", "°C apart"]  # the last is a difference, such as an SD
MM_IN_AN_INCH = 25.4
_SIZES = {
    "mm": 1,
    "in": MM_IN_AN_INCH,
    "g": 1,
    "kg": 1000,
    "lb": INCHES.grams_per_weight,
    "°C": 1,
    "°F": 1 / 1.8,
}


class ModelUnits(NamedTuple):
    """Converts between a model's own units and a survey's. With no survey, nothing changes."""

    survey: Units | None = None

    def _shown_in(self, unit: Unit) -> str:
        if self.survey is None:
            return unit.split()[0]
        if unit in ("in", "mm"):
            return self.survey.length
        if unit in ("g", "kg"):
            return unit if self.survey.is_metric else self.survey.weight
        return self.survey.temperature

    def symbol(self, unit: Unit) -> str:
        """Name the unit that is shown in place of this one. A model's lengths are total lengths."""
        needs_kind = self.survey and self.survey.is_fork and unit in ("in", "mm")
        return self._shown_in(unit) + (" TL" if needs_kind else "")

    def shown(self, value: float, unit: Unit) -> float:
        """Convert a value from the model's unit to the one that is shown."""
        shown_in = self._shown_in(unit)
        zero = 32 if (unit, shown_in) == ("°C", "°F") else 0
        return value * (_SIZES[unit.split()[0]] / _SIZES[shown_in]) + zero

    def for_model(self, value: float, unit: Unit) -> float:
        """Convert a value from the unit that is shown to the model's."""
        zero = self.shown(0, unit)
        return (value - zero) / (self.shown(1, unit) - zero)

    def digits(self, value: float, unit: Unit) -> str:
        """Write a length or a temperature as a crew would, without its unit."""
        shown = self.shown(value, unit)
        return f"{shown:.0f}" if self._shown_in(unit) == "mm" else figure(shown, 2)

    def say(self, value: float, unit: Unit) -> str:
        """Write a length or a temperature with its unit, like 15 in or 381 mm."""
        return f"{self.digits(value, unit)} {self.symbol(unit)}"


AS_GIVEN = ModelUnits()

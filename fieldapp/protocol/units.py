"""A survey's units. Stored values are always hundredths of a millimetre, grams and Celsius."""

from dataclasses import dataclass, replace

from fieldapp.values import figure


@dataclass(frozen=True)
class Units:
    """The units that a crew measures in, and conversion to and from what is stored."""

    length: str  # this, `weight` and `temperature` are the symbols that are shown
    stored_per_length: int
    places: int  # the decimals that a crew measures to
    weight: str
    grams_per_weight: float
    temperature: str
    distance: str
    km_per_distance: float
    area: str
    acres_per_area: float
    length_kind: str = "total"  # or fork: which length the crew measures

    @property
    def is_fork(self) -> bool:
        return self.length_kind == "fork"

    @property
    def other_length_kind(self) -> str:
        return "total" if self.is_fork else "fork"

    @property
    def length_symbol(self) -> str:
        """The unit for labels and sentences. A length is a total length unless it says FL."""
        return f"{self.length} FL" if self.is_fork else self.length

    @property
    def other_length_symbol(self) -> str:
        return f"{self.length} TL" if self.is_fork else f"{self.length} FL"

    @property
    def is_metric(self) -> bool:
        return self.length == "mm"

    @property
    def step(self) -> int:
        """The smallest length that is measured, as stored."""
        return self.stored_per_length // int(10**self.places)

    def stored(self, length: float) -> int:
        """Convert a length in this unit to hundredths of a millimetre."""
        return round(length * self.stored_per_length)

    def exact(self, stored: int | None) -> str:
        """Write a length with enough decimals to be read back unchanged."""
        if stored is None or stored % self.step == 0:
            return self.digits(stored)
        return figure(stored / self.stored_per_length, 4)

    def digits(self, stored: int | None) -> str:
        """Write a length to the decimals that a crew measures, without its unit."""
        return "" if stored is None else f"{stored / self.stored_per_length:.{self.places}f}"

    def show(self, stored: int) -> str:
        """Write a length with its unit, like 16.5 in or 420 mm FL."""
        return f"{self.digits(stored)} {self.length_symbol}"

    def weight_digits(self, grams: float | None) -> str:
        """Write a weight in this unit, without its symbol."""
        return "" if grams is None else figure(grams / self.grams_per_weight, 4)

    def to_celsius(self, degrees: float) -> float:
        return (degrees - 32) / 1.8 if self.temperature == "°F" else degrees

    def degrees(self, celsius: float | None) -> str:
        """Write a temperature in this unit, without its symbol."""
        if celsius is None:
            return ""
        return figure(celsius * 1.8 + 32 if self.temperature == "°F" else celsius, 2)


INCHES = Units(
    length="in",
    stored_per_length=2540,
    places=1,
    weight="lb",
    grams_per_weight=453.59237,
    temperature="°F",
    distance="miles",
    km_per_distance=1.609344,
    area="acre",
    acres_per_area=1.0,
)
METRIC = Units(
    length="mm",
    stored_per_length=100,
    places=0,
    weight="g",
    grams_per_weight=1.0,
    temperature="°C",
    distance="km",
    km_per_distance=1.0,
    area="hectare",
    acres_per_area=2.471053815,
)
UNITS = {"in": INCHES, "mm": METRIC}


def units_of(unit: str, length_kind: str) -> Units:
    """Return the units of a protocol that measures in `unit`, as total or as fork length."""
    return replace(UNITS[unit], length_kind=length_kind)

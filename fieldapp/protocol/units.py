"""A survey's units. Stored values are always hundredths of a millimetre, grams and Celsius."""

from dataclasses import dataclass

from fieldapp.values import figure


@dataclass(frozen=True)
class Units:
    length: str
    stored_per_length: int
    places: int  # the decimals that a crew measures to
    weight: str
    grams_per_weight: float
    temperature: str

    @property
    def step(self) -> int:
        """The smallest length that is measured, as stored."""
        return self.stored_per_length // int(10**self.places)

    def stored(self, length: float) -> int:
        return round(length * self.stored_per_length)

    def exact(self, stored: int | None) -> str:
        """A length with enough decimals to be read back unchanged."""
        if stored is None or stored % self.step == 0:
            return self.digits(stored)
        return figure(stored / self.stored_per_length, 4)

    def digits(self, stored: int | None) -> str:
        return "" if stored is None else f"{stored / self.stored_per_length:.{self.places}f}"

    def show(self, stored: int) -> str:
        return f"{self.digits(stored)} {self.length}"

    def weight_digits(self, grams: float | None) -> str:
        return "" if grams is None else figure(grams / self.grams_per_weight, 4)

    def to_celsius(self, degrees: float) -> float:
        return (degrees - 32) / 1.8 if self.temperature == "°F" else degrees

    def degrees(self, celsius: float | None) -> str:
        if celsius is None:
            return ""
        return figure(celsius * 1.8 + 32 if self.temperature == "°F" else celsius, 2)


INCHES = Units("in", 2540, 1, "lb", 453.59237, "°F")
METRIC = Units("mm", 100, 0, "g", 1.0, "°C")
UNITS = {"in": INCHES, "mm": METRIC}

"""What one survey brings to a comparison: values, each of one index of one subject."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from db.records import Species
from estimators import Quantity
from estimators.numerics import t_95
from fieldapp.protocol.units import Units
from fieldapp.results.comparing.conditions import Condition
from fieldapp.results.sizes.standards import SizeClasses

TOPICS = {
    "density": "Density",
    "exploitation": "Exploitation",
    "mortality": "Mortality",
    "growth": "Growth",
    "sizes": "Size structure",
    "catch-rates": "Catch rates",
    "effort": "Angler effort",
}


@dataclass(frozen=True)
class Subject:
    """What one table is about, such as the density of a species."""

    topic: str  # one of the TOPICS
    key: str
    title: str
    lacking: str  # what a survey lacks if it has nothing on the subject
    note: str = ""


@dataclass(frozen=True)
class Index:
    """One of a subject's figures, such as its legal fish per acre."""

    key: str
    label: str  # for a heading
    words: str  # for a sentence
    unit: str  # follows the number in a sentence
    places: int


@dataclass(frozen=True)
class Value:
    """One survey's figure with its 95% limits, or else what the survey lacks."""

    value: float | None = None
    lower: float | None = None
    upper: float | None = None  # None beside a `lower` is unbounded
    method: str = ""
    is_minimum: bool = False
    weakness: str | None = None  # why it is too weak to use, if it is
    lacks: str | None = None
    conditions: tuple[Condition, ...] = ()

    def scaled(self, by: float) -> "Value":
        def times(amount: float | None) -> float | None:
            return None if amount is None else amount * by

        return replace(
            self, value=times(self.value), lower=times(self.lower), upper=times(self.upper)
        )

    def under(self, *conditions: Condition) -> "Value":
        return replace(self, conditions=(*self.conditions, *conditions))


class Entry(NamedTuple):
    """One cell of a comparison."""

    subject: Subject
    of: Index
    value: Value


class Standard(NamedTuple):
    """How the first survey takes a species, which the others follow where they can."""

    species: Species
    units: Units
    classes: SizeClasses
    sample: tuple[str, str | None] | None  # the gear and purpose of its main sample


def with_limits(
    quantity: Quantity, *, method: str, sampled: int | None = None, weakness: str | None = None
) -> Value:
    """Put limits round an amount that cannot be negative.

    They are Student's if the number `sampled` is given, and otherwise two standard errors.
    """
    mean, se = quantity.estimate, quantity.se
    if mean is None or se is None or (sampled is not None and sampled < 2):
        return Value(mean, method=method, weakness=weakness or "its error is unknown")
    margin = se * (2 if sampled is None else t_95(sampled - 1))
    return Value(
        mean, lower=max(mean - margin, 0), upper=mean + margin, method=method, weakness=weakness
    )

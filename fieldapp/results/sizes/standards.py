"""A species' size classes and standard weight, from its protocol or from the published tables."""

import csv
import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from db.records import Species
from estimators import StandardWeight
from fieldapp import RESOURCES
from fieldapp.protocol.length_kinds import relation_from
from fieldapp.protocol.species import length_list
from fieldapp.protocol.units import Units
from fieldapp.values import figure, folded

_NAMES = ("Stock", "Quality", "Preferred", "Memorable", "Trophy")


@dataclass(frozen=True)
class Boundary:
    """The length at which a size class starts, in the survey's unit and kind of length."""

    name: str  # Gabelhouse's, like Quality; empty for a length that is only the protocol's
    length: float

    @property
    def index(self) -> str:
        """The name of the PSD at this length, like PSD-Q or PSD-38."""
        return f"PSD-{self.name[:1] or figure(self.length)}"


@dataclass(frozen=True)
class SizeClasses:
    """Where a species' size classes start, from stock length up, or else why it has none."""

    boundaries: tuple[Boundary, ...] = ()
    origin: Literal["published", "converted", "protocol"] | None = None
    source: str = ""  # the citation
    lacks: str = ""

    def stored(self, units: Units) -> list[int]:
        return [units.stored(boundary.length) for boundary in self.boundaries]

    def labels(self, units: Units) -> list[str]:
        """Name each class, starting with that of the fish under stock length."""
        if not self.boundaries:
            return []
        starts = self.stored(units)
        ends = [f" to {units.exact(start - units.step)}" for start in starts[1:]] + [" and over"]
        labels = [f"Under {units.exact(starts[0])}"]
        for boundary, start, end in zip(self.boundaries, starts, ends, strict=True):
            name = f"{boundary.name}, " if boundary.name else ""
            labels.append(f"{name}{units.exact(start)}{end}")
        return labels


def class_of(length: int, starts: list[int]) -> int:
    """Return a length's place among the `labels`, given the classes' `stored` boundaries."""
    return bisect_right(starts, length)


class WeightStandard(NamedTuple):
    """A published standard weight."""

    equation: StandardWeight
    length_kind: str  # total or fork
    source: str


@cache
def _table(name: str) -> list[dict[str, str]]:
    with (RESOURCES / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _row_of(species: Species, table: str) -> dict[str, str] | None:
    """Find a species by its scientific name or, only if it has none, by its common name."""
    column, name = "scientific", species.scientific
    if not name.strip():
        column, name = "name", species.name
    rows = (row for row in _table(table) if folded(name) in map(folded, row[column].split(";")))
    return next(rows, None)


def _citation(row: dict[str, str]) -> str:
    return f"{row['source']}, for {row['for']}" if row["for"] else row["source"]


def no_relation(species: Species, needed: str, kind: str) -> str:
    """Say that something published is in a kind of length that the survey cannot convert to."""
    return (
        f"{needed} in {kind} length, and this survey has no way to convert. In Setup, give "
        f"{species.name.lower()} a relation of total to fork length."
    )


def size_classes(species: Species, units: Units) -> SizeClasses:
    """Give the species' own lengths if its protocol has any, and otherwise the published ones."""
    own = length_list(species.stock_lengths)
    published = _published_classes(species, units)
    # A protocol that lists the first of the published lengths means them, names and all.
    if own == [boundary.length for boundary in published.boundaries[: len(own)]]:
        return published
    boundaries = [Boundary("Stock", own[0]), *(Boundary("", length) for length in own[1:])]
    return SizeClasses(tuple(boundaries), origin="protocol")


def published_total_lengths(species: Species, units: Units) -> list[float]:
    """Give the published lengths in the survey's unit.

    Each unit's are round numbers, and not conversions: a quality walleye is 15 in, or 380 mm.
    """
    row = _row_of(species, "size_classes.csv")
    column = "millimetres" if units.is_metric else "inches"
    return list(map(float, row[column].split())) if row else []


def _published_classes(species: Species, units: Units) -> SizeClasses:
    row = _row_of(species, "size_classes.csv")
    if row is None:
        return SizeClasses(
            lacks=f"The program has no published size classes for {species.name.lower()}. In "
            "Setup, check its scientific name, or give it a stock length and larger ones."
        )
    lengths = published_total_lengths(species, units)
    if units.is_fork:
        relation = relation_from(species.total_from_fork)
        if relation is None:
            return SizeClasses(lacks=no_relation(species, "Published size classes are", "total"))
        # Each becomes the first length on the crew's board whose total length reaches it.
        steps = [units.stored((total - relation.a) / relation.b) / units.step for total in lengths]
        lengths = [max(math.ceil(n), 1) * units.step / units.stored_per_length for n in steps]
    return SizeClasses(
        boundaries=tuple(map(Boundary, _NAMES, lengths)),
        origin="converted" if units.is_fork else "published",
        source=_citation(row),
    )


def weight_standard(species: Species) -> WeightStandard | None:
    row = _row_of(species, "standard_weights.csv")
    if row is None:
        return None
    equation = StandardWeight(
        intercept=float(row["intercept"]),
        slope=float(row["slope"]),
        least=float(row["least_mm"]),
        greatest=float(row["greatest_mm"]) if row["greatest_mm"] else None,
        quadratic=float(row["quadratic"] or 0),
    )
    return WeightStandard(equation, row["length_kind"], _citation(row))

"""Relative weight, of all the weighed fish and of each size class."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from db.records import Fish, Species
from estimators import Notice, RelativeWeight, relative_weight
from fieldapp.protocol.length_kinds import kind_of, relation_from
from fieldapp.protocol.units import METRIC, Units
from fieldapp.results.sizes.samples import Sample, at_least, number_of
from fieldapp.results.sizes.standards import (
    SizeClasses,
    WeightStandard,
    class_of,
    no_relation,
    weight_standard,
)
from fieldapp.values import plural

FEWEST_WEIGHED = 10
WIDEST_LIMITS = 20  # points of relative weight
_LEAST_SHARE_WEIGHED = 0.75  # below this, they may be the age sample, which has quotas by length
_LIKELY_FROM, _LIKELY_TO = 50, 160  # the relative weights of living fish


@dataclass(frozen=True)
class GroupCondition:
    """The mean relative weight of all fish, or of one size class."""

    group: str
    weight: RelativeWeight
    is_weak: bool


@dataclass(frozen=True)
class Condition:
    """A sample's relative weights, with that of all fish first, or else why there are none."""

    groups: list[GroupCondition] = field(default_factory=list)
    source: str = ""  # the standard's citation
    warnings: list[Notice] = field(default_factory=list)
    lacks: str = ""


class _Weighed(NamedTuple):
    """A fish that can be held against the standard."""

    millimetres: float  # in the standard's kind of length
    grams: float
    size_class: int
    lift_id: str


def condition(sample: Sample, species: Species, classes: SizeClasses, units: Units) -> Condition:
    standard = weight_standard(species)
    if standard is None:
        return Condition(lacks=f"The program has no standard weight for {species.name.lower()}.")
    # A tally's weight might be each fish's or the whole lot's.
    singles = [f for f in sample.each_once if f.length and f.weight_g and f.number == 1]
    if not singles:
        return Condition(lacks="Relative weight needs fish that were weighed and measured singly.")
    starts = classes.stored(units)
    weighed = [
        _Weighed(length, fish.weight_g or 0, class_of(fish.length or 0, starts), fish.lift_id)
        for fish in singles
        if (length := _millimetres(fish, standard.length_kind, species, units))
    ]
    unconverted = no_relation(species, "The standard weight is", standard.length_kind)
    if not weighed:
        return Condition(lacks=unconverted)
    groups = [_group("All fish", weighed, standard)]
    if not groups[0].weight.fish:
        return Condition(lacks="No weighed fish is of a length that the standard weight covers.")
    for place, label in enumerate(classes.labels(units)):
        group = _group(label, [fish for fish in weighed if fish.size_class == place], standard)
        if group.weight.fish:
            groups.append(group)
    warnings = _unlikely_weights(weighed, standard)
    long_enough = at_least(METRIC.stored(standard.equation.least))
    could_be_weighed = number_of(filter(long_enough, sample.each_once))
    if number_of(filter(long_enough, singles)) < _LEAST_SHARE_WEIGHED * could_be_weighed:
        message = (
            "Only some fish were weighed. If they were picked by length, use the classes' means."
        )
        warnings.append(Notice("weights-subsampled", message))
    if left_out := len(singles) - len(weighed):
        message = f"Relative weight leaves out {left_out:,} fish. {unconverted}"
        warnings.append(Notice("weights-left-out", message))
    return Condition(groups, standard.source, warnings)


def _millimetres(fish: Fish, kind: str, species: Species, units: Units) -> float | None:
    """Give a fish's length of one kind: as recorded if it was, or else by the species' relation."""
    assert fish.length
    stored: float
    if kind_of(fish) == kind:
        stored = fish.length
    elif fish.other_length:
        stored = fish.other_length
    elif relation := relation_from(species.total_from_fork):
        a = units.stored(relation.a)
        stored = a + relation.b * fish.length if kind == "total" else (fish.length - a) / relation.b
    else:
        return None
    return stored / METRIC.stored_per_length if stored > 0 else None


def _group(label: str, weighed: Sequence[_Weighed], standard: WeightStandard) -> GroupCondition:
    weight = relative_weight(
        millimetres=[fish.millimetres for fish in weighed],
        grams=[fish.grams for fish in weighed],
        standard=standard.equation,
        lifts=[fish.lift_id for fish in weighed],
    )
    is_wide = (weight.upper or 0) - (weight.lower or 0) > WIDEST_LIMITS
    return GroupCondition(label, weight, is_weak=weight.fish < FEWEST_WEIGHED or is_wide)


def _unlikely_weights(weighed: Sequence[_Weighed], standard: WeightStandard) -> list[Notice]:
    """Warn of weights that look mistyped, and say what the mean would be without them."""
    equation = standard.equation
    likely, unlikely = [], 0
    for fish in weighed:
        if not equation.holds_at(fish.millimetres):
            continue
        if _LIKELY_FROM <= 100 * fish.grams / equation.grams_at(fish.millimetres) <= _LIKELY_TO:
            likely.append(fish)
        else:
            unlikely += 1
    if not unlikely:
        return []
    message = (
        f"The mean includes {plural(unlikely, 'relative weight')} under {_LIKELY_FROM} or over "
        f"{_LIKELY_TO}. Check for a mistyped weight or a wrong unit."
    )
    if mean := _group("", likely, standard).weight.mean:
        message += f" The other fish average {mean:.0f}."
    return [Notice("unlikely-weights", message)]

"""The share of tags that are lost in the year, and the growth that could be mistaken for it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import estimators
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from
from fieldapp.results.season.marked import Marks
from fieldapp.results.season.measure import Measure, measure_of
from fieldapp.results.season.second_sample import Examined

_FASTEST_GROWER = 2  # times the mean growth
_LEAST_REMEASURED = 10


class TagLoss(NamedTuple):
    """The share of tags that are lost in the year, and where that number came from."""

    measure: Measure
    source: str  # "observed" or "default"
    seen: Measure  # among the fish examined, even if the default is used


class SeenGrowth(NamedTuple):
    """The monthly growth of the tagged fish that were measured again, as a stored length."""

    monthly: float
    se: float
    fish: int


def seen_growth(sample: Sequence[Examined]) -> SeenGrowth | None:
    """Divide the tagged fish's gain in length by their growing months, if there are enough."""
    pairs = [(fish.gain, fish.months) for fish in sample if fish.gain is not None and fish.months]
    if len(pairs) < _LEAST_REMEASURED:
        return None
    all_months = sum(months for _, months in pairs)
    monthly = sum(gain for gain, _ in pairs) / all_months
    squares = sum((gain - monthly * months) ** 2 for gain, months in pairs)
    return SeenGrowth(monthly, se=math.sqrt(squares) / all_months, fish=len(pairs))


def tag_loss(sample: Sequence[Examined], marks: Marks, growth: int, setup: Setup) -> TagLoss:
    """Estimate tag loss from the marked fish examined, or use the default if they are too few."""
    recaptures = [fish for fish in sample if fish.is_recapture]
    which = "marked fish"
    if marks.has_short_clips:
        judged = _too_long_to_have_grown_in(recaptures, marks, growth, setup)
        if len(judged) < len(recaptures):
            recaptures, which = judged, "marked fish well over legal size"
    marked = sum(fish.number for fish in recaptures)
    lost = sum(fish.number for fish in recaptures if fish.category == "clip")
    basis = f"{lost:,} of {marked:,} {which} had no tag" if marked else f"no {which} were seen"
    seen = Measure(lacks=basis)
    if marked:
        seen = measure_of(estimators.proportion(lost, marked), basis)
    default = setup.settings.default_tag_loss
    # Finding no loss says little while that would often happen at the default rate too.
    could_be_luck = lost == 0 and (1 - default) ** marked > 0.05
    if marked < setup.settings.tag_loss_sample or could_be_luck:
        assumed = Measure(default, basis=f"The protocol's default, for a small sample: {basis}")
        return TagLoss(assumed, source="default", seen=seen)
    return TagLoss(seen, source="observed", seen=seen)


def _too_long_to_have_grown_in(
    recaptures: Sequence[Examined], marks: Marks, growth: int, setup: Setup
) -> list[Examined]:
    """Keep the fish that must have been legal in spring, judging tagged and untagged alike.

    A fish that was clipped under legal size never had a tag. The census's cut-off allows for mean
    growth, so the faster half of such fish pass it. This one allows for the fastest, and for a
    growth that was typed too low.
    """
    seen = seen_growth(recaptures)
    fastest = _FASTEST_GROWER * max(growth, seen.monthly if seen else 0)
    in_spring = legal_from(marks.species) + setup.units.stored(setup.settings.recapture_tolerance)
    return [fish for fish in recaptures if (fish.length or 0) > in_spring + fastest * fish.months]

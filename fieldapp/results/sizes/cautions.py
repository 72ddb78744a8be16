"""What to know before taking a sample's sizes for the lake's."""

from collections.abc import Iterator

from db.records import Species
from estimators import CatchShare, Notice
from fieldapp.protocol.length_kinds import kind_of
from fieldapp.protocol.species import length_list
from fieldapp.protocol.units import Units
from fieldapp.results.sizes.samples import POOLED, Sample, number_of
from fieldapp.results.sizes.standards import published_total_lengths

FEWEST_FISH = 30
WIDEST_LIMITS = 40  # percentage points
_MOST_UNMEASURED = 0.05  # a few fish always slip out of the hand
_FALL_SPAWNERS = ("Salvelinus", "Salmo", "Coregonus", "Prosopium", "Oncorhynchus")


def is_weak(share: CatchShare) -> bool:
    """Say whether a percentage rests on too little to be used."""
    return share.whole < FEWEST_FISH or share.upper - share.lower > WIDEST_LIMITS


def cautions(sample: Sample, species: Species, units: Units) -> Iterator[Notice]:
    if sample.label == POOLED:
        yield Notice(
            "lifts-pooled",
            "This pools gears or seasons that catch different sizes, so it depends on how much "
            "each was fished.",
        )
    if season := _spawning_season(sample, species):
        yield Notice(
            "spawning-sample",
            f"Spawning fish are a biased sample of size, sex and weight. Compare {season} with "
            f"{season}.",
        )
    measured = [fish for fish in sample.each_once if fish.length]
    fish_in_all = number_of(sample.each_once)
    if measured and fish_in_all - number_of(measured) > _MOST_UNMEASURED * fish_in_all:
        yield Notice(
            "subsampled",
            f"Only {number_of(measured):,} of {fish_in_all:,} fish were measured. The figures "
            "hold only if those were taken without regard to size.",
        )
    if len({fish.lift_id for fish in measured}) == 1:
        yield Notice(
            "one-lift", "Every measured fish is from one lift, so the limits may be far too narrow."
        )
    if other := number_of(fish for fish in measured if kind_of(fish) != units.length_kind):
        yield Notice(
            "other-length-kind",
            f"{other:,} fish were recorded in {units.other_length_kind} length, and are classed "
            f"as if it were {units.length_kind} length.",
        )
    own = length_list(species.stock_lengths)
    if units.is_fork and own and own == published_total_lengths(species, units)[: len(own)]:
        yield Notice(
            "total-length-classes",
            "The protocol's stock lengths are the published total lengths, but these fish are in "
            "fork length. In Setup, clear them and give a relation of total to fork length.",
        )


def _spawning_season(sample: Sample, species: Species) -> str | None:
    """Name the species' spawning season, if most of the sample was caught in it."""
    genus, _, epithet = species.scientific.partition(" ")
    season, months = "spring", range(3, 7)
    if genus in _FALL_SPAWNERS and epithet != "mykiss":  # rainbow trout spawn in spring
        season, months = "fall", range(9, 13)
    lift_ids = {lift.id for lift in sample.lifts if lift.day and lift.day.month in months}
    in_season = number_of(fish for fish in sample.catch if fish.lift_id in lift_ids)
    return season if in_season > number_of(sample.catch) / 2 else None

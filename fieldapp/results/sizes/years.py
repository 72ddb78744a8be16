"""Comparing a sample's size structure with that of the same gear in other surveys."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from db.records import Species
from estimators import (
    CatchShare,
    EstimatorError,
    LengthDifference,
    Notice,
    PeriodDifference,
    compare_lengths,
    compare_periods,
)
from fieldapp.errors import InputError
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from
from fieldapp.protocol.units import Units
from fieldapp.results.length_note import require_one_kind
from fieldapp.results.sizes import sizes
from fieldapp.results.sizes.cautions import is_weak
from fieldapp.results.sizes.samples import POOLED, Sample, at_least, number_of, samples_of, share_of
from fieldapp.results.sizes.standards import size_classes
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import folded, listed

_MOST_DAYS_APART = 30  # between the times of year of two samples


@dataclass(frozen=True)
class YearSizes:
    """One survey's sample, by the lengths and in the unit of the survey that is being studied."""

    survey: str
    lake: str
    year: int
    measured: int
    mean_length: float | None
    psd: sizes.SizeIndex | None  # at the first boundary above stock length
    share_of_fish: CatchShare | None  # those that reach the comparison's `length`
    share_of_males: CatchShare | None  # likewise
    difference: LengthDifference | None  # from the survey that is being studied; None for itself
    lengths: dict[float, int]  # the fish at each length


@dataclass(frozen=True)
class PeriodTest:
    """Whether the yearly percentage of long fish differs from the year of a change on."""

    of: Literal["males", "fish"]
    difference: PeriodDifference | None
    lacks: str = ""


@dataclass(frozen=True)
class Comparison:
    """A sample beside the like samples of other surveys, in order of year."""

    sample: str
    length: float | None  # the one that was asked for, or the size limit, or quality length
    years: list[YearSizes]
    change_year: int | None
    periods: list[PeriodTest]
    warnings: list[Notice]


def require_comparable(ours: Setup, others: Sequence[Setup], change_year: int | None) -> None:
    """Refuse surveys whose lengths cannot be compared, or that are not one lake's run of years."""
    setups = [ours, *others]
    for theirs in others:
        require_one_kind(ours, theirs)
    for at, one in enumerate(setups):
        for earlier in setups[:at]:
            is_same_lake = folded(one.info.lake) == folded(earlier.info.lake)
            if is_same_lake and one.info.year == earlier.info.year:
                raise InputError(f"{one.title} is there twice. Choose one survey for each year.")
            if change_year and not is_same_lake:
                raise InputError(
                    f"A test of before and after needs one lake, but {one.title} and "
                    f"{earlier.title} are of two.",
                    "change_year",
                )


def compare_years(
    snapshot: Snapshot,
    others: Sequence[Snapshot],
    species: Species,
    *,
    over: int | None = None,
    change_year: int | None = None,
) -> list[Comparison]:
    """Compare each of a species' samples but the pooled one.

    `change_year` is the first year after a change, such as a new size limit.
    """
    require_comparable(snapshot.setup, [other.setup for other in others], change_year)
    units = snapshot.setup.units
    classes = size_classes(species, units)
    quality = classes.stored(units)[1] if classes.boundaries else None
    length = over or legal_from(species) or quality
    theirs = [(other.setup, _their_samples(other, species)) for other in others]

    def year_sizes(setup: Setup, sample: Sample, against: Sample | None) -> YearSizes:
        measured = [fish for fish in sample.each_once if fish.length]
        by_lift = _lengths_by_lift(sample, units)
        lengths = Counter[float]()
        for of_lift in by_lift:
            lengths.update(of_lift)
        difference = compare_lengths(_lengths_by_lift(against, units), by_lift) if against else None
        return YearSizes(
            survey=setup.title,
            lake=setup.info.lake,
            year=setup.info.year,
            measured=number_of(measured),
            mean_length=sizes.mean_length(measured, units),
            psd=next(iter(sizes.size_indices(measured, classes, units)), None),
            share_of_fish=share_of(measured, at_least(length)) if length else None,
            share_of_males=sizes.share_of_males(measured, length) if length else None,
            difference=difference,
            lengths=dict(sorted(lengths.items())),
        )

    comparisons = []
    for sample in _measured_samples(snapshot, species):
        years = [year_sizes(snapshot.setup, sample, against=None)]
        unmatched, out_of_season = [], []
        for setup, samples in theirs:
            like = next((one for one in samples if _kind(one) == _kind(sample)), None)
            if like is None:
                unmatched.append(setup.title)
                continue
            years.append(year_sizes(setup, like, against=sample))
            if abs(_time_of_year(like) - _time_of_year(sample)) > _MOST_DAYS_APART:
                out_of_season.append(setup.title)
        years.sort(key=lambda one: (one.year, one.survey))
        comparisons.append(
            Comparison(
                sample=sample.label,
                length=length / units.stored_per_length if length else None,
                years=years,
                change_year=change_year,
                periods=_period_tests(years, change_year) if change_year and length else [],
                warnings=_warnings(sample, unmatched, out_of_season),
            )
        )
    return comparisons


def _kind(sample: Sample) -> tuple[str, str | None]:
    return folded(sample.gear or ""), sample.purpose


def _measured_samples(snapshot: Snapshot, species: Species) -> list[Sample]:
    return [
        sample
        for sample in samples_of(snapshot, species)
        if sample.label != POOLED and any(fish.length for fish in sample.each_once)
    ]


def _their_samples(other: Snapshot, species: Species) -> list[Sample]:
    """Find the species by name, since another agency's code may mean another fish."""
    listed_there = other.setup.species
    theirs = listed_there.get(species.scientific) or listed_there.get(species.name)
    return _measured_samples(other, theirs) if theirs else []


def _lengths_by_lift(sample: Sample, units: Units) -> list[Mapping[float, int]]:
    by_lift = defaultdict[str, Counter[float]](Counter)
    for fish in sample.each_once:
        if fish.length:
            by_lift[fish.lift_id][fish.length / units.stored_per_length] += fish.number
    return list(by_lift.values())


def _time_of_year(sample: Sample) -> float:
    """Return the mean day of the year on which the sample's fish were caught."""
    days = {lift.id: lift.day.timetuple().tm_yday for lift in sample.lifts if lift.day}
    return sum(days[fish.lift_id] * fish.number for fish in sample.catch) / number_of(sample.catch)


def _warnings(sample: Sample, unmatched: list[str], out_of_season: list[str]) -> list[Notice]:
    warnings = []
    if unmatched:
        message = (
            f"Left out, for want of measured fish from the same gear ({sample.gear}) and kind of "
            f"lift: {listed(unmatched)}."
        )
        warnings.append(Notice("no-like-sample", message))
    if out_of_season:
        message = (
            f"Fished over {_MOST_DAYS_APART} days earlier or later in the year, which alone can "
            f"change the sizes: {listed(out_of_season)}."
        )
        warnings.append(Notice("seasons-differ", message))
    return warnings


def _period_tests(years: Sequence[YearSizes], change_year: int) -> list[PeriodTest]:
    """Test the males, as the Gogebic report does since the sex ratio swings, and then all fish."""
    tests = []
    if any(one.share_of_males for one in years):
        of_males = {one.year: one.share_of_males for one in years}
        tests.append(_period_test("males", of_males, change_year))
    tests.append(_period_test("fish", {one.year: one.share_of_fish for one in years}, change_year))
    return tests


def _period_test(
    of: Literal["males", "fish"], shares: Mapping[int, CatchShare | None], change_year: int
) -> PeriodTest:
    # Every year counts alike, so one with a handful of fish would only add noise.
    usable = {year: one.percent for year, one in shares.items() if one and not is_weak(one)}
    try:
        difference = compare_periods(
            before=[percent for year, percent in usable.items() if year < change_year],
            after=[percent for year, percent in usable.items() if year >= change_year],
        )
    except EstimatorError as error:
        return PeriodTest(of, difference=None, lacks=f"Not tested for {of}: {error}.")
    return PeriodTest(of, difference)

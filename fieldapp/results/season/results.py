"""A species' year: abundance three ways, and exploitation three ways."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from db.records import Species
from estimators import DoubleTagLoss, Notice, Quantity
from fieldapp import values
from fieldapp.protocol.setup import Setup
from fieldapp.results import creel
from fieldapp.results.ages import ages
from fieldapp.results.ages.mortality import leading_mortality
from fieldapp.results.netting import abundance, summary, tag_pairs
from fieldapp.results.netting.groups import has_legal_juveniles
from fieldapp.results.netting.recapture_run import SurveyRun
from fieldapp.results.season import (
    agreement,
    exploitation,
    notices,
    population,
    preference,
    recoveries,
    second_sample,
)
from fieldapp.results.season.exploitation import GroupExploitation, Harvest, TagRates
from fieldapp.results.season.marked import SumLine, marks_of
from fieldapp.results.season.measure import Measure
from fieldapp.results.season.population import Abundance, ClassCensus
from fieldapp.results.season.preference import Preferred
from fieldapp.results.season.second_sample import Examined
from fieldapp.results.season.tag_loss import tag_loss
from fieldapp.survey.snapshot import Snapshot


class SeasonChoices(NamedTuple):
    """What the biologist may choose for one run. None leaves a choice as the survey has it."""

    method: str | None = None  # of the single census
    growth: int | None = None  # in a month, as a stored length
    next_year: Snapshot | None = None  # whose netting is then the second sample


@dataclass(frozen=True)
class SeasonResults:
    """One species' year. These fields, in this order, are the JSON of `fieldapp season`."""

    species: str
    name: str
    # What was assumed.
    marking_ends: dt.date | None
    method: str
    monthly_growth: float | None  # in the survey's unit
    growth_source: str | None
    # M, C and R of the single census, and the sums that lead to them.
    marked: int
    caught: int
    recaptured: int
    steps: list[SumLine]
    # How many fish there were.
    adult_ratio: float | None
    abundance: list[Abundance]
    recapture_run: dict[str, SurveyRun]  # by group; empty if there was no run
    by_sex: list[ClassCensus]
    by_length: list[ClassCensus]
    # What anglers did with them.
    rates: dict[str, Measure]
    tag_loss_source: str
    double_tag_loss: DoubleTagLoss | None  # for information: no rate uses it
    exploitation_by_length: list[GroupExploitation]
    exploitation_by_sex: list[GroupExploitation]
    returns_by_month: list[recoveries.MonthReturns]
    movement: list[recoveries.ReturnLocation]
    # What is still to do, or to beware of.
    more_to_examine: int | None
    warnings: list[Notice]
    # Which figures lead, and the total mortality that exploitation is checked against.
    preferred: Preferred
    total_mortality: Measure
    tag_loss_seen: Measure  # among the fish examined, even where the default is used
    # The length groups again, with the thin ones at the long end pooled.
    exploitation_with_plus_group: list[GroupExploitation]
    # How far tagged fish moved between nets, and from their net to an angler.
    netting_movement: summary.Movement
    angling_movement: summary.Movement

    def estimate(self, group: str, source: str) -> Abundance:
        return next(one for one in self.abundance if (one.group, one.source) == (group, source))


class _MonthlyGrowth(NamedTuple):
    """How much a fish just under legal size grows in a month, if that is known."""

    length: int | None = None  # a stored length
    source: str | None = None  # "typed" or "ages"


def season(
    snapshot: Snapshot,
    species: Sequence[Species] | None = None,
    choices: SeasonChoices | None = None,
) -> list[SeasonResults]:
    """Work out the year's results for these species, or else for the target species."""
    if species is None:
        species = snapshot.setup.species.targets
    choices = choices or SeasonChoices()
    angling = creel.season(snapshot)
    return [_results(snapshot, one, angling=angling, choices=choices) for one in species]


def clerk_sentence(results: SeasonResults, setup: Setup) -> str:
    """Tell the clerk how many more fish to examine, or nothing if that cannot be said yet."""
    # A survey with a run has its estimate without the clerk.
    if results.more_to_examine is None or results.recapture_run:
        return ""
    name = results.name.lower()
    goal = f"an estimate within {setup.settings.census_accuracy:.0%}"
    if results.more_to_examine == 0:
        return f"{results.caught:,} {name} examined: enough for {goal}."
    return f"Examine {results.more_to_examine:,} more {name} for {goal}."


def _results(
    snapshot: Snapshot, species: Species, *, angling: creel.CreelResults, choices: SeasonChoices
) -> SeasonResults:
    setup = snapshot.setup
    reports = snapshot.resightings.all
    method = choices.method or setup.settings.single_method
    growth = _monthly_growth(snapshot, species, choices)
    growth_in_units = None
    if growth.length is not None:
        growth_in_units = growth.length / setup.units.stored_per_length

    # A survey with no netting has no marks, and all of its year comes after them.
    marking_ends = snapshot.marking_ends or dt.date(setup.info.year, 1, 1)
    marks = marks_of(snapshot, species, marking_ends, reports=reports)
    # Tag loss and harvest always use this year's sample, even if the census uses next year's.
    year_sample = census_sample = second_sample.second_sample(snapshot, marks, growth.length or 0)
    if choices.next_year:
        census_sample = second_sample.second_sample(
            snapshot, marks, growth.length or 0, next_year=choices.next_year
        )
    caught, recaptured = second_sample.counts(census_sample)
    single = population.single_census(marks.number, census_sample, method=method, setup=setup)
    netted = {one.group: one for one in abundance.estimates(snapshot, [species])}
    growth_warnings = notices.of_growth(snapshot, marks, census_sample, growth.length)
    estimates = population.side_by_side(
        netted,
        single,
        marks=marks,
        sample=census_sample,
        lacks_growth=bool(growth_warnings),
        setup=setup,
    )

    catches, unused_returns = recoveries.recoveries(snapshot, marks, reports)
    loss = tag_loss(year_sample, marks, growth.length or 0, setup)
    tags = TagRates(marks, catches, loss=loss.measure, setup=setup)
    harvest = exploitation.adjusted_harvest(
        _creel_harvest(species, angling),
        sample=year_sample,
        catches=catches,
        is_complete=angling.total.complete,
        snapshot=snapshot,
    )
    rates = _rates(
        species,
        tags=tags,
        loss=loss.measure,
        harvest=harvest,
        sample=year_sample,
        estimates=estimates,
        angling=angling,
        setup=setup,
    )
    mortality = _total_mortality(snapshot, species)
    rates = agreement.with_cautions(rates, mortality.upper)
    legal = preference.abundance(estimates, "legal", recaptured)
    preferred = Preferred(
        legal=legal,
        adult=preference.abundance(estimates, "adult", recaptured),
        exploitation=preference.exploitation(rates, legal),
    )
    is_creel_short = (
        _creel_harvest(species, angling).estimate is not None and not angling.total.complete
    )
    warnings = [
        *growth_warnings,
        *agreement.warnings(
            estimates,
            rates,
            mortality,
            preferred,
            are_legal_fish_adult=not has_legal_juveniles(species),
        ),
        *notices.of_sample(snapshot, marks, census_sample, choices.next_year),
        *notices.of_harvest(rates, is_creel_short=is_creel_short, unused_returns=unused_returns),
        *notices.of_netting(netted[setup.settings.goal_group]),
    ]
    return SeasonResults(
        species=species.code,
        name=species.name,
        marking_ends=snapshot.marking_ends,
        method=method,
        monthly_growth=growth_in_units,
        growth_source=growth.source,
        marked=marks.number,
        caught=caught,
        recaptured=recaptured,
        steps=[*marks.steps, *second_sample.steps(census_sample)],
        adult_ratio=marks.adult_ratio,
        abundance=estimates,
        recapture_run={group: one.run for group, one in netted.items() if one.run},
        by_sex=population.by_sex(marks, census_sample, method=method, setup=setup),
        by_length=population.by_length(marks, census_sample, method=method, setup=setup),
        rates=rates,
        tag_loss_source=loss.source,
        double_tag_loss=tag_pairs.double_tag_loss(snapshot, species),
        exploitation_by_length=tags.exploitation_by_length(),
        exploitation_by_sex=tags.exploitation_by_sex(),
        returns_by_month=recoveries.by_month(catches),
        movement=recoveries.movement(catches, snapshot),
        more_to_examine=population.more_to_examine(
            estimates, marked=marks.number, caught=caught, setup=setup
        ),
        warnings=warnings,
        preferred=preferred,
        total_mortality=mortality,
        tag_loss_seen=loss.seen if species.tagged else rates["tag_loss"],
        exploitation_with_plus_group=tags.exploitation_with_plus_group(),
        netting_movement=summary.netting_movement(species, snapshot),
        angling_movement=summary.movement_of(recoveries.distances_km(catches, snapshot)),
    )


def _total_mortality(snapshot: Snapshot, species: Species) -> Measure:
    found = leading_mortality(snapshot, species)
    if found is None:
        return Measure(lacks="no catch curve")
    caution = "imprecise" if found.is_weak else None
    basis = f"The catch of ages {found.ages[0]} to {found.ages[-1]}"
    if found.doubted:
        basis += f", with {values.plural(found.doubted, 'implausible age')} in the key"
    return Measure(
        found.annual,
        lower=found.lower,
        upper=found.upper,
        basis=basis,
        caution=caution,
    )


def _monthly_growth(snapshot: Snapshot, species: Species, choices: SeasonChoices) -> _MonthlyGrowth:
    """Prefer the growth chosen for this run, then the species' own, and then that from the ages."""
    for typed in (choices.growth, species.monthly_growth):
        if typed is not None:
            return _MonthlyGrowth(typed, source="typed")
    from_ages = ages.monthly_growth(snapshot, species)
    if from_ages is None:
        return _MonthlyGrowth()
    return _MonthlyGrowth(from_ages, source="ages")


def _creel_harvest(species: Species, angling: creel.CreelResults) -> Quantity:
    return angling.total.catch["harvested"].get(species.code, Quantity())


def _rates(
    species: Species,
    *,
    tags: TagRates,
    loss: Measure,
    harvest: Harvest,
    sample: Sequence[Examined],
    estimates: Sequence[Abundance],
    angling: creel.CreelResults,
    setup: Setup,
) -> dict[str, Measure]:
    """Gather every rate and amount under its name in the JSON."""
    legal = {one.source: one for one in estimates if one.group == "legal"}
    adults = {one.source: one for one in estimates if one.group == "adult"}

    def harvest_over(source: str) -> Measure:
        return exploitation.from_harvest(harvest, legal[source], source, setup.settings.reliable_cv)

    untagged = Measure(lacks="this species is not tagged")
    of_run = {}
    if "recapture-run" in legal:
        of_run["harvest_over_run"] = harvest_over("recapture-run")
    return {
        "reward_tags": tags.exploitation(),
        **of_run,
        "harvest_over_multiple": harvest_over("multiple-census"),
        "harvest_over_single": harvest_over("single-census"),
        "spearing": _spearing_rate(species, angling, adults, setup),
        "tag_loss": loss if species.tagged else untagged,
        "reporting": tags.reporting(),
        "release": tags.release(),
        "adjusted_harvest": harvest.measure,
        "expected_returns": tags.expected_returns(harvest, sample) if species.tagged else untagged,
        "hours_per_acre": _per_acre(angling.total.angler_hours, setup),
        "harvest_per_acre": _per_acre(_creel_harvest(species, angling), setup),
    }


def _spearing_rate(
    species: Species, angling: creel.CreelResults, adults: Mapping[str, Abundance], setup: Setup
) -> Measure:
    """Divide the fish speared by the adults, from the run or the single census if there is one."""
    speared = next((one for one in angling.spearing if one.species == species.code), None)
    if speared is None:
        return Measure(lacks="no spearing census")
    better = [name for name in ("recapture-run", "single-census") if name in adults]
    source = next((name for name in better if adults[name].quantity.estimate), "multiple-census")
    harvest = Harvest(Quantity(speared.harvested, variance=0), Measure())  # a complete count
    return exploitation.from_harvest(harvest, adults[source], "adult", setup.settings.reliable_cv)


def _per_acre(total: Quantity, setup: Setup) -> Measure:
    if total.estimate is None:
        return Measure(lacks="no creel estimate")
    if not setup.info.acres:
        return Measure(lacks="no lake area")
    per_acre = total.scaled(1 / setup.info.acres)
    area = setup.info.acres / setup.units.acres_per_area
    basis = f"{total.estimate:,.0f} on {area:,.0f} {setup.units.area}s"
    return Measure(per_acre.estimate, se=per_acre.se, basis=basis)

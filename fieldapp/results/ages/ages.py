"""A species' age structure, growth and mortality. Lengths are in the survey's unit."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import estimators
from db.records import Fish, Species, YearValue
from estimators import (
    AgeClass,
    AgeLengthKey,
    BodyType,
    CatchCurve,
    Correlation,
    EstimatorError,
    Growth,
    GrowthDifference,
    GrowthLimits,
    Line,
    Precision,
)
from fieldapp import values
from fieldapp.errors import InputError, refusing
from fieldapp.protocol.length_kinds import Relation
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from, standard_lengths
from fieldapp.protocol.units import METRIC, units_of
from fieldapp.results.ages import growth, histories, keys, mortality, sample_ages
from fieldapp.results.ages.growth import Curve, MeanLengths
from fieldapp.results.ages.histories import GrowthHistories, MeasuredFish
from fieldapp.results.ages.mortality import Mortality
from fieldapp.results.ages.sample_ages import ReaderPair, SampleAge
from fieldapp.results.length_note import require_one_kind
from fieldapp.results.netting.summary import first_captures
from fieldapp.survey.snapshot import Snapshot


@dataclass(frozen=True)
class SexGroup:
    """The age-length key, growth and mortality of one sex, or of all fish."""

    key: AgeLengthKey
    gaps: str | None  # a sentence about the length groups with no aged fish
    growth_index: float | None
    growth: Growth
    catch_curve: CatchCurve  # the plain regression, from the greatest catch unless ages are chosen
    ages_chosen: bool  # a person chose the catch curve's ages
    growth_limits: GrowthLimits | None
    plus_group: AgeClass | None  # the oldest ages, pooled
    mortality: Mortality

    @property
    def mean_lengths(self) -> MeanLengths:
        return growth.mean_lengths(self.key)

    @property
    def curve(self) -> Curve:
        return Curve(self.growth, self.growth_limits)


@dataclass(frozen=True)
class Ages:
    """All that one species' ages show. These fields are the JSON of `fieldapp ages`."""

    species: str
    name: str
    unit: str
    length_kind: str  # total or fork
    year: int
    samples: dict[str, int]  # how many are in each state
    precision: Precision
    readers: list[ReaderPair]
    standard_lengths: dict[int, float]  # the state's average at each age
    groups: dict[str, SexGroup]  # by each of SEXES
    sexes_differ: GrowthDifference | None
    back_calculation: GrowthHistories
    length_weight: Line | None  # log10 grams on log10 millimetres
    year_classes: dict[int, float]  # each one's residual from the catch curve
    correlations: list[Correlation]
    doubted: int  # the ages in use that are implausible, and that nobody has accepted

    @property
    def length_symbol(self) -> str:
        return units_of(self.unit, self.length_kind).length_symbol


def aged_species(snapshot: Snapshot) -> list[Species]:
    """List the target species, and any other with a sample or an age."""
    sampled = {
        fish.species_id for fish in snapshot.fish.values() if fish.sample or fish.age is not None
    }
    species = snapshot.setup.species.by_id.values()
    return [one for one in species if one.role == "target" or one.id in sampled]


def ages(snapshot: Snapshot, species: Species) -> Ages:
    """Work out a species' age structure, growth and mortality from the spring's catch."""
    setup = snapshot.setup
    catch = keys.spring_catch(snapshot, species)
    samples = sample_ages.verdicts(snapshot, catch)
    each_once = first_captures(catch, snapshot)
    chosen_ages = mortality.chosen_ages(snapshot, species)
    by_sex = keys.keys_by_sex(samples, each_once, setup)
    groups = {
        sex: _sex_group(by_sex, sex, species, chosen=chosen_ages.get(sex), setup=setup)
        for sex in keys.SEXES
    }
    residuals = groups["all"].catch_curve.residuals
    year_classes = {setup.info.year - age: residual for age, residual in residuals.items()}
    return Ages(
        species=species.code,
        name=species.name,
        unit=setup.units.length,
        length_kind=setup.units.length_kind,
        year=setup.info.year,
        samples=sample_ages.tally(samples),
        precision=sample_ages.precision(samples),
        readers=sample_ages.reader_pairs(samples),
        standard_lengths=standard_lengths(species.standard_lengths),
        groups=groups,
        sexes_differ=growth.compare_sexes(by_sex, origin=setup.settings.growth_origin),
        back_calculation=_histories(samples, setup),
        length_weight=_length_weight(each_once),
        year_classes=year_classes,
        correlations=estimators.year_class_correlations(year_classes, _yearly_series(snapshot)),
        doubted=sample_ages.number_doubted(snapshot, samples),
    )


def gaps_of(key: AgeLengthKey, unit: str) -> str | None:
    """Say which length groups have fish but no ages, if any do."""
    if not key.classes:
        return "No fish has a settled age yet."
    starts = [values.figure(group.start) for group in key.groups if not group.aged]
    if not starts:
        return None
    lengths = f"{values.listed(starts, 'or', most=8)} {unit}".strip()
    return f"No fish was aged from {lengths}, which leaves {key.unassigned:,} fish with no age."


def body_types(surveys: Sequence[Snapshot], species: Species) -> list[BodyType]:
    """Compare a species' growth across surveys, taking each survey as one population."""
    for survey in surveys[1:]:
        require_one_kind(surveys[0].setup, survey.setup)
    if len({survey.setup.units for survey in surveys}) > 1:
        raise InputError("The surveys must all use the same unit of length.")
    populations = {}
    for survey in surveys:
        if same_species := survey.setup.species.get(species.name):
            samples = sample_ages.verdicts(survey, keys.spring_catch(survey, same_species))
            populations[survey.setup.title] = _histories(samples, survey.setup)
    with refusing():
        return histories.body_types(populations)


def monthly_growth(snapshot: Snapshot, species: Species) -> int | None:
    """Estimate how much a fish just under legal size grows in a month of the growing season.

    The result is a stored length, rounded to the step that crews measure to.
    """
    setup = snapshot.setup
    units, settings = setup.units, setup.settings
    key = keys.key_of_all_fish(snapshot, species)
    limit = legal_from(species) / units.stored_per_length
    yearly = estimators.yearly_growth_below(key.classes, limit, settings.least_aged)
    if yearly is None:
        return None
    steps = units.stored(yearly) / settings.growth_months / units.step
    return math.floor(steps + 0.5) * units.step  # round() would take a half to the even step


def _sex_group(
    by_sex: Mapping[str, AgeLengthKey],
    sex: str,
    species: Species,
    *,
    chosen: Sequence[int] | None,
    setup: Setup,
) -> SexGroup:
    settings, key = setup.settings, by_sex[sex]
    standard = standard_lengths(species.standard_lengths)
    longest = species.possible_to / setup.units.stored_per_length if species.possible_to else None
    curve = growth.fit_curve(
        *growth.mean_lengths(key), origin=settings.growth_origin, longest=longest
    )
    return SexGroup(
        key=key,
        gaps=gaps_of(key, setup.units.length_symbol),
        growth_index=estimators.growth_index(key.classes, standard, settings.least_aged),
        growth=curve.fit,
        catch_curve=mortality.curve_of(key, chosen, settings.most_key_gap),
        ages_chosen=chosen is not None,
        growth_limits=curve.limits,
        plus_group=estimators.plus_group(key.classes, settings.least_aged),
        mortality=mortality.mortality_of(by_sex, sex, chosen=chosen, species=species, setup=setup),
    )


def total_length_weight(snapshot: Snapshot, species: Species, to_total: Relation) -> Line | None:
    """Fit weight to total length, in a survey of fork lengths."""
    a = snapshot.setup.units.stored(to_total.a)
    catch = first_captures(keys.spring_catch(snapshot, species), snapshot)
    return _length_weight(
        [fish._replace(length=round(a + to_total.b * fish.length)) for fish in catch if fish.length]
    )


def _length_weight(catch: Sequence[Fish]) -> Line | None:
    millimetres, grams = [], []
    for fish in catch:
        if fish.length and fish.weight_g and fish.number == 1:
            millimetres.append(fish.length / METRIC.stored_per_length)
            grams.append(fish.weight_g)
    try:
        return estimators.length_weight(millimetres, grams)
    except EstimatorError:
        return None  # too few fish were weighed


def _yearly_series(snapshot: Snapshot) -> dict[str, dict[int, float]]:
    """Gather the imported series, such as stocking or temperature, by name and then by year."""
    series = defaultdict[str, dict[int, float]](dict)
    for entry in sorted(snapshot.of(YearValue).values(), key=lambda entry: entry.name):
        series[entry.name][entry.year] = entry.value
    return series


def _histories(samples: Sequence[SampleAge], setup: Setup) -> GrowthHistories:
    """Back-calculate each fish from the first reading that has annuli and the settled age."""
    settings = setup.settings
    scale = setup.units.stored_per_length
    measured = []
    for fish, readings, consensus in samples:
        annuli = next(
            (one.annuli for one in readings if one.annuli and one.age == consensus.age), ""
        )
        if annuli and fish.length:
            radii = [float(radius) for radius in annuli.split()]  # the last is the edge
            measured.append(
                MeasuredFish(
                    name=fish.sample or "",
                    length=fish.length / scale,
                    radius=radii[-1],
                    annuli=radii[: consensus.age],
                )
            )
    rules = histories.BackCalculationRules(
        fish_intercept=METRIC.stored(settings.intercept_fish_mm) / scale,
        structure_intercept=settings.intercept_structure_mm,
        longest=settings.longest_l_inf,
        most_cv=settings.most_l_inf_cv,
    )
    return histories.histories(measured, rules)

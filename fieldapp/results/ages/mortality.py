"""A species' total mortality, from its catch at age."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import estimators
from db.records import CurveAges, Species
from estimators import AgeLengthKey, CatchCurve, LengthGroup
from estimators.catch_curves import catch_at_age
from fieldapp.protocol.ages import age_list
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from
from fieldapp.results.ages import curve_ages, keys, sample_ages
from fieldapp.results.ages.curve_ages import AgeChoice, AgesTried
from fieldapp.results.netting.summary import first_captures
from fieldapp.survey.snapshot import Snapshot

LEADING = "weighted"
_WIDEST_LIMITS = 4  # a Z is too weak to use if its upper limit is this many times its lower


@dataclass(frozen=True)
class Mortality:
    """The total mortality of one sex, or of all fish, by each method over the same ages."""

    catches: dict[int, float]  # by age; for all fish, each sex is aged by its own key
    choice: AgeChoice
    method: str  # the one that leads
    estimates: dict[str, CatchCurve]  # by method; their limits allow for the key
    weak_methods: list[str]  # those whose estimates are too weak to use
    ages_tried: list[AgesTried]  # by the leading method
    ages_warning: str | None

    @property
    def leading(self) -> CatchCurve:
        return self.estimates[self.method]

    @property
    def is_weak(self) -> bool:
        return self.method in self.weak_methods


@dataclass(frozen=True)
class LeadingMortality:
    """The estimate of total mortality that is shown first."""

    method: str
    ages: tuple[int, ...]
    z: float
    annual: float  # the share of fish that die in a year, from all causes
    lower: float  # its 95% limits
    upper: float
    is_weak: bool  # too weak to use
    doubted: int  # the ages in use that are implausible


def leading_mortality(snapshot: Snapshot, species: Species) -> LeadingMortality | None:
    """Give the total annual mortality of both sexes together, or None if the ages give none."""
    setup = snapshot.setup
    catch = keys.spring_catch(snapshot, species)
    samples = sample_ages.verdicts(snapshot, catch)
    if not samples:
        return None
    by_sex = keys.keys_by_sex(samples, first_captures(catch, snapshot), setup)
    key, groups = by_sex["all"], keys.groups_by_sex(by_sex)
    chosen = chosen_ages(snapshot, species).get("all")
    choice = _choice(key, catch_at_age(groups), chosen, species, setup)
    curve = _estimate(LEADING, key, groups, choice, setup)
    if curve.z is None or curve.z_lower is None or curve.z_upper is None:
        return None
    return LeadingMortality(
        method=LEADING,
        ages=curve.ages,
        z=curve.z,
        annual=annual(curve.z),
        lower=annual(curve.z_lower),
        upper=annual(curve.z_upper),
        is_weak=is_weak(curve),
        doubted=sample_ages.number_doubted(snapshot, samples),
    )


def mortality_of(
    by_sex: Mapping[str, AgeLengthKey],
    sex: str,
    *,
    chosen: Sequence[int] | None,
    species: Species,
    setup: Setup,
) -> Mortality:
    """Estimate one sex's mortality by each method, and see how far it rests on the ages chosen."""
    key = by_sex[sex]
    groups = keys.groups_by_sex(by_sex) if sex == "all" else key.groups
    catches = catch_at_age(groups)
    choice = _choice(key, catches, chosen, species, setup)
    estimates = {
        "weighted": _estimate("weighted", key, groups, choice, setup),
        "chapman-robson": _estimate("chapman-robson", key, groups, choice, setup),
        # The reports put both sexes through one key, and this must give the number that they would.
        "regression": _estimate("regression", key, key.groups, choice, setup),
    }
    leading = estimates[LEADING]
    tried = []
    if leading.status != "gap-in-key":
        tried = curve_ages.try_ages(catches, choice.ages, partial(method_named(LEADING), catches))
    return Mortality(
        catches=catches,
        choice=choice,
        method=LEADING,
        estimates=estimates,
        weak_methods=[method for method, curve in estimates.items() if is_weak(curve)],
        ages_tried=tried,
        ages_warning=curve_ages.choice_warning(leading.z, tried),
    )


def method_named(method: str, plus_from: int | None = None) -> Callable[..., CatchCurve]:
    """Return a catch curve's estimator. Only Chapman-Robson can use a plus group."""
    if method == "chapman-robson":
        return partial(estimators.chapman_robson, plus_from=plus_from)
    if method == "weighted":
        return estimators.weighted_catch_curve
    return estimators.catch_curve


def annual(z: float) -> float:
    """Return the share of fish that die in a year, at the instantaneous rate Z."""
    return -math.expm1(-z)


def is_weak(curve: CatchCurve) -> bool:
    """Say whether a curve has a Z whose limits are too far apart for it to be used."""
    return curve.z_upper is not None and curve.z_upper > _WIDEST_LIMITS * (curve.z_lower or 0)


def chosen_ages(snapshot: Snapshot, species: Species) -> dict[str, list[int]]:
    """Return the ages that a person has chosen for a species' catch curves, by sex."""
    return {
        choice.sex: age_list(choice.ages)
        for choice in snapshot.of(CurveAges).values()
        if choice.species_id == species.id
    }


def curve_of(key: AgeLengthKey, ages: Sequence[int] | None, most_gap: float) -> CatchCurve:
    """Fit the plain regression to a key's catch at age, with the line's own limits."""
    catches = {age_class.age: age_class.catch for age_class in key.classes}
    return _unless_gaps(estimators.catch_curve(catches, ages), key, most_gap)


def _choice(
    key: AgeLengthKey,
    catches: Mapping[int, float],
    chosen: Sequence[int] | None,
    species: Species,
    setup: Setup,
) -> AgeChoice:
    return curve_ages.choose(
        catches,
        key.classes,
        chosen=chosen,
        legal_from=legal_from(species) / setup.units.stored_per_length,
        least_aged=setup.settings.least_aged,
    )


def _estimate(
    method: str, key: AgeLengthKey, groups: Sequence[LengthGroup], choice: AgeChoice, setup: Setup
) -> CatchCurve:
    fit = partial(method_named(method, choice.plus_from), ages=choice.ages)
    curve = estimators.catch_curve_through_key(groups, fit)
    return _unless_gaps(curve, key, setup.settings.most_key_gap)


def _unless_gaps(curve: CatchCurve, key: AgeLengthKey, most_gap: float) -> CatchCurve:
    """Withhold a curve if the key's gaps hide too many fish.

    Fish in a gap are missing from some age, which would tilt the line. `most_gap` is how many
    may be missing, as a share of the catch on the line.
    """
    on_line = set(curve.ages)
    shortest = min((group.start for group in key.groups if group.aged.keys() & on_line), default=0)
    missing = sum(group.caught for group in key.groups if not group.aged and group.start > shortest)
    caught = sum(age_class.catch for age_class in key.classes if age_class.age in on_line)
    if curve.z and missing > most_gap * caught:
        message = (
            f"{missing:,} fish large enough to be of these ages fall in a gap of the key, so Z "
            "would be wrong. Age some of them."
        )
        return CatchCurve("gap-in-key", message, curve.ages)
    return curve

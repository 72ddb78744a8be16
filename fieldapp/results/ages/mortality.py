"""A species' total mortality, from its catch at age."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import estimators
from db.records import CurveAges, Species
from estimators import AgeLengthKey, CatchCurve
from fieldapp.protocol.ages import age_list
from fieldapp.results.ages import keys
from fieldapp.survey.snapshot import Snapshot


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


def leading_mortality(snapshot: Snapshot, species: Species) -> LeadingMortality | None:
    """Give the total annual mortality of both sexes together, or None if the ages give none."""
    key = keys.key_of_all_fish(snapshot, species)
    chosen = chosen_ages(snapshot, species).get("all")
    curve = curve_of(key, chosen, snapshot.setup.settings.most_key_gap)
    if curve.z is None or curve.z_lower is None or curve.z_upper is None:
        return None
    return LeadingMortality(
        method="regression",
        ages=curve.ages,
        z=curve.z,
        annual=-math.expm1(-curve.z),
        lower=-math.expm1(-curve.z_lower),
        upper=-math.expm1(-curve.z_upper),
        is_weak=curve.z_lower == 0,
    )


def chosen_ages(snapshot: Snapshot, species: Species) -> dict[str, list[int]]:
    """Return the ages that a person has chosen for a species' catch curves, by sex."""
    return {
        choice.sex: age_list(choice.ages)
        for choice in snapshot.of(CurveAges).values()
        if choice.species_id == species.id
    }


def curve_of(key: AgeLengthKey, ages: Sequence[int] | None, most_gap: float) -> CatchCurve:
    """Fit a catch curve to a key's catch at age, unless the key's gaps hide too many fish.

    Fish in a gap are missing from some age, which would tilt the line. `most_gap` is how many
    may be missing, as a share of the catch on the line.
    """
    catches = {age_class.age: age_class.catch for age_class in key.classes}
    curve = estimators.catch_curve(catches, ages)
    on_line = set(curve.ages)
    shortest = min((group.start for group in key.groups if group.aged.keys() & on_line), default=0)
    missing = sum(group.caught for group in key.groups if not group.aged and group.start > shortest)
    if curve.z and missing > most_gap * sum(catches[age] for age in curve.ages):
        message = (
            f"{missing:,} fish large enough to be of these ages fall in a gap of the key, so Z "
            "would be wrong. Age some of them."
        )
        return CatchCurve("gap-in-key", message, curve.ages)
    return curve

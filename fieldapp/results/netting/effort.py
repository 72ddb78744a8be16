"""Effort as each gear's is measured, and catch per effort."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from db.records import Fish, Lift
from fieldapp.protocol.setup import Setup
from fieldapp.values import figure


@dataclass(frozen=True)
class Effort:
    """How much one gear was fished."""

    gear: str
    lifts: int
    effective: int  # of those, the ones in catch per effort
    unit: str  # net-night, hour, mile or km
    amount: float
    is_net: bool


@dataclass(frozen=True)
class Rate:
    """A mean catch per effort, with its standard error if there were two lifts or more."""

    mean: float
    se: float | None


def effort_of(lift: Lift, setup: Setup) -> float | None:
    """Give a lift's effort in its gear's unit, or None if it has no place in catch per effort."""
    if not lift.effective:
        return None
    measure = setup.effort_of(lift.gear)
    if measure == "nights":
        return lift.nights or None
    if measure == "distance":
        return lift.distance_km / setup.units.km_per_distance if lift.distance_km else None
    return lift.minutes / 60 if lift.minutes else None


def unit_of(gear: str, setup: Setup) -> str:
    """Name the unit in which `effort_of` gives a gear's effort."""
    measure = setup.effort_of(gear)
    if measure == "distance":
        return "km" if setup.units.is_metric else "mile"
    return "net-night" if measure == "nights" else "hour"


def in_words(amount: float, unit: str) -> str:
    """Write an amount of effort with its unit, like 5.95 miles."""
    is_plural = amount != 1 and unit != "km"
    return f"{figure(amount, 2)} {unit}{'s' if is_plural else ''}"


def rate_of_gear(
    gear: str, catches: Mapping[str, float], efforts: Mapping[str, float], setup: Setup
) -> Rate:
    """Return a gear's catch per effort, worked out as is usual for its kind of effort."""
    if setup.effort_of(gear) == "distance":
        return _rate_of_totals(catches, efforts)
    return rate(catches, efforts)


def _rate_of_totals(catches: Mapping[str, float], distances: Mapping[str, float]) -> Rate:
    """Divide the whole catch by the whole distance, with a ratio estimate's standard error.

    Runs along a shore differ greatly in length, and a short one must not count as much as a long.
    """
    n = len(distances)
    total = math.fsum(distances.values())
    ratio = sum(catches.get(lift_id, 0) for lift_id in distances) / total
    if n == 1:
        return Rate(ratio, se=None)
    residuals = [catches.get(lift_id, 0) - ratio * way for lift_id, way in distances.items()]
    variance = math.fsum(residual**2 for residual in residuals) / (n - 1)
    return Rate(ratio, se=math.sqrt(variance * n) / total)


def rate(catches: Mapping[str, float], efforts: Mapping[str, float]) -> Rate:
    """Average the lifts' catch per effort, from catches and efforts by lift id.

    A lift with no catch counts as a zero.
    """
    rates = [catches.get(lift_id, 0) / effort for lift_id, effort in efforts.items()]
    n = len(rates)
    mean = math.fsum(rates) / n
    if n == 1:
        return Rate(mean, se=None)
    variance = math.fsum((one - mean) ** 2 for one in rates) / (n - 1)
    return Rate(mean, se=math.sqrt(variance / n))


def efforts_by_gear(lifts: Sequence[Lift], setup: Setup) -> dict[str, dict[str, float]]:
    """Give each lift's effort, by gear and then by lift id, with the most used gear first."""
    efforts: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for lift in lifts:
        if amount := effort_of(lift, setup):
            efforts[lift.gear][lift.id] = amount
    return dict(sorted(efforts.items(), key=lambda item: (-len(item[1]), item[0])))


def catch_by_lift(catch: Sequence[Fish]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for fish in catch:
        counts[fish.lift_id] += fish.number
    return counts


def gear_totals(
    lifts: Sequence[Lift], efforts: Mapping[str, Mapping[str, float]], setup: Setup
) -> list[Effort]:
    totals = []
    for gear, count in Counter(lift.gear for lift in lifts).items():
        effective = efforts.get(gear, {})
        totals.append(
            Effort(
                gear=gear,
                lifts=count,
                effective=len(effective),
                unit=unit_of(gear, setup),
                amount=math.fsum(effective.values()),
                is_net=setup.is_net(gear),
            )
        )
    return sorted(totals, key=lambda effort: (-effort.lifts, effort.gear))

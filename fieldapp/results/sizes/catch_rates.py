"""Catch per effort of each sex and size class, with the lift as the unit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from db.records import Fish
from fieldapp.protocol.setup import Setup
from fieldapp.results.netting.effort import Rate, catch_by_lift, efforts_by_gear, rate_of_gear
from fieldapp.results.sizes.samples import Sample, at_least
from fieldapp.results.sizes.standards import SizeClasses, class_of

FEWEST_LIFTS = 5
_SEXES = {"M": "Males", "F": "Females", "U": "Sex unknown"}

Kind = Literal["all", "sex", "class", "from"]


@dataclass(frozen=True)
class GroupRate:
    """The catch per effort of one group of fish."""

    kind: Kind  # every fish, a sex, a size class, or the fish from a length up
    group: str
    caught: float  # in effective lifts, with recaptures and its share of the unmeasured fish
    rate: Rate
    rate_without_recaptures: Rate
    is_weak: bool


def catch_rates(
    sample: Sample, classes: SizeClasses, lengths: Sequence[int], setup: Setup
) -> list[GroupRate]:
    """Give the rates of all fish, each sex, each class, and the fish from each of `lengths` up."""
    gear, units = sample.gear, setup.units
    efforts = efforts_by_gear(sample.lifts, setup).get(gear or "")
    if not (gear and efforts):
        return []
    catch = [fish for fish in sample.catch if fish.lift_id in efforts]
    each_once = [fish for fish in sample.each_once if fish.lift_id in efforts]

    def group_rate(kind: Kind, group: str, is_member: Callable[[Fish], bool]) -> GroupRate:
        def count(among: Sequence[Fish]) -> tuple[float, Rate]:
            if kind in ("class", "from"):
                return _of_size(among, is_member, gear=gear, efforts=efforts, setup=setup)
            by_lift = catch_by_lift(list(filter(is_member, among)))
            return by_lift.total(), rate_of_gear(gear, by_lift, efforts, setup)

        caught, rate = count(catch)
        _, without_recaptures = count(each_once)
        return GroupRate(
            kind=kind,
            group=group,
            caught=caught,
            rate=rate,
            rate_without_recaptures=without_recaptures,
            is_weak=len(efforts) < FEWEST_LIFTS or (rate.se or 0) > rate.mean / 2,
        )

    def of_sex(sex: str) -> Callable[[Fish], bool]:
        return lambda fish: fish.sex == sex

    def in_class(place: int) -> Callable[[Fish], bool]:
        starts = classes.stored(units)
        return lambda fish: class_of(fish.length or 0, starts) == place

    rates = [group_rate("all", "All fish", lambda _: True)]
    if any(fish.sex != "U" for fish in catch):
        rates += [group_rate("sex", name, of_sex(sex)) for sex, name in _SEXES.items()]
    if any(fish.length for fish in each_once):
        for place, label in enumerate(classes.labels(units)):
            rates.append(group_rate("class", label, in_class(place)))
        for length in lengths:
            rates.append(group_rate("from", f"All from {units.exact(length)}", at_least(length)))
    return rates


def _of_size(
    catch: Sequence[Fish],
    is_member: Callable[[Fish], bool],
    *,
    gear: str,
    efforts: Mapping[str, float],
    setup: Setup,
) -> tuple[float, Rate]:
    """Give the catch of fish of some size, and its rate, with the unmeasured fish shared out.

    A lift's unmeasured fish are taken to be like its measured ones or, if it has none, like
    those of all the lifts.
    """
    caught = catch_by_lift(catch)
    with_length = [fish for fish in catch if fish.length]
    measured = catch_by_lift(with_length)
    members = catch_by_lift(list(filter(is_member, with_length)))
    overall = members.total() / measured.total()
    by_lift = {}
    for lift_id, number in caught.items():
        share = members[lift_id] / measured[lift_id] if measured[lift_id] else overall
        by_lift[lift_id] = number * share
    rate = rate_of_gear(gear, by_lift, efforts, setup)

    borrowing = {lift_id: number for lift_id, number in caught.items() if not measured[lift_id]}
    if not borrowing:
        return sum(by_lift.values()), rate
    # The borrowed share is itself an estimate. Each measured lift is charged with its pull on that
    # share, which leaves the mean as it was and gives the delta method's standard error.
    borrowed_rate = rate_of_gear(gear, borrowing, efforts, setup).mean
    with_pull = dict(by_lift)
    for lift_id, number in measured.items():
        pull = (members[lift_id] - overall * number) / measured.total()
        with_pull[lift_id] += pull * borrowed_rate * _fish_per_rate(lift_id, gear, efforts, setup)
    return sum(by_lift.values()), Rate(rate.mean, rate_of_gear(gear, with_pull, efforts, setup).se)


def _fish_per_rate(lift_id: str, gear: str, efforts: Mapping[str, float], setup: Setup) -> float:
    """Return how many more fish one lift would need, to raise the gear's rate by one."""
    if setup.effort_of(gear) == "distance":
        return sum(efforts.values())
    return efforts[lift_id] * len(efforts)

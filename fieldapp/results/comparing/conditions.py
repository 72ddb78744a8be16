"""The conditions under which a figure was got. Two figures are comparable if all of them agree."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from db.records import Fish, Lift, Species
from fieldapp import values
from fieldapp.protocol import calendar
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import adult_from, legal_from
from fieldapp.protocol.units import Units
from fieldapp.results.creel import CreelResults
from fieldapp.results.sizes.samples import number_of

_SAME_LENGTH = 150  # as stored: 15 in and 380 mm are one size limit
_ANY_YEAR = 2001
_WEEK = 7


class Aspect(NamedTuple):
    """One way in which two surveys can differ, and why that matters."""

    name: str  # as it ends “The surveys differ in”
    why: str
    tolerance: float = 0  # how far apart two amounts may be and still count as the same


ASPECTS = {
    "simulated": Aspect("being simulated or real", "Simulated figures say nothing of a real lake."),
    "minimum": Aspect("minimum", "A minimum does not say how many more fish there are."),
    "method": Aspect("method", "Each method has a bias of its own."),
    "length-kind": Aspect("kind of length", "A fork length is the shorter. None was converted."),
    "size-limit": Aspect("size limit", "The figures are of fish of different sizes.", _SAME_LENGTH),
    "slot": Aspect("slot limit", "Anglers could keep different sizes."),
    "adult-length": Aspect("adult length", "Different sizes count as adults.", _SAME_LENGTH),
    "size-classes": Aspect("size classes", "The figures are of fish of different sizes."),
    "lake": Aspect("lake", "A total depends on the size of the lake."),
    "area": Aspect("lake area", "One lake has two areas, or two lakes have one name."),
    "gear": Aspect("gear", "Each gear catches its own sizes."),
    "time-of-year": Aspect("time of year", "Each season shows different fish.", tolerance=30),
    "nights": Aspect("nights set", "A net's catch does not rise in step with its nights.", 1),
    "sex-ratio": Aspect("sex ratio", "The sexes grow differently.", tolerance=20),
    "structure": Aspect("age structure", "Some structures understate the age of old fish."),
    "reward": Aspect("reward", "More tags are reported for a larger reward."),
    "creel-months": Aspect("creel months", "Fishing in the other months is left out."),
    "creel-days": Aspect("creel days", "Fishing on the other days is left out.", tolerance=14),
    "creel-hours": Aspect("creel hours", "Fishing at the other hours is left out.", tolerance=2),
    "creel-modes": Aspect("anglers counted", "The other kinds of angler are left out."),
}


@dataclass(frozen=True)
class Condition:
    """How one survey stands in one of the `ASPECTS`."""

    aspect: str
    words: str  # a phrase that stands alone, like “size limit 15.0 in”
    amount: float | None = None  # compared in place of the words, if both have one
    # Any amount above the first of these, and up to the second, would give the same figure.
    leeway: tuple[float, float] | None = None

    def agrees_with(self, other: "Condition") -> bool:
        if self.leeway and other.leeway:
            lows, highs = zip(self.leeway, other.leeway, strict=True)
            if max(lows) < min(highs):
                return True
        if self.amount is None or other.amount is None:
            return values.folded(self.words) == values.folded(other.words)
        return abs(self.amount - other.amount) <= ASPECTS[self.aspect].tolerance


def of_data(setup: Setup) -> Condition:
    return Condition("simulated", "simulated data" if setup.info.simulated else "real data")


def of_total(setup: Setup, units: Units) -> list[Condition]:
    return [Condition("lake", f"a total for {setup.info.lake}"), *of_area(setup, units)]


def of_area(setup: Setup, units: Units) -> list[Condition]:
    if not setup.info.acres:
        return []
    area = setup.info.acres / units.acres_per_area
    return [Condition("area", f"{area:,.0f} {units.area}s", area)]


def of_length_kind(setup: Setup) -> Condition:
    return Condition("length-kind", f"{setup.units.length_kind} length")


def of_legal_fish(species: Species, setup: Setup, units: Units) -> list[Condition]:
    """Say which fish are legal. Lengths are worded in `units`, whatever the survey's own."""
    limit = legal_from(species)
    words = f"size limit {_length(limit, units)}" if limit else "no size limit"
    if limit and not species.minimum:
        words = f"marked from {_length(limit, units)}"
    return [Condition("size-limit", words, limit), of_length_kind(setup)]


def of_adults(
    species: Species, catch: Iterable[Fish], setup: Setup, units: Units
) -> list[Condition]:
    """Say which unsexed fish are adults. That length matters only as far as any were caught."""
    least = adult_from(species)
    unsexed = {fish.length for fish in catch if fish.sex == "U" and fish.length}
    leeway = (
        max((length for length in unsexed if length < least), default=-math.inf),
        min((length for length in unsexed if length >= least), default=math.inf),
    )
    words = f"unsexed adults from {_length(least, units)}" if least else "adults of any size"
    return [Condition("adult-length", words, least, leeway), of_length_kind(setup)]


def of_slot(species: Species, units: Units) -> Condition:
    if not (species.slot_from and species.slot_to):
        return Condition("slot", "no slot")
    words = f"slot {units.digits(species.slot_from)} to {_length(species.slot_to, units)}"
    return Condition("slot", words)


def _length(stored: int, units: Units) -> str:
    return f"{units.digits(stored)} {units.length}"


def of_structure(species: Species) -> list[Condition]:
    """Name what was aged. Imported ages often do not say, and then nothing can be told."""
    return [Condition("structure", f"aged by {species.structure}")] if species.structure else []


def of_sex_ratio(catch: Sequence[Fish]) -> list[Condition]:
    sexed = number_of(fish for fish in catch if fish.sex != "U")
    if not sexed:
        return []
    males = 100 * number_of(fish for fish in catch if fish.sex == "M") / sexed
    return [Condition("sex-ratio", f"{males:.0f}% males", males)]


def of_catch(catch: Sequence[Fish], lifts: dict[str, Lift]) -> list[Condition]:
    """Name the gear that took most of some fish, and the time of year of the middle one."""
    of_each = [lifts[fish.lift_id] for fish in catch]
    if not of_each:
        return []
    gears = [lift.gear for lift in of_each]
    main_gear = max(sorted(set(gears)), key=gears.count)
    return [Condition("gear", f"by {main_gear}"), of_time_of_year(of_each)]


def of_time_of_year(lifts: Iterable[Lift]) -> Condition:
    days = sorted(lift.day.timetuple().tm_yday for lift in lifts if lift.day)
    middle = days[len(days) // 2]
    day = dt.date(_ANY_YEAR, 1, 1) + dt.timedelta(days=middle - 1)
    return Condition("time-of-year", f"fished about {values.day_name(day)}", middle)


def of_nights(nights: Sequence[float]) -> Condition:
    mean = sum(nights) / len(nights)
    return Condition("nights", f"sets of {mean:.1f} nights", mean)


def of_creel(angling: CreelResults) -> list[Condition]:
    """Say which part of the year's fishing a creel survey covered."""
    periods = {stratum.key.period for stratum in angling.strata}
    hours_by_day = {
        period.first_day + dt.timedelta(days=day): period.hours
        for period in periods
        for day in range((period.last_day - period.first_day).days + 1)
    }
    days = len(hours_by_day)
    hours = sum(hours_by_day.values()) / days
    by_month = Counter(day.month for day in hours_by_day)
    # A season that ends on a Sunday spills a few days into a month in some years only.
    months = [month for month, count in by_month.items() if count >= _WEEK] or list(by_month)
    modes = values.listed([calendar.MODES[mode].lower() for mode in angling.modes])
    return [
        Condition("creel-months", f"creel in {_month_runs(months)}"),
        Condition("creel-days", f"{days} creel days", days),
        Condition("creel-hours", f"days of {hours:.0f} hours", hours),
        Condition("creel-modes", f"{modes} anglers"),
    ]


def _month_runs(months: Sequence[int]) -> str:
    """Word the months of the year that were covered, like “Jan to Feb and May to Oct”."""
    runs = []
    for _, run in groupby(enumerate(sorted(months)), key=lambda pair: pair[1] - pair[0]):
        names = [f"{dt.date(_ANY_YEAR, number, 1):%b}" for _, number in run]
        runs.append(names[0] if len(names) == 1 else f"{names[0]} to {names[-1]}")
    return values.listed(runs)

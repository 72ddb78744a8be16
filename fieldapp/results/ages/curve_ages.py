"""Which ages go on a catch curve, and how much that choice changes Z."""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import estimators
from estimators import AgeClass, CatchCurve
from estimators.mortality import LEAST_AGES
from fieldapp.protocol.ages import age_words

_NOTABLE_CHANGE = 0.25  # in Z, as a share of it
_NEARBY = 2  # the ages by which another biologist might move either end
_FEWEST_TO_COMPARE = 4  # a line through three ages is too unsteady to count against another


@dataclass(frozen=True)
class AgeChoice:
    """The ages of a catch curve, and why they were taken."""

    ages: tuple[int, ...]
    plus_from: int | None  # fish of this age or older are pooled, and are on no line
    start: str  # chosen, legal, after-peak or peak
    peak: int  # the age with the greatest catch
    has_sublegal: bool  # the mean length at the first age is under the size limit


@dataclass(frozen=True)
class AgesTried:
    """The Z that follows from one first and last age."""

    first: int
    last: int
    z: float


def choose(
    catches: Mapping[int, float],
    classes: Sequence[AgeClass],
    *,
    chosen: Sequence[int] | None,
    legal_from: float,
    least_aged: int,
) -> AgeChoice:
    """Take a person's ages, or else those that are fully caught, legal and not too scarce.

    The age of the greatest catch is often not fully caught, or is a strong year class, so the line
    starts after it. It starts earlier only where too few ages would be left.
    """
    peak = max(catches, key=lambda age: catches[age], default=0)
    sublegal = {one.age for one in classes if one.mean_length < legal_from}
    if chosen is not None:
        ages = tuple(age for age in catches if age in chosen)
        start = "chosen"
        plus_from = ages[-1] + 1 if ages and ages[-1] < max(catches) else None
    else:
        plus = estimators.plus_group(classes, least_aged)
        plus_from = plus.age if plus else None
        unpooled = [age for age in catches if plus_from is None or age < plus_from]
        after_peak = [age for age in unpooled if age > peak]
        first_legal = min(set(after_peak) - sublegal, default=None)
        legal = [age for age in after_peak if first_legal is not None and age >= first_legal]
        if len(legal) >= LEAST_AGES and legal != after_peak:
            ages, start = tuple(legal), "legal"
        elif len(after_peak) >= LEAST_AGES:
            ages, start = tuple(after_peak), "after-peak"
        else:
            ages, start = tuple(age for age in unpooled if age >= peak), "peak"
    return AgeChoice(
        ages=ages,
        plus_from=plus_from,
        start=start,
        peak=peak,
        has_sublegal=bool(ages) and ages[0] in sublegal,
    )


def try_ages(
    catches: Mapping[int, float], used: Sequence[int], fit: Callable[[Sequence[int]], CatchCurve]
) -> list[AgesTried]:
    """Fit again with each end moved a little, and with the oldest age as the last.

    No line starts before the greatest catch, unless the one in use does.
    """
    caught = sorted(age for age, catch in catches.items() if catch)
    if not used:
        return []
    peak = max(caught, key=lambda age: catches[age])
    left_out = {age for age in caught if used[0] < age < used[-1]} - set(used)
    firsts = [age for age in caught if min(peak, used[0]) <= age <= max(peak, used[0]) + _NEARBY]
    end = bisect_left(caught, used[-1])  # ages with fish are counted, to step back over a long gap
    lasts = [*caught[max(end - _NEARBY, 0) : end + _NEARBY + 1], caught[-1]]
    tried = []
    for first in sorted(set(firsts) - left_out):
        for last in sorted(set(lasts) - left_out):
            curve = fit([age for age in caught if first <= age <= last and age not in left_out])
            if curve.z:
                tried.append(AgesTried(first=first, last=last, z=curve.z))
    return tried


def choice_warning(z: float | None, tried: Sequence[AgesTried]) -> str | None:
    """Say so if another fair choice of ages would change Z by over a quarter."""
    fair = [one for one in tried if one.last - one.first + 1 >= _FEWEST_TO_COMPARE]
    if not z or not any(abs(one.z / z - 1) > _NOTABLE_CHANGE for one in fair):
        return None
    low, high = (
        f"{one.z:.2f} (ages {age_words(range(one.first, one.last + 1))})"
        for one in (min(fair, key=lambda one: one.z), max(fair, key=lambda one: one.z))
    )
    return f"The choice of ages matters: other choices give a Z from {low} to {high}."

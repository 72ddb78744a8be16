"""How many fish to expect, to examine, and for how many more days to net."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from estimators.multiple import Floats, crossing
from estimators.results import CensusDay, EstimatorError

_RUNS = 2000
_TREND_SD = 0.05  # how fast, as a share a day, a spawning run might be building or fading


@dataclass(frozen=True)
class DayRange:
    """The 10th and 90th percentiles of the netting days needed. None is beyond the horizon."""

    soonest: int | None
    latest: int | None


@dataclass(frozen=True)
class Forecast:
    """`to_goal` and `to_cv` are None where not asked for, and 0 days where already reached."""

    daily_catch: float
    to_goal: DayRange | None
    to_cv: DayRange | None
    horizon: int


def expected_from_area(acres: float, a: float, b: float) -> float:
    """ln N = a + b ln(acres). The published regressions give no residuals, so no interval."""
    if not 0 < acres < math.inf:
        raise EstimatorError(f"the area is {acres} acres; it must be above zero")
    return math.exp(a + b * math.log(acres))


def fish_to_examine(
    population: float, marked: float, accuracy: float = 0.25, confidence: float = 0.95
) -> int:
    """The second sample that puts a Petersen estimate within `accuracy` of the truth.

    Robson and Regier's (1964) normal approximation: M C / ((N - M)(N - C)) = D / (N - 1), where D
    solves confidence = Phi(p sqrt(D) / (1 - p)) - Phi(-p sqrt(D) / (1 + p)).
    """
    if not 0 < marked < population < math.inf:
        raise EstimatorError("the marked fish must be more than none and fewer than the population")
    if not (0 < accuracy < 1 and 0 < confidence < 1):
        raise EstimatorError("accuracy and confidence must lie between 0 and 1")

    def shortfall(d: Floats) -> Floats:
        z = accuracy * np.sqrt(d)
        return np.asarray(
            confidence - special.ndtr(z / (1 - accuracy)) + special.ndtr(-z / (1 + accuracy))
        )

    need = crossing(shortfall, 1e-3, 1e9) * (population - marked)
    return math.ceil(population * need / (marked * (population - 1) + need))


def forecast(
    days: Sequence[CensusDay],
    marked_now: int,
    recent_catches: Sequence[int],
    *,
    marks_needed: int | None = None,
    cv: float | None = None,
    marking_rate: float = 1.0,
    df: str = "protocol",
    horizon: int = 30,
    seed: int = 0,
) -> Forecast:
    """Play the coming days many times, to see when a goal is reached.

    Each run draws a population that fits the recaptures so far, and a mean catch and a trend
    that fit the recent days; catches then scatter as those days did. `marking_rate` is the share of
    unmarked fish that get a mark. A run that stops abruptly is beyond what it can foresee.
    """
    recent = np.array(recent_catches, dtype=np.float64)
    if len(recent) < 2 or recent.min() < 0 or not recent.any():
        raise EstimatorError("a forecast needs the catches of two days, with some fish")
    chance, mean = np.random.default_rng(seed), float(recent.mean())
    # With few days the scatter itself is uncertain. It is never less than counting noise.
    scatter = recent.var(ddof=1) * (len(recent) - 1) / chance.chisquare(len(recent) - 1, _RUNS)
    shape = mean**2 / np.clip(scatter, mean, mean**2 * 2)
    level = chance.gamma(shape * len(recent), mean / (shape * len(recent)))
    since_middle = np.arange(len(recent)) - (len(recent) - 1) / 2
    weight = shape * (since_middle @ since_middle) + _TREND_SD**-2
    trend = chance.normal(shape * (since_middle @ recent) / mean / weight, weight**-0.5)

    c, r, m = (
        np.array([(d.caught, d.recaptured, d.marked_at_large) for d in days if d.caught], float)
        .reshape(-1, 3)
        .T
    )
    rate = chance.gamma(r.sum() + 0.5, 1 / (c @ m), _RUNS) if c @ m else np.zeros(_RUNS)
    cmm, rm, rrc = (np.full(_RUNS, total) for total in (c @ m**2, r @ m, np.sum(r**2 / c)))
    recaptures = np.full(_RUNS, r.sum())
    informative = np.full(_RUNS, np.count_nonzero(m))
    unmarked_days = np.count_nonzero(m == 0) if df == "protocol" else 0
    marked = np.full(_RUNS, float(marked_now))
    at_goal, at_cv = [], []
    for ahead in range(1, horizon + 2):
        at_goal.append(marked - marked_now >= (marks_needed or 0))
        # CV^2 = N^2 s^2 / sum(C M^2), multiplied out so that nothing is divided by zero.
        precise = rrc * cmm - rm**2 <= (cv or 0) ** 2 * rm**2 * (informative + unmarked_days - 1)
        at_cv.append(precise & (informative >= 2) & (recaptures >= 4))
        drift = np.minimum(np.exp(trend * (since_middle[-1] + ahead)), 2)
        caught = np.rint(chance.gamma(shape, level * drift / shape))
        again = chance.binomial(caught.astype(np.int64), np.minimum(marked * rate, 1))
        cmm, rm = cmm + caught * marked**2, rm + again * marked
        rrc, recaptures = rrc + again**2 / np.maximum(caught, 1), recaptures + again
        informative = informative + ((caught > 0) & (marked > 0))
        marked = marked + (caught - again) * marking_rate
    return Forecast(
        mean,
        None if marks_needed is None else _first_days(np.array(at_goal)),
        None if cv is None else _first_days(np.array(at_cv)),
        horizon,
    )


def _first_days(reached: NDArray[np.bool_]) -> DayRange:
    first = np.sort(np.where(reached.any(axis=0), reached.argmax(axis=0), len(reached)))
    soonest, latest = (int(first[round(share * _RUNS)]) for share in (0.1, 0.9))
    return DayRange(*(day if day < len(reached) else None for day in (soonest, latest)))

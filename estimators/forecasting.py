"""For how many more days to net: the coming days, played many times over."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators.multiple import Floats, information
from estimators.results import CensusDay, EstimatorError

_RUNS, _CANDIDATES = 2000, 20_000
_CHANCE_OF_RANGE = 0.8
_LEAST_RECAPTURES = 4

# What catches might do, before any are seen. They hold steady, drift, or rise and fall as a run.
_SHARE_STEADY, _SHARE_DRIFTING = 0.2, 0.12
_DRIFT, _DRIFT_SD = -0.05, 0.05  # as a share of the catch, each day
_PEAK_DAYS = (3, 12)  # counted from the first day of netting
_RUN_SD_DAYS = (2.2, 6)
_SCATTER, _SCATTER_SD = 0.3, 0.35  # the weather's effect on the log of a catch, and its log's SD


@dataclass(frozen=True)
class DayRange:
    """The netting days needed, 8 times in 10. None is beyond the horizon."""

    soonest: int | None
    latest: int | None


@dataclass(frozen=True)
class Forecast:
    """`to_goal` and `to_cv` are None where not asked for, and 0 days where already reached."""

    daily_catch: float
    to_goal: DayRange | None
    to_cv: DayRange | None
    horizon: int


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
    """Say when a number of new marks, and a CV of the headline estimate, will be reached.

    Each run draws a population that fits the recaptures so far, and a course for the catches that
    fits the recent days. `marking_rate` is the share of unmarked fish that get a mark. `df` has no
    effect, since the headline's CV does not depend on it. A run of fish that stops abruptly is
    beyond what this can foresee.
    """
    recent = np.array(recent_catches, dtype=np.float64)
    if len(recent) < 2 or recent.min() < 0 or not recent.any():
        raise EstimatorError("a forecast needs the catches of two days, with some fish")
    chance = np.random.default_rng(seed)
    catches = _coming_catches(recent, max(len(days), len(recent)), horizon, chance)

    rows = [(day.caught, day.recaptured, day.marked_at_large) for day in days if day.caught]
    c, r, m = np.array(rows, dtype=np.float64).reshape(-1, 3).T
    # The chance that a given fish is a given marked one, which is 1 / N.
    rate = chance.gamma(r.sum() + 0.5, 1 / (c @ m), _RUNS) if c @ m else np.zeros(_RUNS)
    marked = np.full(_RUNS, float(marked_now))
    caught_by_day = [np.full(_RUNS, one) for one in c]
    marked_by_day = [np.full(_RUNS, one) for one in m]
    recaptures = np.full(_RUNS, r.sum())
    at_goal, at_cv = [], []
    for ahead in range(horizon + 1):
        at_goal.append(marked - marked_now >= (marks_needed or 0))
        if cv is not None:
            at_cv.append(_is_precise(caught_by_day, marked_by_day, recaptures, cv))
        if ahead < horizon:
            caught = catches[ahead]
            again = chance.binomial(caught.astype(np.int64), np.minimum(marked * rate, 1))
            caught_by_day.append(caught)
            marked_by_day.append(marked)
            recaptures = recaptures + again
            marked = marked + (caught - again) * marking_rate
    return Forecast(
        daily_catch=float(recent.mean()),
        to_goal=None if marks_needed is None else _likely_days(np.array(at_goal)),
        to_cv=None if cv is None else _likely_days(np.array(at_cv)),
        horizon=horizon,
    )


def _coming_catches(
    recent: Floats, days_so_far: int, horizon: int, chance: np.random.Generator
) -> Floats:
    """Draw each run's catches, a row a day, from courses weighted by their fit to the recent."""
    day = np.arange(days_so_far - len(recent) + 1, days_so_far + horizon + 1)
    kind = chance.random(_CANDIDATES)
    is_run = kind >= _SHARE_STEADY + _SHARE_DRIFTING
    drift = np.where(kind < _SHARE_STEADY, 0, chance.normal(_DRIFT, _DRIFT_SD, _CANDIDATES))
    peak = chance.uniform(*_PEAK_DAYS, _CANDIDATES)
    width = chance.uniform(*_RUN_SD_DAYS, _CANDIDATES)
    scatter = _SCATTER * chance.lognormal(0, _SCATTER_SD, _CANDIDATES)
    # A few candidates have far calmer or wilder weather, for the surveys that turn out so.
    scatter[::20] = np.geomspace(0.005, 2, len(scatter[::20]))

    def log_course(which: NDArray[np.intp] | slice, on: NDArray[np.intp]) -> Floats:
        rise_and_fall = -0.5 * ((on[:, None] - peak[which]) / width[which]) ** 2
        return np.where(is_run[which], rise_and_fall, on[:, None] * drift[which])

    seen = len(recent)
    residual = np.log(recent + 0.5)[:, None] - log_course(slice(None), day[:seen])
    level = residual.mean(axis=0)
    variance = scatter**2 + 1 / recent.mean()  # never less than counting noise
    squares = ((residual - level) ** 2).sum(axis=0)
    log_weight = -0.5 * squares / variance - 0.5 * (seen - 1) * np.log(variance)
    weight = np.exp(log_weight - log_weight.max())
    chosen = chance.choice(_CANDIDATES, _RUNS, p=weight / weight.sum())

    run_level = chance.normal(level[chosen], np.sqrt(variance[chosen] / seen))
    weather = chance.normal(0, scatter[chosen], (horizon, _RUNS))
    mean = np.exp(run_level + log_course(chosen, day[seen:]) + weather)
    return np.asarray(chance.poisson(np.minimum(mean, 10 * recent.max())), dtype=np.float64)


def _is_precise(
    caught: list[Floats], marked: list[Floats], recaptures: Floats, cv: float
) -> NDArray[np.bool_]:
    """Say for each run whether its headline would have this CV."""
    if not caught:
        return np.zeros(_RUNS, dtype=np.bool_)
    c, m = np.array(caught), np.array(marked)
    # Schnabel's ratio is near enough to the likelihood estimate here, and has a closed form.
    n = np.maximum((c * m).sum(axis=0) / np.maximum(recaptures, 1), 1)
    return np.asarray((recaptures >= _LEAST_RECAPTURES) & (information(c, m, n) * cv**2 >= 1))


def _likely_days(reached: NDArray[np.bool_]) -> DayRange:
    """Choose the whole days whose chance is nearest to 80%, as evenly placed as they can be.

    Rounding both percentiles outwards would give a range that held far more often than it claims.
    """
    beyond = len(reached)
    first = np.where(reached.any(axis=0), reached.argmax(axis=0), beyond)
    below = np.concatenate([[0], np.cumsum(np.bincount(first, minlength=beyond + 1))]) / _RUNS
    too_soon, too_late = below[:-1, None], 1 - below[None, 1:]
    misfit = abs(1 - too_soon - too_late - _CHANCE_OF_RANGE) + abs(too_soon - too_late) / 4
    # An end of the range must be a day that some run took.
    is_taken = np.diff(below) > 0
    is_range = np.triu(is_taken[:, None] & is_taken[None, :])
    soonest, latest = np.unravel_index(np.where(is_range, misfit, np.inf).argmin(), misfit.shape)
    return DayRange(*(int(day) if day < beyond else None for day in (soonest, latest)))

"""How many recruits grow to trophy length: an individual-based model, after Faust's 2011 thesis."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators.growth import Growth
from estimators.regression import straight_line
from estimators.results import EstimatorError

_Fast = NDArray[np.float32]
_AT_ONCE = 100_000  # fish; more would only use memory
_LN_19 = math.log(19)


@dataclass(frozen=True)
class GrowthSpread:
    """Each fish draws a lognormal K, then L_inf and t0 from lines in ln(K / k), with scatter.

    Lengths in this module are inches. With the spreads at zero, every fish is the median one.
    """

    l_inf: float
    k: float
    t0: float = 0
    log_k_sd: float = 0
    l_inf_slope: float = 0
    l_inf_sd: float = 0
    t0_slope: float = 0
    t0_sd: float = 0


@dataclass(frozen=True)
class Selectivity:
    """Logistic in length, or a knife edge at `l50` if there is no `l95`."""

    l50: float
    l95: float | None = None

    def __post_init__(self) -> None:
        if self.l95 is not None and not self.l95 > self.l50:
            raise EstimatorError("the length at 95% selectivity must be above that at 50%")

    def at(self, lengths: _Fast) -> _Fast:
        if self.l95 is None:
            return (lengths >= self.l50).astype(np.float32)
        half = np.float32(_LN_19 / 2 / (self.l95 - self.l50))
        return np.asarray((1 + np.tanh(half * (lengths - np.float32(self.l50)))) / 2, np.float32)


@dataclass(frozen=True)
class TrophyFishery:
    """Natural mortality is `m`, or else Pauly's, at a temperature (°C) drawn for each run."""

    growth: GrowthSpread
    limit: float
    spearing: Selectivity
    angling: Selectivity | None = None  # of legal fish; None takes them all alike
    temperature: float = 5
    temperature_sd: float = 0
    m: float | None = None
    fish: int = 1000
    runs: int = 1000
    max_age: int = 30


@dataclass(frozen=True)
class Spread:
    """The median of the runs, and their 2.5th and 97.5th percentiles."""

    median: float
    lower: float
    upper: float
    mean: float


@dataclass(frozen=True)
class TrophyScenario:
    """Fish by the length reached before death; RSD is of those that reach stock length."""

    f_angling: float
    f_spearing: float
    reaching: dict[float, Spread]
    rsd: dict[float, Spread | None]


def pauly_mortality(l_inf_cm: float, k: float, celsius: float) -> float:
    """Pauly's (1980) instantaneous natural mortality."""
    if min(l_inf_cm, k, celsius) <= 0:
        raise EstimatorError("Pauly's equation needs L_inf, K and the temperature above zero")
    return float(10**-0.0066 * l_inf_cm**-0.279 * k**0.6543 * celsius**0.4634)


def growth_spread(fits: Sequence[Growth]) -> GrowthSpread:
    """From individual fits, in inches."""
    known = [(math.log(f.k), f.l_inf, f.t0 or 0) for f in fits if f.k and f.l_inf]
    if len(known) < 5:
        raise EstimatorError(f"growth needs five fish with curves of their own, not {len(known)}")
    log_k, l_infs, t0s = zip(*known, strict=True)
    size = straight_line(log_k, l_infs)
    start = straight_line(log_k, t0s)
    middle = statistics.fmean(log_k)
    return GrowthSpread(
        size.at(middle),
        math.exp(middle),
        start.at(middle),
        statistics.stdev(log_k),
        size.slope,
        size.residual_sd,
        start.slope,
        start.residual_sd,
    )


def fit_selectivity(
    lengths: Sequence[float], catches: Sequence[float], abundances: Sequence[float]
) -> Selectivity:
    """A logistic through catch / abundance, as a share of its greatest, by least squares."""
    from scipy import optimize

    x, caught, present = (np.array(v, dtype=np.float64) for v in (lengths, catches, abundances))
    if len(set(x)) < 3 or present.min() <= 0 or caught.min() < 0 or not caught.any():
        raise EstimatorError("selectivity needs three lengths, each with fish, and some catch")
    share = caught / present / (caught / present).max()
    if straight_line(list(x), list(share)).slope <= 0:
        raise EstimatorError("selectivity does not rise with length, so no logistic fits it")
    span = float(np.ptp(x))

    def misfit(p: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray((1 + np.tanh(_LN_19 / 2 * (x - p[0]) / p[1])) / 2 - share)

    fit = optimize.least_squares(
        misfit,
        [float(x[np.argmin(abs(share - 0.5))]), span / 4],
        bounds=([x.min() - span, span / 1000], [x.max() + span, span * 10]),
    )
    return Selectivity(float(fit.x[0]), float(fit.x.sum()))


def trophy_scenario(
    fishery: TrophyFishery,
    f_angling: float,
    f_spearing: float,
    *,
    seed: int = 0,
    trophies: Sequence[float] = (40, 45, 50),
    stock: float = 30,
    rsd: Sequence[float] = (38, 42),
    progress: Callable[[float], None] = lambda _: None,
) -> TrophyScenario:
    """Recruits start at age 1. One seed gives every scenario the same fish and the same luck,
    so a difference between scenarios is never noise. `progress` may raise, to cancel."""
    _require_sound(fishery, f_angling, f_spearing)
    chance, marks = np.random.default_rng(seed), sorted({*trophies, stock, *rsd})
    batch, counts = max(_AT_ONCE // fishery.fish, 1), []
    for done in range(0, fishery.runs, batch):
        progress(done / fishery.runs)
        runs = min(batch, fishery.runs - done)
        lengths = _final_lengths(fishery, f_angling, f_spearing, runs, chance)
        counts.append([(lengths >= mark).sum(axis=1) for mark in marks])
    reached = dict(zip(marks, np.hstack(counts), strict=True))
    some = reached[stock] > 0
    return TrophyScenario(
        f_angling,
        f_spearing,
        {mark: _spread(reached[mark]) for mark in trophies},
        {
            mark: _spread(100 * reached[mark][some] / reached[stock][some]) if some.any() else None
            for mark in rsd
        },
    )


def _require_sound(fishery: TrophyFishery, *fishing: float) -> None:
    growth = fishery.growth
    causes = {
        "L_inf and K must be above zero": growth.l_inf > 0 and growth.k > 0,
        "a spread cannot be below zero": (
            min(growth.log_k_sd, growth.l_inf_sd, growth.t0_sd, fishery.temperature_sd) >= 0
        ),
        "a mortality must be from 0 to 10": all(0 <= f <= 10 for f in (*fishing, fishery.m or 0)),
        "there must be fish, runs and ages": min(fishery.fish, fishery.runs, fishery.max_age) >= 1,
    }
    for cause, holds in causes.items():
        if not holds:
            raise EstimatorError(cause)


def _spread(values: NDArray[np.float64]) -> Spread:
    median, lower, upper = map(float, np.percentile(values, [50, 2.5, 97.5]))
    return Spread(median, lower, upper, float(values.mean()))


def _final_lengths(
    fishery: TrophyFishery,
    f_angling: float,
    f_spearing: float,
    runs: int,
    chance: np.random.Generator,
) -> _Fast:
    """Runs by fish. A fish dies once its summed Z passes an exponential draw, its luck."""
    growth, size = fishery.growth, runs * fishery.fish
    draws = chance.standard_normal((3, size), np.float32)
    luck = chance.standard_exponential(size, np.float32)
    warmth = np.maximum(chance.normal(fishery.temperature, fishery.temperature_sd, runs), 0.1)
    if fishery.m is None:
        natural = pauly_mortality(growth.l_inf * 2.54, growth.k, fishery.temperature)
        rates = natural * (warmth / fishery.temperature) ** 0.4634
    else:
        rates = np.full(runs, fishery.m)
    m, log_k = np.repeat(rates.astype(np.float32), fishery.fish), draws[0] * growth.log_k_sd
    l_inf = np.maximum(growth.l_inf + growth.l_inf_slope * log_k + growth.l_inf_sd * draws[1], 0)
    t0, k = growth.t0 + growth.t0_slope * log_k + growth.t0_sd * draws[2], growth.k * np.exp(log_k)
    final, alive = np.zeros(size, np.float32), np.arange(size)
    for age in range(1, fishery.max_age + 1):
        final[alive] = lengths = l_inf * (1 - np.exp(-k * np.maximum(age - t0, 0)))
        hooked = (lengths >= fishery.limit) * np.float32(f_angling)
        luck -= m + (hooked * fishery.angling.at(lengths) if fishery.angling else hooked)
        if f_spearing:
            luck -= f_spearing * fishery.spearing.at(lengths)
        left = np.flatnonzero(luck > 0)
        alive, luck, m = alive[left], luck[left], m[left]
        l_inf, k, t0 = l_inf[left], k[left], t0[left]
    return final.reshape(runs, fishery.fish)

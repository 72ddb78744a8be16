"""How many recruits grow to trophy length, by a model that follows each fish.

Lengths in this module are in inches.

References:
    Faust, M. D. 2011. Effect of harvest mortality on muskellunge size structure in Wisconsin's
        ceded territory. Master's thesis, University of Wisconsin, Stevens Point.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from estimators.mortality import PAULY_TEMPERATURE_EXPONENT, pauly_mortality
from estimators.numerics import Floats
from estimators.results import EstimatorError
from estimators.trophy_inputs import Floats32, GrowthSpread, Selectivity
from estimators.trophy_selectivity import AgeSelectivity

_FISH_AT_ONCE = 100_000  # more would only use memory
_CM_PER_INCH = 2.54


@dataclass(frozen=True)
class TrophyFishery:
    """A population and its rules: all that stays the same from one scenario to the next.

    Attributes:
        growth: How the fish grow.
        limit: The minimum length for anglers.
        spearing: The selectivity of spearing, by length or by age. Spearing has no size limit.
        angling: The selectivity of angling among legal fish. None takes them all alike.
        temperature: The year's mean temperature in °C, for Pauly's natural mortality.
        temperature_sd: The standard deviation with which each run draws its temperature.
        m: The instantaneous rate of natural mortality, or None to use Pauly's.
        fish: The recruits in each run.
        runs: How many times the model is run.
        max_age: The age beyond which no fish lives.
    """

    growth: GrowthSpread
    limit: float
    spearing: Selectivity | AgeSelectivity
    angling: Selectivity | AgeSelectivity | None = None
    temperature: float = 5
    temperature_sd: float = 0
    m: float | None = None
    fish: int = 1000
    runs: int = 1000
    max_age: int = 30


@dataclass(frozen=True)
class Spread:
    """How one figure varies over the runs of the model.

    Attributes:
        median: The median of the runs.
        lower: Their 2.5th percentile.
        upper: Their 97.5th percentile.
        mean: Their mean.
    """

    median: float
    lower: float
    upper: float
    mean: float


@dataclass(frozen=True)
class TrophyScenario:
    """What becomes of the recruits under one pair of fishing mortalities.

    Attributes:
        f_angling: The instantaneous mortality from angling, of a fully selected fish.
        f_spearing: The instantaneous mortality from spearing, of a fully selected fish.
        reaching: For each trophy length, the number of recruits that reach it before they die.
        rsd: For each length, its relative stock density: the fish that reach it, as a percentage
            of those that reach stock length. It is None if no fish reaches stock length.
    """

    f_angling: float
    f_spearing: float
    reaching: dict[float, Spread]
    rsd: dict[float, Spread | None]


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
    """Simulate how many recruits reach each of the `trophies` lengths under angling and spearing.

    `stock` is the stock length, and `rsd` the lengths whose relative stock density is wanted.
    `progress` is called with the share of the work done, and may raise an exception to cancel it.

    Formula:
        Each recruit starts at age 1, with a curve drawn as `GrowthSpread` describes. At age t,

            L = L_inf (1 - exp(-K (t - t0)))
            Z = M + f_angling × angling selectivity + f_spearing × spearing selectivity

        and it lives another year with a chance of exp(-Z). Angling acts in each year that the
        fish would end at or above the limit.
        Unless it is given, M is `pauly_mortality` for the median fish at the run's temperature.

        A fish counts at the length of its last birthday. So one that is taken in the year that it
        becomes legal does not count as reaching the limit. RSD is of these lengths at death, and
        so is higher than in a netted sample.

    Source:
        The individual-based model of Faust (2011), for Wisconsin's muskellunge.

    Departures:
        The thesis's selectivity is an `AgeSelectivity`. A `Selectivity` goes by each fish's own
        length at the start of the year. The thesis does not say in which year angling starts: the
        rule here is inferred from its Table 2. One `seed` gives every scenario the same fish and
        the same luck, so a difference between scenarios is never noise. A run's temperature is
        never taken as below 0.1 °C.

    Example:
        These fish are over 40 inches at age 9, and 45 inches at age 12. That takes 11 years of
        natural mortality and 4 of angling, so 1,000 exp(-11 × 0.2 - 4 × 0.1) = 74 should get
        there. The mean of 1,000 runs has a standard error of 0.3.

        >>> fishery = TrophyFishery(
        ...     GrowthSpread(l_inf=50, k=0.2), limit=40, spearing=Selectivity(33), m=0.2
        ... )
        >>> scenario = trophy_scenario(fishery, f_angling=0.1, f_spearing=0)
        >>> abs(scenario.reaching[45].mean - 74) < 1
        True

    Checked against:
        The exact expectation for fish that all grow alike, with Pauly's M and both fisheries
        (test_without_variation_trophies_follow_the_closed_form). Tables of the thesis that
        played no part in fitting the body types (test_the_held_out_tables_are_matched).
    """
    _require_possible(fishery, f_angling, f_spearing)
    rng = np.random.default_rng(seed)
    lengths_of_note = sorted({*trophies, stock, *rsd})
    runs_at_once = max(_FISH_AT_ONCE // fishery.fish, 1)
    batches = []
    for runs_done in range(0, fishery.runs, runs_at_once):
        progress(runs_done / fishery.runs)
        runs = min(runs_at_once, fishery.runs - runs_done)
        at_death = _lengths_at_death(
            fishery, f_angling=f_angling, f_spearing=f_spearing, runs=runs, rng=rng
        )
        batches.append([(at_death >= length).sum(axis=1) for length in lengths_of_note])
    # For each length, this holds the number of fish that reached it in each run.
    reached = dict(zip(lengths_of_note, np.hstack(batches), strict=True))
    return TrophyScenario(
        f_angling=f_angling,
        f_spearing=f_spearing,
        reaching={length: _spread(reached[length]) for length in trophies},
        rsd={length: _relative_stock_density(reached[length], reached[stock]) for length in rsd},
    )


def _require_possible(fishery: TrophyFishery, f_angling: float, f_spearing: float) -> None:
    growth = fishery.growth
    if not (growth.l_inf > 0 and growth.k > 0):
        raise EstimatorError("L_inf and K must be above zero")
    if not min(growth.log_k_sd, growth.l_inf_sd, growth.t0_sd, fishery.temperature_sd) >= 0:
        raise EstimatorError("a spread cannot be below zero")
    if not all(0 <= rate <= 10 for rate in (f_angling, f_spearing, fishery.m or 0)):
        raise EstimatorError("a mortality must be from 0 to 10")
    if not min(fishery.fish, fishery.runs, fishery.max_age) >= 1:
        raise EstimatorError("there must be fish, runs and ages")


def _relative_stock_density(reached_length: Floats, reached_stock: Floats) -> Spread | None:
    """Summarize RSD over the runs in which some fish reached stock length."""
    has_stock = reached_stock > 0
    if not has_stock.any():
        return None
    return _spread(100 * reached_length[has_stock] / reached_stock[has_stock])


def _spread(values: Floats) -> Spread:
    median, lower, upper = map(float, np.percentile(values, [50, 2.5, 97.5]))
    return Spread(median=median, lower=lower, upper=upper, mean=float(values.mean()))


def _natural_mortalities(fishery: TrophyFishery, runs: int, rng: np.random.Generator) -> Floats:
    """Return the natural mortality of each run."""
    # These are drawn even if M is given, so that a seed's later fish are the same either way.
    temperatures = np.maximum(rng.normal(fishery.temperature, fishery.temperature_sd, runs), 0.1)
    if fishery.m is not None:
        return np.full(runs, fishery.m)
    growth = fishery.growth
    usual = pauly_mortality(growth.l_inf * _CM_PER_INCH, growth.k, fishery.temperature)
    return usual * (temperatures / fishery.temperature) ** PAULY_TEMPERATURE_EXPONENT


def _lengths_at_death(
    fishery: TrophyFishery,
    *,
    f_angling: float,
    f_spearing: float,
    runs: int,
    rng: np.random.Generator,
) -> Floats32:
    """Follow every fish to its death, and return a row of lengths for each run.

    Each fish draws its luck once, from an exponential distribution, and dies when its summed Z has
    used that up. This is the same as surviving each year with a chance of exp(-Z), but the draws
    do not depend on the mortality, so every scenario has the same ones.
    """
    growth = fishery.growth
    all_fish = runs * fishery.fish
    k_draw, l_inf_draw, t0_draw = rng.standard_normal((3, all_fish), np.float32)
    luck = rng.standard_exponential(all_fish, np.float32)
    m = np.repeat(_natural_mortalities(fishery, runs, rng).astype(np.float32), fishery.fish)
    log_k = k_draw * growth.log_k_sd  # ln(K / the median K)
    k = growth.k * np.exp(log_k)
    l_inf = np.maximum(growth.l_inf + growth.l_inf_slope * log_k + growth.l_inf_sd * l_inf_draw, 0)
    t0 = growth.t0 + growth.t0_slope * log_k + growth.t0_sd * t0_draw

    last_lengths = np.zeros(all_fish, np.float32)
    alive = np.arange(all_fish)
    lengths = _lengths_at(1, l_inf=l_inf, k=k, t0=t0)
    for age in range(1, fishery.max_age + 1):
        last_lengths[alive] = lengths
        next_lengths = _lengths_at(age + 1, l_inf=l_inf, k=k, t0=t0)
        # Multiplying by the comparison makes this 0 for the fish that stay below the limit.
        angling = (next_lengths >= fishery.limit) * np.float32(f_angling)
        if fishery.angling:
            angling = angling * _selected(fishery.angling, age, lengths)
        luck -= m + angling
        if f_spearing:
            luck -= f_spearing * _selected(fishery.spearing, age, lengths)
        # The dead are dropped from every array, so that later ages take less work.
        survivors = np.flatnonzero(luck > 0)
        alive, luck, m = alive[survivors], luck[survivors], m[survivors]
        l_inf, k, t0 = l_inf[survivors], k[survivors], t0[survivors]
        lengths = next_lengths[survivors]
    return last_lengths.reshape(runs, fishery.fish)


def _lengths_at(age: int, *, l_inf: Floats32, k: Floats32, t0: Floats32) -> Floats32:
    return np.asarray(l_inf * (1 - np.exp(-k * np.maximum(age - t0, 0))), np.float32)


def _selected(curve: Selectivity | AgeSelectivity, age: int, lengths: Floats32) -> Floats32 | float:
    return curve.at(age) if isinstance(curve, AgeSelectivity) else curve.at(lengths)

"""The growth and selectivity that the trophy model takes, and how each is fitted from data.

Lengths in this module are in inches.

References:
    Faust, M. D. 2011. Effect of harvest mortality on muskellunge size structure in Wisconsin's
        ceded territory. Master's thesis, University of Wisconsin, Stevens Point.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators.growth import Growth
from estimators.numerics import Floats
from estimators.regression import straight_line
from estimators.results import EstimatorError

# The model follows a million fish for each scenario, and single precision makes that faster.
Floats32 = NDArray[np.float32]

_LN_19 = math.log(19)  # the log of the odds at 95%


@dataclass(frozen=True)
class GrowthSpread:
    """How von Bertalanffy growth differs from fish to fish.

    Each fish draws a lognormal K. It then draws L_inf and t0 from lines in ln(K / k), with normal
    scatter about them. With the three standard deviations at zero, every fish is the median one.

    Attributes:
        l_inf: The median fish's L_inf.
        k: The median fish's K, per year.
        t0: The median fish's t0, in years.
        log_k_sd: The standard deviation of ln K.
        l_inf_slope: The change in L_inf for each unit of ln K.
        l_inf_sd: The standard deviation of L_inf about its line.
        t0_slope: The change in t0 for each unit of ln K.
        t0_sd: The standard deviation of t0 about its line.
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
    """How the share of a fishery's full mortality that a fish bears rises with its length.

    Attributes:
        l50: The length at which the logistic curve reaches 50%.
        l95: The length at which it reaches 95%. None makes it a knife edge at `l50`.
    """

    l50: float
    l95: float | None = None

    def __post_init__(self) -> None:
        if self.l95 is not None and not self.l95 > self.l50:
            raise EstimatorError("the length at 95% selectivity must be above that at 50%")

    def at(self, lengths: Floats32) -> Floats32:
        """Return the selectivity, from 0 to 1, at each length."""
        if self.l95 is None:
            return (lengths >= self.l50).astype(np.float32)
        # (1 + tanh(x / 2)) / 2 is the logistic 1 / (1 + exp(-x)), and it cannot overflow.
        half_slope = np.float32(_LN_19 / 2 / (self.l95 - self.l50))
        half_x = half_slope * (lengths - np.float32(self.l50))
        return np.asarray((1 + np.tanh(half_x)) / 2, np.float32)


def growth_spread(fits: Sequence[Growth]) -> GrowthSpread:
    """Summarize how growth differs between fish, from five or more fish's own curves.

    Formula:
        k = exp(mean(ln K)), and log_k_sd = SD(ln K)

        L_inf and t0 are each regressed on ln K by `straight_line`. Each line gives its height at
        the mean of ln K, its slope, and its residual standard deviation.

    Source:
        Faust (2011), who draws a lognormal K and predicts L_inf and t0 from it by regression.

    Departures:
        The thesis draws from the two lines and their prediction intervals. Here the scatter about
        each line is normal, and the same at every K.

    Example:
        The middle fish has a K of 0.2 and an L_inf of 45. Each doubling of K takes 5 inches off
        L_inf, so the slope is -5 / ln 2 = -7.21.

        >>> curves = [(50, 0.1), (50, 0.1), (45, 0.2), (40, 0.4), (40, 0.4)]
        >>> spread = growth_spread([Growth("fitted", l_inf=l_inf, k=k) for l_inf, k in curves])
        >>> round(spread.k, 2), round(spread.l_inf, 2), round(spread.l_inf_slope, 2)
        (0.2, 45.0, -7.21)

    Checked against:
        The known spread from which 5,000 fish were simulated
        (test_the_spread_of_growth_is_recovered_from_simulated_fish).
    """
    log_ks = []
    l_infs = []
    t0s = []
    for fit in fits:
        if fit.k and fit.l_inf:
            log_ks.append(math.log(fit.k))
            l_infs.append(fit.l_inf)
            t0s.append(fit.t0 or 0)
    if len(log_ks) < 5:
        raise EstimatorError(f"growth needs five fish with curves of their own, not {len(log_ks)}")
    l_inf_line = straight_line(log_ks, l_infs)
    t0_line = straight_line(log_ks, t0s)
    mean_log_k = statistics.fmean(log_ks)
    return GrowthSpread(
        l_inf=l_inf_line.at(mean_log_k),
        k=math.exp(mean_log_k),
        t0=t0_line.at(mean_log_k),
        log_k_sd=statistics.stdev(log_ks),
        l_inf_slope=l_inf_line.slope,
        l_inf_sd=l_inf_line.residual_sd,
        t0_slope=t0_line.slope,
        t0_sd=t0_line.residual_sd,
    )


def fit_selectivity(
    lengths: Sequence[float], catches: Sequence[float], abundances: Sequence[float]
) -> Selectivity:
    """Fit a fishery's selectivity, from its catch and the fish present in each length class.

    Formula:
        A class's relative selectivity S is its catch / abundance, divided by the greatest such
        ratio. This curve in the length L is fitted to S by least squares:

            S = 1 / (1 + exp(-ln(19) (L - L50) / (L95 - L50)))

    Source:
        Faust (2011), who takes the curve from Haddon (2001).

    Departures:
        The thesis fits the curve to age in one step. Here it is fitted to length, so that it serves
        for any growth, and `selectivity_by_age` then turns it into ages.

    Example:
        These catches are 5%, 50%, 95% and all of the greatest, from equal numbers of fish.

        >>> curve = fit_selectivity([30, 36, 42, 60], catches=[1, 10, 19, 20], abundances=[200] * 4)
        >>> round(curve.l50, 1), round(curve.l95, 1)
        (36.0, 42.0)

    Checked against:
        The known curve from which catches at 17 lengths were made
        (test_selectivity_is_fitted_from_catch_and_abundance).
    """
    from scipy import optimize  # slow to import, and needed nowhere else

    x = np.array(lengths, dtype=np.float64)
    caught = np.array(catches, dtype=np.float64)
    present = np.array(abundances, dtype=np.float64)
    if len(set(x)) < 3 or present.min() <= 0 or caught.min() < 0 or not caught.any():
        raise EstimatorError("selectivity needs three lengths, each with fish, and some catch")
    relative = caught / present / (caught / present).max()
    if straight_line(list(x), list(relative)).slope <= 0:
        raise EstimatorError("selectivity does not rise with length, so no logistic fits it")

    # The fit is for L50 and the rise, L95 - L50, since a bound can keep the rise above zero.
    def misfit(parameters: Floats) -> Floats:
        l50, rise = parameters
        return np.asarray((1 + np.tanh(_LN_19 / 2 * (x - l50) / rise)) / 2 - relative)

    span = float(np.ptp(x))
    nearest_to_half = float(x[np.argmin(abs(relative - 0.5))])
    least = [x.min() - span, span / 1000]
    most = [x.max() + span, span * 10]
    l50, rise = optimize.least_squares(misfit, [nearest_to_half, span / 4], bounds=(least, most)).x
    return Selectivity(l50=float(l50), l95=float(l50 + rise))

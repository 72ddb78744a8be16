"""The 95% limits of a von Bertalanffy curve, from the fish alone and never from the origin."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimators.growth import Growth
from estimators.growth_search import (
    LEAST_K,
    MOST_K,
    PARAMETERS,
    best_curve,
    lines_at,
    points,
    precisions,
    why_it_failed,
)
from estimators.numerics import Floats, t_95

# Where the origin does not suit the fish, it matters if it moves L_inf or K by these shares.
_NOTABLE_L_INF = 0.05
_NOTABLE_K = 0.2


@dataclass(frozen=True)
class GrowthLimits:
    """The 95% limits of a curve's parameters. A limit of None is unbounded.

    Attributes:
        l_inf_lower: The lower limit of L_inf.
        l_inf_upper: Its upper limit.
        k_lower: The lower limit of K.
        k_upper: Its upper limit.
        t0_lower: The lower limit of t0.
        t0_upper: Its upper limit.
        free_l_inf: L_inf of the weighted curve through the fish alone, or None if they give none.
        free_k: K of that curve.
        free_t0: t0 of that curve.
        is_bent: The origin was added, the fish show that it is off their curve, and it matters.
    """

    l_inf_lower: float
    l_inf_upper: float | None
    k_lower: float
    k_upper: float | None
    t0_lower: float | None
    t0_upper: float
    free_l_inf: float | None
    free_k: float | None
    free_t0: float | None
    is_bent: bool


def growth_limits(
    fit: Growth,
    ages: Sequence[float],
    lengths: Sequence[float],
    fish: Sequence[float] | None = None,
) -> GrowthLimits | None:
    """Give the limits of a curve that `von_bertalanffy` fitted to these ages and lengths.

    Where the lengths are means, `fish` is the number of fish that each is worth. The result is None
    if there is no curve, or too few points to measure its error by.

    Formula:
        The n points are weighted by fish / length at that age, since the lengths of large fish vary
        more. The origin is not among them. The limits of a parameter are its least and greatest
        values among all the curves whose weighted sum of squares is at most

            RSS (1 + t^2 / (n - 3))

        where RSS is the least possible, and t is Student's on n - 3 degrees of freedom. The curve
        is bent if the limits of t0 leave out 0, and the fish alone give no curve, or one from which
        the fit differs by over 5% in L_inf or 20% in K.

    Source:
        The profile limits of nonlinear least squares, from the F test of one parameter.

    Departures:
        The limits are stretched where need be to take in the fit's own values, so they can be
        lopsided. K is searched only from 0.002 to 5. If the fish allow the least K, they show no
        sign of levelling off: K's lower limit is then 0, and L_inf has no upper limit.

    Example:
        These are the walleyes in Table 8 of the Gogebic report. With weights of 1 / length, R gives
        limits of 21.5 and 29.9 inches.

        >>> inches = [5.6, 10.5, 12.9, 14.0, 15.4, 17.3, 17.5, 17.6, 18.6, 20.5, 20.2, 21.6, 22.4]
        >>> inches += [22.1, 25.6]
        >>> fit = von_bertalanffy(range(1, 16), inches, origin=True)
        >>> limits = growth_limits(fit, range(1, 16), inches)
        >>> round(limits.l_inf_lower, 1), round(limits.l_inf_upper, 1)
        (21.5, 29.9)

    Checked against:
        R's limits for all three parameters (test_growth_limits_match_rs_profile), and simulated
        fish of known growth (test_growth_limits_hold_whether_or_not_the_origin_suits).
    """
    t, y = points(ages, lengths, origin=False)
    if fit.l_inf is None or fit.k is None or fit.t0 is None:
        return None
    if len(t) <= PARAMETERS or len(set(t)) < PARAMETERS:
        return None
    weights = precisions(t, y, fish)
    best = best_curve(t, y, weights)
    df = len(t) - PARAMETERS
    # The last term keeps rounding from shutting out the best curve itself, if it fits exactly.
    most_rss = best.rss * (1 + t_95(df) ** 2 / df) + 1e-12 * float(weights @ y**2)
    ks = _allowed_ks(t, y, weights, best_k=best.k, most_rss=most_rss)
    l_infs, t0s = _edge_of_region(t, y, weights, ks=ks, most_rss=most_rss)

    levels_off = ks[0] > LEAST_K * 1.01
    free_l_inf = free_k = free_t0 = None
    differs = True
    if not why_it_failed(best, y):
        free_l_inf, free_k, free_t0 = best.l_inf, best.k, best.t0(youngest=float(t.min()))
        differs = (
            abs(fit.l_inf / best.l_inf - 1) > _NOTABLE_L_INF or abs(fit.k / best.k - 1) > _NOTABLE_K
        )
    has_origin = fit.n > len(t)
    earliest, latest = float(t0s.min()), float(t0s.max())
    return GrowthLimits(
        l_inf_lower=max(min(float(l_infs.min()), fit.l_inf), 0),
        l_inf_upper=max(float(l_infs.max()), fit.l_inf) if levels_off else None,
        k_lower=min(float(ks[0]), fit.k) if levels_off else 0,
        k_upper=max(float(ks[-1]), fit.k) if ks[-1] < MOST_K / 1.01 else None,
        t0_lower=min(earliest, fit.t0) if math.isfinite(earliest) else None,
        t0_upper=max(latest, fit.t0),
        free_l_inf=free_l_inf,
        free_k=free_k,
        free_t0=free_t0,
        is_bent=has_origin and differs and not earliest <= 0 <= latest,
    )


def _allowed_ks(t: Floats, y: Floats, weights: Floats, *, best_k: float, most_rss: float) -> Floats:
    """Return a fine grid, in order, of the values of K at which some curve fits well enough."""
    low, high = LEAST_K, MOST_K
    for _ in range(3):
        ks = np.sort(np.append(np.geomspace(low, high, 400), best_k))
        allowed = np.flatnonzero((lines_at(ks, t, y, weights).rss <= most_rss) | (ks == best_k))
        low, high = ks[max(allowed[0] - 1, 0)], ks[min(allowed[-1] + 1, len(ks) - 1)]
    return ks[allowed]


def _edge_of_region(
    t: Floats, y: Floats, weights: Floats, *, ks: Floats, most_rss: float
) -> tuple[Floats, Floats]:
    """Return L_inf and t0 of curves all round the edge of those that fit well enough.

    At one K the curve is a straight line, so the edge is an ellipse in its height and slope.
    """
    lines = lines_at(ks, t, y, weights)
    spare = np.maximum(most_rss - lines.rss, 0)
    angles = np.linspace(0, 2 * np.pi, 120)[:, None]  # a row for each, and a column for each K
    heights = lines.mean_y + np.sqrt(spare / weights.sum()) * np.cos(angles)
    slopes = lines.slopes + np.sqrt(spare / lines.x_squares) * np.sin(angles)
    l_infs = heights - slopes * lines.mean_x
    # A curve that does not rise was never at a length of zero.
    rises = (slopes < 0) & (l_infs > 0)
    share_left = np.divide(-slopes, l_infs, out=np.ones_like(slopes), where=rises)
    return l_infs, np.where(rises, t.min() + np.log(share_left) / ks, -np.inf)

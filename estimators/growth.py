"""Growth curves: von Bertalanffy's length at age, and weight at length.

References:
    Faust, M. D. 2011. Effect of harvest mortality on muskellunge size structure in Wisconsin's
        ceded territory. Master's thesis, University of Wisconsin, Stevens Point.
    Hanchin, P. A. 2011. Michigan Department of Natural Resources, Fisheries Special Report 58
        (the Gogebic report).
    Kimura, D. K. 1980. Likelihood methods for the von Bertalanffy growth curve. Fishery Bulletin
        77:765-776.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from estimators.growth_search import PARAMETERS, best_curve, points, precisions, why_it_failed
from estimators.numerics import Floats
from estimators.regression import Line, straight_line
from estimators.results import EstimatorError


@dataclass(frozen=True)
class Growth:
    """A von Bertalanffy curve, or the reason that there is none.

    Attributes:
        status: "fitted", "implausible", "failed" or "too-few-ages". The last two have no curve.
        message: Why the status is not "fitted", or None if it is.
        l_inf: The length that fish approach with age, in the unit of the lengths fitted.
        k: How quickly they approach it, per year.
        t0: The age at which the curve has a length of zero.
        l_inf_se: The standard error of `l_inf`, or None if the fish have only three ages and the
            curve rests on the origin.
        k_se: The standard error of `k`.
        t0_se: The standard error of `t0`.
        rss: The residual sum of squares.
        n: The number of points fitted, counting the origin if it was added.
    """

    status: str
    message: str | None = None
    l_inf: float | None = None
    k: float | None = None
    t0: float | None = None
    l_inf_se: float | None = None
    k_se: float | None = None
    t0_se: float | None = None
    rss: float | None = None
    n: int = 0

    def length_at(self, age: float) -> float:
        """Return the curve's length at an age. It is an error to ask if there is no curve."""
        if self.l_inf is None or self.k is None or self.t0 is None:
            raise EstimatorError("there is no curve")
        return self.l_inf * -math.expm1(-self.k * (age - self.t0))


@dataclass(frozen=True)
class GrowthDifference:
    """A test of whether two groups grow alike. A small p means that they do not.

    Attributes:
        chi_square: Kimura's likelihood-ratio statistic.
        p: Its p-value.
        f: The F statistic for the same comparison.
        p_f: Its p-value, which is the one to trust when there are few points.
    """

    chi_square: float
    p: float
    f: float
    p_f: float


def von_bertalanffy(
    ages: Sequence[float],
    lengths: Sequence[float],
    *,
    origin: bool = False,
    longest: float | None = None,
    fish: Sequence[float] | None = None,
) -> Growth:
    """Fit a von Bertalanffy curve to lengths at age. `origin` adds the point (0, 0).

    It needs four points, at three or more different ages. The fit has "failed" if length does not
    rise with age, or if the best K is at an end of its range. It is "implausible" if L_inf is over
    `longest` or 1.5 times the greatest length, or has a CV over 50%. Where the lengths are means,
    `fish` is the number of fish that each is worth. It bears only on the standard errors. For 95%
    limits use `growth_limits`, since the true ones are lopsided.

    Formula:
        L = L_inf (1 - exp(-K (t - t0))), at age t

        The fit is by unweighted least squares. K is searched from 0.002 to 5, so no starting value
        is needed. The standard errors are asymptotic: with J the derivatives of L by the three
        parameters at the n points, the variances are the diagonal of inverse(J'J) RSS / (n - 3).

        The origin is no measurement, so with `origin` or `fish` those points are the fish alone,
        weighted as in `growth_limits`. The variances are those of their own best curve, each plus
        the square of its distance from the fit, so the errors include what the origin has done.
        If the fish alone give no curve, one Gauss-Newton step from the fit stands in for it.

    Source:
        The curve with additive errors, as Faust (2011) prints it. The Gogebic report fits it to
        mean lengths at age.

    Departures:
        The report says that its curves were forced through the origin, yet it prints a t0 that is
        not zero. Adding the origin as a point, and leaving t0 free, reproduces its curve for all
        walleyes. Its L_inf of 19.3 inches for males does not follow from its table, which
        gives 20.2.

    Example:
        These are the walleyes in Table 8 of the Gogebic report. It prints an L_inf of 604 mm
        (23.8 inches), a K of 0.198 and a t0 of -0.319.

        >>> inches = [5.6, 10.5, 12.9, 14.0, 15.4, 17.3, 17.5, 17.6, 18.6, 20.5, 20.2, 21.6, 22.4]
        >>> inches += [22.1, 25.6]
        >>> fit = von_bertalanffy(range(1, 16), inches, origin=True)
        >>> fit.status, round(fit.l_inf, 1), round(fit.k, 2), round(fit.t0, 2)
        ('fitted', 23.8, 0.2, -0.32)

    Checked against:
        That curve (test_gogebic_walleye_growth_with_the_origin), scipy's curve_fit for the standard
        errors (test_standard_errors_without_the_origin_match_scipy), and simulated fish of known
        growth (test_growth_limits_hold_whether_or_not_the_origin_suits).
    """
    t, y = points(ages, lengths, origin=origin)
    if len(set(t)) < PARAMETERS or len(t) <= PARAMETERS:
        message = f"A curve needs more different ages than the {len(set(ages))} here."
        return Growth("too-few-ages", message)
    curve = best_curve(t, y, weights=np.ones(len(t)))
    if cause := why_it_failed(curve, y):
        advice = "" if origin else " Adding the origin may help."
        return Growth("failed", f"The fit does not converge: {cause}.{advice}", n=len(t))

    t0 = curve.t0(youngest=float(t.min()))
    fit = Growth("fitted", l_inf=curve.l_inf, k=curve.k, t0=t0, rss=curve.rss, n=len(t))
    t, y = t[: len(ages)], y[: len(ages)]  # the fish alone
    if len(t) > PARAMETERS and len(set(t)) >= PARAMETERS:
        weights = precisions(t, y, fish) if origin or fish is not None else np.ones(len(t))
        l_inf_se, k_se, t0_se = _standard_errors(fit, t, y, weights)
        fit = replace(fit, l_inf_se=l_inf_se, k_se=k_se, t0_se=t0_se)

    if curve.l_inf > min(longest or math.inf, 1.5 * y.max()):
        warning = "L_inf lies far beyond these fish. Too few old ones were aged to trust it."
    elif fit.l_inf_se is None:
        warning = "The curve rests on the origin. There are too few ages to measure its error by."
    elif fit.l_inf_se > 0.5 * curve.l_inf:
        warning = "The standard error of L_inf is over half of it."
    else:
        return fit
    return replace(fit, status="implausible", message=warning)


def compare_growth(
    first: tuple[Sequence[float], Sequence[float]],
    second: tuple[Sequence[float], Sequence[float]],
    *,
    origin: bool = False,
    fish: tuple[Sequence[float], Sequence[float]] | None = None,
) -> GrowthDifference:
    """Test whether two groups, each given as its ages and its lengths, need a curve each.

    Each group must have a curve, which with `origin` may rest on the point (0, 0). That point is no
    measurement, so it takes no part in the test. Where the lengths are means, `fish` is the number
    of fish that each is worth, and the points are then weighted as in `growth_limits`.

    Formula:
        There are n points in all. RSS1 is the residual sum of squares of one `von_bertalanffy`
        curve through them, and RSS2 is that of a curve for each group, added together.

            chi-square = n ln(RSS1 / RSS2), on 3 degrees of freedom
            F = ((RSS1 - RSS2) / 3) / (RSS2 / (n - 6)), on 3 and n - 6

    Source:
        The likelihood ratio of Kimura (1980). Faust (2011) compares the sexes with these same two
        models, and reports F.

    Departures:
        Only the whole curves are compared, and not their parameters one at a time.

    Example:
        These are the male and female walleyes of ages 3 to 10 in Table 8 of the Gogebic report.
        R's nls gives an RSS1 of 22.818 and an RSS2 of 3.477, from 16 points.

        >>> males = range(3, 11), [12.9, 13.7, 15.1, 16.9, 16.3, 17.2, 18.0, 18.1]
        >>> females = range(3, 11), [14.1, 15.8, 16.9, 18.6, 19.1, 18.5, 20.7, 21.6]
        >>> test = compare_growth(males, females, origin=True)
        >>> round(test.chi_square, 1), round(test.f, 1)
        (30.1, 18.5)

    Checked against:
        Chi-square and its p, from three separate fits by scipy to simulated fish
        (test_the_sexes_are_compared_as_by_separate_least_squares).
    """
    fits = [von_bertalanffy(ages, lengths, origin=origin) for ages, lengths in (first, second)]
    if any(fit.rss is None for fit in fits):
        raise EstimatorError("each group needs a fitted curve, with some scatter about it")
    groups = []
    for group, numbers in zip((first, second), fish or (None, None), strict=True):
        t, y = points(*group, origin=False)
        groups.append((t, y, precisions(t, y, numbers) if fish else np.ones(len(t))))
    all_t, all_y, all_weights = (np.concatenate(parts) for parts in zip(*groups, strict=True))
    n = len(all_t)
    residual_df = n - 2 * PARAMETERS
    rss_apart = sum(best_curve(*group).rss for group in groups)
    if residual_df < 1 or rss_apart < 1e-12:
        raise EstimatorError("each group needs a fitted curve, with some scatter about it")
    # One curve cannot truly fit better than two, but rounding can make it seem to.
    rss_together = max(best_curve(all_t, all_y, all_weights).rss, rss_apart)
    chi_square = n * math.log(rss_together / rss_apart)
    f = (rss_together - rss_apart) / PARAMETERS / (rss_apart / residual_df)
    return GrowthDifference(
        chi_square=chi_square,
        p=float(special.chdtrc(PARAMETERS, chi_square)),
        f=f,
        p_f=float(special.fdtrc(PARAMETERS, residual_df, f)),
    )


def length_weight(lengths: Sequence[float], weights: Sequence[float]) -> Line:
    """Fit weight to length, as a straight line in their logarithms.

    Formula:
        log10(W) = intercept + slope × log10(L), fitted by `straight_line`

    Source:
        This is the standard length-weight regression. Appendix 2 of the Gogebic report gives its
        walleyes' line in this form, in grams and millimetres.

    Departures:
        There are none. No correction is made for the bias of turning logarithms back into weights.

    Example:
        These fish weigh exactly 10^-5 × L^3.

        >>> line = length_weight([100, 200, 400], [10, 80, 640])
        >>> round(line.intercept, 6), round(line.slope, 6)
        (-5.0, 3.0)

    Checked against:
        Numpy's polyfit, on fish scattered about the Gogebic line
        (test_length_weight_matches_numpy).
    """
    if min([*lengths, *weights], default=1) <= 0:
        raise EstimatorError("lengths and weights must be above zero")
    return straight_line(list(map(math.log10, lengths)), list(map(math.log10, weights)))


def _standard_errors(fit: Growth, t: Floats, y: Floats, weights: Floats) -> list[float]:
    """Return the errors of L_inf, K and t0, in that order, as the fish alone show them."""
    assert fit.l_inf is not None and fit.k is not None and fit.t0 is not None
    fitted = np.array([fit.l_inf, fit.k, fit.t0])
    l_inf, k, t0 = fitted
    if not why_it_failed(own := best_curve(t, y, weights), y):
        l_inf, k, t0 = own.l_inf, own.k, own.t0(youngest=float(t.min()))
    decay = np.exp(-k * (t - t0))
    by_l_inf = 1 - decay
    by_k = l_inf * (t - t0) * decay
    by_t0 = -l_inf * k * decay
    derivatives = np.column_stack([by_l_inf, by_k, by_t0]) * np.sqrt(weights)[:, None]
    residuals = (y - l_inf * by_l_inf) * np.sqrt(weights)
    # This gives the diagonal of inverse(J'J) without forming J'J, which would lose precision.
    inverse = np.linalg.pinv(derivatives, 1e-15)
    step = inverse @ residuals
    shifts = np.array([l_inf, k, t0]) + step - fitted
    scatter = np.sum((residuals - derivatives @ step) ** 2) / (len(t) - PARAMETERS)
    return [float(se) for se in np.sqrt(np.sum(inverse**2, axis=1) * scatter + shifts**2)]

"""Size structure and condition: proportional size distribution, and relative weight.

Gabelhouse, D. W. 1984. A length-categorization system to assess fish stocks. North American
    Journal of Fisheries Management 4.
Korn, E. L., and B. I. Graubard. 1998. Confidence intervals for proportions with small expected
    number of positive counts estimated from survey data. Survey Methodology 24.
Wege, G. J., and R. O. Anderson. 1978. Relative weight (Wr): a new index of condition for
    largemouth bass.
"""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from estimators.exploitation import proportion
from estimators.numerics import Floats, t_95
from estimators.results import EstimatorError


@dataclass(frozen=True)
class CatchShare:
    """The percentage of some fish that are of one kind, such as those of quality length.

    Attributes:
        part: The fish of that kind.
        whole: All the fish that could have been.
        lifts: The lifts that caught them.
        percent: The part, as a percentage of the whole.
        lower: Its lower 95% limit, allowing for the likeness of fish that were caught together.
        upper: Its upper 95% limit, likewise.
        binomial_lower: The lower limit if every fish had been caught by itself.
        binomial_upper: The upper limit, likewise.
    """

    part: int
    whole: int
    lifts: int
    percent: float
    lower: float
    upper: float
    binomial_lower: float
    binomial_upper: float


@dataclass(frozen=True)
class StandardWeight:
    """A species' standard weight: log10 grams = intercept + slope × x + quadratic × x².

    Attributes:
        intercept: The equation's constant, where x is log10 of the length in millimetres.
        slope: Its coefficient of x.
        least: The least length for which it holds, in millimetres.
        greatest: The greatest, if it has one.
        quadratic: Its coefficient of x², which most equations lack.
    """

    intercept: float
    slope: float
    least: float
    greatest: float | None = None
    quadratic: float = 0.0

    def holds_at(self, millimetres: float) -> bool:
        """Say whether a length is within the equation's range."""
        return self.least <= millimetres <= (self.greatest or math.inf)

    def grams_at(self, millimetres: float) -> float:
        """Return the standard weight of a fish of this length."""
        x = math.log10(millimetres)
        return math.pow(10, self.intercept + self.slope * x + self.quadratic * x**2)


@dataclass(frozen=True)
class RelativeWeight:
    """The mean relative weight of some fish, where 100 is the standard.

    Attributes:
        fish: The fish in the mean.
        out_of_range: Those left out, as too short or too long for the equation.
        mean: The mean, or None if there are no fish.
        se: Its usual standard error, or None with fewer than two fish.
        lower: Its lower 95% limit, allowing for the likeness of fish that were caught together.
        upper: Its upper 95% limit, likewise.
    """

    fish: int
    out_of_range: int
    mean: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None


def catch_share(parts: Sequence[int], wholes: Sequence[int]) -> CatchShare:
    """Estimate the percentage of a catch that is of one kind, from each lift's two counts.

    Formula:
        With x of n fish in each of the k lifts that caught any, and N fish in all,

            p = sum(x) / N
            V = k / (k - 1) × sum((x - p n)^2) / N^2
            effective N = p (1 - p) / V × (t(N - 1) / t(k - 1))^2, kept from 1 to N

        where t is Student's, for 95% limits. The limits are those of `proportion`, for p of the
        effective N. The binomial limits are those for p of N itself.

    Source:
        The effective sample size is Korn and Graubard's (1998).

    Departures:
        They use Clopper and Pearson's limits, and these are Wilson's. With one lift, or with
        none or all of the fish, nothing shows how lifts differ, and the limits are binomial.

    Example:
        Half of 80 fish are males, but the sexes came in different lifts. R's prop.test gives the
        binomial limits as 39.3 and 60.7.

        >>> males = catch_share([18, 3, 15, 4], [20, 20, 20, 20])
        >>> males.percent, round(males.binomial_lower, 1), males.lower < 20
        (50.0, 39.3, True)

    Checked against:
        The same formulas in R, for real catches (test_big_hills_bass_match_r). The share of
        simulated surveys whose limits hold the truth (test_limits_hold_when_fish_school_by_size).
    """
    if len(parts) != len(wholes):
        raise EstimatorError(f"there are {len(parts)} parts but {len(wholes)} wholes")
    for row, (x, n) in enumerate(zip(parts, wholes, strict=True)):
        if not 0 <= x <= n:
            raise EstimatorError(f"{x} of {n} is not a share", row)
    part, whole = int(sum(parts)), int(sum(wholes))
    binomial = proportion(part, whole)
    p = binomial.rate
    residuals = np.array([x - p * n for x, n in zip(parts, wholes, strict=True) if n])
    effective = float(whole)
    if variance := _variance_between_lifts(residuals, whole):
        for_few_lifts = (t_95(whole - 1) / t_95(len(residuals) - 1)) ** 2
        effective = min(max(p * (1 - p) / variance * for_few_lifts, 1), whole)
    by_lift = proportion(p * effective, effective)
    return CatchShare(
        part=part,
        whole=whole,
        lifts=len(residuals),
        percent=100 * part / whole,
        lower=100 * (by_lift.lower or 0),
        upper=100 * (by_lift.upper or 0),
        binomial_lower=100 * (binomial.lower or 0),
        binomial_upper=100 * (binomial.upper or 0),
    )


def _variance_between_lifts(residuals: Floats, fish: int) -> float:
    """Return the variance of a mean over fish, from each lift's sum of departures from it."""
    lifts = len(residuals)
    if lifts < 2:
        return 0.0
    return lifts / (lifts - 1) * float(np.sum(residuals**2)) / fish**2


def size_distribution(
    lengths: Sequence[float], stock: float, length: float, lifts: Sequence[Hashable] | None = None
) -> CatchShare:
    """Give the proportional size distribution (PSD): of stock-length fish, those of `length`.

    `lifts` names the lift that caught each fish. Without it, the limits are binomial.

    Formula:
        PSD = 100 × (fish at least `length` long) / (fish at least `stock` long), with the limits
        of `catch_share`. At quality length it is PSD-Q, and so on for preferred, memorable and
        trophy. Its older name is relative stock density.

    Source:
        Gabelhouse (1984), who gives the five lengths for many species.

    Departures:
        It is not rounded to a whole number.

    Example:
        Of five walleyes of 10 inches or more, three reach the quality length of 15.

        >>> size_distribution([8.2, 10.0, 14.9, 15.0, 17.5, 22.1], stock=10, length=15).percent
        60.0

    Checked against:
        R, for real catches (test_big_hills_bass_match_r, test_ruffe_match_r).
    """
    if not 0 < stock <= length:
        raise EstimatorError("the stock length must be above zero, and the other no less than it")
    _require_positive(lengths, "length")
    parts, wholes = Counter[Hashable](), Counter[Hashable]()
    for one, lift in zip(lengths, _lift_of_each(lengths, lifts), strict=True):
        if one >= stock:
            wholes[lift] += 1
        if one >= length:
            parts[lift] += 1
    if not wholes:
        raise EstimatorError(f"no fish reaches the stock length of {stock:g}")
    return catch_share([parts[lift] for lift in wholes], list(wholes.values()))


def relative_weight(
    millimetres: Sequence[float],
    grams: Sequence[float],
    standard: StandardWeight,
    lifts: Sequence[Hashable] | None = None,
) -> RelativeWeight:
    """Give the mean relative weight (Wr) of the fish that are within the standard's range.

    `lifts` names the lift that caught each fish. Without it, the limits are the usual ones.

    Formula:
        Each fish has Wr = 100 × its weight / the standard weight at its length. Of N fish,

            SE = SD / sqrt(N)
            V = k / (k - 1) × sum(d^2) / N^2

        where d is the sum of Wr - mean in each of the k lifts. The limits are the wider of
        mean ± t(N - 1) SE and mean ± t(k - 1) sqrt(V).

    Source:
        Wege and Anderson (1978). V is the usual variance of a mean from a sample of clusters.

    Departures:
        There are none. No fish is left out for an unlikely weight.

    Example:
        A largemouth bass of 300 mm has a standard weight of 379.9 g.

        >>> bass = StandardWeight(intercept=-5.528, slope=3.273, least=150)
        >>> condition = relative_weight([300, 300, 120], [342, 380, 20], bass)
        >>> round(condition.mean), round(condition.se), condition.out_of_range
        (95, 5, 1)

    Checked against:
        R, for real catches (test_big_hills_bass_match_r, test_ruffe_match_r).
    """
    if len(millimetres) != len(grams):
        raise EstimatorError(f"there are {len(millimetres)} lengths but {len(grams)} weights")
    _require_positive(millimetres, "length")
    _require_positive(grams, "weight")
    by_lift: dict[Hashable, list[float]] = {}
    for length, weight, lift in zip(millimetres, grams, _lift_of_each(grams, lifts), strict=True):
        if standard.holds_at(length):
            by_lift.setdefault(lift, []).append(100 * weight / standard.grams_at(length))
    each = [one for of_lift in by_lift.values() for one in of_lift]
    fish, out_of_range = len(each), len(grams) - len(each)
    if fish < 2:
        return RelativeWeight(fish, out_of_range, mean=each[0] if each else None)
    mean = float(np.mean(each))
    se = float(np.std(each, ddof=1)) / math.sqrt(fish)
    margin = t_95(fish - 1) * se
    residuals = np.array([sum(of_lift) - mean * len(of_lift) for of_lift in by_lift.values()])
    if variance := _variance_between_lifts(residuals, fish):
        margin = max(margin, t_95(len(residuals) - 1) * math.sqrt(variance))
    return RelativeWeight(
        fish, out_of_range, mean=mean, se=se, lower=max(mean - margin, 0), upper=mean + margin
    )


def _lift_of_each(fish: Sequence[float], lifts: Sequence[Hashable] | None) -> Sequence[Hashable]:
    if lifts is None:
        return [None] * len(fish)
    if len(lifts) != len(fish):
        raise EstimatorError(f"there are {len(fish)} fish, but the lifts of {len(lifts)}")
    return lifts


def _require_positive(numbers: Sequence[float], noun: str) -> None:
    for row, number in enumerate(numbers):
        if not 0 < number < math.inf:
            raise EstimatorError(f"{number} is not a possible {noun}", row, noun)

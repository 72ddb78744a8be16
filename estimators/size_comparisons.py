"""Tests of whether size structure differs between two surveys, or between two runs of years.

The Gogebic report is Special Report 58 of the Michigan Department of Natural Resources.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators.numerics import Floats, t_95
from estimators.results import EstimatorError

_SHUFFLES = 1999
# With fewer ways than this to share out the lifts, hardly any result could reach P = 0.05.
_FEWEST_WAYS = 100


@dataclass(frozen=True)
class LengthDifference:
    """How far apart two length distributions are, and whether chance could explain it.

    Attributes:
        d: The greatest gap between their cumulative shares, from 0 to 1.
        at: The length at which the gap is greatest.
        p: The chance of so great a gap, with the lift as the unit. None with too few lifts.
        p_by_fish: That chance if every fish had been caught by itself, which is usually too small.
    """

    d: float
    at: float
    p: float | None
    p_by_fish: float


@dataclass(frozen=True)
class PeriodDifference:
    """A one-way analysis of variance of a yearly figure, before and after a change.

    Attributes:
        years_before: The number of years before the change.
        years_after: The number after it.
        mean_before: The figure's mean over the years before.
        mean_after: Its mean over the years after.
        lower: The lower 95% limit of the rise from one mean to the other.
        upper: The upper limit.
        f: The F statistic, which has 1 and `df` degrees of freedom.
        df: The degrees of freedom within the periods.
        p: The chance of so great an F if the periods did not differ.
    """

    years_before: int
    years_after: int
    mean_before: float
    mean_after: float
    lower: float
    upper: float
    f: float
    df: int
    p: float


def compare_lengths(
    first: Sequence[Mapping[float, int]], second: Sequence[Mapping[float, int]], seed: int = 1
) -> LengthDifference:
    """Test whether two catches differ in length. Each lists its lifts, as fish by length.

    Formula:
        D is the greatest gap between the cumulative shares of the two catches, and

            K = D × sqrt(n1 n2 / (n1 + n2))

        for n1 and n2 fish. `p_by_fish` is from Kolmogorov's distribution of K. For `p`, whole
        lifts are shuffled between the catches 1,999 times, and

            p = (1 + the shuffles whose K is at least as great) / 2,000

    Source:
        The two-sample Kolmogorov-Smirnov test, as a permutation test of clusters.

    Departures:
        Fish that are caught together are alike, so the usual test finds differences that are not
        there. Shuffling lifts allows for that, and for tied lengths. It needs at least 100 ways
        to share the lifts out, such as four lifts and five.

    Example:
        Three quarters of one catch is under 15 inches, and a quarter of the other.

        >>> gap = compare_lengths([{12: 2, 14: 1, 16: 1}] * 6, [{14: 1, 16: 3}] * 6)
        >>> gap.d, gap.p < 0.01
        (0.5, True)

    Checked against:
        Scipy's statistic, and every way of sharing out ten lifts
        (test_the_length_test_matches_scipy_and_a_full_count). Its false alarms in simulated
        surveys (test_schools_of_like_fish_seldom_raise_a_false_alarm).
    """
    ours = [lift for lift in first if any(lift.values())]
    theirs = [lift for lift in second if any(lift.values())]
    if not (ours and theirs):
        raise EstimatorError("each catch needs at least one measured fish")
    lifts = ours + theirs
    lengths = sorted({length for lift in lifts for length in lift})
    counts = np.array([[lift.get(length, 0) for length in lengths] for lift in lifts], dtype=float)
    if not (np.isfinite(lengths).all() and np.isfinite(counts).all() and (counts >= 0).all()):
        raise EstimatorError("each length must be a number, and each count zero or more")
    up_to_length = counts.cumsum(axis=1)

    def gaps_and_k(is_first: Floats) -> tuple[Floats, Floats]:
        """Take a row for each way of sharing out the lifts, with 1 for those of the first catch."""
        one = is_first @ up_to_length
        other = up_to_length.sum(axis=0) - one
        n1, n2 = one[:, -1], other[:, -1]
        gaps = np.abs(one / n1[:, None] - other / n2[:, None])
        return gaps, gaps.max(axis=1) * np.sqrt(n1 * n2 / (n1 + n2))

    as_caught = np.array([[1.0] * len(ours) + [0.0] * len(theirs)])
    (gaps,), (k,) = gaps_and_k(as_caught)
    p = None
    if math.comb(len(lifts), len(ours)) >= _FEWEST_WAYS:
        shuffles = np.random.default_rng(seed).permuted(as_caught.repeat(_SHUFFLES, 0), axis=1)
        _, shuffled_k = gaps_and_k(shuffles)
        as_great = int(np.sum(shuffled_k >= k - 1e-9))  # rounding must not break a tie
        p = (1 + as_great) / (1 + _SHUFFLES)
    return LengthDifference(
        d=float(gaps.max()),
        at=float(lengths[gaps.argmax()]),
        p=p,
        p_by_fish=float(special.kolmogorov(k)),
    )


def compare_periods(before: Sequence[float], after: Sequence[float]) -> PeriodDifference:
    """Test whether a yearly figure, such as a percentage of long fish, moved after a change.

    Formula:
        With n1 and n2 years, df = n1 + n2 - 2, and s^2 the pooled variance within the periods,

            SE = s × sqrt(1 / n1 + 1 / n2)
            F = ((mean after - mean before) / SE)^2
            limits = mean after - mean before ± t(df) SE

    Source:
        The Gogebic report's one-way analysis of variance, in which each year is one observation.

    Departures:
        The report gives the total degrees of freedom, which are one more than `df`. Like it,
        this takes the years as independent, though one strong year class can lift several.

    Example:
        The percentage of Lake Gogebic's male walleyes that were 15 inches or more, in the nine
        years before and after the size limit rose. The report prints F = 5.51 and P = 0.03.

        >>> before = [41.0, 53.2, 35.6, 30.0, 29.7, 34.3, 25.5, 27.0, 56.5]
        >>> after = [69.5, 64.9, 12.5, 35.5, 66.9, 76.1, 80.0, 77.9, 35.2]
        >>> change = compare_periods(before, after)
        >>> round(change.f, 2), round(change.p, 2)
        (5.51, 0.03)

    Checked against:
        That report, from surveys built to its Table 14 (test_gogebics_test_of_the_size_limit).
    """
    df = len(before) + len(after) - 2
    if not (len(before) and len(after)) or df < 1:
        raise EstimatorError("the test needs three years or more, with some on each side")
    if not np.isfinite([*before, *after]).all():
        raise EstimatorError("each year needs a figure")
    mean_before, mean_after = float(np.mean(before)), float(np.mean(after))
    squares = float(np.var(before) * len(before) + np.var(after) * len(after))
    se = math.sqrt(squares / df * (1 / len(before) + 1 / len(after)))
    if se < 1e-12:
        raise EstimatorError("the years within each period do not vary")
    rise = mean_after - mean_before
    f = (rise / se) ** 2
    return PeriodDifference(
        years_before=len(before),
        years_after=len(after),
        mean_before=mean_before,
        mean_after=mean_after,
        lower=rise - t_95(df) * se,
        upper=rise + t_95(df) * se,
        f=f,
        df=df,
        p=float(special.fdtrc(1, df, f)),
    )

"""The weighted and Chapman-Robson catch curves, and limits for a catch that was aged by a key.

References:
    Ogle, D. H., and others. FSA: Simple Fisheries Stock Assessment Methods. R package. Its
        functions catchCurve and chapmanRobson follow Maceina and Bettoli (1998), Chapman and Robson
        (1960), Hoenig and others (1983), and Smith and others (2012).
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from estimators.age_keys import LengthGroup
from estimators.mortality import CHANCE_DECLINE, LEAST_AGES, NOT_FALLING, CatchCurve, catch_curve
from estimators.numerics import Floats, t_95

_NUDGE = 1e-5  # the share by which a catch is changed, to see how Z answers


class _WeightedLine(NamedTuple):
    """A line by weighted least squares, with its weighted sums of squares."""

    intercept: float
    slope: float
    x_squares: float
    y_squares: float
    residual_squares: float


def weighted_catch_curve(
    catches: Mapping[int, float], ages: Collection[int] | None = None, skip: Collection[int] = ()
) -> CatchCurve:
    """Estimate total mortality by a catch curve in which the scarce old ages count for less.

    The ages are chosen as in `catch_curve`.

    Formula:
        ln(catch) = intercept - Z × age, by weighted least squares

        An age's weight is the ln(catch) that the unweighted line predicts for it. The limits are
        Z ± t × SE(Z), with Student's t on two degrees of freedom fewer than the ages.

    Source:
        The weighted regression of Maceina and Bettoli (1998), as FSA's catchCurve has it.

    Departures:
        An age at which the unweighted line predicts one fish or fewer has no weight, and is left
        out. So the catches must be numbers of fish, and not rates or shares.

    Example:
        These are the brook trout of Tobin Harbor. FSA gives a Z of 0.6430, with an SE of 0.1417.

        >>> curve = weighted_catch_curve({2: 112, 3: 45, 4: 58, 5: 12, 6: 8})
        >>> round(curve.z, 4), round(curve.z_se, 4)
        (0.643, 0.1417)

    Checked against:
        Those figures, to six places (test_tobin_harbor_brook_trout_by_each_method).
    """
    plain = catch_curve(catches, ages, skip)
    if plain.z is None or plain.intercept is None:
        return plain
    predicted = {age: plain.intercept - plain.z * age for age in plain.ages}
    used = tuple(age for age in plain.ages if predicted[age] > 0)
    if len(used) < LEAST_AGES:
        message = f"The weights need {LEAST_AGES} ages at which the line is above one fish."
        return CatchCurve("too-few-ages", message, used)
    logs = {age: math.log(catches[age]) for age in used}
    line = _weighted_line(
        x=np.array(used, dtype=np.float64),
        y=np.array([*logs.values()]),
        weights=np.array([predicted[age] for age in used]),
    )
    if line.slope > -1e-12:
        return CatchCurve("rising", NOT_FALLING, used)
    df = len(used) - 2
    curve = CatchCurve(
        status="estimated",
        message=None,
        ages=used,
        r_squared=1 - line.residual_squares / line.y_squares,
        intercept=line.intercept,
        residuals={age: logs[age] - line.intercept - line.slope * age for age in used},
    )
    se = math.sqrt(line.residual_squares / df / line.x_squares)
    return _with_z(curve, z=-line.slope, se=se, df=df)


def chapman_robson(
    catches: Mapping[int, float],
    ages: Collection[int] | None = None,
    skip: Collection[int] = (),
    *,
    plus_from: int | None = None,
) -> CatchCurve:
    """Estimate total mortality from the mean age of the fish that are fully recruited.

    The ages are chosen as in `catch_curve`, but none with fish may be left out between them. The
    method takes it that no fish is older than the last, so either run to the oldest age or give
    `plus_from`. All fish of that age or older then count as one group, whatever `ages` says.

    Formula:
        There are n fish, and T is the sum of their ages, counted from the first age as 0.

            S = T / (n + T - 1)
            Z = -ln(S) - (n - 1)(n - 2) / (n (T + 1)(n + T - 1))
            SE(Z) = (1 - exp(-Z)) / sqrt(n exp(-Z)) × sqrt(c)

        c is Pearson's chi-square over one fewer than the number of ages, where the catch that is
        expected x years after the first age is the first age's catch × S^x. With a plus group of m
        fish, each counts in T at the group's first age, S = T / (n - m + T), Z = -ln(S), and n - m
        takes the place of n in the standard error.

    Source:
        Chapman and Robson (1960), with the correction of Z for bias by Hoenig and others (1983) and
        the standard error of Smith and others (2012), as FSA's chapmanRobson has them. With a plus
        group, S is the maximum-likelihood estimate for geometric ages that are censored there.

    Departures:
        c is never taken as under 1, and the limits use Student's t on the degrees of freedom of c,
        where FSA uses 1.96. `annual_mortality` is 1 - exp(-Z), which is not quite 1 - S.

    Example:
        These are the brook trout of Tobin Harbor. FSA gives an S of 49.46%, and a Z of 0.7018 with
        an SE of 0.1413.

        >>> curve = chapman_robson({2: 112, 3: 45, 4: 58, 5: 12, 6: 8})
        >>> round(curve.survival, 4), round(curve.z, 4), round(curve.z_se, 4)
        (0.4946, 0.7018, 0.1413)

    Checked against:
        Those figures, to six places (test_tobin_harbor_brook_trout_by_each_method). The plus group,
        against a numerical maximum of the likelihood (test_a_plus_group_maximises_the_likelihood).
    """
    plain = catch_curve(catches, ages, skip)
    if plain.z is None:
        return plain
    first = plain.ages[0]
    last = plain.ages[-1] if plus_from is None else plus_from - 1
    span = tuple(range(first, last + 1))
    if len(span) < LEAST_AGES:
        message = f"The plus group leaves too few ages below it. It needs {LEAST_AGES}."
        return CatchCurve("too-few-ages", message, span)
    if any(age in skip or (catches.get(age) and age not in plain.ages) for age in span):
        message = "Chapman-Robson needs every age from the first to the last. Leave none out."
        return CatchCurve("age-left-out", message, plain.ages)

    counts = np.array([catches.get(age, 0) for age in span], dtype=np.float64)
    years = np.arange(len(span))
    n, total_years = float(counts.sum()), float(counts @ years)
    older = sum(catch for age, catch in catches.items() if age > last)
    if n <= LEAST_AGES:
        message = "Chapman-Robson needs numbers of fish, and more of them than these."
        return CatchCurve("too-few-fish", message, span)
    if plus_from is None:
        survival = total_years / (n + total_years - 1)
        bias = (n - 1) * (n - 2) / (n * (total_years + 1) * (n + total_years - 1))
        z = -math.log(survival) - bias
    else:
        total_years += older * len(span)
        survival = total_years / (n + total_years)
        z = -math.log(survival)

    expected = np.maximum(counts[0] * survival**years, 1e-12)  # never so small as to round to 0
    df = len(span) - 1
    overdispersion = max(float(np.sum((counts - expected) ** 2 / expected)) / df, 1)
    se = -math.expm1(-z) / math.sqrt(n * math.exp(-z)) * math.sqrt(overdispersion)
    # The method has no line of its own. This one has its slope, and the right number of fish.
    intercept = math.log(n / np.exp(-z * years).sum()) + z * first
    curve = CatchCurve(
        status="estimated",
        message=None,
        ages=span,
        intercept=intercept,
        residuals={
            age: math.log(catches[age]) - intercept + z * age for age in span if catches.get(age)
        },
        survival=survival,
        plus_from=plus_from,
    )
    curve = _with_z(curve, z=z, se=se, df=df)
    if older and plus_from is None:
        message = f"Leaving out the fish over age {last} makes Z too high. Pool them instead."
        return replace(curve, message=message)
    return curve


def catch_curve_through_key(
    groups: Sequence[LengthGroup], fit: Callable[[Mapping[int, float]], CatchCurve]
) -> CatchCurve:
    """Fit a catch curve to a key's catch at age, with limits that allow for how few were aged.

    `groups` are the key's length groups, or those of several keys, such as one for each sex. `fit`
    is any of the catch curves, with its ages fixed.

    Formula:
        A group has N fish, of which n were aged, and p is their shares by age. The catch at age is
        C = sum(N p), and its covariance from catching and then subsampling is

            V = diag(C) + sum[N (N - n) / (n - 1) × (diag(p) - p p')]

        Year classes vary too, with a variance s^2 in their logarithms. That is the value at which
        a line of ln(C) on age, with weights of 1 / (s^2 + diag(V) / C^2), has a weighted residual
        sum of squares equal to its degrees of freedom, or else 0. With g the derivatives of Z by C,

            SE(Z)^2 = g' V g + s^2 sum[(g C)^2]

        The limits use Student's t on two degrees of freedom fewer than the ages with fish.

    Source:
        The variance of two-phase sampling for stratification, and the delta method. s^2 is found as
        in a random-effects regression. Putting them together is this package's own.

    Departures:
        Each (g C)^2 is taken at the line's catches if that is greater, and the SE is never less
        than the method's own. A group with one aged fish adds nothing to the sum in V. Year classes
        are taken as independent, so a trend in recruitment cannot be told from mortality.

    Example:
        Every fish was aged, and the catch halves exactly. The line's slope is half the difference
        of its ends, so its variance is (1/400 + 1/100) / 4, and its SE is 0.0559.

        >>> groups = [LengthGroup(10 + age, n, {age: n}) for age, n in enumerate([400, 200, 100])]
        >>> curve = catch_curve_through_key(groups, catch_curve)
        >>> round(curve.z, 3), round(curve.z_se, 4)
        (0.693, 0.0559)

    Checked against:
        The scatter of Z among simulated subsamples (test_the_keys_error_matches_simulation).
    """
    catches = catch_at_age(groups)
    curve = fit(catches)
    if curve.z is None:
        return curve
    ages = list(catches)
    counts = np.array([*catches.values()])
    covariance = np.diag(counts)
    for group in groups:
        aged = sum(group.aged.values())
        if 1 < aged < group.caught:
            shares = np.array([group.aged.get(age, 0) for age in ages]) / aged
            spread = np.diag(shares) - np.outer(shares, shares)
            covariance += group.caught * (group.caught - aged) / (aged - 1) * spread
    relative = covariance / np.outer(counts, counts)

    # A year class that happens to be weak could as well have been strong, so its sway over Z is
    # taken at the line's catch wherever that is greater.
    assert curve.intercept is not None
    on_the_line = {age: math.exp(curve.intercept - curve.z * age) for age in curve.residuals}
    effects = _effects(fit, catches)
    sway = np.maximum(effects**2, _effects(fit, catches | on_the_line) ** 2).sum()
    on_line = np.isin(ages, curve.ages)
    between_classes = _year_class_variance(
        ages=np.array(ages, dtype=np.float64)[on_line],
        logs=np.log(counts)[on_line],
        sampling=np.diag(relative)[on_line],
    )
    variance = effects @ relative @ effects + between_classes * sway
    df = max(int(on_line.sum()) - 2, 1)
    return _with_z(curve, z=curve.z, se=max(math.sqrt(variance), curve.z_se or 0), df=df)


def catch_at_age(groups: Sequence[LengthGroup]) -> dict[int, float]:
    """Share each length group's catch out among the ages of its aged fish, youngest first."""
    catches = defaultdict[int, float](float)
    for group in groups:
        aged = sum(group.aged.values())
        for age, count in group.aged.items():
            catches[age] += group.caught * count / aged
    return dict(sorted(catches.items()))


def _effects(fit: Callable[[Mapping[int, float]], CatchCurve], catches: dict[int, float]) -> Floats:
    """Return the change in Z for a change in each age's ln(catch)."""
    curve = fit(catches)
    effects = np.zeros(len(catches))
    for at, (age, catch) in enumerate(catches.items()):
        is_pooled = curve.plus_from is not None and age >= curve.plus_from
        if curve.z and (age in curve.ages or is_pooled):
            nudged = fit(catches | {age: catch * (1 + _NUDGE)})
            effects[at] = ((nudged.z or curve.z) - curve.z) / _NUDGE
    return effects


def _year_class_variance(ages: Floats, logs: Floats, sampling: Floats) -> float:
    """Find how much ln(catch) varies about a line, beyond each age's `sampling` variance."""
    low, high = 0.0, 25.0
    for _ in range(20):
        middle = (low + high) / 2
        line = _weighted_line(x=ages, y=logs, weights=1 / (sampling + middle))
        if line.residual_squares > max(len(ages) - 2, 1):
            low = middle
        else:
            high = middle
    return low


def _weighted_line(x: Floats, y: Floats, weights: Floats) -> _WeightedLine:
    mean_x, mean_y = weights @ x / weights.sum(), weights @ y / weights.sum()
    dx, dy = x - mean_x, y - mean_y
    slope = weights @ (dx * dy) / (weights @ dx**2)
    return _WeightedLine(
        intercept=float(mean_y - slope * mean_x),
        slope=float(slope),
        x_squares=float(weights @ dx**2),
        y_squares=float(weights @ dy**2),
        residual_squares=float(weights @ (dy - slope * dx) ** 2),
    )


def _with_z(curve: CatchCurve, *, z: float, se: float, df: int) -> CatchCurve:
    """Give a curve its Z, and all that follows from Z and its standard error."""
    margin = t_95(df) * se
    p = 2 * float(special.stdtr(df, -z / se)) if se else 0.0
    message = None if curve.message == CHANCE_DECLINE else curve.message
    if p > 0.05:
        message = message or CHANCE_DECLINE
    return replace(
        curve,
        message=message,
        z=z,
        z_se=se,
        z_lower=max(z - margin, 0.0),
        z_upper=z + margin,
        annual_mortality=-math.expm1(-z),
        p=p,
    )

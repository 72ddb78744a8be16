"""The search for the von Bertalanffy curve with the least sum of squares."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from estimators.numerics import Floats
from estimators.results import EstimatorError

LEAST_K = 0.002
MOST_K = 5.0
PARAMETERS = 3  # L_inf, K and t0


class BestCurve(NamedTuple):
    """The curve with the least sum of squares, before it is checked for sense."""

    k: float
    l_inf: float
    growth_left: float  # L_inf less the curve's length at the youngest age
    rss: float

    def t0(self, youngest: float) -> float:
        return youngest + math.log(self.growth_left / self.l_inf) / self.k


class Lines(NamedTuple):
    """For each of several K, the best line of length on x = exp(-K (age - the youngest age))."""

    mean_y: float
    mean_x: Floats
    x_squares: Floats
    slopes: Floats
    explained_squares: Floats
    rss: Floats


def points(
    ages: Sequence[float], lengths: Sequence[float], *, origin: bool
) -> tuple[Floats, Floats]:
    """Check the ages and lengths, and return them as arrays, with the origin if it is wanted."""
    if len(ages) != len(lengths):
        raise EstimatorError("there must be one length for each age")
    for row, (age, length) in enumerate(zip(ages, lengths, strict=True)):
        if not 0 <= age <= 200:
            raise EstimatorError(f"the age is {age:g}; it must be from 0 to 200", row, "age")
        if not 0 < length < 1e9:
            raise EstimatorError(f"the length is {length:g}; it must be above zero", row, "length")
    if origin:
        return np.array([*ages, 0.0]), np.array([*lengths, 0.0])
    return np.array([*ages], dtype=np.float64), np.array([*lengths], dtype=np.float64)


def precisions(t: Floats, y: Floats, fish: Sequence[float] | None) -> Floats:
    """Weight each length by the fish behind it, taking its variance to rise with length at age."""
    if fish is not None and (len(fish) != len(t) or not all(0 < n < math.inf for n in fish)):
        raise EstimatorError("there must be a number of fish, above zero, for each length")
    _, age_of_point, points_at_age = np.unique(t, return_inverse=True, return_counts=True)
    mean_at_age = np.bincount(age_of_point, y) / points_at_age
    numbers = np.ones(len(t)) if fish is None else np.array([*fish], dtype=np.float64)
    weights: Floats = numbers / mean_at_age[age_of_point]
    return weights


def lines_at(ks: Floats, t: Floats, y: Floats, weights: Floats) -> Lines:
    """Fit the curve at each K, where it is a straight line in x whose intercept is L_inf."""
    # Fish of one age share an x, so the work is done once for each age and not for each fish.
    ages, age_of_point = np.unique(t, return_inverse=True)
    mean_y = float(weights @ y / weights.sum())
    weight_at_age = np.bincount(age_of_point, weights)
    dy_at_age = np.bincount(age_of_point, weights * (y - mean_y))
    x = np.exp(-np.outer(ks, ages - ages[0]))  # a row for each K, and a column for each age
    mean_x = x @ weight_at_age / weights.sum()
    dx = x - mean_x[:, None]
    x_squares = dx**2 @ weight_at_age
    slopes = dx @ dy_at_age / x_squares
    explained_squares = slopes * (dx @ dy_at_age)
    return Lines(
        mean_y=mean_y,
        mean_x=mean_x,
        x_squares=x_squares,
        slopes=slopes,
        explained_squares=explained_squares,
        rss=weights @ (y - mean_y) ** 2 - explained_squares,
    )


def best_curve(t: Floats, y: Floats, weights: Floats) -> BestCurve:
    """Find the least-squares curve through the lengths y at the ages t.

    K alone is searched, over its whole range, so no starting value can mislead it.
    """
    low, high = LEAST_K, MOST_K
    # Each round fits a line for each of 60 values of K, and closes in on the best of them.
    for _ in range(7):
        ks = np.geomspace(low, high, 60)
        lines = lines_at(ks, t, y, weights)
        best = int(np.argmax(lines.explained_squares))
        low, high = ks[max(best - 1, 0)], ks[min(best + 1, len(ks) - 1)]
    k, slope = float(ks[best]), float(lines.slopes[best])
    residuals = y - lines.mean_y - slope * (np.exp(-k * (t - t.min())) - lines.mean_x[best])
    return BestCurve(
        k=k,
        l_inf=lines.mean_y - slope * float(lines.mean_x[best]),
        growth_left=-slope,
        rss=float(weights @ residuals**2),
    )


def why_it_failed(curve: BestCurve, lengths: Floats) -> str | None:
    """Say why the best curve is not a growth curve at all, or return None if it is one."""
    if curve.growth_left <= 0 or curve.l_inf <= 0 or not np.ptp(lengths):
        return "length does not rise with age"
    if curve.k < LEAST_K * 1.01:
        return "the lengths show no sign of levelling off"
    if curve.k > MOST_K / 1.01:
        return "the lengths are level from the second age on"
    return None

"""The multiple-day creel estimator: effort from counts, times catch rates from interviews."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from estimators.results import EstimatorError


@dataclass(frozen=True)
class Quantity:
    """An estimate and its variance. None is unknown, which is never the same as zero."""

    estimate: float | None = None
    variance: float | None = None

    @property
    def se(self) -> float | None:
        return None if self.variance is None else math.sqrt(self.variance)

    def scaled(self, by: float) -> "Quantity":
        return Quantity(
            None if self.estimate is None else self.estimate * by,
            None if self.variance is None else self.variance * by**2,
        )


@dataclass(frozen=True)
class Trip:
    """One interview: hours fished so far, and the fish by species."""

    hours: float
    finished: bool
    harvested: Mapping[str, int] = field(default_factory=dict)
    released: Mapping[str, int] = field(default_factory=dict)


def mean_of(values: Sequence[float]) -> Quantity:
    """The mean, with variance s^2 / k."""
    if not values:
        return Quantity()
    k = len(values)
    mean = math.fsum(values) / k
    return Quantity(
        mean, math.fsum((v - mean) ** 2 for v in values) / (k - 1) / k if k > 1 else None
    )


def product(x: Quantity, y: Quantity) -> Quantity:
    """Of independent estimates, with Goodman's unbiased variance unless that is negative."""
    if x.estimate == 0 and y.estimate is None:
        return Quantity(0, 0 if x.variance == 0 else None)  # nobody fished, so no rate is needed
    if x.estimate is None or y.estimate is None:
        return Quantity()
    if x.variance is None or y.variance is None:
        return Quantity(x.estimate * y.estimate, 0 if x == Quantity(0, 0) else None)
    variance = x.estimate**2 * y.variance + y.estimate**2 * x.variance
    unbiased = variance - x.variance * y.variance
    return Quantity(x.estimate * y.estimate, unbiased if unbiased >= 0 else variance)


def quotient(x: Quantity, y: Quantity) -> Quantity:
    """Of independent estimates, with the delta method's variance."""
    if not y.estimate:
        return product(x, Quantity())
    inverse = Quantity(1 / y.estimate, y.variance and y.variance / y.estimate**4)
    if x.estimate is None or x.variance is None or inverse.variance is None:
        return product(x, inverse)
    variance = x.estimate**2 * inverse.variance + x.variance / y.estimate**2
    return Quantity(x.estimate / y.estimate, variance)


def total(parts: Iterable[Quantity]) -> Quantity:
    """The sum of the parts that have an estimate. One unknown variance makes the sum's unknown."""
    known = [part for part in parts if part.estimate is not None]
    if not known:
        return Quantity()
    variances = [part.variance for part in known if part.variance is not None]
    return Quantity(
        math.fsum(part.estimate or 0 for part in known),
        math.fsum(variances) if len(variances) == len(known) else None,
    )


def count_effort(
    counts_by_day: Sequence[Sequence[float]], days: int, fishable_hours: float
) -> Quantity:
    """Hours of whatever was counted, in a stratum of `days` days: D x F x the mean daily count.

    Only when every day has several counts can the variance be split between and within days, and
    the first part be reduced for the share of days sampled.
    """
    sampled = len(counts_by_day)
    for row, counts in enumerate(counts_by_day):
        if not counts or not all(0 <= count < math.inf for count in counts):
            raise EstimatorError("a day needs at least one count, and none below zero", row)
    if sampled > days or not 0 < fishable_hours <= 24:
        raise EstimatorError(
            "more days were counted than the stratum has, or F is not 0 to 24 hours"
        )
    daily = [mean_of(counts).scaled(fishable_hours) for counts in counts_by_day]
    between = mean_of([day.estimate or 0 for day in daily]).scaled(days)
    if not daily or any(day.variance is None for day in daily):
        return between
    within = days / sampled * math.fsum(day.variance or 0 for day in daily)
    if between.variance is None and sampled < days:
        return between
    return Quantity(between.estimate, (1 - sampled / days) * (between.variance or 0) + within)


def catch_rate(
    trips: Sequence[Trip],
    catches: Sequence[float],
    *,
    shortest_hours: float = 1,
    dominant_share: float = 0.8,
) -> Quantity:
    """Fish an hour, from each trip's catch.

    Finished trips call for the ratio of means, and unfinished ones for the mean of ratios, without
    those under `shortest_hours`. A kind that is dominant sets the method for all; otherwise each
    kind takes its own, and they are weighted by interviews.
    """
    kinds: dict[bool, list[tuple[float, float]]] = {True: [], False: []}
    for row, (trip, catch) in enumerate(zip(trips, catches, strict=True)):
        if not (0 <= trip.hours < math.inf and catch >= 0):
            raise EstimatorError("hours and catch cannot be negative", row)
        if trip.hours > 0 and (trip.finished or trip.hours >= shortest_hours):
            kinds[trip.finished].append((catch, trip.hours))
    finished, unfinished = kinds[True], kinds[False]
    if not (size := len(finished) + len(unfinished)):
        return Quantity()
    if len(finished) / size >= dominant_share:
        return _ratio_of_means(finished + unfinished)
    if len(unfinished) / size >= dominant_share:
        return mean_of([catch / hours for catch, hours in finished + unfinished])
    roving = mean_of([catch / hours for catch, hours in unfinished])
    return total(
        [
            _ratio_of_means(finished).scaled(len(finished) / size),
            roving.scaled(len(unfinished) / size),
        ]
    )


def _ratio_of_means(pairs: Sequence[tuple[float, float]]) -> Quantity:
    k, hours = len(pairs), math.fsum(h for _, h in pairs)
    rate = math.fsum(c for c, _ in pairs) / hours
    squares = math.fsum((c - rate * h) ** 2 for c, h in pairs)
    return Quantity(rate, squares / (k * (k - 1) * (hours / k) ** 2) if k > 1 else None)


def pooled_rate(strata: Sequence[tuple[Quantity, Quantity]]) -> Quantity:
    """Total catch over total hours, from each stratum's hours and rate.

    The delta-method variance allows for the hours being in both, which the Michigan reports' does
    not: theirs is wider.
    """
    known = [(h, r) for h, r in strata if h.estimate and r.estimate is not None]
    hours = math.fsum(h.estimate or 0 for h, _ in known)
    if not hours:
        return Quantity()
    rate = math.fsum((h.estimate or 0) * (r.estimate or 0) for h, r in known) / hours
    parts = [
        (h.estimate or 0) ** 2 * r.variance + ((r.estimate or 0) - rate) ** 2 * h.variance
        for h, r in known
        if h.variance is not None and r.variance is not None
    ]
    return Quantity(rate, math.fsum(parts) / hours**2 if len(parts) == len(known) else None)

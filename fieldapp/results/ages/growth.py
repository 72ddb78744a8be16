"""Growth curves with their limits, from a key's mean lengths or from a table."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import estimators
from estimators import AgeLengthKey, EstimatorError, Growth, GrowthDifference, GrowthLimits

_WIDEST_LIMITS = 2  # an L∞ is too weak to use if its upper limit is this many times its lower


class MeanLengths(NamedTuple):
    """The weighted mean length at each age, to which a growth curve is fitted."""

    ages: list[int]
    lengths: list[float]
    fish: list[float]  # the number that each mean is worth


class Curve(NamedTuple):
    """A growth curve, and the limits that the fish alone put on it."""

    fit: Growth
    limits: GrowthLimits | None

    @property
    def is_weak(self) -> bool:
        """Whether there is an L∞, but one too uncertain to use."""
        if self.fit.l_inf is None:
            return False
        if self.fit.status != "fitted" or not self.limits or self.limits.l_inf_upper is None:
            return True
        return self.limits.l_inf_upper > _WIDEST_LIMITS * self.limits.l_inf_lower

    @property
    def is_bent(self) -> bool:
        return self.limits is not None and self.limits.is_bent


def mean_lengths(key: AgeLengthKey) -> MeanLengths:
    return MeanLengths(
        ages=[age_class.age for age_class in key.classes],
        lengths=[age_class.mean_length for age_class in key.classes],
        fish=[age_class.effective_aged or age_class.aged for age_class in key.classes],
    )


def fit_curve(
    ages: Sequence[float],
    lengths: Sequence[float],
    fish: Sequence[float] | None = None,
    *,
    origin: bool,
    longest: float | None = None,
) -> Curve:
    """Fit a curve and find its limits. `fish` is given where the lengths are means."""
    fit = estimators.von_bertalanffy(ages, lengths, origin=origin, longest=longest, fish=fish)
    return Curve(fit, estimators.growth_limits(fit, ages, lengths, fish))


def compare_sexes(keys: Mapping[str, AgeLengthKey], *, origin: bool) -> GrowthDifference | None:
    males, females = mean_lengths(keys["M"]), mean_lengths(keys["F"])
    try:
        return estimators.compare_growth(
            (males.ages, males.lengths),
            (females.ages, females.lengths),
            origin=origin,
            fish=(males.fish, females.fish),
        )
    except EstimatorError:
        return None  # each sex's own fit says why

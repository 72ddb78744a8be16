"""Selectivity by age, which is how the trophy model's source applies it.

Lengths in this module are in inches.

References:
    Faust, M. D. 2011. Effect of harvest mortality on muskellunge size structure in Wisconsin's
        ceded territory. Master's thesis, University of Wisconsin, Stevens Point.
"""

import math
from dataclasses import dataclass

import numpy as np

from estimators.numerics import Floats
from estimators.results import EstimatorError
from estimators.trophy_inputs import GrowthSpread, Selectivity

_LN_19 = math.log(19)  # the log of the odds at 95%
_CLASS_INCHES = 2


@dataclass(frozen=True)
class AgeSelectivity:
    """How the share of a fishery's full mortality that a fish bears rises with its age.

    Attributes:
        a50: The age at which the logistic curve reaches 50%.
        a95: The age at which it reaches 95%. None makes it a knife edge at `a50`.
    """

    a50: float
    a95: float | None = None

    def __post_init__(self) -> None:
        if self.a95 is not None and not self.a95 > self.a50:
            raise EstimatorError("the age at 95% selectivity must be above that at 50%")

    def at(self, age: float) -> float:
        """Return the selectivity, from 0 to 1, at an age."""
        if self.a95 is None:
            return float(age >= self.a50)
        return float(_logistic((age - self.a50) / (self.a95 - self.a50)))


def selectivity_by_age(curve: Selectivity, growth: GrowthSpread) -> AgeSelectivity | None:
    """Restate a selectivity by length as one by age, for a population that grows in this way.

    It gives None if the mean fish never reaches the curve's 50% length, or is too small to fill
    three length classes. Ages then say too little, and the curve should be applied by length.

    Formula:
        Each 2-inch class L below L_inf is given the age at which the mean fish reaches it:

            t = t0 - ln(1 - L / L_inf) / K

        K is the mean of its lognormal distribution. This curve is fitted to the classes'
        selectivities S:

            S = 1 / (1 + exp(-ln(19) (t - a50) / (a95 - a50)))

        A knife edge becomes a knife edge at the age t of its own length.

    Source:
        Faust (2011).

    Departures:
        The thesis does not say how it fits the curve. Here it is by least squares. It calls the
        classes above L_inf fully vulnerable, but they have no age, so here they play no part.

    Example:
        The mean fish reaches half of its L_inf at age ln(2) / 0.2 = 3.47.

        >>> round(selectivity_by_age(Selectivity(25), GrowthSpread(l_inf=50, k=0.2)).a50, 2)
        3.47

    Checked against:
        The formula, fitted apart (test_selectivity_by_age_is_the_least_squares_curve).
    """
    if not (growth.l_inf > 0 and growth.k > 0):
        raise EstimatorError("L_inf and K must be above zero")
    classes = np.arange(_CLASS_INCHES, growth.l_inf, _CLASS_INCHES)
    if curve.l50 >= growth.l_inf or len(classes) < 3:
        return None
    mean_k = growth.k * math.exp(growth.log_k_sd**2 / 2)
    age_at_l50 = growth.t0 - math.log(1 - curve.l50 / growth.l_inf) / mean_k
    if curve.l95 is None:
        return AgeSelectivity(age_at_l50)

    from scipy import optimize  # slow to import

    ages = growth.t0 - np.log(1 - classes / growth.l_inf) / mean_k
    selectivities = _logistic((classes - curve.l50) / (curve.l95 - curve.l50))

    # The fit is for a50 and the rise, a95 - a50, since a bound can keep the rise above zero.
    def misfit(parameters: Floats) -> Floats:
        a50, rise = parameters
        return _logistic((ages - a50) / rise) - selectivities

    inches_a_year = mean_k * (growth.l_inf - curve.l50)
    first_rise = min((curve.l95 - curve.l50) / inches_a_year, float(np.ptp(ages)))
    least = [-np.inf, first_rise / 1000]
    a50, rise = optimize.least_squares(misfit, [age_at_l50, first_rise], bounds=(least, np.inf)).x
    return AgeSelectivity(a50=float(a50), a95=float(a50 + rise))


def _logistic(rises: Floats | float) -> Floats:
    """Give the curve that is 50% at 0 and 95% at 1, in a form that cannot overflow."""
    return np.asarray((1 + np.tanh(_LN_19 / 2 * rises)) / 2)

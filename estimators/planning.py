"""How many fish to expect, and how many to examine."""

import math

import numpy as np
from scipy import special

from estimators.multiple import Floats, crossing
from estimators.results import EstimatorError


def expected_from_area(acres: float, a: float, b: float) -> float:
    """ln N = a + b ln(acres). The published regressions give no residuals, so no interval."""
    if not 0 < acres < math.inf:
        raise EstimatorError(f"the area is {acres} acres; it must be above zero")
    return math.exp(a + b * math.log(acres))


def fish_to_examine(
    population: float, marked: float, accuracy: float = 0.25, confidence: float = 0.95
) -> int:
    """The second sample that puts a Petersen estimate within `accuracy` of the truth.

    Robson and Regier's (1964) normal approximation: M C / ((N - M)(N - C)) = D / (N - 1), where D
    solves confidence = Phi(p sqrt(D) / (1 - p)) - Phi(-p sqrt(D) / (1 + p)).
    """
    if not 0 < marked < population < math.inf:
        raise EstimatorError("the marked fish must be more than none and fewer than the population")
    if not (0 < accuracy < 1 and 0 < confidence < 1):
        raise EstimatorError("accuracy and confidence must lie between 0 and 1")

    def shortfall(d: Floats) -> Floats:
        z = accuracy * np.sqrt(d)
        return np.asarray(
            confidence - special.ndtr(z / (1 - accuracy)) + special.ndtr(-z / (1 + accuracy))
        )

    need = crossing(shortfall, 1e-3, 1e9) * (population - marked)
    return math.ceil(population * need / (marked * (population - 1) + need))

"""How many fish to expect in a lake, and how many to examine.

References:
    Hanchin, P. A. 2011. Michigan Department of Natural Resources, Fisheries Special Report 58
        (the Gogebic report).
    Robson, D. S., and H. A. Regier. 1964. Sample size in Petersen mark-recapture experiments.
        Transactions of the American Fisheries Society 93:215-226.
"""

import math

import numpy as np
from scipy import special

from estimators.numerics import Floats, zero_crossing
from estimators.results import EstimatorError


def expected_from_area(acres: float, a: float, b: float) -> float:
    """Predict the number of fish in a lake from its area, by a regression across other lakes.

    Formula:
        ln N = a + b ln(acres)

    Source:
        The Gogebic report prints three such regressions for walleyes, two from Michigan lakes and
        one from Wisconsin lakes.

    Departures:
        It returns no interval. The report prints prediction intervals for its own lake, and they
        are very wide: 3,877 to 89,037 for the example below. The season's results scale those.

    Example:
        The report predicts 18,579 legal walleyes in Lake Gogebic's 13,127 acres. Its coefficients
        are rounded, so they reproduce that only to 0.1%.

        >>> round(expected_from_area(13_127, a=0.5423, b=0.9794), -2)
        18600.0

    Checked against:
        The report's three predictions, to 0.1% (test_lake_gogebic_area_predictions).
    """
    if not 0 < acres < math.inf:
        raise EstimatorError(f"the area is {acres} acres; it must be above zero")
    return math.exp(a + b * math.log(acres))


def fish_to_examine(
    population: float, marked: float, accuracy: float = 0.25, confidence: float = 0.95
) -> int:
    """Return the size of second sample that puts a Petersen estimate near enough to the truth.

    With the defaults, the estimate is within 25% of the truth 95 times in 100.

    Formula:
        N is the population, M the marked fish, p the accuracy, and Phi the normal distribution
        function. The first equation is solved for D, and the second for the sample C, which is
        rounded up.

            confidence = Phi(p sqrt(D) / (1 - p)) - Phi(-p sqrt(D) / (1 + p))
            M C / ((N - M)(N - C)) = D / (N - 1)

    Source:
        The normal approximation of Robson and Regier (1964).

    Departures:
        The approximation is used at every size of population. For the example below, the Gogebic
        report cites the same paper for a smaller sample, of 197.

    Example:
        At the defaults D is 69.83. With 200 of 1,000 fish marked, C is then 218.5.

        >>> fish_to_examine(population=1000, marked=200)
        219

    Checked against:
        The exact hypergeometric chance of reaching the accuracy, which is within 0.01 of 0.95 for
        populations of 10,000 and 40,000 (test_the_sample_size_gives_its_accuracy_95_times_in_100).
    """
    if not 0 < marked < population < math.inf:
        raise EstimatorError("the marked fish must be more than none and fewer than the population")
    if not (0 < accuracy < 1 and 0 < confidence < 1):
        raise EstimatorError("accuracy and confidence must lie between 0 and 1")

    def confidence_lacking(d: Floats) -> Floats:
        z = accuracy * np.sqrt(d)
        return np.asarray(
            confidence - special.ndtr(z / (1 - accuracy)) + special.ndtr(-z / (1 + accuracy))
        )

    d = zero_crossing(confidence_lacking, 1e-3, 1e9)
    # The second equation gives C = N D (N - M) / (M (N - 1) + D (N - M)).
    d_unmarked = d * (population - marked)
    return math.ceil(population * d_unmarked / (marked * (population - 1) + d_unmarked))

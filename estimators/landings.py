"""The catch at age of a fishery that reports only the weight that it lands.

References:
    Patriarche, M. H. 1974. His paper on whitefish in Michigan Department of Natural Resources,
        Estimates of biomass of principal fish species in the Great Lakes (the 1974 report).
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from estimators.results import EstimatorError


@dataclass(frozen=True)
class LandedFish:
    """A fish in a random sample of a landing, or several that are alike.

    Attributes:
        weight: The weight of one fish, in the unit of the landing.
        age: None for a fish that was not aged.
        length_group: Any label of its length group. Within a group, the fish that were aged are
            taken as a random sample of the rest.
        count: How many fish this stands for.
    """

    weight: float
    age: int | None = None
    length_group: int = 0
    count: float = 1


@dataclass(frozen=True)
class Landing:
    """The catch of one gear in one part of the year.

    Attributes:
        weight: The whole weight that was landed.
        sample: The fish of it that were weighed.
    """

    weight: float
    sample: Sequence[LandedFish]


@dataclass(frozen=True)
class LandedCatch:
    """The fish that were landed.

    Attributes:
        total: The number of fish of all ages, with `unaged` among them.
        numbers: The number at each age, youngest first.
        mean_weights: The mean weight at each age.
        unaged: The number in length groups from which no fish was aged.
    """

    total: float
    numbers: dict[int, float]
    mean_weights: dict[int, float]
    unaged: float


def catch_from_landings(landings: Sequence[Landing]) -> LandedCatch:
    """Estimate the number of fish of each age in a catch that is known only by its weight.

    Formula:
        For each landing,

            fish = weight landed / the sample's mean weight
            fish in a length group = fish × the group's share of the sample
            fish of an age = sum over groups of (fish in the group × the age's share of its aged)

        The landings are then added up.

    Source:
        The methods of Patriarche's paper in the 1974 report, where a landing is one gear's catch
        in half a year, and the groups are inches.

    Departures:
        The paper does not say what became of a length group with no aged fish. Here its fish are
        counted as `unaged`, and are given to no age. As in the paper, there are no limits.

    Example:
        The sample's mean weight is 2 pounds, so 1,000 pounds are 500 fish, of which three in four
        are of age 3.

        >>> sample = [LandedFish(1.5, age=3, count=3), LandedFish(3.5, age=4)]
        >>> catch_from_landings([Landing(1000, sample)]).numbers
        {3: 375.0, 4: 125.0}

    Checked against:
        The paper prints neither its landings by gear nor its samples, so its Table 1 cannot be
        worked afresh. Its Table 3 has both pounds and numbers, and the one gives the other
        (test_the_reports_pounds_give_its_numbers_at_age). A simulated fishery whose true catch is
        known (test_a_simulated_fisherys_catch_at_age_is_recovered).
    """
    if not landings or any(map(_is_impossible, landings)):
        raise EstimatorError("each landing needs a weight, and sampled fish that weigh above zero")
    numbers: dict[int, float] = defaultdict(float)
    weights: dict[int, float] = defaultdict(float)
    unaged = 0.0
    for landing in landings:
        # The number of landed fish for which each sampled one stands.
        raising = landing.weight / math.fsum(fish.weight * fish.count for fish in landing.sample)
        groups = defaultdict(list)
        for fish in landing.sample:
            groups[fish.length_group].append(fish)
        for group in groups.values():
            in_group = raising * sum(fish.count for fish in group)
            aged = sum(fish.count for fish in group if fish.age is not None)
            if not aged:
                unaged += in_group
            for fish in group:
                if fish.age is not None:
                    like_it = in_group * fish.count / aged
                    numbers[fish.age] += like_it
                    weights[fish.age] += like_it * fish.weight
    if not numbers:
        raise EstimatorError("no sampled fish has an age")
    ages = sorted(numbers)
    return LandedCatch(
        total=math.fsum(numbers.values()) + unaged,
        numbers={age: numbers[age] for age in ages},
        mean_weights={age: weights[age] / numbers[age] for age in ages},
        unaged=unaged,
    )


def _is_impossible(landing: Landing) -> bool:
    amounts = [landing.weight, *(n for fish in landing.sample for n in (fish.weight, fish.count))]
    return not landing.sample or not all(0 < amount < math.inf for amount in amounts)

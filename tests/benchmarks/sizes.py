"""How often the size indices mislead when fish that are caught together are alike in length.

Run with `python -m tests.benchmarks.sizes`. The surveys are simulated.
"""

import math

import numpy as np
from scipy import stats

from estimators import catch_share, compare_lengths
from tests.estimators.test_sizes import schools, tallied

RUNS = 2000


def main():
    random = np.random.default_rng(5)
    for lifts, length in ((6, 16), (6, 19), (20, 16), (20, 19)):
        truth = 100 * stats.norm.sf(length, 15, math.sqrt(5))
        shares = []
        for _ in range(RUNS):
            catch = schools(random, lifts)
            shares.append(catch_share([sum(one >= length) for one in catch], list(map(len, catch))))
        held = np.mean([one.lower <= truth <= one.upper for one in shares])
        binomial = np.mean([one.binomial_lower <= truth <= one.binomial_upper for one in shares])
        print(f"PSD of {truth:.0f}, {lifts} lifts: limits held {held:.1%}, binomial {binomial:.1%}")
    tests = [
        compare_lengths(tallied(schools(random, 12)), tallied(schools(random, 12)))
        for _ in range(RUNS)
    ]
    by_lift = np.mean([one.p < 0.05 for one in tests])
    by_fish = np.mean([one.p_by_fish < 0.05 for one in tests])
    print(f"False alarms between like surveys: {by_lift:.1%} by lift, {by_fish:.1%} by fish")


if __name__ == "__main__":
    main()

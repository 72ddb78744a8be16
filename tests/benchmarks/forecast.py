"""Does the forecast's 80% range hold as often as it claims? On simulated closed lakes.

python -m tests.benchmarks.forecast [LAKES]
"""

import math
import sys
from collections import defaultdict

import numpy as np

import estimators
from tests.benchmarks.coverage import draw_lake, netting

COURSES = {
    "Steady": lambda chance: np.ones(60),
    "Falling 4 to 12% a day": lambda chance: chance.uniform(0.88, 0.96) ** np.arange(60),
    "Peaking on day 4 to 10": lambda chance: (
        1.5
        * np.exp(-0.5 * ((np.arange(1, 61) - chance.uniform(4, 10)) / chance.uniform(3, 6)) ** 2)
    ),
}


def within(days, actual):
    return (days.soonest or math.inf) <= actual <= (days.latest or math.inf)


def one_forecast(chance, course):
    """Returns whether the ranges for a tagging goal and, if there is a CV yet, a target CV held."""
    size, share = draw_lake(chance)
    now = int(chance.integers(3, 9))
    days, marks = zip(*netting(chance, size, share * course[: now + 30]), strict=True)
    needed = round(size * share * chance.uniform(1, 8))
    cv = estimators.multiple_census(days[:now]).headline.cv
    target = cv * chance.uniform(0.4, 0.9) if cv else None
    catches = [day.caught for day in days[:now][-7:]]
    told = estimators.forecast(days[:now], marks[now - 1], catches, marks_needed=needed, cv=target)
    ahead = range(1, 31)
    to_goal = next((n for n in ahead if marks[now + n - 1] - marks[now - 1] >= needed), math.inf)
    if not target:
        return within(told.to_goal, to_goal), None
    cvs = (estimators.multiple_census(days[: now + n]).headline.cv for n in ahead)
    to_cv = next((n for n, cv in enumerate(cvs, 1) if cv <= target), math.inf)
    return within(told.to_goal, to_goal), within(told.to_cv, to_cv)


def measure(lakes, seed=1):
    chance, held = np.random.default_rng(seed), defaultdict(list)
    for name, course in COURSES.items():
        for _ in range(lakes):
            goal, cv = one_forecast(chance, course(chance))
            held[name, "goal"].append(goal)
            held[name, "cv"] += [] if cv is None else [cv]
    return {key: np.mean(results) for key, results in held.items()}


if __name__ == "__main__":
    shares = measure(int(sys.argv[1]) if sys.argv[1:] else 1000, seed=2)
    print("| Catches | Days to the tagging goal | Days to the target CV |\n|---|---|---|")
    for name in COURSES:
        print(f"| {name} | {shares[name, 'goal']:.1%} | {shares[name, 'cv']:.1%} |")

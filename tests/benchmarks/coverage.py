"""Do the intervals hold as often as they claim, on every evening? On simulated closed lakes.

python -m tests.benchmarks.coverage [LAKES]
"""

import math
import sys
from collections import defaultdict

import numpy as np

import estimators

EVENINGS = (3, 4, 6, 9, 12)
GOAL_CV = 0.10


def netting(chance, size, shares):
    """Yields each day, and the marks out after it. Catches vary with the weather."""
    marked = 0
    for share in shares:
        caught = min(size, round(size * share * chance.lognormal(0, 0.3)))
        again = int(chance.hypergeometric(marked, size - marked, caught))
        yield estimators.CensusDay(None, caught, again, marked), (marked := marked + caught - again)


def draw_lake(chance):
    return int(chance.integers(800, 8001)), chance.uniform(0.015, 0.05)


def holds(interval, size):
    return interval.lower is not None and interval.lower <= size <= (interval.upper or math.inf)


def measure(lakes, seed=1):
    """Returns how often each interval held, by its name and the evening."""
    chance, held = np.random.default_rng(seed), defaultdict(list)
    for _ in range(lakes):
        size, share = draw_lake(chance)
        days = [day for day, _ in netting(chance, size, [share] * 30)]
        has_stopped = False
        for evening in range(2, len(days) + 1):
            if has_stopped and evening not in EVENINGS:
                continue
            census = estimators.multiple_census(days[:evening])
            if census.n is None:
                continue
            when = [evening] if evening in EVENINGS else []
            is_precise = census.headline.verdict != "imprecise" and census.headline.cv <= GOAL_CV
            if is_precise and not has_stopped:
                has_stopped = True
                when.append("stop")
            for key in when:
                held["The headline", key].append(holds(census.headline, size))
                held["Schumacher-Eschmeyer", key].append(holds(census, size))
                held["Schnabel", key].append(holds(census.schnabel, size))
    return {key: np.mean(results) for key, results in held.items()}


if __name__ == "__main__":
    shares = measure(int(sys.argv[1]) if sys.argv[1:] else 5000, seed=2)
    print("| 95% interval |", " | ".join(f"Evening {n}" for n in EVENINGS), "| At the stop |")
    print("|---" * 7 + "|")
    for name in ("The headline", "Schumacher-Eschmeyer", "Schnabel"):
        print(f"| {name} |", " | ".join(f"{shares[name, n]:.1%}" for n in (*EVENINGS, "stop")), "|")

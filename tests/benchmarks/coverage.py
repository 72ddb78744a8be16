"""Do the intervals and forecasts hold as often as they claim? On simulated closed lakes.

python -m tests.benchmarks.coverage
"""

import math
from collections import defaultdict

import numpy as np

import estimators

LAKES, FORECASTS = 10_000, 2000


def netting(chance, size, days, share, fading=1.0):
    """Yields each day, and the marks out after it. Catches vary with the weather."""
    marked = 0
    for day in range(days):
        caught = min(size, round(size * share * fading**day * chance.lognormal(0, 0.3)))
        again = int(chance.hypergeometric(marked, size - marked, caught))
        yield estimators.CensusDay(None, caught, again, marked), (marked := marked + caught - again)


def draw_lake(chance):
    return int(chance.integers(800, 8001)), chance.uniform(0.015, 0.05)


def intervals(chance, held):
    for _ in range(LAKES):
        size, share = draw_lake(chance)
        days = [day for day, _ in netting(chance, size, int(chance.integers(4, 15)), share)]
        census = estimators.multiple_census(days)
        if census.n is None:
            continue
        for name, result in {
            "Schumacher-Eschmeyer 95%, `protocol` df": census,
            "Schumacher-Eschmeyer 95%, `krebs` df": estimators.schumacher_eschmeyer(
                days, df="krebs"
            )[0],
            "Schnabel 95%": census.schnabel,
            "Likelihood 95%": census.likelihood,
        }.items():
            held[name].append(result.lower <= size <= (result.upper or math.inf))
        held["No closure warning"].append(all(w.code != "closure" for w in census.warnings))


def within(days, actual):
    return (days.soonest or math.inf) <= actual <= (days.latest or math.inf)


def forecasts(chance, held, fading, label):
    for _ in range(FORECASTS):
        size, share = draw_lake(chance)
        now = int(chance.integers(3, 9))
        days, marks = zip(*netting(chance, size, now + 30, share, fading), strict=True)
        needed = round(size * share * chance.uniform(1, 8))
        census = estimators.multiple_census(days[:now])
        target = census.cv * chance.uniform(0.4, 0.9) if census.cv else None
        catches = [day.caught for day in days[:now][-7:]]
        told = estimators.forecast(
            days[:now], marks[now - 1], catches, marks_needed=needed, cv=target
        )
        ahead = range(1, 31)
        actual = next((n for n in ahead if marks[now + n - 1] - marks[now - 1] >= needed), math.inf)
        held[f"Days to the tagging goal, 80% range, {label}"].append(within(told.to_goal, actual))
        if target:
            cvs = (estimators.schumacher_eschmeyer(days[: now + n])[1] for n in ahead)
            actual = next((n for n, cv in enumerate(cvs, 1) if cv <= target), math.inf)
            held[f"Days to a target CV, 80% range, {label}"].append(within(told.to_cv, actual))


def main():
    chance, held = np.random.default_rng(1), defaultdict(list)
    intervals(chance, held)
    forecasts(chance, held, 1.0, "steady catches")
    forecasts(chance, held, 0.92, "catches falling 8% a day")
    print("| What | Lakes | Held |\n|---|---|---|")
    for name, results in held.items():
        print(f"| {name} | {len(results):,} | {np.mean(results):.1%} |")


if __name__ == "__main__":
    main()

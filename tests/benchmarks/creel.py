"""Bias and interval coverage of the creel estimates, on simulated fisheries of known totals.

python -m tests.benchmarks.creel [SEASONS [WORDS OF A FISHERY'S NAME]]
"""

import statistics
import sys
from collections import defaultdict
from functools import partial

from fieldapp.demo import angling
from fieldapp.protocol import settings
from fieldapp.protocol.setup import Setup
from fieldapp.results import creel
from fieldapp.results.creel.targets import by_target
from fieldapp.survey.setup import create
from tests.benchmarks.party_fishery import Habits, PartyFishery
from tests.support import in_memory

SEASONS = 400


def lake(periods, **changes):
    records = [create.new_info("Lake", 2025), *create.protocol_records(settings.DEFAULT_PROTOCOL)]
    chosen = Setup.of(records).settings._replace(**changes)
    return list({one.id: one for one in records + settings.to_records(chosen) + periods}.values())


def demo_trial(base, seed):
    """Return the season's results, and each figure's estimate and truth."""
    fishery = angling.Fishery(Setup.of(base), seed)
    season, truth = creel.season(in_memory(base + fishery.records)), fishery.truth
    total = season.total
    return season, {
        "angler hours": (total.angler_hours, truth["angler minutes"] / 60),
        "angler trips": (total.angler_trips, truth["angler trips"]),
        "walleyes kept": (total.catch["harvested"]["WAE"], truth["harvested WAE"]),
        "walleyes released": (total.catch["released"]["WAE"], truth["released WAE"]),
    }


def party_trial(base, habits, seed):
    setup = Setup.of(base)
    fishery = PartyFishery(setup, seed, habits)
    season, truth = creel.season(in_memory(base + fishery.records)), fishery.truth
    total = season.total
    [seekers] = [one for one in by_target(season.strata, setup) if one.species == "WAE"]
    seekers_rate = truth["caught by seekers", "WAE"] / truth["hours", "WAE"]
    return season, {
        "angler hours": (total.angler_hours, truth["hours"]),
        "angler trips": (total.angler_trips, truth["trips"]),
        "walleyes kept": (total.catch["harvested"]["WAE"], truth["kept", "WAE"]),
        "walleyes caught": (total.catch["caught"]["WAE"], truth["caught", "WAE"]),
        "all fish caught": (total.all_catch["caught"], truth["caught"]),
        "hours for walleye": (seekers.angler_hours, truth["hours", "WAE"]),
        "seekers' catch rate": (seekers.catch_rate, seekers_rate),
    }


def fisheries():
    """Return a trial for each fishery, which takes a seed."""
    summer = lake(angling.summer(2025))
    weighting = lake(angling.summer(2025), weight_party_size=True)
    staying = Habits(stay_per_angler=0.25, at_the_ramp=1)
    crowded = Habits(shared_luck=True, crowding=0.5)
    everything = Habits(shared_luck=True, crowding=0.5, stay_per_angler=0.25)
    return {
        "By angler, boat and shore": partial(demo_trial, summer),
        "By angler, ice": partial(demo_trial, lake(angling.winter(2025))),
        "By angler, shared luck": partial(
            party_trial, summer, Habits(by_party=False, shared_luck=True)
        ),
        "By party": partial(party_trial, summer, Habits()),
        "By party, shared luck and less per rod": partial(party_trial, summer, crowded),
        "By party, longer stays": partial(party_trial, summer, staying),
        "By party, longer stays, weighted": partial(party_trial, weighting, staying),
        "By party, all three, weighted": partial(party_trial, weighting, everything),
    }


def report(name, trial, seasons):
    results, warned = defaultdict(list), 0
    for seed in range(seasons):
        season, figures = trial(seed)
        warned += any(warning.code == "party-size" for warning in season.warnings)
        for figure, pair in figures.items():
            results[figure].append(pair)
    for figure, pairs in results.items():
        errors = [found.estimate / truth - 1 for found, truth in pairs]
        bias, noise = statistics.fmean(errors), 2 * statistics.stdev(errors) / seasons**0.5
        held = [abs(q.estimate - truth) <= 2 * q.se for q, truth in pairs if q.se is not None]
        print(
            f"| {name} | {figure} | {bias:+.1%} ({noise:.1%}) | {len(held) / seasons:.0%} | "
            f"{statistics.fmean(held):.1%} | {warned / seasons:.0%} |",
            flush=True,
        )


def main(seasons=SEASONS, words=""):
    print(
        "| Fishery | Figure | Bias (± 2 SE) | Had a standard error | Of those, truth within 2 SE "
        "| Warned of party size |\n|---|---|---|---|---|---|"
    )
    for name, trial in fisheries().items():
        if words in name:
            report(name, trial, int(seasons))


if __name__ == "__main__":
    main(*sys.argv[1:])

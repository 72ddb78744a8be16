"""Do the season's figures hold a simulated year's truth, and do its methods check each other?

python -m tests.benchmarks.season [YEARS] [WORDS OF A LAKE'S NAME]
"""

import statistics
import sys
from collections import defaultdict
from typing import NamedTuple

from fieldapp import demo
from fieldapp.demo.netting import measured
from fieldapp.demo.returns import MONTHLY_GROWTH, YearConditions
from fieldapp.results.season import results
from tests.support import in_memory

REALISTIC = YearConditions(growth_spread=0.35, measuring_error=0.2)


class Lake(NamedTuple):
    is_spawning: bool = True
    conditions: YearConditions = REALISTIC


LAKES = {
    "Spawning": Lake(),
    "Spawning, no tag lost": Lake(conditions=REALISTIC._replace(tag_loss=0)),
    "Spawning, 15% of tags lost": Lake(conditions=REALISTIC._replace(tag_loss=0.15)),
    "Mixed": Lake(is_spawning=False),
    "Mixed, half of tags unreported": Lake(False, REALISTIC._replace(reporting=0.5)),
}
RATES = {
    "Exploitation by reward tags": "reward_tags",
    "Harvest over multiple census": "harvest_over_multiple",
    "Harvest over single census": "harvest_over_single",
}
# Each kind of disagreement, by the words that its warning begins with.
DISAGREEMENTS = {
    "abundance": "The estimates of",
    "exploitation": "The exploitation rates",
    "mortality": "Exploitation is",
}


def simulated_year(seed, lake, growths=(MONTHLY_GROWTH,)):
    """The truth of a year, and its walleyes' results with each of these monthly growths typed."""
    made = demo.simulate(seed=seed, is_spawning=lake.is_spawning, conditions=lake.conditions)
    data = in_memory(made.records)
    walleye = [data.setup.species.named("WAE")]
    choices = [results.SeasonChoices(growth=measured(growth)) for growth in growths]
    return made.year, [results.season(data, walleye, one)[0] for one in choices]


def figures_of(year, found):
    """Each figure's estimate, limits and truth."""
    figures = {}
    for name, source in {
        "Single census": "single-census",
        "Preferred abundance": found.preferred.legal.source,
    }.items():
        shown = found.estimate("legal", source).shown
        figures[name] = (shown.n, shown.lower, shown.upper or float("inf"), year.legal["WAE"])
    preferred = {"Preferred exploitation": found.preferred.exploitation.source}
    for name, key in (RATES | preferred).items():
        rate = found.rates[key]
        figures[name] = (rate.value, rate.lower, rate.upper, year.exploitation("WAE"))
    return figures


def one_year(seed):
    year, [found] = simulated_year(seed, LAKES["Mixed"])
    return figures_of(year, found)


def mean_and_margin(numbers):
    margin = 2 * statistics.stdev(numbers) / len(numbers) ** 0.5
    return f"{statistics.mean(numbers):+.1%} ± {margin:.1%}"


def measure(name, lake, years):
    figures, losses, warned = defaultdict(list), defaultdict(list), defaultdict(list)
    for seed in range(100, 100 + years):
        year, (found, typed_low) = simulated_year(seed, lake, (MONTHLY_GROWTH, MONTHLY_GROWTH / 2))
        for what, figure in figures_of(year, found).items():
            figures[what].append(figure)
        for what, one in (("growth as it is", found), ("growth typed at half", typed_low)):
            for kind, loss in (("seen", one.tag_loss_seen), ("used", one.rates["tag_loss"])):
                losses[f"{kind}, {what}"].append(loss.value - lake.conditions.tag_loss)
            warned[f"growth-too-low, {what}"].append(
                any(warning.code == "growth-too-low" for warning in one.warnings)
            )
        warned["default tag loss used"].append(found.tag_loss_source == "default")
        messages = [one.message for one in found.warnings if one.code == "methods-disagree"]
        warned["methods-disagree"].append(bool(messages))
        for kind, words in DISAGREEMENTS.items():
            warned[f"methods-disagree, of {kind}"].append(
                any(message.startswith(words) for message in messages)
            )
    print(f"\n{name}, {years} years\n\n| Figure | Bias | 95% limits held |\n|---|---|---|")
    for what, some in figures.items():
        errors = [value / truth - 1 for value, _, _, truth in some]
        held = statistics.mean(low is not None and low <= truth <= up for _, low, up, truth in some)
        print(f"| {what} | {mean_and_margin(errors)} | {held:.1%} |")
    for what, errors in losses.items():
        print(f"| Tag loss, in points, {what} | {mean_and_margin(errors)} | |")
    for what, times in warned.items():
        print(f"{what}: {statistics.mean(times):.1%} of years", flush=True)


def main(years="100", words=""):
    for name, lake in LAKES.items():
        if words.lower() in name.lower():
            measure(name, lake, int(years))


if __name__ == "__main__":
    main(*sys.argv[1:])

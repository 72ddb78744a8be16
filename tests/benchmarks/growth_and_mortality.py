"""Do a simulated lake's known growth and mortality fall within a survey's limits?

Run it as `growth_and_mortality [LAKES] [WORD]`. WORD picks the cases whose names hold it.
"""

import datetime as dt
import statistics
import sys
from collections import Counter, defaultdict
from itertools import islice
from typing import NamedTuple

import numpy as np

from db.records import AgeReading, Fish, Lift, Site
from fieldapp.demo import spawning
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import INCHES
from fieldapp.results.ages import ages
from fieldapp.survey.setup import create
from tests.support import in_memory

FIRST_DAY = dt.date(2025, 4, 13)
NIGHTS, NETS = 10, 12
OLDEST = 24
MATURE_AT = {"M": 3.0, "F": 4.0}  # the age at which half spawn


class Lake(NamedTuple):
    """The truth about a simulated lake's walleyes. Lengths are in inches."""

    spawners: int = 9000
    z: float = 0.45
    male: tuple[float, float] = (22.0, 0.25)  # L∞ and K
    female: tuple[float, float] = (27.0, 0.19)
    t0: float = 0
    year_class_sd: float = 0.4  # of the logarithm of recruitment
    year_class_memory: float = 0  # the correlation between one year class and the next
    misread: float = 0.02  # the chance, for each year of age, that a reader is a year out
    missed_annuli: float = 0  # the chance that all readers miss each annulus after the eighth
    has_lone_old_fish: bool = False


CASES = {
    "Usual": Lake(),
    "t0 −1.5": Lake(t0=-1.5),
    "Uneven recruitment": Lake(year_class_sd=0.8),
    "A lone old fish": Lake(has_lone_old_fish=True),
    "Small lake, Z 0.7": Lake(spawners=2000, z=0.7),
    "Sexes alike": Lake(female=(22.0, 0.25)),
    "Runs of good years": Lake(year_class_sd=0.6, year_class_memory=0.5),
    "Old fish under-aged": Lake(missed_annuli=0.25),
}


def spawners(lake, chance):
    """Return each spawner's age, whether it is male, and its true length."""
    years = np.arange(1, OLDEST + 1)
    strengths = chance.normal(0, lake.year_class_sd, OLDEST)
    fresh = (1 - lake.year_class_memory**2) ** 0.5
    for at in range(1, OLDEST):
        strengths[at] = lake.year_class_memory * strengths[at - 1] + fresh * strengths[at]
    alive = np.exp(strengths - lake.z * years)
    odds = np.concatenate([alive / (1 + np.exp(-2.5 * (years - MATURE_AT[sex]))) for sex in "MF"])
    drawn = chance.choice(2 * OLDEST, lake.spawners, p=odds / odds.sum())
    age, is_male = drawn % OLDEST + 1, drawn < OLDEST
    l_inf, k = np.where(is_male[:, None], lake.male, lake.female).T
    # Each fish has a curve of its own, and strays a little from that too.
    l_inf = l_inf * chance.normal(1, 0.06, lake.spawners)
    k = k * chance.normal(1, 0.08, lake.spawners)
    length = l_inf * -np.expm1(-k * (age - lake.t0)) + chance.normal(0, 0.3, lake.spawners)
    return age, is_male, length


def readings_of(fish_id, age, lake, chance):
    """Return two readers' ages, and a third's if they differ."""
    shown = age - chance.binomial(max(age - 8, 0), lake.missed_annuli)
    errors = chance.choice([-1, 1], 3) * (chance.random(3) < lake.misread * age)
    read = [int(shown + error) for error in errors]
    readers = "AB" if read[0] == read[1] else "ABC"
    return [
        AgeReading(f"{fish_id} {reader}", fish_id, reader, seen)
        for reader, seen in zip(readers, read, strict=False)
    ]


def survey_of(lake, seed, setup_records):
    """Net a lake, ageing the first fish of each inch and sex up to the protocol's quota."""
    chance = np.random.default_rng(seed)
    walleye = Setup.of(setup_records).species.named("WAE")
    age, is_male, length = spawners(lake, chance)
    records = [*setup_records, Site("site", "Site")]
    handled, sampled = set(), Counter()
    run = spawning.nights(spawning.SpawningRun(), is_male, NETS, catchability=0.07, chance=chance)
    for day, night in enumerate(islice(run, NIGHTS)):
        lift = Lift(f"lift {day}", None, "site", "fyke", FIRST_DAY + dt.timedelta(day), nights=1)
        records.append(lift)
        measured = np.round(length[night.fish] + chance.normal(0, 0.15, len(night.fish)), 1)
        for index, inches in zip(night.fish.tolist(), measured.tolist(), strict=True):
            if index in handled:
                continue  # its clip keeps it out of the key
            handled.add(index)
            sex = "M" if is_male[index] else "F"
            fish = Fish(f"fish {index}", lift.id, walleye.id, index, INCHES.stored(inches), sex)
            sampled[sex, int(inches)] += 1
            if sampled[sex, int(inches)] <= walleye.structure_quota:
                fish = fish._replace(sample=str(index))
                records += readings_of(fish.id, int(age[index]), lake, chance)
            records.append(fish)
    if lake.has_lone_old_fish:
        length = INCHES.stored(lake.female[0])
        records.append(Fish("old", lift.id, walleye.id, length=length, sex="F", age=28))
    return in_memory(records), walleye


class Tally:
    """Each figure's errors, and how often its limits held and each remark was made."""

    def __init__(self):
        self.errors, self.held, self.said = defaultdict(list), defaultdict(list), defaultdict(list)

    def add(self, name, value, lower, upper, truth):
        self.errors[name].append(value / truth - 1)
        self.held[name].append(lower <= truth <= (np.inf if upper is None else upper))

    def cell(self, name):
        if not self.held[name]:
            return ""
        return f"{statistics.mean(self.errors[name]):+.0%}, {statistics.mean(self.held[name]):.0%}"

    def share(self, name):
        return f"{statistics.mean(self.said[name]):.0%}" if self.said[name] else ""


def score_growth(found, lake, tally):
    truths = {"M": lake.male, "F": lake.female}
    if lake.male == lake.female:
        truths["all"] = lake.male
    for sex, (l_inf, k) in truths.items():
        curve = found.groups[sex].curve
        fit, limits = curve
        tally.said["Growth given"].append(limits is not None)
        if limits is None:
            continue
        tally.add("L∞", fit.l_inf, limits.l_inf_lower, limits.l_inf_upper, l_inf)
        tally.add("K", fit.k, limits.k_lower, limits.k_upper, k)
        earliest = -np.inf if limits.t0_lower is None else limits.t0_lower
        tally.said["t0 held"].append(earliest <= lake.t0 <= limits.t0_upper)
        tally.said["L∞ ± 2 SE held"].append(abs(fit.l_inf - l_inf) <= 2 * fit.l_inf_se)
        tally.said["Called bent"].append(limits.is_bent)
        tally.said["L∞ too weak"].append(curve.is_weak)
    if found.sexes_differ:
        tally.said["Sexes differ"].append(found.sexes_differ.p_f < 0.05)
    tally.said["An age doubted"].append(found.doubted > 0)


def score_mortality(found, lake, tally):
    group = found.groups["all"]
    mortality = group.mortality
    curves = [*mortality.estimates.items(), ("catch_curve", group.catch_curve)]
    curves += [("weighted, one sex", found.groups[sex].mortality.leading) for sex in "MF"]
    for name, curve in curves:
        if curve.z:
            tally.add(name, curve.z, curve.z_lower, curve.z_upper, lake.z)
    tally.said["Z given"].append(mortality.leading.z is not None)
    if mortality.leading.z:
        tally.said["Z too weak"].append(mortality.is_weak)
        tally.said["Ages matter"].append(mortality.ages_warning is not None)


def tally_of(lake, seeds):
    setup_records = [create.new_info("Simulated", FIRST_DAY.year)]
    setup_records += create.protocol_records("michigan-large-lakes")
    tally = Tally()
    for seed in seeds:
        found = ages.ages(*survey_of(lake, seed, setup_records))
        score_growth(found, lake, tally)
        score_mortality(found, lake, tally)
    return tally


def print_table(tallies, figures, remarks):
    print(f"\n| Lake | {' | '.join([*figures, *remarks])} |")
    print("|---" * (1 + len(figures) + len(remarks)) + "|")
    for case, tally in tallies.items():
        print(f"| {case} | {' | '.join([*map(tally.cell, figures), *map(tally.share, remarks)])} |")


def main(lakes=100, word=""):
    seeds = range(1000, 1000 + int(lakes))
    tallies = {case: tally_of(lake, seeds) for case, lake in CASES.items() if word in case}
    print(
        f"{lakes} simulated lakes of each kind. A pair is the bias, and how often the limits held."
    )
    print_table(
        tallies,
        figures=["L∞", "K"],
        remarks=["t0 held", "L∞ ± 2 SE held", "Called bent", "L∞ too weak", "Sexes differ"],
    )
    print_table(
        tallies,
        figures=["weighted", "weighted, one sex", "chapman-robson", "regression", "catch_curve"],
        remarks=["Z too weak", "Ages matter"],
    )
    print_table(tallies, figures=[], remarks=["Growth given", "Z given", "An age doubted"])
    print("\nRoot mean square error of Z:")
    for case, tally in tallies.items():
        methods = ("weighted", "chapman-robson", "regression", "catch_curve")
        errors = [f"{name} {np.mean(np.square(tally.errors[name])) ** 0.5:.0%}" for name in methods]
        print(f"  {case}: {', '.join(errors)}")


if __name__ == "__main__":
    main(*sys.argv[1:])

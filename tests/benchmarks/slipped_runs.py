"""How many slipped runs of tags are found, and how soon? On simulated surveys.

It is the second part of `python -m tests.benchmarks.mistakes`.
"""

import random
import statistics
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from db.records import Fish, Lift
from db.store import Store
from fieldapp import demo
from fieldapp.entry.netting import renumbering
from fieldapp.entry.netting.recorder import Recorder
from fieldapp.review import slipped_runs
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.support import in_memory

LAKES, BOAT_LAKES, DAYS = 20, 4, 15
TENTH = 254
# Each kind of run: the true number less the recorded one, and how many fish before it is noticed.
RUNS = {
    "Tag lost, 10 fish": (1, 10),
    "Tag lost, 30 fish": (1, 30),
    "Tag lost, never noticed": (1, None),
    "Two tags lost, never noticed": (2, None),
    "Tag not used, never noticed": (-1, None),
}


def slipped(records, series, start, by, length):
    """Return a lake's records as they would be, had one series slipped at the number `start`."""

    def moved(tag, step, first):
        number = series.number_of(tag or "")
        return series.printed(number + step) if number and number >= first else tag

    changed = []
    for one in records:
        if not isinstance(one, Fish):
            changed.append(one)
        elif by > 0:  # every tag from `start` on was truly a higher one
            noticed = start + length if length else series.numbers.stop
            seen, applied = moved(one.tag_seen, by, start), moved(one.tag_applied, by, noticed)
            changed.append(one._replace(tag_seen=seen, tag_applied=applied))
        else:  # a fish that took no tag was recorded with `start`
            if series.number_of(one.tag_applied or "") == start:
                changed.append(one._replace(id="untagged", length=one.length + 12 * TENTH))
            changed.append(one._replace(tag_applied=moved(one.tag_applied, 1, start)))
    return changed


def roughly_measured(records, chance):
    """Add an error with an SD of 0.2 in to the length of each recapture."""
    return [
        one._replace(length=one.length + round(chance.gauss(0, 2)) * TENTH)
        if isinstance(one, Fish) and one.tag_seen
        else one
        for one in records
    ]


def found_in(records, through=None):
    """Return the slips that the review lists on the evening of a day, or at the end."""
    later = {r.id for r in records if through and isinstance(r, Lift) and r.day and r.day > through}
    kept = [r for r in records if r.id not in later and getattr(r, "lift_id", None) not in later]
    return [one.slip for one in slipped_runs.slip_findings(in_memory(kept))]


def by_recaptures(seed, with_other_mistakes, counts, nights, alarms):
    chance = random.Random(seed)
    clean = demo.Simulation(seed, days=DAYS).records
    rough = roughly_measured(clean, chance)
    alarms.update(
        clean=len(found_in(clean)),
        rough=len(found_in(rough)),
        mistakes=len(found_in(with_other_mistakes(rough, chance))),
    )
    lake = in_memory(rough)
    for kind, (by, length) in RUNS.items():
        series = chance.choice([one for one in lake.setup.series if one.kind != "large"])
        given = {series.number_of(f.tag_applied or ""): f for f in lake.fish.values()}
        start = chance.choice(sorted(filter(None, given))[:-30])
        began = lake.lifts[given[start].lift_id].day
        records = slipped(rough, series, start, by, length)

        def right(slips, series=series, by=by):
            return [s for s in slips if s.by == by and s.ledger.series.record == series.record]

        listed = found_in(records)
        counts[kind].update(planted=1, wrong=len(listed) - len(right(listed)[:1]))
        if slips := right(listed):
            counts[kind].update(found=1, holds_start=start in slips[0].likely_starts())
            days = [day for day in lake.days if day >= began]
            first = next(day for day in days if right(found_in(records, day)))
            nights[kind].append(((first - began).days, len(slips[0].likely_starts())))


class Boat:
    """A simulated crew that types a lake's new fish, and now and then slips."""

    def __init__(self, survey, chance, slip_rate):
        self.survey, self.chance, self.slip_rate = survey, chance, slip_rate
        self.next_tag = {one.record.id: one.numbers.start for one in survey.setup.series}
        self.slips = {}  # by series: the recorded number at which an unnoticed slip began
        self.truth, self.caught_after, self.counts = {}, [], Counter()

    def lift(self, lift, catch):
        recorder = Recorder(self.survey, lift.id)
        for fish in catch:
            recorder.choose_species(self.survey.setup.species.by_id[fish.species_id])
            recorder.submit(f"{fish.length // TENTH}{fish.sex}")
            recorder.keep()
            self.tag(recorder, recorder.open_lift.fish[-1])
            if strip := recorder.read_backs.due:
                self.read_back(recorder, strip)
        for strip in recorder.read_backs.due_at_finish():
            self.read_back(recorder, strip)
        recorder.close()

    def tag(self, recorder, fish):
        series = recorder.open_lift.supplies.strip_of(fish.tag_applied).series
        key = series.record.id
        self.counts.update(fish=1)
        if key not in self.slips and self.chance.random() < self.slip_rate:
            self.slips[key] = series.number_of(fish.tag_applied)
            self.counts.update(planted=1)
            if self.chance.random() < 0.3:
                self.truth[fish.id] = None  # it got away untagged
                return
            self.next_tag[key] += 1
        self.truth[fish.id] = series.printed(self.next_tag[key])
        self.next_tag[key] += 1

    def read_back(self, recorder, asked):
        key, checks = asked.series.record.id, recorder.read_backs
        digits = asked.series.printed(self.next_tag[key])[-3:]
        reading = checks.read(digits, checks.strip_of_series(key))
        self.counts.update(read_backs=1)
        if not reading.by:
            checks.save(reading)
        elif key not in self.slips:
            self.counts.update(false=1)
        else:
            slip, start = checks.slip(reading), self.slips.pop(key)
            self.caught_after.append(reading.strip.position - start)
            renumbering.save(self.survey, slip, renumbering.renumber(slip, start, checks.day))


def by_read_backs(seed, folder, slip_rate):
    records = demo.Simulation(seed, days=5).records
    lake, path = in_memory(records), folder / f"boat-{seed}-{slip_rate}.fishdb"
    without_fish = [one for one in records if not isinstance(one, Fish)]
    unfinished = [r._replace(finished=False) if isinstance(r, Lift) else r for r in without_fish]
    Store.create(path, demo.AUTHOR, unfinished)
    with Survey(path, Laptop(folder / f"laptop-{seed}-{slip_rate}")) as survey:
        boat = Boat(survey, random.Random(seed), slip_rate)
        for lift in lake.lifted:
            boat.lift(lift, [fish for fish in lake.by_lift[lift.id] if fish.tag_applied])
        wrong = sum(fish.tag_applied != boat.truth[fish.id] for fish in survey.store.all(Fish))
    boat.counts.update(wrong=wrong)
    return boat


def report(with_other_mistakes):
    with tempfile.TemporaryDirectory() as folder:
        boats = [by_read_backs(seed, Path(folder), 0.03) for seed in range(BOAT_LAKES)]
        careful = by_read_backs(BOAT_LAKES, Path(folder), 0).counts
    total = sum((boat.counts for boat in boats), Counter())
    after = [fish for boat in boats for fish in boat.caught_after]
    print(
        f"\nBy read-back: {len(after)} of {total['planted']} slips among {total['fish']:,} tagged "
        f"fish were found, after a median of {statistics.median(after):g} fish and at most "
        f"{max(after)}. It took {total['read_backs']} read-backs, and {total['wrong']} fish were "
        f"left with a wrong tag. With no slips, {careful['false']} of {careful['read_backs']} "
        "read-backs disagreed.\n"
    )
    counts, nights, alarms = defaultdict(Counter), defaultdict(list), Counter()
    for seed in range(LAKES):
        by_recaptures(seed, with_other_mistakes, counts, nights, alarms)
    print(
        "| Slipped run | Planted | Found by recaptures | Days until found, median | Likely starts, "
        "median | True start among them | Other runs listed |\n|---|---|---|---|---|---|---|"
    )
    for kind, c in counts.items():
        days, spans = (
            [f"{statistics.median(v):g}" for v in zip(*nights[kind], strict=True)]
        ) or "––"
        print(
            f"| {kind} | {c['planted']} | {c['found']} | {days} | {spans} | {c['holds_start']} | "
            f"{c['wrong']} |"
        )
    print(
        f"\nFalse runs in {LAKES} lakes with no slip: {alarms['clean']} as simulated, "
        f"{alarms['rough']} with rough measuring, and {alarms['mistakes']} with the other mistakes "
        "as well."
    )

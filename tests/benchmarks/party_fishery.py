"""A simulated fishery in which parties choose targets and share luck, and a clerk who samples it.

The demo's fishery meets the estimators' assumptions. This one can break them, one at a time.
"""

import random
from collections import Counter
from typing import NamedTuple

from db.records import Count, Interview, InterviewCatch
from fieldapp import values
from fieldapp.entry.creel import scheduling
from fieldapp.protocol import calendar

PARTIES_A_DAY = {"boat": 17, "shore": 5}
TARGETS = {"WAE": 0.55, "YEP": 0.15, None: 0.3}
# The fish caught in an hour by an angler who seeks the species, and by any other.
RATES = {"WAE": (0.25, 0.06), "YEP": (0.6, 0.08)}
SHARE_KEPT = 0.4
MEAN_SIZE = 2.07


class Habits(NamedTuple):
    """How the anglers and the clerk behave."""

    by_party: bool = True  # the clerk records one catch for the party
    at_the_ramp: float = 0.3  # the share of parties that are met only as they leave
    shared_luck: bool = False  # a party's anglers all do well, or all badly
    stay_per_angler: float = 0  # each further angler adds this share to the trip's length
    crowding: float = 0  # each rod's rate is the party's size to the power of minus this


class Fish(NamedTuple):
    minute: float
    code: str
    is_kept: bool


class Party(NamedTuple):
    mode: str
    start: int
    end: int
    target: str | None
    catches: list[list[Fish]]  # a list for each angler


class PartyFishery:
    """`records` has the clerk's counts and interviews, and `truth` the totals of every trip."""

    def __init__(self, setup, seed, habits):
        self.setup, self.habits, self.random = setup, habits, random.Random(f"parties {seed}")
        self.truth, self.records = Counter(), []
        shifts = {shift.day: shift for shift in scheduling.draw_schedule(setup, seed)}
        for period in setup.periods:
            for day in calendar.days_of(period):
                parties = self.parties(period, day)
                if day in shifts:
                    self.count(shifts[day], parties)
                    for party in parties:
                        self.meet(shifts[day], party)

    def moments(self, mean):
        """Yield a Poisson number of random moments, each as a share of the whole time."""
        moment = 0
        while (moment := moment + self.random.expovariate(mean)) < 1:
            yield moment

    def parties(self, period, day):
        (dawn, _), (_, dusk) = scheduling.shifts_of(period)
        is_weekend = calendar.day_type(day, self.setup.settings) == "weekend"
        busy = self.random.lognormvariate(0, 0.3) * (1.7 if is_weekend else 1)
        return [
            self.party(mode, dawn, dusk)
            for mode, usual in PARTIES_A_DAY.items()
            for _ in self.moments(usual * busy)
        ]

    def party(self, mode, dawn, dusk):
        chance, habits = self.random, self.habits
        [size] = chance.choices((1, 2, 3, 4), weights=(25, 50, 18, 7))
        [target] = chance.choices(list(TARGETS), weights=TARGETS.values())
        stay = 1 + habits.stay_per_angler * (size - MEAN_SIZE)
        minutes = min(round(stay * (45 + chance.gammavariate(4, 45))), dusk - dawn - 1)
        start = chance.randrange(dawn, dusk - minutes)
        party_luck = chance.expovariate(1)
        catches = []
        for _ in range(size):
            luck = party_luck if habits.shared_luck else chance.gammavariate(2, 0.5)
            effort = luck * size**-habits.crowding * minutes / 60
            catches.append(self.catch(target, effort, start, minutes))
        self.truth["hours"] += size * minutes / 60
        self.truth["hours", target] += size * minutes / 60
        self.truth["trips"] += size
        return Party(mode, start, start + minutes, target, catches)

    def catch(self, target, effort, start, minutes):
        caught = []
        for code, (if_sought, otherwise) in RATES.items():
            for share in self.moments(effort * (if_sought if code == target else otherwise)):
                fish = Fish(start + share * minutes, code, self.random.random() < SHARE_KEPT)
                caught.append(fish)
                self.truth["kept", code] += fish.is_kept
                self.truth["caught", code] += 1
                self.truth["caught"] += 1
                self.truth["caught by seekers", code] += code == target
        return caught

    def add(self, kind, **fields):
        self.records.append(kind(id=str(len(self.records)), **fields))
        return self.records[-1]

    def count(self, shift, parties):
        for time in map(values.time, shift.count_times.split(",")):
            for mode in PARTIES_A_DAY:
                out = [one for one in parties if one.mode == mode and one.start <= time < one.end]
                number = len(out) if mode == "boat" else sum(len(one.catches) for one in out)
                self.add(Count, day=shift.day, time=time, section="", mode=mode, number=number)

    def meet(self, shift, party):
        passing = self.random.randrange(shift.start, shift.end)
        if self.random.random() < self.habits.at_the_ramp:
            if shift.start <= party.end < shift.end:
                self.interview(shift.day, party.end, party)
        elif party.start + 60 <= passing < party.end:  # a trip under an hour old is passed by
            self.interview(shift.day, passing, party)

    def interview(self, day, time, party):
        species, name = self.setup.species, str(len(self.records))
        catches = party.catches
        if self.habits.by_party:
            catches = [[fish for catch in catches for fish in catch]]
        for catch in catches:
            interview = self.add(
                Interview,
                party=name,
                day=day,
                section="",
                mode=party.mode,
                party_size=len(party.catches),
                start=party.start,
                end=time,
                complete=time == party.end,
                target_id=party.target and species.named(party.target).id,
                whole_party=self.habits.by_party,
            )
            so_far = Counter((fish.code, fish.is_kept) for fish in catch if fish.minute <= time)
            for code in sorted({code for code, _ in so_far}):
                self.add(
                    InterviewCatch,
                    interview_id=interview.id,
                    species_id=species.named(code).id,
                    harvested=so_far[code, True],
                    released=so_far[code, False],
                )

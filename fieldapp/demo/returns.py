"""The netted lake's simulated year: its fish grow, shed tags, are caught, and are reported."""

import datetime as dt
import random
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from db.records import Contact, CreelFish, Record, Site, TagReturn, derived_id
from db.tag_key import tag_key
from fieldapp.demo.angling import Landed
from fieldapp.demo.netting import Animal, Simulation, measured
from fieldapp.entry.returns.entry import contact_id
from fieldapp.protocol.setup import OWN_CLIP, Setup
from fieldapp.protocol.species import is_legal

MONTHLY_GROWTH = 0.2  # inches, from June to November
_RELEASED = 0.03  # the share of legal fish that anglers let go
_WINTER_HARVEST = 0.06  # as a share of the summer's
_REPORTING_RATES = {"reward": 1.0, "other": 0.85, "seen by the clerk": 0.7}
_MOST_DRAWS = 200  # in search of a legal fish, since a small lake may have none left


class YearConditions(NamedTuple):
    """How far a simulated year departs from the tidy one that the estimators assume."""

    tag_loss: float = 0.05
    growth_spread: float = 0  # the SD of the log of a fish's own rate of growth
    measuring_error: float = 0  # the SD in inches, between the crew's length and the clerk's
    reporting: float = 1  # multiplies the share of every kind of tag that is sent in


class _TaggedCatch(NamedTuple):
    """A tagged fish that an angler caught, and may or may not report."""

    tag: str
    day: dt.date
    is_kept: bool
    length: int
    code: str


class SimulatedYear:
    """Follows the lake's fish from the end of netting, and knows how many anglers took."""

    def __init__(self, lake: Simulation, seed: int, conditions: YearConditions) -> None:
        self._conditions = conditions
        self._variation = random.Random(f"variation {seed}")
        self._setup = Setup.of(lake.records)
        self._random = random.Random(f"year {seed}")
        self._sites = [record for record in lake.records if isinstance(record, Site)]
        self._animals: dict[str, list[Animal]] = {}
        self.legal: dict[str, int] = {}  # alive at the end of netting, by species code
        self.harvested = Counter[str]()  # of the fish that were legal in spring
        self._kept = Counter[str]()  # including those that have grown to legal size since
        self._tagged_catches: list[_TaggedCatch] = []
        for code, animals in lake.animals.items():
            living = [animal for animal in animals if animal.alive]
            self._animals[code] = living
            self.legal[code] = sum(self._is_legal(code, animal.length) for animal in living)
            for animal in living:
                spread = conditions.growth_spread
                animal.growth = self._variation.lognormvariate(-(spread**2) / 2, spread)
                if animal.tag and self._random.random() < conditions.tag_loss:
                    animal.tag = None

    def _is_legal(self, code: str, inches: float) -> bool:
        return is_legal(self._setup.species.named(code), measured(inches))

    def exploitation(self, code: str) -> float:
        """Return the true share of the spring's legal fish that anglers have kept."""
        return self.harvested[code] / self.legal[code]

    def _hook(self, code: str, day: dt.date) -> tuple[Animal, float] | None:
        """Draw a living fish that is legal by this day, with the inches that it has grown to."""
        if code not in self._animals:
            return None
        months_since_may = 12 * (day.year - self._setup.info.year) + day.month - 5
        growing_months = min(max(months_since_may, 0), 6)
        for _ in range(_MOST_DRAWS):
            animal = self._random.choice(self._animals[code])
            inches = round(animal.length, 1) + MONTHLY_GROWTH * animal.growth * growing_months
            if animal.alive and self._is_legal(code, inches):
                return animal, inches
        return None

    def land(self, code: str, day: dt.date) -> Landed | None:
        """Take a legal fish out of the lake. Return None for a species that was not marked."""
        while hooked := self._hook(code, day):
            animal, inches = hooked
            length = measured(self._variation.gauss(inches, self._conditions.measuring_error))
            is_kept = self._random.random() > _RELEASED
            if animal.tag:
                self._tagged_catches.append(
                    _TaggedCatch(tag=animal.tag, day=day, is_kept=is_kept, length=length, code=code)
                )
            if is_kept:
                animal.alive = False
                self._kept[code] += 1
                if self._is_legal(code, animal.length):
                    self.harvested[code] += 1
                clip = OWN_CLIP if animal.clipped else None
                return Landed(length=length, tag=animal.tag, clip=clip)
        return None

    def finish(self, creel: Iterable[Record]) -> list[Record]:
        """Fish the winter, which no clerk sees, and return the year's tag returns."""
        self._fish_the_winter()
        seen_by_clerk = {record.tag_seen for record in creel if isinstance(record, CreelFish)}
        records: list[Record] = []
        reported = set()
        for number, catch in enumerate(self._tagged_catches, 1):
            if catch.is_kept and catch.tag in seen_by_clerk:
                kind = "seen by the clerk"
            elif self._setup.is_reward(tag_key(catch.tag)):
                kind = "reward"
            else:
                kind = "other"
            # A second release of one fish on one day would look like a return entered twice.
            is_repeat = not catch.is_kept and (catch.tag, catch.day) in reported
            chance = _REPORTING_RATES[kind] * self._conditions.reporting
            if self._random.random() < chance and not is_repeat:
                reported.add((catch.tag, catch.day))
                records += self._report(catch, number)
        return records

    def _fish_the_winter(self) -> None:
        first_day = dt.date(self._setup.info.year, 12, 15)
        for code, kept in list(self._kept.items()):
            days_in = self._random.choices(range(70), k=round(kept * _WINTER_HARVEST))
            for days in sorted(days_in):
                self.land(code, first_day + dt.timedelta(days))

    def _report(self, catch: _TaggedCatch, number: int) -> list[Record]:
        """Return the tag return for a catch, and its angler's name and address."""
        tag_return = TagReturn(
            id=derived_id("simulated return", number),
            tag=catch.tag,
            day=catch.day,
            harvested=catch.is_kept,
            species_id=self._setup.species.named(catch.code).id,
            length=catch.length,
            location=self._random.choice(self._sites).name,
            entered=number,
        )
        contact = Contact(
            id=contact_id(tag_return.id),
            return_id=tag_return.id,
            name=f"Simulated angler {number}",
            address=f"{number} Demo Road; Demo",
        )
        return [tag_return, contact]

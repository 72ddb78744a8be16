"""Sorting counts and interviews into strata, and estimating each stratum's effort and catch."""

import datetime as dt
import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import estimators
from db.records import Count, Period
from estimators import Quantity, Trip
from fieldapp.protocol import calendar
from fieldapp.protocol.settings import Settings
from fieldapp.protocol.setup import Setup
from fieldapp.results.creel.parties import Interviewed, Party, mean_size, parties_of
from fieldapp.rules.creel import Angler, anglers_in
from fieldapp.survey.snapshot import Snapshot

FATES = ("harvested", "released", "caught")  # the last is the other two together
BySpecies = dict[str, Quantity]  # by the species' code


class StratumKey(NamedTuple):
    """A stratum is one mode of fishing, in one section, on one type of day in one period."""

    period: Period
    day_type: str
    section: str
    mode: str

    def __str__(self) -> str:
        words = [self.period.name, self.day_type, self.section, calendar.MODES[self.mode].lower()]
        return " ".join(word for word in words if word)


@dataclass(frozen=True)
class Totals:
    """The effort and catch of one stratum, or of several added together."""

    angler_hours: Quantity
    angler_trips: Quantity
    catch: dict[str, BySpecies]  # by fate
    rates: dict[str, BySpecies]  # fish per hour, by fate
    all_catch: dict[str, Quantity]  # of every species together, by fate
    all_rates: dict[str, Quantity]
    complete: bool  # no stratum had to be left out


@dataclass(frozen=True)
class Stratum:
    """One stratum's estimates, and how much data they are based on."""

    key: StratumKey
    days: list[dt.date]
    days_counted: int
    interviewed: list[Interviewed]
    parties: list[Party]  # only where the clerk counted parties, and not anglers
    lacks: str  # "counts", "interviews", or empty if it is estimated
    trip_length_from: str | None  # "stratum", "period" or "season"
    totals: Totals

    @property
    def interviews(self) -> int:
        return len(self.interviewed)


class _DayKind(NamedTuple):
    """The part of a stratum's key that the calendar decides."""

    period: Period
    day_type: str


class _TripLength(NamedTuple):
    """The mean hours of an angler's finished trip, and which trips it is the mean of."""

    hours: Quantity
    source: str | None


class CreelSample:
    """A survey's counts and interviews, sorted into their strata."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._setup = setup = snapshot.setup
        self.days: dict[dt.date, _DayKind] = {}  # every day of every period
        for period in setup.periods:
            for day in calendar.days_of(period):
                self.days[day] = _DayKind(period, calendar.day_type(day, setup.settings))
        self.outside_periods = 0  # counts and interviews that belong to no stratum
        self._counts = defaultdict[StratumKey, dict[dt.date, list[float]]](dict)
        self._trips = defaultdict[StratumKey, list[Trip]](list)
        self._interviewed = defaultdict[StratumKey, list[Interviewed]](list)

        for count in snapshot.of(Count).values():
            if key := self._key(count.day, count.section, count.mode):
                self._counts[key].setdefault(count.day, []).append(count.number)
            else:
                self.outside_periods += 1
        for angler in snapshot.anglers:
            interview = angler.interview
            if key := self._key(interview.day, interview.section, interview.mode):
                trip = _trip(angler, setup)
                self._trips[key].append(trip)
                self._interviewed[key].append(Interviewed(interview, trip))
            else:
                self.outside_periods += 1
        self.species = self._species_to_report()

    def strata(self) -> list[Stratum]:
        """Estimate every stratum that has days, whether or not it has data."""
        strata = []
        for key in _expected_keys(self._setup, with_data=[*self._counts, *self._trips]):
            its_kind = _DayKind(key.period, key.day_type)
            if days := [day for day, kind in self.days.items() if kind == its_kind]:
                strata.append(self._estimate(key, days))
        return strata

    def _key(self, day: dt.date, section: str, mode: str) -> StratumKey | None:
        """Find a record's stratum. A day that is in no period has none."""
        kind = self.days.get(day)
        if kind is None:
            return None
        sections = self._setup.settings.sections
        if not section and len(sections) == 1:
            section = sections[0]
        # By position, since this runs for every count and interview.
        return StratumKey(kind.period, kind.day_type, section, mode)

    def _species_to_report(self) -> list[str]:
        """List the codes of the target species, and of any other that anglers caught."""
        caught = Counter[str]()
        for trips in self._trips.values():
            for trip in trips:
                caught.update(trip.harvested)
                caught.update(trip.released)
        species = self._setup.species.by_id.values()
        return [one.code for one in species if caught[one.code] or one.role == "target"]

    def _estimate(self, key: StratumKey, days: list[dt.date]) -> Stratum:
        settings = self._setup.settings
        counts_by_day = list(self._counts[key].values())
        trips = self._trips[key]
        hours = estimators.count_effort(counts_by_day, len(days), key.period.hours)
        parties = []
        if key.mode in calendar.PARTY_MODES:  # the clerk counted boats or shanties, not anglers
            parties = parties_of(self._interviewed[key])
            party_size = mean_size(parties, by_trip_length=settings.weight_party_size)
            hours = estimators.product(hours, party_size)

        # Every species that nobody caught has this rate, so it is worked out only once.
        rate_of_none = catch_rate(trips, [0] * len(trips), settings)

        def rate(fate: str, code: str | None) -> Quantity:
            # A sum is taken trip by trip, so that its variance allows for its parts going together.
            catches = [fish_of(trip, fate, code) for trip in trips]
            return catch_rate(trips, catches, settings) if any(catches) else rate_of_none

        all_rates = {fate: rate(fate, code=None) for fate in FATES}
        rates: dict[str, BySpecies] = {fate: {} for fate in FATES}
        catch: dict[str, BySpecies] = {fate: {} for fate in FATES}
        for fate, code in itertools.product(FATES, self.species):
            rates[fate][code] = rate(fate, code)
            catch[fate][code] = estimators.product(hours, rates[fate][code])

        has_usable_trip = rate_of_none.estimate is not None
        lacks = ""
        if not counts_by_day:
            lacks = "counts"
        elif hours.estimate != 0 and not has_usable_trip:  # with nobody fishing, the catch is zero
            lacks = "interviews"
        trip_length = self._trip_length(key)
        return Stratum(
            key=key,
            days=days,
            days_counted=len(counts_by_day),
            interviewed=self._interviewed[key],
            parties=parties,
            lacks=lacks,
            trip_length_from=trip_length.source,
            totals=Totals(
                angler_hours=hours,
                angler_trips=estimators.quotient(hours, trip_length.hours),
                catch=catch,
                rates=rates,
                all_catch={fate: estimators.product(hours, all_rates[fate]) for fate in FATES},
                all_rates=all_rates,
                complete=not lacks,
            ),
        )

    def _trip_length(self, key: StratumKey) -> _TripLength:
        """Use the stratum's own finished trips, or with under two, its period's or the season's."""
        pools = {
            "stratum": [key],
            "period": [other for other in self._trips if other.period == key.period],
            "season": list(self._trips),
        }
        for source, keys in pools.items():
            finished = []
            for other in keys:
                finished += [trip for trip in self._trips[other] if trip.finished and trip.hours]
            if len(finished) >= 2:
                hours = [trip.hours for trip in finished]
                anglers = [trip.anglers for trip in finished]
                return _TripLength(estimators.mean_of(hours, weights=anglers), source)
        return _TripLength(Quantity(), source=None)


def catch_rate(trips: Sequence[Trip], catches: Sequence[float], settings: Settings) -> Quantity:
    """Estimate a stratum's catch rate by the protocol's rules."""
    return estimators.catch_rate(
        trips,
        catches,
        shortest_hours=settings.shortest_trip_hours,
        dominant_share=settings.dominant_share,
    )


def fish_of(trip: Trip, fate: str, code: str | None) -> int:
    """Count a trip's fish that met one of `FATES`: of one species or, given None, of them all."""
    if fate == "caught":
        return fish_of(trip, "harvested", code) + fish_of(trip, "released", code)
    by_species = trip.harvested if fate == "harvested" else trip.released
    return sum(by_species.values()) if code is None else by_species.get(code, 0)


def _trip(angler: Angler, setup: Setup) -> Trip:
    """Put an interview in the estimators' terms.

    A trip whose length is unknown or impossible has no hours, and so no part in a rate.
    """
    by_code = {setup.species.by_id[catch.species_id].code: catch for catch in angler.catch}
    return Trip(
        hours=max(calendar.trip_hours(angler.interview, setup.settings) or 0, 0),
        finished=angler.interview.complete,
        harvested={code: catch.harvested for code, catch in by_code.items()},
        released={code: catch.released for code, catch in by_code.items()},
        anglers=anglers_in(angler.interview),
    )


def _expected_keys(setup: Setup, with_data: Sequence[StratumKey]) -> list[StratumKey]:
    """List every stratum that should have data: those planned, and any others that have some."""
    sections_used = sorted({key.section for key in with_data})
    sections = list(dict.fromkeys([*setup.settings.sections, *sections_used])) or [""]
    keys = []
    for period in setup.periods:
        modes = {mode for mode in period.modes.split(",") if mode}
        modes |= {key.mode for key in with_data if key.period == period}
        if not modes:  # a period with no plan and no data must still show as unestimated
            modes = {key.mode for key in with_data} or {"boat"}
        in_order = [mode for mode in calendar.MODES if mode in modes]
        keys += [
            StratumKey(period=period, day_type=day_type, section=section, mode=mode)
            for day_type, section, mode in itertools.product(
                ("weekday", "weekend"), sections, in_order
            )
        ]
    return keys

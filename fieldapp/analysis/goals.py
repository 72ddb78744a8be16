"""A species' goals: how far the marking has come, and how many more days each goal would take."""

import datetime as dt
from collections import Counter
from typing import NamedTuple

import estimators
from db.records import Species
from estimators import DayRange, Forecast, MultipleCensus
from fieldapp import values
from fieldapp.analysis import abundance
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.analysis.summary import first_captures
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import is_legal


class Expectation(NamedTuple):
    name: str
    group: str
    n: float


class Progress(NamedTuple):
    """Where one species' legal fish stand on an evening."""

    species: Species
    census: MultipleCensus
    goal: int | None  # legal fish to mark
    marked: int
    goal_cv: float
    whole_days: int  # the days of netting, leaving out one that is still under way
    forecast: Forecast | None  # None until there are two whole days with unmarked fish

    @property
    def lacks_marks(self) -> bool:
        return self.goal is not None and self.marked < self.goal

    @property
    def is_precise(self) -> bool:
        headline = self.census.headline
        if headline.cv is None or headline.verdict == "imprecise":
            return False
        return headline.cv <= self.goal_cv

    @property
    def marks_noun(self) -> str:
        return "tags" if self.species.tagged else "marks"


def expectations(species: Species, setup: Setup) -> list[Expectation]:
    return [
        Expectation(
            model["name"],
            model["group"],
            estimators.expected_from_area(setup.info.acres, model["a"], model["b"]),
        )
        for model in setup.settings.area_models
        if setup.info.acres and setup.species.get(model["species"]) == species
    ]


def tagging_goal(species: Species, setup: Setup) -> int | None:
    legal = [e.n for e in expectations(species, setup) if e.group == "legal"]
    return species.tagging_goal or (round(setup.settings.goal_share * legal[0]) if legal else None)


def progress(snapshot: Snapshot, species: Species, through: dt.date | None) -> Progress:
    settings = snapshot.setup.settings
    through = min(filter(None, [through, snapshot.marking_ends]), default=None)
    census = abundance.estimates(snapshot, [species], through)[0].census
    marks: Counter[dt.date | str | None] = Counter()
    for fish in first_captures(snapshot.catch_by_species(through).get(species.id, []), snapshot):
        marked = fish.tag_applied if species.tagged else fish.clip_applied
        if marked and fish.fate == "released" and is_legal(species, fish.length):
            marks[snapshot.lifts[fish.lift_id].day] += fish.number
    goal = tagging_goal(species, snapshot.setup)

    # A day with nets still to lift would drag the catch rate down.
    whole_days = list(census.days)
    if whole_days and whole_days[-1].date == snapshot.days[-1] and _is_part_done(snapshot):
        whole_days.pop()
    recent, forecast = whole_days[-settings.forecast_days :], None
    if len(recent) >= 2 and (unmarked := sum(day.caught - day.recaptured for day in recent)):
        forecast = estimators.forecast(
            census.days,
            census.days[-1].marked_at_large + marks[census.days[-1].date],
            [day.caught for day in recent],
            marks_needed=goal and goal - marks.total(),
            cv=settings.goal_cv,
            marking_rate=min(1, sum(marks[day.date] for day in recent) / unmarked),
        )
    return Progress(
        species=species,
        census=census,
        goal=goal,
        marked=marks.total(),
        goal_cv=settings.goal_cv,
        whole_days=len(whole_days),
        forecast=forecast,
    )


def _is_part_done(snapshot: Snapshot) -> bool:
    """Say whether the last day lacks more than a fifth of its nets, or a whole crew's."""
    last = snapshot.days[-1]
    waiting = sum(x.day is None and (x.set_day or last) < last for x in snapshot.lifts.values())
    lifted = [lift for lift in snapshot.lifted if lift.day == last]
    before = snapshot.days[-2] if len(snapshot.days) > 1 else None
    crews_before = {lift.crew_id for lift in snapshot.lifted if lift.day == before}
    return 4 * waiting > len(lifted) or bool(crews_before - {lift.crew_id for lift in lifted})


def days_away(days: DayRange, horizon: int) -> str:
    if days.soonest is None:
        return f"more than {horizon} days away"
    soonest = max(days.soonest, 1)  # this is only asked of a goal that has not been met
    if days.latest is None:
        return f"{values.plural(soonest, 'day')} away or more, and the run may end first"
    if soonest >= days.latest:
        return f"about {values.plural(soonest, 'day')} away"
    return f"{soonest} to {days.latest} days away"

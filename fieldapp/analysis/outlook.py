"""Do we keep netting? Goals, forecasts and planning figures, as sentences."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import estimators
from db.records import Species
from estimators import DayRange, Forecast, MultipleCensus
from fieldapp import values
from fieldapp.analysis import abundance, stock, wording
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.analysis.summary import first_captures
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import is_legal


class Expectation(NamedTuple):
    name: str
    group: str
    n: float


class Point(NamedTuple):
    """One thing to know. The tone is good, warning or plain."""

    topic: str
    text: str
    tone: str = "plain"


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


def outlook(snapshot: Snapshot, species: Species, through: dt.date | None) -> list[Point]:
    setup, settings = snapshot.setup, snapshot.setup.settings
    through = min(filter(None, [through, snapshot.marking_ends]), default=None)
    census = abundance.estimates(snapshot, [species], through)[0].census
    marks: Counter[dt.date | str | None] = Counter()
    for fish in first_captures(snapshot.catch_by_species(through).get(species.id, []), snapshot):
        marked = fish.tag_applied if species.tagged else fish.clip_applied
        if marked and fish.fate == "released" and is_legal(species, fish.length):
            marks[snapshot.lifts[fish.lift_id].day] += fish.number
    goal, done = tagging_goal(species, setup), marks.total()

    # A day with nets still to lift would drag the catch rate down.
    whole_days = list(census.days)
    if whole_days and whole_days[-1].date == snapshot.days[-1] and _part_done(snapshot):
        whole_days.pop()
    recent, forecast = whole_days[-settings.forecast_days :], None
    if len(recent) >= 2 and (unmarked := sum(day.caught - day.recaptured for day in recent)):
        forecast = estimators.forecast(
            census.days,
            census.days[-1].marked_at_large + marks[census.days[-1].date],
            [day.caught for day in recent],
            marks_needed=goal and goal - done,
            cv=settings.goal_cv,
            marking_rate=min(1, sum(marks[day.date] for day in recent) / unmarked),
            df=settings.df,
        )
    return [
        _goal(species, goal, done, forecast, len(recent)),
        _precision(census, forecast, settings.goal_cv),
        closure_point(census, settings.closure_p),
        *_planning(species, census, done, setup),
    ]


def _part_done(snapshot: Snapshot) -> bool:
    last = snapshot.days[-1]
    waiting = sum(x.day is None and (x.set_day or last) < last for x in snapshot.lifts.values())
    return 4 * waiting > sum(lift.day == last for lift in snapshot.lifted)


def _away(days: DayRange, horizon: int) -> str:
    if days.soonest is None:
        return f"more than {horizon} days away"
    if days.latest is None:
        return f"at least {values.plural(days.soonest, 'day')} away, and perhaps out of reach"
    if days.soonest == days.latest:
        return f"about {values.plural(days.soonest, 'day')} away"
    return f"{days.soonest} to {days.latest} days away"


def _goal(
    species: Species, goal: int | None, done: int, forecast: Forecast | None, days: int
) -> Point:
    noun, verb = ("tags", "tagged") if species.tagged else ("marks", "marked")
    so_far = f"{done:,} legal fish are {verb}."
    if not goal:
        return Point("Goal", f"{so_far} No goal is set for {species.name.lower()}.")
    if done >= goal:
        return Point("Goal", f"The goal of {goal:,} {noun} is met: {so_far}", "good")
    if not (forecast and forecast.to_goal):
        return Point(
            "Goal", f"{so_far} The goal is {goal:,}. A forecast needs two whole days with fish."
        )
    return Point(
        "Goal",
        f"At the last {days} days' catch rate, the goal of {goal:,} {noun} is "
        f"{_away(forecast.to_goal, forecast.horizon)}. {so_far}",
    )


def _precision(census: MultipleCensus, forecast: Forecast | None, wanted: float) -> Point:
    if census.cv is not None and census.cv <= wanted:
        return Point(
            "Precision",
            f"The CV is {census.cv:.3f}, which meets the target of {wanted:.2f}.",
            "good",
        )
    now = "There is no CV yet." if census.cv is None else f"The CV is {census.cv:.3f}."
    if forecast and forecast.to_cv and census.n is not None:
        return Point(
            "Precision",
            f"{now} The target of {wanted:.2f} is {_away(forecast.to_cv, forecast.horizon)}.",
        )
    return Point("Precision", f"{now} It is too early to say when it will reach {wanted:.2f}.")


def closure_point(census: MultipleCensus, threshold: float) -> Point:
    if doubts := [w.message for w in census.warnings if w.code in wording.GRAVE]:
        return Point("Closure", " ".join(doubts), "warning")
    test = estimators.closure(census.days)
    if test.fit_p is None or test.drift_p is None:
        return Point(
            "Closure",
            "There are too few recaptures yet to tell whether fish are arriving or leaving.",
        )
    return Point(
        "Closure",
        "No sign of fish arriving or leaving: the marked share of the catch rises in step with the "
        f"marks out (fit p = {test.fit_p:.2f}, drift p = {test.drift_p:.2f}; under {threshold:g} "
        "warns).",
        "good",
    )


def _planning(species: Species, census: MultipleCensus, marked: int, setup: Setup) -> list[Point]:
    expected, points = expectations(species, setup), []
    if expected:
        figures = values.listed([f"{e.n:,.0f} {e.group} fish ({e.name})" for e in expected])
        text = (
            f"Lakes of {setup.info.acres:,.0f} acres average {figures}. Single lakes differ widely."
        )
        points.append(Point("Lake area", text))
    elif not setup.info.acres and setup.settings.area_models:
        points.append(
            Point(
                "Lake area",
                "Give the lake's area in Setup for a default walleye goal and expected numbers.",
            )
        )
    population = census.n or next((e.n for e in expected if e.group == "legal"), 0)
    if 0 < marked < population:
        accuracy = setup.settings.census_accuracy
        needed = estimators.fish_to_examine(population, marked, accuracy)
        text = (
            f"If netting stopped now and the lake holds {population:,.0f} legal fish, the clerk "
            f"must examine {needed:,} for a summer estimate within {accuracy:.0%}. More marks mean "
            "fewer."
        )
        points.append(Point("Creel", text))
    return points


def reward_point(uses: Sequence[stock.SeriesUse], setup: Setup) -> Point:
    if not uses:
        return Point("Tags", "No tag series are set up.")
    rewards = sum(use.used for use in uses if use.series.record.reward)
    total, share = sum(use.used for use in uses), setup.settings.reward_share
    ratio = f"{rewards:,} reward and {total - rewards:,} other tags are out"
    ratio += (
        f": {rewards / total:.0%} reward, against the protocol's {share:.0%}." if total else "."
    )
    low = [str(use.series) for use in uses if use.used and use.left <= setup.settings.series_low]
    ratio += f" {sum(use.left for use in uses):,} are left."
    if low:
        return Point("Tags", f"{ratio} Running low: {values.listed(low)}.", "warning")
    return Point("Tags", ratio)

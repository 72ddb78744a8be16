"""A species' goals: how far the marking has come, and how many more days each goal would take."""

import datetime as dt
import math
from collections import Counter
from itertools import dropwhile
from typing import NamedTuple

import estimators
from db.records import Species
from estimators import CensusDay, DayRange, Forecast, MultipleCensus
from fieldapp import values
from fieldapp.protocol.settings import Settings
from fieldapp.protocol.setup import Setup
from fieldapp.results.netting import abundance
from fieldapp.results.netting.groups import Group
from fieldapp.results.netting.summary import first_captures
from fieldapp.survey.snapshot import Snapshot

_WIDEST_USEFUL_RANGE = 14  # days
_BEFORE_THE_RUN = 0.15  # of the best day's catch
# The Gogebic and Michigamme reports print prediction intervals for their lakes, of 13,127 and 4,292
# acres. Each model's limits are nearly the same multiple of its prediction at both. They are found
# by the model's a and b, so that they serve every stored survey that has the model.
_LIMIT_FACTORS = {
    (0.5423, 0.9794): 4.72,  # Michigan, legal walleyes
    (0.3710, 1.0461): 5.38,  # Michigan, adult walleyes
    (1.5923, 0.9489): 3.08,  # Wisconsin, adult walleyes
}


class AreaPrediction(NamedTuple):
    """How many fish of one group a lake of this area holds on average, by one model."""

    model: str
    group: str
    n: float
    limit_factor: float | None  # the 95% prediction limits are n divided and multiplied by this


class _Goal(NamedTuple):
    """A number of fish to mark, and how the protocol arrives at it."""

    fish: int
    basis: str  # like “1 fish an acre”


class MarkingProgress(NamedTuple):
    """Where one species stands on an evening, for the group that the protocol's goal is of."""

    species: Species
    estimate: abundance.Estimate
    goal: int | None  # fish to mark
    goal_basis: str  # a sentence that says which rule set it, if the protocol has more than one
    expects_run: bool  # the protocol follows the marking with a recapture run
    marked: int
    goal_cv: float
    lacks_usable: bool  # there is no estimate with a CV within the protocol's limit
    run_days: int  # the whole days of netting since the fish began to come
    daily_gain: float | None  # of the headline over the last two evenings, as a share of itself
    # None until there are two whole days with unmarked fish. Its CV is the next one to reach.
    forecast: Forecast | None

    @property
    def census(self) -> MultipleCensus:
        return self.estimate.census

    @property
    def group(self) -> str:
        return self.estimate.group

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


def area_predictions(species: Species, setup: Setup) -> list[AreaPrediction]:
    """Apply each of the protocol's area models for a species, if the lake's area is known."""
    acres = setup.info.acres
    if not acres:
        return []
    return [
        AreaPrediction(
            model=model["name"],
            group=model["group"],
            n=estimators.expected_from_area(acres, model["a"], model["b"]),
            limit_factor=_LIMIT_FACTORS.get((model["a"], model["b"])),
        )
        for model in setup.settings.area_models
        if setup.species.get(model["species"]) == species
    ]


def _protocol_goals(species: Species, setup: Setup) -> list[_Goal]:
    """List the goals that follow from the lake's area, with the one that is met soonest first."""
    settings, acres = setup.settings, setup.info.acres
    predictions = [
        one for one in area_predictions(species, setup) if one.group == settings.goal_group
    ]
    goals = []
    if predictions:
        expected = predictions[0].n
        basis = (
            f"{settings.goal_share:.0%} of the {expected:,.0f} {settings.goal_group} fish expected"
        )
        goals.append(_Goal(round(settings.goal_share * expected), basis))
    # A protocol that has a model of one target species sets no goals for the others.
    is_modelled = any(area_predictions(one, setup) for one in setup.species.targets)
    if acres and (area_predictions(species, setup) or not is_modelled):
        basis = f"{values.figure(settings.goal_per_acre)} fish an acre"
        goals.append(_Goal(round(settings.goal_per_acre * acres), basis))
    return sorted(goal for goal in goals if goal.fish)


def tagging_goal(species: Species, setup: Setup) -> int | None:
    """Give the species' own goal, or else the first that the lake's area gives."""
    if species.tagging_goal:
        return species.tagging_goal
    return next((goal.fish for goal in _protocol_goals(species, setup)), None)


def _goal_basis(species: Species, setup: Setup) -> str:
    goals = _protocol_goals(species, setup)
    if species.tagging_goal or not (goals and setup.settings.goal_per_acre):
        return ""
    first, *others = goals
    if not others:
        return f"The goal is {first.basis}."
    return f"The goal is {first.basis}, which comes before {others[0].basis} ({others[0].fish:,})."


def progress(snapshot: Snapshot, species: Species, through: dt.date | None) -> MarkingProgress:
    """Work out where a species stands after a day's netting, or after all of it."""
    settings = snapshot.setup.settings
    estimates = abundance.estimates(snapshot, [species], through)
    estimate = next(one for one in estimates if one.group == settings.goal_group)
    census = estimate.census
    headline = census.headline
    marks = _marks_by_day(snapshot, species, through)
    goal = tagging_goal(species, snapshot.setup)
    if goal and not species.tagging_goal and goal > (headline.upper or math.inf):
        goal = None  # it was a guess from the lake's area, and the lake has fewer fish than that
    lacks_usable = headline.cv is None or headline.cv > settings.reliable_cv

    run = _spawning_run(census)
    whole_days = list(run)
    # A day with nets still to lift would drag the catch rate down.
    if whole_days and whole_days[-1].date == snapshot.days[-1] and _is_part_done(snapshot):
        whole_days.pop()
    recent = whole_days[-settings.forecast_days :]
    unmarked = sum(day.caught - day.recaptured for day in recent)
    forecast = None
    if len(recent) >= 2 and unmarked:
        last_day = census.days[-1]
        marks_needed = goal
        if goal:
            marks_needed = goal - marks.total()
        forecast = estimators.forecast(
            run,
            marked_now=last_day.marked_at_large + marks[last_day.date],
            recent_catches=[day.caught for day in recent],
            marks_needed=marks_needed,
            cv=max(settings.goal_cv, settings.reliable_cv) if lacks_usable else settings.goal_cv,
            marking_rate=min(1, sum(marks[day.date] for day in recent) / unmarked),
        )
    return MarkingProgress(
        species=species,
        estimate=estimate,
        goal=goal,
        goal_basis=_goal_basis(species, snapshot.setup) if goal else "",
        expects_run="recapture" in settings.gear_purposes.values(),
        marked=marks.total(),
        goal_cv=settings.goal_cv,
        lacks_usable=lacks_usable,
        run_days=len(whole_days),
        daily_gain=_daily_gain(estimate, settings),
        forecast=forecast,
    )


def _marks_by_day(
    snapshot: Snapshot, species: Species, through: dt.date | None
) -> Counter[dt.date | str | None]:
    """Count the goal's fish that were newly marked and released, by a `CensusDay`'s date."""
    marks: Counter[dt.date | str | None] = Counter()
    group = Group(snapshot.setup.settings.goal_group, species, snapshot.setup)
    catch = snapshot.catch_for("marking", species.id, through)
    for fish in first_captures(catch, snapshot):
        mark = fish.tag_applied if species.tagged else group.is_mark(fish.clip_applied)
        if mark and fish.fate == "released" and group.holds(fish):
            marks[snapshot.lifts[fish.lift_id].day] += fish.number
    return marks


def _spawning_run(census: MultipleCensus) -> list[CensusDay]:
    """Leave out the first days, if the nets went in before the fish came."""
    best_catch = max((day.caught for day in census.days), default=0)
    return list(dropwhile(lambda day: day.caught <= _BEFORE_THE_RUN * best_catch, census.days))


def _daily_gain(estimate: abundance.Estimate, settings: Settings) -> float | None:
    """Measure how fast the headline's lower limit has risen over the last two evenings."""
    two_days_ago = estimate.table.through(max(len(estimate.table.days) - 2, 0))
    before = abundance.census_of(two_days_ago, settings).headline.lower
    now = estimate.census.headline.lower
    if not (before and now):
        return None
    daily_factor: float = (now / before) ** 0.5  # the ratio is of two days' growth
    return daily_factor - 1


def _is_part_done(snapshot: Snapshot) -> bool:
    """Say whether over a fifth of the nets have not been lifted on the last day."""
    days = snapshot.days_for("marking")
    last_day = days[-1]
    lifts_by_day = Counter(lift.day for lift in snapshot.lifts_for("marking"))
    lifted = lifts_by_day[last_day]
    still_set = sum(
        lift.day is None and lift.set_day is not None and lift.set_day < last_day
        for lift in snapshot.lifts.values()
    )
    # Not every crew records its sets, so the day before also shows how many nets there are.
    lifted_before = lifts_by_day[days[-2]] if len(days) > 1 else 0
    not_lifted = max(still_set, lifted_before - lifted)
    return 5 * not_lifted > lifted + not_lifted


def days_away(days: DayRange, horizon: int) -> str:
    """Put a forecast in words, like “3 to 5 days away”. It looked `horizon` days ahead."""
    if days.soonest is None:
        return f"more than {horizon} days away"
    soonest = max(days.soonest, 1)  # this is only asked of a goal that has not been met
    if days.latest is None or days.latest > soonest + _WIDEST_USEFUL_RANGE:
        return f"{values.plural(soonest, 'day')} away or more, and the run may end first"
    if soonest >= days.latest:
        return f"about {values.plural(soonest, 'day')} away"
    return f"{soonest} to {days.latest} days away"

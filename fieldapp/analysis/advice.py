"""Keep netting, or stop? The answer for one species, and its reason."""

from typing import Literal, NamedTuple

from estimators import DayRange
from fieldapp.analysis.goals import Progress, days_away

_EARLY_DAYS = 5  # before this the run may not have begun, so nothing is called out of reach
# A goal that needs more days than this, even with luck, is out of reach.
_MOST_DAYS_FOR_MARKS, _MOST_DAYS_FOR_CV = 14, 7


class Advice(NamedTuple):
    call: Literal["keep", "stop", "out-of-reach"]
    reason: str


def advise(progress: Progress) -> Advice:
    """The tagging goal comes first, and then the precision of the estimate."""
    goal, noun = progress.goal, progress.marks_noun
    if progress.lacks_marks:
        to_goal = progress.forecast.to_goal if progress.forecast else None
        so_far = f"{progress.marked:,} of {goal:,} {noun} are out"
        return _towards(progress, to_goal, so_far, "the goal", _MOST_DAYS_FOR_MARKS)

    met = f"The goal of {goal:,} {noun} is met" if goal else ""
    headline = progress.census.headline
    if headline.verdict == "minimum-only" and (goal or progress.is_precise):
        futile = "More nights at these sites will not turn the minimum into a full count."
        return Advice("stop", f"{met}. {futile}" if met else futile)
    if progress.is_precise:
        precise = f"CV of {headline.cv:.3f} meets the target of {progress.goal_cv:.2f}."
        return Advice("stop", f"{met}, and the {precise}" if met else f"The {precise}")

    now = "there is no estimate yet" if headline.cv is None else f"the CV is {headline.cv:.3f}"
    state = f"{met}, but {now}" if met else now[0].upper() + now[1:]
    to_cv = progress.forecast.to_cv if progress.forecast else None
    return _towards(progress, to_cv, state, f"a CV of {progress.goal_cv:.2f}", _MOST_DAYS_FOR_CV)


def _towards(
    progress: Progress, days: DayRange | None, state: str, aim: str, most_days: int
) -> Advice:
    is_early = progress.whole_days < _EARLY_DAYS
    is_far = days is None or days.soonest is None or days.soonest > most_days
    if is_far and is_early:
        return Advice("keep", f"{state}. It is too early to say when {aim} will be reached.")
    if is_far or not (days and progress.forecast):
        return Advice("out-of-reach", f"{state}. At this week's catches, {aim} is out of reach.")
    away = days_away(days, progress.forecast.horizon)
    return Advice("keep", f"{state}. {aim[0].upper()}{aim[1:]} is {away}.")

"""Ending a shift: which one, what stands in the way, and what can then be said of it."""

import datetime as dt
from collections.abc import Sequence

from db.records import Interview
from fieldapp import clock, values
from fieldapp.entry.creel import checklist, records
from fieldapp.entry.creel.checklist import Checklist
from fieldapp.survey.open_survey import Survey


def day_to_end(survey: Survey) -> dt.date | None:
    """Return yesterday, if its shift has only just run out and today's has not begun."""
    last_night = checklist.shift_on(survey, clock.today() - clock.ONE_DAY)
    if last_night is None or last_night.cancelled:
        return None
    todays = checklist.shift_on(survey, clock.today())
    if todays and clock.moment_of(todays.day, todays.start) <= clock.now():
        return None
    is_recent = clock.is_recent(clock.moment_of(last_night.day, last_night.end))
    return last_night.day if is_recent else None


def lacks_any_count(survey: Survey, of_day: Checklist) -> bool:
    """Say whether a day with no scheduled count has interviews, and no count to go with them."""
    return not of_day.lines and bool(records.on_day(survey, Interview, of_day.day))


def was_left_open(survey: Survey, day: dt.date) -> bool:
    """Say whether a scheduled shift was worked, and has a count with no number and no reason."""
    if checklist.shift_on(survey, day) is None:
        return False
    of_day = checklist.read(survey, day)
    has_counts = any(line.counts for line in of_day.lines)
    was_worked = has_counts or bool(records.on_day(survey, Interview, day))
    return was_worked and any(line.is_open for line in of_day.scheduled)


def loose_ends(survey: Survey, of_day: Checklist, unsaved: Sequence[str]) -> list[str]:
    """Name all that is still open. `unsaved` names the entries under way, like “a count”."""
    ends = [f"{entry} not saved" for entry in unsaved]
    if open_lines := of_day.open_lines:
        ends.append(f"{values.plural(len(open_lines), 'count')} not done")
    if lacks_any_count(survey, of_day):
        ends.append("no count made")
    return ends


def end(survey: Survey, day: dt.date) -> None:
    """Note on this laptop that the shift was ended. It locks nothing, and can be done again."""
    survey.remember(shift_ended={"day": str(day), "at": clock.to_text(clock.now())})


def ended_at(survey: Survey, day: dt.date) -> dt.datetime | None:
    ended = survey.place.get("shift_ended", {})
    return clock.from_text(ended.get("at")) if ended.get("day") == str(day) else None

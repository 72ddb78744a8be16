"""The season's periods, and its randomised schedule."""

import datetime as dt
import random
import secrets
from collections.abc import Iterable, Sequence
from typing import TypeVar

from db import queries
from db.records import Count, Edit, Interview, MissedCount, Period, Setting, Shift, derived_id
from fieldapp import clock, values
from fieldapp.errors import InputError
from fieldapp.protocol import calendar
from fieldapp.protocol.settings import Settings
from fieldapp.protocol.setup import Setup
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import protocol
from fieldapp.survey.setup.edit import fresh_id

T = TypeVar("T")
# These three are in minutes.
_DAY = 24 * 60
_USUAL_MIDDLE = 14 * 60  # of the fishable hours
USUAL_SHIFT = 510  # eight hours and a break


def require_sound(period: Period, others: Iterable[Period]) -> None:
    """Refuse a period whose dates or shifts are impossible, or that overlaps another."""
    if period.last_day < period.first_day:
        raise InputError(
            "The period ends before it starts. A winter period ends in the next year.", "last_day"
        )
    if (period.last_day - period.first_day).days > 366:
        raise InputError("A period is at most a year long.", "last_day")
    for other in others:
        if (
            other.id != period.id
            and period.first_day <= other.last_day
            and other.first_day <= period.last_day
        ):
            raise InputError(
                f"This overlaps the period {other.name}, {other.first_day} to {other.last_day}.",
                "first_day",
            )
    shifts_of(period)  # it refuses shifts that cannot be read


def shifts_of(period: Period) -> list[tuple[int, int]]:
    """Return the start and end of a period's two shifts, in minutes. An end may pass midnight."""
    if not period.shifts:
        return _usual_shifts(period.hours)
    try:
        first, second = period.shifts.split(",")
        return [_read_shift(first), _read_shift(second)]
    except (InputError, ValueError):  # a ValueError is the wrong number of parts
        raise InputError("Write the two shifts like 600-1430, 1330-2200.", "shifts") from None


def shifts_text(shifts: Iterable[tuple[int, int]]) -> str:
    """Write shifts as a period holds them, like 06:00-14:30, 13:30-22:00."""
    return ", ".join(f"{values.clock(start)}-{values.clock(end)}" for start, end in shifts)


def hours_warnings(period: Period) -> list[str]:
    """Say so if the shifts do not cover the hours that their counts will be multiplied by."""
    (start, first_end), (second_start, end) = sorted(shifts_of(period))
    covered = min((max(end, first_end) - start - max(second_start - first_end, 0)) / 60, 24)
    if abs(covered - period.hours) <= 0.5:
        return []
    return [
        f"The shifts cover {calendar.hours_words(covered)}, but the fishing day has "
        f"{values.figure(period.hours)}. The counts would stand for other hours than they sample."
    ]


def _usual_shifts(fishable_hours: float) -> list[tuple[int, int]]:
    """Return one shift at each end of the fishable hours, which are kept within the day."""
    half = round(fishable_hours * 60 / 2)
    dawn = max(0, min(_USUAL_MIDDLE - half, _DAY - 2 * half))
    dusk = dawn + 2 * half
    length = min(USUAL_SHIFT, 2 * half)
    return [(dawn, dawn + length), (dusk - length, dusk)]


def _read_shift(text: str) -> tuple[int, int]:
    start, end = map(values.time, text.replace("–", "-").split("-"))
    if start == end:
        raise InputError("A shift cannot end when it starts.")
    if end < start:
        end += _DAY
    return start, end


def modes_of(period: Period | None) -> list[str]:
    """Return the modes of fishing that a period names, or else every mode."""
    return period.modes.split(",") if period and period.modes else list(calendar.MODES)


def save_period(survey: Survey, period: Period) -> None:
    """Check and save a period. An empty id makes a new one."""
    existing = {one.id: one for one in survey.setup.periods}
    period = period._replace(id=period.id or fresh_id("period", str(period.first_day), existing))
    require_sound(period, existing.values())
    survey.commit(f"save period {period.name}", [period])


def next_period(setup: Setup) -> Period:
    """Suggest a period like the last one, from the day after it to the end of that month."""
    if setup.periods:
        model = setup.periods[-1]
        first = model.last_day + dt.timedelta(days=1)
    else:
        first = dt.date(setup.info.year, 5, 15)
        model = Period(
            id="", name="", first_day=first, last_day=first, hours=16, modes="boat,shore"
        )
    in_next_month = first.replace(day=28) + dt.timedelta(days=4)
    last = in_next_month.replace(day=1) - dt.timedelta(days=1)
    return model._replace(id="", name=f"{first:%B}", first_day=first, last_day=last)


def draw_schedule(setup: Setup, seed: int, settings: Settings | None = None) -> list[Shift]:
    """Draw a shift for every weekend day and for a sample of weekdays, but for no holiday.

    Each week and each day has its own random stream, so adding a period leaves the others as they
    were. Only `random()` is used, since no other method is promised to stay the same in every
    version of Python.
    """
    settings = settings or setup.settings
    shifts = []
    for period in setup.periods:
        for day in calendar.days_of(period):
            if _is_sampled(day, settings, seed):
                shifts.append(_draw_shift(day, period, settings, seed))
    return shifts


def _is_sampled(day: dt.date, settings: Settings, seed: int) -> bool:
    if calendar.is_holiday(day, settings):
        return False
    if day.weekday() >= 5:
        return True
    monday = day - dt.timedelta(days=day.weekday())
    weekdays = [monday + dt.timedelta(days=n) for n in range(5)]
    workdays = [one for one in weekdays if not calendar.is_holiday(one, settings)]
    chance = random.Random(f"{seed} week {monday}").random
    shuffled = sorted(workdays, key=lambda _: chance())
    return day in shuffled[: settings.weekdays_sampled]


def _draw_shift(day: dt.date, period: Period, settings: Settings, seed: int) -> Shift:
    # The order of these draws is fixed, or a recorded seed would give a different schedule.
    chance = random.Random(f"{seed} day {day}").random
    start, end = _pick(shifts_of(period), chance())
    offset = chance()
    start_site = _pick(settings.start_sites or [""], chance())
    direction = _pick(("clockwise", "counterclockwise"), chance())
    # The counts are evenly spaced through the shift, from a random start.
    spacing = (end - start) / period.counts_a_day
    times = [int(start + spacing * (n + offset)) for n in range(period.counts_a_day)]
    return Shift(
        id=derived_id("shift", str(day)),
        day=day,
        start=start,
        end=end,
        start_site=start_site,
        direction=direction,
        count_times=", ".join(map(values.clock, times)),
        seed=seed,
    )


def _pick(choices: Sequence[T], chance: float) -> T:
    return choices[int(chance * len(choices))]


def _fixed_days(survey: Survey, shifts: Iterable[Shift]) -> set[dt.date]:
    """Return the days of those shifts that have been worked or cancelled."""
    worked: set[dt.date] = set()
    for kind in (Count, MissedCount, Interview):
        worked |= queries.days_with(survey.store, kind)
    return {shift.day for shift in shifts if shift.cancelled or shift.day in worked}


def seed_in_use(survey: Survey) -> int | None:
    """Return the seed of the latest drawing. Drawing from it again changes only what it must."""
    shifts = sorted(survey.store.all(Shift), key=lambda shift: shift.day)
    fixed = _fixed_days(survey, shifts)  # these may be left from an earlier drawing
    latest = [shift for shift in shifts if shift.day not in fixed] or shifts
    return latest[-1].seed if latest else None


def out_of_date(survey: Survey) -> str:
    """Say where the days to come no longer follow the periods and rules, or nothing if they do."""
    setup, seed = survey.setup, seed_in_use(survey)
    if seed is None:
        return ""
    stored = {shift.day: _as_drawn(shift) for shift in survey.store.all(Shift)}
    wanted = {shift.day: _as_drawn(shift) for shift in draw_schedule(setup, seed)}
    fixed = _fixed_days(survey, survey.store.all(Shift))
    for day in sorted((stored.keys() | wanted.keys()) - fixed):
        if day < clock.today() or stored.get(day) == wanted.get(day):
            continue
        period = setup.period_of(day)
        if period is None:
            return f"{values.day_name(day)} has a shift, but is no longer in a period."
        if stored.keys().isdisjoint(calendar.days_of(period)):
            return f"No days are drawn for {period.name}."
        return f"{period.name} was drawn before a change to its days, shifts or rules."
    return ""


def _as_drawn(shift: Shift) -> tuple[object, ...]:
    return shift.start, shift.end, shift.start_site, shift.direction, shift.count_times


def make_schedule(
    survey: Survey, seed: int | None = None, settings: Settings | None = None
) -> None:
    """Draw and store the schedule. A day that has been worked or cancelled stays as it was.

    Any new `settings` are drawn by, and saved in the same change.
    """
    if not survey.setup.periods:
        raise InputError(
            "There are no creel periods to schedule. Add them in Creel, or import a periods table."
        )
    seed = secrets.randbelow(10**6) if seed is None else seed
    changed = protocol.changed_settings(survey, settings) if settings else []
    old = {shift.day: shift for shift in survey.store.all(Shift)}
    fixed = _fixed_days(survey, old.values())
    new = {shift.day: shift for shift in draw_schedule(survey.setup, seed, settings)}
    # Written whole, so that it also settles any conflict with another laptop's drawing.
    every_field = tuple(name for name in Shift._fields if name != "id")
    edits = [Edit(Setting, record.id, record) for record in changed]
    for day, shift in new.items():
        if day not in fixed:
            edits.append(Edit(Shift, shift.id, shift, settles=every_field))
    for day, shift in old.items():
        if day not in fixed and day not in new:
            edits.append(Edit(Shift, shift.id, record=None))
    survey.apply("draw the creel schedule", edits)


def cancel(survey: Survey, shift: Shift, reason: str) -> None:
    """Cancel a shift for a reason or, with an empty reason, put it back."""
    verb = "cancel" if reason else "reinstate"
    survey.commit(
        f"{verb} the shift on {values.day_name(shift.day)}", [shift._replace(cancelled=reason)]
    )

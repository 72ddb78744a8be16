"""A shift as a checklist: which counts are due, which were made, and why any was missed."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise
from typing import TypeVar

from db import queries
from db.records import Count, MissedCount, Shift
from fieldapp import clock, values
from fieldapp.entry.creel import records, scheduling
from fieldapp.protocol.calendar import MODES, days_of
from fieldapp.survey.open_survey import Survey

_Sectioned = TypeVar("_Sectioned", Count, MissedCount)
EARLY = dt.timedelta(minutes=30)  # how long before its time a count may begin
ROUND = dt.timedelta(hours=1)  # how long a count may take, so how long after its time it is on time


class State(Enum):
    DONE = auto()  # every mode has a number
    EXPLAINED = auto()  # each mode that has no number has a reason
    TO_COME = auto()
    DUE = auto()
    MISSING = auto()  # its time has passed, and a mode has neither a number nor a reason


@dataclass
class SectionCount:
    """One line of the checklist: the count of one section at one time, in each of its modes."""

    day: dt.date  # by the calendar, which may be the day after the shift began
    time: int | None  # None only for a count that was imported without one
    section: str
    modes: Sequence[str]  # those that should be counted
    # A count that is made in this span of time is this one. It is None for one that was not
    # on the schedule.
    window: tuple[dt.datetime, dt.datetime] | None = None
    counts: dict[str, Count] = field(default_factory=dict)  # by mode
    reasons: list[MissedCount] = field(default_factory=list)

    @property
    def moment(self) -> dt.datetime:
        return clock.moment_of(self.day, self.time or 0)

    @property
    def uncounted(self) -> list[str]:
        """The modes that have no number."""
        return [mode for mode in self.modes if mode not in self.counts]

    @property
    def is_open(self) -> bool:
        """Whether a mode still needs a number or a reason."""
        return bool(set(self.uncounted) - {missed.mode for missed in self.reasons})

    def takes_count_at(self, moment: dt.datetime) -> bool:
        return self.window is not None and self.window[0] <= moment < self.window[1]

    def state(self, now: dt.datetime) -> State:
        if not self.uncounted:
            return State.DONE
        if not self.is_open:
            return State.EXPLAINED
        if self.window and now < self.moment and not self.counts:
            return State.TO_COME
        return State.DUE if self.takes_count_at(now) else State.MISSING


@dataclass
class Checklist:
    """One day's shift, if it has one, and its counts in order of time."""

    day: dt.date
    shift: Shift | None
    lines: list[SectionCount]

    @property
    def scheduled(self) -> list[SectionCount]:
        return [line for line in self.lines if line.window]

    @property
    def open_lines(self) -> list[SectionCount]:
        return [line for line in self.lines if line.is_open]

    def in_state(self, state: State, now: dt.datetime) -> list[SectionCount]:
        return [line for line in self.lines if line.state(now) is state]

    def next_section(self, done: SectionCount, now: dt.datetime) -> SectionCount | None:
        """Return the count to go on to from one that is done, while their time lasts."""
        if done.is_open or not done.takes_count_at(now):
            return None
        return next((line for line in self.open_lines if line.window == done.window), None)


def shift_on(survey: Survey, day: dt.date) -> Shift | None:
    return next(iter(records.on_day(survey, Shift, day)), None)


def read(survey: Survey, day: dt.date) -> Checklist:
    """Set a day's counts against its schedule. Any that fits no scheduled time is an extra line."""
    shift = shift_on(survey, day)
    lines = _scheduled_lines(survey, shift)
    days = [day, day + clock.ONE_DAY]
    last_night = _scheduled_lines(survey, shift_on(survey, day - clock.ONE_DAY))
    counts = [
        _in_section(survey, one) for one in queries.matching(survey.store, Count, "day", days)
    ]
    # Those with no time go last, so that they fill only what the others have left.
    counts.sort(key=lambda count: (count.time is None, count.day, count.time or 0, count.id))
    extras: list[SectionCount] = []
    for count in counts:
        line = _scheduled_line_of(count, [*last_night, *lines])
        if line is None and count.day == day:
            line = _extra_line_of(count, extras)
            if line is None:
                line = SectionCount(day, count.time, count.section, _modes_on(survey, day))
                extras.append(line)
        if line:
            line.counts[count.mode] = count
    lines = sorted([*lines, *extras], key=lambda line: line.moment)
    for stored in queries.matching(survey.store, MissedCount, "day", days):
        missed = _in_section(survey, stored)
        for line in lines:
            if (line.day, line.time, line.section) == (missed.day, missed.time, missed.section):
                line.reasons.append(stored)
    return Checklist(day=day, shift=shift, lines=lines)


def _in_section(survey: Survey, record: _Sectioned) -> _Sectioned:
    """Give a record of the whole lake to the lake's only section, as the estimates do."""
    sections = survey.setup.settings.sections
    if not record.section and len(sections) == 1:
        return record._replace(section=sections[0])
    return record


def _modes_on(survey: Survey, day: dt.date) -> list[str]:
    """Return the modes to count. A period that names none has those that it has counts of."""
    period = survey.setup.period_of(day)
    if period and period.modes:
        return scheduling.modes_of(period)
    days = list(days_of(period)) if period else [day]
    counted = {count.mode for count in queries.matching(survey.store, Count, "day", days)}
    return [mode for mode in MODES if mode in counted] or list(MODES)


def _count_moments(shift: Shift) -> list[dt.datetime]:
    moments = []
    for text in filter(str.strip, shift.count_times.split(",")):
        moment = clock.moment_of(shift.day, values.time(text))
        if moment + clock.ONE_DAY <= clock.moment_of(shift.day, shift.end):
            moment += clock.ONE_DAY  # it is in the part of the shift that is after midnight
        moments.append(moment)
    return sorted(set(moments))


def _scheduled_lines(survey: Survey, shift: Shift | None) -> list[SectionCount]:
    """Return an empty line for each section at each of a shift's count times."""
    if shift is None or shift.cancelled or not (moments := _count_moments(shift)):
        return []
    # Each time's window runs up to the next one's, so that a late count is still that count.
    edges = [moments[0] - EARLY]
    for earlier, later in pairwise(moments):
        edges.append(later - min(EARLY, (later - earlier) / 2))
    edges.append(max(clock.moment_of(shift.day, shift.end), moments[-1] + ROUND))
    modes = _modes_on(survey, shift.day)
    return [
        SectionCount(
            day=moment.date(),
            time=clock.minutes_of(moment),
            section=section,
            modes=modes,
            window=window,
        )
        for moment, window in zip(moments, pairwise(edges), strict=True)
        for section in survey.setup.settings.sections or [""]
    ]


def _has_room_for(line: SectionCount, count: Count) -> bool:
    return line.section == count.section and count.mode not in line.counts


def _scheduled_line_of(count: Count, lines: Sequence[SectionCount]) -> SectionCount | None:
    for line in lines:
        if count.time is None:
            is_its_time = line.day == count.day
        else:
            is_its_time = line.takes_count_at(clock.moment_of(count.day, count.time))
        if is_its_time and _has_room_for(line, count):
            return line
    return None


def _extra_line_of(count: Count, extras: Sequence[SectionCount]) -> SectionCount | None:
    """Return the line of an unscheduled count's other modes, which may have been saved apart."""
    for line in reversed(extras):
        if count.time is None or line.time is None:
            is_its_time = count.time is None and line.time is None
        else:
            is_its_time = clock.moment_of(count.day, count.time) - line.moment <= ROUND
        if is_its_time and _has_room_for(line, count):
            return line
    return None


def line_with(survey: Survey, count: Count) -> tuple[Checklist, SectionCount] | None:
    """Find a saved count on its own day's checklist, or on that of the night before."""
    for day in (count.day, count.day - clock.ONE_DAY):
        checklist = read(survey, day)
        for line in checklist.lines:
            if any(one.id == count.id for one in line.counts.values()):
                return checklist, line
    return None

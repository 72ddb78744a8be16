"""Knowing when a count comes due, without polling."""

import datetime as dt
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from fieldapp import clock
from fieldapp.entry.creel import checklist, shift_end
from fieldapp.entry.creel.checklist import SectionCount, State
from fieldapp.survey.open_survey import Survey

_REMINDER = dt.timedelta(minutes=10)  # a count that has not been begun by then rings once more


class CountAlarm(QObject):
    """Signals when a count comes due, by one timer that waits for the next such moment.

    The timer may stand still while the laptop sleeps, so its owner also calls `look` at any sign
    of life. `look` never reads the survey, which an import may have to itself.
    """

    changed = Signal()  # a count has come due, or has ceased to be
    rang = Signal()

    def __init__(self, parent: QObject, survey: Survey, is_counting: Callable[[], bool]) -> None:
        super().__init__(parent)
        self._survey = survey
        self._is_counting = is_counting
        self.read_on: dt.date | None = None
        self.due: list[SectionCount] = []
        self._lines: list[SectionCount] = []
        self._states: list[State] = []
        self._rung: set[dt.datetime] = set()
        self._timer = QTimer(self, singleShot=True)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)  # a coarse one may be 5% late
        self._timer.timeout.connect(self.look)

    def read(self) -> None:
        """Take the scheduled counts of last night, today and tomorrow from the survey."""
        self.read_on = today = clock.today()
        self._lines = []
        if not self._survey.setup.info.simulated:
            for day in (today - clock.ONE_DAY, today, today + clock.ONE_DAY):
                if checklist.shift_on(self._survey, day):
                    lines = checklist.read(self._survey, day).scheduled
                    # Ending a shift silences what was due by then, but never a count to come.
                    ended_at = shift_end.ended_at(self._survey, day) or dt.datetime.min
                    self._lines += [line for line in lines if line.moment > ended_at]

    def look(self) -> None:
        """Signal whatever the clock has changed, and wait for the next such moment."""
        now = clock.now()
        before, self._states = self._states, [line.state(now) for line in self._lines]
        self.due = [line for line in self._lines if line.state(now) is State.DUE]
        if self._states != before:
            self.changed.emit()
        if self.due:
            self._ring_for(self.due[0].moment, now)
        if coming := [moment for moment in self._moments_to_look() if moment > now]:
            # A little late, so that the moment has surely come.
            self._timer.start(round((min(coming) - now).total_seconds() * 1000) + 200)
        else:
            self._timer.stop()

    def stop(self) -> None:
        self._lines = []
        self._timer.stop()

    def _ring_for(self, due_at: dt.datetime, now: dt.datetime) -> None:
        reached = {moment for moment in (due_at, due_at + _REMINDER) if moment <= now}
        is_new = not reached <= self._rung
        self._rung |= reached
        is_begun = any(line.counts for line in self._lines if line.moment == due_at)
        is_reminder = len(reached) > 1
        if is_new and not is_begun and not (is_reminder and self._is_counting()):
            self.rang.emit()

    def _moments_to_look(self) -> list[dt.datetime]:
        moments = []
        for line in self._lines:
            if line.is_open and line.window:
                moments += [line.moment, line.moment + _REMINDER, line.window[1]]
        return moments

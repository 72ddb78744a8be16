"""The clerk's day. It opens on today's shift, or on an interview that was under way."""

import datetime as dt
from collections.abc import Sequence
from functools import partial

from db.records import (
    Count,
    Decline,
    Edit,
    Interview,
    MissedCount,
    Period,
    Setting,
    Shift,
    Spearing,
)
from fieldapp import clock
from fieldapp.entry.creel import checklist_words, records
from fieldapp.entry.creel.checklist import SectionCount
from fieldapp.entry.creel.days import CreelDay
from fieldapp.survey import unsaved
from fieldapp.survey.open_survey import Survey
from fieldapp.ui.creel.count_alarm import CountAlarm
from fieldapp.ui.creel.counts_page import CountsPage
from fieldapp.ui.creel.day_tab_page import CreelSelection, DayTabPage
from fieldapp.ui.creel.forms import count_form, refusal_form
from fieldapp.ui.creel.interviews_page import InterviewsPage
from fieldapp.ui.creel.line_page import LinePage
from fieldapp.ui.creel.missed_count_page import MissedCountPage
from fieldapp.ui.creel.plan_pages import PeriodsPage, SchedulePage
from fieldapp.ui.creel.shift_host import DUE_KEY, UnsavedEntry
from fieldapp.ui.creel.shift_page import ShiftPage
from fieldapp.ui.creel.spearing_page import SpearingPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.day_watch import DayWatch
from fieldapp.ui.kit.parts import Text, shortcut
from fieldapp.ui.kit.stepper import DayStepper
from fieldapp.ui.shell import Shell
from fieldapp.ui.tab_page import TabPage
from fieldapp.ui.tabbed_workspace import TabbedWorkspace

_TABS = {
    "Shift": ShiftPage,
    "Counts": CountsPage,
    "Interviews": InterviewsPage,
    "Spearing": SpearingPage,
    "Schedule": SchedulePage,
    "Periods": PeriodsPage,
}
_COUNTS = list(_TABS).index("Counts")
_INTERVIEWS = list(_TABS).index("Interviews")
_SPEARING = list(_TABS).index("Spearing")
_KEYS = [f"Alt+{letter}" for letter in "SCIGDP"]  # the F keys choose species here
_OF_CHECKLIST = (Count, MissedCount, Shift, Period, Setting)
# For each tab that takes entries: what an entry is called, the key of its draft in the laptop's
# place, and the key of a line that was left half typed.
_ENTRIES = {
    _COUNTS: ("a count", "count", ""),
    _INTERVIEWS: ("an interview", "interview", "interview_typed"),
    _SPEARING: ("a spearing line", "speared", "speared_typed"),
}


class CreelWorkspace(TabbedWorkspace):
    """Shows the working day beside its tabs, and warns when that day is not today.

    A count that is due shows in the row of tabs, so that nothing moves under the clerk's finger.
    """

    def __init__(self, shell: Shell, survey: Survey) -> None:
        self._days = CreelDay(survey)
        self._stepper = DayStepper(self._step)
        self._warning = Text(size=15, bold=True, tone="warning")
        self._today = Button("Today", self._back_to_today, "Alt+T", focus=False)
        shortcut(self._today, "Alt+T", self._today.click)
        self._due = Button("", self._go_to_due_count, look="alert", focus=False, size=18)
        self._due.setMinimumWidth(104)
        shortcut(self._due, DUE_KEY, self._due.click)
        super().__init__(
            shell,
            survey,
            _TABS,
            self._due,
            self._today,
            self._stepper,
            keys=_KEYS,
            selection=CreelSelection(days=self._days),
            banner=self._warning,
        )
        self._watch = DayWatch(self._home, self._day_on_screen)
        self._watch.turned.connect(self.refresh)
        self._alarm = CountAlarm(self, survey, lambda: bool(survey.place.get("count")))
        self._alarm.changed.connect(self._follow_alarm)
        self._alarm.rang.connect(self._ring)
        self._watch.looked.connect(self._look_at_alarm)
        self._due.hide()
        drafts = unsaved.drafts_in(survey.place)
        if "speared" in drafts or "speared_typed" in drafts:
            self.tabs.choose(_SPEARING)
        elif "interview" in drafts or "interview_typed" in drafts:
            self.tabs.choose(_INTERVIEWS)
        elif "count" in drafts:
            self.tabs.choose(_COUNTS)

    def keep_drafts(self) -> None:
        for page in self.built_pages.values():
            if isinstance(page, LinePage):
                page.keep_typed()

    def unsaved_entries(self) -> list[UnsavedEntry]:
        """Return each entry that is half done or held, even in a tab that has not been opened."""
        drafts = unsaved.drafts_in(self.survey.place)
        entries = []
        for at, (words, draft_key, typed_key) in _ENTRIES.items():
            page = self.built_pages.get(at)
            has_typed = (
                page.line.text().strip() if isinstance(page, LinePage) else typed_key in drafts
            )
            if draft_key in drafts or has_typed:
                entries.append(UnsavedEntry(tab=list(_TABS)[at], key=_KEYS[at], words=words))
        return entries

    def go_to_count(self, line: SectionCount, *, is_nobody_out: bool = False) -> None:
        """Open Counts, ready for one count of the checklist."""
        self.tabs.choose(_COUNTS)
        page = self.tab_page
        assert isinstance(page, CountsPage)
        with self.shell.showing_errors():
            page.begin(line, is_nobody_out=is_nobody_out)
        self._show_day()

    def _go_to_due_count(self) -> None:
        if self._alarm.due:
            self.go_to_count(self._alarm.due[0])

    def shift_was_ended(self) -> None:
        self._read_alarm()
        self.refresh()

    def _read_alarm(self) -> None:
        self._alarm.read()
        self._alarm.look()
        self._show_due()

    def _look_at_alarm(self) -> None:
        if self._alarm.read_on == clock.today():
            self._alarm.look()
        else:
            self._read_alarm()

    def _show_due(self) -> None:
        if due := self._alarm.due:
            self._due.relabel(
                "⚠ Count due", f"{DUE_KEY} · {checklist_words.when_and_where(due[:1])}"
            )
        self._due.setVisible(bool(due))

    def _follow_alarm(self) -> None:
        self._show_due()
        if self._home.isVisible() and isinstance(self.tab_page, ShiftPage):
            self.tab_page.refresh()

    def _ring(self) -> None:
        self.shell.play("count_due")
        if not self._home.isVisible():  # so the button cannot be seen
            due = checklist_words.when_and_where(self._alarm.due)
            self.shell.notify(
                f"⚠ Count due now: {due}. Enter it in Creel, under Counts.", "warning"
            )

    def changed(self, edits: Sequence[Edit]) -> None:
        if not edits or any(edit.kind in _OF_CHECKLIST for edit in edits):
            self._read_alarm()
            if isinstance(page := self.currentWidget(), MissedCountPage):
                page.refresh()
        super().changed(edits)

    def shut(self) -> None:
        self._alarm.stop()
        super().shut()

    def adopt(self, page: TabPage) -> None:
        if isinstance(page, DayTabPage):
            page.redated.connect(self._show_day)

    def _day_on_screen(self) -> tuple[dt.date, str] | None:
        """Return all that the passing of time can change on the screen."""
        page = self.built_pages.get(self.tabs.at)
        return (page.day, page.day_warning) if isinstance(page, DayTabPage) else None

    def _step(self, by: int) -> None:
        if isinstance(page := self.tab_page, DayTabPage):
            page.go_to(page.day + dt.timedelta(by))
            self.refresh()

    def _back_to_today(self) -> None:
        if isinstance(page := self.tab_page, DayTabPage):
            page.go_to(page.usual_day)
            self.refresh()

    def _show_day(self) -> None:
        page = self.tab_page
        warning = page.day_warning if isinstance(page, DayTabPage) else ""
        self._stepper.show_day(page.day)
        self._stepper.setVisible(page.by_day)
        self._warning.setText(f"⚠ {warning}")
        self._today.setVisible(page.by_day and self._days.chosen is not None)
        self._warning.setVisible(bool(warning))
        self._watch.settle()

    def refresh(self) -> None:
        super().refresh()
        self._show_day()

    @property
    def unsaved_work(self) -> str | None:
        page = self.built_pages.get(_INTERVIEWS)
        if isinstance(page, InterviewsPage):
            clerk = page.clerk
            if clerk.under_way or clerk.editing or clerk.waiting or page.queue.holds_angler:
                return "an interview that is not saved"
        page = self.built_pages.get(_SPEARING)
        if isinstance(page, SpearingPage) and page.queue.lines:
            return "a spearing line that is not saved"
        return super().unsaved_work

    def open_record(self, record: object, field: str) -> None:
        assert isinstance(record, Interview | Count | Spearing | Decline)
        if isinstance(record, Decline):
            refusal_form(self, record)
            return
        self.tabs.choose({Interview: _INTERVIEWS, Count: _COUNTS}.get(type(record), _SPEARING))
        self._days.visit(record.day)
        if isinstance(page := self.tab_page, SpearingPage) and page.day != record.day:
            page.go_to(record.day)  # in the morning, that page is on last night
        self.refresh()
        if isinstance(record, Count):
            count_form(self, record, start_at=field)
        elif isinstance(page := self.tab_page, InterviewsPage):
            for angler in records.anglers_on(self.survey, record.day):
                if angler.interview.id == record.id:
                    page.act(partial(page.open_angler, angler, field))()

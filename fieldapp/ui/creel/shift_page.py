"""The day's shift, as a checklist."""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from db.records import Shift
from fieldapp import clock, values
from fieldapp.entry.creel import checklist, shift_end
from fieldapp.entry.creel import checklist_words as words
from fieldapp.entry.creel.checklist import Checklist, SectionCount, State
from fieldapp.protocol.setup import Setup
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui.creel import forms
from fieldapp.ui.creel.checklist_view import ChecklistView, Row, RowAction, count_row, unsaved_row
from fieldapp.ui.creel.day_tab_page import DayTabPage
from fieldapp.ui.creel.end_shift_page import ask_to_end_shift
from fieldapp.ui.creel.missed_count_page import MissedCountPage
from fieldapp.ui.creel.shift_host import ShiftHost
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, give_way, row, scrolling, shortcut
from fieldapp.ui.tab_page import Selection
from fieldapp.ui.workspace import Workspace


def _fish_wanted(data: Snapshot, _: Progress) -> list[str]:
    if not data.fish:
        return []
    from fieldapp.results.season import results

    return [results.clerk_sentence(found, data.setup) for found in results.season(data)]


def _state_of_day(setup: Setup, shifts: Sequence[Shift], day: dt.date) -> str:
    """Return why there is no shift to work on a day, or nothing if there is one."""
    if not setup.periods:
        return "No creel season is set up yet. Go to Periods, and choose Set up a season."
    if not shifts:
        return (
            "There is no schedule yet. Draw one under Schedule. Counts and interviews can be "
            "entered without it."
        )
    for shift in shifts:
        if shift.day == day:
            return f"Cancelled: {shift.cancelled}" if shift.cancelled else ""
        if shift.day > day and not shift.cancelled:
            when = f"{shift.day:%A}, {values.day_name(shift.day)}"
            return f"No shift on this day. The next is on {when}."
    return "No shift on this day. The schedule has ended."


def _plan_words(shift: Shift) -> str:
    hours = f"{values.clock(shift.start)}–{values.clock(shift.end)}"
    return f"Shift {hours}\nStart at {shift.start_site or 'any site'}\nGo {shift.direction}"


class ShiftPage(DayTabPage):
    """Leads with the next count, and lists every count of the day beside the day's plan."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        assert isinstance(owner, ShiftHost)
        self._host: ShiftHost = owner
        self._shift: Shift | None = None
        self._headline = Text(size=22, bold=True, tone="note")
        self._rows = ChecklistView("No counts on this day yet. Enter them under Counts.")
        self._plan = Text(size=19, bold=True, tone="card")
        self._interviews = Text(size=19, tone="card")
        self._ended = Text(size=17, bold=True, tone="note")
        self._wanted = Text(size=15, tone="quiet")
        self._cancel = Button("Cancel this day", self._cancel_day, "Ctrl+K")
        self._end = Button("End the shift", self._end_shift, "Ctrl+F", look="primary")
        for button in (self._cancel, self._end):
            shortcut(button, button.hint, button.click)
        facts = scrolling(column(self._ended, self._plan, self._interviews, self._wanted, 1))
        for pane in (self._rows, facts):
            give_way(pane)
        side = column((facts, 1), row((self._cancel, 1), (self._end, 1)))
        panes = row((self._rows, 66), (side, 34), gap=14)
        self.setLayout(column(self._headline, (panes, 1), gap=10))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setProperty(
            "key_help",
            "Enter makes the count that is due  ·  Tab goes to the other buttons  ·  "
            "a sound says when the next count comes",
        )

    @property
    def usual_day(self) -> dt.date:
        return self.days.shift_day()

    @property
    def day_warning(self) -> str:
        return ""  # looking at another day's shift is usual

    def _show_wanted(self, sentences: list[str]) -> None:
        self._wanted.setText(" ".join(sentences))

    def _cancel_day(self) -> None:
        if self._shift:
            forms.cancel_form(self.owner, self._shift)

    def _end_shift(self) -> None:
        last_night = None if self.days.chosen else shift_end.day_to_end(self.owner.survey)
        ask_to_end_shift(self.owner, last_night or self.day)

    def _ask_why(self, line: SectionCount) -> None:
        MissedCountPage(self.owner, self.day, line).open()

    def refresh(self) -> None:
        survey, day, now = self.owner.survey, self.day, clock.now()
        self.owner.background.run(_fish_wanted, self._show_wanted)
        of_day = checklist.read(survey, day)
        self._shift = shift = of_day.shift
        unsaved = self._host.unsaved_entries()
        shifts = sorted(survey.store.all(Shift), key=lambda shift: shift.day)
        if state := _state_of_day(survey.setup, shifts, day):
            self._headline.say(state, "note")
        else:
            self._headline.say(*words.headline(of_day, now, has_unsaved=bool(unsaved)))
        rows = [unsaved_row(one.tab, one.words, one.key, self.owner.show_tab) for one in unsaved]
        self._show_rows([*rows, *self._yesterdays_row(now), *self._count_rows(of_day, now)])
        self._plan.setText(_plan_words(shift) if shift else "")
        self._plan.setVisible(shift is not None)
        self._cancel.setVisible(shift is not None)
        self._show_interviews(day)
        ended_at = shift_end.ended_at(survey, day)
        self._ended.setVisible(ended_at is not None)
        self._end.look = "plain" if ended_at else "primary"
        self._end.relabel("End it again" if ended_at else "End the shift", "Ctrl+F")
        if ended_at:
            ends = shift_end.loose_ends(survey, of_day, [one.words for one in unsaved])
            still_open = f" Still open: {values.listed(ends)}." if ends else ""
            self._ended.say(
                f"Ended at {ended_at:%H:%M}.{still_open}", "warning" if ends else "note"
            )

    def _show_interviews(self, day: dt.date) -> None:
        survey, today = self.owner.survey, self.days.today()
        so_far = f"So far on {values.day_name(day)}: {words.interviews_words(survey, day)}."
        if day == self.usual_day and day != today:
            so_far += f" Since midnight: {words.interviews_words(survey, today)}."
        self._interviews.setText(so_far)

    def _show_rows(self, rows: Sequence[Row]) -> None:
        """Draw the rows, and give the keyboard to the count that is due, if it is not in use."""
        focused = QApplication.focusWidget()
        had_keyboard = focused is self or focused in self._rows.buttons
        before = self._rows.buttons
        self.setFocusProxy(None)  # type: ignore[arg-type]
        self._rows.show_rows(rows)
        for first, second in pairwise([self, *self._rows.buttons, self._cancel, self._end]):
            self.setTabOrder(first, second)
        if self._rows.next_button:
            self.setFocusProxy(self._rows.next_button)
        if had_keyboard and self._rows.buttons is not before:
            self.setFocus()

    def _count_rows(self, of_day: Checklist, now: dt.datetime) -> list[Row]:
        ahead = [*of_day.in_state(State.DUE, now), *of_day.in_state(State.TO_COME, now)]
        rows = []
        for line in of_day.lines:
            is_to_come = line.state(now) is State.TO_COME
            actions = []
            if line.uncounted and (line.takes_count_at(now) or not is_to_come):
                actions.append(RowAction("Count", partial(self._host.go_to_count, line)))
            if line.uncounted and not is_to_come:
                label = "Why?" if line.is_open else "Change"
                actions.append(RowAction(label, partial(self._ask_why, line)))
            rows.append(count_row(line, now, actions, is_next=bool(ahead) and line is ahead[0]))
        return rows

    def _yesterdays_row(self, now: dt.datetime) -> list[Row]:
        """Point to a shift that was worked yesterday, and left with counts missing."""
        survey, yesterday = self.owner.survey, self.day - clock.ONE_DAY
        if not self.days.follows_clock or not shift_end.was_left_open(survey, yesterday):
            return []
        status = words.Status(
            f"⚠ {words.progress(checklist.read(survey, yesterday), now)}", "warning"
        )
        settle = RowAction("Settle", partial(ask_to_end_shift, self.owner, yesterday))
        return [Row(values.weekday_name(yesterday), status, [settle])]

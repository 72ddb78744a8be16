"""Ending a shift: what is still open, and why each count was missed."""

import datetime as dt
from functools import partial

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QBoxLayout

from fieldapp import clock, values
from fieldapp.entry.creel import checklist, shift_end
from fieldapp.entry.creel import checklist_words as words
from fieldapp.entry.creel.checklist import SectionCount, State
from fieldapp.ui.creel.checklist_view import Row, RowAction, count_row, unsaved_row
from fieldapp.ui.creel.missed_count_page import MissedCountPage
from fieldapp.ui.creel.shift_host import DUE_KEY, ShiftHost
from fieldapp.ui.kit.button import ENTER_KEYS, Button
from fieldapp.ui.kit.parts import Text, shortcut
from fieldapp.ui.workspace import Workspace


class EndShiftPage(MissedCountPage):
    """Lists what is unsaved or missing, and asks about each missing count in turn."""

    def __init__(self, owner: Workspace, day: dt.date) -> None:
        super().__init__(owner, day, line=None)
        self._summary = Text(size=17, bold=True)
        self._anyway = self.keyed_button("End anyway", "F12", self._end)
        self._finish = Button("End the shift", self._end, "Enter", look="primary", focus=False)
        self.heading.addWidget(self._anyway)
        self.heading.addWidget(self._finish)
        self.title.setText(f"End the shift of {values.weekday_name(day)}")
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.insertWidget(1, self._summary)
        shortcut(self, DUE_KEY, self._count_asked)
        for entry in self.host.unsaved_entries():
            shortcut(self, entry.key, partial(self._show_tab, entry.tab))

    def refresh(self) -> None:
        survey, now = self.owner.survey, clock.now()
        of_day = checklist.read(survey, self.day)
        unsaved = self.host.unsaved_entries()
        chosen = [line for line in of_day.open_lines if self.is_asked(line)]
        self.line = next(iter([*chosen, *of_day.open_lines]), None)
        rows = [unsaved_row(one.tab, one.words, one.key, self._show_tab) for one in unsaved]
        rows += [self._row_of(line, now) for line in of_day.lines if line.uncounted]
        if shift_end.lacks_any_count(survey, of_day):
            status = words.Status("⚠ This day has interviews, but no count", "warning")
            go = RowAction("Go to Counts", partial(self._show_tab, "Counts"))
            rows.append(Row("Counts", status, [go]))
        self.rows.show_rows(rows)
        if ends := shift_end.loose_ends(survey, of_day, [one.words for one in unsaved]):
            self._summary.say(f"⚠ Not finished: {values.listed(ends)}.", "warning")
        else:
            self._summary.say(f"Nothing is left open. {words.progress(of_day, now)}.", "note")
        self._anyway.setVisible(bool(ends))
        self._finish.setVisible(not ends)
        self.ask(of_day)

    def _row_of(self, line: SectionCount, now: dt.datetime) -> Row:
        is_asked = self.is_asked(line)
        actions = []
        if line.is_open and not is_asked:
            actions.append(RowAction("Why?", partial(self._ask_about, line)))
        elif is_asked and line.state(now) is not State.TO_COME:
            actions.append(RowAction("Count", self._count_asked, DUE_KEY))
        return count_row(line, now, actions, is_next=is_asked)

    def _ask_about(self, line: SectionCount) -> None:
        self.line = line
        self.refresh()

    def _count_asked(self) -> None:
        if self.line and self.line.state(clock.now()) is not State.TO_COME:
            self.leave()
            self.host.go_to_count(self.line)

    def _show_tab(self, name: str) -> None:
        self.leave()
        self.owner.show_tab(name)

    def move_on(self) -> None:
        self.refresh()

    def _end(self) -> None:
        self.leave()
        end_shift(self.owner, self.day)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and not event.isAutoRepeat() and self._finish.isVisible():
            self._end()
        else:
            super().keyPressEvent(event)


def _loose_ends(owner: Workspace, day: dt.date) -> list[str]:
    assert isinstance(owner, ShiftHost)
    unsaved = [entry.words for entry in owner.unsaved_entries()]
    return shift_end.loose_ends(owner.survey, checklist.read(owner.survey, day), unsaved)


def ask_to_end_shift(owner: Workspace, day: dt.date) -> None:
    """End a shift that has nothing left open, or else list what it has."""
    if _loose_ends(owner, day):
        EndShiftPage(owner, day).open()
        owner.shell.play("warning")
    else:
        end_shift(owner, day)


def end_shift(owner: Workspace, day: dt.date) -> None:
    assert isinstance(owner, ShiftHost)
    shift_end.end(owner.survey, day)
    owner.shift_was_ended()
    if ends := _loose_ends(owner, day):
        # This backup speaks only if it fails, since its tick would seem to be the shift's.
        owner.shell.backup_wanted.emit("change")
        owner.shell.alarm(f"The shift was ended with {values.listed(ends)}.")
    else:
        owner.shell.backup_wanted.emit("shift")

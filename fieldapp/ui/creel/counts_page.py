"""Counting boats, anglers and shanties, by tally or from a sheet."""

import datetime as dt
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QWidget

from db.errors import StorageError
from db.own_values import is_own, with_values
from db.records import Count
from fieldapp import clock, values
from fieldapp.entry.creel import checklist, checklist_words, records, scheduling
from fieldapp.entry.creel.carried import carried_values
from fieldapp.entry.creel.checklist import Checklist, SectionCount
from fieldapp.entry.creel.count_draft import CountDraft
from fieldapp.errors import InputError
from fieldapp.protocol.calendar import COUNTED, MODES
from fieldapp.rules.creel import count_findings
from fieldapp.ui.creel.count_questions import CountQuestions
from fieldapp.ui.creel.day_tab_page import DayTabPage
from fieldapp.ui.creel.forms import count_form, section_field
from fieldapp.ui.creel.held_count import HeldCount
from fieldapp.ui.creel.own_fields import OwnBoxes, OwnColumns
from fieldapp.ui.entry.entry_line import is_command_key
from fieldapp.ui.entry.failed_write import FailedWrite
from fieldapp.ui.kit.button import ENTER_KEYS, Button
from fieldapp.ui.kit.fields import ChoiceField, Field, TextField, number_field
from fieldapp.ui.kit.keyboard import DigitPad, Keyboard
from fieldapp.ui.kit.parts import (
    column,
    give_way,
    panel,
    row,
    scrolling,
    shortcut,
    stack_if_upright,
)
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.tab_page import Selection
from fieldapp.ui.workspace import Workspace

_COLUMNS = (Column("Time", 2), Column("What was counted", 5), Column("Count", 2, number=True))


class CountsPage(DayTabPage):
    """A box for each thing that is counted, beside the day's saved counts.

    An empty box is a count that was not made, and is not saved. A 0 is saved. The protocol's own
    fields are asked on the way to saving, and are saved with the number of each mode.
    """

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        self.time = TextField("time", "Time", parse=values.time, blank=None, example="now")
        self.boxes = {
            mode: number_field(
                mode, name, value=None, low=0, high=99_999, whole=True, example="not counted"
            )
            for mode, name in COUNTED.items()
        }
        self._section = section_field(
            owner.survey.setup, owner.survey.place.get("count", {}).get("section", "")
        )
        self._add_buttons: dict[str, Button] = {}
        self._rows = {mode: self._tally_row(mode) for mode in COUNTED}
        for at in range(len(COUNTED)):
            shortcut(self, f"F{at + 1}", partial(self._tally_by_key, at, 1))
            shortcut(self, f"Shift+F{at + 1}", partial(self._tally_by_key, at, -1))
        self.own = OwnBoxes(self._adopt_own_box)
        self._carried: dict[str, object] = {}  # what the own boxes of a new count start with
        self._draft = CountDraft(owner.survey, self.days)
        self._questions = CountQuestions(self.own)
        self._is_visiting = False  # whether the checklist led to another day, for one count
        self._was_told_of_clearing = False
        self._section.combo.activated.connect(lambda: self._remember())
        shortcut(self, "Ctrl+G", self._next_section)
        self._lay_out()
        self._restore_draft()

    def _restore_draft(self) -> None:
        """Put back any count that was under way when the survey was last closed."""
        draft = self._draft.restored
        for box in (self.time, *self.boxes.values()):
            box.line.setText(draft.get(box.name, ""))
            box.line.installEventFilter(self)
            box.changed.connect(self._remember)
        self.own.follow(self.owner.survey.setup)
        self._carried = carried_values(self.owner.survey, Count, self.day)
        self.own.fill(self._carried | draft, self.owner.survey.setup)
        self.own.changed.connect(self._remember)

    def _adopt_own_box(self, box: Field) -> None:
        """Give one of the protocol's boxes this page's keys, and a place ahead of the table."""
        if control := box.focusProxy():
            self.setTabOrder(control, self.table)
            control.installEventFilter(self)

    def _tally_row(self, mode: str) -> QWidget:
        """Return one mode's box, with the buttons that take one off and add one."""
        box = self.boxes[mode]
        less = Button("−", partial(self._tally, mode, -1), focus=False, size=24)
        less.setAccessibleName(f"{box.label}: one fewer")
        less.setFixedSize(66, 66)
        more = Button("+", partial(self._tally, mode, 1), look="primary", focus=False, size=24)
        more.setFixedSize(150, 66)
        self._add_buttons[mode] = more
        return panel(row((box, 1), less, more))

    def _lay_out(self) -> None:
        self._own_columns = OwnColumns(Count, _COLUMNS, usual_width=320)
        self.table: TableView[Count] = TableView(
            "Counts", _COLUMNS, self._cells, empty="No counts on this day yet."
        )
        self.table.opened.connect(self._edit)
        self._go_on = Button("Save count", self._ask_or_save, "Enter", look="primary", focus=False)
        self._questions.choices.chosen.connect(self._ask_or_save)
        clear = Button("Clear", self._clear_if_sure, "Esc", focus=False)
        delete = Button("Delete", self._delete, "Ctrl+D", focus=False)
        shortcut(self, "Ctrl+D", delete.click)
        self._pad = DigitPad()
        self._keyboard = Keyboard()
        self._touch = Button("Keyboard", self._show_keyboard, "on screen", focus=False)
        self._touch.setCheckable(True)
        self._touch.hide()
        self._tallies = scrolling(
            column(row((self.time, 1), (self._section, 1)), *self._rows.values(), self.own, 1)
        )
        for pane in (self._tallies, self.table):
            give_way(pane)
        saved_counts = column(
            self.table, row((Button("Edit", self._edit, "↓ Enter", focus=False), 1), (delete, 1))
        )
        locked = [
            self._tallies,
            self._pad,
            self._questions.choices,
            clear,
            self._keyboard,
            self.table,
        ]
        self._failed = FailedWrite(self.owner.shell, locked, self._save)
        keep = partial(self._save, keep=True)
        self._held = HeldCount(self.owner.shell, locked, keep=keep, correct=self._go_to_own_box)
        shortcut(self, "Ctrl+E", self._go_to_own_box)
        keys = column(
            (self._pad, 3),
            (self._questions.choices, 3),
            self._go_on,
            row((clear, 1), (self._touch, 1)),
            1,
        )
        tallies = column(self._questions.prompt, (self._tallies, 1))
        counting = row((tallies, 40), (keys, 22), gap=14)
        self._panes = row((counting, 62), (saved_counts, 38), gap=14)
        self.setLayout(column(self._failed, self._held, (self._panes, 1), self._keyboard))
        for part in (self._keyboard, self._questions.prompt, self._questions.choices):
            part.hide()
        self.setProperty(
            "key_help",
            "An F key adds one; with Shift it takes one off  ·  or type the numbers  ·  "
            "0 is a count; an empty box is not",
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        stack_if_upright(self, self._panes, beside=38, under=62)

    def _show_keyboard(self) -> None:
        """Swap the digit pad for the whole keyboard, which an own field may need, or back."""
        wanted: QWidget = self._keyboard if self._touch.isChecked() else self._pad
        if isinstance(self._questions.asking, ChoiceField):
            wanted = self._questions.choices
        # The others are hidden first, since a small window would grow to hold two at once.
        for keys in (self._keyboard, self._pad, self._questions.choices):
            if keys is not wanted:
                keys.hide()
        wanted.show()
        self._reveal_cursor()

    def begin(self, line: SectionCount, *, is_nobody_out: bool = False) -> None:
        """Get ready for one count of the checklist. Numbers already typed are never moved to it."""
        is_now = line.takes_count_at(clock.now())
        if self._has_numbers:
            is_it = is_now and self.day == clock.today() and self._section.value() == line.section
            if is_it and not is_nobody_out:
                return
            raise InputError(
                f"Save or clear the count on screen before {checklist_words.count_name(line)}."
            )
        self._clear()
        if is_now and not is_nobody_out:
            self.days.follow_calendar()
        else:
            self._is_visiting = self.days.chosen is None
            self.days.visit(line.day)
            self.time.line.setText(values.clock(line.time))
        self._choose_section(line.section)
        self.refresh()
        wanted = [mode for mode in line.uncounted if mode in self._modes]
        self.owner.shell.notify(
            f"Count {checklist_words.mode_words(wanted)} for {checklist_words.count_name(line)}."
        )
        if wanted:
            self.boxes[wanted[0]].setFocus()
        if is_nobody_out:
            for mode in wanted:
                self.boxes[mode].line.setText("0")
            self._ask_or_save()

    def _choose_section(self, name: str) -> None:
        sections = self.owner.survey.setup.settings.sections
        self._section.offer({one: one for one in sections} or {"": "Whole lake"}, name)

    def _next_section(self) -> None:
        if self._section.isEnabled():
            combo = self._section.combo
            combo.setCurrentIndex((combo.currentIndex() + 1) % combo.count())
            self._remember()

    @property
    def _has_numbers(self) -> bool:
        return any(box.line.text().strip() for box in self.boxes.values())

    def _ask_or_save(self) -> None:
        """Go to the next own field that needs an answer, or save the count if none does."""
        if self._failed.is_holding or self._held.is_holding:
            self._failed.refuse()
            return
        self._questions.pass_focused()
        waiting = self._fields_to_ask() if self._has_numbers else []
        if not waiting:
            self._ask(None)
            self._save()
            return
        with self.owner.shell.showing_errors():
            self.own.values()  # an answer that cannot be read is put right first
            if not self.time.line.text():  # or the time spent on the answers would move it
                self.time.line.setText(f"{self._draft.time_by_clock():%H:%M}")
            self.owner.shell.notify()
            self._ask(waiting[0])

    def _fields_to_ask(self) -> list[Field]:
        """Return the own fields that are empty, or that still show another day's answer."""
        unconfirmed = []
        if not records.on_day(self.owner.survey, Count, self.day):
            changed = self.own.names_changed_from(self._carried)
            unconfirmed = [name for name in self._carried if name not in changed]
        return self._questions.waiting(unconfirmed)

    def _ask(self, box: Field | None) -> None:
        """Put the question of one own field, or with None, go back to the numbers."""
        if box:
            self._questions.ask(box)
        else:
            self._questions.stop()
        self._go_on.relabel("Next" if box and self._fields_to_ask() else "Save count", "Enter")
        self._show_keyboard()

    def _clear_if_sure(self) -> None:
        """Go back from a question, or clear the count. One stray Esc never loses a tally."""
        if self._questions.asking:
            self._ask(None)
            self.setFocus()
        elif self._has_numbers and not (self._draft.is_left_over or self._was_told_of_clearing):
            self._was_told_of_clearing = True
            self.owner.shell.alarm("This count is not saved. Clear again to throw it away.")
        else:
            self._clear()
            self.owner.shell.notify()

    def _reveal_cursor(self) -> None:
        focused = QApplication.focusWidget()
        if focused and self._tallies.isAncestorOf(focused):
            # After the layout has made room for whatever has just appeared.
            QTimer.singleShot(
                0, focused, partial(self._tallies.ensureWidgetVisible, focused, 0, 40)
            )

    def _go_to_own_box(self) -> None:
        """Go to the own field that holds the count, or else to the first."""
        if self._failed.is_holding or not self.own.boxes:
            return
        name = self._held.field if self._held.is_holding else None
        self._held.release()
        self.own.boxes.get(name or "", next(iter(self.own.boxes.values()))).setFocus()
        self._reveal_cursor()

    @property
    def day(self) -> dt.date:
        return self._draft.day

    def go_to(self, day: dt.date) -> None:
        """Take any numbers that have been typed along to the new day."""
        super().go_to(day)
        self._is_visiting = False
        self._draft.move_to(day)

    @property
    def day_warning(self) -> str:
        return self._draft.day_warning or super().day_warning

    @property
    def _modes(self) -> list[str]:
        """The modes that the period counts, and any other that has a number waiting."""
        planned = scheduling.modes_of(self.owner.survey.setup.period_of(self.day))
        return [mode for mode, box in self.boxes.items() if mode in planned or box.line.text()]

    def _cells(self, count: Count) -> list[str]:
        return [
            values.clock(count.time),
            f"{count.section}: {MODES[count.mode]}" if count.section else COUNTED[count.mode],
            str(count.number),
            *self._own_columns.cells(count),
        ]

    def _tally_by_key(self, at: int, by: int) -> None:
        if at < len(self._modes):
            self._tally(self._modes[at], by)

    def _tally(self, mode: str, by: int) -> None:
        if self._failed.is_holding or self._held.is_holding:
            self._failed.refuse()
            return
        with self.owner.shell.showing_errors():
            if self._draft.is_left_over:
                raise InputError(self.day_warning)
            number = (self.boxes[mode].value() or 0) + by
            self.boxes[mode].line.setText(str(max(number, 0)))
            if not self.time.line.text():  # a count's time is that of its start
                self.time.line.setText(f"{self._draft.time_by_clock():%H:%M}")
            self.owner.shell.play("saved")

    def _remember(self) -> None:
        """Keep the count under way in the laptop's settings, so that a crash cannot lose it."""
        self._was_told_of_clearing = False
        texts = {box.name: box.line.text() for box in (self.time, *self.boxes.values())}
        is_under_way = any(texts.values()) or bool(self.own.names_changed_from(self._carried))
        texts |= self.own.texts()
        self._draft.remember(texts, self._section.value(), is_under_way=is_under_way)
        self.redated.emit()

    def _clear(self) -> None:
        self._ask(None)
        self._questions.start_afresh()
        if self._is_visiting:  # or the interviews that follow would be saved on that day too
            self._is_visiting = False
            self.days.follow_calendar()
        self._start_own_boxes()
        for box in (self.time, *self.boxes.values()):
            box.line.clear()
        self._draft.renew_id()
        self.refresh()
        if any(box.hasFocus() for box in (*self.boxes.values(), *self.own.boxes.values())):
            self.setFocus()  # or the next count's first number would be typed into another box
            self._reveal_cursor()

    def _start_own_boxes(self) -> None:
        self._carried = carried_values(self.owner.survey, Count, self.day)
        self.own.fill(self._carried, self.owner.survey.setup)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        asking = self._questions.asking
        if event.type() == QEvent.Type.FocusIn and asking and watched is not asking.focusProxy():
            self._ask(None)  # the clerk has gone back to a number, and needs the digit pad
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return is_command_key(event)
        mode = next((mode for mode, box in self.boxes.items() if box.line is watched), None)
        if event.key() in ENTER_KEYS:
            if not event.isAutoRepeat():
                self._ask_or_save()
        elif event.key() == Qt.Key.Key_Escape:
            if not event.isAutoRepeat():
                self._clear_if_sure()
        elif isinstance(asking, ChoiceField):
            return self._questions.choices.press(event.text())
        elif mode and event.key() == Qt.Key.Key_Down and self.table.rows.records:
            self.table.setFocus()
            self.table.selectRow(0)
        elif mode and event.text() in ("+", "-"):
            self._tally(mode, 1 if event.text() == "+" else -1)
        else:
            return False
        return True

    def _save(self, *, keep: bool = False) -> None:
        """Save the count. Unless it is to be kept, a finding about an own field holds it."""
        survey, shell = self.owner.survey, self.owner.shell
        self._failed.release()
        self._held.release()
        with shell.showing_errors():
            day, time = self._draft.day_and_time(self.time.value())
            numbers = {mode: self.boxes[mode].value() for mode in self._modes}
            counts = [
                Count(
                    id=self._draft.count_id(mode),
                    day=day,
                    time=time,
                    section=self._section.value(),
                    mode=mode,
                    number=number,
                )
                for mode, number in numbers.items()
                if number is not None
            ]
            own_values = self.own.values()
            counts = [with_values(count, own_values) for count in counts]
            findings = count_findings(counts, records.on_day(survey, Count, day), survey.setup)
            about_own = [(count, one) for count, one in findings if is_own(one.field or "")]
            if about_own and not keep:
                self.time.line.setText(values.clock(time))
                self._held.hold_for(
                    f"the {values.clock(time)} count", [one for _, one in about_own]
                )
                return
            try:
                records.save_counts(survey, counts, kept=about_own)
            except StorageError as error:
                self.time.line.setText(values.clock(time))  # or it would get the time of the retry
                self._failed.hold(f"the {values.clock(time)} count", error)
                return
            self.days.note_save(day)
            self._clear()
            # No other warning holds a count. It is shown now, and waits in the review.
            found = checklist.line_with(survey, counts[0])
            has_number = found[1].counts if found else {}
            warnings = [
                f"{COUNTED[mode]} were not counted. To add them, even as 0, give the time "
                f"{values.clock(time)} again."
                for mode, number in numbers.items()
                if number is None and mode not in has_number
            ]
            one_of_each_kind = {finding.code: finding.message for _, finding in findings}
            warnings += one_of_each_kind.values()
            if about_the_time := self.days.time_warning(day, time):
                warnings.append(about_the_time)
            self._announce_saved(counts[0], warnings, self._move_on(*found) if found else "")

    def _move_on(self, of_day: Checklist, saved: SectionCount) -> str:
        """Choose any section that this count time still lacks, and say what comes next."""
        if following := of_day.next_section(saved, clock.now()):
            self._choose_section(following.section)
        return checklist_words.what_next(of_day, saved, clock.now())

    def _announce_saved(self, count: Count, warnings: list[str], what_next: str) -> None:
        shell = self.owner.shell
        where = f" of {count.section}" if count.section else ""
        when = "" if count.day == self.usual_day else f" on {values.weekday_name(count.day)}"
        saved = f"✔ Saved the {values.clock(count.time)} count{where}{when}. {what_next}".strip()
        if warnings:
            shell.notify(" ".join([saved, *warnings]), "warning")
            shell.play("warning")
        else:
            shell.notify(saved, "good")
            shell.play("recapture")  # each tap of the tally has already played "saved"

    def _edit(self) -> None:
        if count := self.table.record:
            count_form(self.owner, count)

    def _delete(self) -> None:
        with self.owner.shell.showing_errors():
            if not (count := self.table.record):
                raise InputError("Choose a count in the table first.")
            records.delete(self.owner.survey, f"the {values.clock(count.time)} count", [count])

    def refresh(self) -> None:
        modes, sections = self._modes, self.owner.survey.setup.settings.sections
        for mode, line in self._rows.items():
            line.setVisible(mode in modes)
            if mode in modes:
                self._add_buttons[mode].relabel("+", f"F{modes.index(mode) + 1}")
                self._add_buttons[mode].setAccessibleName(f"{COUNTED[mode]}: one more")
        self._choose_section(self._section.value())
        self._section.setVisible(len(sections) > 1)
        self.own.follow(self.owner.survey.setup)
        if self._questions.asking and self._questions.asking not in self.own.boxes.values():
            self._ask(None)  # the protocol has changed
        if self._draft.own_day is None:
            self._start_own_boxes()
        self._touch.setVisible(self._touch.isChecked() or self.own.has_typed_box)
        self._remember()
        self.setFocusProxy(self.boxes[modes[0]])
        counts = records.on_day(self.owner.survey, Count, self.day)
        self._own_columns.fit(counts, self.owner.survey.setup)
        self.table.least_width = self._own_columns.least_width
        self.table.show_records(
            sorted(counts, key=lambda count: (-(count.time or 0), count.section, count.mode)),
            select=self.table.at,
            columns=self._own_columns.columns,
        )

"""The page that asks why a count was missed."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from itertools import zip_longest

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSizePolicy, QWidget

from db.records import Count
from fieldapp import clock
from fieldapp.entry.creel import checklist, missed_counts
from fieldapp.entry.creel import checklist_words as words
from fieldapp.entry.creel.checklist import Checklist, SectionCount
from fieldapp.protocol.fields.own import own_fields
from fieldapp.ui.creel.checklist_view import ChecklistView, RowAction, count_row
from fieldapp.ui.creel.shift_host import ShiftHost
from fieldapp.ui.entry.entry_line import is_command_key
from fieldapp.ui.kit.button import ENTER_KEYS, Button
from fieldapp.ui.kit.keyboard import Keyboard
from fieldapp.ui.kit.parts import Text, column, give_way, panel, row, scrolling, shortcut
from fieldapp.ui.workspace import Workspace

_NOBODY_KEY = "F8"


class MissedCountPage(QWidget):
    """Opens over the workspace, and asks about one count. Each answer is saved as it is given."""

    def __init__(self, owner: Workspace, day: dt.date, line: SectionCount | None) -> None:
        super().__init__()
        assert isinstance(owner, ShiftHost)
        self.host: ShiftHost = owner
        self.owner: Workspace = owner
        self.day = day
        self.line = line
        self.title = Text("A missed count", 22, bold=True, wrap=False)
        self.rows = ChecklistView()
        self._question = Text(size=17, bold=True)
        self._other = QLineEdit()
        self._other.setAccessibleName("Another reason")
        self._other.setPlaceholderText("Or type why")
        self._other.installEventFilter(self)
        self._keyboard = Keyboard("Save", Qt.Key.Key_Return)
        self._touch = Button("Keyboard", self._show_keyboard, "on screen", focus=False)
        self._touch.setCheckable(True)
        self._nobody = self.keyed_button("", _NOBODY_KEY, self._count_nobody)
        self._choices = panel(column(self._reason_grid(), self._nobody, gap=4))
        save = Button("Save", self._give_typed_reason, "Enter", focus=False)
        typing = row((self._other, 1), self._touch, save)
        self.asking = scrolling(column(self._question, self._choices, typing, 1, gap=4))
        for pane in (self.rows, self.asking):
            give_way(pane)
        self.heading = row((self.title, 1), self.keyed_button("Back", "Esc", self.leave))
        panes = row((self.rows, 1), (self.asking, 1), gap=14)
        self.setLayout(column(self.heading, (panes, 1), self._keyboard, gap=6))
        self._keyboard.hide()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setProperty(
            "key_help",
            "A missed count is left out of the estimates  ·  a count of 0 says that nobody was "
            "fishing  ·  Ctrl+Z takes an answer back",
        )

    def open(self) -> None:
        self.refresh()
        self.owner.push(self)

    def leave(self) -> None:
        self.owner.pop(self)

    def keyed_button(self, label: str, key: str, action: Callable[[], object]) -> Button:
        button = Button(label, action, key, focus=False)
        shortcut(button, key, button.click)
        return button

    def _reason_grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(4)
        self._reasons = []
        for at in range(len(missed_counts.USUAL_REASONS) + 1):
            button = self.keyed_button("", f"F{at + 1}", partial(self._choose_reason, at))
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            grid.addWidget(button, *divmod(at, 2))
            self._reasons.append(button)
        return grid

    def _show_keyboard(self) -> None:
        self._choices.setVisible(not self._touch.isChecked())
        self._keyboard.setVisible(self._touch.isChecked())
        self._other.setFocus()

    def refresh(self) -> None:
        of_day = checklist.read(self.owner.survey, self.day)
        self.line = next((one for one in of_day.lines if self.is_asked(one)), None)
        rows = []
        if line := self.line:
            take_back = RowAction("Take back", partial(self._withdraw, line))
            actions = [take_back] if line.reasons else []
            rows.append(count_row(line, clock.now(), actions, is_next=True))
        self.rows.show_rows(rows)
        self.ask(of_day)

    def is_asked(self, line: SectionCount) -> bool:
        """Say whether a line, which may have been read afresh, is the one in question."""
        asked = self.line
        return asked is not None and (line.moment, line.section) == (asked.moment, asked.section)

    def ask(self, of_day: Checklist) -> None:
        """Put the question about `self.line`, or hide it if there is nothing to ask."""
        line = self.line
        is_asking = line is not None and bool(line.uncounted)
        self.asking.setVisible(is_asking)
        self.setFocusProxy(self._other if is_asking else None)  # type: ignore[arg-type]
        if self.isVisible():
            self.setFocus()
        if line is None or not is_asking:
            return
        name, lacking = words.count_name(line), words.mode_words(line.uncounted)
        if line.counts:
            self._question.setText(f"Why were {lacking} left out of {name}?")
        elif missed_counts.could_have_looked(line):
            self._question.setText(f"Why was {name} missed?")
        else:
            self._question.setText(f"Why will {name} not be made?")
        offered = missed_counts.reasons_to_offer(of_day)
        for button, reason in zip_longest(self._reasons, offered, fillvalue=None):
            assert button
            button.relabel(reason or "", button.hint)
            button.setVisible(reason is not None)
        nobody = f"there were no {lacking}" if line.counts else "nobody was out"
        self._nobody.relabel(f"I looked, and {nobody}: count 0", _NOBODY_KEY)
        self._nobody.setVisible(missed_counts.could_have_looked(line))

    def _choose_reason(self, at: int) -> None:
        self._give_reason(self._reasons[at].label)

    def _give_typed_reason(self) -> None:
        self._give_reason(self._other.text())

    def _give_reason(self, reason: str) -> None:
        if line := self.line:
            self._answer(
                partial(missed_counts.give_reason, self.owner.survey, line, reason),
                f"Saved why {words.count_name(line)} was missed. It is not a count of 0.",
            )

    def _withdraw(self, line: SectionCount) -> None:
        self._answer(
            partial(missed_counts.withdraw_reason, self.owner.survey, line),
            f"Took back the reason for {words.count_name(line)}.",
        )

    def _count_nobody(self) -> None:
        if not (line := self.line):
            return
        survey = self.owner.survey
        if not line.counts and any(field.required for field in own_fields(Count, survey.setup)):
            self.leave()  # the Counts page asks for them
            self.host.go_to_count(line, is_nobody_out=True)
            return
        self._answer(
            partial(missed_counts.count_nobody, survey, line),
            f"Saved 0 {words.mode_words(line.uncounted)} for {words.count_name(line)}.",
        )

    def _answer(self, save: Callable[[], object], saved: str) -> None:
        shell = self.owner.shell
        with shell.showing_errors():
            save()
            self._other.clear()
            self._touch.setChecked(False)
            self._show_keyboard()
            self.move_on()
            shell.notify(saved)
            shell.play("saved")

    def move_on(self) -> None:
        """Go on from a question that has been answered."""
        self.leave()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_key = event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent)
        if is_key and isinstance(event, QKeyEvent) and event.key() in ENTER_KEYS:
            if not event.isAutoRepeat():
                self._give_typed_reason()
            return True
        return is_command_key(event)

"""The page on which a run of slipped tags is looked through, and renumbered."""

import datetime as dt
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from fieldapp.entry.netting import renumbering, slip_words
from fieldapp.entry.netting.renumbering import TagUse
from fieldapp.entry.netting.slip_choice import SlipChoice
from fieldapp.errors import PLAIN_ERRORS
from fieldapp.rules.slips import Slip
from fieldapp.ui.entry.stray_lines import (
    BACK_KEYS,
    PAD_BACK,
    PAD_SAVE,
    SAVE_KEYS,
    StrayKeys,
)
from fieldapp.ui.kit.button import ENTER_KEYS, Button
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.workspace import Workspace

_COLUMNS = (
    Column("Lift", 16),
    Column("Fish", 21),
    Column("Recorded", 10),
    Column("Becomes", 11.5),
    Column("Recaught as", 14),
)
_STEPS: dict[int, int] = {
    Qt.Key.Key_Down: 1,
    Qt.Key.Key_Up: -1,
    Qt.Key.Key_PageDown: 5,
    Qt.Key.Key_PageUp: -5,
}
_NOT_THE_LINE = "This is not the entry line, so that was not saved. Esc goes back."


class SlipPage(QWidget):
    """Opens itself over `owner`. Once the change is saved, `then` is given a sentence on it."""

    def __init__(
        self,
        owner: Workspace,
        slip: Slip,
        today: dt.date,
        then: Callable[[str], object],
        start: int | None = None,
    ) -> None:
        super().__init__()
        self._owner, self._then = owner, then
        self.choice = choice = SlipChoice(slip, today)
        self._digits = ""
        self._typed = ""  # the keys since the last that chose or did something
        self._stray = StrayKeys(owner.shell)  # every key since Enter, in case it was a fish
        self._was_mistyped = False
        self._has_said_unsure = False  # a key that bounces must not put a run of tags in doubt
        self._title = Text(size=22, bold=True, wrap=False)
        self._known = Text(tone="quiet")
        self.outcome = Text(size=17, bold=True)
        self.table: TableView[TagUse] = TableView(
            "Fish that may have slipped", _COLUMNS, choice.cells
        )
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.chosen.connect(self._follow_table)
        self._save = Button("", self._submit, look="primary", focus=False)
        self._save.setMinimumWidth(150)
        self._keys = {
            "n": Button("Nobody knows", self._say_unsure, "N", focus=False),
            "b": Button(
                "Not before this", partial(self._bound, choice.not_before), "B", focus=False
            ),
            "a": Button("Not after this", partial(self._bound, choice.not_after), "A", focus=False),
        }
        if choice.can_split:
            self._keys["o"] = Button("One at a time", self._swap_split, "O", focus=False)
            self._keys["o"].setCheckable(True)
        back = Button("Back", self._leave, BACK_KEYS, focus=False)
        self.setLayout(
            column(
                row((self._title, 1), back, self._save),
                self._known,
                self.outcome,
                (row((self.table, 1), column(*self._keys.values(), 1, gap=3)), 1),
            )
        )
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setProperty("key_help", "↓ ↑ choose a fish  ·  or type the end of its recorded tag")
        shortcut(self, "F12", self._submit_by_key)
        owner.push(self)
        self._show_slip(start)

    def _show_slip(self, start: int | None = None) -> None:
        choice = self.choice
        self._title.setText(choice.question())
        self._known.setText(
            f"{slip_words.cause(choice.slip.by)} {slip_words.where_it_began(choice.slip)}"
        )
        if start is None and not choice.is_unsure:
            start = choice.possible[0]
        self.table.show_records(choice.rows, None if start is None else choice.row_of(start))
        # After the layout, which gives the table its height.
        at = self._latest_likely_row() if self.table.at is None else self.table.at
        QTimer.singleShot(0, self, partial(self._centre_on, at))

    def _centre_on(self, at: int) -> None:
        self.table.scrollTo(self.table.rows.index(at, 0), self.table.ScrollHint.PositionAtCenter)

    def _latest_likely_row(self) -> int:
        latest = self.choice.possible[-1]
        return next((at for at, use in enumerate(self.choice.rows) if use.number <= latest), 0)

    def _follow_table(self) -> None:
        use = self.table.record
        self.choice.start = use.number if use else None
        self._preview()

    def _preview(self) -> None:
        choice = self.choice
        self.table.rows.forget_cells()
        self.table.viewport().update()
        self._save.relabel("Mark in doubt" if choice.is_unsure else "Renumber", SAVE_KEYS)
        try:
            outcome = choice.change().outcome
        except PLAIN_ERRORS as error:
            self.outcome.say(f"✖ {error}", "error")
            return
        if choice.is_unsure:
            self.outcome.say(f"If nobody knows: {outcome}", "warning")
        else:
            self.outcome.say(
                f"{outcome} {choice.caution}".strip(), "warning" if choice.caution else "note"
            )

    def _bound(self, narrow: Callable[[int], None]) -> None:
        with self._owner.shell.showing_errors():
            narrow(self.choice.require_row())
            self._say_unsure()

    def _say_unsure(self) -> None:
        self._has_said_unsure = True
        self.table.clearSelection()

    def _submit_by_key(self) -> None:
        if self._was_mistyped:
            self._refuse_typing()
        elif self.choice.is_unsure and not self._has_said_unsure:
            self._has_said_unsure = True
            self._refuse("No fish is chosen. Choose one or, if nobody knows, press that again.")
        else:
            self._submit()

    def _swap_split(self) -> None:
        self.choice.swap_split()
        self._show_slip()

    def _leave(self) -> None:
        if self._was_mistyped:
            self._stray.name()
        self._owner.pop(self)

    def _submit(self) -> None:
        try:
            change = self.choice.change()
            renumbering.save(self._owner.survey, self.choice.slip, change)
        except PLAIN_ERRORS as error:
            self._refuse(f"✖ {error}")
            return
        self._leave()
        self._then(f"{change.outcome} Undo takes it back.")

    def _refuse(self, message: str) -> None:
        self.outcome.say(message, "error")
        self._owner.shell.play("warning")

    def _refuse_typing(self) -> None:
        self._preview()
        self._owner.shell.alarm(_NOT_THE_LINE)

    def _step(self, by: int) -> None:
        at = self.table.at
        if at is None:
            self.table.selectRow(self._latest_likely_row())
        else:
            self.table.selectRow(max(0, min(at + by, len(self.choice.rows) - 1)))

    def _find(self, digits: str) -> None:
        """Choose the fish whose tag ends in the digits typed so far."""
        self._digits = digits
        at = self.choice.row_ending_in(digits) if digits else None
        self._was_mistyped = bool(digits) and at is None
        if at is None:
            self.table.clearSelection()
            self._preview()
        else:
            self.table.selectRow(at)
            self._centre_on(at)
        if self._was_mistyped:
            self.outcome.say(f"No tag in the list ends in {digits}.", "error")

    def _end_line(self) -> None:
        """Take Enter as the end of a fish, even one whose length is the end of a listed tag."""
        if self._digits:
            self.table.clearSelection()  # or F12 would renumber from a fish that nobody chose
        self._digits, self._typed, self._was_mistyped = "", "", False
        self._preview()
        self._stray.name()
        self._owner.shell.alarm("Enter saves nothing here, not even a fish. F12 saves.")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, text = event.key(), event.text().lower()
        if key not in ENTER_KEYS:
            self._stray.note(event)
        if text.isprintable():
            self._typed += text
        if self._typed.endswith(PAD_SAVE):
            self._typed = self._typed.removesuffix(PAD_SAVE)
            self._submit_by_key()
        elif self._typed == PAD_BACK:
            self._leave()
        elif text == ".":
            pass  # the next key says what it begins
        elif text.isdecimal():
            if self._digits or not self._was_mistyped:  # or these are the digits of `nop 245`
                self._find(self._digits + text)
        elif key == Qt.Key.Key_Backspace:
            self._typed = self._typed[:-1]
            self._find(self._digits[:-1])
        elif key in ENTER_KEYS:
            self._end_line()
        elif key == Qt.Key.Key_Escape:
            self._leave()
        elif key in _STEPS:
            if self._was_mistyped:
                self._stray.name()
            self._digits, self._typed, self._was_mistyped = "", "", False
            self._step(_STEPS[key])
        elif text in self._keys and not self._was_mistyped:
            self._digits = self._typed = ""
            self._keys[text].click()
        elif text and text.isprintable():
            self._digits, self._was_mistyped = "", True
            self._refuse_typing()
        else:
            super().keyPressEvent(event)

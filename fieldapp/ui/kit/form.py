"""A page of fields: Enter saves, Esc leaves, and an error shows in place."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, Self

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QWidget

from fieldapp.devices.profiles import PIT
from fieldapp.errors import PLAIN_ERRORS, InputError
from fieldapp.rules.findings import Finding
from fieldapp.ui.entry.stray_lines import StrayKeys
from fieldapp.ui.kit.button import ENTER_KEYS, Button
from fieldapp.ui.kit.fields import Field
from fieldapp.ui.kit.keyboard import Keyboard
from fieldapp.ui.kit.parts import Pages, Text, column, row, scrolling, shortcut
from fieldapp.ui.shell import Shell

_MAY_HOLD_A_CODE = ("comment", "reason", "password", "first", "last")
Values = dict[str, Any]


class UnconfirmedWarnings(Exception):
    """Raised by a form's `save` for warnings, which only the deliberate key gets past."""

    def __init__(self, messages: Sequence[str], keep: Callable[[], object], field: str | None):
        super().__init__("\n".join(f"⚠ {message}" for message in messages))
        self.keep, self.field = keep, field

    @classmethod
    def of(cls, findings: Sequence[Finding], keep: Callable[[], object]) -> Self:
        """Word some findings, and send the cursor to the field of the first."""
        return cls([finding.message for finding in findings], keep, findings[0].field)


def save_unless_warned(
    save: Callable[[], object], warnings: Sequence[str], field: str | None
) -> None:
    """Save at once if there are no warnings. Otherwise show them, and wait for the user."""
    if warnings:
        raise UnconfirmedWarnings(warnings, save, field)
    save()


def _empty_grid(columns: int) -> QGridLayout:
    grid = QGridLayout()
    grid.setHorizontalSpacing(14)
    grid.setVerticalSpacing(8)
    for number in range(columns):
        grid.setColumnStretch(number, 1)
    return grid


def _lay_out(grid: QGridLayout, fields: Sequence[Field], columns: int) -> None:
    """Put fields in rows. One that is too wide for the rest of its row starts the next."""
    at_row = at_column = 0
    for field in fields:
        if at_column and at_column + field.span > columns:
            at_row, at_column = at_row + 1, 0
        grid.addWidget(field, at_row, at_column, 1, field.span, Qt.AlignmentFlag.AlignTop)
        at_column += field.span


def _is_stray_scan(name: str, value: object) -> bool:
    """Say whether a tag reader, which types like a keyboard, has put a code in the wrong field."""
    if "tag" in name or name in _MAY_HOLD_A_CODE or not isinstance(value, str):
        return False
    return re.search(f"({PIT})$", value, re.IGNORECASE) is not None


class Form(QWidget):
    """Opens itself over `pages`. Once `save` returns, it closes and calls `then`."""

    def __init__(
        self,
        shell: Shell,
        pages: Pages,
        title: str,
        fields: Sequence[Field],
        save: Callable[[Values], object],
        *,
        verb: str = "Save",
        leave: str = "Cancel",
        intro: str = "",
        columns: int = 3,
        then: Callable[[], object] = lambda: None,
    ) -> None:
        super().__init__()
        self._shell, self._pages, self._save, self._then = shell, pages, save, then
        self.fields = {field.name: field for field in fields}
        self.intro = Text(intro, tone="quiet") if fields else Text(intro, 18)
        self.message = Text(size=17, bold=True)
        self._warnings: UnconfirmedWarnings | None = None
        self._not_asked: set[str] = set()
        self._was_typing_fish = False
        self._stray = StrayKeys(shell)
        self._keyboard: Keyboard | None = None
        self._keep = Button("Save anyway", self._keep_anyway, "F12")
        self._touch = Button("Keyboard", self._toggle_keyboard, "on screen", focus=False)
        self._touch.setCheckable(True)
        submit = Button(verb, self.submit, "Enter", look="primary")
        cancel = Button(leave, self.leave, "Esc")
        submit.setMinimumWidth(max(130, submit.sizeHint().width()))

        for field in fields:
            field.changed.connect(self._clear_message)
            field.changed.connect(lambda: self.setProperty("edited", True))
        self._grid, self._columns = _empty_grid(columns), columns
        _lay_out(self._grid, fields, columns)
        self._page = column(self._grid, self.intro, 1, gap=12)
        self._area = scrolling(self._page)
        heading = row((Text(title, 22, bold=True, wrap=False), 1), self._touch, cancel, submit)
        self._layout = column(heading, row((self.message, 1), self._keep), (self._area, 1))
        self.setLayout(self._layout)
        for before, after in pairwise([*fields, self._keep, submit, cancel]):
            self.setTabOrder(before, after)
        self.setFocusProxy(fields[0] if fields else submit)
        shortcut(self, "F12", self._keep_anyway)
        self._clear_message()
        self._touch.setChecked(shell.laptop.get("touch_keyboard", False))
        if fields:
            self._toggle_keyboard()
        else:
            self._touch.hide()
        pages.push(self)

    def add_below(self, widget: QWidget) -> None:
        self._layout.insertWidget(self._layout.indexOf(self._area) + 1, widget)

    def add_under_fields(self, *widgets: QWidget) -> None:
        """Add to the part that scrolls, between the fields and the introduction."""
        for widget in widgets:
            self._page.insertWidget(self._page.indexOf(self.intro), widget)

    def ask_for(self, *names: str, wanted: bool) -> None:
        """Show or hide some fields. One that is hidden is left out of the answers."""
        for name in names:
            self.fields[name].setVisible(wanted)
        self._not_asked.difference_update(names)
        if not wanted:
            self._not_asked.update(names)
        for field in self.fields.values():
            self._grid.removeWidget(field)
        asked = [field for name, field in self.fields.items() if name not in self._not_asked]
        _lay_out(self._grid, asked, self._columns)

    def submit(self) -> None:
        self._finish(lambda: self._save(self.answers()))

    def leave(self) -> None:
        self._stray.name()
        self._pages.pop(self)

    def answers(self) -> Values:
        """Return what the fields hold now, or raise an InputError that names the first at fault."""
        found = {}
        for name, field in self.fields.items():
            if name in self._not_asked:
                continue
            try:
                found[name] = field.value()
                if _is_stray_scan(name, found[name]):
                    raise InputError("This ends in a PIT tag's code. Was a tag scanned by mistake?")
            except InputError as error:
                raise InputError(f"{field.label}: {error}", name) from error
        return found

    def _keep_anyway(self) -> None:
        if self._warnings:
            self._finish(self._warnings.keep)

    def _finish(self, save: Callable[[], object]) -> None:
        try:
            save()
        except UnconfirmedWarnings as warnings:
            self._show_problem(str(warnings), "warning", warnings.field)
            self._warnings = warnings
            self._keep.show()
        except PLAIN_ERRORS as error:
            self._show_problem(f"✖ {error}", "error", getattr(error, "field", None))
        else:
            self.leave()
            with self._shell.showing_errors():
                self._then()

    def _show_problem(self, message: str, tone: str, name: str | None) -> None:
        self._clear_message()
        self.message.say(message, tone)
        self.message.show()
        self._shell.play("warning")
        self.go_to(name)

    def go_to(self, name: str | None) -> None:
        """Put the cursor in a field and scroll to it, if the form has one of that name."""
        if field := self.fields.get(name or ""):
            field.setFocus()
            self._reveal(field)

    def _clear_message(self) -> None:
        self._warnings = None
        self.message.hide()
        self._keep.hide()

    def _reveal(self, widget: QWidget) -> None:
        # After the layout has made room for whatever has just appeared.
        QTimer.singleShot(0, widget, partial(self._area.ensureWidgetVisible, widget, 0, 40))

    def _toggle_keyboard(self) -> None:
        wanted = self._touch.isChecked()
        if wanted and not self._keyboard:
            self._keyboard = Keyboard()
            self._layout.addWidget(self._keyboard)
        if self._keyboard:
            self._keyboard.setVisible(wanted)
        self._shell.laptop.remember(touch_keyboard=wanted)
        if (focused := QApplication.focusWidget()) and self._area.isAncestorOf(focused):
            self._reveal(focused)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._stray.note(event)
        if event.text().isdigit():
            # No field took it. Someone is typing fish, and their Enter must not answer this form.
            self._was_typing_fish = True
            self._show_problem(
                "⚠ This is not the entry line, so that was not saved. Esc goes back.",
                "warning",
                None,
            )
        elif event.key() in ENTER_KEYS and not event.isAutoRepeat():
            if not self._was_typing_fish:
                self.submit()
            self._was_typing_fish = False
        elif event.key() == Qt.Key.Key_Escape:
            self.leave()
        else:
            super().keyPressEvent(event)

"""The rows of a shift's checklist."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGridLayout, QWidget

from fieldapp import values
from fieldapp.entry.creel.checklist import SectionCount
from fieldapp.entry.creel.checklist_words import Status, line_status
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, clear, column, row, scrolling
from fieldapp.ui.kit.theme import TARGET

_WIDEST_NAME = 150  # pixels


class RowAction(NamedTuple):
    label: str
    run: Callable[[], object]
    key: str = ""


class Row(NamedTuple):
    """One thing to do. The row that `is_next` gets the keyboard, and is kept in sight."""

    name: str
    status: Status
    actions: Sequence[RowAction] = ()
    is_next: bool = False


def count_row(
    line: SectionCount, now: dt.datetime, actions: Sequence[RowAction], *, is_next: bool
) -> Row:
    name = f"{values.clock(line.time) or 'No time'}\n{line.section}".strip()
    return Row(name, line_status(line, now), actions, is_next)


def unsaved_row(tab: str, entry: str, key: str, show_tab: Callable[[str], object]) -> Row:
    """Return the row of an entry, like “a count”, that is under way in a tab."""
    status = Status(f"⚠ {entry.capitalize()} is not saved", "warning")
    return Row(tab, status, [RowAction("Go to it", partial(show_tab, tab), key)])


class ChecklistView(QWidget):
    """Shows each row's name, how it stands, and a button for each thing to be done about it."""

    def __init__(self, empty: str = "") -> None:
        super().__init__()
        self._rows: Sequence[Row] = ()
        self._drawn: object = None
        self._grid = QGridLayout()
        self._grid.setSpacing(6)
        self._grid.setColumnStretch(1, 1)
        self._empty = Text(empty, 17, tone="quiet")
        self._area = scrolling(column(self._grid, self._empty, 1))
        self.setLayout(column(self._area))
        self.buttons: list[Button] = []
        self.next_button: Button | None = None
        self._next_status: Text | None = None
        # The rows take their height some time after they are made.
        self._area.verticalScrollBar().rangeChanged.connect(
            lambda: QTimer.singleShot(0, self, self._reveal_next)
        )

    def show_rows(self, rows: Sequence[Row]) -> None:
        self._rows = rows
        # Rows that read the same are left alone, so that the keyboard stays where it is.
        wanted = [
            (one.name, one.status, one.is_next, [action.label for action in one.actions])
            for one in rows
        ]
        if wanted == self._drawn:
            return
        self._drawn = wanted
        clear(self._grid)
        self.buttons, self.next_button = [], None
        self._next_status = None
        for at, one in enumerate(rows):
            self._add_row(at, one)
        self._empty.setVisible(not rows)
        QTimer.singleShot(0, self, self._reveal_next)

    def _reveal_next(self) -> None:
        if self._next_status:
            self._area.ensureWidgetVisible(self._next_status, 0, TARGET // 2)

    def _add_row(self, at: int, one: Row) -> None:
        name = Text(one.name, 17, bold=True)
        name.setFixedWidth(min(name.fontMetrics().size(0, one.name).width() + 8, _WIDEST_NAME))
        status = Text(one.status.words, 16, bold=one.is_next, tone=one.status.tone)
        status.setMinimumHeight(TARGET)
        buttons = []
        for number, action in enumerate(one.actions):
            button = Button(action.label, partial(self._run, at, number), action.key)
            button.setAccessibleName(f"{action.label}: {' '.join(one.name.split())}")
            button.setMinimumWidth(button.sizeHint().width())
            buttons.append(button)
        if one.is_next:
            self._next_status = status
            self.next_button = buttons[0] if buttons else None
        self.buttons += buttons
        self._grid.addWidget(name, at, 0)
        self._grid.addLayout(row((status, 1), *buttons), at, 1)
        for widget in (name, status, *buttons):
            widget.show()  # now, since one that is not yet shown cannot be given the keyboard

    def _run(self, at: int, number: int) -> None:
        self._rows[at].actions[number].run()

"""A day, with a key each side of it."""

import datetime as dt
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from fieldapp import values
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, row, shortcut


class DayStepper(QWidget):
    """Shows a day, and calls `step` with -1 or 1 when the one before or after is wanted."""

    def __init__(self, step: Callable[[int], object]) -> None:
        super().__init__()
        self._day = Text(size=16, bold=True, wrap=False)
        self._earlier = Button("‹", partial(step, -1), "PgUp", focus=False)
        self._earlier.setAccessibleName("Day before")
        shortcut(self, "PgUp", self._earlier.click)
        self._later = Button("›", partial(step, 1), "PgDn", focus=False)
        self._later.setAccessibleName("Day after")
        shortcut(self, "PgDown", self._later.click)
        self.setLayout(row(self._earlier, self._day, self._later))

    def show_day(self, day: dt.date, *, earlier: bool = True, later: bool = True) -> None:
        self._day.setText(values.weekday_name(day))
        self._day.setMinimumWidth(self._day.sizeHint().width())  # a crowded row must not cut it
        self._earlier.setEnabled(earlier)
        self._later.setEnabled(later)

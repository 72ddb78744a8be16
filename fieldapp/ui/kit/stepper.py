"""A day, with a key each side of it."""

import datetime as dt
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from fieldapp import values
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, row, shortcut


class DayStepper(QWidget):
    def __init__(self, step: Callable[[int], object]) -> None:
        super().__init__()
        self._day = Text(size=16, bold=True, wrap=False)
        self._steps = [
            Button(sign, partial(step, by), keys, focus=False)
            for sign, by, keys in (("‹", -1, "PgUp"), ("›", 1, "PgDn"))
        ]
        for button, keys, name in zip(
            self._steps, ("PgUp", "PgDown"), ("Day before", "Day after"), strict=True
        ):
            button.setAccessibleName(name)
            shortcut(self, keys, button.click)
        self.setLayout(row(self._steps[0], self._day, self._steps[1]))

    def show_day(self, day: dt.date, *, earlier: bool = True, later: bool = True) -> None:
        self._day.setText(values.weekday_name(day))
        self._steps[0].setEnabled(earlier)
        self._steps[1].setEnabled(later)

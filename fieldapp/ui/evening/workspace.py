"""End of day, in the order that a crew leader asks: is it right, how many, and do we go on?"""

import datetime as dt
from functools import partial

from fieldapp.survey import Survey
from fieldapp.ui.evening.catch_page import CatchPage
from fieldapp.ui.evening.estimate_page import EstimatePage
from fieldapp.ui.evening.files_page import FilesPage
from fieldapp.ui.evening.fish_page import FishPage
from fieldapp.ui.evening.review_page import ReviewPage
from fieldapp.ui.evening.tomorrow_page import TomorrowPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, panel, row, shortcut
from fieldapp.ui.sectioned import Sectioned
from fieldapp.ui.shell import Shell

_SECTIONS = {
    "Review": ReviewPage,
    "Estimate": EstimatePage,
    "Tomorrow": TomorrowPage,
    "Catch": CatchPage,
    "Find fish": FishPage,
    "Files": FilesPage,
}


class EndOfDay(Sectioned):
    def __init__(self, shell: Shell, survey: Survey) -> None:
        self._latest = True  # follow the latest day as lifts come in
        self._day = Text(size=16, bold=True, wrap=False)
        self._steps = [
            Button("‹", partial(self._step, -1), "PgUp", focus=False),
            Button("›", partial(self._step, 1), "PgDn", focus=False),
        ]
        self._stepper = panel(row(self._steps[0], self._day, self._steps[1]))
        shortcut(self._stepper, "PgUp", self._steps[0].click)
        shortcut(self._stepper, "PgDown", self._steps[1].click)
        super().__init__(shell, survey, _SECTIONS, self._stepper)

    def _days(self) -> list[dt.date]:
        return sorted({lift.day for lift in self.survey.lifts.values() if lift.day})

    def _step(self, by: int) -> None:
        days = self._days()
        assert self.choice.day
        self.choice.day = days[days.index(self.choice.day) + by]
        self._latest = self.choice.day == days[-1]
        self.refresh()

    def refresh(self) -> None:
        days = self._days()
        if self._latest or self.choice.day not in days:
            self.choice.day = days[-1] if days else None
        day = self.choice.day
        self._day.setText(f"{day:%a %b} {day.day}" if day else "")
        self._stepper.setVisible(self.section.by_day and day is not None)
        self._steps[0].setEnabled(day not in days[:1])
        self._steps[1].setEnabled(day not in days[-1:])
        super().refresh()

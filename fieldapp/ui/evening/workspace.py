"""End of day: the estimates for a species, through any survey day."""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QHideEvent, QShowEvent

from db.records import Edit, Species
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.survey import Survey
from fieldapp.ui.background import Background, Progress, ProgressStrip
from fieldapp.ui.evening.estimate_page import EstimatePage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, panel, row, shortcut
from fieldapp.ui.kit.tabs import Tabs
from fieldapp.ui.shell import Shell
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.analysis.abundance import Estimate


def _estimate(
    species: Species, day: dt.date | None, data: Snapshot, _: Progress
) -> "list[Estimate]":
    from fieldapp.analysis import abundance  # numpy and scipy load here, off the window's thread

    return abundance.estimates(data, [species], day)


class EndOfDay(Workspace):
    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__(shell, survey)
        self.background = Background(shell, survey.path)
        self.page = EstimatePage()
        self._through: dt.date | None = None  # None follows the latest day
        self._species = Tabs(lambda _: self.refresh())
        self._day = Text(size=18, bold=True, wrap=False)
        self._steps = [
            Button("‹", partial(self._step, -1), "PgUp", focus=False),
            Button("›", partial(self._step, 1), "PgDn", focus=False),
        ]
        self._none = Text("The protocol has no target species. Choose one in Setup.", tone="note")
        top = row(self._species, 1, self._steps[0], self._day, self._steps[1])
        home = panel(column(top, ProgressStrip(shell, self.background), self._none, (self.page, 1)))
        home.setFocusProxy(self.page)
        home.setProperty(
            "key_help", "F keys choose the species  ·  1, 2, 3 the group  ·  PgUp, PgDn the day"
        )
        shortcut(home, "PgUp", self._steps[0].click)
        shortcut(home, "PgDown", self._steps[1].click)
        for at in range(8):
            shortcut(home, f"F{at + 1}", partial(self._species.choose, at))
        self.push(home)

    def _days(self) -> list[dt.date]:
        return sorted({lift.day for lift in self.survey.lifts.values() if lift.day})

    def _step(self, by: int) -> None:
        days = self._days()
        at = (days.index(self._through) if self._through in days else len(days) - 1) + by
        self._through = days[at] if at < len(days) - 1 else None
        self.refresh()

    def refresh(self) -> None:
        setup, days = self.survey.setup, self._days()
        targets = setup.species.targets
        self._through = self._through if self._through in days[:-1] else None
        day = self._through or (days[-1] if days else None)
        self._day.setText(f"Through {day:%a %b} {day.day}, {day.year}" if day else "No lifts yet")
        self._steps[0].setEnabled(bool(days) and day != days[0])
        self._steps[1].setEnabled(self._through is not None)
        self._species.offer([(s.name, f"F{n}" if n <= 8 else "") for n, s in enumerate(targets, 1)])
        self._none.setVisible(not targets)
        self.page.setVisible(bool(targets))
        if targets:
            work = partial(_estimate, targets[self._species.at], day)
            self.background.run(work, lambda found: self.page.show_estimates(found, setup))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.background.cancel()  # nothing may slow the entry line

    def changed(self, edits: Sequence[Edit]) -> None:
        if self.isVisible():
            self.refresh()

    def shut(self) -> None:
        self.background.shut()

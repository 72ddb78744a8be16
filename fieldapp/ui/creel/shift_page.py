"""The day's shift."""

import datetime as dt
from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QGridLayout

from db.records import Count, Decline, Interview, Shift
from fieldapp import values
from fieldapp.entry.creel import records
from fieldapp.protocol.setup import Setup
from fieldapp.reports.tables.creel_tables import shift_cells
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui.creel import forms
from fieldapp.ui.creel.day_tab_page import DayTabPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, panel, row, shortcut
from fieldapp.ui.tab_page import Selection
from fieldapp.ui.workspace import Workspace


def _fish_wanted(data: Snapshot, _: Progress) -> list[str]:
    if not data.fish:
        return []
    from fieldapp.results.season import results

    return [results.clerk_sentence(found, data.setup) for found in results.season(data)]


def _state_of_day(setup: Setup, shifts: Sequence[Shift], day: dt.date) -> str:
    """Return why there is no shift to work on a day, or nothing if there is one."""
    if not setup.periods:
        return (
            "No creel season is set up yet. Add its periods under Periods, then draw the Schedule."
        )
    if not shifts:
        return (
            "There is no schedule yet. Draw one under Schedule. Counts and interviews can be "
            "entered without it."
        )
    for shift in shifts:
        if shift.day == day:
            return f"Cancelled: {shift.cancelled}" if shift.cancelled else ""
        if shift.day > day and not shift.cancelled:
            when = f"{shift.day:%A}, {values.day_name(shift.day)}"
            return f"No shift on this day. The next is on {when}."
    return "No shift on this day. The schedule has ended."


class ShiftPage(DayTabPage):
    """The day's plan in large type, and what has been done of it."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        self._shift: Shift | None = None
        self._facts = [Text(size=36, bold=True, tone="card") for _ in range(4)]
        self._state, self._done = Text(size=20, bold=True, tone="note"), Text(size=19)
        self._wanted = Text(size=17)
        grid = QGridLayout()
        labels = ("Starting site", "Direction of travel", "Count times", "Shift")
        for at, (label, fact) in enumerate(zip(labels, self._facts, strict=True)):
            at_row, at_column = divmod(at, 2)
            caption = Text(label, 17, tone="quiet", wrap=False)
            grid.addLayout(column(caption, (fact, 1), gap=2), at_row, at_column)
            grid.setColumnStretch(at_column, 1)
        self._plan = panel(grid)
        self._cancel = Button(
            "Cancel this day",
            self._cancel_day,
            "Ctrl+K",
        )
        end = Button(
            "End the shift",
            partial(owner.shell.backup_wanted.emit, "shift"),
            "Ctrl+F",
            look="primary",
        )
        shortcut(self, "Ctrl+F", end.click)
        shortcut(self._cancel, "Ctrl+K", self._cancel.click)
        self.setLayout(
            column(
                self._state,
                (self._plan, 4),
                row((self._done, 1), self._cancel, end),
                self._wanted,
                1,
                gap=10,
            )
        )

    @property
    def usual_day(self) -> dt.date:
        return self.days.shift_day()

    @property
    def day_warning(self) -> str:
        return ""  # nothing is entered here, and looking at another day's shift is usual

    def _show_wanted(self, sentences: list[str]) -> None:
        self._wanted.setText(" ".join(sentences))

    def _cancel_day(self) -> None:
        if self._shift:
            forms.cancel_form(self.owner, self._shift)

    def refresh(self) -> None:
        survey, day = self.owner.survey, self.day
        self.owner.background.run(_fish_wanted, self._show_wanted)
        shifts = sorted(survey.store.all(Shift), key=lambda shift: shift.day)
        self._shift = shift = next((one for one in shifts if one.day == day), None)
        state = _state_of_day(survey.setup, shifts, day)
        self._state.setText(state)
        self._state.setVisible(bool(state))
        self._plan.setVisible(shift is not None)
        self._cancel.setVisible(shift is not None)
        if shift:
            _, hours, site, way, times, _ = shift_cells(shift)
            for fact, text in zip(self._facts, (site, way, times, hours), strict=True):
                fact.setText(text)
        done = f"So far on {values.day_name(day)}: {self._done_on(day)}."
        if day == self.usual_day and day != self.days.today():
            done += f" Since midnight: {self._done_on(self.days.today())}."
        self._done.setText(done)

    def _done_on(self, day: dt.date) -> str:
        survey = self.owner.survey
        counts = len({(count.time, count.section) for count in records.on_day(survey, Count, day)})
        done = [
            values.plural(counts, "count"),
            values.plural(len(records.on_day(survey, Interview, day)), "interview"),
            values.plural(len(records.on_day(survey, Decline, day)), "refusal"),
        ]
        return values.listed(done)

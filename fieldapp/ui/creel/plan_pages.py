"""The whole schedule, and the season's periods."""

from functools import partial
from pathlib import Path

from db.records import Period, Shift
from fieldapp import values
from fieldapp.entry.creel import scheduling
from fieldapp.protocol.calendar import MODES
from fieldapp.reports.tables.creel_tables import SHIFT_HEADINGS, shift_cells
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui import files
from fieldapp.ui.creel import forms
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import column, row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.setup.lists import RecordList
from fieldapp.ui.tab_page import Selection, TabPage
from fieldapp.ui.workspace import Workspace


def _print(path: Path, data: Snapshot, _: Progress) -> None:
    from fieldapp.reports.documents import creel, pdf

    pdf.write(creel.schedule_sheet(data), path)


class SchedulePage(TabPage):
    by_day = False

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        columns = [
            Column(name, share)
            for name, share in zip(SHIFT_HEADINGS, (3, 3, 4, 4, 3, 4), strict=True)
        ]
        self.table: TableView[Shift] = TableView(
            "Schedule",
            columns,
            shift_cells,
            empty="No schedule yet. Add the periods, then draw it.",
        )
        buttons = [
            Button("Draw the schedule", partial(forms.schedule_form, owner), "Ctrl+N"),
            Button("Save as PDF to print", self._save, "Ctrl+P"),
            Button("Cancel or reinstate a day", self._cancel, "Ctrl+K"),
        ]
        for button in buttons:
            shortcut(self, button.hint, button.click)
        self.table.opened.connect(self._cancel)
        self.setLayout(column(row(*buttons, 1), self.table))
        self.setFocusProxy(self.table)

    def _cancel(self) -> None:
        if shift := self.table.record:
            forms.cancel_form(self.owner, shift)

    def _save(self) -> None:
        if path := files.ask_to_save(
            self.owner, "Creel schedule", f"{self.owner.survey.path.stem} schedule.pdf"
        ):
            self.owner.background.run(
                partial(_print, path),
                lambda _: self.owner.shell.notify(f"✔ Wrote {path}", "good"),
                "file",
            )

    def refresh(self) -> None:
        shifts = sorted(self.owner.survey.store.all(Shift), key=lambda shift: shift.day)
        at = self.table.at
        if at is None:  # start at the working day's shift, or the next one
            at = sum(1 for shift in shifts if shift.day < self.day)
        self.table.show_records(shifts, select=at)


def _period_cells(period: Period) -> list[str]:
    shifts = ", ".join("–".join(map(values.clock, shift)) for shift in scheduling.shifts_of(period))
    modes = ", ".join(MODES[mode].lower() for mode in period.modes.split(",") if mode)
    return [
        period.name,
        f"{period.first_day} to {period.last_day}",
        values.figure(period.hours),
        shifts,
        modes or "any with data",
    ]


class PeriodsPage(TabPage):
    by_day = False

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        columns = (
            Column("Period", 3),
            Column("Dates", 6),
            Column("Hours", 1.6, number=True),
            Column("Shifts", 6),
            Column("Modes", 4.4),
        )
        empty = "No periods yet. Add one for each month of the season."
        self._list = RecordList(
            owner,
            "Periods",
            columns,
            _period_cells,
            lambda: owner.survey.setup.periods,
            forms.period_form,
            empty,
        )
        design = Button(
            "Sections, start sites, holidays and bags", partial(forms.design_form, owner), "Ctrl+E"
        )
        rename = Button("Rename a section", partial(forms.rename_form, owner), "Ctrl+R")
        for button in (design, rename):
            shortcut(self, button.hint, button.click)
        self.setLayout(column(self._list, row(design, rename, 1)))
        self.setFocusProxy(self._list)

    def refresh(self) -> None:
        self._list.refresh()

"""The whole schedule, and the season's periods."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer

from db.records import Shift
from fieldapp.entry.creel import scheduling
from fieldapp.reports.tables.creel_tables import SHIFT_HEADINGS, shift_cells
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui import files
from fieldapp.ui.creel import forms, plan_forms
from fieldapp.ui.creel.period_rows import PERIOD_COLUMNS, period_cells
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.setup.lists import RecordList
from fieldapp.ui.tab_page import Selection, TabPage
from fieldapp.ui.workspace import Workspace

_NO_SEASON = (
    "No season yet. Press Enter, or Set up a season.\n"
    "Give its first and last days, and its months, hours and shifts are worked out for you."
)


def _print(path: Path, data: Snapshot, _: Progress) -> None:
    from fieldapp.reports.documents import creel, pdf

    pdf.write(creel.schedule_sheet(data), path)


def _set_up_season(owner: Workspace) -> None:
    """Open the form for a whole season, which leads on to drawing its schedule."""
    from fieldapp.ui.creel.season_form import SeasonForm  # here, since it is slow to import

    def draw() -> None:
        owner.show_tab("Schedule")
        plan_forms.schedule_form(owner)
        owner.shell.notify("✔ The season is set up. Now draw its working days.", "good")

    SeasonForm(owner, then=draw)


class SchedulePage(TabPage):
    by_day = False

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        columns = [
            Column(name, share)
            for name, share in zip(SHIFT_HEADINGS, (3, 3, 4, 4, 3, 4), strict=True)
        ]
        self.table: TableView[Shift] = TableView("Schedule", columns, shift_cells)
        self._out_of_date = Text(bold=True, tone="warning")
        self._draw = Button("Draw the schedule", self._open_form, "Ctrl+N")
        self._for_shifts = [
            Button("Save as PDF to print", self._save, "Ctrl+P"),
            Button("Cancel or reinstate a day", self._cancel, "Ctrl+K"),
        ]
        for button in (self._draw, *self._for_shifts):
            shortcut(self, button.hint, button.click)
        self.table.opened.connect(self._open_row)
        buttons = row(self._draw, *self._for_shifts, 1)
        self.setLayout(column(buttons, self._out_of_date, self.table))
        self.setFocusProxy(self.table)

    def _open_form(self) -> None:
        if self.owner.survey.setup.periods:
            plan_forms.schedule_form(self.owner)
        else:
            _set_up_season(self.owner)

    def _open_row(self) -> None:
        if self.table.record:
            self._cancel()
        else:
            self._open_form()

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
            # Until the page is laid out, the table does not know how far to scroll.
            QTimer.singleShot(0, self, self._put_choice_on_top)
        self.table.show_records(shifts, select=at)
        self._show_next_step(has_shifts=bool(shifts))

    def _put_choice_on_top(self) -> None:
        self.table.scrollTo(self.table.currentIndex(), TableView.ScrollHint.PositionAtTop)

    def _show_next_step(self, *, has_shifts: bool) -> None:
        survey = self.owner.survey
        change = scheduling.out_of_date(survey) if has_shifts else ""
        self._out_of_date.setText(f"⚠ {change} Draw the schedule to bring it up to date.")
        self._out_of_date.setVisible(bool(change))
        for button in self._for_shifts:
            button.setEnabled(has_shifts)
        self._draw.look = "primary" if change or not has_shifts else "plain"
        if survey.setup.periods:
            self._draw.relabel("Draw the schedule", "Ctrl+N")
            self.table.empty = "No working days yet. Press Enter, or Draw the schedule."
        else:
            self._draw.relabel("Set up a season", "Ctrl+N")
            self.table.empty = _NO_SEASON
        self._draw.update()


class PeriodsPage(TabPage):
    by_day = False

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        self._list = RecordList(
            owner,
            "Periods",
            PERIOD_COLUMNS,
            period_cells,
            lambda: owner.survey.setup.periods,
            plan_forms.period_form,
            _NO_SEASON,
        )
        season = Button("Set up a season", partial(_set_up_season, owner), "Ctrl+S", look="primary")
        design = Button(
            "Sections, holidays and limits", partial(plan_forms.design_form, owner), "Ctrl+E"
        )
        rename = Button("Rename a section", partial(plan_forms.rename_form, owner), "Ctrl+R")
        for button in (season, design, rename):
            shortcut(self, button.hint, button.click)
        self._list.lead_with(season)
        self._list.table.opened.connect(self._start_if_empty)
        self.setLayout(column(self._list, row(design, rename, 1)))
        self.setFocusProxy(self._list)

    def _start_if_empty(self) -> None:
        if not self.owner.survey.setup.periods:
            _set_up_season(self.owner)

    def refresh(self) -> None:
        self._list.refresh()

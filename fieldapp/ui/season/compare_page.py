"""This survey beside other years of the lake, or beside other lakes."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from fieldapp import values
from fieldapp.survey.setup.create import file_name
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui import files
from fieldapp.ui.display import Display
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import ChoiceField, Combo
from fieldapp.ui.kit.form import Form
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.season import assumptions
from fieldapp.ui.season.compared_surveys import ComparedSurveys
from fieldapp.ui.season.lead import Lead
from fieldapp.ui.tab_page import Notes, Selection, SpeciesTabPage
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.reports.plots.plotting import Plot
    from fieldapp.results.comparing.comparison import Comparison, Remembered, SpeciesComparison
    from fieldapp.results.comparing.side_by_side import Table

_VIEWS = {
    "Surveys": "V",
    "Density": "D",
    "Exploitation": "E",
    "Mortality": "M",
    "Growth": "G",
    "Size structure": "Z",
    "Catch rates": "C",
    "Angler effort": "H",
    "Cautions": "W",
}
_NEEDS = {
    "Density": "It needs marked fish and their recaptures.",
    "Exploitation": "It needs returns of reward tags, or a creel survey and an abundance.",
    "Mortality": "It needs aged fish.",
    "Growth": "It needs aged fish.",
    "Size structure": "It needs measured fish.",
    "Catch rates": "It needs lifts with their effort, or a creel survey.",
    "Angler effort": "It needs a creel survey's counts.",
}
_KINDS = {".docx": "Word document", ".pdf": "PDF", ".xlsx": "Excel workbook, unrounded"}


class _Comparer:
    """Works on the worker thread, and reads again only what may have changed."""

    def __init__(self) -> None:
        self._remembered: Remembered = {}
        self._last: tuple[object, Comparison] | None = None

    def compare(
        self, asked: Selection, visit: int, snapshot: Snapshot, progress: Progress
    ) -> "Comparison":
        """Compare afresh at each `visit` to the page, since another file may have changed."""
        from fieldapp.results.comparing.comparison import compare

        basis = (snapshot, asked.compared, asked.next_year, visit)
        if self._last is None or self._last[0] != basis:
            choices = assumptions.choices(asked.next_year)
            found = compare(
                snapshot, asked.compared, progress, choices=choices, remembered=self._remembered
            )
            self._last = basis, found
        return self._last[1]


def _plot(comparison: "Comparison", table: "Table", species: str, _: Snapshot) -> "Plot":
    from fieldapp.reports.plots import comparison_plots

    return partial(comparison_plots.figures, comparison, table, species)


class ComparePage(SpeciesTabPage):
    """One topic at a time, as a table or a plot, once other surveys have been added."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection, _VIEWS)
        self._comparer, self._visit = _Comparer(), 0
        self._is_read = False
        self._subjects: dict[str, str] = {}  # the one that was last chosen in each view
        self.lead, self.display, self.cautions = Lead(), Display(owner.background), Notes()
        self.surveys = ComparedSurveys(owner, selection, self._start_again)
        self._blank = QWidget()
        self._blank.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for widget in (self.surveys, self.cautions, self._blank):
            self.display.addWidget(widget)

        self.subject_box = Combo()
        self.subject_box.setAccessibleName("Table")
        self.subject_box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.subject_box.make_compact()
        self.subject_box.activated.connect(self._choose_subject)
        shortcut(self, "T", lambda: self._choose_subject(self.subject_box.currentIndex() + 1))
        self._as_plot = Button("Plot", self.refresh, "P", look="light", focus=False)
        self._as_plot.setCheckable(True)
        self._save = Button("Save comparison", self._ask_kind, "R", look="light", focus=False)
        for button in (self._as_plot, self._save):
            shortcut(self, button.hint, button.click)
        self._controls = QWidget()
        self._controls.setLayout(row((self.subject_box, 1), self._as_plot, self._save, gap=6))
        self.lay_out(column(self.lead, (self.display, 1), self._controls, gap=4))
        self.setFocusProxy(self.display)
        self.setProperty("key_help", "S shows the next species  ·  T shows the next table")
        self._show(None)

    def showEvent(self, event: QShowEvent) -> None:
        self._visit += 1
        super().showEvent(event)

    def refresh(self) -> None:
        if self.selection.compared:
            self.owner.background.run(self._work(), self._show)
        else:
            self.owner.background.cancel("page")
            self._show(None)

    def _start_again(self) -> None:
        """Put the old figures away, so that a cancelled reading cannot leave them on show."""
        self._show(None)
        self.refresh()

    def _work(self) -> "partial[Comparison]":
        asked = Selection(next_year=self.selection.next_year, compared=self.selection.compared)
        return partial(self._comparer.compare, asked, self._visit)

    def _choose_subject(self, at: int) -> None:
        if count := self.subject_box.count():
            self._subjects[self.view] = self.subject_box.itemData(at % count)
            self.refresh()

    def _show(self, comparison: "Comparison | None") -> None:
        if comparison and not self._is_read:
            self.owner.shell.notify()  # a notice that an earlier reading was cancelled is now stale
        self._is_read = comparison is not None
        chosen = self.offer(self.owner.survey.setup.species.targets)
        has_others = comparison is not None and len(comparison.surveys) > 1
        for view in _NEEDS:
            self.offer_view(view, is_offered=has_others)
        self.offer_view("Cautions", is_offered=comparison is not None)
        self._save.setEnabled(has_others)
        self.subject_box.clear()
        if comparison is None or (not has_others and self.view in _NEEDS):
            self._views.mark(0)
        self._controls.setVisible(self.view in _NEEDS)
        if comparison is None or self.view == "Surveys":
            self._show_surveys(comparison)
            return
        code = chosen.code if chosen else None
        species = next((one for one in comparison.species if one.species == code), None)
        if self.view == "Cautions":
            self._show_cautions(comparison, species)
        else:
            self._show_topic(comparison, species)

    def _show_surveys(self, comparison: "Comparison | None") -> None:
        self.surveys.show_surveys(comparison)
        self.display.show_widget(self.surveys)
        if comparison is None and self.selection.compared:
            self.lead.say("The surveys are not read yet", "If you cancel, Surveys (V) carries on.")
            return
        if comparison is None:
            self.lead.say(
                "Compare with other years, or other lakes",
                "Add their survey files, a folder of them, or the office archive's. They are "
                "only read, and never altered.",
            )
            return
        others = len(comparison.surveys) - 1
        figure = f"{comparison.first} beside {values.plural(others, 'other survey')}"
        meaning = "Choose a topic to see the figures. The season report will include them too."
        if not others:
            figure, meaning = "No other survey to compare with", ""
        troubles = [one.message for one in comparison.left_out if one.reason != "copy"]
        if troubles:
            left_out = values.plural(len(troubles), "file was", "files were")
            meaning = f"{meaning} {left_out} left out, and Cautions (W) says why.".strip()
        self.lead.say(figure, meaning, "warning" if troubles or not others else "plain")

    def _show_topic(self, comparison: "Comparison", species: "SpeciesComparison | None") -> None:
        from fieldapp.reports.tables import comparison_leads, comparison_tables
        from fieldapp.results.comparing.values import TOPICS

        every = [*(species.tables if species else []), *comparison.effort]
        tables = [table for table in every if TOPICS[table.subject.topic] == self.view]
        self.subject_box.setEnabled(len(tables) > 1)
        if not tables:
            self.lead.say(f"No survey has figures for {self.view.lower()}", _NEEDS[self.view])
            self.display.show_widget(self._blank)
            return
        for at, table in enumerate(tables, start=1):
            title = comparison_tables.title(table)
            self.subject_box.addItem(f"{at} of {len(tables)}: {title}", table.subject.key)
        at = max(self.subject_box.findData(self._subjects.get(self.view)), 0)
        self.subject_box.setCurrentIndex(at)
        table = tables[at]
        name = species.name if species and table not in comparison.effort else ""
        lead = comparison_leads.lead(comparison, table)
        is_plot = self._as_plot.isChecked()
        meaning = "" if is_plot and not lead.is_weak else lead.meaning  # the plot shows as much
        self.lead.say(lead.figure, meaning, "warning" if lead.is_weak else "plain")
        if is_plot:
            title = comparison_tables.title(table, name)
            self.display.show_plot(title, partial(_plot, comparison, table, name))
        else:
            self.display.show_grid(comparison_tables.grid(table, name, figures_first=True))

    def _show_cautions(self, comparison: "Comparison", species: "SpeciesComparison | None") -> None:
        from fieldapp.reports.tables import comparison_tables as tables

        shown = [*(species.tables if species else []), *comparison.effort]
        warnings = [*(species.warnings if species else []), *comparison.warnings]
        parts = {
            "The files": [
                *tables.left_out_sentences(comparison),
                *(notice.message for notice in comparison.notices),
            ],
            "What is not comparable": tables.mismatch_sentences(shown),
            "Each survey's own warnings": tables.warning_sentences(warnings),
        }
        notes = []
        for heading, sentences in parts.items():
            if sentences:
                notes.append(Text(heading, size=18, bold=True))
                notes += [Text(sentence, size=15, tone="note") for sentence in sentences]
        self.lead.say("")
        self.cautions.show_notes(notes or [Text("No check has found anything.")])
        self.display.show_widget(self.cautions)

    def _ask_kind(self) -> None:
        answers: dict[str, Any] = {}
        Form(
            self.owner.shell,
            self.owner,
            "Save the comparison",
            fields=[ChoiceField("kind", "As", _KINDS, chosen=".docx").wide(2)],
            save=answers.update,
            intro="It has every topic, for every target species.",
            then=lambda: self._write(answers["kind"]),
        )

    def _write(self, suffix: str) -> None:
        stem = Path(file_name(self.owner.survey.setup.info)).stem
        path = files.ask_to_save(self.owner, "Comparison", f"{stem} comparison{suffix}")
        if path is None:
            return
        comparing = self._work()

        def work(snapshot: Snapshot, progress: Progress) -> None:
            from fieldapp.exchange.comparison_book import write_comparison

            write_comparison(comparing(snapshot, progress), path)

        self.owner.background.run(work, lambda _: self.owner.shell.notify(f"Wrote {path}"), "file")

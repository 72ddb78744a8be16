"""A species' abundance and exploitation."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from db.records import Species
from fieldapp.reports.tables import season_leads
from fieldapp.reports.tables import season_tables as tables
from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.grid import Grid
from fieldapp.results.netting import wording
from fieldapp.survey.setup.create import SUFFIX
from fieldapp.survey.snapshot import Progress, Snapshot, setup_of
from fieldapp.ui import files
from fieldapp.ui.display import Display
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, shortcut
from fieldapp.ui.season import assumptions
from fieldapp.ui.season.lead import Lead
from fieldapp.ui.tab_page import Notes, Selection, SpeciesTabPage
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.reports.plots.plotting import Plot
    from fieldapp.results.season.results import SeasonResults

_RUN_VIEWS = {"Run: adults": "adult", "Run: legal fish": "legal"}  # with the group of each


class _Results(NamedTuple):
    """What the worker finds for a page."""

    season: "SeasonResults"
    for_clerk: str  # how many more fish the clerk should examine, if any


def _results(species: Species, next_year: Path | None, snapshot: Snapshot, _: Progress) -> _Results:
    from fieldapp.results.season import results

    season = results.season(snapshot, [species], assumptions.choices(next_year))[0]
    if next_year:  # the second sample is then the nets' catch, and not the clerk's
        return _Results(season, for_clerk="")
    return _Results(season, for_clerk=results.clerk_sentence(season, snapshot.setup))


def _plot(view: str, season: "SeasonResults", snapshot: Snapshot) -> "Plot":
    from fieldapp.reports.plots import season_plots as plots

    if view == "Plot of estimates":
        return partial(plots.abundance, season)
    return partial(plots.exploitation_by_length, season, snapshot.setup.units.length_symbol)


def _warnings_in_brief(season: "SeasonResults", subject: str) -> str:
    """Begin one warning, on the subject if any is. All of them would crowd out the table."""
    first, *others = sorted(season.warnings, key=lambda one: subject not in one.message.lower())
    sentence, _, _ = first.message.removesuffix(".").partition(". ")
    more = f" and {len(others)} more" if others else ""
    return f"⚠ {sentence}. Warnings (W) has this{more} in full."


class _ResultsPage(SpeciesTabPage):
    """A page of views of one species' season. A subclass names its views and their keys."""

    VIEWS: ClassVar[dict[str, str]]

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection, self.VIEWS)
        self._species: Species | None = None
        self.lead, self._summary = Lead(), Text(size=15)
        self._warnings, self.display = Notes(), Display(owner.background)
        self.display.addWidget(self._warnings)
        assume = Button("Assumptions", self._edit_assumptions, "A", look="light", focus=False)
        shortcut(self, "A", assume.click)
        self.lay_out(
            column(self.lead, self._summary, (self.display, 1)), assume, *self._more_buttons()
        )
        self._summary.hide()
        self.setFocusProxy(self.display)
        self.setProperty("key_help", "S shows the next species")

    def _more_buttons(self) -> list[Button]:
        return []

    def _edit_assumptions(self) -> None:
        if self._species:
            assumptions.assumptions_form(self.owner, self._species)

    def refresh(self) -> None:
        self._species = self.offer(self.owner.survey.setup.species.targets)
        if self._species:
            self.owner.background.run(
                partial(_results, self._species, self.selection.next_year), self._show
            )

    def _show(self, results: _Results) -> None:
        season, setup = results.season, self.owner.survey.setup
        grids: dict[str, Callable[[], Grid]] = {
            "Estimates": partial(tables.abundance_table, season, setup),
            "Run: adults": partial(tables.run_table, season, "adult"),
            "Run: legal fish": partial(tables.run_table, season, "legal"),
            "Calculation steps": partial(tables.steps_table, season, setup),
            "By sex and length": partial(tables.classes_table, season),
            "Annual rates": partial(tables.exploitation_table, season, setup),
            "By length and sex": partial(tables.parts_table, season, setup),
            "By month": partial(tables.months_table, season),
            "Distance moved": partial(tables.distances_table, season, setup),
            "Where caught": partial(tables.movement_table, season, setup),
        }
        self._show_summary(results)
        if self.view == "Warnings":
            self._show_warnings(season)
        elif self.view in grids:
            self.display.show_grid(grids[self.view]())
        else:
            self.display.show_plot(f"{season.name}: {self.view}", partial(_plot, self.view, season))

    def _show_warnings(self, season: "SeasonResults") -> None:
        notes = [Text(f"⚠ {warning.message}", tone="warning") for warning in season.warnings]
        self._warnings.show_notes(notes or [Text(f"{season.name}: no check has found anything.")])
        self.display.show_widget(self._warnings)

    def _show_summary(self, results: _Results) -> None:
        """Put the answer above the page's first view, and a run's warnings above its strata."""
        season = results.season
        lead = Answer("", "")
        if self.view == "Estimates":
            lead = season_leads.abundance(season, self.owner.survey.setup)
        elif self.view == "Annual rates":
            lead = season_leads.exploitation(season)
        self.lead.say(lead.figure, lead.meaning, "warning" if lead.is_weak else "plain")
        subject = "exploitation" if self.view == "Annual rates" else "census"
        lines = [_warnings_in_brief(season, subject)] if lead.figure and season.warnings else []
        for view, group in _RUN_VIEWS.items():
            if self.view == view and (run := results.season.recapture_run.get(group)):
                lines = [f"⚠ {message}" for message in wording.run_cautions(run)]
        tone = "warning" if lines else "note"
        if self.view == "Estimates" and results.for_clerk:
            lines.append(results.for_clerk)
        self._summary.say("\n".join(lines), tone)
        self._summary.setVisible(bool(lines))


class AbundancePage(_ResultsPage):
    """Every estimate of how many fish there were in spring."""

    VIEWS: ClassVar = {
        "Estimates": "E",
        "Run: adults": "R",
        "Run: legal fish": "L",
        "Calculation steps": "T",
        "By sex and length": "C",
        "Plot of estimates": "P",
        "Warnings": "W",
    }

    def refresh(self) -> None:
        lifts = self.owner.survey.lifts.values()
        has_run = any(lift.purpose == "recapture" and lift.day for lift in lifts)
        for view in _RUN_VIEWS:
            self.offer_view(view, is_offered=has_run)
        super().refresh()

    def _more_buttons(self) -> list[Button]:
        self._use_next_year = Button(
            "Use next year's nets", self._toggle_next_year, "N", look="light", focus=False
        )
        self._use_next_year.setCheckable(True)
        shortcut(self, "N", self._use_next_year.click)
        return [self._use_next_year]

    def _toggle_next_year(self) -> None:
        """Ask for next year's survey as the second sample, or go back to this year's."""
        title, kinds = "Next year's survey, as the second sample", f"Surveys (*{SUFFIX})"
        paths = [] if self.selection.next_year else files.ask_to_open(self.owner, title, kinds)
        self.selection.next_year = None
        with self.owner.shell.showing_errors():
            if paths:
                from fieldapp.results.season.second_sample import require_next_year

                require_next_year(self.owner.survey.setup, setup_of(paths[0]))
                self.selection.next_year = paths[0]
                self.owner.shell.notify(f"The second sample is now the netting in {paths[0].name}.")
        self._use_next_year.setChecked(self.selection.next_year is not None)
        self.refresh()


class ExploitationPage(_ResultsPage):
    """What share of the spring's fish was harvested, and when and where."""

    VIEWS: ClassVar = {
        "Annual rates": "R",
        "By length and sex": "Z",
        "Plot by length": "P",
        "By month": "M",
        "Distance moved": "D",
        "Where caught": "V",
        "Warnings": "W",
    }

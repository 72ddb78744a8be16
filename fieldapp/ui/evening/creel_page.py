"""The creel survey's results, and which strata still lack data."""

from functools import partial
from typing import TYPE_CHECKING

from db.records import Species
from fieldapp.reports.tables import creel_estimates, creel_samples, creel_tables
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui.display import Display
from fieldapp.ui.kit.parts import Text, column
from fieldapp.ui.tab_page import Selection, SpeciesTabPage
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.reports.plots.plotting import Plot
    from fieldapp.results.creel import CreelDetails

_VIEWS = {
    "Estimates": "E",
    "Missing data": "G",
    "By month": "M",
    "By mode": "O",
    "By target": "T",
    "Lengths": "L",
    "Answers": "A",
    "Effort chart": "H",
    "Catch chart": "C",
    "Length chart": "N",
    "Spearing": "P",
}
_OF_ONE_SPECIES = ("Catch chart", "Length chart")
_WITHOUT_ESTIMATES = ("Lengths", "Answers", "Length chart", "Spearing")


def _estimate(snapshot: Snapshot, _: Progress) -> "CreelDetails":
    from fieldapp.results import creel

    return creel.in_detail(snapshot)


def _plot(view: str, details: "CreelDetails", species: Species | None, data: Snapshot) -> "Plot":
    from fieldapp.reports.plots import creel_plots as plots

    if species and view == "Catch chart":
        return partial(plots.catch_by_month, details.season, species)
    if species and view == "Length chart":
        return partial(plots.length_frequency, details.lengths, species, data.setup)
    return partial(plots.effort_by_month, details.season)


class CreelPage(SpeciesTabPage):
    """The whole creel season's results, whichever day is chosen."""

    by_day = False

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection, _VIEWS)
        self._headline, self._warnings = Text(size=20, bold=True), Text(size=15, tone="warning")
        self.display = Display(owner.background)
        self.lay_out(column(self._headline, self._warnings, (self.display, 1)))
        self._headline.hide()
        self._warnings.hide()
        self.setFocusProxy(self.display)
        self.setProperty("key_help", "S shows the next species in Catch chart and Length chart")

    def refresh(self) -> None:
        self.owner.background.run(_estimate, self._show)

    def _show(self, details: "CreelDetails") -> None:
        setup, season = self.owner.survey.setup, details.season
        self.offer_view("Answers", is_offered=bool(details.questions))
        self.offer_view("Spearing", is_offered=bool(season.spearing))
        codes = {*season.total.catch["caught"], *(one.species for one in details.lengths)}
        species = self.offer([one for one in setup.species.by_id.values() if one.code in codes])
        self._show_words(details)
        grids = {
            "Estimates": partial(creel_estimates.summary_table, season, setup),
            "Missing data": partial(creel_tables.strata_table, season),
            "By month": partial(creel_estimates.month_table, season, setup),
            "By mode": partial(creel_estimates.mode_table, season, setup),
            "By target": partial(creel_estimates.target_table, season, details.targets, setup),
            "Lengths": partial(creel_samples.length_table, details.lengths, setup),
            "Answers": partial(creel_samples.answer_table, details.questions),
            "Spearing": partial(creel_tables.spearing_table, season, setup),
        }
        if self.view in grids:
            self.display.show_grid(grids[self.view]())
            return
        name = self.view
        if species and self.view in _OF_ONE_SPECIES:
            name += f" of {species.name.lower()}"
        self.display.show_plot(name, partial(_plot, self.view, details, species))

    def _show_words(self, details: "CreelDetails") -> None:
        headline = creel_estimates.headline(details.season)
        self._headline.setText(headline)
        self._headline.setVisible(bool(headline) and self.view == "Estimates")
        # Only the view that is about the warnings has room for them all.
        lines = [f"⚠ {warning.message}" for warning in details.season.warnings]
        if self.view != "Missing data" and len(lines) > 1:
            lines = [f"{lines[0]} Open Missing data for {len(lines) - 1} more."]
        self._warnings.setText("\n".join(lines))
        self._warnings.setVisible(bool(lines) and self.view not in _WITHOUT_ESTIMATES)

"""The first page of the evening: is the data complete, how many fish, and do we go on?"""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from fieldapp import values
from fieldapp.reports.tables import evening_tables, run_tables
from fieldapp.results.netting import wording
from fieldapp.review import review
from fieldapp.survey import unsaved
from fieldapp.survey.snapshot import Snapshot
from fieldapp.ui.background import Progress
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.grid_view import GridView
from fieldapp.ui.kit.parts import Text, clear, column, panel, row, scrolling
from fieldapp.ui.tab_page import Selection, TabPage
from fieldapp.ui.tabbed_workspace import TabbedWorkspace
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.results.netting.abundance import Estimate
    from fieldapp.review.tonight import Evening, SpeciesEvening

_SIGNS = {"note": "▶", "good": "■", "warning": "⚠"}


def _evening(
    day: dt.date, held: Sequence[str], snapshot: Snapshot, progress: Progress
) -> "Evening":
    from fieldapp.review import tonight

    return tonight.evening(snapshot, day, review.review(snapshot, progress), held)


class TonightPage(TabPage):
    """The plan for tomorrow, over whether the data is complete, each estimate and the nets."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        assert isinstance(owner, TabbedWorkspace)
        self.evening: Evening | None = None
        self._call, self._reason = Text(size=28, bold=True), Text(size=16)
        self._completeness = Text(size=16, bold=True)
        self._merge = Button("Merge", partial(owner.show_tab, "Merge"), "F8", focus=False)
        self._review = Button("Review", partial(owner.show_tab, "Review"), "F2", focus=False)
        self._species = QGridLayout()
        self._species.setHorizontalSpacing(16)
        self._species.setVerticalSpacing(8)
        for at, share in enumerate((4, 4, 11, 8)):
            self._species.setColumnStretch(at, share)
        for at in (0, 1):  # or "Smallmouth" and the limits would be cut on a narrow screen
            self._species.setColumnMinimumWidth(at, 130)
        self.nets = GridView()
        self.nets.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._answers = panel(
            column(
                row((self._completeness, 1), self._merge, self._review),
                self._species,
                self.nets,
                1,
                gap=8,
            )
        )
        plan = row((self._call, 2), (self._reason, 3), gap=0)
        area = scrolling(column(plan, (self._answers, 1), 0, gap=8))
        area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # the arrow keys scroll it
        area.setAccessibleName("Tonight")
        self.setLayout(column(area))
        self.setFocusProxy(area)
        self.setProperty(
            "key_help",
            "↑ ↓ scroll  ·  PgUp, PgDn change the day  ·  F9 opens the goals",
        )
        self._show_plan("Working it out…", "", "card")

    def refresh(self) -> None:
        if self.selection.day is None:
            advice = "Enter fish in Netting, or merge a crew's file, and the answers appear here."
            if "netting" not in self.owner.survey.setup.settings.work:
                advice = "This survey has no netting. Its results are under Creel."
            elif self.owner.survey.setup.periods:
                advice += " The creel's results are under Creel."
            self._show_plan("No lifts yet", advice, "card")
            self._answers.hide()
            return
        held = unsaved.summary(unsaved.drafts_in(self.owner.survey.place))
        self.owner.background.run(partial(_evening, self.selection.day, held), self._show)

    def _show_plan(self, call: str, reason: str, tone: str) -> None:
        self._call.say(f"{_SIGNS.get(tone, '')} {call}".strip(), tone)
        self._reason.say(reason, tone)
        self._answers.setVisible(tone != "card")  # a plain card only stands in for a plan

    def _show(self, evening: "Evening") -> None:
        self.evening = evening
        self._show_plan(evening.plan.call, evening.plan.reason, evening.plan.tone)
        self._show_completeness(evening)
        self._show_species(evening)
        self._show_nets(evening)

    def _show_completeness(self, evening: "Evening") -> None:
        has_warnings = evening.warnings or any(net.state == "not lifted" for net in evening.nets)
        if evening.is_complete and has_warnings:
            self._completeness.say(evening.data_sentence, "card")
        elif evening.is_complete:
            self._completeness.say(f"✔ {evening.data_sentence}", "good")
        else:
            self._completeness.say(f"⚠ {evening.data_sentence}", "warning")
        needs_merge = [one.needs_merge for one in evening.shortfalls]
        self._merge.setVisible(any(needs_merge))
        self._review.setVisible(bool(evening.errors or evening.warnings) or not all(needs_merge))

    def _show_species(self, evening: "Evening") -> None:
        clear(self._species)
        for line, one in enumerate(evening.species):
            for place, cell in enumerate(self._species_cells(one)):
                self._species.addWidget(cell, line, place)
        if evening.not_caught:
            names = values.listed([species.name.lower() for species in evening.not_caught], "or")
            none = Text(f"No {names} has been caught.", 14, tone="quiet")
            self._species.addWidget(none, len(evening.species), 0, 1, 4)

    def _show_nets(self, evening: "Evening") -> None:
        """Show each net's catch or, once the run is made, the first species' strata."""
        grid = evening_tables.nets_table(evening)
        estimate = evening.species[0].progress.estimate if evening.species else None
        if estimate and estimate.run:
            title = f"{estimate.species.name}, {estimate.group}: the recapture run"
            grid = run_tables.strata_table(estimate.run, title)
            grid = grid._replace(note=wording.run_method(estimate.run))
        self.nets.setVisible(bool(grid.rows))
        self.nets.show_grid(grid)
        self.nets.table.setMaximumWidth(4000)  # as wide as the rest of the page
        self.nets.table.show_every_row()

    def _species_cells(self, one: "SpeciesEvening") -> list[QWidget]:
        estimate = one.progress.estimate
        headline = estimate.headline
        name = _two_lines(Text(estimate.species.name, 17, bold=True), f"{estimate.group} fish")
        number = _two_lines(
            Text(wording.headline_number(headline), 22, bold=True),
            wording.headline_limits(headline),
        )
        verdict = Text(f"{wording.verdict_and_source(estimate)}.", 15, bold=True)
        advice = Text(evening_tables.call_words(one), 15, bold=True)
        reason = f"{one.advice.reason} {'' if estimate.run else one.progress.goal_basis}".strip()
        return [name, number, _two_lines(verdict, _trust(estimate)), _two_lines(advice, reason)]


def _trust(estimate: "Estimate") -> str:
    """Say what the headline rests on, and what the other method gives."""
    census, run = estimate.census, estimate.run
    if run is None or (estimate.leading_run is None and census.headline.n is not None):
        why = wording.reason_for_minimum(census) or wording.basis(census)
        return f"{why} {wording.run_basis(run) if run else wording.by_sex(census)}"
    # The page has a line of its own for incomplete data.
    cautions = [f"⚠ {text}" for text in wording.run_cautions(run, but="data-incomplete")]
    lines = [wording.run_basis(run), wording.run_pooled(run), *cautions]
    return "\n".join(filter(None, lines))


def _two_lines(first: Text, second: str) -> QWidget:
    return panel(column(first, Text(second, 14), 1, gap=0))

"""What is the estimate? One species' three groups, and what lies behind the chosen one."""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from db.records import Species
from fieldapp.protocol.setup import Setup
from fieldapp.reports.tables.netting_tables import daily_table
from fieldapp.results.netting import wording
from fieldapp.results.netting.groups import GROUPS
from fieldapp.survey.snapshot import Snapshot
from fieldapp.ui.background import Progress
from fieldapp.ui.display import Display
from fieldapp.ui.evening.group_card import GroupCard
from fieldapp.ui.evening.run_view import RunView
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.kit.turning import Split
from fieldapp.ui.tab_page import Notes, Selection, SpeciesTabPage
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.reports.plots.plotting import Plot
    from fieldapp.results.netting.abundance import Estimate

_RUN = "Recapture run"


def _estimate(
    species: Species, day: dt.date | None, snapshot: Snapshot, _: Progress
) -> "list[Estimate]":
    from fieldapp.results.netting import abundance

    return abundance.estimates(snapshot, [species], day)


def _plot(view: str, estimate: "Estimate", snapshot: Snapshot) -> "Plot":
    from fieldapp.reports.plots import netting_plots as plots

    if view == "Estimate by day":
        return partial(plots.estimate_by_day, estimate, snapshot)
    return partial(plots.marked_share, estimate)


def _notes_on(estimate: "Estimate", setup: Setup) -> list[Text]:
    """Say how far an estimate can be trusted, with the gravest warnings first."""
    census = estimate.census
    leading = [w.message for w in census.warnings if w.code in wording.LEADING]
    of_protocol = [w.message for w in census.warnings if w.code in wording.OF_PROTOCOL]
    others = [w.message for w in census.warnings if w.message not in (*leading, *of_protocol)]

    notes = [Text(f"⚠ {message}", 15, bold=True, tone="warning") for message in leading]
    if estimate.run:
        notes.insert(0, Text(wording.nets_alone(census), bold=True))
    if census.days:
        sexes = wording.by_sex(census)
        unknown = "Fish of unknown sex are in neither." if sexes else ""
        notes.append(Text(f"{wording.basis(census)} {sexes} {unknown}"))
    elif not estimate.run:
        notes.append(Text("No lifts yet. Enter fish in Netting, and each day appears here."))
    notes += [Text(message) for message in others]
    if census.n is not None:
        details = [
            "The protocol's estimate, and two others to compare",
            wording.protocol_figure(census),
            *of_protocol,
            f"Schnabel: {wording.with_limits(census.schnabel)}",
            f"Likelihood: {wording.with_limits(census.likelihood)}",
        ]
        notes += [Text(wording.PROVISIONAL, tone="note"), Text("\n".join(details))]
    if setup.info.simulated:
        notes.append(Text(setup.info.simulated, 14, tone="quiet"))
    return notes


class EstimatePage(SpeciesTabPage):
    """A card for legal, adult and all fish, over the chosen one's notes and plot."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        views = {_RUN: "R", "Estimate by day": "D", "Share with marks": "M", "Daily table": "T"}
        super().__init__(owner, selection, views)
        self.offer_view(_RUN, is_offered=False)
        self.estimates: Sequence[Estimate] = ()
        self._group = GROUPS.index(owner.survey.setup.settings.goal_group)
        self.cards = [GroupCard(str(n)) for n in (1, 2, 3)]
        for at, card in enumerate(self.cards):
            card.clicked.connect(partial(self._choose_group, at))
            shortcut(self, str(at + 1), card.click)
        self._notes, self.display = Notes(), Display(owner.background)
        self.run_view = RunView()
        self.display.addWidget(self.run_view)
        below = Split(self._notes, self.display, wide=(2, 3), upright=(1, 1))
        self.lay_out(column(row(*((card, 1) for card in self.cards)), (below, 1)))
        self.setFocusProxy(self.display)
        self.setProperty(
            "key_help",
            "S shows the next species  ·  1, 2, 3 choose a group  ·  PgUp, PgDn change the day",
        )

    def refresh(self) -> None:
        if species := self.offer(self.owner.survey.setup.species.targets):
            self.owner.background.run(partial(_estimate, species, self.selection.day), self._show)

    def _show(self, estimates: Sequence["Estimate"]) -> None:
        self.estimates = estimates
        self.offer_view(_RUN, is_offered=estimates[0].run is not None, is_preferred=True)
        for card, estimate in zip(self.cards, estimates, strict=True):
            card.show_estimate(estimate, self.owner.survey.setup)
        self._choose_group(self._group)

    def _choose_group(self, at: int, _checked: bool = True) -> None:
        self._group = at
        for n, card in enumerate(self.cards):
            card.setChecked(n == at)
        if not self.estimates:
            return
        estimate = self.estimates[at]
        species, group, census = estimate.species, estimate.group, estimate.census
        setup = self.owner.survey.setup
        self._notes.setVisible(self.view != _RUN)  # the strata need the whole width
        if estimate.run and self.view == _RUN:
            self.run_view.show_run(estimate.run, census, setup.info.simulated)
            self.display.show_widget(self.run_view)
            return
        if self.view == "Daily table":
            self.display.show_grid(daily_table(census.days, ""))
        else:
            self.display.show_plot(
                f"{species.name}, {group}: {self.view}", partial(_plot, self.view, estimate)
            )
        self._notes.show_notes(_notes_on(estimate, setup))

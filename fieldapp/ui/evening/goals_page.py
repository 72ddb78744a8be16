"""The goals in detail: the outlook, the age-structure quotas and the tags left."""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from db.records import Species, TagNote
from fieldapp.protocol.settings import RANGES
from fieldapp.reports.tables import netting_tables as tables
from fieldapp.reports.tables.grid import Grid
from fieldapp.results.netting import stock
from fieldapp.survey.setup import edit
from fieldapp.survey.snapshot import Snapshot
from fieldapp.ui.background import Progress
from fieldapp.ui.display import Display
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import number_field
from fieldapp.ui.kit.form import Form, Values
from fieldapp.ui.kit.parts import Text, column, panel, row, shortcut
from fieldapp.ui.tab_page import Notes, Selection, SpeciesTabPage
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.results.netting.outlook import Remark

_SIGNS = {"good": "✔ ", "warning": "⚠ ", "plain": ""}


def _content(
    view: str, species: Species, day: dt.date | None, snapshot: Snapshot, _: Progress
) -> "Grid | list[Remark]":
    """Work out a view: a table for the quotas and the tags, or remarks for the outlook."""
    from fieldapp.results.netting import outlook

    setup, catch = snapshot.setup, snapshot.catch_by_species(day)
    if view == "Age structures":
        taken = stock.structures_taken(catch.get(species.id, ()), species, setup)
        return tables.quota_table(taken, species, setup)
    uses = stock.series_use(
        chain.from_iterable(catch.values()), setup, snapshot.of(TagNote).values()
    )
    tags = outlook.reward_point(uses, setup)
    if view == "Tags left":
        return tables.series_table(uses, setup)._replace(note=tags.text)
    remarks = list(outlook.outlook(snapshot, species, day))
    if species.tagged:
        remarks.append(tags)
    return remarks


class GoalsPage(SpeciesTabPage):
    """How one species' goals stand on the chosen day, with the form that changes them."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(
            owner, selection, {"Outlook": "O", "Age structures": "A", "Tags left": "T"}
        )
        self._notes, self.display = Notes(), Display(owner.background)
        self._notes.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.display.addWidget(self._notes)
        self.display.show_widget(self._notes)
        goal = Button("Change the goal", self._change_goal, "G", look="light", focus=False)
        shortcut(self, "G", goal.click)
        self.lay_out(column(self.display), goal)
        self.setFocusProxy(self.display)
        self.setProperty("key_help", "S shows the next species  ·  PgUp, PgDn change the day")

    def refresh(self) -> None:
        if species := self.offer(self.owner.survey.setup.species.targets):
            self.owner.background.run(
                partial(_content, self.view, species, self.selection.day), self._show
            )

    def _show(self, result: "Grid | Sequence[Remark]") -> None:
        if isinstance(result, Grid):
            self.display.show_grid(result)
            return
        rows = []
        for at, remark in enumerate(result):
            is_lead = at == 0
            topic = Text(remark.topic, 17, bold=True, wrap=False)
            topic.setFixedWidth(110)
            words = Text(
                _SIGNS[remark.tone] + remark.text,
                size=21 if is_lead else 17,
                bold=is_lead,
                tone="card" if remark.tone == "plain" else remark.tone,
            )
            rows.append(panel(row(topic, (words, 1))))
        self._notes.show_notes(rows)
        self.display.show_widget(self._notes)

    def _change_goal(self) -> None:
        survey = self.owner.survey
        if not (species := self.offer(survey.setup.species.targets)):
            return
        settings = survey.setup.settings
        fields = [
            number_field(
                "goal",
                f"{settings.goal_group.capitalize()} fish to mark",
                species.tagging_goal,
                low=1,
                high=10**7,
                whole=True,
            ),
            number_field(
                "cv",
                "Target CV, for every species",
                settings.goal_cv,
                *RANGES["goal_cv"],
                required=True,
            ),
        ]

        def save(answers: Values) -> None:
            if answers["goal"] != species.tagging_goal:
                edit.save_species(survey, species._replace(tagging_goal=answers["goal"]))
            edit.save_settings(survey, settings._replace(goal_cv=answers["cv"]))

        intro = (
            f"Left empty, the goal is {settings.goal_share:.0%} of the {settings.goal_group} fish "
            "expected from the lake's area, where the protocol can say."
        )
        if settings.goal_per_acre:
            intro += f" It is {settings.goal_per_acre:g} fish an acre if that comes first."
        Form(
            self.owner.shell,
            self.owner,
            f"Goal for {species.name.lower()}",
            fields=fields,
            save=save,
            intro=intro,
        )

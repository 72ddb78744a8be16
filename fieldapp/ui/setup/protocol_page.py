"""The Protocol tab: each part of the protocol in a sentence, beside the button that changes it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QGridLayout, QWidget

from fieldapp import values
from fieldapp.protocol import wording
from fieldapp.protocol.gears import gears_of
from fieldapp.protocol.setup import Setup
from fieldapp.survey import work
from fieldapp.survey.setup import create, own_fields, protocol
from fieldapp.ui import files
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, scrolling, shortcut
from fieldapp.ui.setup import protocol_forms
from fieldapp.ui.setup.gears_page import gears_page
from fieldapp.ui.setup.own_fields_page import own_fields_page
from fieldapp.ui.setup.shared_fields import WORK_NAMES
from fieldapp.ui.workspace import Workspace


def _work(setup: Setup) -> str:
    return f"{WORK_NAMES[create.work_word(setup.settings)]}, by the protocol {setup.settings.name}."


def _length(setup: Setup) -> str:
    unit = "millimetres" if setup.units.is_metric else "inches"
    return f"{setup.units.length_kind.capitalize()} length, in {unit}."


def _gears(setup: Setup) -> str:
    names = [gear.name for gear in gears_of(setup.settings)]
    listed = values.listed(names, most=10)
    return f"{listed[:1].upper()}{listed[1:]}."


def _marks(setup: Setup) -> str:
    clips = values.listed(wording.clip_phrases(setup.settings))
    tags = " A fish may have two tags." if setup.settings.second_tags else ""
    return f"The crew clips {clips}.{tags}"


def _own_fields(setup: Setup) -> str:
    labels = [declared.label for declared in own_fields.declarations(setup.settings)]
    if not labels:
        return "None. Add any columns of your own sheet, or questions for the creel clerk."
    return f"{values.listed(labels, most=10)}."


def _strata(setup: Setup) -> str:
    lengths = [values.figure(length) for length in setup.settings.stratum_lengths]
    if not lengths:
        return "A recapture run is divided by sex only."
    edges = f"{values.listed(lengths)} {setup.units.length_symbol}"
    return f"A recapture run is divided by sex, and at {edges}."


def _goals(setup: Setup) -> str:
    settings = setup.settings
    group = "adults" if settings.goal_group == "adult" else "legal fish"
    goal = f"Mark {values.figure(settings.goal_share * 100, 2)}% of the {group}"
    if settings.goal_per_acre:
        goal += f", or {values.figure(settings.goal_per_acre)} an acre if that comes first"
    return f"{goal}. Aim for a CV of {values.figure(settings.goal_cv)}."


def _trips(setup: Setup) -> str:
    return f"The catch is taken by {setup.settings.catch_by}. Which trips warn, and which count."


def _save_as_file(owner: Workspace) -> None:
    setup = owner.survey.setup
    name = f"{Path(create.file_name(setup.info)).stem}-protocol{protocol.SUFFIX}"
    if path := files.ask_to_save(owner, "Save the protocol as a file", name):
        with owner.shell.showing_errors():
            left_out = protocol.write_file(setup, path)
            owner.shell.notify(f"✔ {protocol.wrote(path, left_out)}", "good")


class _Part(NamedTuple):
    """One row of the page."""

    key: str
    label: str
    action: Callable[[Workspace], object]
    words: Callable[[Setup], str]
    is_for_netting: bool = False
    is_for_creel: bool = False


_PARTS = (
    _Part("W", "Work and name", protocol_forms.work_form, _work),
    _Part("L", "Kind of length", protocol_forms.length_form, _length),
    _Part("G", "Gears", gears_page, _gears, is_for_netting=True),
    _Part("C", "Clips and tags", protocol_forms.marks_form, _marks),
    _Part("F", "Own fields", own_fields_page, _own_fields),
    _Part("R", "Strata", protocol_forms.strata_form, _strata, is_for_netting=True),
    _Part("O", "Goals", protocol_forms.goals_form, _goals, is_for_netting=True),
    _Part("T", "Anglers' trips", protocol_forms.trips_form, _trips, is_for_creel=True),
    _Part(
        "K",
        "Checks and prompts",
        protocol_forms.checks_form,
        lambda _: "When the program warns or prompts, and when an estimate is usable.",
    ),
    _Part(
        "S",
        "Save as a file",
        _save_as_file,
        lambda _: "Save the protocol and species as a file, to start the next lake from.",
    ),
)


class ProtocolPage(QWidget):
    """Leaves out the parts for a kind of work that the survey does not have."""

    def __init__(self, owner: Workspace) -> None:
        super().__init__()
        self._owner = owner
        self._rows: list[tuple[_Part, Button, Text]] = []
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(4)
        for at, part in enumerate(_PARTS):
            button = Button(part.label, partial(part.action, owner), part.key, look="light")
            text = Text()
            button.setMinimumWidth(210)
            shortcut(button, part.key, button.click)
            grid.addWidget(button, at, 0)
            grid.addWidget(text, at, 1)
            self._rows.append((part, button, text))
        self.setLayout(column(scrolling(column(grid, 1, gap=0))))
        self.setFocusProxy(self._rows[0][1])

    def refresh(self) -> None:
        survey = self._owner.survey
        for part, button, text in self._rows:
            text.setText(part.words(survey.setup))
            is_unused = (part.is_for_netting and not work.has_netting(survey)) or (
                part.is_for_creel and not work.has_creel(survey)
            )
            for widget in (button, text):
                widget.setVisible(not is_unused)

"""The survey at a glance, with what can be done to it as a whole."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from fieldapp.errors import PLAIN_ERRORS
from fieldapp.ui import files
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, row, scrolling
from fieldapp.ui.kit.sheet import Sheet
from fieldapp.ui.setup import forms
from fieldapp.ui.workspace import Workspace
from fieldapp.values import plural


class Overview(QWidget):
    def __init__(self, owner: Workspace) -> None:
        super().__init__()
        self._owner = owner
        self._texts = [Text() for _ in range(4)]
        self._titles = [Text(size=18, bold=True) for _ in range(4)]
        actions: list[dict[str, Callable[[], object]]] = [
            {"Edit lake and dates": partial(forms.survey_form, owner)},
            {"Edit protocol": partial(forms.protocol_form, owner)},
            {"Edit this laptop": partial(forms.laptop_form, owner)},
            {
                "Import…": self._import,
                "Another survey": partial(owner.shell.survey_wanted.emit, None),
            },
        ]
        rows, buttons = [], []
        for title, text, ways in zip(self._titles, self._texts, actions, strict=True):
            made = [Button(label, action) for label, action in ways.items()]
            made[-1].setMinimumWidth(210)
            rows.append(row((column(title, text, gap=2), 1), *made))
            buttons += made
        self.setLayout(column(scrolling(column(*rows, 1, gap=22))))
        self.setFocusProxy(buttons[0])

    def refresh(self) -> None:
        survey = self._owner.survey
        setup, info = survey.setup, survey.setup.info
        area = f"{info.acres:,.0f} acres." if info.acres else "No area given."
        dates = f"Netting from {info.first_day}" if info.first_day else "No first day given"
        dates += f" to {info.last_day}." if info.last_day else "."
        crew = setup.crew_name(survey.crew_id)
        sections = {
            setup.title: f"{area} {dates} {info.simulated}",
            f"Protocol {setup.settings.name}": setup.settings.description,
            "This laptop": (
                f"Recording as {survey.laptop.author.name}, "
                f"{f'for crew {crew}' if crew else 'with no crew chosen'}."
            ),
            "File": f"{survey.path}\nEvery change is saved at once. It can be copied while open.",
        }
        for title, text, (heading, words) in zip(
            self._titles, self._texts, sections.items(), strict=True
        ):
            title.setText(heading)
            text.setText(words)

    def _import(self) -> None:
        from fieldapp.exchange.columns import Options
        from fieldapp.exchange.importing import import_files

        names = files.ask_to_open(self._owner, "Import", "Tables (*.csv *.tsv *.txt *.xlsx)")
        if not names:
            return
        try:
            result = import_files(self._owner.survey, [Path(name) for name in names], Options())
        except PLAIN_ERRORS as error:
            Sheet(self._owner, "Nothing was imported", column(Text(str(error), tone="error"), 1))
        else:
            summary = (
                f"Added {plural(result.added, 'row')}; {result.already_present:,} already present."
            )
            Sheet(
                self._owner,
                "Imported",
                column(Text(summary, tone="good"), *map(Text, result.notes), 1),
            )

"""The survey at a glance, with what can be done to it as a whole."""

from functools import partial

from PySide6.QtWidgets import QWidget

from fieldapp.survey import work
from fieldapp.ui import files
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, row, scrolling
from fieldapp.ui.setup import forms
from fieldapp.ui.setup.shoreline_page import MAP_FILES
from fieldapp.ui.workspace import Workspace


class _Paragraph(QWidget):
    """A title and some text, with the buttons that go with them on the right."""

    def __init__(self, *buttons: Button) -> None:
        super().__init__()
        self._title = Text(size=18, bold=True)
        self._text = Text()
        buttons[-1].setMinimumWidth(210)  # so that the buttons line up down the page
        self.setLayout(row((column(self._title, self._text, gap=2), 1), *buttons))

    def say(self, title: str, text: str) -> None:
        self._title.setText(title)
        self._text.setText(text)


class Overview(QWidget):
    """The Survey tab: the lake, the protocol, this laptop and the file."""

    def __init__(self, owner: Workspace) -> None:
        super().__init__()
        self._owner = owner
        edit_lake = Button("Edit lake and dates", partial(forms.survey_form, owner))
        self._lake = _Paragraph(edit_lake)
        self._protocol = _Paragraph(Button("Edit protocol", partial(owner.show_tab, "Protocol")))
        self._laptop = _Paragraph(Button("Edit this laptop", partial(forms.laptop_form, owner)))
        self._file = _Paragraph(
            Button("Import…", self._import),
            Button("Open another survey", partial(owner.shell.survey_wanted.emit, None)),
        )
        paragraphs = column(self._lake, self._protocol, self._laptop, self._file, 1, gap=22)
        self.setLayout(column(scrolling(paragraphs)))
        self.setFocusProxy(edit_lake)

    def refresh(self) -> None:
        survey = self._owner.survey
        setup, info = survey.setup, survey.setup.info
        area = f"{info.acres:,.0f} acres." if info.acres else "No area given."
        dates = f"Netting from {info.first_day}" if info.first_day else "No first day given"
        dates += f" to {info.last_day}." if info.last_day else "."
        if not work.has_netting(survey):
            dates = "A creel survey, with no netting."
        self._lake.say(setup.title, f"{area} {dates} {info.simulated}")
        self._protocol.say(f"Protocol {setup.settings.name}", setup.settings.description)
        crew = setup.crew_name(survey.crew_id)
        for_whom = f"for crew {crew}" if crew else "with no crew chosen"
        self._laptop.say("This laptop", f"Recording as {survey.laptop.author.name}, {for_whom}.")
        # A line may break after a slash, but after a backslash only with this invisible space.
        path = str(survey.path).replace("\\", "\\\N{ZERO WIDTH SPACE}")
        self._file.say(
            "File", f"{path}\nEvery change is saved at once. It can be copied while open."
        )

    def _import(self) -> None:
        from fieldapp.ui.importing.page import ImportPage

        kinds = f"Tables and maps (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods {MAP_FILES})"
        if paths := files.ask_to_open(self._owner, "Import", kinds):
            ImportPage(self._owner, paths)

"""The list of the surveys that are compared, with the ways of adding and removing them."""

import tempfile
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtWidgets import QWidget

from fieldapp import values
from fieldapp.survey.setup.create import SUFFIX
from fieldapp.ui import files
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import ChoiceField
from fieldapp.ui.kit.form import Form
from fieldapp.ui.kit.parts import column, row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.tab_page import Selection
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.results.comparing.comparison import Comparison
    from fieldapp.sync.archiving import ArchivedSurvey

_REASONS = {
    "copy": "A copy that adds nothing",
    "unmerged-copy": "⚠ A copy with unmerged work",
    "unreadable": "⚠ Cannot be used",
}


class _Listed(NamedTuple):
    """A row of the list: a survey, or a file that was left out."""

    title: str
    path: Path | None  # None for the open survey
    remark: str
    copy_of: Path | None = None


def _listed(comparison: "Comparison") -> list[_Listed]:
    rows = []
    for one in comparison.surveys:
        path = Path(one.file) if one.file and one.title != comparison.first else None
        remarks = {
            "simulated": one.simulated,
            f"converted from {one.unit}": one.unit != comparison.unit,
            "fork lengths": one.length_kind == "fork",
            "no lake area": one.area is None,
        }
        remark = ", ".join(words for words, applies in remarks.items() if applies)
        rows.append(_Listed(one.title, path, remark.capitalize()))
    for file in sorted(comparison.left_out, key=lambda file: file.reason == "copy"):
        copy_of = Path(file.copy_of) if file.copy_of else None
        rows.append(_Listed("Left out", Path(file.file), _REASONS[file.reason], copy_of=copy_of))
    return rows


class ComparedSurveys(QWidget):
    """Keeps `selection.compared`, and calls `changed` when it has changed."""

    def __init__(self, owner: Workspace, selection: Selection, changed: Callable[[], None]) -> None:
        super().__init__()
        self._owner, self._selection, self._changed = owner, selection, changed
        self.table: TableView[_Listed] = TableView(
            "Surveys compared",
            [Column("Survey", 3), Column("File", 4), Column("Remarks", 4)],
            lambda one: (one.title, one.path.name if one.path else "This survey", one.remark),
            empty="No other survey has been added.",
        )
        buttons = [
            Button("Add files", self._add_files, "A", look="primary", focus=False),
            Button("Add a folder", self._add_folder, "F", focus=False),
            Button("From archive", self._ask_for_archive, "O", focus=False),
            Button("Remove", self._remove, "Del", focus=False),
            Button("Remove all", lambda: self._keep(()), "N", focus=False),
        ]
        for button in buttons:
            shortcut(self, button.hint, button.click)
        self._removers = buttons[-2:]
        self.setLayout(column((self.table, 1), row(*buttons, 1, gap=6), gap=6))
        self.setFocusProxy(self.table)

    def show_surveys(self, comparison: "Comparison | None") -> None:
        waiting = [_Listed("Not read yet", path, remark="") for path in self._selection.compared]
        self.table.show_records(_listed(comparison) if comparison else waiting)
        if self.table.at is None:
            self.table.selectRow(0)
        for button in self._removers:
            button.setEnabled(bool(self._selection.compared))

    def _keep(self, paths: Sequence[Path]) -> None:
        self._selection.compared = tuple(dict.fromkeys(paths))
        self._changed()

    def _add(self, paths: Sequence[Path]) -> None:
        if paths:
            self._keep([*self._selection.compared, *paths])

    def _add_files(self) -> None:
        self._add(files.ask_to_open(self._owner, "Surveys to compare", f"Surveys (*{SUFFIX})"))

    def _add_folder(self) -> None:
        folder = files.ask_for_folder(self._owner, "A folder of surveys to compare")
        self._add([folder] if folder else [])

    def _remove(self) -> None:
        """Take a survey off the list. Its copies go too, or one of them would take its place."""
        chosen = self.table.record
        if chosen is None or chosen.path is None:
            self._owner.shell.notify("Choose one of the other surveys in the list first.")
            return
        listed = self.table.rows.records
        rest = [one for one in listed if chosen.path not in (one.path, one.copy_of)]
        self._keep([one.path for one in rest if one.path])

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        """Holds the copies from the archive, and goes when the survey is closed."""
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.destroyed.connect(lambda: folder.cleanup())
        return folder

    def _ask_for_archive(self) -> None:
        from fieldapp.sync import archiving
        from fieldapp.ui.setup.archive_forms import archive_fields

        shell = self._owner.shell
        access: dict[str, Any] = {}

        def look() -> None:
            shell.busy(
                "Reading the archive",
                lambda _: archiving.list_surveys(**access),
                lambda archived: self._ask_which(archived, access),
            )

        Form(
            shell,
            self._owner,
            "Compare with the office archive",
            fields=archive_fields(shell),
            save=access.update,
            verb="Next",
            then=look,
        )

    def _ask_which(self, archived: "list[ArchivedSurvey]", access: dict[str, Any]) -> None:
        from fieldapp.sync import borrowing

        shell = self._owner.shell
        if not archived:
            shell.notify("The archive has no surveys yet.", "warning")
            return
        choices = {}
        for lake in sorted({entry.lake for entry in archived}):
            entries = tuple(borrowing.called([lake], archived))
            choices[entries] = f"{lake}, every year"
            choices |= {(one,): f"{one.lake} {one.year} ({one.id[:8]})" for one in entries}
        own_lake = values.folded(self._owner.survey.setup.info.lake)
        own = next((one for one in choices if values.folded(one[0].lake) == own_lake), None)
        answers: dict[str, Any] = {}

        def fetch() -> None:
            folder = Path(tempfile.mkdtemp(dir=self._scratch.name))
            shell.busy(
                "Fetching",
                lambda progress: borrowing.fetch_copies(
                    entries=answers["entries"], folder=folder, progress=progress, **access
                ),
                self._add,
            )

        Form(
            shell,
            self._owner,
            "Which surveys?",
            fields=[ChoiceField("entries", "Surveys", choices, chosen=own).wide(3)],
            save=answers.update,
            verb="Add",
            intro="They are fetched for this comparison only, and are not kept on this laptop.",
            then=fetch,
        )

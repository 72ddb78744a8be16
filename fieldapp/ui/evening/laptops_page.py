"""Merging, handing over, backups and the archive, with how recent each crew's data is."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QGridLayout

from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.reports.tables.grid import Grid
from fieldapp.results.netting import recency
from fieldapp.survey import machine
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup.create import SUFFIX, file_name
from fieldapp.sync import merging, safety
from fieldapp.sync.handover import hand_over
from fieldapp.ui import files
from fieldapp.ui.evening.merged_page import MergedPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import ChoiceField, Field, NameField, yes_no_field
from fieldapp.ui.kit.form import Form, Values
from fieldapp.ui.kit.grid_view import GridView
from fieldapp.ui.kit.parts import Text, column, shortcut
from fieldapp.ui.kit.turning import Split
from fieldapp.ui.setup.archive_forms import archive_fields
from fieldapp.ui.setup.shared_fields import tag_fields, tag_runs
from fieldapp.ui.tab_page import Selection, TabPage
from fieldapp.ui.workspace import Workspace

_ROWS = 4  # merging fills the first column of buttons, and backups the second


def _crews_table(survey: Survey) -> Grid:
    rows = []
    for crew in recency.by_crew(survey.setup, survey.lifts.values()):
        sign = "⚠" if crew.behind else "✔"
        last_day = values.day_name(crew.last_day) if crew.last_day else "none"
        rows.append(
            (crew.crew, f"{sign} {last_day}", f"{crew.lifts_that_day:,}", f"{crew.lifts:,}")
        )
    return Grid(
        title="Each crew's data in this file",
        headings=("Crew", "Last lift", "Lifts that day", "All lifts"),
        rows=rows,
        note="⚠ marks a crew that is behind. Merge its file before trusting the estimate.",
        left=2,
    )


def _about_backups(survey: Survey) -> str:
    if backups := safety.known_backups(survey.path, survey.laptop):
        text = f"Last backup: {backups[0]}."
    else:
        text = "No backup yet. One is made as each lift is finished."
    if folder := survey.laptop.get("backup_folder"):
        text += f" Second copies go to {folder}."
    else:
        text += " Choose a second folder, on a stick, in case this laptop is lost."
    if warning := machine.synced_folder_warning(survey.path):
        text += f"\n⚠ {warning}"
    return text


class LaptopsPage(TabPage):
    """The Merge tab: every way for a survey to leave this laptop or to come into it."""

    by_day = False

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        actions: dict[str, tuple[str, Callable[[], object]]] = {
            "M": ("Merge a USB stick", self._merge_folder),
            "F": ("Merge a file", self._merge_files),
            "H": ("Make a copy for a crew", self._hand_over),
            "A": ("Sync with the office", self._sync),
            "B": ("Back up now", partial(owner.shell.backup_wanted.emit, "manual")),
            "S": ("Second backup folder", self._second_folder),
            "R": ("Restore a backup", self._restore),
            "U": ("Unsaved entries", self._take_back),
        }
        grid = QGridLayout()
        for at, (key, (label, action)) in enumerate(actions.items()):
            button = Button(label, action, key, look="primary" if at == 0 else "plain")
            shortcut(self, key, button.click)
            grid.addWidget(button, at % _ROWS, at // _ROWS)
        self._crews, self._backups = GridView(), Text(tone="card")
        status = column((self._crews, 1), self._backups)
        self.setLayout(column(Split(column(grid, 0), status, wide=(0, 1), upright=(0, 1))))
        self.setFocusProxy(self._crews)

    def refresh(self) -> None:
        self._crews.show_grid(_crews_table(self.owner.survey))
        self._backups.setText(_about_backups(self.owner.survey))

    def _merge_folder(self) -> None:
        if folder := files.ask_for_folder(self.owner, "The stick or folder to merge"):
            self._preview([folder])

    def _merge_files(self) -> None:
        if paths := files.ask_to_open(self.owner, "Merge", f"Surveys (*{SUFFIX})"):
            self._preview(paths)

    def _preview(self, paths: Sequence[Path]) -> None:
        """Try the merge without saving it, and ask whether to go ahead."""
        self.owner.shell.busy(
            "Reading the other files",
            lambda progress: merging.merge(
                self.owner.survey, paths, dry_run=True, progress=progress
            ),
            partial(self._confirm, paths),
        )

    def _confirm(self, paths: Sequence[Path], preview: merging.Merged) -> None:
        owner = self.owner
        lines = [f"From {values.listed([path.name for path in preview.files])}:"]
        lines += preview.lines(done=False)
        lines += [f"⚠ {warning}" for warning in preview.warnings]
        lines += preview.notes
        for path in preview.separate:
            lines.append(
                f"⚠ {path.name} was created separately, for the same lake and year. Merge only if "
                "it is this same survey."
            )

        def go() -> None:
            owner.shell.busy(
                "Merging",
                lambda progress: merging.merge(
                    owner.survey, paths, confirmed=preview.separate, progress=progress
                ),
                self._merged,
            )

        Form(
            owner.shell,
            owner,
            "Merge?",
            fields=[],
            save=lambda _: None,
            verb="Merge",
            intro="\n\n".join(lines),
            then=go,
        )

    def _merged(self, result: merging.Merged) -> None:
        title = "Merged" if result.is_complete else "Merged in part"
        MergedPage(self.owner, title, result.lines(done=True), result)

    def _take_back(self) -> None:
        owner = self.owner
        if paths := files.ask_to_open(owner, "A file of unsaved entries", "Text (*.txt)"):
            owner.shell.entries_wanted.emit(paths[0])

    def _hand_over(self) -> None:
        owner, setup = self.owner, self.owner.survey.setup
        notice = ""  # shown once the form has closed, since closing it clears the notice line
        tagged = any(species.tagged for species in setup.species.targets)
        others = [crew.name for crew in setup.crews.values() if crew.id != owner.survey.crew_id]
        fields: list[Field] = [
            NameField("crew", "Crew (choose, or type a new name)", others).wide(2),
            *tag_fields(tagged=tagged),
        ]

        def save(answers: Values) -> None:
            nonlocal notice
            if not answers["crew"]:
                raise InputError("Name the crew.", "crew")
            name = file_name(setup.info._replace(lake=f"{setup.info.lake} {answers['crew']}"))
            if target := files.ask_to_save(owner, "The copy for that crew", name):
                crew = hand_over(owner.survey, answers["crew"], tag_runs(answers), target)
                notice = (
                    f"✔ Wrote and verified {target}. Copy it onto crew {crew.name}'s laptop, and "
                    "open it there."
                )

        has_tags = any(species.tagged for species in setup.species.targets)
        intro = "Leave the tags empty if the crew has its series already." if has_tags else ""
        Form(
            owner.shell,
            owner,
            "Make a copy for a crew",
            fields=fields,
            save=save,
            verb="Write the copy",
            columns=2,
            intro=intro,
            then=lambda: owner.shell.notify(notice, "good"),
        )

    def _second_folder(self) -> None:
        if folder := files.ask_for_folder(self.owner, "A stick or folder for second copies"):
            self.owner.shell.laptop.remember(backup_folder=str(folder))
            self.owner.shell.backup_wanted.emit("manual")
            self.refresh()

    def _restore(self) -> None:
        owner = self.owner
        chosen: Path | None = None
        choices: dict[Path | None, str] = {
            backup.path: f"{backup}, in {backup.path.parent.name}"
            for backup in safety.known_backups(owner.survey.path, owner.survey.laptop)
        }
        choices[None] = "Another file…"
        field = ChoiceField("backup", "Backup", choices, chosen=next(iter(choices))).wide(3)

        def save(answers: Values) -> None:
            nonlocal chosen
            chosen = answers["backup"]
            if chosen is None:
                paths = files.ask_to_open(owner, "The backup", f"Surveys (*{SUFFIX})")
                chosen = paths[0] if paths else None

        def go() -> None:
            if chosen:
                owner.shell.restore_wanted.emit(chosen, owner.survey.path)

        intro = (
            "The survey goes back to how it was then. The present file is kept beside it, and "
            "merging that brings everything back."
        )
        Form(
            owner.shell,
            owner,
            "Restore a backup",
            fields=[field],
            save=save,
            verb="Restore",
            intro=intro,
            then=go,
        )

    def _sync(self) -> None:
        from fieldapp.survey import personal
        from fieldapp.sync import archiving

        owner = self.owner
        answers: Values = {}
        namesakes = {
            None: "Stop and tell me",
            "join": "It is this survey: join them",
            "separate": "It is another lake: keep apart",
        }
        fields = [
            *archive_fields(owner.shell),
            ChoiceField(
                "namesake",
                "If it has a separately created survey of this name",
                namesakes,
                chosen=None,
            ).wide(2),
            yes_no_field("with_names", "Send anglers' names and addresses", chosen=False),
        ]
        if personal.answered_in_history(owner.survey):
            label = "Send personal answers (a sync cannot leave them out)"
            fields.append(yes_no_field("with_personal_answers", label, chosen=False).wide(2))

        def go() -> None:
            owner.shell.busy(
                "Syncing",
                lambda progress: archiving.sync(owner.survey, **answers, progress=progress),
                lambda done: MergedPage(owner, "Synced", done.lines(), done.merged),
            )

        Form(
            owner.shell,
            owner,
            "Sync with the office archive",
            fields=fields,
            save=answers.update,
            verb="Sync",
            then=go,
        )

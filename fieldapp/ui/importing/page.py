"""Importing: the questions first, then the preview, and nothing saved until Import."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLayout

from fieldapp.errors import InputError
from fieldapp.exchange.import_result import BadRows, ImportResult
from fieldapp.exchange.reading.questions import NeedsAnswers
from fieldapp.survey.snapshot import Progress
from fieldapp.ui.importing import report
from fieldapp.ui.importing.columns_form import columns_form
from fieldapp.ui.importing.options_form import options_form
from fieldapp.ui.importing.preview import Preview
from fieldapp.ui.importing.trials import TableReading, Trials
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Pages, Text, column, shortcut
from fieldapp.ui.kit.text_page import TextPage
from fieldapp.ui.questions.answering import Answering, Chosen, Round
from fieldapp.ui.questions.instructions import Instructions, choose_recipe, save_recipe
from fieldapp.ui.questions.page import QuestionsPage
from fieldapp.ui.workspace import Workspace


class _Trial(NamedTuple):
    round: Round
    readings: list[TableReading]


class ImportPage(Pages):
    """Shows the questions while any is new or unanswered, and otherwise the preview."""

    def __init__(self, owner: Workspace, paths: Sequence[Path]) -> None:
        super().__init__()
        self._owner = owner
        self._trials = Trials(owner.survey, paths)
        self._answering = Answering(self._trials.attempt)
        self._instructions = Instructions()
        self._trial = _Trial(Round(self._instructions.given), readings=[])
        self._accepted: Chosen = {}  # the answers that the user has seen, and gone on with
        self.questions = QuestionsPage(
            owner,
            self._instructions,
            self._buttons_of_both(),
            recipe_buttons=[Button("Use recipe", self._choose_recipe, "Ctrl+R")],
            done=self._accept,
            leave=self._leave,
        )
        self._answers = Button("Answers", self._show_questions, "Ctrl+B")
        self._save_recipe = Button("Save recipe", self._keep_recipe, "Ctrl+S")
        self._import_button = Button("Import", self._import, "Ctrl+I", look="primary")
        self._import_button.setEnabled(False)
        cancel = Button("Cancel", self._leave, "Esc")
        self.preview = Preview(
            [self._answers, *self._buttons_of_both(), cancel, self._import_button],
            recipe_buttons=[Button("Use recipe", self._choose_recipe, "Ctrl+R"), self._save_recipe],
        )
        self.addWidget(self.questions)
        self.push(self.preview)
        owner.push(self)
        self._try()

    def _buttons_of_both(self) -> list[Button]:
        return [
            Button("Columns", lambda: self._open(columns_form), "Ctrl+M"),
            Button("Options", lambda: self._open(options_form), "Ctrl+O"),
        ]

    def _open(self, form: Callable[..., None]) -> None:
        form(self._owner, self._trial.readings, self._instructions, then=self._try_afresh)

    def _choose_recipe(self) -> None:
        choose_recipe(self._owner, self._instructions, then=self._try_afresh)

    def _keep_recipe(self) -> None:
        save_recipe(self._owner, self._trial.round.options, self._instructions.recipe_name)

    def _leave(self) -> None:
        self._owner.pop(self)

    def _accept(self, found: Round) -> None:
        self._accepted = found.answers
        self._try()

    def _try_afresh(self) -> None:
        """Forget the earlier attempts, since the survey may have changed after they were made."""
        self._answering = Answering(self._trials.attempt)
        self._try()

    def _try(self) -> None:
        given, chosen = self._instructions.given, dict(self._instructions.chosen)

        def work(progress: Progress) -> _Trial:
            found = Round(given)
            readings: list[TableReading] = []
            try:
                found = self._answering.round(given, chosen, progress)
            except InputError as error:  # it was cancelled
                found.error = f"{error} To try again, open Options and choose Done."
                return _Trial(found, readings)
            # Where the files cannot even be read, the round has the reason.
            with contextlib.suppress(InputError):
                readings = self._trials.readings(found.options, found.result, progress)
            return _Trial(found, readings)

        self.questions.stop()
        self._owner.shell.busy("Reading the files", work, self._show)

    def _show(self, trial: _Trial) -> None:
        self._trial = trial
        found = trial.round
        if found.unanswered or not found.has_only(self._accepted):
            self._show_questions()
            return
        result: ImportResult | None = found.result
        skipped = len(result.rejected) if result else 0
        self._import_button.relabel(
            f"Import, skipping {skipped:,}" if skipped else "Import", "Ctrl+I"
        )
        self._import_button.setEnabled(bool(result and result.has_changes))
        self._save_recipe.setEnabled(bool(result and not result.only_shoreline))
        self._answers.setEnabled(bool(found.asked))
        if result:
            self.preview.show_result(result, trial.readings, self._instructions.recipe_words)
        else:
            self.preview.show_error(found.error, trial.readings, self._instructions.recipe_words)
        self.show_page(self.preview)

    def _show_questions(self) -> None:
        names = [reading.table.name for reading in self._trial.readings]
        self.questions.begin(self._answering, self._trial.round, names)
        self.show_page(self.questions)

    def _import(self) -> None:
        found = self._trial.round

        def work(progress: Progress) -> ImportResult | None:
            try:
                skips = bool(found.result.rejected)
                return self._trials.save(found.options, progress, skip_bad_rows=skips)
            except (NeedsAnswers, BadRows):  # the survey has changed since the preview
                return None

        self._owner.shell.busy("Importing", work, self._imported)

    def _imported(self, result: ImportResult | None) -> None:
        if result is None:
            self._owner.shell.alarm(
                "Nothing was imported, since the survey has changed. Look again."
            )
            self._try_afresh()
            return
        owner, options = self._owner, self._trial.round.options
        name = self._instructions.recipe_name
        self._leave()
        summary = f"Saved. {result.summary(is_done=True)} Ctrl+Z takes back the whole import."
        if result.only_shoreline:
            summary = "The shoreline is saved. Ctrl+Z takes it back."
        sign, tone = ("⚠", "warning") if report.is_doubtful(result) else ("✔", "good")
        content = column(
            Text(f"{sign} {summary}", 17, bold=True, tone=tone),
            *report.reconciliation(result, is_done=True),
            *report.checks(result),
            *report.rejections(result, is_done=True),
            *report.differences(result),
            *report.columns(self._trial.readings),
            *report.other_notes(result),
            1,
        )
        keep = Button("Save recipe", lambda: save_recipe(owner, options, name), "Ctrl+S")
        shortcut(keep, keep.hint, keep.click)
        _ImportedPage(owner, content, keep)
        keep.setVisible(not result.only_shoreline)


class _ImportedPage(TextPage):
    """Closes when the survey next changes, since after an Undo its words would be untrue."""

    def __init__(self, owner: Workspace, content: QLayout, *buttons: Button) -> None:
        super().__init__(owner, "Imported", content, *buttons)
        self._listeners = owner.survey.listeners
        self._listeners.append(self._changed)

    def _changed(self, _: object) -> None:
        QTimer.singleShot(0, self, self.leave)  # once every listener has been told

    def leave(self) -> None:
        if self._changed in self._listeners:
            self._listeners.remove(self._changed)
            super().leave()

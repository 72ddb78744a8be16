"""Correcting many fish: a question or two, a preview, and one change."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from db.records import Edit, Fish
from fieldapp import values
from fieldapp.errors import PLAIN_ERRORS, InputError
from fieldapp.protocol.species import TILES
from fieldapp.review.bulk.preview import Preview, preview, save
from fieldapp.review.bulk.proposal import Correction, counted
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui.bulk.panes import AnswersPane, PreviewPane
from fieldapp.ui.bulk.steps import Step, Steps, answered
from fieldapp.ui.entry.entry_line import EntryLine
from fieldapp.ui.entry.stray_lines import (
    BACK_KEYS,
    PAD_BACK,
    PAD_SAVE,
    SAVE_KEYS,
    warn_of_stray_line,
)
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.keyboard import Keyboard
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.workspace import Workspace

# A length of two digits or more, or a count, after any species.
_MAY_BE_FISH = re.compile(r"\s*([a-z]+\s*)?(\d[\d.]|\*\d)", re.IGNORECASE)
_NUMBER = re.compile(r"[\d.]{2,}[+-]?")
_JOB = "correction"
_MOST_SAVED_AT_ONCE = 1000  # more records than this are saved behind a bar of progress


def _try(correction: Correction, snapshot: Snapshot, progress: Progress) -> Preview | InputError:
    try:
        return preview(correction, snapshot, progress)
    except InputError as refusal:
        return refusal


def _described(chosen: Sequence[Fish], survey: Survey) -> str:
    """Say what the fish are and where, like “12 WAE at F01 on Apr 13”."""
    setup, by_species = survey.setup, Counter[str]()
    for fish in chosen:
        by_species[setup.species.by_id[fish.species_id].code] += fish.number
    kinds = values.listed([f"{n:,} {code}" for code, n in by_species.most_common()], most=3)
    lift_ids = {fish.lift_id for fish in chosen}
    if len(lift_ids) > 1:
        return f"{kinds} in {len(lift_ids):,} lifts"
    return f"{kinds} at {setup.lift_name(survey.lifts[chosen[0].lift_id])}"


class CorrectionPage(QWidget):
    """Opens itself over a workspace. Its one line keeps the focus, and takes every answer."""

    saved = Signal()
    closed = Signal()

    def __init__(self, owner: Workspace, chosen: Sequence[Fish], *, deleting: bool = False) -> None:
        super().__init__()
        self._owner, self._steps = owner, Steps(owner.survey, chosen)
        # The questions so far, and at last the correction. Esc goes back along them.
        self._trail: list[Step | Correction] = []
        # Lines that were taken as answers but could be fish, by the length of the trail before.
        self._doubtful: dict[int, str] = {}
        self.shown: Preview | None = None
        self._is_stale = False  # the survey has changed since the page was drawn
        self._keyboard: Keyboard | None = None
        self._question = Text(size=19, bold=True)
        self._message = Text(size=17, bold=True)
        self.line = EntryLine(owner.shell.devices, place=lambda *_: None)
        self.line.setAccessibleName("Answer")
        self.line.setFixedWidth(230)
        self._answers = AnswersPane(lambda answer: self._go_on(answer.then()))
        self.preview = PreviewPane()
        self._save = Button("Save", self._save_shown, SAVE_KEYS, look="primary", focus=False)
        self._save.setMinimumWidth(130)
        self._keep = Button("Save anyway", self._save_shown, SAVE_KEYS, focus=False)
        self._touch = Button("Keyboard", self._toggle_keyboard, "on screen", focus=False)
        self._usual_title = f"Correct {counted(chosen)}"
        self._title = Text(size=22, bold=True, wrap=False)
        self._which = Text(_described(chosen, owner.survey), 14, tone="quiet", wrap=False)
        titles = column(self._title, self._which, gap=0)
        back = Button("Back", self._back, BACK_KEYS, focus=False)
        self._layout = column(
            row((titles, 1), self._touch, back, self._keep, self._save),
            row((self._question, 1), self.line),
            self._message,
            (self._answers, 1),
            (self.preview, 1),
        )
        self.setLayout(self._layout)
        self.setFocusProxy(self.line)
        self.setProperty(
            "key_help",
            "Tap an answer, or type its number or name  ·  ↑ ↓ scroll  ·  Nothing is saved "
            "until you have seen the preview",
        )
        self._connect()
        self._go_on(self._steps.delete() if deleting else self._steps.first())
        owner.push(self)
        if not deleting:  # the survey is read while the questions are being answered
            owner.background.run(lambda *_: None, lambda _: None, _JOB, shows_progress=False)

    def _connect(self) -> None:
        self.line.textChanged.connect(self._typed)
        self.line.entered.connect(self._enter)
        self.line.escaped.connect(self._escape)
        self.line.stepped.connect(self._answers.scroll_by)
        self.line.stepped.connect(self.preview.scroll_by)
        shortcut(self, "F12", self._save_shown)
        for tile in range(1, TILES + 1):
            shortcut(self, f"F{tile}", partial(self._choose_tile, tile))
        self._owner.survey.listeners.append(self._survey_changed)
        self._owner.background.progressed.connect(self._show_progress)

    def _go_on(self, to: Step | Correction) -> None:
        self._drop_line()
        self._trail.append(to)
        self._draw()

    def _drop_line(self) -> None:
        """Empty the line of what was never entered, naming it if it could be a fish."""
        if _MAY_BE_FISH.match(self.line.text()):
            warn_of_stray_line(self._owner.shell, self.line.text())
        self.line.clear()

    def _draw(self) -> None:
        now = self._trail[-1]
        titles = [step.title for step in self._trail if isinstance(step, Step) and step.title]
        self._title.setText(titles[-1] if titles else self._usual_title)
        self._which.setVisible(not titles)
        self._is_stale = False
        self._message.hide()
        self._show_preview(None)
        self._answers.setVisible(isinstance(now, Step))
        self._touch.setVisible(isinstance(now, Step))
        self.preview.setVisible(not isinstance(now, Step))
        if self._keyboard:
            self._keyboard.hide()
        if isinstance(now, Step):
            self._question.setText(now.question)
            self._answers.show_step(now, "")
        else:
            self._question.setText("Running the checks…")
            self._owner.background.run(partial(_try, now), self._take_preview, _JOB)

    def _show_progress(self, share: float) -> None:
        if self.shown is None and not isinstance(self._trail[-1], Step):
            self._question.setText(f"Running the checks… {share:.0%}")

    def _take_preview(self, result: Preview | InputError) -> None:
        if isinstance(result, InputError):
            self._question.setText("Nothing will change.")
            self._refuse(result)
            return
        self._show_preview(result)
        label = result.proposal.label
        self._question.setText(
            f"Preview: {label}." if result.proposal.rewrites else "Nothing will change."
        )
        if result.brought:
            self._owner.shell.play("warning")

    def _show_preview(self, shown: Preview | None) -> None:
        self.shown = shown
        self.preview.show_preview(shown)
        self._keep.setVisible(bool(shown and shown.brought))
        self._save.setVisible(bool(shown and shown.proposal.rewrites and not shown.brought))

    def _survey_changed(self, _: Sequence[Edit]) -> None:
        self._is_stale = True
        if self.isVisible():  # a hidden page must not slow the fish being typed elsewhere
            self._renew_preview()

    def showEvent(self, event: QShowEvent) -> None:
        self._renew_preview()

    def _renew_preview(self) -> None:
        if self._is_stale and not isinstance(self._trail[-1], Step):
            self._draw()
            self._message.say("⚠ The survey has changed, so this preview is a new one.", "warning")
            self._message.show()

    def _typed(self, text: str) -> None:
        now = self._trail[-1]
        if text == PAD_SAVE:
            self.line.clear()
            self._save_shown()
        elif text == PAD_BACK and not (isinstance(now, Step) and now.read):  # it may be .05
            self.line.clear()
            self._back()
        elif isinstance(now, Step):
            self._answers.show_step(now, text.strip())

    def _choose_tile(self, tile: int) -> None:
        now, species = self._trail[-1], self._owner.survey.setup.species.tiles.get(tile)
        if species and isinstance(now, Step) and now.takes_tiles:
            self._go_on(self._steps.to_species(species))

    def _enter(self) -> None:
        now, text = self._trail[-1], self.line.text().strip()
        self.line.clear()
        try:
            if isinstance(now, Step):
                following = answered(now, text)
                if _NUMBER.fullmatch(text):
                    self._doubtful[len(self._trail)] = text
                self._go_on(following)
            elif text:
                raise InputError(f"This is not the entry line, so “{text}” was not saved.")
            else:
                raise InputError("Enter saves nothing here. Read the preview, and press F12.")
        except PLAIN_ERRORS as error:
            self._refuse(error)
            warn_of_stray_line(self._owner.shell, text)

    def _save_shown(self) -> None:
        if self.shown:
            try:
                self._write(self.shown)
            except PLAIN_ERRORS as error:
                self._refuse(error)

    def _write(self, shown: Preview) -> None:
        if not shown.proposal.rewrites:
            raise InputError("There is nothing to save. Esc goes back.")
        write = partial(save, self._owner.survey, shown, anyway=bool(shown.brought))
        if len(shown.put) + len(shown.delete) > _MOST_SAVED_AT_ONCE:
            self._owner.shell.busy("Saving the correction", write, lambda _: self._finish(shown))
        else:
            write()
            self._finish(shown)

    def _finish(self, shown: Preview) -> None:
        self.saved.emit()
        self._leave()
        self._owner.shell.notify(f"Saved: {shown.proposal.label}. Ctrl+Z takes it all back.")
        self._owner.shell.play("saved")

    def _refuse(self, error: Exception) -> None:
        self._message.say(f"✖ {error}", "error")
        self._message.show()
        self._owner.shell.play("warning")

    def _escape(self) -> None:
        if self.line.text():
            self._drop_line()
        else:
            self._back()

    def _back(self) -> None:
        if len(self._trail) == 1:
            self._leave()
        else:
            self._owner.background.cancel(_JOB)
            self._trail.pop()
            self._drop_line()
            # An answer that is taken back may never have been meant as one.
            warn_of_stray_line(self._owner.shell, self._doubtful.pop(len(self._trail), ""))
            self._draw()

    def _leave(self) -> None:
        self._drop_line()
        self._owner.background.cancel(_JOB)
        self._owner.survey.listeners.remove(self._survey_changed)
        self._owner.pop(self)
        self.closed.emit()

    def _toggle_keyboard(self) -> None:
        if self._keyboard:
            self._keyboard.setVisible(not self._keyboard.isVisible())
        else:
            self._keyboard = Keyboard("Enter", Qt.Key.Key_Return)
            self._layout.addWidget(self._keyboard)

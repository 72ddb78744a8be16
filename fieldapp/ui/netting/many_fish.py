"""Ticking fish of the open lift from the entry line, and opening their correction."""

from collections.abc import Hashable, Set
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent

from db.records import Fish
from fieldapp.entry.netting import choosing
from fieldapp.entry.netting.open_lift import OpenLift
from fieldapp.errors import InputError
from fieldapp.ui.kit.button import ENTER_KEYS
from fieldapp.ui.kit.tick_table import TickTable
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.ui.netting.board import Board


class ManyFish(QObject):
    """Takes from the entry line only the keys that are about ticks. The rest reach the board."""

    def __init__(self, table: TickTable[int], open_lift: OpenLift) -> None:
        super().__init__(table)
        self._table, self._open_lift = table, open_lift
        self._ticks_before: Set[Hashable] | None = None  # those that a line like **12 has replaced

    def join(self, board: "Board", owner: Workspace) -> None:
        """Begin to listen to a board's entry line. Corrections will open over `owner`."""
        self._board, self._owner = board, owner
        board.line.installEventFilter(self)
        board.line.textChanged.connect(self._tick_as_typed)
        board.line.escaped.connect(self._table.untick)

    def _typed_rows(self, text: str) -> list[int]:
        return choosing.chosen_rows(text, len(self._open_lift.fish), start=self._table.at or 0)

    def _tick_as_typed(self, text: str) -> None:
        if choosing.is_choice(text):
            if self._ticks_before is None:
                self._ticks_before = self._table.ticks
            try:
                rows = self._typed_rows(text)
            except InputError:  # it may be half typed, and Enter will say what is wrong
                self._table.untick()
                return
            self._table.tick_only(rows)
            # The fish before the run is brought into view, to show that it starts where it should.
            before = min(rows[-1] + 1, len(self._open_lift.fish) - 1)
            self._table.scrollTo(self._table.rows.index(before, 0))
        elif self._ticks_before is not None:
            self._table.set_ticks(self._ticks_before)
            self._ticks_before = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        text, key = self._board.line.text(), event.key()
        if key in ENTER_KEYS and choosing.is_choice(text):
            self._correct_typed(text)
        elif text or not self._table.isVisible() or self._board.recorder.revising:
            return False
        elif key == Qt.Key.Key_Space and self._table.at is not None:
            self._table.toggle_chosen()
        elif key in ENTER_KEYS and self._table.ticks:
            self.correct_ticked()
        elif key == Qt.Key.Key_Delete and self._table.ticks and not _is_on_pad(event):
            self.correct_ticked(deleting=True)
        else:
            return False
        return True

    def _correct_typed(self, text: str) -> None:
        with self._owner.shell.showing_errors():
            rows = self._typed_rows(text)
            self._board.line.clear()
            self._table.tick_only(rows)
            self.correct_ticked()

    def correct_ticked(self, *, deleting: bool = False) -> None:
        from fieldapp.ui.bulk.page import CorrectionPage

        board, ticks = self._board, self._table.ticks
        if choosing.is_choice(board.line.text()):
            self._correct_typed(board.line.text())
            return
        with self._owner.shell.showing_errors():
            board.require_settled()
            if board.recorder.revising:
                raise InputError("Finish correcting the one fish first, or press Esc.")
            chosen = [fish for at, fish in enumerate(self._open_lift.fish) if at in ticks]
            page = CorrectionPage(self._owner, chosen, deleting=deleting)
            # The preview reads the whole survey into memory, which the board has no use for.
            page.closed.connect(self._owner.background.release_file)
            page.saved.connect(partial(self._follow_species, self._open_lift.fish[-1]))

    def _follow_species(self, was_last: Fish) -> None:
        """After a missed species key has been put right, the next fish is of that species too."""
        last = next((fish for fish in self._open_lift.fish if fish.id == was_last.id), None)
        if last and last.species_id != was_last.species_id:
            self._board.choose_species(self._owner.survey.setup.species.by_id[last.species_id])


def _is_on_pad(event: QKeyEvent) -> bool:
    """Say whether a key is the number pad's, where Delete is the point without Num Lock."""
    return bool(event.modifiers() & Qt.KeyboardModifier.KeypadModifier)

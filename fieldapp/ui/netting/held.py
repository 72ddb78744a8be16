"""The panel for a held line: what is wrong, and what can be done about it."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from fieldapp.entry.hold import MOST_FIXES, Hold
from fieldapp.ui.entry.stray_lines import PAD_SAVE
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, row, scrolling

# The kinds of hold that are shown as a warning. The rest are shown as an error.
MILD_HOLDS = ("warning", "new-species", "moved", "other-day", "slip")
# What F12 does for each kind of hold. An unreadable line can only be corrected or discarded.
_KEEP_LABELS = {
    "warning": "Save anyway",
    "error": "Save with the value as a note",
    "new-species": "Add the species",
    "other-day": "Keep in this lift",
    "moved": "Save in this lift",
    "slip": "Find the slip",
    "unsaved": "Try again",
}
# On the number pad, these settle a held fish. None is a stray point and the start of a length.
_PAD_CORRECT, _PAD_DISCARD = ".00", ".-"


def _keys(usual: str, on_pad: str) -> str:
    return f"{usual}, or . then {on_pad[1:].replace('-', '−')}"


class HeldPanel(QWidget):
    """Takes the table's place while a line is held, in Netting and in Spearing."""

    kept = Signal()
    taken_back = Signal()
    discarded = Signal()
    fixed = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.message = Text(size=20, bold=True)
        self._keep = Button("", self.kept.emit, focus=False)
        self._fixes = [
            Button("", partial(self.fixed.emit, at), look="light", focus=False)
            for at in range(MOST_FIXES)
        ]
        choices = (
            Button(
                "Correct it",
                self.taken_back.emit,
                _keys("Backspace", _PAD_CORRECT),
                look="primary",
                focus=False,
            ),
            self._keep,
            Button("Discard", self.discarded.emit, _keys("Delete", _PAD_DISCARD), focus=False),
        )
        area = scrolling(column((self.message, 1)))
        area.setMinimumHeight(40)
        self.setLayout(
            column(
                (area, 1),
                row(*((fix, 1) for fix in self._fixes)),
                row(*((choice, 1) for choice in choices)),
            )
        )

    def listen_to(self, line: QLineEdit) -> None:
        """Let the number pad alone settle what is held, since F12 may need the Fn key."""
        actions = {f".0{at + 1}": fix.click for at, fix in enumerate(self._fixes)}
        actions |= {
            PAD_SAVE: self.kept.emit,
            _PAD_CORRECT: self.taken_back.emit,
            _PAD_DISCARD: self.discarded.emit,
        }

        def settle(text: str) -> None:
            if text in actions and self.isVisible():
                line.clear()
                actions[text]()
                line.selectAll()  # the pad has no Backspace, so what is typed next replaces it

        line.textChanged.connect(settle)

    def show_hold(self, hold: Hold) -> None:
        sign, tone = ("⚠", "warning") if hold.kind in MILD_HOLDS else ("✖", "error")
        self.message.say("\n".join(f"{sign} {message}" for message in hold.messages), tone)
        self._keep.relabel(_KEEP_LABELS.get(hold.kind, ""), _keys("F12", PAD_SAVE))
        self._keep.setVisible(hold.kind in _KEEP_LABELS)
        fixes = hold.fixes
        for at, button in enumerate(self._fixes):
            button.setVisible(at < len(fixes))
            if at < len(fixes):
                value, hint = fixes[at].offer(at)
                key = f"Alt+{at + 1}"
                button.relabel(value, hint.replace(key, f"{key} or .0{at + 1}", 1))

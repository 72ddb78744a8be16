"""Lines that may be fish, typed on a page that has covered the entry line."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from fieldapp.ui.kit.button import ENTER_KEYS
from fieldapp.ui.shell import Shell

# Enter ends every fish, so it must never be the key that changes the saved ones.
PAD_SAVE, PAD_BACK = ".+", ".0"
SAVE_KEYS, BACK_KEYS = "F12, or . then +", "Esc, or . then 0"  # as their buttons show them


def warn_of_stray_line(shell: Shell, line: str) -> None:
    """Name a line that has a digit in the strip at the top of the window, which outlasts a page."""
    if any(letter.isdecimal() for letter in line):
        shell.line_strayed.emit(line.strip())
        shell.play("warning")


class StrayKeys:
    """Gathers what is typed on a page that has no line to type on."""

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self.text = ""  # since the last Enter

    def note(self, event: QKeyEvent) -> None:
        """Take account of a key. Enter ends a line, which is then named."""
        if event.key() in ENTER_KEYS:
            self.name()
        elif event.key() == Qt.Key.Key_Backspace:
            self.text = self.text[:-1]
        elif event.text().isprintable():
            self.text += event.text()

    def name(self) -> None:
        """Warn of what has been typed so far, and start afresh."""
        text, self.text = self.text, ""
        warn_of_stray_line(self._shell, text)

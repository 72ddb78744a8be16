"""A strip for what must not be missed. It stays until it is dismissed, while typing goes on."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from fieldapp import values
from fieldapp.survey.laptop import Laptop
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, row, shortcut

_MOST_STRAYS_NAMED = 12  # any more wait their turn, so that the strip stays low


def _about_strays(lines: list[str]) -> str:
    named = values.listed([f"“{line[:40]}”" for line in lines], most=len(lines))
    if len(lines) == 1:
        return f"{named} was typed away from the entry line. If it was a fish, it is NOT saved."
    return f"{named} were typed away from the entry line. Any that was a fish is NOT saved."


class Banner(QWidget):
    """Shows its messages one at a time, so that it never crowds out the workspace."""

    bring_back_wanted = Signal()

    def __init__(self, laptop: Laptop) -> None:
        super().__init__()
        self._laptop = laptop
        self._messages: list[str] = []
        self._text = Text(size=14, bold=True, tone="warning")
        self._dismiss = Button("Got it", self._drop_first, "Ctrl+W", focus=False)
        self._bring = Button(
            "Bring it back", self._bring_back, "Ctrl+U", look="primary", focus=False
        )
        self._about_missing_work = ""  # the message that the button above goes with
        self.setLayout(row((self._text, 1), self._bring, self._dismiss))
        shortcut(self._bring, "Ctrl+U", self._bring_back)
        shortcut(self, "Ctrl+W", self._drop_first)
        self.hide()

    def show_earlier_strays(self) -> None:
        """Show any lines that were not dismissed before the program was last closed."""
        self._show_first()

    def add(self, message: str) -> None:
        if message not in self._messages:
            self._messages.append(message)
        self._show_first()

    def add_stray_line(self, line: str) -> None:
        """Name an unsaved line ahead of all else. Even a restart does not dismiss it."""
        self._laptop.remember(stray_lines=[*self._strays, line])
        self._show_first()

    @property
    def _strays(self) -> list[str]:
        return list(self._laptop.get("stray_lines", []))

    def add_with_bring_back(self, message: str) -> None:
        """Put a warning of missing work first, with the button that brings the work back."""
        self._about_missing_work = message
        self._messages.insert(0, message)
        self._show_first()

    def _bring_back(self) -> None:
        self._drop_first()
        self.bring_back_wanted.emit()

    def withdraw(self, message: str) -> None:
        self._messages = [other for other in self._messages if other != message]
        self._show_first()

    def _drop_first(self) -> None:
        if self._strays:
            self._laptop.remember(stray_lines=self._strays[_MOST_STRAYS_NAMED:])
        else:
            self._messages = self._messages[1:]
        self._show_first()

    def _show_first(self) -> None:
        strays = self._strays
        messages = [
            _about_strays(strays[at : at + _MOST_STRAYS_NAMED])
            for at in range(0, len(strays), _MOST_STRAYS_NAMED)
        ]
        messages += self._messages
        if messages:
            self._text.setText(f"⚠ {messages[0]}")
            self._bring.setVisible(messages[0] == self._about_missing_work)
            self._dismiss.relabel("Next" if len(messages) > 1 else "Got it", "Ctrl+W")
        self.setVisible(bool(messages))

"""A row of buttons of which one is chosen."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QBoxLayout, QWidget

from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import clear, column, row


class Tabs(QWidget):
    """Calls `action` with the number of the tab that is chosen."""

    def __init__(
        self,
        action: Callable[[int], object],
        *,
        upright: bool = False,
        look: str = "plain",
        focus: bool = False,
    ) -> None:
        super().__init__()
        self._action = action
        self._look = look
        self._focus = focus
        self._box = column(gap=4) if upright else row(gap=4)
        self.setLayout(self._box)
        self.buttons: list[Button] = []
        self.at = 0

    def offer(self, labels: Sequence[tuple[str, str]]) -> None:
        """Show a tab for each pair of a label and a key."""
        if labels == [(button.label, button.hint) for button in self.buttons]:
            return
        clear(self._box)
        self.buttons = []
        for at, (label, hint) in enumerate(labels):
            button = Button(
                label, partial(self.choose, at), hint, look=self._look, focus=self._focus
            )
            button.setCheckable(True)
            self._box.addWidget(button)
            self.buttons.append(button)
        self.mark(min(self.at, max(len(labels) - 1, 0)))

    def turn(self, *, into_row: bool) -> None:
        direction = QBoxLayout.Direction
        self._box.setDirection(direction.LeftToRight if into_row else direction.TopToBottom)

    def mark(self, at: int) -> None:
        """Show a tab as the chosen one, without calling the action."""
        self.at = at
        for n, button in enumerate(self.buttons):
            button.setChecked(n == at)

    def choose(self, at: int) -> None:
        if at < len(self.buttons):
            self.mark(at)
            self._action(at)

"""A page of text, with nothing to fill in."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLayout, QWidget

from fieldapp.ui.kit.button import ENTER_KEYS, Button
from fieldapp.ui.kit.parts import Pages, Text, column, row, scrolling


class TextPage(QWidget):
    """Opens itself over `pages`. Enter or Esc closes it."""

    def __init__(
        self,
        pages: Pages,
        title: str,
        content: QLayout,
        *buttons: QWidget,
        foot: Sequence[QWidget] = (),
    ) -> None:
        super().__init__()
        self._pages = pages
        area = scrolling(content)
        area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # the arrow keys scroll it
        area.setAccessibleName(title)
        close = Button("Close", self.leave, "Esc", look="primary")
        close.setMinimumWidth(130)
        heading = row((Text(title, 22, bold=True, wrap=False), 1), *buttons, close)
        self.setLayout(column(heading, (area, 1), row(*foot)))
        self.setFocusProxy(area)
        pages.push(self)

    def leave(self) -> None:
        self._pages.pop(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Escape, *ENTER_KEYS):
            self.leave()
        else:
            super().keyPressEvent(event)

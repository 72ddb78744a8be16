"""A glove-sized menu that never swallows what is being typed."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import ENTER_KEYS

_K = Qt.Key
_ARROWS = (_K.Key_Up, _K.Key_Down)
_MODIFIERS = (_K.Key_Shift, _K.Key_Control, _K.Key_Alt, _K.Key_Meta)
_HEADING_WIDTH = 420  # pixels, at most
_STYLE = """
QMenu {{ background: {panel}; color: {text}; border: 2px solid {accent}; font-size: 17px; }}
QMenu::item {{ min-height: 48px; padding: 0 20px; }}
QMenu::item:selected {{ background: {accent}; color: {on_accent}; }}
QMenu::item:disabled {{ background: {key}; color: {text}; min-height: 30px; }}
"""


class Menu(QMenu):
    """The arrows and Enter choose, and Esc closes. Any other key closes it and goes to the page.

    So a menu that a sleeve has opened costs no key of the next fish.
    """

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._has_stepped = False  # until an arrow is pressed, Enter is the end of a fish
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setStyleSheet(_STYLE.format(**theme.current()._asdict()))

    def add_heading(self, text: str) -> None:
        line = " ".join(text.split())
        line = self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, _HEADING_WIDTH)
        self.addAction(line.replace("&", "&&")).setEnabled(False)

    def add_choice(self, label: str, key: str, act: Callable[[], object]) -> None:
        """The key is only shown. Whoever answers to it on the page still does."""
        self.addAction(f"{label}\t{key}").triggered.connect(lambda: act())

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return super().event(event)
        if event.key() in _MODIFIERS:
            return True
        if self._is_for_menu(event):
            self._has_stepped = self._has_stepped or event.key() in _ARROWS
            return super().event(event)
        window = self.parentWidget()
        assert window
        self.close()
        QApplication.sendEvent(window.window().windowHandle(), event.clone())
        return True

    def _is_for_menu(self, event: QKeyEvent) -> bool:
        if event.key() in ENTER_KEYS:
            return self._has_stepped
        # With Num Lock off, the number pad's 2 and 8 come as arrows.
        is_on_pad = bool(event.modifiers() & Qt.KeyboardModifier.KeypadModifier)
        return event.key() == _K.Key_Escape or (event.key() in _ARROWS and not is_on_pad)

"""A line that narrows a table as it is typed in, by a real keyboard or the one on screen."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from fieldapp.ui.kit.button import ENTER_KEYS, Button
from fieldapp.ui.kit.keyboard import Keyboard
from fieldapp.ui.kit.parts import row, shortcut

_TABLE_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class SearchBox(QWidget):
    """Enter hands the keys back to the table, and Esc also clears the search.

    The page places `keyboard`, which is hidden until it is asked for.
    """

    keyboard_shown = Signal(bool)

    def __init__(self, table: QWidget, hint: str, changed: Callable[[], object]) -> None:
        super().__init__()
        self._table = table
        self.line = QLineEdit()
        self.line.setAccessibleName("Search")
        self.line.setPlaceholderText(hint)
        self.line.textChanged.connect(lambda _: changed())
        self.line.installEventFilter(self)
        self.keyboard = Keyboard("Done", Qt.Key.Key_Return)
        self.keyboard.hide()
        search = Button("Search", self._begin_by_touch, "Ctrl+F", focus=False)
        self._clear = Button("Clear", self._leave_and_clear, "Esc", focus=False)
        self._clear.hide()
        self.line.textChanged.connect(lambda text: self._clear.setVisible(bool(text)))
        self.setLayout(row((self.line, 1), self._clear, search, gap=4))
        shortcut(self, "Ctrl+F", self._begin)
        table.installEventFilter(self)

    def _begin(self) -> None:
        self.line.setFocus()
        self.line.selectAll()

    def _begin_by_touch(self) -> None:
        if self.keyboard.isVisible():
            self._leave()
        else:
            self._show_keyboard(True)
            self._begin()

    def _show_keyboard(self, wanted: bool) -> None:
        # The page makes room first, or a small screen's window would grow to hold everything.
        self.keyboard.hide()
        self.keyboard_shown.emit(wanted)
        self.keyboard.setVisible(wanted)

    def _leave(self) -> None:
        self._show_keyboard(False)
        self._table.setFocus()

    def _leave_and_clear(self) -> None:
        self.line.clear()
        self._leave()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and watched is self._table:
            self._show_keyboard(False)  # it would now type into the table
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        is_in_line = watched is self.line
        if event.key() == Qt.Key.Key_Escape and (is_in_line or self.line.text()):
            self._leave_and_clear()
            return True
        if is_in_line and event.key() in ENTER_KEYS:
            self._leave()
            return True
        if is_in_line and event.key() in _TABLE_KEYS:
            return QApplication.sendEvent(self._table, event)
        return False

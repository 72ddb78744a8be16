"""The keys, the right click and the long press that copy or save any table or plot."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QMouseEvent, QPointerEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QTableView,
    QTextEdit,
    QWidget,
)

from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.ui.copying import Offer

_Type = QEvent.Type
_PRESSES = (_Type.MouseButtonPress, _Type.TouchBegin)
_MOVES = (_Type.MouseMove, _Type.TouchUpdate)
_RELEASES = (_Type.MouseButtonRelease, _Type.TouchEnd, _Type.TouchCancel)
_WATCHED = frozenset((_Type.KeyPress, _Type.ContextMenu, *_PRESSES, *_MOVES, *_RELEASES))
_MENU_KEYS = ("Menu", "Shift+F10")
COPY_KEY, SAVE_KEY = "Ctrl+C", "Ctrl+Shift+S"
_HOLD_MILLISECONDS = 800
_MOST_DRIFT = 16  # pixels. A finger that goes further is scrolling
_CLEAR_OF_FINGER = QPoint(12, 12)


def _is_table_or_plot(widget: QWidget) -> bool:
    # Asking Qt for the class by name saves importing the plots at start-up.
    return isinstance(widget, QTableView) or any(map(widget.inherits, ("PlotView", "Histogram")))


def _table_or_plot_around(widget: QWidget | None) -> QWidget | None:
    while widget and not _is_table_or_plot(widget):
        widget = widget.parentWidget()
    return widget


def _has_selected_text(widget: QWidget | None) -> bool:
    if isinstance(widget, QComboBox):
        widget = widget.lineEdit()
    if isinstance(widget, QLineEdit):
        return widget.hasSelectedText()
    return isinstance(widget, QTextEdit | QPlainTextEdit) and widget.textCursor().hasSelection()


def _area_in_sight(widget: QWidget) -> int:
    box = widget.visibleRegion().boundingRect()
    return box.width() * box.height()


class CopyGestures(QObject):
    """Sees a window's input before its widgets do, so no table needs the focus to be copied."""

    def __init__(self, window: QWidget, workspace: Callable[[], Workspace | None]) -> None:
        """`workspace` gives the one that is on show, if any is."""
        super().__init__(window)
        self._window, self._workspace = window, workspace
        self._pressed_at = QPoint()  # on the screen
        self._hold = QTimer(self, singleShot=True, interval=_HOLD_MILLISECONDS)
        self._hold.timeout.connect(self._held)

    def watch(self) -> None:
        """Start watching, which can be done only once the window is on the screen."""
        self._window.windowHandle().installEventFilter(self)

    def open_menu_under(self, button: QWidget) -> None:
        """Offer every table and plot of the page, or say that it has none."""
        if shown := self._on_page():
            self._open_menu(shown, button.mapToGlobal(button.rect().bottomLeft()))
        elif owner := self._workspace():
            owner.shell.notify("There is no table or plot in this view to copy.")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind not in _WATCHED:
            return False
        if kind in _RELEASES:
            self._hold.stop()
            # Qt 6.8 asks only the widget for a menu, so the window must go by the button itself.
            if isinstance(event, QMouseEvent) and event.button() == Qt.MouseButton.RightButton:
                self._open_menu_at(event.globalPosition().toPoint())
        elif QApplication.activePopupWidget():
            return False
        elif isinstance(event, QKeyEvent):
            self._hold.stop()
            return self._take_key(event)
        elif isinstance(event, QContextMenuEvent):
            return self._take_menu_request(event)
        elif isinstance(event, QPointerEvent):
            self._follow_press(event)
        return False

    def _on_page(self) -> list[QWidget]:
        """Return the page's tables and plots: any that has the focus first, then the largest."""
        owner = self._workspace()
        widgets = owner.findChildren(QWidget) if owner else []
        shown = [one for one in widgets if one.isVisible() and _is_table_or_plot(one)]
        return sorted(shown, key=lambda one: (one.hasFocus(), _area_in_sight(one)), reverse=True)

    def _for_keys(self) -> list[QWidget]:
        """Return what a key would copy. While some text is selected, the keys belong to that."""
        return [] if _has_selected_text(self._window.focusWidget()) else self._on_page()

    def _under(self, point: QPoint) -> QWidget | None:
        return self._window.childAt(self._window.mapFromGlobal(point))

    def _take_key(self, event: QKeyEvent) -> bool:
        key = QKeySequence(event.keyCombination()).toString()
        if key not in (COPY_KEY, SAVE_KEY, *_MENU_KEYS):
            return False
        shown = self._on_page() if key == SAVE_KEY else self._for_keys()
        if not shown or event.isAutoRepeat():
            return bool(shown)
        if key in _MENU_KEYS:
            middle = shown[0].visibleRegion().boundingRect().center()
            self._open_menu(shown, shown[0].mapToGlobal(middle))
        else:
            next(offer for offer in self._offers(shown[0]) if offer.key == key).act()
        return True

    def _take_menu_request(self, event: QContextMenuEvent) -> bool:
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            return bool(self._for_keys())  # the key itself has opened the menu
        return self._open_menu_at(event.globalPos())

    def _open_menu_at(self, point: QPoint) -> bool:
        shown = _table_or_plot_around(self._under(point))
        if not shown or QApplication.activePopupWidget():
            return False
        self._open_menu([shown], point)
        return True

    def _follow_press(self, event: QPointerEvent) -> None:
        point = event.point(0).globalPosition().toPoint()
        if event.type() in _PRESSES:
            self._pressed_at = point
            self._hold.start()
        elif (point - self._pressed_at).manhattanLength() > _MOST_DRIFT:
            self._hold.stop()

    def _held(self) -> None:
        pressed = self._under(self._pressed_at)
        shown = _table_or_plot_around(pressed)
        if not (pressed and shown) or QApplication.activePopupWidget():
            return
        # A scroll bar and a strip of tick boxes are held for their own reasons.
        if pressed is (shown.viewport() if isinstance(shown, QTableView) else shown):
            self._open_menu([shown], self._pressed_at + _CLEAR_OF_FINGER)

    def _offers(self, shown: QWidget) -> "list[Offer]":
        from fieldapp.ui import copying

        owner = self._workspace()
        if owner is None:
            return []

        def act(offer: "Offer") -> None:
            with owner.shell.showing_errors():
                offer.act()

        return [one._replace(act=partial(act, one)) for one in copying.offers(owner, shown)]

    def _open_menu(self, shown: Sequence[QWidget], at: QPoint) -> None:
        from fieldapp.ui.kit.menu import Menu

        # The menu goes with the page, so that it cannot outlast what it would copy.
        menu = Menu(shown[0])
        for one in shown:
            if len(shown) > 1:
                menu.add_heading(one.accessibleName())
            for offer in self._offers(one):
                menu.add_choice(offer.label, offer.key if one is shown[0] else "", offer.act)
        menu.popup(at)

"""The one line that keeps the focus."""

import sys
from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, Signal, SignalInstance
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from fieldapp.devices.profiles import DeviceValue, typed_value
from fieldapp.ui.devices import Devices
from fieldapp.ui.kit.button import ENTER_KEYS

_K = Qt.Key
# A glove brushes Num Lock. The number pad must go on giving numbers, not Up and Delete.
_NUMBER_PAD: dict[int, str] = {
    _K.Key_Home: "7",
    _K.Key_Up: "8",
    _K.Key_PageUp: "9",
    _K.Key_Left: "4",
    _K.Key_Clear: "5",
    _K.Key_Right: "6",
    _K.Key_End: "1",
    _K.Key_Down: "2",
    _K.Key_PageDown: "3",
    _K.Key_Insert: "0",
    _K.Key_Delete: ".",
}
# Windows types these after Alt with 1, 2 or 3 on the number pad, which here choose a correction.
_ALT_CODES = ("☺", "☻", "♥")
_LONGEST_GAP_IN_A_SCAN = 80  # milliseconds. Fingers take longer between keys, and readers less


def is_command_key(event: QEvent) -> bool:
    """Say whether Qt is offering a line edit a Ctrl key that belongs to the window.

    A line edit would claim Ctrl+Z to undo a keystroke, but here it must undo a record. It keeps
    only the keys that select all, copy, paste and cut.
    """
    if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
        return False
    control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
    return control and _K.Key_A <= event.key() <= _K.Key_Z and chr(event.key()) not in "ACVX"


def _emit_once(signal: SignalInstance, event: QKeyEvent) -> None:
    """Emit the signal for a key's first press, and not again while the key is held down."""
    if not event.isAutoRepeat():
        signal.emit()


class EntryLine(QLineEdit):
    """The line that fish and interviews are typed on. It turns the other keys into signals."""

    entered = Signal()
    escaped = Signal()
    stepped = Signal(int)  # 1 for Down, and -1 for Up
    moved = Signal(int)  # 1 for Right, and -1 for Left, on an empty line
    backed_out = Signal()  # Backspace on an empty line
    deleted = Signal()  # Delete on an empty line

    def __init__(
        self, devices: Devices, place: Callable[[str, DeviceValue], tuple[str, int] | None]
    ) -> None:
        """`place` is given the text and a device's length or tag.

        It returns the new text and the cursor's position, or None if the value is not wanted.
        """
        super().__init__()
        self._devices = devices
        self._place = place
        self._last_key_at = 0  # by the keyboard's own clock, which a busy window does not delay
        self._burst = 0  # where the latest run of keys without a pause began
        self.setObjectName("entry")
        self.setAccessibleName("Fish entry line")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setFixedHeight(52)

    def take_device_value(self, value: DeviceValue, text: str | None = None) -> bool:
        """Put a device's length or tag on the line, and return whether it was wanted."""
        placed = self._place(self.text() if text is None else text, value)
        if placed is None:
            return False
        new_text, cursor = placed
        self.setText(new_text)
        self.setCursorPosition(cursor)
        return True

    def _take_typed_value(self) -> bool:
        """Take what a device has just typed, if one has. Its Enter must not save the fish."""
        text, at = self.text(), self.cursorPosition()
        board, reader = self._devices.profile("board"), self._devices.profile("reader")
        typed = typed_value(text[:at], board, reader, self._burst)
        self._burst = 0
        if not typed:
            return False
        before, value = typed
        without_value = before + text[at:]
        if not self.take_device_value(value, without_value):
            self.setText(without_value)
            self._devices.troubled.emit(
                "A length or tag came while no fish was being entered. It was not used."
            )
        elif value == DeviceValue():
            self._devices.report_unread("reader", text[len(before) : at], holds_fish=True)
        return True

    def event(self, event: QEvent) -> bool:
        return not is_command_key(event) and super().event(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        return True  # a stray Tab must not send the next fish nowhere

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, empty = event.key(), not self.text()
        if event.text() in _ALT_CODES:
            return
        if event.timestamp() - self._last_key_at > _LONGEST_GAP_IN_A_SCAN:
            self._burst = 0 if key in ENTER_KEYS else self.cursorPosition()
        self._last_key_at = event.timestamp()
        # macOS reports its ordinary arrow keys as the number pad's.
        on_pad = event.modifiers() & Qt.KeyboardModifier.KeypadModifier and sys.platform != "darwin"
        if on_pad and key in _NUMBER_PAD:
            self.insert(_NUMBER_PAD[key])
        elif key in (_K.Key_Up, _K.Key_Down):
            self.stepped.emit(1 if key == _K.Key_Down else -1)
        elif key in ENTER_KEYS:
            if not self._take_typed_value():
                _emit_once(self.entered, event)
        elif key == _K.Key_Escape:
            _emit_once(self.escaped, event)
        elif empty and key in (_K.Key_Left, _K.Key_Right):
            self.moved.emit(1 if key == _K.Key_Right else -1)
        elif empty and key == _K.Key_Backspace:
            _emit_once(self.backed_out, event)
        elif empty and key == _K.Key_Delete:
            _emit_once(self.deleted, event)
        else:
            super().keyPressEvent(event)

"""Keys and clicks on Windows, through the system's own input queue, as xdotool gives them on X."""

import ctypes
import time

_USER32 = ctypes.windll.user32
_SHIFT = 0x10
# Windows' virtual keys, under the names that X gives them.
_EXTENDED = {"Prior": 0x21, "Next": 0x22, "End": 0x23, "Home": 0x24, "Delete": 0x2E} | {
    name: code for code, name in enumerate(("Left", "Up", "Right", "Down"), 0x25)
}
_NAMED = (
    {"shift": _SHIFT, "ctrl": 0x11, "alt": 0x12}
    | {"BackSpace": 0x08, "Tab": 0x09, "Return": 0x0D, "Escape": 0x1B, "space": 0x20}
    | {f"F{number}": 0x6F + number for number in range(1, 13)}
    | _EXTENDED
)


def _keys_of(name):
    if name in _NAMED:
        return [_NAMED[name]]
    shifted, key = divmod(_USER32.VkKeyScanW(ord(name)) & 0xFFFF, 256)
    assert shifted in (0, 1), f"this keyboard has no plain key for {name!r}"
    return [_SHIFT] * shifted + [key]


def _press_together(keys, milliseconds):
    for release, order in ((0, keys), (2, reversed(keys))):
        for key in order:
            extended = int(key in _EXTENDED.values())
            _USER32.keybd_event(key, _USER32.MapVirtualKeyW(key, 0), release | extended, None)
    time.sleep(milliseconds / 1000)


class WindowsInput:
    def focus(self, window):
        _USER32.SetForegroundWindow(ctypes.c_void_p(window))

    def keys(self, chords, delay):
        for chord in chords:
            _press_together([key for name in chord.split("+") for key in _keys_of(name)], delay)

    def type(self, text, delay):
        for character in text:
            _press_together(_keys_of(character), delay)

    def click(self, x, y):
        _USER32.SetCursorPos(x, y)
        for left_button in (2, 4):  # down, and up
            _USER32.mouse_event(left_button, 0, 0, 0, None)

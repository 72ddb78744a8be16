"""Keys and clicks on Windows, through the system's own input queue, as xdotool gives them on X."""

import ctypes
import time

_USER32 = ctypes.windll.user32
_SHIFT = 0x10
_EXTENDED = 0x100  # our own flag, for a key that shares its code with another
# Windows' virtual keys, under the names that X gives them.
_MOVING = ("Prior", "Next", "End", "Home", "Left", "Up", "Right", "Down")
# The number pad's digits are sent as they are with Num Lock off, which it may be.
_PAD_DIGITS = (0x2D, 0x23, 0x28, 0x22, 0x25, 0x0C, 0x27, 0x24, 0x26, 0x21)
_NAMED = (
    {"shift": _SHIFT, "ctrl": 0x11, "alt": 0x12}
    | {"BackSpace": 0x08, "Tab": 0x09, "Return": 0x0D, "Escape": 0x1B, "space": 0x20}
    | {f"F{number}": 0x6F + number for number in range(1, 13)}
    | {name: _EXTENDED | code for code, name in enumerate(_MOVING, 0x21)}
    | {f"KP_{digit}": code for digit, code in enumerate(_PAD_DIGITS)}
    | {"KP_Multiply": 0x6A, "KP_Decimal": 0x6E}
    | {"Delete": _EXTENDED | 0x2E, "KP_Enter": _EXTENDED | 0x0D}
)


def _keys_of(name):
    if name in _NAMED:
        return [_NAMED[name]]
    shifted, key = divmod(_USER32.VkKeyScanW(ord(name)) & 0xFFFF, 256)
    assert shifted in (0, 1), f"this keyboard has no plain key for {name!r}"
    return [_SHIFT] * shifted + [key]


def _press_together(keys, milliseconds):
    for release, order in ((0, keys), (2, reversed(keys))):
        for flagged in order:
            extended, key = divmod(flagged, _EXTENDED)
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

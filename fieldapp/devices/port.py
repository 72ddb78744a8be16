"""Lines from a serial port, on a thread of their own. Unplugging is reported, and waited out."""

import contextlib
import re
import threading
import time
from collections.abc import Callable

import serial
from serial.tools import list_ports

from fieldapp.devices import LONGEST_LINE

RETRY_SECONDS = 2.0
MOST_LINES_A_SECOND = 500  # five times a fast GPS
# Some readers frame a line with the control characters STX (2) and ETX (3).
_PADDING = b"\x00\x02 \t"
_LINE_END = re.compile(rb"[\r\n\x03]")


class _FloodError(Exception):
    """The port sends lines faster than the window could take them."""


def known_ports() -> list[str]:
    return sorted(port.device for port in list_ports.comports())


def _text_of(line: bytes) -> str:
    """Decode a line. One that is too long is cut for the test pane, but stays too long to use."""
    line = line.lstrip(_PADDING)
    if len(line) > LONGEST_LINE:
        return line[:LONGEST_LINE].decode("ascii", "replace") + "…"
    return line.rstrip(_PADDING).decode("ascii", "replace")


class Port:
    """A serial port that is listened to from now until it is closed.

    `heard` is called with each line. `changed` is called with None on connecting, and with the
    reason on losing the port. Both are called on the port's own thread.
    """

    def __init__(
        self,
        name: str,
        baud: int,
        heard: Callable[[str], None],
        changed: Callable[[str | None], None],
    ) -> None:
        self._name = name
        self._baud = baud
        self._heard = heard
        self._changed = changed
        self._stop = threading.Event()
        self._link: serial.Serial | None = None
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _run(self) -> None:
        has_reported_loss = False  # it is said once, and not at every retry
        while not self._stop.is_set():
            try:
                with serial.Serial(self._name, self._baud, exclusive=True) as self._link:
                    has_reported_loss = False
                    self._changed(None)
                    self._listen(self._link)
            except _FloodError:
                self._changed(
                    f"{self._name} is over the limit of {MOST_LINES_A_SECOND} lines a second, so "
                    "it is not being read. Is it the right port?"
                )
            except (OSError, ValueError, TypeError) as error:
                if not has_reported_loss and not self._stop.is_set():
                    has_reported_loss = True
                    cause = getattr(error, "strerror", None) or error
                    self._changed(f"{self._name} is not connected ({cause}).")
            self._stop.wait(RETRY_SECONDS)

    def _listen(self, link: serial.Serial) -> None:
        """Pass on lines until the port is closed or lost. Half a line dies with its connection."""
        unfinished = b""
        second_began = time.monotonic()
        lines_this_second = 0
        while not self._stop.is_set():
            received = link.read(link.in_waiting or 1)  # this blocks, so an idle port costs nothing
            *lines, unfinished = _LINE_END.split(unfinished + received)
            # One byte too many is kept, to show that the line was too long when it ends.
            unfinished = unfinished.lstrip(_PADDING)[: LONGEST_LINE + 1]
            if time.monotonic() - second_began >= 1:
                second_began = time.monotonic()
                lines_this_second = 0
            for line in lines:
                text = _text_of(line)
                if not text:
                    continue
                lines_this_second += 1
                if lines_this_second > MOST_LINES_A_SECOND:
                    raise _FloodError
                self._heard(text)

    def close(self) -> None:
        self._stop.set()
        # Windows cancels only a read that has begun, and one that began later would keep the port.
        for _ in range(20):
            with contextlib.suppress(OSError, TypeError, AttributeError):  # it may be closing
                if self._link:
                    self._link.cancel_read()
            self._thread.join(0.05)
            if not self._thread.is_alive():
                break

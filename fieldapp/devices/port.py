"""Lines from a serial port, on a thread of their own. Unplugging is reported, and waited out."""

import contextlib
import re
import threading
from collections.abc import Callable

import serial
from serial.tools import list_ports

RETRY_SECONDS = 2.0
_LONGEST_LINE = 1000


def known_ports() -> list[str]:
    return sorted(port.device for port in list_ports.comports())


class Port:
    """`heard` gets each line, and `changed` None on connecting or the reason on losing the port."""

    def __init__(
        self,
        name: str,
        baud: int,
        heard: Callable[[str], None],
        changed: Callable[[str | None], None],
    ) -> None:
        self._name, self._baud, self._heard, self._changed = name, baud, heard, changed
        self._stop = threading.Event()
        self._link: serial.Serial | None = None
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _run(self) -> None:
        said = ""
        while not self._stop.is_set():
            try:
                with serial.Serial(self._name, self._baud, exclusive=True) as self._link:
                    said = ""
                    self._changed(None)
                    self._listen(self._link)
            except (OSError, ValueError, TypeError) as error:
                if not said and not self._stop.is_set():
                    self._changed(
                        said := (
                            f"{self._name} is not connected "
                            f"({getattr(error, 'strerror', None) or error})."
                        )
                    )
            self._stop.wait(RETRY_SECONDS)

    def _listen(self, link: serial.Serial) -> None:
        """Reads block, so an idle port costs nothing. Half a line dies with its connection."""
        rest = b""
        while not self._stop.is_set():
            *lines, rest = re.split(rb"[\r\n\x03]", rest + link.read(link.in_waiting or 1))
            rest = rest[:_LONGEST_LINE]
            for line in lines:
                if text := line.decode("ascii", "replace").strip("\x00\x02 \t"):
                    self._heard(text)

    def close(self) -> None:
        self._stop.set()
        with contextlib.suppress(OSError, TypeError, AttributeError):  # it may be closing already
            if self._link:
                self._link.cancel_read()
        self._thread.join(1)

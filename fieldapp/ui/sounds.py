"""The sounds for a save, a recapture, a warning and a count that is due."""

import contextlib
import queue
import shutil
import subprocess
import sys
import threading

from PySide6.QtWidgets import QApplication

from fieldapp import RESOURCES


def _installed_player() -> str | None:
    for name in ("paplay", "pw-play", "aplay", "afplay"):
        if path := shutil.which(name):
            return path
    return None


class Sounds:
    """Plays through the system's own player, since Qt's essential modules have none."""

    def __init__(self) -> None:
        self._wanted: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._player = _installed_player()
        self._thread = threading.Thread(target=self._play_all, daemon=True)

    def play(self, name: str) -> None:
        """Return at once. A newer sound replaces an older, so that none lags behind the typing."""
        path = str(RESOURCES / "sounds" / f"{name}.wav")
        if sys.platform == "win32":
            import winsound

            with contextlib.suppress(RuntimeError):  # no sound device
                winsound.PlaySound(path, winsound.SND_FILENAME | winsound.SND_ASYNC)
        elif self._player:
            self._wanted.put(path)
            if not self._thread.is_alive():
                self._thread.start()
        elif name in ("warning", "count_due"):
            QApplication.beep()

    def _play_all(self) -> None:
        while path := self._wanted.get():
            if self._wanted.empty():  # otherwise a newer sound is already waiting
                with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                    subprocess.run([str(self._player), path], capture_output=True, timeout=3)

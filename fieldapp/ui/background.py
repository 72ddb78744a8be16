"""Work on a whole survey, off the window's thread."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from fieldapp.analysis.snapshot import Reader, Snapshot
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, row, shortcut
from fieldapp.ui.shell import Shell

T = TypeVar("T")
Progress = Callable[[float], None]
_PATIENCE = 0.4  # seconds before progress is worth showing


class _Cancelled(Exception):
    pass


class Background(QObject):
    """One job at a time. Asking for another cancels the last, whose result is never delivered."""

    progressed = Signal(float)
    ended = Signal()
    _finished = Signal(object, object)

    def __init__(self, shell: Shell, path: Path) -> None:
        super().__init__()
        self._shell, self._path = shell, path
        self._pool = ThreadPoolExecutor(1)
        self._reader: Reader | None = None
        self._current: threading.Event | None = None
        self._finished.connect(self._deliver)

    @property
    def busy(self) -> bool:
        return self._current is not None

    def run(self, work: Callable[[Snapshot, Progress], T], done: Callable[[T], object]) -> None:
        self.cancel()
        self._current = cancelled = threading.Event()
        show_at = time.monotonic() + _PATIENCE

        def progress(share: float) -> None:
            nonlocal show_at
            if cancelled.is_set():
                raise _Cancelled
            if time.monotonic() > show_at:
                show_at = time.monotonic() + 0.1
                self.progressed.emit(share)

        def job() -> T:
            progress(0)
            self._reader = self._reader or Reader(self._path)
            return work(self._reader.snapshot(progress), progress)

        self._pool.submit(job).add_done_callback(
            lambda future: self._finished.emit(cancelled, lambda: done(future.result()))
        )

    def _deliver(self, job: threading.Event, deliver: Callable[[], Any]) -> None:
        if job is self._current:
            self._current = None
            self.ended.emit()
            with self._shell.refusals():
                deliver()

    def cancel(self) -> None:
        if self._current:
            self._current.set()
            self._current = None
            self.ended.emit()

    def shut(self) -> None:
        self.cancel()
        self._pool.shutdown()
        if self._reader:
            self._reader.close()


class ProgressStrip(QWidget):
    """Appears only once a job has run for long enough to notice."""

    def __init__(self, shell: Shell, background: Background) -> None:
        super().__init__()
        self._shell, self._background = shell, background
        self._bar = QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setAccessibleName("Progress")
        cancel = Button("Cancel", self._cancel, "Esc", focus=False)
        self.setLayout(row(Text("Working…", bold=True, wrap=False), (self._bar, 1), cancel))
        shortcut(self, "Esc", self._cancel)
        background.progressed.connect(self._show_progress)
        background.ended.connect(self.hide)
        self.hide()

    def _show_progress(self, share: float) -> None:
        if self._background.busy:
            self._bar.setValue(round(100 * share))
            self.show()

    def _cancel(self) -> None:
        self._background.cancel()
        self._shell.notify("Cancelled. What is on screen may be out of date.", "warning")

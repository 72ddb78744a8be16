"""Work on a whole survey, off the window's thread."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from fieldapp.survey.snapshot import Progress as Progress
from fieldapp.survey.snapshot import Snapshot, SnapshotReader
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, row, shortcut
from fieldapp.ui.shell import Shell

T = TypeVar("T")
_PATIENCE = 0.4  # seconds before progress is worth showing


class _Cancelled(Exception):
    """Raised inside a job, at its next report of progress, to end it early."""


class Background(QObject):
    """Jobs run one at a time. A new job of the same name cancels the last, which never reports."""

    progressed = Signal(float)
    ended = Signal()
    _finished = Signal(str, object, object)  # carries a result to the window's thread

    def __init__(self, shell: Shell, path: Path) -> None:
        super().__init__()
        self._shell = shell
        self._path = path
        self._pool = ThreadPoolExecutor(1)
        self._reader: SnapshotReader | None = None
        self._jobs: dict[str, threading.Event] = {}  # by name, the event that cancels each
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def run(
        self,
        work: Callable[[Snapshot, Progress], T],
        done: Callable[[T], object],
        name: str = "page",
        *,
        shows_progress: bool = True,
    ) -> None:
        """Call `work` with a fresh snapshot on the worker thread, then `done` with its result."""
        self.cancel(name)
        self._jobs[name] = cancelled = threading.Event()
        show_at = time.monotonic() + _PATIENCE

        def progress(share: float) -> None:
            nonlocal show_at
            if cancelled.is_set():
                raise _Cancelled
            if shows_progress and time.monotonic() > show_at:
                show_at = time.monotonic() + 0.1
                self.progressed.emit(share)

        def job() -> T:
            progress(0)
            self._reader = self._reader or SnapshotReader(self._path)
            return work(self._reader.snapshot(progress), progress)

        def finished(future: Future[T]) -> None:
            self._finished.emit(name, cancelled, lambda: done(future.result()))

        self._pool.submit(job).add_done_callback(finished)

    def _deliver(self, name: str, cancelled: threading.Event, deliver: Callable[[], Any]) -> None:
        """Hand over a job's result, unless the job has been cancelled or replaced meanwhile."""
        if self._jobs.get(name) is cancelled:
            del self._jobs[name]
            self.ended.emit()
            with self._shell.showing_errors():
                deliver()

    def cancel(self, *names: str) -> None:
        """Cancel the jobs with these names, or every job if none is named."""
        for name in names or list(self._jobs):
            if job := self._jobs.pop(name, None):
                job.set()
                self.ended.emit()

    def release_file(self) -> None:
        """Close the file, which is about to be replaced. The next job reads it afresh."""

        def close() -> None:
            if self._reader:
                self._reader.close()
                self._reader = None

        self._pool.submit(close).result()

    def shut(self) -> None:
        self.cancel()
        self._pool.shutdown()
        if self._reader:
            self._reader.close()


class ProgressStrip(QWidget):
    """A bar with a Cancel button, which appears once a job has run for long enough to notice."""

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

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)  # or on a small screen it would push the window's foot out of sight

    def _show_progress(self, share: float) -> None:
        if self._background.busy:
            self._bar.setValue(round(100 * share))
            self.show()

    def _cancel(self) -> None:
        self._background.cancel()
        self._shell.notify("Cancelled. What is on screen may be out of date.", "warning")

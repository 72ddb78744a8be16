"""Long work that writes to the survey. The window shows nothing else until it ends."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from fieldapp.errors import InputError
from fieldapp.ui.entry.stray_lines import StrayKeys
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.shell import Shell


class BusyPage(QWidget):
    """A title, a progress bar and Cancel, for work that runs on a thread of its own."""

    ended = Signal(object)  # the finished Future
    _progressed = Signal(int)
    _done = Signal(object)

    def __init__(
        self, shell: Shell, title: str, work: Callable[[Callable[[float], None]], Any]
    ) -> None:
        super().__init__()
        self._work = work
        self._stray = StrayKeys(shell)
        self.ended.connect(self._stray.name)
        self._cancelled = threading.Event()
        cancel = Button("Cancel", self._cancelled.set, "Esc")
        bar = QProgressBar()
        bar.setTextVisible(False)
        bar.setFixedHeight(30)
        bar.setAccessibleName("Progress")
        self._progressed.connect(bar.setValue)
        self._done.connect(self.ended, Qt.ConnectionType.QueuedConnection)
        shortcut(self, "Esc", cancel.click)
        content = column(1, Text(f"{title}…", 24, bold=True), bar, row(1, cancel), 2, gap=14)
        self.setLayout(row(1, (content, 3), 1))
        self._pool = ThreadPoolExecutor(1)

    def _progress(self, share: float) -> None:
        if self._cancelled.is_set():
            raise InputError("Cancelled.")
        self._progressed.emit(round(100 * share))

    def start(self) -> None:
        self._pool.submit(self._work, self._progress).add_done_callback(self._done.emit)
        self._pool.shutdown(wait=False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._stray.note(event)

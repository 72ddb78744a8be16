"""Automatic backups, made off the window's thread so that typing goes on."""

import datetime as dt
from concurrent.futures import Future, ThreadPoolExecutor

from PySide6.QtCore import QObject, Qt, Signal

from db.errors import DamagedError, StorageError
from fieldapp.laptops import safety
from fieldapp.survey import Survey
from fieldapp.ui.shell import Shell


class Keeper(QObject):
    damaged = Signal(str)
    _done = Signal(str, object)

    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__()
        self._shell, self._path = shell, survey.path
        self._pool = ThreadPoolExecutor(1)
        self._last: Future[safety.Done] | None = None
        self._done.connect(self._report, Qt.ConnectionType.QueuedConnection)

    def back_up(self, reason: str) -> None:
        if reason == "daily":
            known = safety.known_backups(self._path, self._shell.laptop)
            if known and known[0].day == str(dt.date.today()):
                return
        if self._last:
            self._last.cancel()  # if it has not begun, this one will hold all that it would have
        self._last = self._pool.submit(safety.back_up, self._path, self._shell.laptop, reason)
        self._last.add_done_callback(lambda future: self._done.emit(reason, future))

    def _report(self, reason: str, future: Future[safety.Done]) -> None:
        if future.cancelled():
            return
        try:
            done = future.result()
        except DamagedError as error:
            self.damaged.emit(str(error))
        except StorageError as error:
            self._shell.notify(f"✖ No backup was made. {error}", "error")
            self._shell.play("warning")
        else:
            if reason != "daily" or done.second_failed:
                self._shell.notify(
                    f"✔ Backed up and verified. {done.second}",
                    "warning" if done.second_failed else "good",
                )

    def shut(self) -> None:
        self._done.disconnect()
        self._pool.shutdown()

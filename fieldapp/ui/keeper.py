"""Automatic backups, made off the window's thread so that typing goes on.

Verifying each one is also what notices damage to the survey.
"""

import contextlib
import datetime as dt
from concurrent.futures import Future, ThreadPoolExecutor, wait

from PySide6.QtCore import QObject, Qt, Signal

from db import backups, rescue
from db.errors import DamagedError, StorageError
from fieldapp import values
from fieldapp.laptops import safety
from fieldapp.survey import Survey
from fieldapp.ui.shell import Shell

# Nobody asked for these, so they are made only if there is something new, and say nothing.
_QUIET = ("daily", "change", "closing")


class Keeper(QObject):
    damaged = Signal(str)
    _done = Signal(str, object)

    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__()
        self._shell, self._survey = shell, survey
        self._pool = ThreadPoolExecutor(1)
        self._last: Future[safety.Done | None] | None = None
        self._done.connect(self._report, Qt.ConnectionType.QueuedConnection)
        survey.store.before_replacing.append(self._wait)

    def _wait(self) -> None:
        if self._last:
            wait([self._last])

    def back_up(self, reason: str) -> None:
        try:
            self._survey.guard()  # or the backup could be of some other copy
        except StorageError as error:
            self._shell.warn(str(error))
            return
        if self._last is None:
            with contextlib.suppress(StorageError):  # the backup will name the fault
                self._notice_lost_work()
        else:
            self._last.cancel()  # if it has not begun, this one will hold all that it would have
        self._last = self._pool.submit(self._work, reason)
        self._last.add_done_callback(lambda future: self._done.emit(reason, future))

    def _notice_lost_work(self) -> None:
        """The file may have been overwritten while it was not open."""
        if missing := rescue.missing_since_backup(self._survey.path):
            self._survey.store.add_gaps(missing)
            self._survey.announce(())
            self._shell.warn(
                f"This file lacks {values.plural(len(missing), 'change')} that its last backup "
                "has. Was an older copy put over it? End of day's review can bring the work back."
            )

    def _work(self, reason: str) -> safety.Done | None:
        path = self._survey.path
        latest = next(iter(backups.beside(path)), None)
        if reason in _QUIET and latest:
            is_due = reason == "daily" and latest.day != str(dt.date.today())
            held = backups.change_ids(path, is_live=True)
            if held and held == backups.change_ids(latest.path) and not is_due:
                return None
        return safety.back_up(path, self._shell.laptop, reason)

    def _report(self, reason: str, future: Future[safety.Done | None]) -> None:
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
            if done and (reason not in (*_QUIET, "check") or done.second_failed):
                self._shell.notify(
                    f"✔ Backed up and verified. {done.second}",
                    "warning" if done.second_failed else "good",
                )

    def shut(self, *, back_up: bool) -> None:
        """With `back_up`, leave a backup of everything, in case the file is overwritten later."""
        self._done.disconnect()
        self._pool.shutdown()
        if back_up and self._survey.store.watch.has_written:
            with contextlib.suppress(StorageError):  # the next opening tries again, and says why
                if self._last is None:
                    self._survey.store.add_gaps(rescue.missing_since_backup(self._survey.path))
                self._work("closing")

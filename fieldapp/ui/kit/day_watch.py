"""Keeping a date on the screen true while the window stays open, without polling."""

import datetime as dt
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from fieldapp import clock

_SIGNS_OF_LIFE = (
    QEvent.Type.KeyPress,
    QEvent.Type.KeyRelease,  # the press of a shortcut never reaches the window
    QEvent.Type.MouseButtonPress,
    QEvent.Type.TouchBegin,
    QEvent.Type.Enter,
    QEvent.Type.FocusIn,
    QEvent.Type.Expose,
)


class DayWatch(QObject):
    """Signals when the answer of `read` changes while a page is showing.

    One timer waits for the next hour at which a day can turn. Timers may stand still while a laptop
    sleeps, so it also looks whenever the window is woken or touched.
    """

    turned = Signal()
    looked = Signal()  # it has looked at the clock, whether or not the answer has changed

    def __init__(self, page: QWidget, read: Callable[[], object]) -> None:
        super().__init__(page)
        self._page = page
        self._read = read
        self._seen = read()
        self._timer = QTimer(self, singleShot=True)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)  # a coarse one may be 5% late
        self._timer.timeout.connect(self.look)
        page.installEventFilter(self)
        if page.isVisible():
            self._start()

    def look(self) -> None:
        """Signal if the answer has changed, and wait for the next turn of the day."""
        before, self._seen = self._seen, self._read()
        if self._seen != before:
            self.turned.emit()
        self.looked.emit()
        if self._page.isVisible():
            # A second late, so that the day has surely turned.
            self._timer.start(round(_until_next_turn().total_seconds() * 1000) + 1000)

    def settle(self) -> None:
        """Take the present answer as seen, for a page that has just drawn itself."""
        self._seen = self._read()

    def _start(self) -> None:
        if window := self._page.window().windowHandle():
            window.installEventFilter(self)
        self.look()

    def _stop(self, page: QWidget) -> None:
        self._timer.stop()
        if window := page.window().windowHandle():
            window.removeEventFilter(self)  # so that it costs the netting board nothing

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(watched, QWidget):  # so it is the window's handle, and not the page
            if event.type() in _SIGNS_OF_LIFE:
                self.look()
        elif event.type() == QEvent.Type.Show:
            self._start()
        elif event.type() == QEvent.Type.Hide:
            self._stop(watched)
        return False


def _until_next_turn() -> dt.timedelta:
    now = clock.now()
    turns = [dt.datetime.combine(now.date(), time) for time in (clock.NIGHT_ENDS, clock.NOON)]
    turns.append(clock.moment_of(now.date() + clock.ONE_DAY))
    return min(turn - now for turn in turns if turn > now)

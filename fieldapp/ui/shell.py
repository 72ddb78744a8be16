"""What a workspace may ask of the window around it."""

import contextlib
from collections.abc import Callable, Iterator
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from db.errors import DamagedError
from fieldapp.errors import PLAIN_ERRORS
from fieldapp.survey.laptop import Laptop
from fieldapp.ui.devices import Devices
from fieldapp.ui.sounds import Sounds

T = TypeVar("T")


class Shell(QObject):
    """Carries requests to the window as signals, so that no workspace needs to import it."""

    noticed = Signal(str, str)  # message and tone
    warned = Signal(str)  # a message that stays on screen until it is dismissed
    line_strayed = Signal(str)  # what may be a fish, typed where it could not be saved
    settings_troubled = Signal()  # writing the laptop's settings has begun or ceased to fail
    work_missing = Signal(str)  # a warning that also offers to bring the work back
    bring_back_wanted = Signal()
    record_wanted = Signal(str, object, str)  # a workspace, a record to open, and any field of it
    tab_wanted = Signal(str, str)  # a workspace, and the name of one of its tabs
    backup_wanted = Signal(str)  # the reason
    restore_wanted = Signal(object, object)  # a backup, and the survey that it is to replace
    repair_wanted = Signal(object)  # a survey that will not open
    entries_wanted = Signal(object)  # a file of unsaved entries to take back
    work_wanted = Signal(str, object, object)  # the arguments of `busy`
    survey_wanted = Signal(object)  # a path, or None for the start page

    def __init__(self, laptop: Laptop) -> None:
        super().__init__()
        self.laptop = laptop
        self.sounds = Sounds()
        self.devices = Devices(laptop)
        self.devices.troubled.connect(self.alarm)

    def play(self, name: str) -> None:
        if self.laptop.get("sounds", True):
            self.sounds.play(name)

    def busy(
        self, title: str, work: Callable[[Callable[[float], None]], T], done: Callable[[T], object]
    ) -> None:
        """Run work that may write, with progress and Cancel, while nothing else can."""
        self.work_wanted.emit(title, work, done)

    def notify(self, message: str = "", tone: str = "note") -> None:
        """Show a message at the foot of the window, or with none, the usual key help."""
        self.noticed.emit(message, tone)

    def alarm(self, message: str) -> None:
        """Show a warning at the foot of the window, with its sound, until the next notice."""
        self.notify(f"⚠ {message}", "warning")
        self.play("warning")

    def warn(self, message: str) -> None:
        """Show a message that the next fish must not sweep away."""
        self.warned.emit(message)
        self.play("warning")

    def suspect_damage(self) -> None:
        """Have the survey verified, and mended if need be."""
        self.backup_wanted.emit("check")

    @contextlib.contextmanager
    def showing_errors(self) -> Iterator[None]:
        """Catch any error that is meant for the user, and show it at the foot of the window."""
        try:
            yield
        except PLAIN_ERRORS as error:
            self.notify(f"✖ {error}", "error")
            self.play("warning")
            if isinstance(error, DamagedError):
                self.suspect_damage()

"""An interview's lines, so that one which fails is never swept away by the next.

Two things can be held: an angler who was not saved, and a line that could not be read. Lines typed
meanwhile wait. Otherwise the next angler's `2+` would replace the held angler's catch.
"""

import datetime as dt
from collections.abc import Callable

from db.errors import DamagedError, StorageError
from fieldapp import clock
from fieldapp.entry.creel.interview_draft import TypedLine
from fieldapp.entry.creel.interviewing import Interviewer
from fieldapp.errors import InputError

_FOUND_WAITING = (
    "These lines were waiting when the program closed. F12 enters them, unless you discard them."
)


class InterviewQueue:
    """Passes lines to the interviewer in order. The interviewer keeps them with its draft."""

    def __init__(self, clerk: Interviewer) -> None:
        self._clerk = clerk
        self.on_outcome: Callable[[str | None], None] = lambda _: None
        self.on_damage: Callable[[], None] = lambda: None
        self.problem = ""  # why the held angler or line was refused, apart from any findings
        self.correcting = False  # typing goes to what is held, and not behind it
        if self.holds_line:
            self.problem = _FOUND_WAITING

    @property
    def holds_angler(self) -> bool:
        """Whether Enter was pressed to save the angler on screen, and did not."""
        return self._clerk.unsaved_id == self._clerk.trip.id

    @property
    def holds_line(self) -> bool:
        """Whether the first waiting line is itself what stops the others."""
        return bool(self._clerk.waiting) and not self.holds_angler

    @property
    def is_stopped(self) -> bool:
        """Whether a line typed now would have to wait."""
        return (self.holds_angler or self.holds_line) and not self.correcting

    def submit(self, text: str, day: dt.date) -> None:
        """Take a line. A refused answer about the trip raises, and its question stays on screen."""
        clerk = self._clerk
        typed = TypedLine(text=text, day=day, at=clock.now())
        if self.is_stopped:
            # A second Enter at the warning is not the next angler, saved with no catch.
            is_repeat = not text and not clerk.waiting
            if not is_repeat:
                clerk.waiting.append(typed)
                clerk.remember()
        elif self.holds_line:  # this is the held line, corrected
            clerk.waiting[0] = clerk.waiting[0]._replace(text=text)
            self.resume()
        elif not clerk.takes_catch or (self.holds_angler and text):
            # The answer to a question, or a change to the held angler's catch, never waits.
            self.on_outcome(clerk.answer(text))
        elif not text:
            self._save_angler(lambda: clerk.answer(""))
            self.resume()
        else:
            clerk.waiting.append(typed)
            self.resume()

    def resume(self) -> None:
        """Enter the waiting lines, until one is refused or an angler is held."""
        clerk = self._clerk
        if not self.holds_angler:
            self._clear_problem()
        while clerk.waiting and not self.holds_angler:
            clerk.set_day(clerk.waiting[0].day)
            typed = clerk.waiting.pop(0)
            if clerk.takes_catch and not typed.text:
                self._save_angler(lambda: clerk.answer(""))
                continue
            try:
                self.on_outcome(clerk.answer(typed.text, typed_at=typed.at))
            except (InputError, StorageError) as error:
                clerk.waiting.insert(0, typed)
                self.problem = str(error)
                break
        clerk.remember()

    def _clear_problem(self) -> None:
        self.problem = ""
        self.correcting = False

    def _save_angler(self, save: Callable[[], str | None]) -> None:
        """Try to save the angler on screen. If that does not happen, they are left held."""
        clerk = self._clerk
        clerk.unsaved_id = clerk.trip.id  # a save moves on to another angler, which ends the hold
        self._clear_problem()
        try:
            self.on_outcome(save())
        except StorageError as error:
            self.problem = str(error)
            if isinstance(error, DamagedError):
                self.on_damage()
        finally:
            clerk.remember()

    def keep(self) -> None:
        """Keep the angler in spite of the warnings, or try again whatever failed."""
        clerk = self._clerk
        if self.holds_line and self.correcting:
            return
        if self.holds_angler or (not self.holds_line and clerk.findings()):
            self._save_angler(clerk.keep)
        self.resume()

    def correct(self) -> str:
        """Let what is held be changed, and return any text that goes back on the entry line."""
        self.correcting = True
        return self._clerk.waiting[0].text if self.holds_line else ""

    def discard_line(self) -> str:
        """Throw away the first waiting line, and return its text."""
        typed = self._clerk.waiting.pop(0)
        if self.problem == _FOUND_WAITING and self._clerk.waiting:
            self._clerk.remember()  # the rest may be in the survey already, too
        else:
            self.resume()
        return typed.text

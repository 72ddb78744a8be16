"""The three questions about a party's trip: how many, from when, and until when."""

import datetime as dt
from typing import Any

from fieldapp import clock, values
from fieldapp.entry.creel.days import CreelDay
from fieldapp.errors import InputError
from fieldapp.protocol.fields.creel import MOST_IN_PARTY
from fieldapp.survey.open_survey import Survey


class TripQuestions:
    """Reads their answers, and dates the interview by when its party was met."""

    def __init__(self, survey: Survey, days: CreelDay | None) -> None:
        self._survey = survey
        self._days = days
        self.begun: dt.datetime | None = None  # when this party was met, unless it is from paper

    def meet_party(self, day: dt.date, typed_at: dt.datetime) -> None:
        is_live = self._days and self._days.follows_clock and typed_at.date() == day
        self.begun = typed_at if is_live else None

    @property
    def just_begun(self) -> bool:
        """Whether this party is being interviewed now, though midnight may have passed."""
        return clock.is_recent(self.begun)

    @property
    def left_overnight(self) -> bool:
        """Whether this party was met on an earlier day, and has been left on screen since."""
        if self.begun is None or self.just_begun:
            return False
        return self.begun.date() != clock.today()

    def can_end_now(self, day: dt.date) -> bool:
        """Say whether the time now can be the time of an interview of this day."""
        simulated = bool(self._survey.setup.info.simulated)
        return simulated or self.just_begun or day == clock.today()

    def read(
        self, topic: str, text: str, *, day: dt.date, now: dt.datetime | None
    ) -> dict[str, Any]:
        """Return the fields that an answer sets. An end with no time is `now`, if that is given."""
        if topic == "party":
            if not text:
                raise InputError("Type how many anglers are in the party.")
            return {"party_size": values.whole(text, 1, MOST_IN_PARTY)}
        if topic == "start":
            return {"start": values.time(text)}
        time = text.rstrip("+fF ")  # a + or an f after the time says that they have finished
        if time.startswith("+"):  # as a clerk who taps Finished first would type it
            time = time[1:]
        change: dict[str, Any] = {"complete": True} if time != text else {}
        if time:
            change["day"], change["end"] = self._typed_end(time, day)
        elif now:
            change["day"], change["end"] = self._end_now(now, day)
        return change

    def _end_now(self, now: dt.datetime, day: dt.date) -> tuple[dt.date, int]:
        """Return the day and the minute of an interview whose time was left to the clock."""
        if not self.can_end_now(day):
            raise InputError("This is not today, so type the time of the interview.")
        return now.date() if self.just_begun else day, clock.minutes_of(now)

    def _typed_end(self, text: str, day: dt.date) -> tuple[dt.date, int]:
        """Return the day and the minute of an interview whose time was typed."""
        minutes = values.time(text)
        if self._days and self.begun:
            return self._days.date_typed_time(minutes, self.begun), minutes
        return day, minutes

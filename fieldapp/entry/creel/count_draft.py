"""The count that is under way: its identity, its day and its time, kept safe from a crash."""

import datetime as dt

from db.records import derived_id, new_id
from fieldapp import clock, values
from fieldapp.entry.creel.days import CreelDay
from fieldapp.protocol.calendar import COUNTED
from fieldapp.survey.open_survey import Survey


class CountDraft:
    """Starts from any count that was under way when the survey was last closed."""

    def __init__(self, survey: Survey, days: CreelDay) -> None:
        self._survey, self._days = survey, days
        stored = survey.place.get("count", {})
        self._id: str = stored.get("id") or new_id()
        if any(survey.store.revisions_of(self.count_id(mode)) for mode in COUNTED):
            stored = {}  # a crash came just after it was saved
            self.renew_id()
        self.restored = stored  # the text of each box, by its name
        # A count that is under way keeps its own day, whatever the calendar does meanwhile.
        self.own_day = dt.date.fromisoformat(stored["day"]) if stored else None
        self._begun = clock.from_text(stored.get("begun"))  # None for one that is from paper

    def count_id(self, mode: str) -> str:
        """Return an id that is fixed before the save, so that no count is saved twice."""
        return derived_id("count", self._id, mode)

    def renew_id(self) -> None:
        self._id = new_id()

    @property
    def day(self) -> dt.date:
        return self.own_day or self._days.chosen or self._days.today()

    def move_to(self, day: dt.date) -> None:
        """Take any numbers that have been typed along to another day."""
        if self.own_day:
            self.own_day, self._begun = day, None

    @property
    def is_left_over(self) -> bool:
        """Whether the numbers on screen were left unsaved on an earlier day."""
        if self.own_day is None or clock.is_recent(self._begun):
            return False
        return self.own_day < self._days.today() and self.own_day != self._days.chosen

    @property
    def day_warning(self) -> str:
        name = values.weekday_name(self.day)
        if self.is_left_over:
            return f"This count was left unsaved on {name}. Enter saves it there; Esc clears it."
        if self.own_day not in (None, self._days.chosen or self._days.today()):
            return f"This count was begun on {name}, and is saved on that day."
        return ""

    def remember(self, texts: dict[str, str], section: str, *, is_under_way: bool) -> None:
        """Keep the text of the boxes in the laptop's settings, so that a crash cannot lose it."""
        if not is_under_way:
            self.own_day = self._begun = None
        elif self.own_day is None:
            self.own_day = self.day
            self._begun = clock.now() if self._days.follows_clock else None
        where = {
            "id": self._id,
            "day": str(self.day),
            "begun": clock.to_text(self._begun),
            "section": section,
        }
        self._survey.remember(count=texts | where if self.own_day else {})

    def time_by_clock(self) -> dt.datetime:
        """Return now; or when the count was begun, if midnight has passed since."""
        if self._begun and self._begun.date() != clock.today():
            return self._begun
        return clock.now()

    def day_and_time(self, typed: int | None) -> tuple[dt.date, int]:
        """Return when the count was made, given any time that was typed for it."""
        if typed is None:
            return self.day, clock.minutes_of(self.time_by_clock())
        if self._begun:
            return self._days.date_typed_time(typed, self._begun), typed
        return self.day, typed

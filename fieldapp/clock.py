"""The laptop's clock. The application asks here for the date and time, and tests replace `now`.

Ask at the moment of use and keep no answer: a window stays open for days, and a laptop sleeps.
"""

import datetime as dt

ONE_DAY = dt.timedelta(days=1)
NIGHT_ENDS = dt.time(6)  # work that begins earlier belongs to the night of the day before
NOON = dt.time(12)
LONGEST_BREAK = dt.timedelta(hours=3)  # after a longer one, a person is no longer at the same job


def now() -> dt.datetime:
    """Return the local date and time."""
    return dt.datetime.now()


def today() -> dt.date:
    """Return the local calendar date."""
    return now().date()


def minutes_of(moment: dt.datetime) -> int:
    """Return a time of day as records hold it, in minutes after midnight."""
    return moment.hour * 60 + moment.minute


def moment_of(day: dt.date, minutes: int = 0) -> dt.datetime:
    """Return the moment that is so many minutes after the start of a day."""
    return dt.datetime.combine(day, dt.time()) + dt.timedelta(minutes=minutes)


def night_of(moment: dt.datetime, ends: dt.time = NIGHT_ENDS) -> dt.date:
    """Return a moment's date, counting the hours before `ends` with the evening before."""
    if moment.time() < ends:
        return moment.date() - ONE_DAY
    return moment.date()


def is_recent(moment: dt.datetime | None) -> bool:
    """Say whether work that was last touched at this moment is still going on."""
    # Either way, since the clock may have been put back meanwhile.
    return moment is not None and abs(now() - moment) <= LONGEST_BREAK


def to_text(moment: dt.datetime | None) -> str:
    """Write a moment, or the lack of one, for the laptop's settings."""
    return moment.isoformat(timespec="seconds") if moment else ""


def from_text(text: str | None) -> dt.datetime | None:
    """Read what `to_text` wrote. The settings of an earlier version have nothing there."""
    return dt.datetime.fromisoformat(text) if text else None

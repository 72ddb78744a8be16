"""Day types, seasons and the length of a trip."""

import datetime as dt
import zoneinfo
from collections.abc import Iterator, Sequence
from functools import cache

from db.records import Interview, Period, Species
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.protocol.settings import Settings

MODES = {"boat": "Boat", "shore": "Shore", "open_ice": "Open ice", "shanty": "Shanty"}
# This names what the clerk counts for each mode.
COUNTED = {
    "boat": "Boats",
    "shore": "Shore anglers",
    "open_ice": "Open-ice anglers",
    "shanty": "Occupied shanties",
}
PARTY_MODES = ("boat", "shanty")  # whose counts are of parties, not of anglers
_OFFICIAL_NAMES = {"presidents'day": "washington'sbirthday"}  # each as `values.folded` gives it
_LEAP_YEAR = 2000  # it has every month and day, so a season's ends can be compared within it


@cache
def _public_holidays(year: int) -> dict[str, dt.date]:
    """Return the date of each United States public holiday, by its folded name."""
    import holidays  # here, since it is slow to import

    calendar = holidays.country_holidays("US", years=year, observed=False, language="en_US")
    by_name = {}
    for day in calendar:
        for name in calendar.get_list(day):
            by_name[values.folded(name)] = day
    return by_name


def holidays_in(names: Sequence[str], year: int) -> set[dt.date]:
    """Return the days of some holidays. Each name is a United States public holiday, or a date."""
    days = set()
    for name in names:
        if name[:1].isdigit():
            days.add(values.date(name))
            continue
        key = values.folded(name)
        if day := _public_holidays(year).get(_OFFICIAL_NAMES.get(key, key)):
            days.add(day)
    return days


def require_sound(settings: Settings) -> None:
    """Refuse a holiday or a time zone that is not known."""
    for name in settings.holidays:
        if not holidays_in([name], 2024):
            raise InputError(
                f"“{name}” is not a holiday that is known by name. Give its date, like 2024-07-01.",
                "holidays",
            )
    try:
        _zone(settings.timezone)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError, RecursionError, TypeError):
        # A name of many parts is looked for as a package, one nested import to a part.
        raise InputError(
            f"“{settings.timezone}” is not a time zone, like America/Detroit.", "timezone"
        ) from None


def days_of(period: Period) -> Iterator[dt.date]:
    """Give every day of a period, its last included."""
    length = (period.last_day - period.first_day).days + 1
    return (period.first_day + dt.timedelta(days=n) for n in range(length))


def is_holiday(day: dt.date, settings: Settings) -> bool:
    return day in holidays_in(settings.holidays, day.year)


def day_type(day: dt.date, settings: Settings) -> str:
    """Return a day's creel stratum, `weekday` or `weekend`. A holiday counts as weekend."""
    return "weekend" if day.weekday() >= 5 or is_holiday(day, settings) else "weekday"


def in_season(species: Species, day: dt.date) -> bool:
    """Say whether a species may be kept on a day. One with no season always may."""
    if not species.season_opens:
        return True
    opens = values.date(f"{_LEAP_YEAR}-{species.season_opens}")
    closes = values.date(f"{_LEAP_YEAR}-{species.season_closes}")
    day = day.replace(year=_LEAP_YEAR)
    if opens <= closes:
        return opens <= day <= closes
    return day >= opens or day <= closes  # the season runs over the new year


def _zone(name: str) -> dt.tzinfo:
    return zoneinfo.ZoneInfo(name) if name else dt.UTC


def crosses_midnight(start: int, end: int, settings: Settings) -> bool:
    """Say whether a trip began the day before it ended.

    A start after the end is yesterday's, unless that makes the trip too long to believe.
    """
    return start > end and end + 24 * 60 - start <= settings.longest_overnight_hours * 60


def has_both_times(interview: Interview) -> bool:
    """Say whether a trip's length comes from the clock. If so, its `hours` are not used."""
    return interview.start is not None and interview.end is not None


def hours_words(hours: float) -> str:
    """Write a trip's length, like “2.5 hours”."""
    number = values.figure(hours, 2)
    return "1 hour" if number == "1" else f"{number} hours"


def trip_hours(interview: Interview, settings: Settings) -> float | None:
    """Return the hours that really passed, across midnight or a change of the clocks."""
    if interview.start is None or interview.end is None:
        return interview.hours
    midnight = dt.datetime.combine(interview.day, dt.time(), _zone(settings.timezone))
    start = midnight + dt.timedelta(minutes=interview.start)
    if interview.overnight:
        start -= dt.timedelta(days=1)
    end = midnight + dt.timedelta(minutes=interview.end)
    # Subtracting two times of one zone would ignore a change of the clocks. Timestamps do not.
    return (end.timestamp() - start.timestamp()) / 3600

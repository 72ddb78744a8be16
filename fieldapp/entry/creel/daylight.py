"""The hours of daylight at a lake, and the fishable day that follows from them.

Times are minutes after midnight on the lake's clocks. A sunset after midnight is over 24 hours.
"""

import datetime as dt
import zoneinfo
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from astral import Observer, sun

from fieldapp import clock
from fieldapp.survey.setup.outline import Position

_DAY = 24 * 60
_NOON = 12 * 60
_TWILIGHT = 30  # minutes of fishing before sunrise, and after sunset
_STEP = 30  # a fishable day begins and ends on the hour or the half hour
SHORTEST_DAY = 4 * 60  # there is twilight to fish by, even where the sun does not rise
# No time zone's winter clock is further than this from the sun. Those of western China come close.
_MOST_MINUTES_FROM_SUN = 200


class Span(NamedTuple):
    """A part of a day."""

    start: int
    end: int

    @property
    def minutes(self) -> int:
        return self.end - self.start


def clock_offset(day: dt.date, timezone: str) -> int:
    """Return how many minutes a zone is ahead of UTC at noon. No zone means this computer's."""
    noon = dt.datetime.combine(day, clock.NOON)
    local = noon.replace(tzinfo=zoneinfo.ZoneInfo(timezone)) if timezone else noon.astimezone()
    return round((local.utcoffset() or dt.timedelta()).total_seconds() / 60)


def _minutes_ahead_of_sun(place: Position, day: dt.date, timezone: str) -> float:
    ahead = clock_offset(day, timezone) - 4 * place.longitude  # the sun takes 4 minutes a degree
    return (ahead + _NOON) % _DAY - _NOON  # near the date line, a zone can be a whole day out


def fits_zone(place: Position, year: int, timezone: str) -> bool:
    """Say whether a place could keep this time. One whose longitude lost its sign could not."""
    seasons = (dt.date(year, 1, 15), dt.date(year, 7, 15))
    nearest = min(abs(_minutes_ahead_of_sun(place, day, timezone)) for day in seasons)
    return nearest <= _MOST_MINUTES_FROM_SUN


def sun_up(place: Position, day: dt.date, timezone: str) -> Span:
    """Return sunrise and sunset. Where there are none, the span is the whole day or none of it."""
    observer = Observer(latitude=place.latitude, longitude=place.longitude)
    # By the place's own solar time, both fall on the date that is asked for. By a clock, a summer
    # sunset can fall on the next.
    solar_time = dt.timezone(dt.timedelta(minutes=4 * place.longitude))
    try:
        rises = _nearest_minute(sun.sunrise(observer, day, solar_time))
        sets = _nearest_minute(sun.sunset(observer, day, solar_time))
    except ValueError:
        rises = sets = _NOON
    if sets <= rises:
        noon = dt.datetime.combine(day, clock.NOON, solar_time)
        midnight = noon - dt.timedelta(hours=12)
        is_midnight_sun = sun.elevation(observer, noon) + sun.elevation(observer, midnight) > 0
        rises, sets = (0, _DAY) if is_midnight_sun else (_NOON, _NOON)
    ahead = round(_minutes_ahead_of_sun(place, day, timezone))
    return Span(rises + ahead, sets + ahead)


def fishable_day(place: Position, days: Iterable[dt.date], timezone: str) -> Span:
    """Return the hours from a little before these days' mean sunrise to a little after sunset."""
    spans = [sun_up(place, day, timezone) for day in days]
    start = fmean(span.start for span in spans) - _TWILIGHT
    end = fmean(span.end for span in spans) + _TWILIGHT
    if end - start < SHORTEST_DAY:
        first = max(_rounded((start + end - SHORTEST_DAY) / 2), 0)
        return Span(first, first + SHORTEST_DAY)
    if _rounded(end) - _rounded(start) >= _DAY:
        return Span(0, _DAY)
    return Span(max(_rounded(start), 0), _rounded(end))


def _nearest_minute(moment: dt.datetime) -> int:
    return round(clock.minutes_of(moment) + moment.second / 60)


def _rounded(minutes: float) -> int:
    return round(minutes / _STEP) * _STEP

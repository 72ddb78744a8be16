"""A whole season's periods, hours and shifts, worked out from its first and last days."""

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from db.records import Count, Period
from fieldapp import clock, values
from fieldapp.entry.creel import daylight, lake_position, scheduling
from fieldapp.entry.creel.daylight import Span
from fieldapp.errors import InputError
from fieldapp.protocol import calendar, typed_dates
from fieldapp.protocol.setup import Setup
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import protocol
from fieldapp.survey.setup.edit import fresh_id
from fieldapp.survey.setup.outline import Position

Water = Literal["open", "ice"]
Days = list[dt.date]  # in order, with none missing

_MODES: dict[Water, str] = {"open": "boat,shore", "ice": "open_ice,shanty"}
# Any ten days have a whole weekend and six weekdays, so both types of day can have a variance.
_SHORTEST_PERIOD = 10
# North of this latitude, a season of each kind that is centred on these months is probably a slip.
_FREEZES_FROM = 42
_ODD_MONTHS: dict[Water, tuple[int, ...]] = {"open": (1, 2), "ice": (6, 7, 8, 9)}


class Season(NamedTuple):
    """What a person says about a season."""

    water: Water
    first_day: dt.date
    last_day: dt.date
    timezone: str = ""  # empty for this computer's clock
    position: Position | None = None
    full_shifts: bool = False  # whether a shift is a whole working day, even if the two overlap
    replace: bool = False  # whether periods that lie within these days make way


class Plan(NamedTuple):
    """What setting up a season would do. Nothing is written until it is saved."""

    season: Season
    new: list[Period]
    kept: list[Period]  # those that are there already, and have some of the season's days
    removed: list[Period]
    notes: list[str]
    warnings: list[str]  # these must be confirmed


def usual_seasons(setup: Setup) -> list[Season]:
    """Suggest the survey year's seasons. The one that is likeliest to be wanted comes first."""
    year, zone = setup.info.year, setup.settings.timezone
    seasons = [
        Season("open", dt.date(year, 5, 15), dt.date(year, 9, 30), zone),
        Season("ice", dt.date(year, 12, 15), dt.date(year + 1, 3, 15), zone),
    ]
    winter_before = Season("ice", dt.date(year - 1, 12, 15), dt.date(year, 3, 15), zone)
    today = clock.today()
    if winter_before.first_day <= today <= winter_before.last_day:
        seasons.insert(0, winter_before)

    def unlikeliness(season: Season) -> tuple[bool, bool]:
        return bool(
            periods_during(setup, season.first_day, season.last_day)
        ), season.last_day < today

    return sorted(seasons, key=unlikeliness)


def year_of_first_day(usual: Season) -> typed_dates.YearOf:
    """Date a first day that was typed with no year. Ice may not come until after New Year."""
    if usual.water == "ice":
        return typed_dates.nearest_to(usual.first_day)
    return typed_dates.in_year(usual.first_day.year)


def periods_during(setup: Setup, first: dt.date, last: dt.date) -> list[Period]:
    """Return the periods that have any of the days from `first` to `last`."""
    return [one for one in setup.periods if one.first_day <= last and first <= one.last_day]


def plan(survey: Survey, season: Season) -> Plan:
    """Work out the periods for those of a season's days that have none."""
    setup = survey.setup
    _require_sound(season, setup)
    position, notes = _position_for(season)
    during = periods_during(setup, season.first_day, season.last_day)
    removed = [period for period in during if season.replace and _lies_within(period, season)]
    kept = [period for period in during if period not in removed]
    others = {period.id: period for period in setup.periods if period not in removed}
    counts_a_day = setup.periods[-1].counts_a_day if setup.periods else 1

    new = []
    for days in _months(season, kept):
        fishable = daylight.fishable_day(position, days, season.timezone)
        period = Period(
            id=fresh_id("period", str(days[0]), others),
            name=_name(days, taken=[other.name for other in others.values()]),
            first_day=days[0],
            last_day=days[-1],
            hours=fishable.minutes / 60,
            shifts=scheduling.shifts_text(_shifts(fishable, season)),
            modes=_MODES[season.water],
            counts_a_day=counts_a_day,
        )
        others[period.id] = period
        new.append(period)
        notes += _notes_on(period, days, season)
    if not new:
        raise InputError(
            "Each of these days is in a period already. Give other days, or replace the periods.",
            "first_day",
        )
    notes += _notes_on_season(season, position, new)
    warnings = list(_warnings(survey, season, removed))
    return Plan(season, new=new, kept=kept, removed=removed, notes=notes, warnings=warnings)


def save(survey: Survey, planned: Plan) -> None:
    """Write a plan, and its time zone, as one change."""
    season = planned.season
    reused = {period.id for period in planned.new}
    protocol.save(
        survey,
        "set up the creel season",
        survey.setup.settings._replace(timezone=season.timezone),
        put=planned.new,
        delete=[period for period in planned.removed if period.id not in reused],
    )
    known = lake_position.of_survey(survey)
    if season.position and not (known and str(known.position) == str(season.position)):
        survey.remember(lake_position=list(season.position))


def _require_sound(season: Season, setup: Setup) -> None:
    if season.last_day < season.first_day:
        raise InputError(
            "The season ends before it starts. A winter season ends in the next year.", "last_day"
        )
    if (season.last_day - season.first_day).days > 365:
        raise InputError("A season is at most a year long. Check the years.", "last_day")
    calendar.require_sound(setup.settings._replace(timezone=season.timezone, holidays=[]))


def _position_for(season: Season) -> tuple[Position, list[str]]:
    """Return the position to take daylight from, with a note if it is not the lake's."""
    if season.position:
        return season.position, []
    if not (city := lake_position.of_zone(season.timezone)):
        raise InputError("Give the lake's latitude and longitude, for its daylight.", "latitude")
    note = (
        f"With no position for the lake, this is the daylight of {city.source}. The lake's may "
        "differ by an hour or more."
    )
    return city.position, [note]


def _lies_within(period: Period, season: Season) -> bool:
    return season.first_day <= period.first_day and period.last_day <= season.last_day


def _months(season: Season, kept: Sequence[Period]) -> list[Days]:
    """Divide the days that have no period by month. A stub joins the month that it touches."""
    length = (season.last_day - season.first_day).days + 1
    every_day = [season.first_day + dt.timedelta(n) for n in range(length)]

    def is_free(day: dt.date) -> bool:
        return not any(period.first_day <= day <= period.last_day for period in kept)

    months: list[Days] = []
    for (free, _), group in groupby(every_day, key=lambda day: (is_free(day), day.month)):
        if not free:
            continue
        days = list(group)
        touches = bool(months) and months[-1][-1] + clock.ONE_DAY == days[0]
        if touches and min(len(months[-1]), len(days)) < _SHORTEST_PERIOD:
            months[-1] += days
        else:
            months.append(days)
    return months


def _name(days: Days, taken: Sequence[str]) -> str:
    """Name a period for its month or, where that would mislead, for its dates."""
    first, last = days[0], days[-1]
    if first.month == last.month and f"{first:%B}" not in taken:
        return f"{first:%B}"
    name = f"{values.day_name(first)}–{values.day_name(last)}"
    return f"{name}, {last.year}" if name in taken else name


def _shifts(fishable: Span, season: Season) -> list[Span]:
    """Return a shift from each end of the day. They meet in its middle, or else overlap."""
    length = fishable.minutes // 2
    if season.full_shifts:
        length = max(length, min(scheduling.USUAL_SHIFT, fishable.minutes))
    return [
        Span(fishable.start, fishable.start + length),
        Span(fishable.end - length, fishable.end),
    ]


def _notes_on(period: Period, days: Days, season: Season) -> Iterator[str]:
    if len(days) < _SHORTEST_PERIOD:
        yield (
            f"{period.name} has only {values.plural(len(days), 'day')}, which may be too few to "
            "estimate. Lengthening a period next to it would be better."
        )
    if period.hours == 24:
        yield f"It hardly gets dark in {period.name}, so the whole day is fishable."
    elif period.hours * 60 == daylight.SHORTEST_DAY:
        yield f"The sun hardly rises in {period.name}, so it has the hours around noon."
    offsets = [daylight.clock_offset(day, season.timezone) for day in days]
    if changed := [day for day, offset in zip(days, offsets, strict=True) if offset != offsets[0]]:
        yield (
            f"The clocks change on {values.day_name(changed[0])}. That period's shifts follow "
            "its average daylight."
        )


def _notes_on_season(season: Season, position: Position, new: Sequence[Period]) -> Iterator[str]:
    day = season.first_day
    middle = day + (season.last_day - day) / 2
    if position.latitude > _FREEZES_FROM and middle.month in _ODD_MONTHS[season.water]:
        wanted = "Ice" if season.water == "open" else "Open water"
        yield f"This season is centred on {middle:%B}. Should it be {wanted}?"
    if not season.timezone:
        yield "With no time zone, these times are by this computer's clock."
    elif daylight.clock_offset(day, season.timezone) != daylight.clock_offset(day, ""):
        yield f"This computer's clock does not keep {season.timezone} time. Is that the lake's?"
    if any(first[1] > second[0] for first, second in map(scheduling.shifts_of, new)):
        yield (
            "Where shifts overlap, the middle of the day is counted twice as often as its ends. "
            "If it is busier or quieter than they are, the estimates lean that way."
        )


def _warnings(survey: Survey, season: Season, removed: Sequence[Period]) -> Iterator[str]:
    position = season.position
    if position and not daylight.fits_zone(position, season.first_day.year, season.timezone):
        zone = f"{season.timezone} time" if season.timezone else "this computer's time"
        yield f"{position} is too far away to keep {zone}. A west longitude needs a W or a minus."
    if removed:
        counted = {survey.setup.period_of(count.day) for count in survey.store.all(Count)}
        if names := [period.name for period in removed if period in counted]:
            yield f"There are counts in {values.listed(names)}. New hours change the estimates."

"""Checks of a net set, lift or run."""

import datetime as dt
import math
import re
from collections.abc import Iterable

from db.records import Lift
from fieldapp.protocol.setup import Setup
from fieldapp.rules import dates
from fieldapp.rules.findings import Finding, Fix

_EARTH_KM = 6371.0088
_UNSURE_TIME = re.compile(r"time given as ([01]\d:[0-5]\d) on (\S{10})", re.ASCII)


def distance_km(a: tuple[float, float], b: tuple[float, float]) -> float:
    """The haversine distance between two (latitude, longitude) positions."""
    north_a, east_a, north_b, east_b = map(math.radians, (*a, *b))
    across = math.cos(north_a) * math.cos(north_b) * math.sin((east_b - east_a) / 2) ** 2
    return (
        2
        * _EARTH_KM
        * math.asin(min(1, math.sqrt(math.sin((north_b - north_a) / 2) ** 2 + across)))
    )


def check_lift(lift: Lift, others: Iterable[Lift], setup: Setup) -> list[Finding]:
    """`others` need only hold the lifts of the same site."""
    day = lift.day or lift.set_day
    assert day
    found = (
        _date(lift, setup),
        *dates.future_findings(day, setup),
        _night(lift),
        _duplicate(lift, others, setup),
        _position(lift, setup),
        _duration(lift, setup),
    )
    return [finding for finding in found if finding]


def unsure_time_comment(moment: dt.datetime) -> str:
    """Word the comment by which an import marks a run whose night it could not tell."""
    return f"time given as {moment:%H:%M} on {moment.date()}"


def _night(lift: Lift) -> Finding | None:
    """Warn of a run so marked, for as long as it has the date that the file gave it."""
    given = _UNSURE_TIME.search(lift.comment)
    if not given or given[2] != str(lift.day):
        return None
    return dates.night_unsure(dt.datetime.fromisoformat(f"{given[2]} {given[1]}"), "timed at")


def _duration(lift: Lift, setup: Setup) -> Finding | None:
    most = setup.settings.max_nights
    if (lift.nights or 0) <= most:
        return None
    message = f"{lift.nights} nights is longer than the protocol's {most}. Check the dates."
    return Finding("lift-duration", message, "nights")


def _duplicate(lift: Lift, others: Iterable[Lift], setup: Setup) -> Finding | None:
    if not setup.is_net(lift.gear):
        return None
    for other in others:
        told_apart = lift.label and other.label and lift.label != other.label
        same = (other.site_id, other.gear, other.day) == (lift.site_id, lift.gear, lift.day)
        if same and other.id != lift.id and not told_apart:
            site = setup.sites[lift.site_id].name
            message = (
                f"The {lift.gear} at {setup.lift_name(lift)} has another lift that day."
                if lift.day
                else f"A {lift.gear} is already set at {site}."
            )
            return Finding("lift-duplicate", f"{message} Check the site and the date.", "site")
    return None


def _position(lift: Lift, setup: Setup) -> Finding | None:
    if lift.latitude is None or lift.longitude is None:
        return None
    here, mirrored = (lift.latitude, lift.longitude), (lift.latitude, -lift.longitude)
    far = setup.settings.far_km
    sites = [
        (site.latitude, site.longitude)
        for site in setup.sites.values()
        if site.latitude is not None and site.longitude is not None and site.id != lift.site_id
    ]
    unsigned = lift.longitude > 0 and setup.settings.western_hemisphere
    if not unsigned and (not sites or any(distance_km(here, site) <= far for site in sites)):
        return None
    if unsigned or (lift.longitude > 0 and any(distance_km(mirrored, s) <= far for s in sites)):
        message = f"Longitude {lift.longitude:g} seems to be missing its minus sign."
        fix = Fix(f"Longitude {-lift.longitude:g}", "longitude", -lift.longitude)
        return Finding("lift-position", message, "longitude", (fix,))
    nearest = min(distance_km(here, site) for site in sites)
    away = (
        f"{nearest:,.0f} km" if setup.units.length == "mm" else f"{nearest / 1.609344:,.0f} miles"
    )
    message = f"This position is {away} from the lake's nearest other site. Check it."
    return Finding("lift-position", message, "latitude")


def _date(lift: Lift, setup: Setup) -> Finding | None:
    info, day = setup.info, lift.day or lift.set_day
    assert day
    # Nets go in before the first day on which they are lifted.
    lead = 0 if lift.day else setup.settings.max_nights
    if info.first_day and (info.first_day - day).days > lead:
        cause = f"before the survey's first day, {info.first_day}"
    elif info.last_day and day > info.last_day:
        cause = f"after the survey's last day, {info.last_day}"
    elif not (info.first_day and info.last_day) and day.year != info.year:
        cause = f"not in the survey's year, {info.year}"
    else:
        return None
    message = f"{day} is {cause}. Check the laptop's clock, or the dates in Setup."
    return Finding("date-outside-survey", message, "day")

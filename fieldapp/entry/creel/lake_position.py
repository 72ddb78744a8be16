"""Where the lake is, as nearly as its daylight needs."""

import re
from importlib import resources
from statistics import median_low
from typing import NamedTuple

import numpy as np

from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import outline, shoreline
from fieldapp.survey.setup.outline import Position


class KnownPosition(NamedTuple):
    """A position, and the words for where it came from."""

    position: Position
    source: str


def of_survey(survey: Survey) -> KnownPosition | None:
    """Return the position last typed on this laptop, or else the sites', or the shoreline's."""
    if typed := survey.place.get("lake_position"):
        return KnownPosition(Position(*typed), "as it was last typed")
    if places := outline.places_of(survey.setup.sites, survey.lifts.values()).values():
        # The median is not moved by one site that was mistyped.
        middle = Position(
            latitude=median_low(place.latitude for place in places),
            longitude=median_low(place.longitude for place in places),
        )
        return KnownPosition(middle, "from its sites")
    if record := shoreline.stored(survey):
        points = np.vstack(outline.outline_of(record.outline).paths)
        return KnownPosition(outline.middle(points), "from its shoreline")
    return None


def of_zone(timezone: str) -> KnownPosition | None:
    """Return the position of the city that a time zone is named for, if it is named for one."""
    table = (resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text("utf-8")
    # A row gives degrees, minutes and perhaps seconds, like +421953-0830245, and then the zone.
    row = rf"\t([+-]\d\d)(\d\d)\d*([+-]\d\d\d)(\d\d)\d*\t{re.escape(timezone)}\s"
    if not (parts := re.search(row, table)):
        return None
    position = Position(_degrees(parts[1], parts[2]), _degrees(parts[3], parts[4]))
    return KnownPosition(position, timezone.rpartition("/")[2].replace("_", " "))


def _degrees(whole: str, minutes: str) -> float:
    size = abs(int(whole)) + int(minutes) / 60
    return -size if whole.startswith("-") else size

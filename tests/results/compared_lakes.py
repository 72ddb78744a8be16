"""Small made-up surveys to compare, whose figures can be worked out by hand."""

import datetime as dt

from db.records import Count, Fish, Lift, Period, Site, new_id
from db.store import Store
from fieldapp.protocol import settings
from fieldapp.protocol.units import INCHES
from fieldapp.survey import snapshot
from tests.support import AUTHOR

# Inches, by lift. Of 48 walleyes, 24 reach 15 in, and the lifts catch 8, 12, 16 and 12.
CATCHES = [[12] * 4 + [16] * 4, [13] * 6 + [17] * 6, [14] * 8 + [18] * 8, [12] * 6 + [21] * 6]


def write_lake(
    blank,
    path,
    *,
    catches=CATCHES,
    walleye=None,
    protocol=None,
    lift=None,
    fish=None,
    month=4,
    creel=(),
    **info,
):
    """Write a survey. `creel` has the months in which 2, 4, 2, 4… shore anglers were counted."""
    setup = snapshot.setup_of(blank)
    about = setup.info._replace(**{"origin": new_id(), "acres": 100.0, **info})
    species = setup.species.named("WAE")._replace(**(walleye or {}))
    rules = settings.to_records(setup.settings._replace(**(protocol or {})))
    records = [about, species, *rules, Site("site", "F01")]
    for at, catch in enumerate(catches):
        day = dt.date(about.year, month, 10 + at)
        one = Lift(f"lift {at}", None, "site", "fyke", day, nights=1, finished=True)
        records.append(one._replace(**(lift or {})))
        for inches in catch:
            own = fish(inches) if fish else {}
            length = INCHES.stored(inches)
            records.append(Fish(new_id(), one.id, species.id, length=length, **own))
    for number in creel:
        first = dt.date(about.year, number, 1)
        records.append(Period(new_id(), f"{first:%B}", first, first.replace(day=28), hours=10))
        for day in range(1, 29):
            records.append(
                Count(new_id(), first.replace(day=day), 600, "", "shore", 4 - day % 2 * 2)
            )
    path.parent.mkdir(parents=True, exist_ok=True)
    Store.create(path, AUTHOR, records)
    return path

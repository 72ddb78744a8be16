"""A scheduled shift on Friday, May 17, 2024, for the tests of the checklist."""

import datetime as dt

from db.records import Count, Period, Shift, new_id
from fieldapp.survey.setup import edit

FRIDAY, SATURDAY = dt.date(2024, 5, 17), dt.date(2024, 5, 18)


def plan(survey, times="09:00, 13:00", hours=(6, 14), modes="boat,shore", **settings):
    """Schedule Friday. The lake has the sections North and South, unless `settings` say not."""
    settings = {"sections": ["North", "South"], **settings}
    edit.save_settings(survey, survey.setup.settings._replace(**settings))
    may = Period("may", "May", FRIDAY.replace(day=1), FRIDAY.replace(day=31), 16, modes=modes)
    shift = Shift("s", FRIDAY, hours[0] * 60, hours[1] * 60, "East ramp", "clockwise", times, 1)
    survey.commit("plan", [may, shift])


def count(survey, time, section="North", day=FRIDAY, **numbers):
    """Save a count at a time like 905."""
    minutes = None if time is None else time // 100 * 60 + time % 100
    counts = [Count(new_id(), day, minutes, section, *one) for one in numbers.items()]
    survey.commit("count", counts)

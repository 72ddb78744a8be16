"""Checks of a record's date against the clock."""

import datetime as dt

from fieldapp import clock, values
from fieldapp.protocol.setup import Setup
from fieldapp.rules.findings import Finding, Fix

IN_FUTURE = "date-in-future"
NIGHT_UNSURE = "night-unsure"


def is_in_future(day: dt.date, setup: Setup) -> bool:
    """Say whether a day is yet to come. A simulated survey's dates owe nothing to the clock."""
    return not setup.info.simulated and day > clock.today()


def future_findings(day: dt.date, setup: Setup) -> list[Finding]:
    """Warn of a day that is yet to come. It is no error, since the clock may be what is wrong."""
    if not is_in_future(day, setup):
        return []
    # Today's date stays out of the message, so that a finding once kept is the same one tomorrow.
    message = f"{day} is yet to come, by this laptop's clock. Check the date, and the clock."
    return [Finding(IN_FUTURE, message, "day")]


def night_unsure(moment: dt.datetime, known_from: str) -> Finding:
    """Warn of a run that bears the date of the morning on which it seems to have been made."""
    evening = moment.date() - clock.ONE_DAY
    message = (
        f"This run was {known_from} {moment:%H:%M} on {values.day_name(moment)}. If it belongs to "
        f"the night of {values.day_name(evening)}, give it that date: otherwise a fish caught "
        "twice that night counts as a recapture."
    )
    fix = Fix(f"{values.day_name(evening)}: the evening before", "day", evening)
    return Finding(NIGHT_UNSURE, message, "day", (fix,))

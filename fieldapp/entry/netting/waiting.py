"""Typed lines that wait to be saved, as the laptop keeps them for each lift."""

from typing import NamedTuple

from db.records import Lift
from fieldapp import clock
from fieldapp.entry.netting import days
from fieldapp.survey.open_survey import Survey


class QueuedLine(NamedTuple):
    """A line that has been entered, but not yet saved.

    The laptop's settings hold it as a list, so a new field goes last and needs a default.
    """

    fish_id: str  # given at once, so that a line found again after a crash is never saved twice
    text: str
    species_id: str | None = None  # as it was when typed; None after a name that is not settled
    correction: bool = False  # it corrects the saved fish that has this id
    deleted_lift_day: str = ""  # the day of the lift that it was typed in, if that is now deleted
    questioned_day: str = ""  # its lift's day, if that lift was left over when it was typed
    may_be_read_back: bool = False  # it is a bare number, like the tag that was being asked for
    series_id: str = ""  # of a read-back that disagreed, since settling it changes which is due


def waiting_in(survey: Survey, lift_id: str) -> list[QueuedLine]:
    """Return the lines that this laptop has kept for one lift, in the order of typing."""
    return [QueuedLine(*stored) for stored in survey.place.get("waiting", {}).get(lift_id, [])]


def lines_for_another_day(survey: Survey) -> dict[str, list[QueuedLine]]:
    """Return the queues, by lift, that were typed wholly in a lift left from another day."""
    queues = {}
    for lift_id in survey.place.get("waiting", {}):
        lift = survey.lifts.get(lift_id)
        lines = waiting_in(survey, lift_id)
        if lift and all(item.questioned_day == str(lift.day) for item in lines):
            queues[lift_id] = lines
    return queues


def bring_lines_to(survey: Survey, lift: Lift) -> None:
    """Move the lines that were typed in another day's lift to this one, if it is today's work."""
    offered = days.offered_day(survey, for_run=not survey.setup.is_net(lift.gear))
    if lift.finished or lift.day not in (offered, clock.today()):
        return
    waiting = dict(survey.place.get("waiting", {}))
    for lift_id, lines in lines_for_another_day(survey).items():
        if lift_id != lift.id:
            moved = [list(item._replace(questioned_day="")) for item in lines]
            waiting[lift.id] = [*waiting.get(lift.id, []), *moved]
            del waiting[lift_id]
    survey.remember(waiting=waiting)

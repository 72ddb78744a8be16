"""Which tag notes go with some lifts when those are given another date.

A note has a day but no lift, so it is placed by the fish that were tagged around it.
"""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence, Set

from db.records import Fish, Lift, TagNote
from db.tag_key import tag_key
from fieldapp.protocol.fish_tags import tags_applied
from fieldapp.protocol.series import Series
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.tag_notes import READ


def notes_redated(
    notes: Iterable[TagNote],
    *,
    to: dt.date,
    moving_ids: Set[str],
    lifts_of_day: Sequence[Lift],
    fish_of: Callable[[str], Iterable[Fish]],
    setup: Setup,
) -> list[TagNote]:
    """Return, with their new date, the notes that were made during the lifts that move."""
    days = {lift.day for lift in lifts_of_day if lift.id in moving_ids}
    of_day = [note for note in notes if note.day in days]
    if not of_day:
        return []
    catch = [fish for lift in lifts_of_day for fish in fish_of(lift.id)]
    return [
        note._replace(day=to)
        for note in of_day
        if _possible_lifts(note, lifts_of_day, catch, setup) <= moving_ids
    ]


def _possible_lifts(
    note: TagNote, lifts: Sequence[Lift], catch: Sequence[Fish], setup: Setup
) -> set[str]:
    """Return the ids of the day's lifts during which a note may have been made."""
    series = setup.series_of(tag_key(note.tag))
    if series is None:
        return {lift.id for lift in lifts}
    if tagged := _lifts_by_number(series, catch):
        number = series.number_of(tag_key(note.last_tag or note.tag)) or 0
        if note.event == READ:
            number -= 1  # it names the next tag, which no fish had yet
        return {tagged[max((n for n in tagged if n <= number), default=min(tagged))]}
    of_crew = [lift for lift in lifts if series.serves(lift.crew_id)]
    return {lift.id for lift in of_crew or lifts}


def _lifts_by_number(series: Series, catch: Sequence[Fish]) -> dict[int, str]:
    """Return the id of the lift in which each tag of a series was applied."""
    return {
        number: fish.lift_id
        for fish in catch
        for tag in tags_applied(fish)
        if (number := series.number_of(tag_key(tag))) is not None
    }

"""How far a change to one angler's trip reaches among the rest of the party."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from db.records import Interview
from fieldapp.protocol import calendar
from fieldapp.protocol.settings import Settings

Reach = Literal["angler", "following", "party"]
_OF_EACH_ANGLER = ("start", "end", "overnight", "hours", "complete", "target_id", "bait")
_OF_THE_PARTY = ("mode", "section")  # nobody fishes from a boat beside a companion on the shore


class TripChange(NamedTuple):
    field: str
    was: Any  # before any change on this screen
    reach: Reach


def noted(
    changes: Sequence[TripChange], old: Interview, new: Interview, reach: Reach
) -> list[TripChange]:
    """Return the changes so far, with those from `old` to `new` among them."""
    by_field = {change.field: change for change in changes}
    for field in (*_OF_EACH_ANGLER, *_OF_THE_PARTY):
        if getattr(old, field) != getattr(new, field):
            was = by_field[field].was if field in by_field else getattr(old, field)
            by_field[field] = TripChange(field, was, "party" if field in _OF_THE_PARTY else reach)
    return [change for change in by_field.values() if change.was != getattr(new, change.field)]


def with_fields(trip: Interview, fields: Mapping[str, Any], settings: Settings) -> Interview:
    """Change a trip. New times decide whether it began the day before, unless that changes too."""
    new = trip._replace(**fields)
    has_new_times = (new.start, new.end) != (trip.start, trip.end)
    if has_new_times and new.overnight == trip.overnight and calendar.has_both_times(new):
        assert new.start is not None
        assert new.end is not None
        return new._replace(overnight=calendar.crosses_midnight(new.start, new.end, settings))
    return new


def party_as_changed(
    party: Sequence[Interview], trip: Interview, changes: Sequence[TripChange], settings: Settings
) -> list[Interview]:
    """Return a party's saved interviews as they will be once `trip` is saved among them."""
    changed = []
    reaches = {"party"}
    for member in party:
        if member.id == trip.id:
            reaches.add("following")
            changed.append(trip)
        elif member.whole_party:
            # Its size divides its catch, and so changes only when that interview is edited.
            changed.append(member)
        else:
            fields = {
                one.field: getattr(trip, one.field) for one in changes if one.reach in reaches
            }
            changed.append(with_fields(member, {**fields, "party_size": trip.party_size}, settings))
    return changed


def for_the_next(trip: Interview, changes: Sequence[TripChange], settings: Settings) -> Interview:
    """Return the trip that the party's next angler starts with."""
    as_before = {one.field: one.was for one in changes if one.reach == "angler"}
    return with_fields(trip, as_before, settings)

"""Which fields of a record are carried over, compared and parted when twins are settled.

Only the exceptions are named, so that a field that is added to a record needs nothing here.
"""

from db.records import CreelFish, Fish, Interview, Lift, Record, TagReturn


def _all_but(kind: type[Record], *exceptions: str) -> tuple[str, ...]:
    """Return a kind's fields in their order, without its id, its place of entry and these."""
    assert set(exceptions) <= set(kind._fields), exceptions
    return tuple(name for name in kind._fields if name not in ("id", "entered", *exceptions))


_WHICH_LIFT = ("site_id", "gear", "label", "day", "set_day", "nights")
_MARKS = ("tag_seen", "clip_seen", "tag_applied", "clip_applied")
_SECOND_TAGS = ("second_tag_seen", "second_tag_applied")
_WHICH_FISH = ("lift_id", "species_id", "number", "sex", "fate", *_MARKS)
_WHICH_EXAMINED_FISH = ("interview_id", "spearing_id", "species_id", "sex", "tag_seen", "clip_seen")
_WHICH_TRIP = ("party", "label", "day", "mode")
_WHOSE_CATCH = ("party_size", "whole_party")

# A kept record takes these from its twin, where it has left them blank. It never takes what says
# which record it is, nor an answer whose default is an answer too, such as an effective lift.
# Comments are joined instead, and a twin's tags are only noted.
CARRIED_OVER: dict[type[Record], tuple[str, ...]] = {
    Lift: _all_but(Lift, *_WHICH_LIFT, "effective", "finished", "comment"),
    Fish: _all_but(Fish, *_WHICH_FISH, *_SECOND_TAGS, "comment"),
    CreelFish: _all_but(CreelFish, *_WHICH_EXAMINED_FISH, "released", "comment"),
    Interview: _all_but(Interview, *_WHICH_TRIP, *_WHOSE_CATCH, "overnight", "complete", "comment"),
    TagReturn: _all_but(TagReturn, "tag", "day", "harvested", "comment"),
}

# An imported fish takes its id from the fields that are left out here. So two sheets can give one
# fish different details, and each sheet gets its own back when they are parted.
FISH_DETAILS = _all_but(Fish, *_WHICH_FISH, "length")

# Two fish are compared by the words that describe them. The usual words for a fish cover the fields
# that are left out here, and any other field is added to them.
_IN_THE_USUAL_WORDS = (
    "weight_g",
    "sample",
    "comment",
    "age",
    "length_kind",
    "other_length",
    "own",
    *_SECOND_TAGS,
)
FISH_EXTRA_DETAILS = tuple(name for name in FISH_DETAILS if name not in _IN_THE_USUAL_WORDS)

# Two sheets' interviews of one name are different anglers if they disagree on any of these.
INTERVIEW_ANSWERS = _all_but(Interview, "party", "label", "day", "complete", "comment")


def is_blank(record: Record, name: str) -> bool:
    """Say whether a field is empty, or still has its default."""
    return getattr(record, name) in (None, "", record._field_defaults.get(name))

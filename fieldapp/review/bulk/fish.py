"""Setting one field of many fish, moving them to another lift, or deleting them."""

from collections.abc import Sequence

from db.own_values import value_of, with_values
from db.records import AgeReading, Fish, Lift
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.protocol.fields.netting import FISH
from fieldapp.protocol.fields.own import applies_to, own_fields
from fieldapp.protocol.fields.record_field import RecordField, named
from fieldapp.protocol.setup import Setup
from fieldapp.review.bulk.freed_tags import tags_in_words
from fieldapp.review.bulk.proposal import Proposal, Rewrite, counted, still_as_chosen
from fieldapp.survey.snapshot import Snapshot


def shared_fields(setup: Setup) -> list[RecordField]:
    """List the fields in which many fish can have one value, unlike a length or a tag."""
    built_in = [named(FISH, name) for name in ("sex", "fate", "clip_applied", "clip_seen")]
    short = [field._replace(label=field.label.partition(" (")[0]) for field in built_in]
    return [*short, *own_fields(Fish, setup)]


def set_field(
    chosen: Sequence[Fish], field: RecordField, value: object, snapshot: Snapshot
) -> Proposal:
    usable, notes = still_as_chosen(chosen, snapshot, [field.name])
    if without := [fish for fish in usable if not applies_to(field, fish)]:
        notes.append(f"Left alone: {counted(without)} of a species that has no such field.")
    changing = [
        fish for fish in usable if applies_to(field, fish) and value_of(fish, field.name) != value
    ]
    shown = "none" if value is None else field.type.shown(value, snapshot.setup)
    return Proposal(
        label=f"set {field.label.lower()} to {shown} for {counted(changing)}",
        rewrites=[Rewrite(fish, with_values(fish, {field.name: value})) for fish in changing],
        notes=notes,
    )


def move(chosen: Sequence[Fish], lift_id: str, snapshot: Snapshot) -> Proposal:
    lift = snapshot.lifts.get(lift_id)
    if lift is None or lift.day is None:
        raise InputError("That lift has been deleted or undone. Choose another.")
    usable, notes = still_as_chosen(chosen, snapshot, ["lift_id"])
    moving = [fish for fish in usable if fish.lift_id != lift.id]
    if any(snapshot.evidence.purpose(fish) != (lift.purpose or "marking") for fish in moving):
        notes.append(
            f"That lift's purpose is {lift.purpose or 'marking'}, so these fish will count "
            "differently in the estimate."
        )
    return Proposal(
        label=f"move {counted(moving)} to {snapshot.setup.lift_name(lift)}",
        rewrites=[Rewrite(fish, fish._replace(lift_id=lift.id)) for fish in moving],
        notes=notes + _emptied_lifts(moving, snapshot),
    )


def delete(chosen: Sequence[Fish], snapshot: Snapshot) -> Proposal:
    going, notes = still_as_chosen(chosen, snapshot, writing=None)
    if tagged := [fish for fish in going if fish.tag_applied]:
        notes.append(f"No longer recorded as put on: {tags_in_words(tagged, snapshot.setup)}.")
    ids = {fish.id for fish in going}
    if readings := [one for one in snapshot.of(AgeReading).values() if one.fish_id in ids]:
        notes.append(f"Deleted with them: {values.plural(len(readings), 'age reading')}.")
    return Proposal(
        label=f"delete {counted(going)}",
        rewrites=[Rewrite(fish, None) for fish in going],
        notes=notes + _emptied_lifts(going, snapshot),
    )


def _emptied_lifts(leaving: Sequence[Fish], snapshot: Snapshot) -> list[str]:
    ids = {fish.id for fish in leaving}
    emptied: list[Lift] = [
        snapshot.lifts[lift_id]
        for lift_id in dict.fromkeys(fish.lift_id for fish in leaving)
        if all(fish.id in ids for fish in snapshot.by_lift[lift_id])
    ]
    if not emptied:
        return []
    names = values.listed([snapshot.setup.lift_name(lift) for lift in emptied], most=4)
    return [f"No fish will be left at {names}. An empty lift still counts as effort."]

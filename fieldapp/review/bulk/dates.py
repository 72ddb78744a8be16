"""Giving the lifts of a day another date."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from db.records import Fish, Lift, TagNote
from fieldapp import values
from fieldapp.entry.netting.note_days import notes_redated
from fieldapp.review.bulk.proposal import Proposal, Rewrite
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.snapshot import Snapshot


class LiftSet(NamedTuple):
    """Some lifts of one day, which may all have the wrong date."""

    name: str
    day: dt.date
    lifts: list[Lift]


def lift_sets(chosen: Iterable[Fish], survey: Survey) -> list[LiftSet]:
    """Offer, for each day of these fish, all its lifts, each crew's, and the fish's own."""
    lift_ids = {fish.lift_id for fish in chosen}
    days = {lift.day for lift in survey.lifts.values() if lift.id in lift_ids and lift.day}
    sets = []
    for day in sorted(days, reverse=True):
        lifts = [lift for lift in survey.lifts.values() if lift.day == day]
        groups = [("Every lift", lifts)]
        for crew in survey.setup.crews.values():
            groups.append((f"Crew {crew.name}", [one for one in lifts if one.crew_id == crew.id]))
        groups.append(("With ticked fish", [one for one in lifts if one.id in lift_ids]))
        offered: list[list[Lift]] = []
        for name, group in groups:
            if group and group not in offered:
                offered.append(group)
                count = values.plural(len(group), "lift")
                sets.append(LiftSet(f"{name}, {values.day_name(day)}: {count}", day, group))
    return sets


def change_date(chosen: LiftSet, day: dt.date, snapshot: Snapshot) -> Proposal:
    """Propose the date. The nets that were reset at these lifts follow, and so do their nights."""
    contested = {record.id for record in snapshot.contested}
    now = [snapshot.lifts.get(lift.id) for lift in chosen.lifts]
    moving = [lift for lift in now if lift and lift.day == chosen.day and lift.id not in contested]
    notes = []
    if left := len(chosen.lifts) - len(moving):
        notes.append(
            f"Left alone: {values.plural(left, 'lift')} that the laptops disagree on, or that "
            "lost this date since you made your choice."
        )
    if day == chosen.day:
        moving = []
    moving_ids = {lift.id for lift in moving}
    staying = [lift for lift in snapshot.lifts.values() if lift.id not in moving_ids]
    pairs = [(lift, _lifted_on(lift, day, staying)) for lift in moving]
    resets = [net for net in _resets(moving, staying) if net.id not in contested]
    following = [net for net in resets if net.day is None or net.day >= day]
    pairs += [(net, _with_dates(net, set_day=day, day=net.day)) for net in following]
    tag_notes = notes_redated(
        snapshot.of(TagNote).values(),
        to=day,
        moving_ids=moving_ids,
        lifts_of_day=[lift for lift in snapshot.lifts.values() if lift.day == chosen.day],
        fish_of=lambda lift_id: snapshot.by_lift[lift_id],
        setup=snapshot.setup,
    )
    tag_notes = [note for note in tag_notes if note.id not in contested]

    fish = sum(one.number for lift in moving for one in snapshot.by_lift[lift.id])
    if moving:
        notes.append(f"The date changes for the {fish:,} fish in them too.")
    if tag_notes:
        count = values.plural(len(tag_notes), "tag note")
        notes.append(f"It also changes for {count}, such as lost tags and read-backs.")
    if joined := sum(1 for lift in staying if lift.day == day):
        notes.append(
            f"{values.day_name(day)} already has {values.plural(joined, 'lift')}. The estimate "
            "treats all the fish of one date as one sample."
        )
    if following:
        notes.append(f"The date set follows for {values.plural(len(following), 'reset net')}.")
    if stuck := len(resets) - len(following):
        notes.append(
            f"Lifted again before {values.day_name(day)}, and so left as set: "
            f"{values.plural(stuck, 'reset net')}. Check those dates too."
        )
    if recounted := sum(1 for old, new in pairs if old.nights != new.nights):
        notes.append(f"The nights are counted afresh for {values.plural(recounted, 'lift')}.")
    return Proposal(
        label=f"move {values.plural(len(moving), 'lift')} from {_name(chosen.day, day)} "
        f"to {_name(day, chosen.day)}",
        rewrites=[Rewrite(old, new) for old, new in pairs],
        notes=notes,
        tag_notes=tag_notes,
    )


def _name(day: dt.date, other: dt.date) -> str:
    """Name a day, with its year if that is not the other day's."""
    return values.day_name(day) if day.year == other.year else f"{values.day_name(day)}, {day.year}"


def _lifted_on(lift: Lift, day: dt.date, staying: Sequence[Lift]) -> Lift:
    """Return a lift with the new date. Its date set stays, unless that must be wrong as well."""
    assert lift.day
    set_day = lift.set_day
    if set_day:
        was_reset_then = any(_is_reset_of(lift, other) for other in staying)
        was_a_day_set = set_day == lift.day and not was_reset_then
        if day < set_day or was_a_day_set:
            set_day += day - lift.day
    return _with_dates(lift, set_day=set_day, day=day)


def _with_dates(lift: Lift, *, set_day: dt.date | None, day: dt.date | None) -> Lift:
    """Change a lift's dates, and its nights unless a person gave some other number than theirs."""
    nights = lift.nights
    if lift.day and lift.set_day and day and set_day and nights == (lift.day - lift.set_day).days:
        nights = (day - set_day).days
    return lift._replace(set_day=set_day, day=day, nights=nights)


def _is_reset_of(net: Lift, lift: Lift) -> bool:
    is_same_net = (net.site_id, net.gear) == (lift.site_id, lift.gear)
    return is_same_net and net.set_day == lift.day and net.entered > lift.entered


def _resets(moving: Sequence[Lift], staying: Sequence[Lift]) -> list[Lift]:
    return [net for net in staying if any(_is_reset_of(net, lift) for lift in moving)]

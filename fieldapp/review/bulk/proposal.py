"""What a correction would write, before any check has been run."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from db.own_values import field_names, value_of
from db.records import Fish, Lift, TagNote
from fieldapp.survey.snapshot import Snapshot


class Rewrite(NamedTuple):
    """One record as it stands, and as it would be. `new` is None if it would be deleted."""

    old: Fish | Lift
    new: Fish | Lift | None


class Proposal(NamedTuple):
    label: str  # names the change for Undo and the history, like “delete 12 fish”
    rewrites: list[Rewrite]
    notes: list[str]  # what else a person should know before saving
    tag_notes: Sequence[TagNote] = ()  # those that change along with the records, as they would be


# A correction can be worked out again from any later snapshot.
Correction = Callable[[Snapshot], Proposal]


def counted(fish: Iterable[Fish]) -> str:
    """Say how many fish some records stand for, since one record may be a count."""
    return f"{sum(one.number for one in fish):,} fish"


def still_as_chosen(
    chosen: Sequence[Fish], snapshot: Snapshot, writing: Sequence[str] | None
) -> tuple[list[Fish], list[str]]:
    """Return the chosen fish as they now stand, and notes on any that must be left alone.

    A fish is left alone if someone has since changed one of the fields in `writing`, or any field
    if that is None. So is one on which two laptops disagree, or this would settle it unseen.
    """
    contested_ids = {record.id for record in snapshot.contested}
    usable, overtaken, contested = [], [], []
    for seen in chosen:
        now = snapshot.fish.get(seen.id)
        if now is None or _differs(seen, now, writing):
            overtaken.append(seen)
        elif now.id in contested_ids:
            contested.append(now)
        else:
            usable.append(now)
    notes = []
    if overtaken:
        notes.append(
            f"Left alone: {counted(overtaken)} changed or deleted since you made your choice."
        )
    if contested:
        notes.append(
            f"Left alone: {counted(contested)} on which the laptops disagree. "
            "Settle that in Review first."
        )
    return usable, notes


def _differs(seen: Fish, now: Fish, names: Sequence[str] | None) -> bool:
    if seen == now:
        return False
    names = names or field_names(seen, now)
    return any(value_of(seen, name) != value_of(now, name) for name in names)

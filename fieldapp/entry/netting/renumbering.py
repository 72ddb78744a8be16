"""Putting a slip right, or recording that nobody can. Each is one change."""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

from db import queries
from db.records import Fish, Record, TagNote, new_id
from db.tag_key import tag_key
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.protocol.fish_tags import first_tags_first, was_given
from fieldapp.protocol.tag_notes import DOUBT, LOST, READ
from fieldapp.rules.slips import Slip
from fieldapp.survey.open_survey import Survey


class TagUse(NamedTuple):
    """One number of a slipped run, and what the record says became of it."""

    number: int
    record: Fish | TagNote | None  # None is the place after the last fish


class Renumbering(NamedTuple):
    """A change that has been worked out, but not yet saved."""

    label: str  # for the history, and for Undo
    outcome: str  # what it does, in a sentence or two
    put: list[Record]
    delete: list[Record]
    before: list[Fish | TagNote]  # the records as they were when it was worked out


def uses(slip: Slip) -> list[TagUse]:
    """List the fish and lost tags of a slip in order, and last the place after them all."""
    ledger = slip.ledger
    found = [TagUse(n, fish) for n, given in ledger.given.items() for fish in given]
    found += [TagUse(n, note) for n, note in ledger.notes.lost]
    found = sorted((use for use in found if use.number in slip.numbers), key=lambda use: use.number)
    if slip.by > 0:
        found.append(TagUse(slip.numbers.stop, None))
    return found


def true_number(slip: Slip, start: int, number: int) -> int | None:
    """Return the tag that a recorded number stands for, or None if no tag was used for it."""
    if number < start:
        return number
    return number + slip.by if number + slip.by >= start else None


def one_at_a_time(slip: Slip) -> Slip:
    """Return one tag's share of a slip, for tags that went astray in different places."""
    return slip._replace(by=1 if slip.by > 0 else -1, is_read_back=False)


def renumber(slip: Slip, start: int, today: dt.date) -> Renumbering:
    """Work out the change for a slip that began at the recorded number `start`."""
    if not slip.is_end_known:
        raise InputError(
            "Later tags are right again, and it is not known where this run ends. Mark these tags "
            "as in doubt, or correct each in Find fish."
        )
    if start not in slip.starts:
        raise InputError(f"{-slip.by} tags were never used, so it began before this fish.")
    printed = slip.ledger.series.printed
    moved = _move(slip, start, today)
    lost = [printed(number) for number in range(start, start + slip.by)]
    day = _day_at(slip, start) or today
    put = [*moved.put, *(TagNote(new_id(), tag, LOST, day) for tag in lost)]
    outcome = moved.outcome
    if lost:
        outcome += f" {values.listed(lost, most=3)} {'is' if len(lost) == 1 else 'are'} lost."
    settled = [slip.doubt] if slip.doubt else []
    return moved._replace(
        outcome=outcome, put=put, delete=[*moved.delete, *settled], before=[*moved.before, *settled]
    )


def leave_in_doubt(slip: Slip, starts: range, today: dt.date) -> Renumbering:
    """Work out the change for a slip that began somewhere among `starts`.

    The fish after the last of them are renumbered, since they slipped wherever it began.
    """
    printed = slip.ledger.series.printed
    if not slip.is_end_known:
        first, last = printed(starts[0]), printed(slip.numbers[-1])
        moved = Renumbering("", "", put=[], delete=[], before=[])
        note = TagNote(new_id(), first, DOUBT, today, last)
    elif len(starts) == 1:
        return renumber(slip, starts[0], today)
    else:
        first, last = printed(starts[0]), printed(starts[-1] + max(slip.by, 0) - 1)
        moved = _move(slip, starts[-1], today, is_sure=False)
        untagged = [
            use.record.id
            for use in uses(slip)
            if isinstance(use.record, Fish) and true_number(slip, starts[-1], use.number) is None
        ]
        note = TagNote(new_id(), first, DOUBT, today, last, slip.by, " ".join(untagged))
    if slip.doubt:
        note = note._replace(id=slip.doubt.id, day=slip.doubt.day)
    outcome = f"Tags {first} to {last} are in doubt, and Review lists them. {moved.outcome}"
    return moved._replace(
        label=f"mark tags {first} to {last} as in doubt",
        outcome=outcome.strip(),
        put=[*moved.put, note],
        before=[*moved.before, *filter(None, [slip.doubt])],
    )


def _day_at(slip: Slip, number: int) -> dt.date | None:
    ledger = slip.ledger
    fish = ledger.given.get(number)
    return ledger.evidence.lifts[fish[0].lift_id].day if fish else None


def _move(slip: Slip, start: int, today: dt.date, *, is_sure: bool = True) -> Renumbering:
    """Give every fish and lost tag from `start` on its true number."""
    series = slip.ledger.series
    _require_room(slip)
    changed: dict[str, Fish | TagNote] = {}
    delete: list[Record] = []
    before = []
    renumbered, untagged = set(), []
    for number, record in uses(slip):
        if record is None or number < start:
            continue
        before.append(record)
        true = true_number(slip, start, number)
        tag = None if true is None else series.printed(true)
        if isinstance(record, TagNote):
            if tag:
                changed[record.id] = record._replace(tag=tag)
            else:
                delete.append(record)
            continue
        # A fish with two tags of the series comes by twice, so each is matched to it as it was.
        fish = changed.get(record.id, record)
        assert isinstance(fish, Fish)
        is_first = tag_key(record.tag_applied or "") == series.key(number)
        if is_first or not record.tag_applied:
            changed[fish.id] = fish._replace(tag_applied=tag)
        else:
            changed[fish.id] = fish._replace(second_tag_applied=tag)
        if tag:
            renumbered.add(fish.id)
        else:
            untagged.append(slip.ledger.evidence.sketch(fish))
    put: list[Record] = [
        first_tags_first(one) if isinstance(one, Fish) else one for one in changed.values()
    ]
    # A lost tag that only brought the record back into step is now known to be on a fish.
    taken = _taken_up(slip)
    delete += [note for number, note in slip.ledger.notes.lost if number in taken]
    if slip.is_read_back:
        put.append(TagNote(new_id(), series.printed(slip.numbers.stop + slip.by), READ, today))
    outcome = "No fish changes its tag."
    if renumbered:
        way = "up" if slip.by > 0 else "down"
        verb = "goes" if len(renumbered) == 1 else "go"
        outcome = f"{len(renumbered):,} fish {verb} {way} by {abs(slip.by)}."
    if untagged:
        until = "" if is_sure else " until that is settled"
        left = f"The {values.listed(untagged, most=2)} will have no tag{until}."
        outcome = f"{outcome} {left}" if renumbered else left
    label = f"renumber tags from {series.printed(start)}"
    return Renumbering(label=label, outcome=outcome, put=put, delete=delete, before=before)


def _taken_up(slip: Slip) -> range:
    """Return the numbers beyond the run that its last fish move onto."""
    return range(slip.numbers.stop, slip.numbers.stop + slip.by)


def _require_room(slip: Slip) -> None:
    series = slip.ledger.series
    for number in _taken_up(slip):
        if number not in series.numbers:
            raise InputError(f"That would run past the end of the series {series}.")


def save(survey: Survey, slip: Slip, change: Renumbering) -> None:
    """Write a renumbering, unless the survey has moved on since it was worked out."""
    series = slip.ledger.series
    # The numbers after a doubt's run are rightly on other fish, unless tags were lost in it.
    stop = slip.numbers.stop + (slip.by if slip.doubt else max(slip.by, 0))
    numbers = range(slip.numbers.start, stop) if slip.is_end_known else range(0)
    known = {use.record.id for use in uses(slip) if use.record}
    for number in sorted(queries.numbers_applied(survey.store, series.prefix, numbers)):
        key = series.key(number)
        for fish in queries.fish_with_tags(survey.store, [key]):
            if was_given(fish, key) and fish.id not in known:
                raise InputError(
                    f"Tag {series.printed(number)} is on another fish, at "
                    f"{survey.evidence.where(fish)}. Nothing was changed. Look at it in Review."
                )
    if not _are_unchanged(survey, change.before):
        raise InputError("These fish have changed since the list was made. Look at it again.")
    survey.commit(change.label, change.put, delete=change.delete)


def _are_unchanged(survey: Survey, records: Iterable[Fish | TagNote]) -> bool:
    return all(survey.store.get(type(record), record.id) == record for record in records)

"""One angler's interview in the survey: finding it and its party, and saving it."""

from collections.abc import Sequence
from itertools import takewhile

from db import own_values, queries
from db.records import Interview, Override, Record, new_id
from fieldapp import values
from fieldapp.entry.creel import records
from fieldapp.protocol import calendar
from fieldapp.protocol.fields.own import carried_from
from fieldapp.protocol.setup import Setup
from fieldapp.rules.creel import Angler, AnglerFinding, anglers_in, check_angler
from fieldapp.rules.fish import set_aside
from fieldapp.survey.open_survey import Survey


def stored(survey: Survey, interview_id: str) -> Angler | None:
    """Return an angler as the survey has them, or None if they are not saved."""
    trip = survey.store.get(Interview, interview_id)
    if trip is None:
        return None
    return next(one for one in records.anglers_on(survey, trip.day) if one.interview == trip)


def party_of(survey: Survey, trip: Interview) -> list[Interview]:
    """Return the saved interviews of this one's party, in order of entry."""
    party = [one for one in records.on_day(survey, Interview, trip.day) if one.party == trip.party]
    return sorted(party, key=lambda one: (one.entered, one.id))


def by_party(anglers: Sequence[Angler]) -> list[list[Angler]]:
    """Group a day's interviews into parties, in the order in which they were entered."""
    parties: dict[str, list[Angler]] = {}
    for angler in anglers:
        parties.setdefault(angler.interview.party, []).append(angler)
    return list(parties.values())


def place_in_party(survey: Survey, trip: Interview) -> int:
    """Return an angler's number in their party, from 1. One who is not saved yet comes last."""
    earlier = takewhile(lambda one: one.id != trip.id, party_of(survey, trip))
    return sum(map(anglers_in, earlier)) + 1


def save(
    survey: Survey,
    angler: Angler,
    *,
    old: Angler | None,
    kept: Sequence[AnglerFinding],
    companions: Sequence[Interview],
) -> None:
    """Write an angler, with an override for each finding that they are kept in spite of.

    `old` is the angler as the survey has them now, if this is a correction. `companions` are the
    party's other interviews, as the changes to this angler's trip leave them.
    """
    angler = _without_impossible_values(angler, kept, survey.setup)
    trip = angler.interview
    if old is None:
        of_day = records.on_day(survey, Interview, trip.day)
        trip = trip._replace(entered=max((one.entered for one in of_day), default=0) + 1)
        angler = angler._replace(interview=trip)

    new_records = _records_of(angler)
    new_records += records.overrides_for(kept)
    party = party_of(survey, trip)
    new_records += [member for member in companions if member not in party]

    old_records = _records_of(old) if old else []
    new_ids = {record.id for record in new_records}
    changed = [record for record in new_records if record not in old_records]
    removed = [record for record in old_records if record.id not in new_ids]
    stale = _stale_overrides(survey, angler, old_records)
    verb = "edit" if old else "add"
    label = f"{verb} {records.interview_name(trip)}"
    survey.commit(label, changed, delete=[*removed, *stale])


def _records_of(angler: Angler) -> list[Record]:
    return [angler.interview, *angler.catch, *angler.fish]


def _without_impossible_values(
    angler: Angler, kept: Sequence[AnglerFinding], setup: Setup
) -> Angler:
    """Move each impossible value to its record's comment, so that the rest can be saved."""
    trip = angler.interview
    if any(finding.code == "trip-times" for _, finding in kept):
        if calendar.has_both_times(trip):
            note = f"start given as {values.clock(trip.start)}"
            trip = trip._replace(start=None)
        else:
            note = f"hours given as {values.figure(trip.hours)}"
            trip = trip._replace(hours=None)
        trip = trip._replace(comment=f"{trip.comment}; {note}" if trip.comment else note)
    examined = []
    for fish in angler.fish:
        findings = [finding for record, finding in kept if record == fish]
        examined.append(set_aside(fish, findings, setup))
    return angler._replace(interview=trip, fish=examined)


def _stale_overrides(survey: Survey, angler: Angler, old_records: list[Record]) -> list[Override]:
    """Return the overrides of the old records whose findings the angler no longer draws."""
    findings = check_angler(angler, place_in_party(survey, angler.interview), survey.evidence)
    standing = {(record.id, finding.code) for record, finding in findings}
    overrides = queries.overrides_of(survey.store, [record.id for record in old_records])
    return [one for one in overrides if (one.record_id, one.code) not in standing]


def companion_of(trip: Interview, setup: Setup) -> Interview:
    """Return the interview of a new angler of the same party, who shares its trip.

    The protocol's own fields may be about the person, so only those that are carried over are kept.
    """
    companion = trip._replace(id=new_id(), comment="", label="", own=None, whole_party=False)
    return own_values.with_values(companion, carried_from(trip, companion, setup))


def as_text(angler: Angler | None) -> str:
    """Return all that is recorded of an angler, to tell later whether any of it has changed.

    A draft stores this. The first release wrote it before an interview had its last three fields
    and a fish its last one, so those are left out while they are empty.
    """
    text = repr(angler)
    for empty in (", whole_party=False, hours=None)", ", own=None)", ", released=False)"):
        text = text.replace(empty, ")")
    return text

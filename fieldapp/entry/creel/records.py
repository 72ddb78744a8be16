"""Saving, deleting and describing creel records."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import TypeVar

from db import queries
from db.records import (
    Count,
    CreelFish,
    Decline,
    Interview,
    InterviewCatch,
    Override,
    Record,
    Species,
    new_id,
)
from fieldapp import values
from fieldapp.entry import marks_seen
from fieldapp.entry.line import Entry
from fieldapp.errors import InputError
from fieldapp.protocol import calendar
from fieldapp.protocol.setup import OWN_CLIP, Setup
from fieldapp.protocol.species import TILES
from fieldapp.rules import dates
from fieldapp.rules.creel import Angler, assemble_anglers
from fieldapp.rules.evidence import Evidence
from fieldapp.rules.findings import Finding, RecordFinding
from fieldapp.rules.fish import override
from fieldapp.rules.own_fields import FIELD_INVALID, FIELD_MISSING, own_field_findings
from fieldapp.survey.open_survey import Survey

R = TypeVar("R", bound=Record)


def on_day(survey: Survey, kind: type[R], day: dt.date) -> list[R]:
    return queries.matching(survey.store, kind, "day", [day])


def anglers_on(survey: Survey, day: dt.date) -> list[Angler]:
    """Return a day's interviews in order of entry, each with its catch and its fish."""
    interviews = on_day(survey, Interview, day)
    ids = [one.id for one in interviews]
    store = survey.store
    return assemble_anglers(
        interviews,
        queries.matching(store, InterviewCatch, "interview_id", ids),
        queries.matching(store, CreelFish, "interview_id", ids),
    )


def delete(survey: Survey, label: str, records: Sequence[Record]) -> None:
    """Delete some records, and their overrides with them."""
    overrides = queries.overrides_of(survey.store, [record.id for record in records])
    survey.commit(f"delete {label}", delete=[*records, *overrides])


def delete_angler(survey: Survey, angler: Angler) -> None:
    parts: list[Record] = [angler.interview, *angler.catch, *angler.fish]
    delete(survey, interview_name(angler.interview), parts)


def decline(survey: Survey, day: dt.date, section: str, mode: str, anglers: int = 1) -> None:
    """Record one or more anglers who would not be interviewed."""
    refusals = [Decline(id=new_id(), day=day, section=section, mode=mode) for _ in range(anglers)]
    survey.commit("count a refusal", refusals)


def unkept_date_findings(survey: Survey, record_id: str, day: dt.date) -> list[Finding]:
    """Return the findings of a future date, unless a person has kept that date on this record."""
    findings = dates.future_findings(day, survey.setup)
    if not findings:
        return []
    kept = {(one.code, one.message) for one in queries.overrides_of(survey.store, [record_id])}
    return [finding for finding in findings if (finding.code, finding.message) not in kept]


def save_refusal(survey: Survey, refusal: Decline, kept: Iterable[Finding] = ()) -> None:
    """Write a corrected refusal, with an override for each finding that was kept."""
    overrides = [override(refusal.id, finding) for finding in kept]
    survey.commit("correct a refusal", [refusal, *overrides])


def save_counts(
    survey: Survey, counts: Sequence[Count], kept: Iterable[tuple[Count, Finding]] = ()
) -> None:
    """Write one count's number for each mode, with an override for each finding that was kept."""
    if not counts:
        raise InputError("Nothing is counted yet. If nobody was there, enter 0.")
    survey.commit(
        f"save the {values.clock(counts[0].time)} count",
        [*counts, *overrides_for(kept)],
        delete=_stale_own_overrides(survey, counts),
    )


def overrides_for(kept: Iterable[RecordFinding]) -> list[Override]:
    """Return the overrides of some findings. Those of one code on one record share one."""
    overrides = [override(record.id, finding) for record, finding in kept]
    return list({one.id: one for one in overrides}.values())


def _stale_own_overrides(survey: Survey, counts: Sequence[Count]) -> list[Override]:
    """Return the overrides about these counts' own fields whose findings no longer stand."""
    standing = set()
    for count in counts:
        standing |= {(count.id, one.code) for one in own_field_findings(count, survey.setup)}
    return [
        one
        for one in queries.overrides_of(survey.store, [count.id for count in counts])
        if one.code in (FIELD_INVALID, FIELD_MISSING) and (one.record_id, one.code) not in standing
    ]


def examined_fish(blank: CreelFish, entry: Entry, evidence: Evidence) -> CreelFish:
    """Fill in a fish from what the clerk typed of it."""
    tag = marks_seen.printed(entry.tag_seen, blank.id, evidence) if entry.tag_seen else None
    return blank._replace(
        length=entry.length,
        sex=entry.sex,
        tag_seen=tag,
        clip_seen=_clip_seen(entry, tag, blank.id, evidence),
        comment=entry.comment,
    )


def _clip_seen(entry: Entry, tag: str | None, fish_id: str, evidence: Evidence) -> str | None:
    """Return the clip that the line names, or else whichever clip this survey marks with."""
    setup = evidence.setup
    if entry.no_mark:
        return None
    if entry.clip_number:
        return setup.settings.clips[entry.clip_number - 1]["fin"].upper()
    # A number whose colour is still to be asked is this survey's, whatever the answer.
    awaits_colour = bool(tag and setup.coloured_tags_like(tag))
    if awaits_colour or marks_seen.came_clipped(entry, tag, fish_id, evidence):
        return OWN_CLIP
    return None


def species_caught(angler: Angler, setup: Setup) -> list[Species]:
    """Return the species in an angler's catch: those with tiles in their order, then by name."""
    tiles = {species.id: number for number, species in setup.species.tiles.items()}
    ids = {line.species_id for line in angler.catch} | {fish.species_id for fish in angler.fish}
    caught = [setup.species.by_id[species_id] for species_id in ids]
    return sorted(caught, key=lambda one: (tiles.get(one.id, TILES + 1), one.name))


def catch_words(angler: Angler, setup: Setup, *, with_fish: bool = False) -> str:
    """Describe an angler's catch, like “WAE 2 kept, 3 released; YEP 5 kept”."""
    lines = {line.species_id: line for line in angler.catch}
    parts = []
    for species in species_caught(angler, setup):
        line = lines.get(species.id) or InterviewCatch("", "", species.id)
        examined = [fish for fish in angler.fish if with_fish and fish.species_id == species.id]
        said = []
        for word, number in (("kept", line.harvested), ("released", line.released)):
            fish = [one for one in examined if one.released == (word == "released")]
            if fish:
                said.append(f"{number} {word} ({', '.join(_briefly(one, setup) for one in fish)})")
            elif number:
                said.append(f"{number} {word}")
        parts.append(f"{species.code} {', '.join(said) or '0 kept'}")
    return "; ".join(parts) or "No catch"


def _briefly(fish: CreelFish, setup: Setup) -> str:
    length = setup.units.show(fish.length) if fish.length is not None else "unmeasured"
    return f"{length} tag {fish.tag_seen}" if fish.tag_seen else length


def fish_words(fish: CreelFish, setup: Setup) -> str:
    """Describe an examined fish, like “16.5 in walleye, male, tag 04417”."""
    length = setup.units.show(fish.length) if fish.length is not None else "unmeasured"
    words = [f"{length} {setup.species.by_id[fish.species_id].name.lower()}"]
    if fish.released:
        words.append("released")
    words += fish_details(fish, setup)
    if not (fish.tag_seen or fish.clip_seen or fish.released):
        words.append("no mark")
    return ", ".join(words)


def fish_details(fish: CreelFish, setup: Setup) -> list[str]:
    """Return words for whichever of a sex, a tag, a clip and a note an examined fish has."""
    words = []
    if sex := {"M": "male", "F": "female"}.get(fish.sex):
        words.append(sex)
    if fish.tag_seen:
        words.append(f"tag {fish.tag_seen}")
    if fish.clip_seen:
        words.append(_clip_words(fish.clip_seen, setup))
    if fish.comment:
        words.append(fish.comment)
    return words


def _clip_words(clip: str, setup: Setup) -> str:
    if clip == OWN_CLIP or not setup.settings.clips:
        return "clipped"
    return f"{clip} clip" if setup.is_own_clip(clip) else f"{clip} clip, which is not a mark"


def interview_name(interview: Interview) -> str:
    """Name an interview in the label of a change, like “the 10:00 interview”."""
    if interview.end is not None:
        return f"the {values.clock(interview.end)} interview"
    if interview.label:
        return f"interview {interview.label}"
    return "an interview"


def party_words(interview: Interview) -> str:
    """Say “party of 3” of an interview that holds a whole party's catch, and else nothing."""
    return f"party of {interview.party_size}" if interview.whole_party else ""


def time_fished(interview: Interview) -> str:
    """Say briefly when a trip was, like “06:30–10:00”, or else how long, like “2.5 hours”."""
    start, end = values.clock(interview.start), values.clock(interview.end)
    if interview.hours is None or calendar.has_both_times(interview):
        return f"{start or '?'}–{end or '?'}" if start or end else "no times"
    if start:
        return f"{values.figure(interview.hours, 2)} h from {start}"
    if end:
        return f"{values.figure(interview.hours, 2)} h to {end}"
    return calendar.hours_words(interview.hours)


def trip_words(interview: Interview, setup: Setup) -> str:
    """Describe a trip, like “party of 3, 06:30 to 10:00 (3.5 h), finished”."""
    state = "finished" if interview.complete else "still fishing"
    return ", ".join(filter(None, [party_words(interview), _span_words(interview, setup), state]))


def trip_length_words(interview: Interview, setup: Setup) -> str:
    hours = calendar.trip_hours(interview, setup.settings)
    return calendar.hours_words(hours) if hours is not None and hours >= 0 else ""


def _span_words(interview: Interview, setup: Setup) -> str:
    if interview.hours is not None and not calendar.has_both_times(interview):
        return time_fished(interview)
    start = values.clock(interview.start) or "?"
    if interview.overnight:
        start += " the day before"
    end = values.clock(interview.end) or "?"
    hours = calendar.trip_hours(interview, setup.settings)
    length = f" ({values.figure(hours, 2)} h)" if hours is not None and hours >= 0 else ""
    return f"{start} to {end}{length}"

"""Keeping the interview that is on screen in the laptop's settings, so that a crash loses none."""

import datetime as dt
from typing import NamedTuple

from db import codec
from db.records import CreelFish, Interview, InterviewCatch, Record
from fieldapp import clock
from fieldapp.entry.creel.trip_changes import TripChange
from fieldapp.protocol.species import SpeciesList
from fieldapp.rules.creel import Angler
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.place import StoredInterview, StoredInterviewLine


class TypedLine(NamedTuple):
    """A line that waits its turn, with the working day and the moment at which it was typed."""

    text: str
    day: dt.date
    at: dt.datetime


class InterviewDraft(NamedTuple):
    """All that an `Interviewer` needs in order to carry on after a restart."""

    angler: Angler
    step: str
    editing: bool
    declined: int
    opened: str
    begun: dt.datetime | None
    unsaved_id: str
    waiting: list[TypedLine]
    typed: frozenset[tuple[str, str]]
    trip_changes: list[TripChange]
    to_ask: list[str]
    resume: Interview | None


def remember(survey: Survey, draft: InterviewDraft) -> None:
    """Write a draft to the laptop's settings, in place of the last."""
    angler = draft.angler
    records: list[Record] = [angler.interview, *angler.catch, *angler.fish]
    stored = StoredInterview(
        step=draft.step,
        editing=draft.editing,
        declined=draft.declined,
        opened=draft.opened,
        begun=clock.to_text(draft.begun),
        records=[codec.to_plain(record) for record in records],
        unsaved_id=draft.unsaved_id,
        waiting=[
            StoredInterviewLine(text=typed.text, day=str(typed.day), at=clock.to_text(typed.at))
            for typed in draft.waiting
        ],
        typed=[list(key) for key in sorted(draft.typed)],
        trip_changes=[list(change) for change in draft.trip_changes],
        to_ask=list(draft.to_ask),
        resume=[codec.to_plain(draft.resume)] if draft.resume else [],
    )
    survey.remember(interview=stored)


def restore(survey: Survey) -> InterviewDraft | None:
    """Return the draft that this laptop last wrote for the survey, if it wrote any."""
    stored = survey.place.get("interview")
    if not stored:
        return None
    records = [codec.from_plain(plain) for plain in stored["records"]]
    # The first release wrote none of the keys that are read with `get`.
    resume = [codec.from_plain(plain) for plain in stored.get("resume", [])]
    return InterviewDraft(
        angler=_angler_from(records, survey.setup.species),
        step=stored["step"],
        editing=stored["editing"],
        declined=stored["declined"],
        opened=stored["opened"],
        begun=clock.from_text(stored.get("begun")),
        unsaved_id=stored.get("unsaved_id", ""),
        waiting=[
            TypedLine(
                text=typed["text"],
                day=dt.date.fromisoformat(typed["day"]),
                at=dt.datetime.fromisoformat(typed["at"]),
            )
            for typed in stored.get("waiting", [])
        ],
        typed=frozenset((species_id, column) for species_id, column in stored.get("typed", [])),
        trip_changes=[TripChange(*change) for change in stored.get("trip_changes", [])],
        to_ask=list(stored.get("to_ask", [])),
        resume=_angler_from(resume, survey.setup.species).interview if resume else None,
    )


def _angler_from(records: list[Record | None], species: SpeciesList) -> Angler:
    """Put an angler together again, without any species that has since left the survey's list."""
    trip, *rest = records
    assert isinstance(trip, Interview)
    listed = species.by_id
    if trip.target_id not in listed:
        trip = trip._replace(target_id=None)
    return Angler(
        interview=trip,
        catch=[one for one in rest if isinstance(one, InterviewCatch) and one.species_id in listed],
        fish=[one for one in rest if isinstance(one, CreelFish) and one.species_id in listed],
    )

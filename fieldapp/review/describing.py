"""Any record, and any value of one, in a few words."""

import json

from db.own_values import is_own, value_of
from db.records import (
    AgeReading,
    Count,
    CreelFish,
    Crew,
    Fish,
    ImportedSheet,
    Interview,
    InterviewCatch,
    Lift,
    MissedCount,
    OlderTag,
    Period,
    Record,
    Setting,
    Shoreline,
    Site,
    Species,
    TagNote,
    TagReturn,
    TagSeries,
)
from fieldapp import values
from fieldapp.entry.creel import records as creel
from fieldapp.entry.netting import display
from fieldapp.protocol import tag_notes, wording
from fieldapp.protocol.fields.catalog import field_named
from fieldapp.protocol.fields.own import plain_text
from fieldapp.protocol.setup import Setup
from fieldapp.survey.open_survey import Survey


def field_word(kind: type[Record], name: str, setup: Setup) -> str:
    """Return what people call one of a record's fields."""
    field = field_named(kind, name, setup)
    if field and field.word:
        return field.word
    return name.removesuffix("_id").replace("_", " ")


def value_text(survey: Survey, record: Record, name: str) -> str:
    """Return one of a record's values in the survey's units, and a linked record by its name."""
    value = value_of(record, name)
    if value is None or value == "":
        return "none"
    if is_own(name):
        return plain_text(value)
    if isinstance(record, Setting) and name == "value":
        return wording.value_words(record.name, json.loads(value))
    if name.endswith("_id"):
        return _linked(survey, value)
    if field := field_named(type(record), name, survey.setup):
        return field.type.shown(value, survey.setup)
    if isinstance(record, Shoreline):
        from fieldapp.survey.setup.outline import outline_of  # numpy is slow to import

        return outline_of(record.outline).words
    if isinstance(value, bool):
        return "yes" if value else "no"
    return values.figure(value, 5) if isinstance(value, float) else str(value)


def _linked(survey: Survey, record_id: str) -> str:
    setup = survey.setup
    for records in (setup.crews, setup.sites, setup.species.by_id, survey.lifts):
        if record_id in records:
            return describe(survey, records[record_id])
    return "one since deleted"


def describe(survey: Survey, record: Record) -> str:
    """Return a few words for any record, even one whose lift, site or species has been deleted."""
    setup = survey.setup
    match record:
        case Fish():
            species = setup.species.by_id.get(record.species_id)
            name = species.name if species else "Fish"
            words = f"{name} {display.headline(record, setup)} {display.marks(record, setup)}"
            return " ".join(words.split())
        case Lift() if record.site_id in setup.sites:
            return setup.lift_name(record)
        case Lift():
            return f"a lift on {record.day}"
        case TagSeries():
            return f"tags {record.first}–{record.last}"
        case Interview():
            return f"the {values.day_name(record.day)} interview, {creel.trip_words(record, setup)}"
        case TagReturn():
            fate = "kept" if record.harvested else "released"
            return f"the return of tag {record.tag}, {fate} on {record.day}"
        case AgeReading():
            return f"{record.reader}'s reading of a sample"
        case InterviewCatch():
            return f"{record.harvested} kept, {record.released} released"
        case Count():
            moment = f"{values.day_name(record.day)} {values.clock(record.time)}"
            return f"the {moment} count of {record.number} ({record.mode})"
        case MissedCount():
            moment = f"{values.day_name(record.day)} {values.clock(record.time)}"
            return f"the missed {moment} count ({record.mode}): {record.reason}"
        case CreelFish() if record.species_id in setup.species.by_id:
            return f"an examined {creel.fish_words(record, setup)}"
        case Shoreline() if record.outline:
            return f"the shoreline ({value_text(survey, record, 'outline')})"
        case Shoreline():
            return "the shoreline"
        case Setting():
            return f"the protocol's {wording.subject_of(record.name)}"
        case TagNote():
            return tag_notes.words(record)
        case OlderTag():
            return f"the older tag {record.tag}"
        case ImportedSheet():
            return f"the import of {record.name}"
        case Crew() | Site() | Species() | Period():
            return record.name
        case _:
            return type(record).__name__.lower()

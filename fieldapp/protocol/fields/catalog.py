"""The declared fields, by the kind of record."""

from collections.abc import Sequence

from db import records
from db.own_values import is_own
from fieldapp.protocol.fields import creel, netting, season, tag_notes
from fieldapp.protocol.fields import setup as of_setup
from fieldapp.protocol.fields.own import former_field, own_fields
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.setup import Setup

FIELDS: dict[type[records.Record], Sequence[RecordField]] = {
    records.Species: of_setup.SPECIES,
    records.Crew: of_setup.CREW,
    records.Site: of_setup.SITE,
    records.TagSeries: of_setup.TAG_SERIES,
    records.Lift: netting.LIFT,
    records.Fish: netting.FISH,
    records.TagNote: tag_notes.TAG_NOTE,
    records.Period: creel.PERIOD,
    records.Shift: creel.SHIFT,
    records.Count: creel.COUNT,
    records.MissedCount: creel.MISSED_COUNT,
    records.Decline: creel.REFUSAL,
    records.Interview: creel.INTERVIEW,
    records.InterviewCatch: creel.INTERVIEW_CATCH,
    records.Spearing: creel.SPEARING,
    records.CreelFish: (
        creel.OF_INTERVIEW,
        creel.OF_SPEARING,
        *creel.EXAMINED_FISH,
        creel.WAS_RELEASED,
    ),
    records.TagReturn: season.TAG_RETURN,
    records.Contact: season.CONTACT,
    records.AgeReading: season.AGE_READING,
    records.YearValue: season.YEAR_VALUE,
}


def field_named(kind: type[records.Record], name: str, setup: Setup) -> RecordField | None:
    """Return a field's declaration. Records that only the program writes have none."""
    for field in (*FIELDS.get(kind, ()), *own_fields(kind, setup)):
        if field.name == name:
            return field
    return former_field(name) if is_own(name) else None

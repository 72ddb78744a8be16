"""The table of tags that were lost, read back, typed or left in doubt."""

from db.records import TagNote
from db.tag_key import tag_key
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.repeats.pairing import Features
from fieldapp.exchange.tables.field_columns import (
    FieldReader,
    Rows,
    date_reader,
    layout_of,
    rows_of,
    stated_in,
)
from fieldapp.exchange.tables.intake import Intake
from fieldapp.exchange.tables.settling import Incoming, RecordTaker, ids_from_content
from fieldapp.protocol import tag_notes
from fieldapp.protocol.fields.tag_notes import TAG_NOTE
from fieldapp.survey.snapshot import Snapshot

COLUMNS = TAG_NOTE
LAYOUT = layout_of(COLUMNS)


def take(columns: Columns, intake: Intake) -> None:
    read_date = date_reader(columns, COLUMNS, intake.setup)
    reader = FieldReader(columns, COLUMNS, read_date=read_date, required=["day", "tag", "event"])
    incoming = [
        Incoming(row.number, TagNote(id="", **given))
        for row, given in intake.read_rows(columns, reader.values)
    ]
    taker = RecordTaker(TagNote, _features, tag_notes.words, stated_in(columns, COLUMNS))
    taker.take(incoming, intake, ids_from_content(intake, TagNote))


def _features(note: TagNote) -> Features:
    name = (tag_key(note.tag), note.event)
    return Features((note.day,), (*name, note.last_tag, note.slip), name=(note.day, *name))


def rows(snapshot: Snapshot) -> Rows:
    notes = sorted(snapshot.of(TagNote).values(), key=lambda note: (note.day, note.tag, note.event))
    return rows_of(notes, COLUMNS, snapshot.setup)

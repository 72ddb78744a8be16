"""Records as the JSON that revisions hold, and as the rows that tables hold."""

import datetime as dt
import json
from collections.abc import Callable, Sequence
from typing import Any

import sqlalchemy as sa

from db import schema
from db.records import CreelFish, Fish, Lift, Record
from db.tag_key import tag_key

Values = dict[str, Any]  # a record's fields, without its id or any that are None

_DATES = {
    kind: [c.name for c in table.c if isinstance(c.type, sa.Date)]
    for kind, table in schema.TABLES.items()
}
# A field added in a later format is absent from older revisions, and takes its default.
BLANKS: dict[type[Record], Values] = {
    kind: dict.fromkeys(kind._fields[1:]) | kind._field_defaults for kind in schema.TABLES
}
# The schema's checks that span fields, which two sound edits could break between them.
SOUND: dict[type[Record], Callable[[Values], bool]] = {
    Fish: lambda v: v["number"] == 1 or not (v["tag_seen"] or v["tag_applied"]),
    Lift: lambda v: bool(v["day"] or v["set_day"]),
    CreelFish: lambda v: bool(v["interview_id"]) != bool(v["spearing_id"]),
}
encode = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False).encode


def values_of(record: Record) -> Values:
    values: Values = {
        k: v for k, v in zip(record._fields[1:], record[1:], strict=True) if v is not None
    }
    for name in _DATES[type(record)]:
        if name in values:
            values[name] = values[name].isoformat()
    return values


def is_sound(record: Record) -> bool:
    return SOUND.get(type(record), lambda _: True)(record._asdict())


def record_of(kind: type[Record], record_id: str, values: Values) -> Record:
    fields = BLANKS[kind] | values
    for name in _DATES[kind]:
        fields[name] = fields[name] and dt.date.fromisoformat(fields[name])
    return kind(record_id, **fields)


def decode(kind: type[Record], record_id: str, data: str | None) -> Record | None:
    return None if data is None else record_of(kind, record_id, json.loads(data))


def row_names(kind: type[Record]) -> tuple[str, ...]:
    return (*kind._fields, "seen_key", "applied_key") if kind is Fish else kind._fields


def row_of(kind: type[Record], record_id: str, values: Values) -> tuple[Any, ...]:
    row = (record_id, *(BLANKS[kind] | values).values())
    if kind is not Fish:
        return row
    seen, applied = values.get("tag_seen"), values.get("tag_applied")
    return *row, seen and tag_key(seen), applied and tag_key(applied)


def to_plain(record: Record) -> list[str]:
    """A record as text, for keeping a draft outside the file."""
    return [schema.TABLES[type(record)].name, record.id, encode(values_of(record))]


def from_plain(plain: Sequence[str]) -> Record | None:
    return decode(schema.KINDS[plain[0]], plain[1], plain[2])

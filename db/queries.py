"""Indexed look-ups, quick enough to run between two keystrokes."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar, cast

import sqlalchemy as sa

from db import codec, schema
from db.current import batches
from db.records import AgeReading, Fish, Override, Record, derived_id
from db.store import Store

R = TypeVar("R", bound=Record)
_FISH = schema.fish.c
_LIFT = schema.lift.c
_KEYS: sa.BindParameter[Any] = sa.bindparam("keys", expanding=True)
_OF_LIFT = (
    schema.select(Fish).where(_FISH.lift_id == sa.bindparam("id")).order_by(_FISH.entered, _FISH.id)
)
# The tag indexes leave out untagged fish, and IS NOT NULL tells SQLite that it may use them.
_WITH_TAG = sa.union(
    *(
        schema.select(Fish).where(_FISH[key] == sa.bindparam("key"), _FISH[key].is_not(None))
        for key in codec.TAG_KEYS.values()
    )
)
_LAST_ENTERED = sa.select(sa.func.max(_FISH.entered))


def _applied_in_span(key: sa.Column[str]) -> sa.Select[Any, Any]:
    return sa.select(key.label("applied_key"), _FISH.entered).where(
        key.between(sa.bindparam("low"), sa.bindparam("high")),
        key.op("GLOB")(sa.bindparam("pattern")),
    )


_IN_SPAN = sa.union_all(
    _applied_in_span(_FISH.applied_key), _applied_in_span(_FISH.second_applied_key)
).subquery()
# SQLite takes a bare column from the row that has the maximum.
_SERIES_USE = sa.select(
    sa.func.count().label("used"),
    sa.func.max(_IN_SPAN.c.entered).label("entered"),
    _IN_SPAN.c.applied_key,
)
_SERIES_KEYS = sa.select(_IN_SPAN.c.applied_key)
_SAMPLED = (
    sa.select(_FISH.sex, sa.func.count())
    .where(
        _FISH.sample.is_not(None),
        _FISH.species_id == sa.bindparam("species"),
        _FISH.length >= sa.bindparam("low"),
        _FISH.length < sa.bindparam("high"),
    )
    .group_by(_FISH.sex)
)


class TagsApplied(NamedTuple):
    """How far a run of tags has been used."""

    used: int
    last_entered: int  # the place of the latest in the order of entry, or 0
    last_number: int | None


def _rows(store: Store, query: sa.Executable, **values: object) -> Sequence[Any]:
    return store.look_up(query, values)


def fish_of_lift(store: Store, lift_id: str) -> list[Fish]:
    return [Fish._make(row) for row in _rows(store, _OF_LIFT, id=lift_id)]


def fish_with_tags(store: Store, keys: Sequence[str]) -> list[Fish]:
    """Return every capture at which one of these tags was seen or applied."""
    # There is nearly always one key, and a query for a list would be built afresh each time.
    rows = [row for key in keys for row in _rows(store, _WITH_TAG, key=key)]
    return list(dict.fromkeys(map(Fish._make, rows)))


def last_entered(store: Store) -> int:
    """Return the highest place that any fish has in the order of entry, or 0 if there is none."""
    [(highest,)] = _rows(store, _LAST_ENTERED)
    return int(highest or 0)


def _spans(prefix: str, numbers: range) -> Iterator[dict[str, object]]:
    """Yield the values of _IN_SPAN that between them cover a run of tags.

    Keys sort as text, so a run of numbers is searched one number of digits at a time.
    """
    first = numbers.start
    last = numbers.stop - 1
    for digits in range(len(str(first)), len(str(last)) + 1):
        smallest = 10 ** (digits - 1) if digits > 1 else 0
        low = max(first, smallest)
        high = min(last, 10**digits - 1)
        pattern = "?" * len(prefix) + "[0-9]" * digits
        yield {"low": f"{prefix}{low}", "high": f"{prefix}{high}", "pattern": pattern}


def series_use(store: Store, prefix: str, numbers: range) -> TagsApplied:
    """Count the tags of a run that were applied, and find the one that was entered last."""
    spans = [_rows(store, _SERIES_USE, **span)[0] for span in _spans(prefix, numbers)]
    latest = max(spans, key=lambda span: (span.used > 0, span.entered or 0))
    key = latest.applied_key  # of a fish with two tags of the run, this may be either
    return TagsApplied(
        used=sum(span.used for span in spans),
        last_entered=latest.entered or 0,
        last_number=int(key[len(prefix) :]) if key else None,
    )


def numbers_applied(store: Store, prefix: str, numbers: range) -> set[int]:
    """Return the numbers of those tags of a run that were applied."""
    applied: set[int] = set()
    for span in _spans(prefix, numbers):
        applied.update(int(key[len(prefix) :]) for (key,) in _rows(store, _SERIES_KEYS, **span))
    return applied


def sampled_by_sex(store: Store, species_id: str, low: int, high: int) -> dict[str, int]:
    """Count the age structures taken from lengths of `low` up to, but not including, `high`."""
    return dict(_rows(store, _SAMPLED, species=species_id, low=low, high=high))


def samples(store: Store) -> Sequence[tuple[str, str, str]]:
    """Return the id, sample number and comment of every fish that has a sample."""
    return _rows(
        store, sa.select(_FISH.id, _FISH.sample, _FISH.comment).where(_FISH.sample.is_not(None))
    )


def measured_by_crew(store: Store, species_id: str, crew_id: str | None) -> int:
    """Count the fish of a species that have a length, in one crew's lifts."""
    lifts = sa.select(_LIFT.id).where(_LIFT.crew_id == crew_id)
    query = sa.select(sa.func.count()).where(
        _FISH.lift_id.in_(lifts), _FISH.species_id == species_id, _FISH.length.is_not(None)
    )
    [(count,)] = _rows(store, query)
    return int(count)


def measured_otherwise(store: Store, length_kind: str) -> int:
    """Count the fish whose length is not of this kind, which is total or fork."""
    is_of_kind = sa.func.coalesce(_FISH.length_kind, "total").startswith(length_kind)
    query = sa.select(sa.func.count()).where(_FISH.length.is_not(None), ~is_of_kind)
    [(count,)] = _rows(store, query)
    return int(count)


def catch_by_lift(store: Store, lift_ids: Sequence[str]) -> dict[str, int]:
    """Return the number of fish in each of these lifts that has any."""
    query = sa.select(_FISH.lift_id, sa.func.sum(_FISH.number)).where(_FISH.lift_id.in_(_KEYS))
    return dict(_rows(store, query.group_by(_FISH.lift_id), keys=lift_ids))


def matching(store: Store, kind: type[R], field: str, wanted: Sequence[object]) -> list[R]:
    """Return the records of a kind whose field has one of these values."""
    query = _matching(schema.TABLES[kind].name, field)
    records: list[R] = []
    for batch in batches(wanted):
        records += [cast(R, kind._make(row)) for row in _rows(store, query, keys=batch)]
    return records


@cache
def _matching(table: str, field: str) -> sa.Executable:
    kind = schema.KINDS[table]
    return schema.select(kind).where(
        schema.TABLES[kind].c[field].in_(sa.bindparam("keys", expanding=True))
    )


def overrides_of(store: Store, record_ids: Sequence[str]) -> list[Override]:
    return matching(store, Override, "record_id", record_ids)


def attached_to(store: Store, record_ids: Sequence[str]) -> list[Record]:
    """Return the overrides and age readings of these records, which cannot outlive them."""
    return [*overrides_of(store, record_ids), *matching(store, AgeReading, "fish_id", record_ids)]


def days_with(store: Store, kind: type[Record]) -> set[dt.date]:
    query = sa.select(schema.TABLES[kind].c.day).distinct()
    return {day for (day,) in _rows(store, query)}


def tally(store: Store, kind: type[Record], field: str) -> dict[Any, int]:
    """Count the records of a kind that have each value of a field. This reads the whole table."""
    column = schema.TABLES[kind].c[field]
    return dict(_rows(store, sa.select(column, sa.func.count()).group_by(column)))


def count_filled(store: Store, kind: type[Record], *fields: str) -> int:
    """Count the records of a kind that have a value in any of these fields."""
    filled = [schema.TABLES[kind].c[field].is_not(None) for field in fields]
    [(count,)] = _rows(store, sa.select(sa.func.count()).where(sa.or_(*filled)))
    return int(count)


def has_any(store: Store, kind: type[Record]) -> bool:
    return bool(_rows(store, sa.select(schema.TABLES[kind].c.id).limit(1)))


def imported_rows(store: Store, record_id: str) -> dict[str, tuple[str, int]]:
    """Return the sheet and the row that gave or corrected a record, by the import's change."""
    sheet, revision = schema.imported_sheet.c, schema.revision.c
    row = sa.func.json_extract(sheet.rows, f'$."{record_id}"')
    query = sa.select(revision.change_id, sheet.name, row).where(
        revision.record_id == sheet.id, revision.parents.is_(None), row.is_not(None)
    )
    return {change_id: (name, number) for change_id, name, number in _rows(store, query)}


def older_tag_prefixes(store: Store) -> list[str]:
    """Return each different thing that stands before the number of an earlier survey's tag."""
    prefix = sa.func.rtrim(schema.older_tag.c.tag, "0123456789")
    return [text for (text,) in _rows(store, sa.select(prefix).distinct().order_by(prefix))]


def setting_history(store: Store, name: str) -> list[str]:
    """Return each value that a setting has had on any laptop, as JSON."""
    revision = schema.revision.c
    query = sa.select(sa.func.json_extract(revision.data, "$.value")).where(
        revision.record_id == derived_id("setting", name), revision.data.is_not(None)
    )
    return [value for (value,) in _rows(store, query.order_by(revision.seq))]


def ever_had_own_value(store: Store, kind: type[Record], name: str) -> bool:
    """Say whether any revision has a value for an own field. This may read the whole history."""
    revision = schema.revision.c
    value = sa.func.json_extract(sa.func.json_extract(revision.data, "$.own"), f'$."{name}"')
    query = sa.select(revision.id).where(
        revision.kind == schema.TABLES[kind].name, value.is_not(None)
    )
    return bool(_rows(store, query.limit(1)))


def has_lift_for(store: Store, purpose: str) -> bool:
    query = sa.select(schema.lift.c.id).where(schema.lift.c.purpose == purpose).limit(1)
    return bool(_rows(store, query))


def change_ids(store: Store) -> set[str]:
    return {change_id for (change_id,) in _rows(store, sa.select(schema.change.c.id))}

"""Indexed look-ups, quick enough to run between two keystrokes."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, TypeVar, cast

import sqlalchemy as sa

from db import schema
from db.current import batches
from db.records import AgeReading, Fish, Override, Record
from db.store import Store

R = TypeVar("R", bound=Record)
_F, _L = schema.fish.c, schema.lift.c
_KEYS: sa.BindParameter[Any] = sa.bindparam("keys", expanding=True)
_OF_LIFT = schema.select(Fish).where(_F.lift_id == sa.bindparam("id")).order_by(_F.entered, _F.id)
_WITH_TAG = sa.union(
    schema.select(Fish).where(_F.seen_key.in_(_KEYS), _F.seen_key.is_not(None)),
    schema.select(Fish).where(_F.applied_key.in_(_KEYS), _F.applied_key.is_not(None)),
)
_LAST_ENTERED = sa.select(sa.func.max(_F.entered))
_IN_SPAN = (
    _F.applied_key.between(sa.bindparam("low"), sa.bindparam("high")),
    _F.applied_key.op("GLOB")(sa.bindparam("pattern")),
)
# SQLite takes a bare column from the row that has the maximum.
_SERIES_USE = sa.select(sa.func.count(), sa.func.max(_F.entered), _F.applied_key).where(*_IN_SPAN)
_SERIES_KEYS = sa.select(_F.applied_key).where(*_IN_SPAN)
_SAMPLED = (
    sa.select(_F.sex, sa.func.count())
    .where(
        _F.sample.is_not(None),
        _F.species_id == sa.bindparam("species"),
        _F.length >= sa.bindparam("low"),
        _F.length < sa.bindparam("high"),
    )
    .group_by(_F.sex)
)


def _rows(store: Store, query: sa.Executable, **values: object) -> Sequence[Any]:
    with store.reading() as connection:
        return connection.execute(query, values).all()


def fish_of_lift(store: Store, lift_id: str) -> list[Fish]:
    return [Fish._make(row) for row in _rows(store, _OF_LIFT, id=lift_id)]


def fish_with_tags(store: Store, keys: Sequence[str]) -> list[Fish]:
    """Every capture at which one of these tags was seen or applied."""
    return [Fish._make(row) for row in _rows(store, _WITH_TAG, keys=keys)]


def last_entered(store: Store) -> int:
    return int(_rows(store, _LAST_ENTERED)[0][0] or 0)


def _spans(prefix: str, numbers: range) -> Iterator[dict[str, object]]:
    """Keys sort as text, so a run of numbers is searched one number of digits at a time."""
    for digits in range(len(str(numbers.start)), len(str(numbers.stop - 1)) + 1):
        low = max(numbers.start, 10 ** (digits - 1) if digits > 1 else 0)
        high = min(numbers.stop, 10**digits) - 1
        pattern = "?" * len(prefix) + "[0-9]" * digits
        yield {"low": f"{prefix}{low}", "high": f"{prefix}{high}", "pattern": pattern}


def series_use(store: Store, prefix: str, numbers: range) -> tuple[int, int, int | None]:
    """How many of a run of tags were applied; when the last was entered; and its number."""
    spans = [_rows(store, _SERIES_USE, **span)[0] for span in _spans(prefix, numbers)]
    _, entered, key = max(spans, key=lambda span: (span[0] > 0, span[1] or 0))
    return sum(span[0] for span in spans), entered or 0, int(key[len(prefix) :]) if key else None


def numbers_applied(store: Store, prefix: str, numbers: range) -> set[int]:
    spans = (_rows(store, _SERIES_KEYS, **span) for span in _spans(prefix, numbers))
    return {int(row[0][len(prefix) :]) for rows in spans for row in rows}


def sampled_by_sex(store: Store, species_id: str, low: int, high: int) -> dict[str, int]:
    """Age structures taken from lengths of `low` up to, but not including, `high`."""
    rows = _rows(store, _SAMPLED, species=species_id, low=low, high=high)
    return {row[0]: row[1] for row in rows}


def samples(store: Store) -> Sequence[tuple[str, str, str]]:
    """Return the id, sample number and comment of every fish that has a sample."""
    return _rows(store, sa.select(_F.id, _F.sample, _F.comment).where(_F.sample.is_not(None)))


def measured_by_crew(store: Store, species_id: str, crew_id: str | None) -> int:
    lifts = sa.select(_L.id).where(_L.crew_id == crew_id)
    query = sa.select(sa.func.count()).where(
        _F.lift_id.in_(lifts), _F.species_id == species_id, _F.length.is_not(None)
    )
    return int(_rows(store, query)[0][0])


def catch_by_lift(store: Store, lift_ids: Sequence[str]) -> dict[str, int]:
    query = sa.select(_F.lift_id, sa.func.sum(_F.number)).where(_F.lift_id.in_(_KEYS))
    return {row[0]: row[1] for row in _rows(store, query.group_by(_F.lift_id), keys=lift_ids)}


def matching(store: Store, kind: type[R], field: str, wanted: Sequence[object]) -> list[R]:
    """The records of a kind whose field has one of these values."""
    query = _matching(schema.TABLES[kind].name, field)
    return [
        cast(R, kind._make(row))
        for some in batches(wanted)
        for row in _rows(store, query, keys=some)
    ]


@cache
def _matching(table: str, field: str) -> sa.Executable:
    kind = schema.KINDS[table]
    return schema.select(kind).where(
        schema.TABLES[kind].c[field].in_(sa.bindparam("keys", expanding=True))
    )


def overrides_of(store: Store, record_ids: Sequence[str]) -> list[Override]:
    return matching(store, Override, "record_id", record_ids)


def attached_to(store: Store, record_ids: Sequence[str]) -> list[Record]:
    """The overrides and age readings, which cannot outlive these records."""
    return [*overrides_of(store, record_ids), *matching(store, AgeReading, "fish_id", record_ids)]


def days_with(store: Store, kind: type[Record]) -> set[dt.date]:
    return {row[0] for row in _rows(store, sa.select(schema.TABLES[kind].c.day).distinct())}

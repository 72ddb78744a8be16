"""The creel tables of periods, counts, missed counts and refusals."""

from collections import Counter
from typing import Any

from db.records import Count, Decline, MissedCount, Period
from fieldapp import values
from fieldapp.entry.creel import scheduling
from fieldapp.errors import InputError
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.repeats.pairing import Features
from fieldapp.exchange.tables.field_columns import (
    FieldReader,
    Rows,
    cells_of,
    date_reader,
    headings_of,
    layout_of,
    own_columns,
    rows_of,
    stated_in,
)
from fieldapp.exchange.tables.intake import Intake
from fieldapp.exchange.tables.settling import Incoming, RecordTaker, ids_from_content
from fieldapp.protocol.fields.creel import COUNT, MISSED_COUNT, MODE, PERIOD, REFUSAL
from fieldapp.protocol.fields.own import own_fields
from fieldapp.protocol.fields.record_field import RecordField, table_columns
from fieldapp.protocol.fields.spelling import AS_TYPED
from fieldapp.protocol.fields.value_types import Whole
from fieldapp.survey.setup.edit import fresh_id
from fieldapp.survey.snapshot import Snapshot

# Each refusal is a record, but its table has one row for all those of a day, section and mode.
_HOW_MANY = RecordField(
    "refusals",
    "Refusals",
    Whole(0, 999),
    meaning="Anglers who would not be interviewed. Other columns are as in counts",
)
PERIOD_COLUMNS = table_columns(PERIOD)
COUNT_COLUMNS = table_columns(COUNT, first="date time section mode count")
REFUSAL_COLUMNS = table_columns(REFUSAL, [_HOW_MANY], first="date section mode refusals")
MISSED_COUNT_COLUMNS = table_columns(MISSED_COUNT, first="date time section mode why_missed")
PERIODS = layout_of(PERIOD_COLUMNS)
COUNTS = layout_of(COUNT_COLUMNS, spread_over="mode")
MISSED_COUNTS = layout_of(MISSED_COUNT_COLUMNS)
REFUSALS = layout_of(REFUSAL_COLUMNS)


def with_section_and_mode(given: dict[str, Any], row: Row, intake: Intake) -> dict[str, Any]:
    """Complete a row's values. Sections that differ only in case or spacing are one."""
    section = row.value("section", str) or ""
    section = intake.sections.setdefault(values.folded(section), section)
    return {"mode": "boat", **given, "section": section}


def _modes(text: str) -> str:
    return ",".join(MODE.read(mode, AS_TYPED, unit="") for mode in text.split(","))


def take_periods(columns: Columns, intake: Intake) -> None:
    reader = FieldReader(
        columns,
        PERIOD_COLUMNS,
        read_date=date_reader(columns, PERIOD_COLUMNS, intake.setup),
        skip=["modes"],
        required=["first_day", "last_day"],
    )
    known = intake.known(Period)

    stated = stated_in(columns, PERIOD_COLUMNS)

    def take(row: Row) -> str:
        given = reader.values(row)
        if "hours" not in given:
            raise InputError("The fishable hours are missing.", "hours")
        given.setdefault("name", f"{given['first_day']:%B}")
        period = Period(id="", modes=row.value("modes", _modes) or "", **given)
        period = period._replace(id=_period_id(period, intake))
        current = known.get(period.id)
        if not current or intake.changes(period, current, stated):
            scheduling.require_sound(period, known.values())
        return intake.add_or_correct(period, row.number, f"the period {period.name}", stated)

    intake.take_rows(columns, take)


def _period_id(period: Period, intake: Intake) -> str:
    """Return the id of the period that shares a row's first or last day, or else a new one."""
    known = intake.known(Period)
    for other in known.values():
        if other.id not in intake.table.written:
            for one in (other, *intake.earlier.versions(other)):
                if one.first_day == period.first_day or one.last_day == period.last_day:
                    return other.id
    return fresh_id("period", str(period.first_day), known)


def _count_features(count: Count) -> Features:
    occasion = (count.time, count.section, count.mode)
    name = None if count.time is None else (count.day, *occasion)
    return Features((count.day,), (*occasion, count.number), name=name, is_telling=count.number > 0)


def _count_words(count: Count) -> str:
    return " ".join(f"the {count.mode} count of {count.day} {values.clock(count.time)}".split())


def take_counts(columns: Columns, intake: Intake) -> None:
    fields = [*COUNT_COLUMNS, *own_fields(Count, intake.setup)]
    read_date = date_reader(columns, COUNT_COLUMNS, intake.setup)
    reader = FieldReader(columns, fields, read_date=read_date, required=["day"], spare=["time"])
    intake.note_default(columns, mode="boat")

    def read(row: Row) -> Count:
        given = reader.values(row)
        if "number" not in given:
            raise InputError(
                "The count is missing. Write 0 for none, or remove the row if no count was made.",
                "count",
            )
        given.setdefault("time", None)
        return Count(id="", **with_section_and_mode(given, row, intake))

    rows = [Incoming(row.number, count) for row, count in intake.read_rows(columns, read)]
    taker = RecordTaker(Count, _count_features, _count_words, stated_in(columns, fields))
    taker.take(rows, intake, ids_from_content(intake, Count))
    for _, count, _ in rows:
        intake.table.totals.update(counts=1, counted=count.number)


def take_missed_counts(columns: Columns, intake: Intake) -> None:
    read_date = date_reader(columns, MISSED_COUNT_COLUMNS, intake.setup)
    reader = FieldReader(
        columns, MISSED_COUNT_COLUMNS, read_date=read_date, required=["day", "reason"]
    )
    intake.note_default(columns, mode="boat")
    rows = []
    for row, given in intake.read_rows(columns, reader.values):
        given.setdefault("time", None)
        missed = MissedCount(id="", **with_section_and_mode(given, row, intake))
        rows.append(Incoming(row.number, missed))

    def features(one: MissedCount) -> Features:
        occasion = (one.time, one.section, one.mode)
        return Features((one.day,), (*occasion, one.reason), name=(one.day, *occasion))

    stated = stated_in(columns, MISSED_COUNT_COLUMNS)
    taker = RecordTaker(MissedCount, features, lambda one: f"a missed count of {one.day}", stated)
    taker.take(rows, intake, ids_from_content(intake, MissedCount))


def take_refusals(columns: Columns, intake: Intake) -> None:
    read_date = date_reader(columns, REFUSAL_COLUMNS, intake.setup)
    reader = FieldReader(columns, REFUSAL_COLUMNS, read_date=read_date, required=["day"])
    rows = []
    for row, given in intake.read_rows(columns, reader.values):
        how_many = given.pop("refusals", 0)
        refusal = Decline(id="", **with_section_and_mode(given, row, intake))
        rows += [Incoming(row.number, refusal)] * how_many

    def features(one: Decline) -> Features:
        content = (one.section, one.mode)
        return Features((one.day,), content, name=(one.day, *content), is_telling=False)

    taker = RecordTaker(
        Decline, features, lambda one: f"a refusal of {one.day}", ["day", "section", "mode"]
    )
    taker.take(rows, intake, ids_from_content(intake, Decline))


def period_rows(snapshot: Snapshot) -> Rows:
    return rows_of(snapshot.setup.periods, PERIOD_COLUMNS, snapshot.setup)


def count_rows(snapshot: Snapshot) -> Rows:
    counts = sorted(
        snapshot.of(Count).values(),
        key=lambda count: (count.day, count.time or 0, count.section, count.mode, count.number),
    )
    return rows_of(counts, [*COUNT_COLUMNS, *own_columns(Count, snapshot)], snapshot.setup)


def missed_count_rows(snapshot: Snapshot) -> Rows:
    missed = sorted(
        snapshot.of(MissedCount).values(),
        key=lambda one: (one.day, one.time or 0, one.section, one.mode),
    )
    return rows_of(missed, MISSED_COUNT_COLUMNS, snapshot.setup)


def refusal_rows(snapshot: Snapshot) -> Rows:
    alike = Counter(refusal._replace(id="") for refusal in snapshot.of(Decline).values())
    yield headings_of(REFUSAL_COLUMNS, snapshot.setup)
    for refusal, how_many in sorted(alike.items()):
        yield cells_of(refusal, REFUSAL_COLUMNS, snapshot.setup, refusals=how_many)

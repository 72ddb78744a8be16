"""The kinds of table that go in and out."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from db.records import (
    AgeReading,
    Count,
    Decline,
    Fish,
    Interview,
    Lift,
    MissedCount,
    Period,
    Record,
    Site,
    Spearing,
    TagNote,
    TagReturn,
    YearValue,
)
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.headings import Layout
from fieldapp.exchange.tables import (
    ages,
    catch,
    catch_columns,
    choices,
    creel,
    interview_catch,
    interview_columns,
    interviews,
    sites,
    spearing,
    tag_notes,
    tag_returns,
    tag_series,
    years,
)
from fieldapp.exchange.tables.field_columns import Rows, with_own_headings
from fieldapp.exchange.tables.intake import Intake
from fieldapp.protocol.fields.own import own_fields
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.setup import Setup
from fieldapp.survey.snapshot import Snapshot


class TableKind(NamedTuple):
    """One kind of table: its columns, and how it is known, imported and exported.

    Each entry of `known_by` is a set of columns that shows a table to be of this kind. A column
    after a minus sign is one of the catch table's, which must be absent.
    """

    columns: Sequence[RecordField]  # as exported
    layout: Layout  # as imported
    take: Callable[[Columns, Intake], None]
    rows: Callable[[Snapshot], Rows] | None  # None for a kind that is only imported
    needs: Sequence[str]  # the columns without which it cannot be imported
    known_by: Sequence[str]
    exported_with: type[Record] | None = None  # it is exported only if the survey has some of these
    with_own_fields: Sequence[type[Record]] = ()  # the records whose own fields are columns too

    def own_columns(self, setup: Setup) -> list[RecordField]:
        return [field for kind in self.with_own_fields for field in own_fields(kind, setup)]

    def layout_in(self, setup: Setup) -> Layout:
        """Return the headings by which this table is imported into one survey."""
        return with_own_headings(self.layout, self.own_columns(setup))


# Tables are imported in this order, whatever the order of the files.
KINDS = {
    "tag_series": TableKind(
        columns=tag_series.COLUMNS,
        layout=tag_series.LAYOUT,
        take=tag_series.take,
        rows=tag_series.rows,
        needs=["first", "last"],
        known_by=["first last"],
    ),
    "tag_notes": TableKind(
        columns=tag_notes.COLUMNS,
        layout=tag_notes.LAYOUT,
        take=tag_notes.take,
        rows=tag_notes.rows,
        needs=["date", "tag", "tag_event"],
        known_by=["tag_event"],
        exported_with=TagNote,
    ),
    "sites": TableKind(
        columns=sites.COLUMNS,
        layout=sites.LAYOUT,
        take=sites.take,
        rows=sites.rows,
        needs=["site"],
        known_by=["site latitude -species -date"],
        exported_with=Site,
    ),
    "tag_returns": TableKind(
        columns=[*tag_returns.RETURN_COLUMNS, *tag_returns.CONTACT_COLUMNS],
        layout=tag_returns.LAYOUT,
        take=tag_returns.take,
        rows=tag_returns.rows,
        needs=["tag", "date"],
        known_by=[
            "tag harvested -fate",
            "tag harvested -species -site -sex",
            "tag angler -sex -gear",
            "tag last_name",
            "tag address",
        ],
        exported_with=TagReturn,
    ),
    "interviews": TableKind(
        columns=interview_columns.INTERVIEW_COLUMNS,
        layout=interview_columns.INTERVIEWS,
        take=interviews.take_interviews,
        with_own_fields=[Interview],
        rows=interview_columns.interview_rows,
        needs=["date"],
        known_by=[
            "date start end -species -gear -nights",
            "interview start",
            "interview date hours",
            "date party_size",
            "date angler_hours",
        ],
        exported_with=Interview,
    ),
    "periods": TableKind(
        columns=creel.PERIOD_COLUMNS,
        layout=creel.PERIODS,
        take=creel.take_periods,
        rows=creel.period_rows,
        needs=["start", "end", "hours"],
        known_by=["start end -species -gear -nights"],
        exported_with=Period,
    ),
    "interview_catch": TableKind(
        columns=interview_columns.CATCH_COLUMNS,
        layout=interview_columns.CATCH,
        take=interview_catch.take_catch,
        rows=interview_columns.catch_rows,
        needs=["interview", "species"],
        known_by=[
            "interview harvested",
            "interview released",
            "interview caught",
            "interview count fate",
        ],
        exported_with=Interview,
    ),
    "creel_fish": TableKind(
        columns=interview_columns.FISH_COLUMNS,
        layout=interview_columns.FISH,
        take=interview_catch.take_fish,
        rows=interview_columns.fish_rows,
        needs=["interview", "species"],
        known_by=["interview species"],
        exported_with=Interview,
    ),
    "refusals": TableKind(
        columns=creel.REFUSAL_COLUMNS,
        layout=creel.REFUSALS,
        take=creel.take_refusals,
        rows=creel.refusal_rows,
        needs=["date", "refusals"],
        known_by=["refusals"],
        exported_with=Decline,
    ),
    "missed_counts": TableKind(
        columns=creel.MISSED_COUNT_COLUMNS,
        layout=creel.MISSED_COUNTS,
        take=creel.take_missed_counts,
        rows=creel.missed_count_rows,
        needs=["date", "why_missed"],
        known_by=["why_missed"],
        exported_with=MissedCount,
    ),
    "counts": TableKind(
        columns=creel.COUNT_COLUMNS,
        layout=creel.COUNTS,
        take=creel.take_counts,
        with_own_fields=[Count],
        rows=creel.count_rows,
        needs=["date", "count"],
        known_by=["mode count", "time count -species", "section count -species"],
        exported_with=Count,
    ),
    "spearing": TableKind(
        columns=spearing.NIGHT_COLUMNS,
        layout=spearing.SPEARING,
        take=spearing.take_spearing,
        rows=spearing.spearing_rows,
        needs=["date", "species", "speared"],
        known_by=["speared"],
        exported_with=Spearing,
    ),
    "speared_fish": TableKind(
        columns=spearing.FISH_COLUMNS,
        layout=spearing.SPEARED_FISH,
        take=spearing.take_speared_fish,
        rows=spearing.speared_fish_rows,
        needs=["night", "species"],
        known_by=["night species -date"],
        exported_with=Spearing,
    ),
    "lifts": TableKind(
        columns=catch_columns.LIFTS_COLUMNS,
        layout=catch_columns.LIFTS_LAYOUT,
        take=catch.take,
        with_own_fields=[Lift],
        rows=None,
        needs=["date"],
        known_by=[],  # only its values can tell it from a catch: see `judging.table_kinds`
    ),
    "catch": TableKind(
        columns=catch_columns.COLUMNS,
        layout=catch_columns.LAYOUT,
        take=catch.take,
        with_own_fields=[Lift, Fish],
        rows=catch_columns.rows,
        needs=["date", "species"],
        known_by=[
            "species",
            "date",
            "length",
            "length_in",
            "length_mm",
            "length_cm",
            "fork_length_in",
            "fork_length_mm",
        ],
    ),
    "ages": TableKind(
        columns=ages.COLUMNS,
        layout=ages.LAYOUT,
        take=ages.take,
        rows=ages.rows,
        needs=["sample", "age"],
        known_by=["sample reader age", "sample age -date -length -length_in -length_mm -length_cm"],
        exported_with=AgeReading,
    ),
    "years": TableKind(
        columns=years.COLUMNS,
        layout=years.LAYOUT,
        take=years.take,
        rows=years.rows,
        needs=["year"],
        known_by=["year -species -date -site -length -length_in -length_mm -length_cm"],
        exported_with=YearValue,
    ),
    "choices": TableKind(
        columns=choices.COLUMNS,
        layout=choices.LAYOUT,
        take=choices.take,
        rows=choices.rows,
        needs=["choice", "value"],
        known_by=["choice value"],
    ),
}
# What export writes beside the tables, and import passes over: its name, and its first heading.
DERIVED = {
    "dictionary": "table",
    "about": "lake",
    "histories": "tag",
    "estimates": "species",
    "daily tables": "species",
    "summary": "species",
    "age-0 index": "species",
    "recapture run": "species",
    "run strata": "species",
    "creel effort": "by",
    "creel catch": "by",
    "creel targets": "species",
    "creel lengths": "species",
    "creel length groups": "species",
    "creel answers": "of",
    "creel warnings": "code",
}


@lru_cache(maxsize=4096)
def is_field(heading: str) -> bool:
    return any(kind.layout.field_of(heading) for kind in KINDS.values())


def kind_of(headings: Sequence[str], given: Sequence[str] = ()) -> str | None:
    """Return the first kind that fits these headings, and the columns `given` for every row."""
    headings = [*headings, *given]
    as_catch = {catch_columns.LAYOUT.field_of(heading) for heading in headings}
    absent = {f"-{name}" for name in catch_columns.LAYOUT.fields if name not in as_catch}
    # Catch fits most loosely, so it is tried last.
    for name in sorted(KINDS, key=lambda name: name == "catch"):
        signs = {KINDS[name].layout.field_of(heading) for heading in headings} | absent
        if any(signs.issuperset(known_by.split()) for known_by in KINDS[name].known_by):
            return name
    return None

"""The columns of the tables of interviews, their catch, and the fish that the clerk examined."""

from collections import Counter
from collections.abc import Iterable

from db.records import Interview
from fieldapp import clock
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.tables import cells
from fieldapp.exchange.tables.field_columns import (
    Rows,
    cells_of,
    headings_of,
    layout_of,
    own_columns,
)
from fieldapp.protocol.fields.creel import (
    EXAMINED_FISH,
    INTERVIEW,
    INTERVIEW_CATCH,
    OF_INTERVIEW,
    WAS_RELEASED,
)
from fieldapp.protocol.fields.record_field import RecordField, table_columns
from fieldapp.protocol.fields.value_types import Date, Number, Time, ValueType, Whole
from fieldapp.survey.snapshot import Snapshot

# The record says only whether the trip began the day before.
_START_DATE = RecordField(
    "start_date",
    "Date started",
    Date(),
    meaning="Day on which fishing began, if it was the day before",
    on_paper=False,
)
INTERVIEW_COLUMNS = table_columns(
    INTERVIEW,
    [_START_DATE],
    first="interview date section mode party party_size start end complete target bait "
    "start_date comment",
)
CATCH_COLUMNS = table_columns(INTERVIEW_CATCH)
FISH_COLUMNS = table_columns([OF_INTERVIEW], EXAMINED_FISH, [WAS_RELEASED])

# Other agencies' sheets say these in place of our own columns. They are never exported.
TIME = RecordField("time", "Time", Time(), other_headings="interviewtime|time(of)?interview(ed)?")
_OF_TRIP = (
    TIME,
    RecordField("minutes", "Minutes", Number(0, 1e4), other_headings="min(ute)?s?(fished)?"),
    RecordField("angler_hours", "Angler hours", Number(0, 1e3), other_headings="anglerhrs"),
)
_WHICH_INTERVIEW = (
    RecordField("date", "Date", Date()),
    RecordField(
        "clerk", "Clerk", ValueType(), other_headings="(creel)?clerk(id|name)?|interviewer"
    ),
)
_OF_CATCH = (
    RecordField("caught", "Caught", Whole(0, 9999), other_headings="(number|no|num|total)caught"),
    RecordField("count", "Count", Whole(0, 9999), other_headings="fishcount|quantity|qty"),
    RecordField("fate", "Fate", ValueType(), other_headings="disposition|keptreleased"),
)
_RISKY = "harvest|kept|releas|caught|catch"
INTERVIEWS = layout_of(
    [*INTERVIEW_COLUMNS, *_OF_TRIP, _WHICH_INTERVIEW[1], *CATCH_COLUMNS[1:], *_OF_CATCH],
    risky_headings=_RISKY,
    spread_over="species",
)
CATCH = layout_of(
    [*CATCH_COLUMNS, *_OF_CATCH, *_WHICH_INTERVIEW], risky_headings=_RISKY, spread_over="species"
)
FISH = layout_of([*FISH_COLUMNS, *_WHICH_INTERVIEW], risky_headings=cells.MARK_OR_LENGTH)


def name_in(row: Row) -> str:
    """Return the name by which a row points to an interview. Each clerk may count from 1."""
    return f"{row.text('clerk')} {row.text('interview')}".strip()


def labels_of(interviews: Iterable[Interview]) -> dict[str, str]:
    """Return each interview's name in an export: its own if no other has it, or else its id."""
    every = list(interviews)
    uses = Counter(one.label for one in every)
    return {one.id: one.label if one.label and uses[one.label] == 1 else one.id for one in every}


def interview_rows(snapshot: Snapshot) -> Rows:
    labels = labels_of(snapshot.of(Interview).values())
    columns = [*INTERVIEW_COLUMNS, *own_columns(Interview, snapshot)]
    yield headings_of(columns, snapshot.setup)
    for one in (angler.interview for angler in snapshot.anglers):
        start_date = one.day - clock.ONE_DAY if one.overnight else None
        yield cells_of(one, columns, snapshot.setup, label=labels[one.id], start_date=start_date)


def catch_rows(snapshot: Snapshot) -> Rows:
    labels = labels_of(snapshot.of(Interview).values())
    yield headings_of(CATCH_COLUMNS, snapshot.setup)
    for angler in snapshot.anglers:
        label = labels[angler.interview.id]
        for catch in angler.catch:
            yield cells_of(catch, CATCH_COLUMNS, snapshot.setup, interview_id=label)


def fish_rows(snapshot: Snapshot) -> Rows:
    labels = labels_of(snapshot.of(Interview).values())
    yield headings_of(FISH_COLUMNS, snapshot.setup)
    for angler in snapshot.anglers:
        label = labels[angler.interview.id]
        for fish in angler.fish:
            yield cells_of(fish, FISH_COLUMNS, snapshot.setup, interview_id=label)

"""The columns of the `catch` table, which has a row for each fish with its lift beside it."""

from collections.abc import Iterable
from operator import itemgetter

from db.records import Fish, Lift
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.tables import cells, tallies
from fieldapp.exchange.tables.catch_ids import key_text
from fieldapp.exchange.tables.catch_marks import MARK_HEADINGS, Marks
from fieldapp.exchange.tables.field_columns import (
    Rows,
    cells_of,
    headings_of,
    layout_of,
    own_columns,
    stated_in,
)
from fieldapp.exchange.tables.lengths import LENGTHS
from fieldapp.protocol import length_kinds
from fieldapp.protocol.fields.netting import FISH, HOURS, LIFT, NETS, ONLY_IMPORTED, SECONDS
from fieldapp.protocol.fields.own import own_fields
from fieldapp.protocol.fields.record_field import RecordField, named, table_columns
from fieldapp.protocol.fields.value_types import ValueType
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import Units
from fieldapp.survey.snapshot import Snapshot

OF_LIFT = table_columns(LIFT)
OF_FISH = table_columns(FISH)
LIFT_KEY = RecordField(
    "lift_key",
    "Lift key",
    ValueType(),
    other_headings="(set|effort|event|haul|run)(key|id)|uid",
    meaning="Joins fish to a table of lifts. In an export, leave it as it is",
    on_paper=False,
)
FISH_KEY = RecordField(
    "fish_key",
    "Fish key",
    ValueType(),
    meaning="Lets an edited export update its fish. Leave it as it is, and empty for a new fish",
    on_paper=False,
)
_OF_RECORDS = table_columns(
    LIFT,
    FISH,
    first="date crew site gear nights effective latitude longitude species length sex count "
    "tag_seen clip_seen tag_applied clip_applied fate comment weight sample lift set_date minutes "
    "water lift_comment age lift_finished purpose distance",
)
COLUMNS = [*_OF_RECORDS, LIFT_KEY, FISH_KEY]
LAYOUT = layout_of(
    [*COLUMNS, *ONLY_IMPORTED],
    risky_headings=cells.MARK_OR_LENGTH + r"|dead|mort|^net\b",
    spread_over="species",
)
LIFTS_COLUMNS = [LIFT_KEY, *OF_LIFT]
LIFTS_LAYOUT = layout_of([*LIFTS_COLUMNS, HOURS, SECONDS, NETS, named(FISH, "comment")])
LIFT_HEADINGS = [
    heading for field in (*OF_LIFT, HOURS, SECONDS, NETS, LIFT_KEY) for heading in field.headings
]
# A row with none of these has a species at most, and may be filler.
FISH_DETAILS = frozenset(LAYOUT.fields) - {*LIFT_HEADINGS, "species"}


def stated_of_fish(columns: Columns, setup: Setup) -> list[str]:
    """Return the fields of a fish that a table says something about, even by an empty cell."""
    names = stated_in(columns, [*OF_FISH, *own_fields(Fish, setup)])
    if any(map(columns.has, LENGTHS)):
        names += ["length", "other_length", "length_kind"]
    tallied = tallies.stated(columns)
    if any(map(columns.has, MARK_HEADINGS)) or "recapture" in tallied:
        names += [*Marks._fields, "fate"]
    for heading, name in (("dead", "fate"), ("sex", "sex"), ("count", "number")):
        if columns.has(heading) or heading in tallied:
            names.append(name)
    return list(dict.fromkeys(names))


def stated_of_lift(columns: Columns, setup: Setup) -> list[str]:
    """Return the fields of a lift that a table says something about, but for its site and crew."""
    names = stated_in(columns, [*OF_LIFT, *own_fields(Lift, setup)])
    if columns.has("hours") or columns.has("seconds"):
        names.append("minutes")
    if columns.has(NETS.name):
        names.append("nights")
    return [name for name in dict.fromkeys(names) if name not in ("site_id", "crew_id")]


def lift_labels(lifts: Iterable[Lift]) -> dict[str, str]:
    """Return each lift's `lift` cell: its own label, or a number where it needs telling apart."""
    taken = set()
    labels = {}
    for lift in sorted(lifts, key=lambda lift: (not lift.label, lift.entered, lift.id)):
        label, count = lift.label, 1
        while (key := (lift.day, lift.site_id, lift.gear, label)) in taken:
            count += 1
            label = f"{lift.label} {count}".strip()
        taken.add(key)
        labels[lift.id] = label
    return labels


def rows(snapshot: Snapshot) -> Rows:
    """Return a row for each fish, and one with no fish for each empty lift."""
    setup = snapshot.setup
    labels = lift_labels(snapshot.lifted)
    own_of_lift, own_of_fish = own_columns(Lift, snapshot), own_columns(Fish, snapshot)
    of_lift, of_fish = [*OF_LIFT, *own_of_lift], [*OF_FISH, *own_of_fish]
    columns = [*_OF_RECORDS, *own_of_lift, *own_of_fish]
    in_order = itemgetter(*([*of_lift, *of_fish].index(field) for field in columns))
    no_fish: list[object] = [None for _ in of_fish]
    yield headings_of([*columns, LIFT_KEY, FISH_KEY], setup)
    for lift in snapshot.lifted:
        lift_cells = cells_of(
            lift, of_lift, setup, label=labels[lift.id], purpose=_purpose(lift, snapshot)
        )
        if not snapshot.by_lift[lift.id]:
            yield *in_order(lift_cells + no_fish), key_text(lift), None
        for fish in snapshot.by_lift[lift.id]:
            fish_cells = cells_of(_as_measured(fish, setup.units), of_fish, setup)
            yield *in_order(lift_cells + fish_cells), key_text(lift), key_text(fish)


def _purpose(lift: Lift, snapshot: Snapshot) -> str | None:
    """Return a lift's purpose as it is used. Only summer netting that nobody has named has none."""
    if lift.purpose or not lift.day:
        return lift.purpose
    return "marking" if lift.day <= (snapshot.marking_ends or lift.day) else None


def _as_measured(fish: Fish, units: Units) -> Fish:
    """Return a fish with only what was measured, and each length under its true heading."""
    if length_kinds.is_converted(fish):
        fish = fish._replace(length=None)  # importing it converts it again
    if length_kinds.kind_of(fish) != units.length_kind:
        fish = fish._replace(length=fish.other_length, other_length=fish.length)
    return fish

"""The data dictionary that goes with an export: what each column of each table means."""

from fieldapp.exchange.tables.field_columns import Rows, own_columns
from fieldapp.exchange.tables.kinds import KINDS, TableKind
from fieldapp.protocol.fields.measures import UNIT_NAMES
from fieldapp.protocol.units import UNITS, units_of
from fieldapp.survey.snapshot import Snapshot

# Tables that have no records of their own, and so no declared fields.
_OTHER_TABLES = {
    "capture histories": {
        "tag": "The fish's first tag. Empty if it died unmarked",
        "sex": "At first capture",
        "length": "At first capture, in the unit named",
        "removed": "yes if it died or was kept at its last capture",
        "dYYYYMMDD": "1 if caught that day, otherwise 0",
    },
    "shoreline": {
        "shore_part": "The number of the outline or line, whose points are in order",
        "shore_kind": "lake; island (of the lake before it); or line",
        "latitude": "Decimal degrees north (WGS 84)",
        "longitude": "Decimal degrees east (WGS 84); west is negative",
    },
}
# The order in which a reader meets the tables. Any other kind follows them.
_FIRST = (
    *("catch", "tag_series", "capture histories"),
    *("periods", "counts", "interviews", "interview_catch", "creel_fish", "refusals"),
    *(
        "missed_counts",
        "spearing",
        "speared_fish",
        "sites",
        "tag_returns",
        "ages",
        "years",
        "choices",
    ),
)


def rows(snapshot: Snapshot) -> Rows:
    yield "table", "column", "meaning"
    exported = [name for name, kind in KINDS.items() if kind.rows]
    for table in dict.fromkeys([*_FIRST, *exported, *_OTHER_TABLES]):
        meanings = _OTHER_TABLES.get(table) or _meanings(KINDS[table], snapshot)
        for heading, meaning in meanings.items():
            yield table, heading, meaning


def _meanings(kind: TableKind, snapshot: Snapshot) -> dict[str, str]:
    """Return each heading that an export of a table can have, in any unit, with its meaning."""
    every_units = [units_of(unit, length) for length in ("total", "fork") for unit in UNITS]
    own = [field for owner in kind.with_own_fields for field in own_columns(owner, snapshot)]
    meanings = {field.stem: field.meaning for field in own}
    built_in = {}
    for field in kind.columns:
        if not field.meaning:  # another column's meaning says that this one is as in catch
            continue
        for units in every_units:
            built_in[field.exported_heading(units)] = field.meaning.format(
                unit=UNIT_NAMES.get(field.type.unit(units)), Kind=units.length_kind.capitalize()
            )
    return built_in | meanings

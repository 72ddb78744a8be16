"""A daily table in a file, for the multiple-census calculator."""

import dataclasses
from collections import defaultdict
from pathlib import Path

import estimators
from fieldapp import values
from fieldapp.errors import Refusal
from fieldapp.exchange.columns import Columns, Layout, Options, Row, mapped_fields
from fieldapp.exchange.table import read_table
from fieldapp.protocol import settings

_MARKS = ("new_marks", "marked_released", "marked_at_large")
_COUNTS = ("caught", "recaptured", *_MARKS, "removed")
# Single letters and "marks" mean different things in different books, so they are asked about.
_LAYOUT = Layout(
    (*_COUNTS, "date", "label"),
    dict.fromkeys(("catch", "captured", "captures"), "caught")
    | dict.fromkeys(("recap", "recaps", "recaptures"), "recaptured")
    | dict.fromkeys(("removals", "deaths"), "removed")
    | {"day": "date"},
)


def calculate(
    path: Path, by: str | None, maps: dict[str, str], df: str
) -> dict[str, estimators.MultipleCensus]:
    """An estimate for each value of the `by` column, or one named for the file."""
    table = read_table(path)
    maps = {**maps, by: "label"} if by else maps
    for column, target in maps.items():
        if not mapped_fields(table, Options(maps={column: target})):
            headings = values.listed(table.headings, most=12)
            raise Refusal(f"{table.name} has no column “{column}”; its headings are {headings}.")
    columns = Columns(table, _LAYOUT, Options(maps=maps))
    columns.require("caught", "recaptured")
    _require_marks(columns)
    groups = defaultdict(list)
    for row in columns:
        groups[row.text("label") if columns.has("label") else path.stem].append(row)
    if not groups:
        raise Refusal(f"{table.name} has headings but no days.")
    if "" in groups:
        raise Refusal(str(columns.problem(groups[""][0].number, "label", "The cell is empty.")))
    return {label: _estimate(rows, columns, df) for label, rows in groups.items()}


def _require_marks(columns: Columns) -> None:
    given = [name for name in _MARKS if columns.has(name)]
    if len(given) > 1:
        raise Refusal(
            f"{columns.table.name} gives the marks in {len(given)} ways. Keep one, and pass over "
            f"another with --map {columns.heading(given[-1])}=ignore."
        )
    if not given:
        unused = columns.unused
        likely = [h for h in unused if "mark" in h.lower() or h.lower() in ("m", "r")] or unused
        column = likely[0] if len(likely) == 1 else "COLUMN"
        question = f"what does {values.listed([f'“{h}”' for h in likely], 'or')} count?"
        raise Refusal(
            f"{columns.table.name}: {question if likely else 'there is no column of marks.'} "
            f"Use --map {column}=new_marks for fish newly marked that day, "
            f"--map {column}=marked_released for all marked fish released, recaptures included, "
            f"or --map {column}=marked_at_large for the running total at the start of the day."
        )


def _estimate(rows: list[Row], columns: Columns, df: str) -> estimators.MultipleCensus:
    counts: dict[str, list[int | None]] = {name: [] for name in _COUNTS if columns.has(name)}
    for row in rows:
        try:
            row.require_fit()
            if any((cell or "").lower() in ("total", "totals", "sum") for cell in row.raw("date")):
                raise Refusal("A row of totals is not a day. Remove it.", "date")
            for name, column in counts.items():
                column.append(row.whole(name))
        except Refusal as error:
            raise Refusal(str(columns.problem(row.number, error.field, str(error)))) from error
    try:
        dates = [row.text("date") or None for row in rows]
        days, warnings = estimators.census_days(**counts, dates=dates)
    except estimators.EstimatorError as error:
        number = None if error.row is None else rows[error.row].number
        message = f"{error.cause}."
        if columns.unused and not columns.has("label"):
            message += " If the file holds several lakes, part them with --by COLUMN."
        raise Refusal(str(columns.problem(number, error.column, message))) from error
    protocol = settings.bundled(settings.DEFAULT_PROTOCOL)
    thresholds = {name: protocol[name] for name in ("min_recaptures", "reliable_cv", "closure_p")}
    census = estimators.multiple_census(days, df=df, **thresholds)
    notes = [estimators.Notice("file", note) for note in columns.table.notes]
    if columns.unused:
        message = f"Did not use {values.listed(columns.unused)}."
        if not columns.has("label") and any(day.recaptured == 0 for day in days[1:]):
            message += " If the file holds several lakes, part them with --by COLUMN."
        notes.append(estimators.Notice("columns-unused", message))
    return dataclasses.replace(census, warnings=(*warnings, *census.warnings, *notes))

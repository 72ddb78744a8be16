"""A survey's tables as pandas frames, for `fieldapp.read_survey`. Imports pandas."""

import datetime as dt
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from db.records import Lift
from fieldapp import values
from fieldapp.exchange.exporting import daily_rows
from fieldapp.exchange.tables import catch_columns, tag_returns
from fieldapp.exchange.tables.field_columns import headings_of, own_columns
from fieldapp.exchange.tables.kinds import KINDS, TableKind
from fieldapp.protocol.ages import UNREADABLE
from fieldapp.protocol.fields import value_types
from fieldapp.protocol.fields.measures import Measure
from fieldapp.protocol.fields.own import OwnYesNo, plain_text
from fieldapp.results.netting import abundance
from fieldapp.survey import personal
from fieldapp.survey.snapshot import Snapshot, read

_TEXT, _WHOLE, _NUMBER, _YES_NO = "string", "Int64", "float64", "boolean"
_DATE, _TIME = "datetime64[s]", "timedelta64[s]"
_DTYPES: Mapping[Any, str] = {
    value_types.Whole | value_types.Age: _WHOLE,
    value_types.Number | Measure: _NUMBER,
    value_types.YesNo | OwnYesNo: _YES_NO,
    value_types.Date: _DATE,
    value_types.Time: _TIME,
}
# The types of the values that a column of each dtype can hold without altering one.
_FITTING: Mapping[str, set[type]] = {
    _WHOLE: {int},
    _NUMBER: {int, float},
    _YES_NO: {bool},
    _DATE: {dt.date},
    _TIME: {str},
}
_DAILY = {"date": _DATE, "caught": _WHOLE, "recaptured": _WHOLE, "marked_at_large": _WHOLE}


def read_frames(path: Path, *, with_names: bool) -> dict[str, pd.DataFrame]:
    """Do the work of `fieldapp.read_survey`."""
    whole = read(path)
    _warn_of_doubts(whole, path)
    snapshot = whole if with_names else personal.left_out(whole)
    frames = {"survey": _about(snapshot), "species": _species(snapshot)}
    for name, kind in KINDS.items():
        if name == "tag_returns":
            frames[name] = _frame(tag_returns.rows(snapshot, with_names), _dtypes(kind, snapshot))
        elif name == "ages":
            frames[name] = _ages(kind, snapshot)
        elif kind.rows:
            frames[name] = _frame(kind.rows(snapshot), _dtypes(kind, snapshot))
    frames["lifts"] = _lifts(frames["catch"], snapshot)
    frames["daily"] = _frame(daily_rows(abundance.estimates(snapshot)), _DAILY)
    return frames


def _warn_of_doubts(snapshot: Snapshot, path: Path) -> None:
    """A frame cannot show what the window would say about the file, so say it as a warning."""
    doubts = []
    if snapshot.gaps:
        doubts.append("it is known to lack some saved work")
    if snapshot.contested:
        doubts.append(f"laptops disagree on {values.plural(len(snapshot.contested), 'record')}")
    if doubts:
        message = f"{path.name} is not settled: {values.listed(doubts)}. See Review in End of day."
        warnings.warn(message, stacklevel=4)  # at the line that called read_survey


def _dtypes(kind: TableKind, snapshot: Snapshot) -> dict[str, str]:
    """Return the dtype of each column that is not text, as its field declares it."""
    own = [field for owner in kind.with_own_fields for field in own_columns(owner, snapshot)]
    dtypes = {"night": _DATE} if kind is KINDS["speared_fish"] else {}  # a link, named by its day
    for field in (*kind.columns, *own):
        for types, dtype in _DTYPES.items():
            if isinstance(field.type, types):
                dtypes[field.exported_heading(snapshot.setup.units)] = dtype
    return dtypes


def _frame(rows: Iterable[Sequence[object]], dtypes: Mapping[str, str]) -> pd.DataFrame:
    headings, *body = rows
    columns = {}
    for at, heading in enumerate(map(str, headings)):
        cells = [None if row[at] == "" else row[at] for row in body]
        columns[heading] = _column(cells, dtypes.get(heading, _TEXT))
    return pd.DataFrame(columns)


def _column(cells: list[Any], dtype: str) -> "pd.Series[Any]":
    types = {type(cell) for cell in cells if cell is not None}
    # An own field may have changed its type since it was answered. Text then loses nothing.
    if dtype == _TEXT or not types <= _FITTING[dtype]:
        if types - {str}:
            cells = [None if cell is None else plain_text(cell) for cell in cells]
        return pd.Series(cells, dtype=_TEXT)
    if dtype == _TIME:
        cells = [cell and pd.Timedelta(f"{cell}:00") for cell in cells]
    return pd.Series(cells, dtype=dtype)


def _ages(kind: TableKind, snapshot: Snapshot) -> pd.DataFrame:
    """Return the readings. An export writes a word for an unreadable age, and a frame cannot."""
    assert kind.rows
    frame = _frame(kind.rows(snapshot), dtypes={})
    frame["unreadable"] = frame["age"] == UNREADABLE
    frame["age"] = frame["age"].mask(frame["unreadable"]).astype("Int64")
    return frame


def _lifts(catch: pd.DataFrame, snapshot: Snapshot) -> pd.DataFrame:
    """Return a row for each lift, so that effort is not counted once for every fish."""
    fields = [*catch_columns.LIFTS_COLUMNS, *own_columns(Lift, snapshot)]
    return catch[headings_of(fields, snapshot.setup)].drop_duplicates("lift_key", ignore_index=True)


def _about(snapshot: Snapshot) -> pd.DataFrame:
    setup = snapshot.setup
    facts = {
        "lake": setup.info.lake,
        "year": setup.info.year,
        "acres": setup.info.acres,
        "protocol": setup.settings.name,
        "length_unit": setup.units.length,
        "length_kind": setup.units.length_kind,
        "simulated": bool(setup.info.simulated),
    }
    dtypes = {"year": _WHOLE, "acres": _NUMBER, "simulated": _YES_NO}
    return _frame([list(facts), list(facts.values())], dtypes)


def _species(snapshot: Snapshot) -> pd.DataFrame:
    rows = [(one.code, one.name) for one in snapshot.setup.species.by_id.values()]
    return _frame([("species", "name"), *sorted(rows)], dtypes={})

"""Judging changes that have no digest, because format 1 wrote them.

The file's other evidence stands in: a change is never empty, its revisions' ids come in unbroken
runs, and the tables repeat what the history says. A revision that is in doubt is left out, and the
rest of its change is given a digest. A better copy can still add to it: see `db.gathering`.
"""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from db import codec, schema, storable
from db.history import ID_PREFIX_LENGTH, TWIN, Change, RevisionRow
from db.records import Record
from db.resolve import State, resolve

Shown = Mapping[tuple[type[Record], str], Mapping[str, Any]]


def is_well_formed(change: Change) -> bool:
    required = (change.id, change.action, change.label, change.author, change.laptop, change.at)
    if not all(isinstance(field, str) for field in required):
        return False
    try:
        dt.datetime.fromisoformat(change.at)
    except ValueError:
        return False
    return change.action in schema.ACTIONS and isinstance(change.reverts, str | None)


def _is_readable(row: RevisionRow, record_ids: set[str]) -> bool:
    if row.kind not in schema.KINDS or not isinstance(row.generation, int) or row.generation < 1:
        return False
    if not all(isinstance(text, str) for text in (row.id, row.record_id)):
        return False
    if not all(isinstance(text, str | None) for text in (row.parents, row.written, row.data)):
        return False
    kind = schema.KINDS[row.kind]
    if not set((row.written or "").split()) <= set(kind._fields):
        return False
    if row.data is None:
        return row.parents is not None
    try:
        return (
            schema.links_of(codec.record_of(kind, row.record_id, json.loads(row.data)))
            <= record_ids
        )
    except (ValueError, TypeError):
        return False


def doubtful(rows: Sequence[RevisionRow], shown: Shown | None, *, malformed: bool) -> set[int]:
    """Return the places of the revisions that cannot be read, or that the tables contradict.

    `shown` is None for the archive, whose tables are no second witness.
    """
    doubted: set[int] = set()
    places = defaultdict(list)
    record_ids = {row.record_id for row in rows} | {record_id for _, record_id in shown or ()}
    for place, row in enumerate(rows):
        if _is_readable(row, record_ids):
            places[schema.KINDS[row.kind], row.record_id].append(place)
        else:
            doubted.add(place)
    if shown is None:
        return doubted
    for (kind, record_id), own in places.items():
        state = resolve(kind, [rows[place].node for place in own])
        row_shown = shown.get((kind, record_id))
        if _is_contradicted(kind, record_id, state, row_shown, malformed=malformed):
            doubted.update(own)
    return doubted


def _is_contradicted(
    kind: type[Record],
    record_id: str,
    state: State,
    row: Mapping[str, Any] | None,
    *,
    malformed: bool,
) -> bool:
    if not row:
        if not state.live:
            return False
        # In a malformed file the revision's record id may be the damaged part, unless the
        # table's index has it too.
        is_uncorroborated = malformed and row is None
        return is_uncorroborated or storable.as_stored(kind, record_id, state.values) is None
    values = codec.BLANKS[kind] | state.values
    if all(values[name] == value for name, value in row.items()):
        return False
    stored = storable.as_stored(kind, record_id, state.values)
    if stored is None:
        return True
    values = dict(zip(codec.row_names(kind), stored, strict=True))
    if all(values[name] == value for name, value in row.items()):
        return False
    # A row that could never have been saved is the damaged one of the two.
    return storable.record_from_row(kind, record_id, row) is not None


def lacks_revisions(change: Change, rows: Sequence[RevisionRow], ids: Mapping[str, object]) -> bool:
    """Say whether a change shows signs of having had more revisions than these."""
    if change.id + TWIN in ids or change.id.endswith(TWIN):
        # The two share one run of ids, and the archive may hold one without the other.
        return change.id.endswith(TWIN) and not rows
    if any(row.kind == schema.tag_return.name for row in rows):
        return False  # its twin may have been withheld, with the anglers' names
    runs = defaultdict(set)
    for row in rows:
        try:
            runs[row.id[:ID_PREFIX_LENGTH]].add(int(row.id[ID_PREFIX_LENGTH:], 16))
        except ValueError:
            return True
    return not rows or any(max(run) - min(run) + 1 != len(run) for run in runs.values())

"""The full check of a survey file: its structure, its history, and its tables against that."""

import marshal
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sa

from db import codec, files, gaps, schema, storable
from db.gaps import Gap
from db.proof import Proof, prove
from db.records import Record
from db.resolve import Node, State, resolve
from db.scan import Scan

# The places in each kind's row where SQLite gives back another type than a revision holds.
_STORED_TYPES: dict[type[Any], type[Any]] = {sa.Boolean: int, sa.Float: float}
_CONVERTED = {
    kind: [
        (place, _STORED_TYPES[type(table.c[name].type)])
        for place, name in enumerate(kind._fields)
        if type(table.c[name].type) in _STORED_TYPES
    ]
    for kind, table in schema.TABLES.items()
}


class Condition(NamedTuple):
    name: str
    version: int
    malformed: bool
    proof: Proof
    misprinted: dict[str, str]  # records that their table shows wrongly: its name, by their id
    known_gaps: list[Gap]  # what the file itself says that it lacks, which is no damage

    @property
    def is_whole(self) -> bool:
        return not (self.malformed or self.proof.gaps or self.misprinted)

    @property
    def sentence(self) -> str:
        """Say what is wrong with a file that is not whole."""
        parts = [f"{self.name} is damaged."]
        if self.proof.gaps:
            parts.append(f"Not whole: {gaps.named(self.proof.gaps)}.")
        if self.misprinted:
            tables = Counter(self.misprinted.values())
            counts = ", ".join(f"{count:,} in {table}" for table, count in tables.items())
            parts.append(f"Some records differ from their history: {counts}.")
        return " ".join(parts)


def examine(path: Path, name: str = "") -> Condition:
    """Check a file that nothing is writing to. A format 1 file is left in its format."""
    with files.plain_errors("check", Path(name or path)), Scan(path, name) as scan:
        proof = prove(scan)
        can_compare = not (scan.malformed or proof.gaps) and scan.version == schema.FORMAT_VERSION
        wrong = misprinted(scan) if can_compare else {}
        return Condition(
            name=scan.name,
            version=scan.version,
            malformed=scan.malformed or not proof.change_ids,
            proof=proof,
            misprinted=wrong,
            known_gaps=scan.gaps(),
        )


def states(scan: Scan) -> Iterator[tuple[type[Record], str, State]]:
    """Work out every record from a whole history."""
    # Most records have one revision, and need not wait in memory for others.
    counts = Counter(record_id for (record_id,) in scan.rows("revision", ["record_id"]))
    waiting = defaultdict(list)
    for _, table, record_id, *node in scan.revisions():
        waiting[record_id].append(Node(*node))
        if len(waiting[record_id]) == counts[record_id]:
            kind = schema.KINDS[table]
            yield kind, record_id, resolve(kind, waiting.pop(record_id))


def fingerprints(scan: Scan) -> dict[str, tuple[str, int]]:
    """Return each row's table and a hash of its values, by its record's id."""
    return {
        row[0]: (table.name, _fingerprint(row))
        for kind, table in schema.TABLES.items()
        for row in scan.rows(table.name, codec.row_names(kind))
    }


def misprinted(scan: Scan) -> dict[str, str]:
    """Compare the tables, and the list of conflicts, with what a whole history makes of them."""
    rows = fingerprints(scan)
    conflicts = {row[0]: row[1:] for row in scan.rows("conflict", ("record_id", "kind", "in_use"))}
    wrong = {}
    for kind, record_id, state in states(scan):
        table = schema.TABLES[kind].name
        row, conflict = rows.pop(record_id, None), conflicts.pop(record_id, None)
        is_kept_in_use = not state.live and conflict == (table, True)
        if state.live and conflict != ((table, False) if state.contested else None):
            wrong[record_id] = table
        elif not (state.live or is_kept_in_use):
            if row or conflict:
                wrong[record_id] = table
        elif not _shows(row, kind, record_id, state):
            wrong[record_id] = table
    wrong |= {record_id: table for record_id, (table, _) in rows.items()}
    return wrong | dict.fromkeys(conflicts, schema.conflict.name)


def _shows(row: tuple[str, int] | None, kind: type[Record], record_id: str, state: State) -> bool:
    table = schema.TABLES[kind].name
    expected = list(codec.row_of(kind, record_id, state.values))
    for place, stored_type in _CONVERTED[kind]:
        if expected[place] is not None:
            expected[place] = stored_type(expected[place])
    if row == (table, _fingerprint(tuple(expected))):
        return True
    # SQLite may have stored some other value as another type, which is no fault.
    return row == (table, _fingerprint(storable.as_stored(kind, record_id, state.values)))


def _fingerprint(row: tuple[Any, ...] | None) -> int:
    """Python's own hash of a row would not tell 0 from empty text, or text from bytes."""
    return hash(marshal.dumps(row, 2))  # version 2 writes equal values alike, shared or not

"""Importing files into a survey, as one change or not at all."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from db.records import Fish, Lift
from fieldapp import values
from fieldapp.analysis.review import checked, checked_creel
from fieldapp.analysis.snapshot import Reader, Snapshot
from fieldapp.errors import Refusal
from fieldapp.exchange.columns import Columns, Options, mapped_fields
from fieldapp.exchange.intake import Intake
from fieldapp.exchange.kinds import DERIVED, KINDS, Kind, kind_of
from fieldapp.exchange.table import Problem, Table, read_tables
from fieldapp.laptops import safety
from fieldapp.survey import Survey


class ImportResult(NamedTuple):
    added: int
    already_present: int
    rejected: list[Problem]
    notes: list[str]

    def as_json(self) -> dict[str, object]:
        return self._asdict() | {"rejected": [problem._asdict() for problem in self.rejected]}


class BadRows(Refusal):
    def __init__(self, result: ImportResult) -> None:
        count = len(result.rejected)
        lines = [f"Nothing was imported: {values.plural(count, 'row')} cannot be read."]
        lines += [f"  {problem}" for problem in result.rejected[:20]]
        lines += [f"  and {count - 20:,} more"] if count > 20 else []
        super().__init__(
            "\n".join([*lines, "Correct them, or leave them out with --skip-bad-rows."])
        )
        self.result = result
        self.details = result.as_json()


def import_files(
    survey: Survey,
    paths: Sequence[Path],
    options: Options,
    *,
    dry_run: bool = False,
    skip_bad_rows: bool = False,
) -> ImportResult:
    tables = [t for path in paths for t in read_tables(path) if not t.title.startswith(DERIVED)]
    for column, target in options.maps.items():
        if not any(mapped_fields(table, Options(maps={column: target})) for table in tables):
            raise Refusal(f"There is no column “{column}” to map.")
    kinds = [_kind_of(table, options) for table in tables]
    reader = Reader(survey.path)
    try:
        intake = Intake(reader.snapshot())
        for name, kind in KINDS.items():
            for table in (t for t, its in zip(tables, kinds, strict=True) if its == name):
                _take(table, kind, options, intake)
        if intake.already_present:
            intake.notes.append(
                "Rows equal to records already there were not added again. If they are other fish "
                "of the same lift, put them in one file with the first."
            )
        if intake.rejected and not skip_bad_rows:
            raise BadRows(ImportResult(0, 0, intake.rejected, intake.notes))
        if not dry_run and intake.records:
            names = values.listed([table.name for table in tables], most=3)
            safety.back_up(survey.path, survey.laptop, "import")
            survey.commit(f"import {names}", intake.records.values())
            intake.notes += _findings(reader.snapshot(), intake)
    finally:
        reader.close()
    return ImportResult(intake.added, intake.already_present, intake.rejected, intake.notes)


def _kind_of(table: Table, options: Options) -> str:
    if options.kind:
        if options.kind not in KINDS:
            raise Refusal(
                f"“{options.kind}” is not a kind of table. Use {values.listed(list(KINDS), 'or')}."
            )
        return options.kind
    mapped = mapped_fields(table, options)
    names = [*(mapped.get(i, heading) for i, heading in enumerate(table.headings)), *options.sets]
    if kind := kind_of(names):
        return kind
    raise Refusal(
        f"{table.name} is no kind of table that is known here. Its first "
        "row "
        f"must hold the headings, and reads: {values.listed([h for h in table.headings if h])}."
    )


def _take(table: Table, kind: Kind, options: Options, intake: Intake) -> None:
    columns = Columns(table, kind.layout, options)
    intake.notes += table.notes
    if columns.unused:
        intake.notes.append(f"{table.name}: did not use {values.listed(columns.unused, most=20)}.")
    kind.take(columns, intake)


def _findings(snapshot: Snapshot, intake: Intake) -> list[str]:
    """Records that are odd, or contradict each other, are stored. Say that they were."""
    records = intake.records.values()
    ids = {
        r.lift_id if isinstance(r, Fish) else r.id for r in records if isinstance(r, Fish | Lift)
    }
    items = checked(snapshot, [snapshot.lifts[lift_id] for lift_id in sorted(ids)])
    items = chain(items, checked_creel(snapshot))
    found = [finding for record, finding in items if record.id in intake.records]
    examples = {finding.code: finding for finding in reversed(found)}
    return [
        f"Stored with {values.plural(count, f'{code} {examples[code].severity}')}, such as: "
        f"{examples[code].message}"
        for code, count in Counter(finding.code for finding in found).items()
    ]

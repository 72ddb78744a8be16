"""Importing files into a survey, as one change or not at all."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from db.records import Fish, Lift
from fieldapp import values
from fieldapp.analysis.review import checked, checked_creel, checked_returns
from fieldapp.analysis.snapshot import Progress, Reader, Snapshot
from fieldapp.errors import Refusal
from fieldapp.exchange.columns import IGNORE, Columns, Layout, Options, mapped_fields, plain
from fieldapp.exchange.intake import Intake
from fieldapp.exchange.kinds import DERIVED, KINDS, is_field, kind_of
from fieldapp.exchange.sheets import Sheet, chosen_sheets, read_sheets
from fieldapp.exchange.table import Problem, Table, find_table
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
        self.details = result.as_json()


class Found(NamedTuple):
    table: Table
    kind: str | None
    optional: bool  # one of a workbook's several sheets, which need not all be tables


def read_files(
    paths: Sequence[Path], options: Options, progress: Progress = lambda _: None
) -> list[list[Sheet]]:
    return [
        chosen_sheets(read_sheets(path, options.encoding, progress), options.sheet)
        for path in paths
    ]


def find_tables(books: Sequence[Sequence[Sheet]], options: Options) -> list[Found]:
    if options.kind and options.kind not in KINDS:
        raise Refusal(
            f"“{options.kind}” is not a kind of table. Use {values.listed(list(KINDS), 'or', 20)}."
        )
    mapped, found = {plain(column) for column in options.maps}, []
    for book in books:
        for sheet in book:
            table = find_table(sheet, lambda cell: is_field(cell) or plain(cell) in mapped)
            names = mapped_fields(table, options.maps)
            headings = [names.get(at, heading) for at, heading in enumerate(table.headings)]
            if not any(
                sheet.title.startswith(name) and sheet.rows[0][1][0] == first
                for name, first in DERIVED.items()
            ):
                found.append(
                    Found(
                        table,
                        options.kind or kind_of(headings, [*table.above, *options.sets]),
                        len(book) > 1,
                    )
                )
    return found


def import_files(
    survey: Survey,
    paths: Sequence[Path],
    options: Options,
    *,
    dry_run: bool = False,
    skip_bad_rows: bool = False,
) -> ImportResult:
    tables = find_tables(read_files(paths, options), options)
    for column in options.maps:
        if not any(mapped_fields(found.table, {column: ""}) for found in tables):
            raise Refusal(f"There is no column “{column}” to map.")
    for name in (*options.maps.values(), *options.sets):
        layouts = [KINDS[found.kind].layout for found in tables if found.kind]
        if name != IGNORE and layouts and not any(layout.field_of(name) for layout in layouts):
            raise Refusal(
                f"“{name}” is not a field. The fields are {', '.join(layouts[0].fields)}."
            )
    return import_tables(survey, tables, options, dry_run=dry_run, skip_bad_rows=skip_bad_rows)


def import_tables(
    survey: Survey,
    tables: Sequence[Found],
    options: Options,
    *,
    dry_run: bool,
    skip_bad_rows: bool,
    progress: Progress = lambda _: None,
) -> ImportResult:
    reader, size = Reader(survey.path), sum(len(found.table.rows) for found in tables) + 1
    try:
        intake = Intake(
            reader.snapshot(),
            options.add_species,
            lambda rows: progress(rows / size / (1 if dry_run else 2)),
        )
        for kind, columns in _readable(tables, options, intake):
            KINDS[kind].take(columns, intake)
        if intake.already_present and any(found.kind == "catch" for found in tables):
            intake.notes.append(
                "Rows equal to records already there were not added again. If they are other "
                "fish of the same lift, put them in one file with the first."
            )
        if intake.rejected and not skip_bad_rows:
            raise BadRows(ImportResult(0, 0, intake.rejected, intake.notes))
        if not dry_run and intake.records:
            safety.back_up(survey.path, survey.laptop, "import")
            names = values.listed(
                list(dict.fromkeys(found.table.name.partition(", sheet")[0] for found in tables)),
                most=3,
            )
            survey.commit(
                f"import {names}",
                intake.records.values(),
                progress=lambda share: progress(0.5 + share / 2),
            )
            intake.notes += _findings(reader.snapshot(), intake)
    finally:
        reader.close()
    return ImportResult(intake.added, intake.already_present, intake.rejected, intake.notes)


def _readable(
    tables: Sequence[Found], options: Options, intake: Intake
) -> list[tuple[str, Columns]]:
    """In the order of their kinds. A workbook's notes and summaries are passed over, and named."""
    ready, passed = [], []
    for table, kind, optional in tables:
        notes: list[str] = []
        try:
            if kind is None:
                headings = values.listed([heading for heading in table.headings if heading])
                raise Refusal(
                    f"{table.name} is no kind of table that is known here. Its headings seem to "
                    f"be: {headings}. Name its columns with --map."
                )
            if optional:
                Columns(
                    table,
                    Layout(KINDS[kind].layout.fields, KINDS[kind].layout.synonyms),
                    options,
                    notes,
                ).require(*KINDS[kind].needs, settable=True)
        except Refusal as error:
            if not optional or (kind and error.field not in KINDS[kind].needs):
                raise
            passed.append(error)
            intake.notes.append(f"Passed over: {error}")
        else:
            ready.append((kind, Columns(table, KINDS[kind].layout, options, intake.notes)))
    if passed and not ready:
        raise passed[0]
    for kind, columns in ready:
        columns.require(*KINDS[kind].needs, settable=True)
    return sorted(ready, key=lambda pair: list(KINDS).index(pair[0]))


def _findings(snapshot: Snapshot, intake: Intake) -> list[str]:
    """Records that are odd, or contradict each other, are stored. Say that they were."""
    records = intake.records.values()
    ids = {
        r.lift_id if isinstance(r, Fish) else r.id for r in records if isinstance(r, Fish | Lift)
    }
    items = chain(
        checked(snapshot, [snapshot.lifts[lift_id] for lift_id in sorted(ids)]),
        checked_creel(snapshot),
        checked_returns(snapshot),
    )
    found = [finding for record, finding in items if record.id in intake.records]
    examples = {finding.code: finding for finding in reversed(found)}
    return [
        (
            f"Stored with {values.plural(count, f'{code} {examples[code].severity}')}, such as: "
            f"{examples[code].message}"
        )
        for code, count in Counter(finding.code for finding in found).items()
    ]

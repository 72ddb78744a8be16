"""Importing files into a survey, as one change or not at all."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from db.records import AgeReading, Fish, Lift
from db.sources import IMPORT
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.exchange import checking_options
from fieldapp.exchange.import_result import BadRows, ImportResult, with_bad_rows
from fieldapp.exchange.judging.preparing import FoundTable, Prepared, prepare
from fieldapp.exchange.reading.headings import plain
from fieldapp.exchange.reading.options import IGNORE, Options
from fieldapp.exchange.reading.questions import NeedsAnswers, Question, ask, with_every_question
from fieldapp.exchange.reading.sheets import Sheet, chosen_sheets, read_sheets
from fieldapp.exchange.reading.table import CHECK, find_table
from fieldapp.exchange.reconciliation import reconcile
from fieldapp.exchange.repeats import differences
from fieldapp.exchange.repeats.earlier import file_name
from fieldapp.exchange.shoreline import files as shoreline
from fieldapp.exchange.tables import catch_marks, outcomes
from fieldapp.exchange.tables.intake import Intake
from fieldapp.exchange.tables.kinds import DERIVED, KINDS, is_field
from fieldapp.review.checking import age_findings, creel_findings, netting_findings, return_findings
from fieldapp.rules.ages import AGE_LENGTH
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.snapshot import Progress, Snapshot, SnapshotReader
from fieldapp.sync import safety


class Contents(NamedTuple):
    """What some files hold."""

    books: list[list[Sheet]]  # each file's sheets of rows
    drawings: list[shoreline.Drawing]  # which make one shoreline between them
    notes: list[str]


def read_files(
    paths: Sequence[Path], options: Options, progress: Progress = lambda _: None
) -> Contents:
    """Read each file as a map or as rows, by its content unless the options name a kind."""
    contents = Contents(books=[], drawings=[], notes=[])
    wants_shoreline = options.kind == shoreline.KIND
    for path in paths:
        content = shoreline.content_of(path)
        if content == "shapes" and options.kind and not wants_shoreline:
            raise InputError(
                f"{path.name} is a map, which can be a shoreline but not {options.kind}."
            )
        if content == "shapes" or (wants_shoreline and content != "rows"):
            contents.drawings.append(shoreline.read_drawing(path, progress))
            continue
        if content == "waypoints and tracks":
            contents.notes.append(
                f"{path.name}: its waypoints are taken as sites, and its tracks and routes are "
                "passed over. If those are the shoreline, add the file under Shoreline in Setup, "
                "or with --kind shoreline."
            )
        sheets = chosen_sheets(read_sheets(path, options.encoding, progress), options.sheet)
        drawings = [shoreline.drawing_of(s) for s in sheets if shoreline.is_shoreline_table(s)]
        drawings = [drawing for drawing in drawings if drawing.shapes]
        contents.drawings.extend(drawings)
        if not wants_shoreline:
            contents.books.append([s for s in sheets if not shoreline.is_shoreline_table(s)])
        elif not drawings:
            raise InputError(
                f"{path.name} has no shoreline. That takes the polygons, lines, tracks or routes "
                "of a GeoJSON, KML, KMZ or GPX file."
            )
    return contents


def find_tables(contents: Contents, options: Options) -> list[FoundTable]:
    kinds = [*KINDS, shoreline.KIND]
    for kind in filter(None, (options.kind, *options.kinds.values())):
        if kind not in (*kinds, IGNORE):
            raise InputError(
                f"“{kind}” is not a kind of table. Use {values.listed(kinds, 'or', 20)}."
            )
    mapped = {plain(column) for column in options.maps}
    found = []
    for book in contents.books:
        for sheet in book:
            if not _is_derived(sheet):
                table = find_table(sheet, lambda cell: is_field(cell) or plain(cell) in mapped)
                found.append(FoundTable(table, optional=len(book) > 1))
    return found


def _is_derived(sheet: Sheet) -> bool:
    """Say whether a sheet is one of those that an export writes beside the survey's own tables."""
    for name, first_heading in DERIVED.items():
        if sheet.title.startswith(name):
            _, top_row = sheet.rows[0]
            return top_row[0] == first_heading
    return False


def import_files(
    survey: Survey,
    paths: Sequence[Path],
    options: Options,
    *,
    dry_run: bool = False,
    skip_bad_rows: bool = False,
) -> ImportResult:
    contents = read_files(paths, options)
    return import_contents(survey, contents, options, dry_run=dry_run, skip_bad_rows=skip_bad_rows)


def import_shoreline(
    survey: Survey, paths: Sequence[Path], *, progress: Progress = lambda _: None
) -> ImportResult:
    """Take only a shoreline from these files, in place of any that the survey has."""
    options = Options(kind=shoreline.KIND)
    contents = read_files(paths, options, progress)
    return import_contents(
        survey, contents, options, dry_run=False, skip_bad_rows=False, progress=progress
    )


def import_contents(
    survey: Survey,
    contents: Contents,
    options: Options,
    *,
    dry_run: bool,
    skip_bad_rows: bool,
    progress: Progress = lambda _: None,
) -> ImportResult:
    """Import what some files hold. If that needs answers, raise `NeedsAnswers` with all of them."""
    tables = find_tables(contents, options)
    checking_options.require_sound(options, [found.table for found in tables], survey.setup)
    row_count = sum(len(found.table.rows) for found in tables)
    share_for_reading = 1 if dry_run else 0.5  # of the progress bar; the rest is for writing
    with closing(SnapshotReader(survey.path)) as reader:
        snapshot, history = reader.snapshot(), reader.import_history()

        def attempt(options: Options) -> _Plan:
            notes = list(contents.notes)
            prepared = prepare(tables, snapshot, options, notes)
            intake = Intake(
                snapshot,
                history,
                prepared.setup,
                options,
                notes,
                progress=lambda rows: progress(min(share_for_reading * rows / (row_count + 1), 1)),
            )
            _take_tables(prepared, intake)
            if contents.drawings:
                from fieldapp.exchange.shoreline import taking  # numpy is slow to import

                # This comes last, so that it is checked against the sites of the same import.
                taking.take(contents.drawings, intake, progress)
            return _Plan(intake, _result(intake, prepared.about_bad_rows))

        try:
            intake, result = with_every_question(attempt, options)
        except NeedsAnswers as needed:
            if needed.trial:
                raise with_bad_rows(needed, needed.trial.result) from None
            raise
        if result.rejected and not skip_bad_rows:
            raise BadRows(result)
        if result.has_changes and not dry_run:
            safety.back_up(survey.path, survey.laptop, "import")
            survey.commit(
                f"{IMPORT}{_file_names(intake, contents.drawings)}",
                intake.records.values(),
                intake.removed,
                progress=lambda share: progress(0.5 + share / 2),
            )
            if intake.tables:
                notes = [*result.notes, *_notes_on_findings(reader.snapshot(), intake)]
                result = result._replace(notes=_in_order(notes))
    return result


class _Plan(NamedTuple):
    intake: Intake
    result: ImportResult


def _take_tables(prepared: Prepared, intake: Intake) -> None:
    for record in prepared.records:
        intake.put(record)
    for kind, columns in prepared.tables:
        intake.begin(kind, columns)
        if columns.table.rows:
            KINDS[kind].take(columns, intake)
        intake.finish()
    catch_marks.require_some_marks(intake)
    if intake.differences and not intake.options.on_difference:
        files = {
            one.columns.table.name: differences.Compared(
                rows=len(one.columns.table.rows),
                is_judged=bool(one.paired),
                is_doubtful=one.has_older_values or one.is_hard_to_tell,
            )
            for one in intake.tables
        }
        ask(differences.questions_about(intake.differences, files))


def _result(intake: Intake, about_bad_rows: list[Question]) -> ImportResult:
    reconciliation = reconcile(intake.tables)

    def rows(outcome: str) -> int:
        return reconciliation.rows(outcome) + int(intake.shoreline_outcome == outcome)

    notes = list(intake.notes)
    if marks := reconciliation.about_rejected_marks():
        notes.insert(0, f"{CHECK}{marks}")
    if deleted := rows(outcomes.DELETED):
        notes.append(
            f"{CHECK}{values.plural(deleted, 'row')} had been imported before and then deleted, "
            "and stayed out. To add them again, give --add-deleted."
        )
    if intake.new_species:
        names = [f"“{one.name}” as {one.code}" for one in intake.new_species]
        notes.append(f"{CHECK}New to the list of species: {values.listed(names, most=12)}.")
    return ImportResult(
        added=rows(outcomes.ADDED),
        already_present=rows(outcomes.PRESENT) + deleted,
        updated=rows(outcomes.UPDATED),
        differing=rows(outcomes.DIFFERING),
        rejected=intake.rejected,
        differences=intake.differences,
        notes=_in_order(notes),
        reconciliation=reconciliation,
        about_bad_rows=about_bad_rows,
        has_changes=bool(intake.records or intake.removed),
        only_shoreline=bool(intake.shoreline_outcome) and not intake.tables,
    )


def _in_order(notes: Sequence[str]) -> list[str]:
    return sorted(dict.fromkeys(notes), key=lambda note: not note.startswith(CHECK))


def _file_names(intake: Intake, drawings: Sequence[shoreline.Drawing]) -> str:
    names = [table.columns.table.name for table in intake.tables]
    names += [drawing.name for drawing in drawings]
    return values.listed(list(dict.fromkeys(map(file_name, names))), most=3)


def _notes_on_findings(snapshot: Snapshot, intake: Intake) -> list[str]:
    """Return a note for each kind of finding on the imported records, which are stored anyway."""
    lift_ids, fish_read = set(), set()
    for record in intake.records.values():
        if isinstance(record, Fish):
            lift_ids.add(record.lift_id)
        elif isinstance(record, Lift):
            lift_ids.add(record.id)
        elif isinstance(record, AgeReading):
            fish_read.add(record.fish_id)  # a finding on its settled age is listed under the fish
    on_any_record = chain(
        netting_findings(snapshot, [snapshot.lifts[lift_id] for lift_id in sorted(lift_ids)]),
        creel_findings(snapshot),
        return_findings(snapshot),
        age_findings(snapshot),
    )
    by_code = defaultdict(list)
    for record, finding in on_any_record:
        if record.id in intake.records or (finding.code == AGE_LENGTH and record.id in fish_read):
            by_code[finding.code].append(finding)
    notes = []
    for code, findings in by_code.items():
        how_many = values.plural(len(findings), f"{code} {findings[0].severity}")
        start = CHECK if findings[0].severity == "error" else ""
        notes.append(f"{start}Stored with {how_many}, such as: {findings[0].message}")
    return notes

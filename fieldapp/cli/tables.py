"""Commands that move tables in and out."""

from pathlib import Path
from typing import Any

import click

from fieldapp.cli import output
from fieldapp.values import plural


@click.command("import")
@output.survey_argument
@click.argument("files", type=output.PATH, nargs=-1, required=True)
@click.option("--kind", help="The kind of table, where its headings do not show it.")
@output.file_options
@click.option("--set", "sets", multiple=True, metavar="FIELD=VALUE", help="Fill a missing column.")
@click.option("--date-order", type=click.Choice(["mdy", "dmy"]), help="How to read 4/5/2024.")
@click.option("--add-species", is_flag=True, help="Add unknown species to the survey's list.")
@click.option(
    "--bare-rows", type=click.Choice(["fish", "skip"]), help="What rows with only a species are."
)
@click.option("--dry-run", is_flag=True, help="Report, and change nothing.")
@click.option("--skip-bad-rows", is_flag=True, help="Import the rows that can be read.")
@output.json_option
def import_(
    survey: Path,
    files: tuple[Path, ...],
    dry_run: bool,
    skip_bad_rows: bool,
    as_json: bool,
    **told: Any,
) -> None:
    """Add the rows of CSV files, workbooks or GPX waypoints to a survey: all of them, or none."""
    from fieldapp.exchange.importing import import_files
    from fieldapp.laptop import Laptop
    from fieldapp.survey import Survey

    options = output.reading(**told)
    with Survey(survey, Laptop()) as opened:
        result = import_files(opened, files, options, dry_run=dry_run, skip_bad_rows=skip_bad_rows)
    summary = (
        f"{'Would add' if dry_run else 'Added'} {plural(result.added, 'row')}; "
        f"{result.already_present:,} already present; {len(result.rejected):,} rejected."
    )
    lines = [summary, *(f"Rejected: {p}" for p in result.rejected), *result.notes]
    output.show(as_json, result.as_json(), lines)


@click.command("export")
@output.survey_argument
@click.argument("target", metavar="FOLDER|FILE.xlsx", type=output.PATH)
@output.names_option
@output.json_option
def export_(survey: Path, target: Path, with_names: bool, as_json: bool) -> None:
    """Write a survey's tables as CSV files or one workbook, with capture histories."""
    from fieldapp.analysis import snapshot
    from fieldapp.exchange.exporting import export

    written = export(snapshot.read(survey), target, with_names=with_names)
    output.show(as_json, {"files": written}, [f"Wrote {path}" for path in written])


@click.command()
@output.survey_argument
@click.argument("file", metavar="FILE.pdf|FILE.xlsx", type=output.PATH)
@output.json_option
def blanks(survey: Path, file: Path, as_json: bool) -> None:
    """Write paper field sheets, or a blank workbook, whose columns import as they are."""
    from fieldapp.analysis import snapshot
    from fieldapp.exchange.blanks import write_blanks

    write_blanks(snapshot.read(survey).setup, file)
    output.show(as_json, {"file": file}, [f"Wrote {file}."])


COMMANDS = (import_, export_, blanks)

"""The command that compares surveys."""

import contextlib
import dataclasses
import sys
import tempfile
import textwrap
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldapp.cli import options, output

if TYPE_CHECKING:
    from fieldapp.results.comparing.comparison import Comparison, SurveyWarning
    from fieldapp.results.comparing.side_by_side import Table

_STEPS = 100  # of the progress bar


@click.command()
@click.argument("paths", metavar="SURVEY|FOLDER...", type=options.PATH, nargs=-1)
@click.option("--species", help="A code or name in the first survey. Its targets unless given.")
@click.option("--out", type=options.PATH, help="Also write a .pdf, .docx or .xlsx file.")
@click.option("--archive", metavar="DATABASE_URL", help="Add surveys from the office archive.")
@click.option(
    "--lake",
    "lakes",
    multiple=True,
    metavar='LAKE|"LAKE YEAR"',
    help="Which of the archive's surveys. Every year of the first survey's lake unless given.",
)
@options.json_option
def compare(
    paths: tuple[Path, ...],
    species: str | None,
    out: Path | None,
    archive: str | None,
    lakes: tuple[str, ...],
    as_json: bool,
) -> None:
    """Compare one lake across years, or several lakes, in the first survey's units.

    No survey is altered. Whatever is left out, or is not comparable, is named.
    """
    from fieldapp.results.comparing.comparison import compare_files

    if lakes and not archive:
        raise click.UsageError("--lake needs --archive.")
    if not (paths or lakes):
        raise click.UsageError("Name the surveys, or a folder of them, or --archive with --lake.")
    if out:
        from fieldapp.exchange import comparison_book

        comparison_book.require_known_kind(out)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        fetched = _fetched(archive, lakes or [_lake_of(paths[0])], Path(folder)) if archive else []
        with _progress_bar("Comparing") as progress:
            comparison = compare_files([*paths, *fetched], progress, species=species)
    lines = _lines(comparison)
    if out:
        comparison_book.write_comparison(comparison, out)
        lines.append(f"Wrote {out}.")
    output.show(as_json, dataclasses.asdict(comparison) | {"out": out}, lines)


def _lake_of(path: Path) -> str:
    from fieldapp.survey.snapshot import setup_of

    if path.is_dir():
        raise click.UsageError("Say which of the archive's lakes to add, with --lake.")
    return setup_of(path).info.lake


def _fetched(address: str, lakes: Sequence[str], folder: Path) -> list[Path]:
    from fieldapp.sync import archiving, borrowing

    entries = borrowing.called(lakes, archiving.list_surveys(address))
    with _progress_bar("Fetching") as progress:
        return borrowing.fetch_copies(address, entries, folder, progress=progress)


@contextlib.contextmanager
def _progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Show progress at a terminal, and nothing to a script."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda _: None
        return
    with click.progressbar(length=_STEPS, label=label, file=sys.stderr, show_eta=False) as bar:
        yield lambda share: bar.update(max(round(_STEPS * share) - bar.pos, 0))
        bar.update(_STEPS - bar.pos)


def _lines(comparison: "Comparison") -> list[str]:
    from fieldapp.reports.tables import comparison_tables as tables

    lines = output.titled(tables.surveys_table(comparison))
    notices = [one.message for one in comparison.notices]
    lines += _cautions([*notices, *tables.left_out_sentences(comparison)])
    for one in comparison.species:
        lines += _part(comparison, one.tables, one.warnings, one.name)
        if not one.tables:
            lines += [f"{one.name}: no survey has any figure.", ""]
    return lines + _part(comparison, comparison.effort, comparison.warnings, species="")


def _part(
    comparison: "Comparison",
    shown: "Sequence[Table]",
    warnings: "Sequence[SurveyWarning]",
    species: str,
) -> list[str]:
    from fieldapp.reports.tables import comparison_leads
    from fieldapp.reports.tables import comparison_tables as tables

    lines = []
    for table in shown:
        lead = comparison_leads.lead(comparison, table)
        title, *rest = output.titled(tables.grid(table, species))
        lines += [title, *textwrap.wrap(f"{lead.figure}. {lead.meaning}", 100), *rest]
    unlike = [f"Not comparable. {sentence}" for sentence in tables.mismatch_sentences(shown)]
    return lines + _cautions([*unlike, *tables.warning_sentences(warnings)])


def _cautions(sentences: Sequence[str]) -> list[str]:
    return [*(f"! {sentence}" for sentence in sentences), ""] if sentences else []


COMMANDS = (compare,)

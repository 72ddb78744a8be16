"""Commands for the season's results and anglers' tag returns."""

import dataclasses
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fieldapp import values
from fieldapp.cli import options, output
from fieldapp.errors import InputError
from fieldapp.protocol.species import MOST_GROWTH

if TYPE_CHECKING:
    from fieldapp.results.season.results import SeasonChoices
    from fieldapp.survey.snapshot import Snapshot


def season_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that change the season's assumptions for this run only."""
    for option in (
        click.option(
            "--recapture", type=options.PATH, help="Next year's survey, as second sample."
        ),
        click.option("--growth", metavar="LENGTH", help="A month's growth just under legal size."),
        options.method_option,
    ):
        command = option(command)
    return command


def season_choices(
    data: "Snapshot", method: str | None, growth: str | None, recapture: Path | None
) -> "SeasonChoices":
    """Read the values of `season_options`, in the survey's units."""
    from fieldapp.results.season.results import SeasonChoices
    from fieldapp.survey import snapshot

    units = data.setup.units
    try:
        most = MOST_GROWTH / units.stored_per_length
        monthly = units.stored(values.number(growth, 0, most)) if growth else None
    except InputError as error:
        raise InputError(f"--growth, in {units.length} a month: {error}") from error
    next_year = snapshot.read(recapture) if recapture else None
    return SeasonChoices(method=method, growth=monthly, next_year=next_year)


@click.command()
@options.survey_argument
@click.option("--species", help="A code or name. All target species unless given.")
@season_options
@options.json_option
def season(survey: Path, species: str | None, as_json: bool, **season_flags: Any) -> None:
    """Give the year's abundance and exploitation, from netting, creel and tag returns."""
    from fieldapp.reports.tables import season_leads
    from fieldapp.reports.tables import season_tables as tables
    from fieldapp.results.length_note import length_note
    from fieldapp.results.season import results
    from fieldapp.survey import snapshot

    data = snapshot.read(survey)
    setup = data.setup
    chosen = [setup.species.named(species)] if species else None
    by_species = results.season(data, chosen, season_choices(data, **season_flags))
    lines = output.heading(setup)
    if note := length_note(data):
        lines.append(note)
    lines.append("")
    for one in by_species:
        if species:
            details = tables.details(one, setup)
        else:
            details = [
                tables.run_table(one, setup.settings.goal_group),
                tables.steps_table(one, setup),
                tables.exploitation_table(one, setup),
            ]
        for lead in (season_leads.abundance(one, setup), season_leads.exploitation(one)):
            lines += [f"{lead.figure}.", f"  {lead.meaning}"]
        lines.append("")
        lines += output.titled(tables.abundance_table(one, setup), *details)
        lines += [f"! {warning.message}" for warning in one.warnings]
        lines += [results.clerk_sentence(one, setup), ""]
    if not species:
        lines.append("Add --species for classes, months and movement.")
    content = {
        "species": [dataclasses.asdict(one) for one in by_species],
        "unit": setup.units.length,
        "length_kind": setup.units.length_kind,
        "simulated": bool(setup.info.simulated),
    }
    output.show(as_json, content, lines)


@click.command()
@options.survey_argument
@click.argument("file", metavar="FILE.pdf", type=options.PATH)
@click.option("--dry-run", is_flag=True, help="Write the PDF, but do not record it as sent.")
@options.json_option
def letters(survey: Path, file: Path, dry_run: bool, as_json: bool) -> None:
    """Write the letters and reward vouchers that are due, and record them as sent."""
    from fieldapp import clock
    from fieldapp.entry.returns import mail
    from fieldapp.reports.documents import pdf
    from fieldapp.reports.documents.letters import letters
    from fieldapp.survey.laptop import Laptop
    from fieldapp.survey.open_survey import Survey

    with Survey(survey, Laptop()) as opened:
        today = clock.today()
        batch = mail.due(opened, today)
        if batch.pieces and file.exists():
            raise InputError(
                f"{file} exists, and may hold a batch not yet printed. Choose another name."
            )
        if batch.pieces:
            pdf.write(letters(batch, opened.setup, "DRAFT" if dry_run else ""), file)
        if not dry_run:
            mail.record_sent(opened, batch, today)
    data = {
        "file": file if batch.pieces else None,
        "letters": [piece.returned.tag for piece in batch.pieces if piece.kind == "letter"],
        "vouchers": [piece.returned.tag for piece in batch.pieces if piece.kind == "voucher"],
        "held": batch.held,
    }
    summary = f"Wrote {file}: {batch.sentence}." if batch.pieces else "Nothing is due."
    output.show(as_json, data, [summary, *(f"Held back: {why}" for why in batch.held)])


@click.command("find-tag")
@click.argument("tag")
@click.argument("places", metavar="SURVEY|FOLDER...", type=options.PATH, nargs=-1, required=True)
@options.json_option
def find_tag(tag: str, places: tuple[Path, ...], as_json: bool) -> None:
    """Look for a tag in any number of surveys."""
    from fieldapp.entry.returns import elsewhere
    from fieldapp.reports.tables.season_tables import sightings_table

    search = elsewhere.find_tag(tag, places)
    if not search.searched:
        raise InputError(" ".join(search.unread) or "There is no .fishdb file there.")
    grid = sightings_table(tag, search)
    data = search._asdict() | {"sightings": [one._asdict() for one in search.sightings]}
    output.show(as_json, data, output.titled(grid) or [grid.note])


COMMANDS = (season, letters, find_tag)

"""Commands that report on a survey."""

import contextlib
import dataclasses
from pathlib import Path
from typing import Any

import click

from db.errors import DamagedError
from fieldapp import values
from fieldapp.cli import options, output
from fieldapp.cli.season import season_choices, season_options

_SURVEY_WIDE_WARNINGS = ("data-incomplete", "summer-netting")


@click.command()
@options.survey_argument
@click.option("--species", help="A code or name. All target species unless given.")
@click.option("--group", type=click.Choice(["legal", "adult", "all"]))
@options.through_option
@options.df_option
@options.json_option
def estimate(
    survey: Path,
    species: str | None,
    group: str | None,
    through: str | None,
    df: str | None,
    as_json: bool,
) -> None:
    """Give the population estimates, from the marking lifts and any recapture run."""
    from fieldapp.cli.census_text import estimate_lines
    from fieldapp.results.length_note import length_note
    from fieldapp.results.netting import abundance, wording

    data = abundance.read_for_estimates(survey)
    last_day = options.typed_day(through, data.setup.info.year)
    setup = data.setup
    chosen = [setup.species.named(species)] if species else None
    estimates = abundance.estimates(data, chosen, last_day, df)
    if group:
        estimates = [one for one in estimates if one.group == group]

    lines = output.heading(setup, suffix=f", through {last_day}" if last_day else "")
    if not all(one.leading_run for one in estimates) or not estimates:
        lines.append(wording.PROVISIONAL)
    if note := length_note(data, last_day):
        lines.append(note)
    # What is true of the whole survey is said once, above every estimate.
    printed: set[str] = set()
    for one in estimates:
        warnings = (*one.census.warnings, *(one.run.warnings if one.run else ()))
        printed.update(w.message for w in warnings if w.code in _SURVEY_WIDE_WARNINGS)
    lines += [f"! {message}" for message in sorted(printed)]
    lines.append("")

    caught = data.catch_by_species(last_day)
    shown = [one for one in estimates if species or one.species.id in caught]
    with_days = bool(species or group)
    for one in shown:
        meaning = wording.group_meaning(one.species, one.group, setup.units)
        title = f"{one.species.name}, {one.group} ({meaning})"
        lines += estimate_lines(title, one, with_days=with_days, printed=printed)
    if not estimates:
        lines.append("The protocol has no target species. Name one with --species.")
    elif not shown:
        lines.append("No target species has been caught yet.")
    elif not with_days:
        lines.append("Add --species or --group to see the daily tables.")
    content = {
        "estimates": [abundance.as_json(one) for one in estimates],
        "unit": setup.units.length,
        "length_kind": setup.units.length_kind,
        "simulated": bool(setup.info.simulated),
    }
    output.show(as_json, content, lines)


@click.command()
@options.survey_argument
@options.json_option
def check(survey: Path, as_json: bool) -> int:
    """List every finding and override, worst first. Exits with 1 if an error is open.

    It first verifies the file and its history, and refuses one that is damaged.
    """
    from db import copies
    from fieldapp.review import review
    from fieldapp.survey import machine, snapshot

    if damage := copies.damage_in(survey):
        raise DamagedError(damage)
    with contextlib.closing(snapshot.SnapshotReader(survey)) as reader:
        data = reader.snapshot()
        items = review.review(data)
    findings = []
    lines = []
    for item in items:
        finding = item.finding
        where = review.where(item.record, data)
        reason = item.override.reason if item.override else ""
        suggestions = [fix.label for fix in finding.fixes]
        findings.append(
            {
                "code": finding.code,
                "severity": finding.severity,
                "message": finding.message,
                "record": item.record.id,
                "where": where,
                "status": item.status,
                "reason": reason or None,
                "suggestions": suggestions,
            }
        )
        lines.append(f"{item.state} [{finding.code}] {where}: {finding.message}")
        if suggestions:
            lines.append(f"    Perhaps: {'; '.join(suggestions)}")
        if reason:
            lines.append(f"    Reason: {reason}")
    folder_warning = machine.synced_folder_warning(survey)
    notes = [folder_warning] if folder_warning else []
    lines += [*notes, review.tally(items)]
    output.show(as_json, {"findings": findings, "notes": notes}, lines)
    has_error = any(item.status == "open" and item.finding.severity == "error" for item in items)
    return 1 if has_error else 0


@click.command("summary")
@options.survey_argument
@options.through_option
@click.option("--rsd", metavar="STOCK,LENGTH...", help="Lengths for relative stock density.")
@options.json_option
def summary_(survey: Path, through: str | None, rsd: str | None, as_json: bool) -> None:
    """Summarise the catch: numbers, rates, sizes, sexes, tag loss and movement."""
    from fieldapp.protocol.species import length_list
    from fieldapp.reports.tables import netting_tables as tables
    from fieldapp.reports.tables.age_0_table import age_0_table
    from fieldapp.results.length_note import length_note
    from fieldapp.results.netting import summary, tag_pairs
    from fieldapp.survey import snapshot

    data = snapshot.read(survey)
    last_day = options.typed_day(through, data.setup.info.year)
    catch = summary.summarise(data, last_day, length_list(rsd or ""))
    pairs = tag_pairs.by_species(data, last_day)
    lines = output.heading(data.setup)
    if note := length_note(data, last_day):
        lines.append(note)
    lines.append("")
    if not catch.species:
        lines.append(tables.effort_sentence(catch))
    lines += output.titled(
        tables.species_table(catch),
        tables.length_table(catch),
        tables.structure_table(catch, pairs),
    )
    if catch.age_0:
        lines += output.titled(age_0_table(catch.age_0))
    content = dataclasses.asdict(catch)
    for of_species in content["species"]:
        loss = pairs.get(of_species["species"])
        of_species["double_tag_loss"] = dataclasses.asdict(loss) if loss else None
    output.show(as_json, content, lines)


@click.command()
@options.survey_argument
@click.argument("file", metavar="FILE", type=options.PATH)
@click.option("--day", metavar="DATE", help="The survey day. The latest unless given.")
@click.option("--creel", "of_creel", is_flag=True, help="The angler survey's report instead.")
@click.option(
    "--season", "of_season", is_flag=True, help="The lake's report instead: .pdf, .docx or .xlsx."
)
@click.option("--author", metavar="NAME", help="The name under the lake report's title.")
@click.option(
    "--against",
    type=click.Path(exists=True, path_type=Path),
    multiple=True,
    metavar="SURVEY|FOLDER",
    help="Another survey for the lake's report to compare with. It can be repeated.",
)
@season_options
@options.json_option
def report(
    survey: Path,
    file: Path,
    day: str | None,
    of_creel: bool,
    of_season: bool,
    author: str | None,
    against: tuple[Path, ...],
    as_json: bool,
    **season_flags: Any,
) -> None:
    """Write a report as a PDF: a netting day's, unless another is asked for."""
    from fieldapp.reports.documents import creel, daily, pdf
    from fieldapp.survey import snapshot

    if [bool(day), of_creel, of_season].count(True) > 1:
        raise click.UsageError("Give only one of --day, --creel and --season.")
    as_workbook = file.suffix.lower() == ".xlsx"
    is_word = file.suffix.lower() == ".docx"
    has_season_flags = author or against or any(season_flags.values())
    if not of_season and (as_workbook or is_word or has_season_flags):
        flags = "--author, --against, --method, --growth and --recapture"
        raise click.UsageError(f"A workbook, a Word file, {flags} go with --season.")
    if as_workbook and against:
        raise click.UsageError("For a workbook of several surveys, use: compare --out FILE.xlsx")
    data = snapshot.read(survey)
    if as_workbook:
        from fieldapp.exchange.season_book import write_season

        write_season(data, file, season_choices(data, **season_flags))
        output.show(as_json, {"file": file, "pages": None}, [f"Wrote {file}."])
        return
    if of_season:
        from fieldapp.reports.documents.manuscript import write_manuscript
        from fieldapp.reports.lake_report.report import lake_report
        from fieldapp.survey.laptop import Laptop

        choices = season_choices(data, **season_flags)
        author = Laptop().report_author if author is None else author
        pages = write_manuscript(lake_report(data, choices, author=author, others=against), file)
    elif of_creel:
        pages = pdf.write(creel.creel_report(data), file)
    else:
        survey_day = options.typed_day(day, data.setup.info.year)
        pages = pdf.write(daily.daily_report(data, survey_day), file)
    length = f": {values.plural(pages, 'page')}" if pages else ""
    output.show(as_json, {"file": file, "pages": pages}, [f"Wrote {file}{length}."])


COMMANDS = (estimate, check, summary_, report)

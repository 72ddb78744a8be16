"""Commands for the creel survey."""

from pathlib import Path

import click

from fieldapp import values
from fieldapp.cli import options, output


@click.command()
@options.survey_argument
@options.json_option
def creel(survey: Path, as_json: bool) -> None:
    """Estimate angler effort, harvest and release."""
    from fieldapp.reports.tables import creel_estimates, creel_samples, creel_tables
    from fieldapp.results import creel
    from fieldapp.survey import snapshot

    data = snapshot.read(survey)
    setup = data.setup
    details = creel.in_detail(data)
    season = details.season
    lines = output.heading(setup)
    lines += [f"! {warning.message}" for warning in season.warnings]
    lines.append("")
    lines += output.titled(
        creel_estimates.summary_table(season, setup),
        creel_estimates.month_table(season, setup),
        creel_estimates.mode_table(season, setup),
        creel_estimates.target_table(season, details.targets, setup),
        creel_samples.length_table(details.lengths, setup),
        creel_samples.answer_table(details.questions),
        creel_tables.strata_table(season),
        creel_tables.spearing_table(season, setup),
    )
    output.show(as_json, creel.as_json(details), lines)


@click.command()
@options.survey_argument
@click.option("--seed", type=click.IntRange(0, 10**15), help="Draw afresh from this seed.")
@click.option("--pdf", "sheet", type=options.PATH, help="Also write it to this file, for printing.")
@options.json_option
def schedule(survey: Path, seed: int | None, sheet: Path | None, as_json: bool) -> None:
    """Show the creel schedule, drawing and storing it if there is none.

    Days that have been worked or cancelled are never redrawn.
    """
    from db.records import Shift
    from fieldapp.entry.creel import scheduling
    from fieldapp.reports.tables.creel_tables import schedule_table
    from fieldapp.survey import snapshot
    from fieldapp.survey.laptop import Laptop
    from fieldapp.survey.open_survey import Survey

    data = snapshot.read(survey)
    if seed is not None or not data.of(Shift):
        with Survey(survey, Laptop()) as opened:
            scheduling.make_schedule(opened, seed)
        data = snapshot.read(survey)
    if sheet:
        from fieldapp.reports.documents import creel, pdf

        pdf.write(creel.schedule_sheet(data), sheet)
    shifts = sorted(data.of(Shift).values(), key=lambda shift: shift.day)
    days = [
        {
            "date": shift.day,
            "start": values.clock(shift.start),
            "end": values.clock(shift.end),
            "start_site": shift.start_site or None,
            "direction": shift.direction,
            "count_times": shift.count_times.split(", "),
            "seed": shift.seed,
            "cancelled": shift.cancelled or None,
        }
        for shift in shifts
    ]
    output.show(as_json, {"days": days}, output.titled(schedule_table(shifts)))


COMMANDS = (creel, schedule)

"""The command for size structure, condition, sex ratio and catch per effort."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldapp import values
from fieldapp.cli import options, output
from fieldapp.errors import InputError
from fieldapp.reports.tables import size_tables, size_year_tables
from fieldapp.reports.tables.answer import Answer

if TYPE_CHECKING:
    from fieldapp.results.sizes.sizes import Sizes
    from fieldapp.results.sizes.years import Comparison


@click.command("sizes")
@options.survey_argument
@click.option("--species", help="A code or name. Every measured species unless given.")
@click.option("--over", metavar="LENGTH", help="Also give the fish of this length or more.")
@click.option("--against", type=options.PATH, multiple=True, help="Another year's survey.")
@click.option(
    "--change-year",
    type=click.IntRange(1800, 2200),
    metavar="YEAR",
    help="Test the years from this one on against those before it.",
)
@options.json_option
def sizes_(
    survey: Path,
    species: str | None,
    over: str | None,
    against: tuple[Path, ...],
    change_year: int | None,
    as_json: bool,
) -> None:
    """Give PSD, relative weight, sex ratios, and catch per effort by sex and size."""
    from fieldapp.results.length_note import length_note
    from fieldapp.results.sizes import sizes, years
    from fieldapp.survey import snapshot

    if over and not species:
        raise click.UsageError("--over needs --species.")
    if change_year and not against:
        raise click.UsageError("--change-year needs the other years' surveys, each with --against.")
    data = snapshot.read(survey)
    setup = data.setup
    wanted = [setup.species.named(species)] if species else sizes.measured_species(data)
    length = None
    if over:
        try:
            length = setup.units.stored(values.number(over, 0.1, 10_000))
            sizes.require_possible(length, wanted[0], setup.units)
        except InputError as error:
            raise InputError(f"--over: {error}") from error
    others = [snapshot.read(path) for path in against]
    lines = output.heading(setup)
    if note := length_note(data):
        lines.append(note)
    lines.append("")
    entries = []
    for one in wanted:
        result = sizes.sizes(data, one, length)
        comparisons = []
        if others:
            comparisons = years.compare_years(
                data, others, one, over=length, change_year=change_year
            )
        lines += _sample_lines(result, in_full=bool(species))
        lines += _comparison_lines(result, comparisons)
        as_dicts = list(map(dataclasses.asdict, comparisons))
        entries.append(dataclasses.asdict(result) | {"comparisons": as_dicts})
    if not wanted:
        lines.append("No fish has been measured yet.")
    elif not species:
        lines.append("Add --species for the tables by size class and sex.")
    content = {
        "species": entries,
        "unit": setup.units.length,
        "length_kind": setup.units.length_kind,
        "simulated": bool(setup.info.simulated),
    }
    output.show(as_json, content, lines)


def _said(takeaway: Answer) -> str:
    return f"  {takeaway.figure}. {takeaway.meaning}"


def _sample_lines(sizes: "Sizes", *, in_full: bool) -> list[str]:
    if not sizes.samples:
        return [f"{sizes.name}: none caught.", ""]
    lines = []
    for sample in sizes.samples:
        lines.append(f"{sizes.name}, {sample.sample}")
        lines += map(_said, size_tables.takeaways(sizes, sample))
        if in_full and sample.condition.lacks:
            lines.append(_said(size_tables.condition_takeaway(sizes, sample)))
        warnings = [*sample.warnings, *sample.condition.warnings]
        lines += [*(f"  ! {warning.message}" for warning in warnings), ""]
        if in_full:
            lines += output.titled(*size_tables.details(sizes, sample))
    return lines


def _comparison_lines(sizes: "Sizes", comparisons: Sequence["Comparison"]) -> list[str]:
    lines = []
    for one in comparisons:
        lines.append(f"{sizes.name}, {one.sample}, against other surveys")
        lines.append(_said(size_year_tables.years_takeaway(sizes, one)))
        lines += [*(f"  ! {caution}" for caution in size_year_tables.cautions(one)), ""]
        lines += output.titled(
            size_year_tables.years_table(sizes, one), size_year_tables.periods_table(sizes, one)
        )
    return lines


COMMANDS = (sizes_,)

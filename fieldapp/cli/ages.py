"""The command and calculators for age, growth and mortality."""

import dataclasses
from pathlib import Path
from typing import Any

import click

from fieldapp.cli import options, output
from fieldapp.cli.reading import table_options, table_reading
from fieldapp.errors import InputError

_file_argument = click.argument("file", type=options.PATH)
_species_option = click.option("--species", help="As written in FILE, if it has several.")
_ages_option = click.option("--ages", metavar="4-14", help="The ages on the catch curve's line.")


def _age_list(text: str | None) -> list[int] | None:
    from fieldapp.protocol.ages import age_list

    try:
        return age_list(text) if text else None
    except InputError as error:
        raise InputError(f"Ages are written like 4-14, or 4-9,11: {error}") from error


@click.command("ages")
@options.survey_argument
@click.option("--species", help="A code or name. Every aged or target species unless given.")
@click.option("--compare", type=options.PATH, multiple=True, help="Other surveys, for body types.")
@options.json_option
def ages_(survey: Path, species: str | None, compare: tuple[Path, ...], as_json: bool) -> None:
    """Give readers' agreement, catch at age, growth and mortality."""
    from fieldapp.reports.tables import age_tables as tables
    from fieldapp.reports.tables.age_cells import doubted_sentence
    from fieldapp.results.ages import ages
    from fieldapp.survey import snapshot

    if compare and not species:
        raise click.UsageError("--compare needs --species.")
    data = snapshot.read(survey)
    setup = data.setup
    wanted = [setup.species.named(species)] if species else ages.aged_species(data)
    results = [ages.ages(data, one) for one in wanted]
    lines = [*output.heading(setup), ""]
    for result in results:
        if result.groups["all"].key.classes:
            lines += output.titled(*tables.details(result))
            if result.doubted:
                lines += [f"! {result.name}: {doubted_sentence(result.doubted)}", ""]
        else:
            tally = tables.tally_sentence(result.samples)
            lines += [f"{result.name}: no settled ages. {tally}", ""]
    body_types = []
    if compare:
        body_types = ages.body_types([data, *map(snapshot.read, compare)], wanted[0])
    lines += output.titled(tables.body_types_table(body_types))
    content = {
        "species": list(map(dataclasses.asdict, results)),
        "body_types": list(map(dataclasses.asdict, body_types)),
        "simulated": bool(setup.info.simulated),
    }
    output.show(as_json, content, lines)


@click.command()
@_file_argument
@click.option("--origin", is_flag=True, help="Add the point (0, 0), with t0 still free.")
@_species_option
@table_options
@options.json_option
def growth(file: Path, species: str | None, origin: bool, as_json: bool, **file_flags: Any) -> None:
    """Fit a von Bertalanffy curve. FILE has the columns age and length."""
    from fieldapp.calculators import ages

    with table_reading(**file_flags) as how_to_read:
        outcome = ages.growth(file, how_to_read, species, origin)
    output.show_outcome(as_json, outcome)


@click.command("catch-curve")
@_file_argument
@_ages_option
@click.option("--skip", multiple=True, metavar="AGE", help="Leave this age out.")
@click.option(
    "--method",
    type=click.Choice(["regression", "weighted", "chapman-robson"]),
    default="regression",
    help="The lake reports' regression unless given.",
)
@click.option(
    "--plus", type=click.IntRange(1), metavar="AGE", help="Pool this age and all older ones."
)
@table_options
@options.json_option
def catch_curve(
    file: Path,
    ages: str | None,
    skip: tuple[str, ...],
    method: str,
    plus: int | None,
    as_json: bool,
    **file_flags: Any,
) -> None:
    """Estimate total mortality. FILE has the columns age and catch."""
    from fieldapp.calculators.ages import catch_curve

    left_out = _age_list(",".join(skip)) or []
    with table_reading(**file_flags) as how_to_read:
        outcome = catch_curve(
            file, how_to_read, _age_list(ages), left_out, method=method, plus_from=plus
        )
    output.show_outcome(as_json, outcome)


@click.command("age-key")
@_file_argument
@click.option(
    "--width", type=options.POSITIVE, required=True, help="Of a length group, like 1 or 10."
)
@_ages_option
@_species_option
@table_options
@options.json_option
def age_key(
    file: Path,
    species: str | None,
    width: float,
    ages: str | None,
    as_json: bool,
    **file_flags: Any,
) -> None:
    """Give the catch at age. FILE has a row for each fish: its length, and its age if known."""
    from fieldapp.calculators.ages import age_key

    with table_reading(**file_flags) as how_to_read:
        outcome = age_key(file, how_to_read, species, width, _age_list(ages))
    output.show_outcome(as_json, outcome)


@click.command("back-calculate")
@_file_argument
@click.option(
    "--intercept",
    type=(options.Number(0), options.Number(0)),
    required=True,
    metavar="FISH STRUCTURE",
    help="Their sizes when the structure forms, in the file's units. For cleithra, 15 and 1.5 mm.",
)
@click.option(
    "--longest", type=options.POSITIVE, required=True, help="Drop a fit with a greater L_inf."
)
@click.option(
    "--most-cv", type=options.POSITIVE, default=0.2, help="Or one whose CV is above this."
)
@table_options
@options.json_option
def back_calculate(
    file: Path,
    intercept: tuple[float, float],
    longest: float,
    most_cv: float,
    as_json: bool,
    **file_flags: Any,
) -> None:
    """Give each fish's growth history and curve, and populations' body types.

    FILE has age, length, radius, and rad1, rad2... or inc1, inc2... It may have fish and
    population.
    """
    from fieldapp.calculators.ages import back_calculate
    from fieldapp.results.ages.histories import BackCalculationRules

    fish_intercept, structure_intercept = intercept
    rules = BackCalculationRules(
        fish_intercept=fish_intercept,
        structure_intercept=structure_intercept,
        longest=longest,
        most_cv=most_cv,
    )
    with table_reading(**file_flags) as how_to_read:
        outcome = back_calculate(file, how_to_read, rules)
    output.show_outcome(as_json, outcome)


CALCULATORS = (growth, catch_curve, age_key, back_calculate)
COMMANDS = (ages_,)

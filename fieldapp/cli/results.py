"""Commands that report on a survey."""

import dataclasses
from pathlib import Path

import click

from fieldapp import values
from fieldapp.cli import output


@click.command()
@output.survey_argument
@click.option("--species", help="A code or name. All target species unless given.")
@click.option("--group", type=click.Choice(["legal", "adult", "all"]))
@click.option("--through", metavar="DATE", help="Use lifts up to this day, like 2024-04-20.")
@output.df_option
@output.json_option
def estimate(
    survey: Path,
    species: str | None,
    group: str | None,
    through: str | None,
    df: str | None,
    as_json: bool,
) -> None:
    """Give the multiple-census population estimates."""
    from fieldapp.analysis import abundance, snapshot, wording
    from fieldapp.cli.census_text import census_lines

    last = values.date(through) if through else None
    data = snapshot.read(survey)
    setup = data.setup
    chosen = [setup.species.named(species)] if species else None
    found = [e for e in abundance.estimates(data, chosen, last, df) if group in (None, e.group)]

    lines = [f"{setup.title}{f', through {last}' if last else ''}"]
    lines += [*filter(None, [setup.info.simulated]), wording.PROVISIONAL, ""]
    for one, name, census in found:
        title = f"{one.name}, {name} ({wording.group_meaning(one, name, setup.units)})"
        lines += census_lines(title, census, with_days=bool(species or group))
    if not found:
        lines.append("The protocol has no target species. Name one with --species.")
    elif not (species or group):
        lines.append("Add --species or --group to see the daily tables.")
    results = [
        {"species": e.species.code, "group": e.group, **dataclasses.asdict(e.census)} for e in found
    ]
    output.show(as_json, {"estimates": results, "simulated": bool(setup.info.simulated)}, lines)


COMMANDS = (estimate,)

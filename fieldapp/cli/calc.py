"""Calculators, which need no survey."""

import dataclasses
from pathlib import Path
from typing import Any

import click

from fieldapp.calculators import MODELS
from fieldapp.cli import ages, options, output
from fieldapp.cli.reading import table_options, table_reading
from fieldapp.errors import refusing


class _Calculators(click.Group):
    """The models' commands are made when asked for, since that imports their statistics."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted([*self.commands, *MODELS])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in MODELS:
            return self.commands.get(cmd_name)
        from fieldapp.cli import models

        return models.command(cmd_name)


@click.group(cls=_Calculators)
def calc() -> None:
    """Calculators that need no survey."""


@calc.command("multiple-census")
@click.argument("file", type=options.PATH)
@click.option("--by", metavar="COLUMN", help="Give an estimate for each value of this column.")
@table_options
@options.df_option
@options.json_option
def multiple_census(
    file: Path, by: str | None, df: str | None, as_json: bool, **file_flags: Any
) -> None:
    """Estimate a population from a daily table.

    FILE has the columns caught and recaptured, and one of new_marks, marked_released (recaptures
    included) and marked_at_large. date and removed are optional.
    """
    from fieldapp.calculators.census import calculate
    from fieldapp.cli.census_text import census_lines

    with table_reading(**file_flags) as how_to_read:
        censuses = calculate(file, by, how_to_read, df or "protocol")
    results = []
    lines = []
    for label, census in censuses.items():
        results.append({"label": label, **dataclasses.asdict(census), "recapture_run": None})
        lines += census_lines(label, census, with_days=True)
    output.show(as_json, {"estimates": results}, lines)


@calc.command("single-census")
@click.option("--marked", type=int, required=True, help="M: marked and at large.")
@click.option("--caught", type=int, required=True, help="C: examined in the second sample.")
@click.option("--recaptured", type=int, required=True, help="R: those of C with a mark.")
@options.method_option
@options.json_option
def single_census(
    marked: int, caught: int, recaptured: int, method: str | None, as_json: bool
) -> None:
    """Estimate a population from one marking and one later sample."""
    import estimators
    from fieldapp.results.netting.wording import STATUS

    with refusing():
        census = estimators.single_census(marked, caught, recaptured, method or "ricker")
    status = STATUS[census.status]
    if census.upper is None:
        line = f"{status}. There are at least {census.lower:,.0f} fish, with no upper limit."
    else:
        line = (
            f"{census.n:,.0f} fish (95% limits {census.lower:,.0f} to {census.upper:,.0f}), "
            f"SE {census.se:,.1f}, CV {census.cv:.2f}. {status}."
        )
    output.show(as_json, dataclasses.asdict(census), [line])


for calculator in ages.CALCULATORS:
    calc.add_command(calculator)
COMMANDS = (calc,)

"""The arguments and options that several commands share."""

import datetime as dt
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fieldapp import values
from fieldapp.errors import InputError

if TYPE_CHECKING:
    from fieldapp.exchange.reading.options import Options


if TYPE_CHECKING:
    _NumberType = click.ParamType[float]
else:
    _NumberType = click.ParamType  # which takes no subscript in click 8.2 and 8.3


class Number(_NumberType):
    """A number no lower than `low`. Unlike click's own type, it refuses nan and inf."""

    name = "number"

    def __init__(self, low: float) -> None:
        self._low = low

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        try:
            return values.number(str(value), self._low)
        except InputError as error:
            self.fail(str(error), param, ctx)


POSITIVE = Number(1e-6)
# Click does not check the file, because the code that opens it words a better refusal.
PATH = click.Path(path_type=Path, readable=False)

survey_argument = click.argument("survey", type=PATH)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
map_option = click.option(
    "--map", multiple=True, metavar="COLUMN=FIELD", help="Say what a column holds."
)
through_option = click.option(
    "--through", metavar="DATE", help="Use lifts up to this day, like 2024-04-20 or Apr 20."
)
df_option = click.option(
    "--df",
    type=click.Choice(["protocol", "krebs"]),
    help="Degrees of freedom: from days with fish, or only those with marks at large (as FSA).",
)
method_option = click.option(
    "--method", type=click.Choice(["ricker", "chapman", "bailey"]), help="The single census's form."
)
names_option = click.option(
    "--with-names", is_flag=True, help="Include anglers' names, addresses and personal answers."
)


def typed_day(text: str | None, survey_year: int) -> dt.date | None:
    """Read an option's date. If it could have meant another day, say how it was read."""
    from fieldapp.protocol import typed_dates

    if not text:
        return None
    typed = typed_dates.read(text, typed_dates.in_year(survey_year))
    if typed.order or str(typed.day.year) not in text:
        click.echo(f"{text} was read as {typed.words}.", err=True)
    return typed.day


def file_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options of every command that reads a table. `import_options` gathers them."""
    for option in (
        click.option("--recipe", metavar="NAME", help="Use the answers saved under this name."),
        click.option(
            "--encoding", help="Of a text file that is not UTF-8, UTF-16 or Windows-1252."
        ),
        click.option(
            "--decimal", type=click.Choice([".", ","]), help="The decimal mark, if unclear."
        ),
        click.option("--sheet", metavar="NAME", help="Read only this sheet of a workbook."),
        click.option(
            "--where",
            multiple=True,
            metavar="COLUMN=VALUE",
            help="Take only the rows that match. * stands for any text.",
        ),
        map_option,
    ):
        command = option(command)
    return command


def import_options(recipe: str | None = None, **given: Any) -> "Options":
    """Gather what the command line says about how to read a file. It wins over a recipe."""
    from fieldapp.exchange.reading import recipes
    from fieldapp.exchange.reading.options import Flag, Options
    from fieldapp.survey.laptop import home

    flags = []
    for parameter, value in given.items():
        name = parameter.replace("_", "-")
        if isinstance(value, tuple):
            flags += [Flag(name, text) for text in value]
        elif value:
            flags.append(Flag(name, "" if value is True else value))
    return (recipes.load(recipe, home()) if recipe else Options()).with_flags(flags)

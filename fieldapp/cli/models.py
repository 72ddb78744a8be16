"""A command for each management model, made from its list of inputs."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from fieldapp.calculators import model_named
from fieldapp.calculators.inputs import Input, Model, Progress
from fieldapp.calculators.units import AS_GIVEN, ModelUnits
from fieldapp.cli import options, output
from fieldapp.cli.reading import table_options, table_reading
from fieldapp.survey import snapshot

_POSITIONAL_INPUTS = ("method", "file")


def _flag(model_input: Input) -> str:
    return f"--{model_input.name.replace('_', '-')}"


class _ModelCommand(click.Command):
    """A command in which one flag can take several values, as in --limit-in 13 15."""

    list_flags: frozenset[str] = frozenset()

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Repeat such a flag before each of its values, which is the form that click reads."""
        spread: list[str] = []
        flag = ""
        for arg in args:
            if arg.startswith("--"):
                flag = arg.partition("=")[0]
            elif flag in self.list_flags and spread[-1] != flag:
                spread.append(flag)
            spread.append(arg)
        return super().parse_args(ctx, spread)


@contextlib.contextmanager
def _progress() -> Iterator[Progress]:
    """Show the percentage done at a terminal, and rub it out afterwards."""
    if not sys.stderr.isatty():
        yield lambda _share: None
        return
    try:
        yield lambda share: click.echo(f"\r{share:.0%}", nl=False, err=True)
    finally:
        click.echo("\r    \r", nl=False, err=True)


def _run(
    model: Model,
    as_json: bool,
    out: Path | None,
    survey: Path | None = None,
    species: str | None = None,
    **flags: Any,
) -> None:
    """Run a model. `flags` has its inputs, and the options for reading any table."""
    from fieldapp.calculators import from_survey

    if bool(survey) != bool(species):
        raise click.UsageError("--survey and --species go together.")
    survey_inputs = {}
    notes = []
    simulated = ""
    units = AS_GIVEN
    if survey and species:
        data = snapshot.read(survey)
        simulated = data.setup.info.simulated
        units = ModelUnits(data.setup.units)
        chosen = data.setup.species.named(species)
        survey_inputs = from_survey.inputs(model.name, data, chosen)
        notes = from_survey.length_notes(model.name, data.setup, chosen)
    typed = {}
    for model_input in model.inputs:
        if value := flags.pop(model_input.name):
            # A model takes text, as the window gives it, so several values are joined by spaces.
            typed[model_input.name] = value if isinstance(value, str) else " ".join(value)
    inputs = from_survey.under(typed, survey_inputs)
    if missing := [_flag(one) for one in model.inputs if one.required and one.name not in inputs]:
        raise click.UsageError(" ".join([*notes, f"These are needed: {', '.join(missing)}."]))
    with table_reading(**flags) as how_to_read, _progress() as progress:
        outcome = model.run(inputs, how_to_read, progress, units)
    outcome = outcome._replace(notes=[*notes, *outcome.notes])
    if out:
        from fieldapp.calculators.saving import save

        save(outcome, f"{model.name.capitalize()} model", out, simulated)
    output.show_outcome(as_json, outcome)


def _parameter_for(model_input: Input) -> Any:
    """Return the decorator that gives a command this input, as an argument or an option."""
    if model_input.name in _POSITIONAL_INPUTS:
        return click.argument(model_input.name)
    help_text = model_input.label_in(AS_GIVEN)
    if model_input.default:
        help_text += f" [{model_input.default}]"
    return click.option(
        _flag(model_input),
        model_input.name,
        multiple=model_input.kind == "numbers",
        metavar="|".join(model_input.choices) or model_input.kind.upper(),
        help=help_text,
    )


def command(name: str) -> click.Command:
    """Build the command for the model of this name."""
    model = model_named(name)
    decorators = [_parameter_for(model_input) for model_input in model.inputs]
    if name != "biomass":  # its inputs never come from a survey
        decorators += [
            click.option("--survey", type=options.PATH, help="Fill inputs from this."),
            click.option("--species", help="The survey's species to model."),
        ]
    if any(model_input.kind == "file" for model_input in model.inputs):
        decorators.append(table_options)
    decorators.append(click.option("--out", type=options.PATH, help="Also write a .pdf or .xlsx."))
    decorators.append(options.json_option)

    def run(**flags: Any) -> None:
        _run(model, **flags)

    for decorator in reversed(decorators):  # as if they were stacked above `run` in this order
        decorator(run)
    built = click.command(name, _ModelCommand, help=model.about)(run)
    built.list_flags = frozenset(_flag(one) for one in model.inputs if one.kind == "numbers")
    return built

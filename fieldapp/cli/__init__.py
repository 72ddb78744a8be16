"""The command line. Each command imports what it needs, so that none pays for another."""

import gc
import re
import sys
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

import click

from db.errors import DamagedError
from fieldapp.cli import output
from fieldapp.errors import PLAIN_ERRORS

# A survey is a great many long-lived tuples, which the collector would scan over and over.
GC_THRESHOLDS = (200_000, 20, 50)

# The commands in each module. A module is imported only when one of its commands is run.
_MODULES = {
    "surveys": ("open", "demo", "new", "protocol"),
    "tables": ("import", "shoreline", "export", "blanks"),
    "results": ("estimate", "check", "summary", "report"),
    "creel": ("creel", "schedule"),
    "season": ("season", "letters", "find-tag"),
    "ages": ("ages",),
    "sizes": ("sizes",),
    "compare": ("compare",),
    "laptops": ("merge", "handover", "backup", "restore", "repair", "sync", "archive"),
    "calc": ("calc",),
}
_MODULE_OF = {command: module for module, commands in _MODULES.items() for command in commands}


class _Program(click.Group):
    """`fieldapp SURVEY` opens the window, so a first word that is no command is a file."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_MODULE_OF)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULE_OF:
            return None
        module = import_module(f"{__name__}.{_MODULE_OF[cmd_name]}")
        commands: Iterable[click.Command] = module.COMMANDS
        return next(command for command in commands if command.name == cmd_name)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        first = args[0] if args else ""
        if first not in (*_MODULE_OF, "--help", "-h", "--version"):
            if first.isalpha() and not Path(first).exists():
                commands = ", ".join(self.list_commands(ctx))
                raise click.UsageError(f"“{first}” is neither a file nor a command ({commands}).")
            args = ["open", *args]
        return super().parse_args(ctx, args)


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fieldapp")
def program() -> None:
    """Record a lake's fisheries survey and estimate its populations.

    With no command, or with just a SURVEY file, this opens the window.
    """


def _survey_among(args: list[str]) -> Path | None:
    """Guess which argument is the survey: the first that names a file."""
    return next((Path(arg) for arg in args if Path(arg).is_file()), None)


def _refuse_as_damaged(message: str, args: list[str]) -> None:
    """Refuse a damaged survey, and give the commands that would repair or restore it."""
    from fieldapp.survey.laptop import Laptop
    from fieldapp.sync import safety

    lines = [message]
    if survey := _survey_among(args):
        if "Restore a backup" not in message:
            lines.append(f'Rebuild it, then merge any good copy: fieldapp repair "{survey}"')
        if good := safety.latest_good(survey, Laptop()):
            lines.append(
                f'The latest good backup is of {good}: fieldapp restore "{good.path}" "{survey}"'
            )
    output.refuse("\n".join(lines), as_json="--json" in args)


def run(args: list[str]) -> int:
    """Run one command line, and return its exit status."""
    as_json = "--json" in args  # a refusal may come before the options have been parsed
    try:
        return int(program.main(args, "fieldapp", standalone_mode=False) or 0)
    except click.ClickException as error:
        output.refuse(error.format_message(), as_json=as_json)
    except DamagedError as error:
        _refuse_as_damaged(str(error), args)
    except PLAIN_ERRORS as error:
        output.refuse(str(error), as_json=as_json, details=getattr(error, "details", {}))
    except click.Abort:
        return 130  # what shells report for Ctrl+C
    except MemoryError:
        message = "There is not enough memory for this. Try fewer or smaller files at a time."
        output.refuse(message, as_json=as_json)
    except Exception:
        # One garbled value can fail anywhere, so a damaged file is ruled out before a bug is.
        from db import copies

        survey = _survey_among(args)
        damage = copies.damage_in(survey) if survey else None
        if not damage:
            raise
        _refuse_as_damaged(damage, args)
    return 2


def _expanded(args: list[str]) -> list[str]:
    """Replace patterns such as *.csv by their files, which Windows' shells do not do."""
    expanded = []
    for arg in args:
        matches = []
        if re.search(r"\*\.\w+$", arg):
            pattern = Path(arg)
            matches = sorted(map(str, pattern.parent.glob(pattern.name)))
        expanded += matches or [arg]
    return expanded


def main() -> None:
    gc.set_threshold(*GC_THRESHOLDS)
    output.never_fail_on_characters()
    status = run(_expanded(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:])
    gc.freeze()  # skips the collections on the way out
    sys.exit(status)

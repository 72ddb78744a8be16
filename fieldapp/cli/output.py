"""What commands print: lines of text for people, or one JSON object for scripts."""

import io
import json
import sys
import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import click

from fieldapp.reports.tables.grid import Grid

if TYPE_CHECKING:
    from fieldapp.calculators.outcome import Outcome
    from fieldapp.protocol.setup import Setup


def never_fail_on_characters() -> None:
    """Print a stand-in for any character that the output cannot encode.

    A Windows pipe has a narrow code page, and a lake's name may lie outside it.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def show(as_json: bool, data: Mapping[str, object], lines: Iterable[str]) -> None:
    """Print a command's result: `data` if JSON was asked for, and otherwise `lines`."""
    if as_json:
        show_json(data)
    else:
        click.echo("\n".join(lines))


def show_json(data: Mapping[str, object]) -> None:
    click.echo(json.dumps(data, allow_nan=False, default=str))


def refuse(message: str, *, as_json: bool, details: Mapping[str, object] | None = None) -> None:
    """Say on standard error why nothing was done. A script that asked for JSON gets that too."""
    click.echo(message, err=True)
    if as_json:
        show_json({**(details or {}), "error": message})


def heading(setup: "Setup", suffix: str = "") -> list[str]:
    """Return the survey's title, and under it the notice that a simulated survey carries."""
    lines = [setup.title + suffix]
    if setup.info.simulated:
        lines.append(setup.info.simulated)
    return lines


def table(grid: Grid) -> list[str]:
    """Lay a grid out in columns, with words to the left and numbers to the right."""
    rows = [grid.headings, *grid.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [
            cell.ljust(width) if column < grid.left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        lines.append("  ".join(cells).rstrip())
    return lines


def titled(*grids: Grid) -> list[str]:
    """Lay out each grid that has rows, between its title and its note."""
    lines = []
    for grid in grids:
        if grid.rows:
            lines += [grid.title, *table(grid), *textwrap.wrap(grid.note, 100), ""]
    return lines


def show_outcome(as_json: bool, outcome: "Outcome") -> None:
    """Print a calculator's tables and notes."""
    data = outcome.data | {"notes": outcome.notes}
    show(as_json, data, [*outcome.headline_lines, *titled(*outcome.grids), *outcome.notes])

"""A table of text, ready to show anywhere."""

from collections.abc import Callable, Sequence
from typing import NamedTuple


class Grid(NamedTuple):
    """A titled table whose cells are already text, with a note to go under it."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    left: int = 1  # how many columns are words, aligned left; the rest are numbers


class ShownTable(NamedTuple):
    """Every row of a table on screen, as it is copied or saved."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    are_numbers: Sequence[bool]  # for each column
    title: str = ""
    note: str = ""
    withheld: Sequence[str] = ()  # the headings of personal columns, which were left out


def number(value: float | None, places: int = 0) -> str:
    """Round a number for a table. None is a dash, and a small amount never shows as zero."""
    if value is None:
        return "–"
    if places and 0 < value < 0.5 * 10**-places:
        return f"<{10**-places:.{places}f}"
    return f"{value:z,.{places}f}"


def percent(rate: float | None, lower: float | None = None, upper: float | None = None) -> str:
    """Show a rate as a percentage, with its limits in brackets if it has any."""
    if rate is None:
        return "–"
    return f"{rate:.1%}" + bracketed(lower, upper, show=lambda limit: f"{100 * limit:z.1f}")


def bracketed(lower: float | None, upper: float | None, show: Callable[[float], str]) -> str:
    """Give the limits that follow an estimate, like “ (412 to 888)”, or nothing without them."""
    if lower is None:
        return ""
    top = "unbounded" if upper is None else show(upper)
    return f" ({show(lower)} to {top})"

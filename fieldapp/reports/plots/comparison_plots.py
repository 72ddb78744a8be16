"""A comparison's figures with their limits: along the years of one lake, or survey by survey."""

from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fieldapp.reports.plots.plotting import Ink, NothingToPlot, frame
from fieldapp.reports.tables import comparison_tables as tables
from fieldapp.results.comparing.comparison import Comparison
from fieldapp.results.comparing.side_by_side import Cell, Column, Table
from fieldapp.values import folded

_MARKERS = "osD"
_MOST_ROWS = 10  # with more lakes than this, their names go along the foot
_MOST_YEARS = 10  # the labels that fit along the foot
_SQUAT = 2.3  # a plot this much wider than high has no room for a key beneath
_LONGEST_NAME = 28


def plotted(table: Table) -> list[Column]:
    """Choose the columns that can share an axis with the fullest one."""
    fullest = max(table.columns, key=lambda column: len(column.known))
    return [column for column in table.columns if column.index.unit == fullest.index.unit]


def figures(comparison: Comparison, table: Table, species: str, axes: Axes, ink: Ink) -> None:
    """Plot points and never a line, which would claim to know the years between."""
    columns = plotted(table)
    if max(len(column.known) for column in columns) < 2:
        raise NothingToPlot("Only one survey has this figure.")
    cells = [cell for column in columns for cell in column.known]
    surveys = [one for one in comparison.surveys if any(c.survey == one.title for c in cells)]
    years = [one.year for one in surveys]
    is_one_lake = len({folded(one.lake) for one in surveys}) == 1
    is_by_year = is_one_lake and len(set(years)) == len(years)
    is_sideways = not is_by_year and len(years) <= _MOST_ROWS
    places = years if is_by_year else list(range(len(years)))
    span = max(places) - min(places)
    scale = f"{_axis_label(columns)}, with 95% limits"
    frame(axes, tables.title(table, species), **{"x" if is_sideways else "y": scale})

    bottom, top = _ends(cells, is_length=columns[0].index.unit.startswith(comparison.unit))
    place_of = {one.title: place for one, place in zip(surveys, places, strict=True)}
    gap = min(0.25, (span + 1) / 30) if is_by_year else 0.22
    colours = (ink.main, ink.second, ink.text)
    key = []
    for at, column in enumerate(columns):
        shift = gap * (at - (len(columns) - 1) / 2)
        style = {"color": colours[at % 3], "marker": _MARKERS[at % 3]}
        for cell in column.known:
            place = place_of[cell.survey] + shift
            _point(axes, cell, place, style, top=top, is_sideways=is_sideways, ink=ink)
        if len(columns) > 1:
            key.append(_key(column.index.label, style))
    key += _key_to_marks(columns, is_sideways=is_sideways, ink=ink)
    if key and axes.figure.bbox.width > _SQUAT * axes.figure.bbox.height:
        axes.figure.legend(handles=key, loc="outside right upper", fontsize="small")
    elif key:
        axes.figure.legend(handles=key, loc="outside lower center", ncols=3, fontsize="small")

    names = [_shortened(one.title) for one in surveys]
    if is_sideways:
        axes.set_yticks(places, names)
        axes.set(xlim=(bottom, top), ylim=(len(places) - 0.5, -0.5))
        axes.grid(axis="y", visible=False)
        axes.grid(axis="x")
        return
    margin = max(0.6, span / 25)
    axes.set(ylim=(bottom, top), xlim=(min(places) - margin, max(places) + margin))
    if is_by_year and min(b - a for a, b in pairwise(years)) * _MOST_YEARS >= span:
        axes.set_xticks(years, list(map(str, years)))
    elif is_by_year:
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda year, _: f"{year:.0f}"))
    else:
        axes.set_xticks(places, names, rotation=60, ha="right", fontsize="x-small")


def _axis_label(columns: list[Column]) -> str:
    index = columns[0].index
    if len(columns) == 1:
        return index.label
    if index.unit.startswith("per "):
        return f"Fish {index.unit}"
    if index.unit:
        return f"Length ({index.unit})"
    return "PSD" if index.key.startswith("psd") else "Fish"


def _shortened(title: str) -> str:
    """Cut a long name in the middle, so that its year stays."""
    return title if len(title) <= _LONGEST_NAME else f"{title[: _LONGEST_NAME - 9]}…{title[-8:]}"


def _ends(cells: list[Cell], *, is_length: bool) -> tuple[float, float]:
    """Find the scale's ends. Only lengths start above zero. A weak figure's limit may run off."""
    greatest = max(cell.value or 0 for cell in cells)
    uppers = [min(c.upper, 2 * greatest) if c.weakness else c.upper for c in cells if c.upper]
    top = max([greatest, *uppers])
    if not is_length:
        return 0, 1.08 * top or 1
    bottom = min(cell.lower or cell.value or 0 for cell in cells)
    margin = max(0.1 * (top - bottom), 0.03 * top)
    return max(bottom - margin, 0), top + margin


def _point(
    axes: Axes,
    cell: Cell,
    place: float,
    style: dict[str, str],
    *,
    top: float,
    is_sideways: bool,
    ink: Ink,
) -> None:
    assert cell.value is not None

    def draw(amounts: list[float], **look: Any) -> None:
        places = [place] * len(amounts)
        axes.plot(*((amounts, places) if is_sideways else (places, amounts)), **look)

    if cell.lower is not None:
        dashes = ":" if cell.not_comparable else "-"
        upper = top if cell.upper is None else cell.upper
        draw([cell.lower, upper], color=style["color"], linestyle=dashes)
    marker = (">" if is_sideways else "^") if cell.is_minimum else style["marker"]
    fill = ink.ground if cell.weakness or cell.not_comparable else style["color"]
    draw([cell.value], color=style["color"], marker=marker, markerfacecolor=fill, clip_on=False)
    if marks := tables.marks(cell):
        at = (cell.value, place) if is_sideways else (place, cell.value)
        axes.annotate(marks, xy=at, xytext=(4, 2), textcoords="offset points", fontsize="small")


def _key(label: str, style: dict[str, Any]) -> Line2D:
    return Line2D([], [], linestyle="", label=label, **style)


def _key_to_marks(columns: list[Column], *, is_sideways: bool, ink: Ink) -> list[Line2D]:
    cells = [cell for column in columns for cell in column.known]
    hollow = {"color": ink.text, "marker": "o", "markerfacecolor": ink.ground}
    key = []
    if any(cell.weakness for cell in cells):
        key.append(_key(f"{tables.WEAK} Too weak to use", hollow))
    if any(cell.not_comparable for cell in cells):
        key.append(_key(f"{tables.NOT_COMPARABLE} Not comparable", hollow))
    if any(cell.is_minimum for cell in cells):
        key.append(_key("At least", hollow | {"marker": ">" if is_sideways else "^"}))
    return key

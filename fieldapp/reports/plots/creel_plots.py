"""The creel survey's plots."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.ticker import MaxNLocator

from db.records import Species
from estimators import Quantity
from fieldapp.protocol.setup import Setup
from fieldapp.reports.plots.plotting import Ink, NothingToPlot, frame, label_places
from fieldapp.reports.tables.creel_estimates import FATE_NAMES, month_names
from fieldapp.results.creel import CreelResults
from fieldapp.results.creel.lengths import Lengths

_BARS_WIDTH = 0.76  # of a month's place, shared by its bars
_FATES = ("harvested", "released")


def _bar_style(series: int, ink: Ink) -> dict[str, Any]:
    """Fill a bar with a tint near the ground's, so that an error bar stands out inside it too.

    The second series is paler and has a dashed edge, so the two differ without their colours.
    """
    colour, strength, edge = (ink.main, 0.42, "-") if series == 0 else (ink.second, 0.16, "--")
    mixed = zip(to_rgb(colour), to_rgb(ink.ground), strict=True)
    tint = tuple(strength * part + (1 - strength) * ground for part, ground in mixed)
    return {"facecolor": tint, "edgecolor": colour, "linestyle": edge, "linewidth": ink.points / 9}


def _show_error(axes: Axes, place: float, quantity: Quantity, ink: Ink) -> None:
    """Draw two standard errors each way. A bar without them must not pass for an exact one."""
    if quantity.estimate is not None and quantity.se is not None:
        axes.errorbar(
            place,
            quantity.estimate,
            yerr=2 * quantity.se,
            color=ink.text,
            elinewidth=ink.points / 6,
            capsize=ink.points / 2.5,
            capthick=ink.points / 6,
        )
    else:
        mark = "n/e" if quantity.estimate is None else "±?"
        axes.text(place, quantity.estimate or 0, mark, ha="center", va="bottom", fontsize="small")


def _monthly_bars(
    season: CreelResults, series: Mapping[str, Sequence[Quantity]], axes: Axes, ink: Ink
) -> None:
    """Draw one or two series side by side, a bar for each month, with two standard errors."""
    quantities = list(chain.from_iterable(series.values()))
    if not any(quantity.estimate for quantity in quantities):
        raise NothingToPlot("Nothing to estimate from yet.")
    width = _BARS_WIDTH / len(series)
    for n, (label, by_month) in enumerate(series.items()):
        places = [month - _BARS_WIDTH / 2 + width * (n + 0.5) for month in range(len(by_month))]
        heights = [quantity.estimate or 0 for quantity in by_month]
        axes.bar(places, heights, width, label=label, **_bar_style(n, ink))
        for place, quantity in zip(places, by_month, strict=True):
            _show_error(axes, place, quantity, ink)
    axes.set_ylim(0, axes.get_ylim()[1] * 1.14)
    label_places(axes, month_names(season))
    notes = []
    if not season.total.complete:
        notes.append("* incomplete")
    if any(one.estimate is None for one in quantities):
        notes.append("n/e not estimated")
    if any(one.estimate is not None and one.se is None for one in quantities):
        notes.append("±? error unknown")
    axes.set_xlabel("     ".join(notes))
    if len(series) > 1:
        axes.legend(ncols=2, loc="upper right", borderaxespad=0)


def effort_by_month(season: CreelResults, axes: Axes, ink: Ink) -> None:
    frame(axes, "Fishing effort", y="Angler hours, ± 2 SE")
    _monthly_bars(
        season, {"Hours": [totals.angler_hours for totals in season.months.values()]}, axes, ink
    )


def catch_by_month(season: CreelResults, species: Species, axes: Axes, ink: Ink) -> None:
    frame(axes, f"{species.name} caught by anglers", y="Fish, ± 2 SE")
    series = {
        FATE_NAMES[fate]: [
            totals.catch[fate].get(species.code, Quantity()) for totals in season.months.values()
        ]
        for fate in _FATES
    }
    _monthly_bars(season, series, axes, ink)


def length_frequency(
    lengths: Sequence[Lengths], species: Species, setup: Setup, axes: Axes, ink: Ink
) -> None:
    """Plot the measured harvest by length group, with any released fish in bars of their own."""
    units = setup.units
    frame(axes, f"{species.name} by length", x=f"Length ({units.length_symbol})", y="Fish measured")
    measured = [one for one in lengths if one.species == species.code]
    if not measured:
        raise NothingToPlot(f"No angler's {species.name.lower()} has been measured yet.")
    width = setup.settings.length_group / len(measured)
    for n, one in enumerate(measured):
        axes.bar(
            [start + n * width for start in one.groups],
            list(one.groups.values()),
            width,
            align="edge",
            label=f"{FATE_NAMES[one.fate]} ({one.measured:,})",
            **_bar_style(_FATES.index(one.fate), ink),
        )
    if species.minimum:
        limit = species.minimum / units.stored_per_length
        label = f"Size limit, {units.show(species.minimum)}"
        axes.axvline(limit, color=ink.text, linestyle=":", label=label)
    axes.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    axes.set_ylim(0, axes.get_ylim()[1] * 1.15)
    axes.legend()

"""The creel survey's tables."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING

from db.records import Period, Shift
from fieldapp import values
from fieldapp.protocol import calendar
from fieldapp.protocol.setup import Setup
from fieldapp.reports.tables.grid import Grid, number

if TYPE_CHECKING:
    from estimators import Quantity
    from fieldapp.results.creel import CreelResults, Stratum, Totals


def with_errors(quantity: "Quantity", places: int = 0) -> str:
    """Show an estimate with two standard errors in brackets, or n/e if it is not estimated."""
    if quantity.estimate is None:
        return "n/e"
    two_errors = None if quantity.se is None else 2 * quantity.se
    return f"{number(quantity.estimate, places)} ({number(two_errors, places)})"


def season_table(season: "CreelResults", setup: Setup, months: slice = slice(None)) -> Grid:
    """Show harvest, release and effort, with a column for each of these months and the season."""
    named = [(f"{month:%b}", totals) for month, totals in season.months.items()][months]
    named.append(("Season", season.total))
    headings = ["", "Fish per hour"]
    headings += [name if totals.complete else f"{name}*" for name, totals in named]
    columns = [totals for _, totals in named]
    blanks = [""] * (len(headings) - 1)
    rows = [
        ["HARVESTED", *blanks],
        *_catch_rows("harvested", season.total, columns, setup=setup),
        ["RELEASED", *blanks],
        *_catch_rows("released", season.total, columns, setup=setup),
        ["EFFORT", *blanks],
        ["Angler hours", "", *(with_errors(totals.angler_hours) for totals in columns)],
        ["Angler trips", "", *(with_errors(totals.angler_trips) for totals in columns)],
    ]
    note = "Two standard errors are in brackets; (–) is unknown."
    if not season.total.complete:
        note += (
            " * Incomplete: some strata are not estimated (n/e), and are left out, not taken as "
            "zero."
        )
    return Grid("Angler survey estimates", headings, rows if season.strata else [], note)


def _catch_rows(
    fate: str, whole_season: "Totals", columns: Sequence["Totals"], *, setup: Setup
) -> list[list[str]]:
    """Give a row for each species that met this fate, and then one for them all."""
    from estimators import total

    rates = whole_season.rates[fate]
    rows = []
    for code, catch in whole_season.catch[fate].items():
        if catch.estimate:
            cells = [with_errors(totals.catch[fate][code]) for totals in columns]
            rows.append([setup.species.named(code).name, with_errors(rates[code], 4), *cells])
    cells = [with_errors(total(totals.catch[fate].values())) for totals in columns]
    rows.append([f"All {fate}", with_errors(total(rates.values()), 4), *cells])
    return rows


def _stratum_cell(stratum: "Stratum") -> str:
    if stratum.lacks:
        return f"✖ no {stratum.lacks}"
    needs_interviews = stratum.totals.angler_hours.estimate != 0
    has_too_few = stratum.days_counted < 2 or (needs_interviews and stratum.interviews < 2)
    sign = "⚠" if has_too_few else "✔"
    return f"{sign} {stratum.days_counted} / {stratum.interviews}"


def strata_table(season: "CreelResults") -> Grid:
    """Show how much data each stratum has, and what it still lacks.

    There is a row for each period and section, and a column for each mode and type of day.
    """
    by_row: dict[tuple[Period, str], dict[tuple[str, str], str]] = {}
    for stratum in season.strata:
        key = stratum.key
        row = by_row.setdefault((key.period, key.section), {})
        row[key.mode, key.day_type] = _stratum_cell(stratum)
    used = {(stratum.key.mode, stratum.key.day_type) for stratum in season.strata}
    columns = [one for one in product(calendar.MODES, ("weekday", "weekend")) if one in used]
    rows = [
        [f"{period.name} {section}".strip(), *(row.get(column, "") for column in columns)]
        for (period, section), row in by_row.items()
    ]
    headings = ["Period", *(f"{calendar.MODES[mode]} {day_type}" for mode, day_type in columns)]
    note = (
        "Each cell gives the days counted / the interviews. ✖ is not estimated. ⚠ has too few for "
        "a standard error. Holidays count as weekend days."
    )
    return Grid("Counts and interviews in each stratum", headings, rows, note)


def spearing_table(season: "CreelResults", setup: Setup) -> Grid:
    rows = [
        [
            setup.species.named(speared.species).name,
            number(speared.nights),
            number(speared.harvested),
            number(speared.measured),
            number(speared.mean_length, setup.units.places),
            number(speared.marked),
        ]
        for speared in season.spearing
    ]
    headings = [
        "Species",
        "Nights",
        "Speared",
        "Measured",
        f"Mean length ({setup.units.length_symbol})",
        "Marked",
    ]
    return Grid(
        "Spearing census",
        headings,
        rows,
        "A complete count, with no sampling error. It is not in the angling totals.",
    )


SHIFT_HEADINGS = ("Day", "Shift", "Starting site", "Direction", "Count times", "Cancelled")


def shift_cells(shift: Shift) -> list[str]:
    """Give one shift's row, under `SHIFT_HEADINGS`."""
    hours = f"{values.clock(shift.start)}–{values.clock(shift.end)}"
    return [
        f"{shift.day:%a} {values.day_name(shift.day)}",
        hours,
        shift.start_site or "any",
        shift.direction,
        shift.count_times,
        shift.cancelled,
    ]


def schedule_table(shifts: Iterable[Shift], title: str = "Creel schedule") -> Grid:
    ordered = sorted(shifts, key=lambda shift: shift.day)
    seeds = values.listed([str(seed) for seed in dict.fromkeys(shift.seed for shift in ordered)])
    return Grid(
        title,
        SHIFT_HEADINGS,
        list(map(shift_cells, ordered)),
        f"Schedule number {seeds}. The same number draws the same days again." if seeds else "",
        left=6,
    )

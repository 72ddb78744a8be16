"""The tables of the creel survey's strata, its spearing census and its schedule."""

from collections.abc import Iterable
from itertools import product
from typing import TYPE_CHECKING

from db.records import Period, Shift
from fieldapp import values
from fieldapp.protocol import calendar
from fieldapp.protocol.setup import Setup
from fieldapp.reports.tables.grid import Grid, number

if TYPE_CHECKING:
    from fieldapp.results.creel import CreelResults, Stratum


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

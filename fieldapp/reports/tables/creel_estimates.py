"""The tables of a creel season's effort and catch: in all, by month, by mode and by target."""

import datetime as dt
from collections.abc import Sequence
from typing import TYPE_CHECKING

from fieldapp.protocol import calendar
from fieldapp.protocol.setup import Setup
from fieldapp.reports.tables.grid import Grid, number

if TYPE_CHECKING:
    from estimators import Quantity
    from fieldapp.results.creel import CreelResults, Totals
    from fieldapp.results.creel.targets import Target

FATE_NAMES = {"harvested": "Harvested", "released": "Released", "caught": "Total catch"}
_ERRORS = "Two standard errors are in brackets; (–) is unknown."
_INCOMPLETE = (
    "* Incomplete: some strata are not estimated (n/e), and are left out, not taken as zero."
)
_FEW_PARTIES = 30  # with fewer, two standard errors hold the truth much less often than 95%


def with_errors(quantity: "Quantity", places: int = 0) -> str:
    """Show an estimate with two standard errors in brackets, or n/e if it is not estimated."""
    if quantity.estimate is None:
        return "n/e"
    two_errors = None if quantity.se is None else 2 * quantity.se
    return f"{number(quantity.estimate, places)} ({number(two_errors, places)})"


def _starred(name: str, totals: "Totals") -> str:
    return name if totals.complete else f"{name}*"


def _note(season: "CreelResults", *sentences: str) -> str:
    incomplete = [] if season.total.complete else [_INCOMPLETE]
    return " ".join([_ERRORS, *sentences, *incomplete])


def month_names(season: "CreelResults") -> list[str]:
    """Name each month, with its year if the name comes twice, and a star if it is incomplete."""
    repeats = len({month.month for month in season.months}) < len(season.months)

    def name_of(month: dt.date) -> str:
        return f"{month:%b %Y}" if repeats else f"{month:%b}"

    return [_starred(name_of(month), totals) for month, totals in season.months.items()]


def headline(season: "CreelResults") -> str:
    """Say in a sentence how much anglers fished and caught, or nothing if that is not known."""
    total = season.total
    if not total.angler_hours.estimate:
        return ""
    words = f"Anglers fished about {number(total.angler_hours.estimate)} hours"
    if total.angler_trips.estimate and not season.lacks_trips:
        words += f" in {number(total.angler_trips.estimate)} trips"
    caught, kept = total.all_catch["caught"].estimate, total.all_catch["harvested"].estimate
    if caught is not None:
        words += f", caught {number(caught)} fish and kept {number(kept)}"
    return f"{words}." if total.complete else f"{words}, in the strata that are estimated."


def summary_table(season: "CreelResults", setup: Setup) -> Grid:
    """Show the whole season's harvest, release and total catch, with a row for each species."""
    total = season.total

    def row(name: str, catch: dict[str, "Quantity"], rate: "Quantity") -> list[str]:
        released, caught = catch["released"].estimate, catch["caught"].estimate
        share = f"{released / caught:.0%}" if caught and released is not None else "–"
        kept, acres = catch["harvested"].estimate, setup.info.acres
        per_area = kept / acres * setup.units.acres_per_area if acres and kept is not None else None
        cells = [with_errors(catch[fate]) for fate in FATE_NAMES]
        return [name, *cells, with_errors(rate, 3), share, number(per_area, 2)]

    rows = []
    for code, rate in total.rates["caught"].items():
        if total.catch["caught"][code].estimate:
            catch = {fate: total.catch[fate][code] for fate in FATE_NAMES}
            rows.append(row(setup.species.named(code).name, catch, rate))
    rows.append(row("All species", total.all_catch, total.all_rates["caught"]))
    headings = ["Species", *FATE_NAMES.values(), "Caught an hour", "% released"]
    headings.append("Kept a hectare" if setup.units.is_metric else "Kept an acre")
    effort = (
        f"Angler hours: {with_errors(total.angler_hours)}. "
        f"Angler trips: {with_errors(total.angler_trips)}."
    )
    return Grid(
        _starred("The season's catch", total),
        headings,
        rows if season.strata else [],
        _note(season, effort),
    )


def month_table(season: "CreelResults", setup: Setup, months: slice = slice(None)) -> Grid:
    """Show effort and catch, with a column for each of these months and for the season."""
    columns = list(zip(month_names(season), season.months.values(), strict=True))
    return _estimates_table("Effort and catch by month", season, columns[months], setup)


def mode_table(season: "CreelResults", setup: Setup) -> Grid:
    """Show effort and catch, with a column for each mode of fishing and for the season."""
    columns = [
        (_starred(calendar.MODES[mode], totals), totals) for mode, totals in season.modes.items()
    ]
    return _estimates_table("Effort and catch by mode", season, columns, setup)


def _estimates_table(
    title: str, season: "CreelResults", parts: Sequence[tuple[str, "Totals"]], setup: Setup
) -> Grid:
    """Lay out some parts of the season as the Michigan reports do, with the season's rates last."""
    total = season.total
    columns = [*(totals for _, totals in parts), total]
    headings = ["", *(name for name, _ in parts), _starred("Season", total), "Fish an hour"]
    blanks = [""] * (len(headings) - 1)
    rows = [
        ["Angler hours", *(with_errors(totals.angler_hours) for totals in columns), ""],
        ["Angler trips", *(with_errors(totals.angler_trips) for totals in columns), ""],
        ["Caught an hour", *(with_errors(totals.all_rates["caught"], 2) for totals in columns), ""],
    ]
    for fate, fate_name in FATE_NAMES.items():
        rows.append([fate_name.upper(), *blanks])
        for code, rate in total.rates[fate].items():
            if total.catch[fate][code].estimate:
                cells = [with_errors(totals.catch[fate][code]) for totals in columns]
                rows.append([setup.species.named(code).name, *cells, with_errors(rate, 4)])
        cells = [with_errors(totals.all_catch[fate]) for totals in columns]
        rows.append([f"All {fate}", *cells, with_errors(total.all_rates[fate], 4)])
    return Grid(title, headings, rows if season.strata else [], _note(season))


def target_table(season: "CreelResults", targets: Sequence["Target"], setup: Setup) -> Grid:
    """Show the hours spent on each target, and how fast those who sought it caught it."""
    rows = []
    for target in targets:
        name = setup.species.named(target.species).name if target.species else "Anything"
        share = target.percent_of_hours
        rows.append(
            [
                name,
                f"{'⚠ ' if target.parties < _FEW_PARTIES else ''}{target.parties:,}",
                with_errors(target.angler_hours),
                "–" if share is None else f"{number(share, 1)}%",
                with_errors(target.harvest_rate, 3),
                with_errors(target.catch_rate, 3),
            ]
        )
    headings = ["Fishing for", "Parties", "Angler hours", "Share"]
    headings += ["Kept an hour", "Caught an hour"]
    notes = ["A rate is of the species sought, by those who sought it."]
    if any(target.species is None for target in targets):
        notes.append(
            "Anything is every interview with no target, and its rates are of all species."
        )
    if any(target.catch_rate.se is None and target.catch_rate.estimate for target in targets):
        notes.append("An error is unknown if it rests on a single party in any stratum.")
    if any(target.parties < _FEW_PARTIES for target in targets):
        notes.append(f"⚠ With under {_FEW_PARTIES} parties, the errors may be too small.")
    title = _starred("Effort and catch rates by target", season.total)
    return Grid(title, headings, rows, _note(season, *notes))

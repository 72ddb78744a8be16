"""The creel report, and the printed schedule."""

from collections import Counter
from functools import partial

from db.records import Shift
from fieldapp.errors import InputError
from fieldapp.protocol.setup import Setup
from fieldapp.reports.documents.document import Document, fill
from fieldapp.reports.plots import creel_plots as plots
from fieldapp.reports.plots.plotting import Plot
from fieldapp.reports.tables import creel_estimates, creel_samples
from fieldapp.reports.tables import creel_tables as tables
from fieldapp.results import creel
from fieldapp.survey.snapshot import Snapshot

_MONTHS_ACROSS = 5
_MOST_FIGURES = 4  # of each kind, in two rows


def creel_report(snapshot: Snapshot) -> Document:
    """Make the angler survey's report: its estimates, and the data behind them."""
    setup = snapshot.setup
    details = creel.in_detail(snapshot)
    season = details.season
    summaries = [
        creel_estimates.summary_table(season, setup),
        creel_estimates.target_table(season, details.targets, setup),
    ]
    estimates = [
        creel_estimates.month_table(season, setup, months=slice(first, first + _MONTHS_ACROSS))
        for first in range(0, len(season.months), _MONTHS_ACROSS)
    ]
    estimates.append(creel_estimates.mode_table(season, setup))
    others = [
        creel_samples.answer_table(details.questions),
        tables.strata_table(season),
        tables.spearing_table(season, setup),
    ]
    return fill(
        "creel.html",
        f"{setup.title}: angler survey",
        simulated=setup.info.simulated,
        season=season,
        headline=creel_estimates.headline(season),
        periods=setup.periods,
        summaries=[grid for grid in summaries if grid.rows],
        figures=_monthly_figures(season, setup),
        estimates=[grid for grid in estimates if grid.rows],
        lengths=creel_samples.length_table(details.lengths, setup),
        length_figures=_length_figures(details, setup),
        others=[grid for grid in others if grid.rows],
    )


def _monthly_figures(season: creel.CreelResults, setup: Setup) -> list[Plot]:
    """Plot the effort, and the catch of the species that were caught most."""
    if not season.total.angler_hours.estimate:
        return []
    caught = {code: catch.estimate or 0 for code, catch in season.total.catch["caught"].items()}
    figures: list[Plot] = [partial(plots.effort_by_month, season)]
    for code, fish in Counter(caught).most_common(_MOST_FIGURES - 1):
        if fish:
            figures.append(partial(plots.catch_by_month, season, setup.species.named(code)))
    return figures


def _length_figures(details: creel.CreelDetails, setup: Setup) -> list[Plot]:
    """Plot the lengths of the species that were measured most."""
    measured = Counter[str]()
    for lengths in details.lengths:
        measured[lengths.species] += lengths.measured
    return [
        partial(plots.length_frequency, details.lengths, setup.species.named(code), setup)
        for code, _ in measured.most_common(_MOST_FIGURES)
    ]


def schedule_sheet(snapshot: Snapshot) -> Document:
    """Make the clerk's schedule for printing, with a table for each period."""
    setup = snapshot.setup
    shifts = snapshot.of(Shift).values()
    if not shifts:
        raise InputError("There is no schedule to print yet. Draw one first.")
    grids = []
    for period in setup.periods:
        its_shifts = [shift for shift in shifts if setup.period_of(shift.day) == period]
        grids.append(tables.schedule_table(its_shifts, title=period.name))
    return fill(
        "tables.html", f"{setup.title}: creel schedule", simulated=setup.info.simulated, grids=grids
    )

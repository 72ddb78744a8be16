"""The season report, and anglers' letters."""

from functools import partial
from typing import NamedTuple

from fieldapp.entry.returns.mail import Batch
from fieldapp.protocol.setup import Setup
from fieldapp.reports.documents.document import Document, fill
from fieldapp.reports.plots import age_plots
from fieldapp.reports.plots import season_plots as plots
from fieldapp.reports.plots.plotting import Plot
from fieldapp.reports.tables import age_tables
from fieldapp.reports.tables import season_tables as tables
from fieldapp.reports.tables.age_0_table import age_0_table
from fieldapp.reports.tables.grid import Grid
from fieldapp.results.ages import ages
from fieldapp.results.length_note import length_note
from fieldapp.results.netting.age_0 import age_0_indices
from fieldapp.results.season import results
from fieldapp.survey.snapshot import Snapshot

_SPECIES_ACROSS = 3


class _Chapter(NamedTuple):
    """A part of the report that starts a page, with its plots above its tables."""

    name: str
    figures: list[Plot]
    grids: list[Grid]


def _has_run_marks(year: results.SeasonResults) -> bool:
    return any(run.marked for run in year.recapture_run.values())


def _abundance_chapter(year: results.SeasonResults, setup: Setup) -> _Chapter:
    figures: list[Plot] = []
    if any(one.quantity.estimate for one in year.abundance):
        figures.append(partial(plots.abundance, year))
    if year.exploitation_by_length:
        figures.append(partial(plots.exploitation_by_length, year, setup.units.length_symbol))
    return _Chapter(f"{year.name}: abundance and harvest", figures, tables.details(year, setup))


def _ages_chapter(aged: ages.Ages) -> _Chapter:
    figures: list[Plot] = [
        partial(age_plots.growth, aged),
        partial(age_plots.catch_curve, aged, "all"),
    ]
    if aged.year_classes:
        figures.append(partial(age_plots.year_classes, aged))
    if aged.readers:
        figures.append(partial(age_plots.age_bias, aged))
    return _Chapter(f"{aged.name}: age, growth and mortality", figures, age_tables.details(aged))


def season_report(snapshot: Snapshot, choices: results.SeasonChoices | None = None) -> Document:
    """Make the biologist's report: an overview, and then each species' abundance and ages."""
    setup = snapshot.setup
    targets = results.season(snapshot, choices=choices)
    marked = {year.species: year for year in targets if year.marked or _has_run_marks(year)}
    chapters = []
    for species in ages.aged_species(snapshot):
        if species.code in marked:
            chapters.append(_abundance_chapter(marked[species.code], setup))
        aged = ages.ages(snapshot, species)
        if aged.groups["all"].key.classes:
            chapters.append(_ages_chapter(aged))
    if indices := age_0_indices(snapshot, through=None):
        chapters.append(_Chapter("Recruitment", figures=[], grids=[age_0_table(indices)]))
    return fill(
        "season.html",
        f"{setup.title}: season report",
        simulated=setup.info.simulated,
        length_note=length_note(snapshot),
        overviews=[
            tables.overview(targets[first : first + _SPECIES_ACROSS])
            for first in range(0, len(targets), _SPECIES_ACROSS)
        ],
        targets=targets,
        chapters=chapters,
    )


def letters(batch: Batch, setup: Setup, stamp: str = "") -> Document:
    """Put each letter and voucher on a page of its own.

    The stamp marks those that are not to be paid on, such as a copy.
    """
    stamps = [stamp] if stamp else []
    if setup.info.simulated:
        stamps.append("SIMULATED")
    document = fill(
        "letters.html", f"{setup.title}: tag returns", batch=batch, stamp=", ".join(stamps)
    )
    return document._replace(numbered=False)

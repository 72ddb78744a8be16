"""The season report, and anglers' letters."""

from functools import partial

from fieldapp.analysis.snapshot import Snapshot
from fieldapp.protocol.setup import Setup
from fieldapp.reports import season_plots as plots
from fieldapp.reports import season_tables as tables
from fieldapp.reports.document import Document, fill
from fieldapp.returns.mail import Batch
from fieldapp.season import results

_ACROSS = 3


def season_report(snapshot: Snapshot, choices: results.Choices | None = None) -> Document:
    setup, species = snapshot.setup, results.season(snapshot, choices=choices)
    chapters = [
        {
            "name": found.name,
            "warnings": found.warnings,
            "figures": [partial(plots.abundance, found)]
            * any(a.quantity.estimate for a in found.abundance)
            + [partial(plots.exploitation_by_length, found, setup.units.length)]
            * bool(found.exploitation_by_length),
            "grids": [grid for grid in tables.details(found, setup) if grid.rows],
        }
        for found in species
        if found.marked
    ]
    return fill(
        "season.html",
        f"{setup.title}: season report",
        simulated=setup.info.simulated,
        overviews=[
            tables.overview(species[at : at + _ACROSS]) for at in range(0, len(species), _ACROSS)
        ],
        chapters=chapters,
    )


def letters(batch: Batch, setup: Setup, stamp: str = "") -> Document:
    """A page each. The stamp marks those that are not to be paid on, such as a copy."""
    stamps = filter(None, [stamp, setup.info.simulated and "SIMULATED"])
    document = fill(
        "letters.html", f"{setup.title}: tag returns", batch=batch, stamp=", ".join(stamps)
    )
    return document._replace(numbered=False)

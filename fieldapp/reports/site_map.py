"""The map of the catch by site."""

import datetime as dt
import math
from collections import Counter

from matplotlib.axes import Axes

from db.records import Species
from fieldapp.analysis import summary
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.reports.plotting import Blank, Ink, frame, tag_point


def site_map(
    snapshot: Snapshot, species: Species, through: dt.date | None, axes: Axes, ink: Ink
) -> None:
    """On a flat grid, in true proportion, which is exact enough across a lake."""
    unit, per_km = ("Miles", 1 / 1.609344) if snapshot.setup.units.length == "in" else ("Km", 1)
    frame(axes, f"{species.name} caught, by site", f"{unit} east", f"{unit} north")
    by_lift = summary.catch_by_lift(snapshot.catch_by_species(through).get(species.id, []))
    catches, places = Counter[str](), {}
    for lift in snapshot.lifts_through(through):
        site = snapshot.setup.sites[lift.site_id]
        catches[site.name] += by_lift[lift.id]
        if position := snapshot.position(lift.id):
            places[site.name] = position
    if not places:
        raise Blank("No lift has a position yet. Give the sites theirs in Setup.")
    south, west = (min(degrees) for degrees in zip(*places.values(), strict=True))
    scale, most = 111.195 * per_km, max(*catches.values(), 1)
    labelled = {name for name, _ in catches.most_common(25)}
    for name, (latitude, longitude) in places.items():
        x = (longitude - west) * scale * math.cos(math.radians(south))
        y = (latitude - south) * scale
        width = ink.points * max(2.1 * math.sqrt(catches[name] / most), 0.5)
        axes.plot(x, y, "o" if catches[name] else "x", markersize=width, color=ink.main, alpha=0.75)
        if name in labelled:
            label = f"{name[:14]}: {catches[name]:,}"
            tag_point(axes, label, (x, y), width / 2 + 2, ink)
    if missing := len(catches) - len(places):
        axes.set_xlabel(f"{unit} east (sites with no position, not shown: {missing})")
    axes.grid(axis="x")
    # Room for the labels. Margins would be given up to keep the proportions.
    axes.update_datalim(axes.dataLim.padded(max(0.16 * max(axes.dataLim.size), 0.1)).get_points())
    axes.margins(0)
    axes.set_aspect("equal", adjustable="datalim")

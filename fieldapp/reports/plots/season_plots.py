"""The season's plots."""

from matplotlib.axes import Axes

from fieldapp.reports.plots.plotting import Ink, NothingToPlot, frame, label_places
from fieldapp.results.season.results import SeasonResults

_LEAST_TAGS = 5


def abundance(results: SeasonResults, axes: Axes, ink: Ink) -> None:
    """Plot every method's estimate on one scale, with its limits."""
    shown = [one for one in results.abundance if one.shown.n]
    if not shown:
        raise NothingToPlot("No estimate yet.")
    frame(axes, f"{results.name} in the lake", x="Fish, with 95% limits")
    names = []
    for height, estimate in enumerate(reversed(shown)):  # the first goes at the top
        name = f"{estimate.group.capitalize()}, {estimate.source.replace('-', ' ')}"
        colour, marker = ink.main, "o"
        if estimate.status == "prediction":
            name += " model (wide limits)" if estimate.upper else " model"
            colour, marker = ink.second, "D"
        figures = estimate.shown
        n = figures.n or 0
        if figures.verdict == "minimum-only":
            name += " (at least)"
            marker = ">"
        elif figures.lower is not None and figures.upper is None:
            name += " (no upper limit)"
        elif estimate.caution:
            name += " (weak)"
        axes.plot([figures.lower or n, figures.upper or n], [height, height], color=colour)
        axes.plot(n, height, marker, color=colour)
        names.append(name)
    axes.set_yticks(range(len(shown)), names)
    # An area model's upper limit would squeeze the censuses into a corner, so it may run off.
    ends = [
        one.shown.n if one.status == "prediction" else one.shown.upper or one.shown.n
        for one in shown
    ]
    axes.set(xlim=(0, 1.15 * max(end or 0 for end in ends)), ylim=(-0.6, len(shown) - 0.4))
    axes.locator_params("x", nbins=4)


def exploitation_by_length(results: SeasonResults, unit: str, axes: Axes, ink: Ink) -> None:
    """Plot the reward-tag exploitation of each length group that has enough tags out."""
    groups = [one for one in results.exploitation_with_plus_group if one.tags_out >= _LEAST_TAGS]
    if not groups:
        raise NothingToPlot(
            f"It needs returns, and a length group with {_LEAST_TAGS} reward tags out."
        )
    frame(
        axes,
        f"{results.name} exploitation",
        x=f"Length at tagging ({unit})",
        y="% kept, with 95% limits",
    )
    places = range(len(groups))
    axes.bar(places, [100 * one.rate for one in groups], color=ink.main)
    lower = [100 * (one.lower or 0) for one in groups]
    upper = [100 * (one.upper or 0) for one in groups]
    axes.vlines(places, lower, upper, color=ink.second)
    label_places(axes, [f"{one.group} (weak)" if one.caution else one.group for one in groups])

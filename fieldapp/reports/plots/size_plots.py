"""Plots of a sample's lengths."""

from itertools import accumulate, cycle

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from fieldapp.reports.plots.plotting import Ink, NothingToPlot, frame
from fieldapp.results.sizes.sizes import SampleSizes, Sizes
from fieldapp.results.sizes.years import Comparison

_MOST_IN_A_LEGEND = 6


def length_frequency(sizes: Sizes, sample: SampleSizes, axes: Axes, ink: Ink) -> None:
    """Plot the fish in each length group, with a line where each size class starts."""
    groups, width = sample.length_groups, sizes.group_width
    if not groups:
        raise NothingToPlot("No fish was measured.")
    frame(axes, f"{sizes.name}, {sample.sample}", x=f"Length ({sizes.length_symbol})", y="Fish")
    axes.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    heights = list(groups.values())
    axes.bar(list(groups), heights, width, align="edge", color=ink.main, edgecolor=ink.ground)
    axes.set_ylim(top=1.25 * max(heights))  # the names of the classes go above the bars
    left, right = min(groups), max(groups) + width
    for boundary in sizes.classes.boundaries:
        axes.axvline(boundary.length, color=ink.second, linestyle="--")
        axes.annotate(
            boundary.name or boundary.index,
            xy=(boundary.length, 1),
            xycoords=axes.get_xaxis_transform(),
            xytext=(3, -2),
            textcoords="offset points",
            va="top",
            fontsize="small",
        )
        left = min(left, boundary.length)
        if boundary.length >= right:  # one empty class is enough to show where the fish stop
            right = boundary.length
            break
    axes.set_xlim(max(left - width, 0), right + 0.14 * (right - left))


def cumulative_lengths(sizes: Sizes, comparison: Comparison, axes: Axes, ink: Ink) -> None:
    """Plot each survey's share of fish up to each length."""
    frame(
        axes,
        f"{sizes.name}, {comparison.sample}",
        x=f"Length ({sizes.length_symbol})",
        y="% this long or less",
    )
    is_crowded = len(comparison.years) > _MOST_IN_A_LEGEND
    dashes = cycle(["--", ":", "-.", (0, (8, 2)), (0, (4, 1, 1, 1, 1, 1))])
    lines = {}
    for year in comparison.years:
        lengths = [min(year.lengths), *year.lengths]
        shares = [100 * n / year.measured for n in accumulate(year.lengths.values(), initial=0)]
        (line,) = axes.step(lengths, shares, where="post", color=ink.second)
        if year.difference is None:
            line.set(color=ink.main, linewidth=2.5, zorder=3)
            lines[year.survey] = line
        elif is_crowded:
            line.set(linewidth=0.8)
            lines["Other surveys"] = line
        else:
            line.set(linestyle=next(dashes))
            lines[year.survey] = line
    axes.set_ylim(0, 102)
    axes.legend(list(lines.values()), list(lines), loc="lower right", fontsize="small")

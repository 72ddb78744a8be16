"""Plots of age, growth and mortality."""

import math
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from fieldapp.reports.plots.plotting import Ink, NothingToPlot, frame
from fieldapp.reports.tables.age_cells import GROUPS, TOO_WEAK
from fieldapp.results.ages.ages import Ages

_NO_AGES = "No fish has a settled age yet."


def _whole_numbers(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def growth(ages: Ages, axes: Axes, ink: Ink) -> None:
    """Plot the mean length at each age, with each sex's fitted curve."""
    if not ages.groups["all"].key.classes:
        raise NothingToPlot(_NO_AGES)
    frame(axes, f"{ages.name} growth", "Age", f"Mean length ({ages.length_symbol})")
    styles = {"all": (ink.text, ".", ":"), "M": (ink.main, "s", "-"), "F": (ink.second, "o", "--")}
    for sex, group in ages.groups.items():
        colour, marker, dashes = styles[sex]
        means = group.mean_lengths
        if means.ages:
            axes.plot(
                means.ages,
                means.lengths,
                marker,
                color=colour,
                label=GROUPS[sex],
                markersize=ink.points * 0.6,
            )
        if group.growth.l_inf:
            steps = [max(means.ages) * n / 60 for n in range(61)]
            axes.plot(steps, [group.growth.length_at(age) for age in steps], dashes, color=colour)
        limits = group.growth_limits
        is_mix = sex == "all" and ages.sexes_differ  # a third such curve would only crowd
        if limits and limits.is_bent and limits.free_l_inf and not is_mix:
            free = replace(
                group.growth, l_inf=limits.free_l_inf, k=limits.free_k, t0=limits.free_t0
            )
            lengths = [free.length_at(age) for age in steps]
            label = f"{GROUPS[sex]}, without the origin"
            axes.plot(steps, lengths, color=colour, linewidth=0.8, linestyle="-.", label=label)
    if standard := ages.standard_lengths:
        axes.plot(
            list(standard), list(standard.values()), "+", color=ink.text, label="State average"
        )
    axes.set_ylim(0)
    axes.legend(loc="lower right", ncols=2)
    _whole_numbers(axes)


def catch_curve(ages: Ages, sex: str, axes: Axes, ink: Ink) -> None:
    """Plot the catch at each age on a log scale, with the line whose slope is Z."""
    mortality = ages.groups[sex].mortality
    catches, curve = mortality.catches, mortality.leading
    if not catches:
        raise NothingToPlot(_NO_AGES)
    frame(axes, f"{ages.name} catch curve, {GROUPS[sex].lower()}", "Age", "Fish caught")
    used = [age for age in catches if age in curve.ages]
    left_out = [age for age in catches if age not in curve.ages]
    for points, label, fill in (
        (used, "Used in the line", ink.main),
        (left_out, "Left out", ink.ground),
    ):
        axes.plot(
            points,
            [catches[age] for age in points],
            "o",
            markeredgecolor=ink.main,
            markerfacecolor=fill,
            markersize=ink.points,
            label=label,
        )
    if curve.z and curve.intercept is not None:
        ends = [curve.ages[0], curve.ages[-1]]
        heights = [math.exp(curve.intercept - curve.z * age) for age in ends]
        weak = f", {TOO_WEAK}" if mortality.is_weak else ""
        axes.plot(ends, heights, color=ink.second, label=f"Weighted Z = {curve.z:.2f}{weak}")
    axes.set_yscale("log")
    bottom, top = axes.get_ylim()
    axes.set_ylim(min(0.7, bottom), max(12, top * 1.3))  # so that 1 and 10 are always labelled
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.legend(loc="best")
    _whole_numbers(axes)


def year_classes(ages: Ages, axes: Axes, ink: Ink) -> None:
    if not ages.year_classes:
        raise NothingToPlot(ages.groups["all"].catch_curve.message or _NO_AGES)
    frame(axes, f"{ages.name} year-class strength", "Year class", "Strength (0 is average)")
    axes.bar(list(ages.year_classes), list(ages.year_classes.values()), color=ink.main)
    axes.axhline(0, color=ink.text, linewidth=0.8)
    axes.xaxis.set_major_formatter("{x:.0f}")
    _whole_numbers(axes)


def age_bias(ages: Ages, axes: Axes, ink: Ink) -> None:
    """Plot one reader's ages against another's, for the pair that share the most samples."""
    if not ages.readers:
        raise NothingToPlot("No sample has been aged by two readers yet.")
    pair = ages.readers[0]
    frame(axes, f"{ages.name} age bias", f"Age by {pair.first}", f"Mean age by {pair.second}")
    first_ages = [point.age for point in pair.bias]
    axes.plot(
        [0, first_ages[-1] + 1], [0, first_ages[-1] + 1], "--", color=ink.second, label="No bias"
    )
    axes.vlines(
        first_ages,
        [point.lower or point.mean for point in pair.bias],
        [point.upper or point.mean for point in pair.bias],
        color=ink.main,
    )
    axes.plot(
        first_ages,
        [point.mean for point in pair.bias],
        "o",
        color=ink.main,
        markersize=ink.points / 2,
        label="Mean, with 95% limits",
    )
    axes.set_ylim(0, first_ages[-1] * 1.3 + 1)
    axes.legend(loc="upper left")
    _whole_numbers(axes)

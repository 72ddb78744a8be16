"""Growth curves as a headline and as a table."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from fieldapp import values
from fieldapp.protocol.units import METRIC, units_of
from fieldapp.reports.tables.age_cells import GROUPS, NO_AGES, TOO_WEAK, doubted_sentence, p_value
from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.grid import Grid, number

if TYPE_CHECKING:
    from estimators import Growth, GrowthLimits, Line
    from fieldapp.results.ages.ages import Ages
    from fieldapp.results.ages.growth import Curve

_UNBOUNDED = "no limit"


def growth_answer(ages: "Ages") -> Answer:
    """Say how long the fish grow: each sex if both have a curve, or else all fish together."""
    everyone = ages.groups["all"]
    if not everyone.key.classes:
        return NO_AGES
    shown = {GROUPS[sex]: ages.groups[sex].curve for sex in ("M", "F")}
    if any(curve.fit.l_inf is None for curve in shown.values()):
        shown = {GROUPS["all"]: everyone.curve}
        if everyone.growth.l_inf is None:
            return Answer("No growth curve", everyone.growth.message or "", is_weak=True)
    unit = ages.length_symbol
    places = _places(ages)
    figures, ranges = [], []
    for name, curve in shown.items():
        weak = f" ({TOO_WEAK})" if curve.is_weak else ""
        figures.append(f"{name.lower()} {number(curve.fit.l_inf, places)} {unit}{weak}")
        if limits := curve.limits:
            span = _span(limits.l_inf_lower, limits.l_inf_upper, places)
            ranges.append(f"{span} for {name.lower()}")
    sentences = [f"This is L∞, with 95% limits of {', and '.join(ranges)}."] if ranges else []
    if bent := [name.lower() for name, curve in shown.items() if curve.is_bent]:
        sentences.append(f"Forcing the origin bends the curve of {values.listed(bent)}.")
    if everyone.growth_index is not None:
        gap = f"{abs(everyone.growth_index):.{places}f} {unit}"
        side = "shorter" if everyone.growth_index < 0 else "longer"
        sentences.append(f"For their age, fish are {gap} {side} than the state average.")
    sentences.append(doubted_sentence(ages.doubted))
    return Answer(
        figure=f"Full-grown length: {', '.join(figures)}",
        meaning=" ".join(filter(None, sentences)),
        is_weak=bool(bent or ages.doubted) or any(curve.is_weak for curve in shown.values()),
    )


def fits_table(title: str, curves: Mapping[str, "Curve"], note: str = "", places: int = 1) -> Grid:
    """Show von Bertalanffy curves with their limits, a row for each name that has one."""
    rows, notes = [], []
    for name, curve in curves.items():
        fit, limits = curve.fit, curve.limits
        if fit.l_inf is not None:
            label = f"{name} ({TOO_WEAK})" if curve.is_weak else name
            rows.append((label, *_parameter_cells(fit, limits, places)))
        if fit.message:
            notes.append(f"{name}: {fit.message}")
        if limits and limits.is_bent:
            notes.append(f"{name}: {_bend_sentence(limits, places)}")
    return Grid(
        title,
        ("", "Full-grown length, L∞", "Growth rate, K", "Age at length 0, t0"),
        rows,
        " ".join([*notes, note]).strip(),
    )


def growth_table(ages: "Ages") -> Grid:
    if not ages.groups["all"].key.classes:
        return Grid(f"{ages.name}: von Bertalanffy growth", (), [], NO_AGES.meaning)
    notes = ["Each curve is fitted to the mean lengths at age."]
    if test := ages.sexes_differ:
        if test.p_f < 0.05:
            notes.append(
                f"The sexes grow differently (p {p_value(test.p_f)}), so the curve of all fish "
                "describes only the mix that was caught."
            )
        else:
            notes.append(f"The sexes are not shown to grow differently (p {p_value(test.p_f)}).")
    if line := ages.length_weight:
        notes.append(_weight_sentence(line, ages))
    return fits_table(
        f"{ages.name}: von Bertalanffy growth ({ages.length_symbol}, with 95% limits)",
        {GROUPS[sex]: group.curve for sex, group in ages.groups.items() if group.key.classes},
        note=" ".join(notes),
        places=_places(ages),
    )


def _places(ages: "Ages") -> int:
    return 0 if ages.unit == "mm" else 1


def _span(lower: float | None, upper: float | None, places: int) -> str:
    ends = [_UNBOUNDED if end is None else number(end, places) for end in (lower, upper)]
    return " to ".join(ends)


def _parameter_cells(fit: "Growth", limits: "GrowthLimits | None", places: int) -> list[str]:
    cells = [number(fit.l_inf, places), number(fit.k, 3), number(fit.t0, 2)]
    if not limits:
        return cells
    spans = [
        _span(limits.l_inf_lower, limits.l_inf_upper, places),
        _span(limits.k_lower, limits.k_upper, 3),
        _span(limits.t0_lower, limits.t0_upper, 2),
    ]
    return [f"{cell} ({span})" for cell, span in zip(cells, spans, strict=True)]


def _bend_sentence(limits: "GrowthLimits", places: int) -> str:
    start = "Forcing the origin bends this curve."
    if limits.free_l_inf is None:
        return f"{start} Without it, the lengths show no sign of levelling off."
    return (
        f"{start} The fish alone give L∞ {number(limits.free_l_inf, places)}, "
        f"K {number(limits.free_k, 3)} and t0 {number(limits.free_t0, 2)}."
    )


def _weight_sentence(line: "Line", ages: "Ages") -> str:
    """Give the line of weight on length in the survey's units, and as the reports print it."""
    units = units_of(ages.unit, ages.length_kind)
    millimetres = units_of("mm", ages.length_kind).length_symbol
    forms = [f"log10 g = {line.intercept:.4f} + {line.slope:.4f} log10 {millimetres}"]
    if not units.is_metric:
        log_grams = line.at(math.log10(units.stored_per_length / METRIC.stored_per_length))
        intercept = log_grams - math.log10(units.grams_per_weight)
        forms.insert(
            0, f"log10 lb = {intercept:.4f} + {line.slope:.4f} log10 {units.length_symbol}"
        )
    return (
        f"From {line.n:,} weights, {', or '.join(forms)} (slope SE {line.slope_se:.3f}, "
        f"R² {line.r_squared:.2f})."
    )

"""Total mortality as a headline and as tables."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from fieldapp import values
from fieldapp.protocol.ages import age_words
from fieldapp.reports.tables.age_cells import GROUPS, NO_AGES, TOO_WEAK, doubted_sentence, p_value
from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.grid import Grid, number, percent

if TYPE_CHECKING:
    from estimators import CatchCurve
    from fieldapp.results.ages.ages import Ages
    from fieldapp.results.ages.curve_ages import AgeChoice, AgesTried

METHODS = {"weighted": "Weighted", "chapman-robson": "Chapman-Robson", "regression": "Regression"}
_STARTS = {
    "chosen": "as you chose them",
    "legal": "from the first that is fully caught and of legal size",
    "after-peak": "from the one after the greatest catch",
    "peak": "from the greatest catch, since few are older",
}
_WHY_WEIGHTED = (
    "The weighted line leads: Chapman-Robson leans harder on the first year classes, and the "
    "reports' regression on the scarce old ones."
)


def mortality_answer(ages: "Ages", sex: str) -> Answer:
    """Say what share of the fish die each year, from which ages, and how far to trust it."""
    if not ages.groups["all"].key.classes:
        return NO_AGES
    mortality = ages.groups[sex].mortality
    curve = mortality.leading
    who = "fish" if sex == "all" else GROUPS[sex].lower()
    if not mortality.catches:
        return Answer(f"No {who} were aged", "Look at all fish instead.")
    if curve.z is None or curve.z_lower is None or curve.z_upper is None:
        meaning = f"{curve.message} Choose other ages, or age more fish."
        return Answer(f"No estimate of mortality for {who}", meaning, is_weak=True)
    lower, upper = (-math.expm1(-z) for z in (curve.z_lower, curve.z_upper))
    figure = f"{curve.annual_mortality:.0%} of {who} die each year ({lower:.0%} to {upper:.0%})"
    sentences = [
        f"Z = {curve.z:.2f}, by the weighted line. {choice_sentence(mortality.choice)}",
        mortality.ages_warning,
        doubted_sentence(ages.doubted),
    ]
    return Answer(
        figure=f"{figure}: {TOO_WEAK}" if mortality.is_weak else figure,
        meaning=" ".join(filter(None, sentences)),
        is_weak=bool(mortality.is_weak or mortality.ages_warning or ages.doubted),
    )


def choice_sentence(choice: "AgeChoice") -> str:
    """Say which ages are on the line, and why."""
    words = f"It uses ages {age_words(choice.ages)}, {_STARTS[choice.start]}"
    if choice.plus_from is not None and choice.start != "chosen":
        words += f"; too few were aged at {choice.plus_from} and over"
    if choice.has_sublegal:
        return f"{words}. The youngest are mostly under legal size, so little fished."
    return f"{words}."


def mortality_table(ages: "Ages", *, says_why: bool = True) -> Grid:
    """Show each sex's mortality by each method, with the leading one first."""
    rows, notes = [], []
    for sex, group in ages.groups.items():
        mortality = group.mortality
        if not mortality.catches:
            continue
        remarks = []
        for method, curve in mortality.estimates.items():
            if curve.z is None:
                remarks.append(curve.message)
                continue
            name = METHODS[method]
            if method in mortality.weak_methods:
                name += " (too weak)"
            rows.append((GROUPS[sex], name, _ages_cell(curve), *_rate_cells(curve)))
        if said := " ".join(dict.fromkeys(filter(None, remarks))):
            notes.append(f"{GROUPS[sex]}: {said}")
    unsteady = [
        GROUPS[sex].lower() for sex, one in ages.groups.items() if one.mortality.ages_warning
    ]
    if unsteady:
        notes.append(f"The choice of ages matters for {values.listed(unsteady)}.")
    if rows and says_why:
        notes.insert(0, _WHY_WEIGHTED)
    if not (rows or notes):
        notes.append(NO_AGES.meaning)
    return Grid(
        f"{ages.name}: catch curves (with 95% limits)",
        ("", "Method", "Ages", "Die each year", "Mortality rate, Z"),
        rows,
        " ".join(notes),
        left=3,
    )


def choice_table(ages: "Ages", sex: str = "all") -> Grid:
    """Show how one sex's leading Z changes with the first and last age."""
    group = ages.groups[sex]
    notes = ["Each Z is from the weighted line."]
    plain = group.catch_curve
    if plain.z and not group.ages_chosen:
        notes.append(
            f"The plain regression from the greatest catch to the oldest fish (ages "
            f"{age_words(plain.ages)}) gives {plain.z:.2f}. Year classes are measured against it."
        )
    return tried_table(
        f"{ages.name}: Z by the ages chosen, {GROUPS[sex].lower()}",
        group.mortality.ages_tried,
        used=group.mortality.choice.ages,
        note=" ".join(notes) if group.mortality.ages_tried else "No choice of ages gives a Z.",
    )


def tried_table(
    title: str, tried: Sequence["AgesTried"], *, used: Sequence[int], note: str = ""
) -> Grid:
    """Show Z with a row for each first age and a column for each last, and mark the one in use."""
    cells = {(one.first, one.last): number(one.z, 2) for one in tried}
    if used and (used[0], used[-1]) in cells:
        cells[used[0], used[-1]] = f"In use: {cells[used[0], used[-1]]}"
    lasts = sorted({one.last for one in tried})
    rows = [
        (f"From age {first}", *(cells.get((first, last), "") for last in lasts))
        for first in sorted({one.first for one in tried})
    ]
    return Grid(title, ("", *(f"To age {last}" for last in lasts)), rows, note)


def curves_table(title: str, curves: Mapping[str, "CatchCurve"], note: str = "") -> Grid:
    """Show catch curves with their fit, a row for each name."""
    rows = [
        (name, _ages_cell(curve), *_rate_cells(curve), number(curve.r_squared, 2), p_value(curve.p))
        for name, curve in curves.items()
    ]
    notes = [f"{name}: {curve.message}" for name, curve in curves.items() if curve.message]
    return Grid(
        f"{title} (with 95% limits)",
        ("", "Ages", "Die each year", "Mortality rate, Z", "R²", "p-value"),
        rows,
        " ".join([*notes, note]).strip(),
        left=2,
    )


def _ages_cell(curve: "CatchCurve") -> str:
    pooled = "" if curve.plus_from is None else f", {curve.plus_from}+"
    return age_words(curve.ages) + pooled


def _rate_cells(curve: "CatchCurve") -> tuple[str, str]:
    if curve.z_lower is None or curve.z_upper is None:
        return percent(None), number(None)
    lower, upper = (-100 * math.expm1(-z) for z in (curve.z_lower, curve.z_upper))
    return (
        f"{curve.annual_mortality:.0%} ({lower:.0f} to {upper:.0f})",
        f"{number(curve.z, 3)} ({curve.z_lower:.2f} to {curve.z_upper:.2f})",
    )

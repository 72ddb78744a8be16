"""Readers, keys, lengths at age and year classes as tables."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from fieldapp import values
from fieldapp.reports.tables.age_cells import GROUPS, doubted_sentence, p_value, with_error
from fieldapp.reports.tables.grid import Grid, number, percent
from fieldapp.reports.tables.growth_tables import growth_table
from fieldapp.reports.tables.mortality_tables import choice_table, mortality_table

if TYPE_CHECKING:
    from estimators import AgeClass, AgeLengthKey, BodyType
    from fieldapp.results.ages.ages import Ages
    from fieldapp.results.ages.histories import GrowthHistories

_STATES = {"waiting": "read once", "given": "given with the catch"}


def tally_sentence(samples: Mapping[str, int]) -> str:
    """Say how many age structures are agreed, disputed, unread and so on."""
    parts = [f"{count:,} {_STATES.get(state, state)}" for state, count in samples.items() if count]
    return f"Samples: {values.listed(parts, most=8)}." if parts else "No age structures were taken."


def readers_table(ages: "Ages") -> Grid:
    pairs = [(f"{pair.first} and {pair.second}", pair.precision) for pair in ages.readers]
    return Grid(
        f"{ages.name}: agreement between readers",
        ("Readers", "Samples", "Agree exactly", "Mean CV of ages"),
        [
            (name, number(one.samples), percent(one.agreement), percent(one.mean_cv))
            for name, one in [("All", ages.precision), *pairs]
            if one.samples
        ],
        f"{tally_sentence(ages.samples)} A third reader sees only disputes, so agrees less.",
    )


def key_table(title: str, key: "AgeLengthKey", unit: str, gaps: str | None) -> Grid:
    """Show an age-length key, with a row for each length group and a column for each age."""
    ages = [age_class.age for age_class in key.classes]
    rows = []
    for group in key.groups:
        aged = [str(group.aged.get(age, "")) for age in ages]
        rows.append((values.figure(group.start), number(group.caught), *aged))
    caught = sum(group.caught for group in key.groups)
    catch_at_age = [number(age_class.catch) for age_class in key.classes]
    rows.append(("Catch at age", number(caught), *catch_at_age))
    return Grid(
        title,
        (f"Length from ({unit})" if unit else "Length from", "Caught", *map(str, ages)),
        rows if ages else [],
        gaps or "Each numbered column is an age, and counts the fish aged from each length group.",
    )


def classes_table(ages: "Ages") -> Grid:
    """Show the mean length and the catch at each age, of all fish and of each sex that has ages."""
    by_sex = {}
    for sex, group in ages.groups.items():
        if group.key.classes:
            by_sex[sex] = {age_class.age: age_class for age_class in group.key.classes}
    headings = ["Age", "Year class"]
    for sex in by_sex:
        headings += [GROUPS[sex], "Aged", "Catch"]
    if ages.standard_lengths:
        headings.append("State average")
    rows = []
    for age in by_sex.get("all", ()):
        cells = [str(age), str(ages.year - age)]
        for classes in by_sex.values():
            cells += _class_cells(classes.get(age))
        if ages.standard_lengths:
            cells.append(number(ages.standard_lengths.get(age), 1))
        rows.append(cells)
    plus_groups = [ages.groups[sex].plus_group for sex in by_sex]
    for start in sorted({plus.age for plus in plus_groups if plus}):
        cells = [f"{start}+", f"to {ages.year - start}"]
        for plus in plus_groups:
            cells += _class_cells(plus if plus and plus.age == start else None)
        rows.append(cells + [""] * (len(headings) - len(cells)))

    notes = [doubted_sentence(ages.doubted)] if ages.doubted else []
    indices = [
        f"{GROUPS[sex].lower()} {group.growth_index:+.1f}"
        for sex, group in ages.groups.items()
        if group.growth_index is not None
    ]
    if indices:
        notes.append(f"Growth index against the state average: {', '.join(indices)}.")
    if indices and ages.length_kind == "fork":
        notes.append("That holds only if the averages under Assumptions are fork lengths too.")
    for sex in by_sex or ["all"]:  # with no ages at all, the note on all fish says so
        if gaps := ages.groups[sex].gaps:
            notes.append(f"{GROUPS[sex]}: {gaps}")
    if by_sex:
        notes.append("Aged is the number aged; Catch is the estimated number caught.")
    if any(plus_groups):
        notes.append("A row with + pools the oldest ages above it, which have few fish each.")
    return Grid(
        f"{ages.name}: weighted mean length ({ages.length_symbol}, with SD) and catch at age",
        headings,
        rows,
        " ".join(notes),
    )


def _class_cells(age_class: "AgeClass | None") -> list[str]:
    if age_class is None:
        return ["", "", ""]
    return [
        with_error(age_class.mean_length, age_class.sd, 1),
        number(age_class.aged),
        number(age_class.catch),
    ]


def correlations_table(ages: "Ages") -> Grid:
    return Grid(
        f"{ages.name}: year-class strength against other series",
        ("Series", "Years", "Correlation, r", "p-value", "Bonferroni p-value"),
        [
            (
                one.name,
                number(one.years),
                number(one.r, 2),
                p_value(one.p),
                p_value(one.p_bonferroni),
            )
            for one in ages.correlations
        ],
        "Strength is the distance from the regression of all fish. Each r needs four years in "
        "common. Import a table with a year column and one for each series, such as stocking.",
    )


def histories_table(title: str, histories: "GrowthHistories") -> Grid:
    """Show the mean back-calculated length at each age."""
    rows = [
        (str(mean.age), number(mean.fish), number(mean.mean_length, 1)) for mean in histories.means
    ]
    return Grid(title, ("Age", "Fish", "Mean length"), rows, histories.sentence)


def body_types_table(types: Sequence["BodyType"]) -> Grid:
    return Grid(
        "Body types",
        ("Population", "Body type", "Fish", "Mean L∞"),
        [(one.population, one.body, number(one.fish), number(one.mean_l_inf, 1)) for one in types],
        "Cut at the 33rd and 67th percentiles of the populations with two well-fitted fish.",
        left=2,
    )


def annuli_table(ages: "Ages") -> Grid:
    return histories_table(
        f"{ages.name}: back-calculated length ({ages.length_symbol})", ages.back_calculation
    )


def details(ages: "Ages") -> list[Grid]:
    """List one species' tables in the order of the season report."""
    tables = (
        classes_table,
        growth_table,
        mortality_table,
        choice_table,
        correlations_table,
        annuli_table,
        readers_table,
    )
    return [table(ages) for table in tables]

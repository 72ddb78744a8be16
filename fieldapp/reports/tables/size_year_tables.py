"""Tables and the headline of a comparison of size structure between surveys."""

from typing import TYPE_CHECKING

from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.grid import Grid, bracketed, number
from fieldapp.reports.tables.size_tables import length_words, share_words, title

if TYPE_CHECKING:
    from fieldapp.results.sizes.sizes import Sizes
    from fieldapp.results.sizes.years import Comparison, YearSizes

_SIGNIFICANT = 0.05


def _p_words(p: float) -> str:
    return "P < 0.001" if p < 0.001 else f"P = {p:.3f}"


def _mean_words(year: "YearSizes", sizes: "Sizes") -> str:
    return number(year.mean_length, 0 if sizes.length_symbol.startswith("mm") else 1)


def _name(year: "YearSizes", comparison: "Comparison") -> str:
    """Name a survey by its year alone, unless the lakes differ."""
    is_one_lake = len({one.lake for one in comparison.years}) == 1
    return str(year.year) if is_one_lake else year.survey


def years_takeaway(sizes: "Sizes", comparison: "Comparison") -> Answer:
    """Lead with the test of before and after if there is one, or else with the nearest year."""
    for test in comparison.periods:
        if change := test.difference:
            verdict = "changed" if change.p < _SIGNIFICANT else "did not clearly change"
            return Answer(
                f"Sizes {verdict} from {comparison.change_year} ({_p_words(change.p)})",
                f"Before then {change.mean_before:.0f}% of {test.of} were at least "
                f"{length_words(comparison.length or 0, sizes)}, and since then "
                f"{change.mean_after:.0f}%, in an average year.",
            )
    ours = next(year for year in comparison.years if year.difference is None)
    others = [year for year in comparison.years if year is not ours]
    if not others:
        return Answer("Nothing to compare", "No other survey has a sample like this one.")
    theirs = min(others, key=lambda year: abs(year.year - ours.year))
    assert theirs.difference
    meaning = (
        f"The mean length is {_mean_words(ours, sizes)} {sizes.length_symbol}, against "
        f"{_mean_words(theirs, sizes)} {sizes.length_symbol} for {theirs.survey}."
    )
    p = theirs.difference.p
    if p is None:
        return Answer("Too few lifts to test", meaning, is_weak=True)
    verdict = "Sizes differ" if p < _SIGNIFICANT else "No clear difference"
    return Answer(f"{verdict} from {_name(theirs, comparison)} ({_p_words(p)})", meaning)


def years_table(sizes: "Sizes", comparison: "Comparison") -> Grid:
    years = comparison.years
    columns = {
        "Survey": [_name(year, comparison) for year in years],
        "Fish": [number(year.measured) for year in years],
        f"Mean ({sizes.length_symbol})": [_mean_words(year, sizes) for year in years],
    }
    if any(year.psd for year in years):
        index = sizes.classes.boundaries[1].index
        columns[index] = [share_words(year.psd.share if year.psd else None) for year in years]
    if comparison.length:
        length = length_words(comparison.length, sizes)
        if any(year.share_of_males for year in years):
            columns[f"% males {length}+"] = [share_words(y.share_of_males) for y in years]
        else:
            columns[f"% {length}+"] = [share_words(year.share_of_fish) for year in years]
    columns["Test"] = list(map(_test_words, years))
    return Grid(
        title(sizes, comparison.sample, "sizes by year"),
        list(columns),
        list(zip(*columns.values(), strict=True)) if len(years) > 1 else [],
        "Each survey's lengths are tested against this one's (Kolmogorov-Smirnov, by lift).",
    )


def _test_words(year: "YearSizes") -> str:
    if year.difference is None:
        return "this survey"
    p = year.difference.p
    return "too few lifts" if p is None else _p_words(p)


def periods_table(sizes: "Sizes", comparison: "Comparison") -> Grid:
    rows = []
    for test in comparison.periods:
        if change := test.difference:
            limits = bracketed(change.lower, change.upper, lambda limit: number(limit, 1))
            rows.append(
                [
                    test.of.capitalize(),
                    f"{change.years_before} and {change.years_after}",
                    number(change.mean_before, 1),
                    number(change.mean_after, 1),
                    number(change.mean_after - change.mean_before, 1) + limits,
                    f"F = {change.f:.2f}, {_p_words(change.p)}",
                ]
            )
    length = length_words(comparison.length or 0, sizes)
    return Grid(
        title(
            sizes, comparison.sample, f"% from {length}, before and from {comparison.change_year}"
        ),
        ["Of", "Years", "Before", "After", "Rise (95% limits)", "Test"],
        rows,
        "A one-way analysis of variance, in which each year counts once. Years whose percentage "
        "is too weak are left out. A strong year class can also cause a change.",
    )


def cautions(comparison: "Comparison") -> list[str]:
    """Say what to know about a comparison, and why any test could not be made."""
    untested = [test.lacks for test in comparison.periods if test.lacks]
    return [warning.message for warning in comparison.warnings] + untested

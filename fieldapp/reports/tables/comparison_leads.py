"""What one table of a comparison shows, in a sentence or two."""

from fieldapp import values
from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.comparison_tables import capital, spaced, with_limits
from fieldapp.reports.tables.grid import bracketed, number
from fieldapp.results.comparing.comparison import Comparison
from fieldapp.results.comparing.conditions import ASPECTS
from fieldapp.results.comparing.side_by_side import Cell, Column, Table, nearness


def lead(comparison: Comparison, table: Table) -> Answer:
    """Set the baseline's figure against that of the nearest survey that can be compared with it.

    The pair is chosen by its years and never by its figures, so that its limits mean what they say.
    """
    column = max(table.columns, key=_how_telling)
    index = column.index
    ours = next(cell for cell in column.cells if cell.survey == column.baseline)

    def said(cell: Cell) -> str:
        return f"{with_limits(cell, index.places, index.unit)} in {cell.survey}"

    def preference(cell: Cell) -> tuple[object, ...]:
        near = nearness(comparison.survey(cell.survey), comparison.survey(ours.survey))
        return cell.difference is None, bool(cell.not_comparable), near

    others = [cell for cell in column.known if cell is not ours]
    if not others:
        meaning = f"The {index.words} was {said(ours)}.{_weakness(ours)}"
        return Answer(f"Only {ours.survey} has a figure", meaning, is_weak=True)
    theirs = min(others, key=preference)
    both = f"It was {said(ours)}, and {said(theirs)}."
    subject = capital(index.words)
    if theirs.not_comparable:
        meaning = f"{both} {_obstacles(theirs)}"
        meaning += _weakness(ours, theirs)
        return Answer(f"{subject} cannot be compared", meaning, is_weak=True)
    gap = theirs.difference
    if gap is None:
        meaning = both + _weakness(ours, theirs)
        return Answer(f"{subject} is too uncertain to compare", meaning, is_weak=True)

    # A difference is held as theirs less ours, and is said the other way round.
    places = index.places
    if gap.is_clear and not round(min(abs(gap.lower), abs(gap.upper)), places):
        places += 1  # or a limit would read as zero beside the word “higher”
    limits = bracketed(-gap.upper, -gap.lower, lambda limit: number(limit, places))
    unit = " points" if index.unit == "%" else spaced(index.unit)
    meaning = f"{both} The difference is {number(-gap.value, places)}{unit}{limits}."
    here, there = ours.survey, theirs.survey
    years = [comparison.survey(title).year for title in (here, there)]
    if comparison.is_one_lake and years[0] != years[1]:
        here, there = map(str, years)
    verdict = f"did not clearly differ between {here} and {there}"
    if gap.is_clear:
        direction = "higher" if gap.value < 0 else "lower"
        verdict = f"was {direction} in {here} than in {there}"
    return Answer(f"{subject} {verdict}", meaning + _range(column, ours))


def _how_telling(column: Column) -> tuple[bool, bool]:
    return any(cell.difference for cell in column.cells), len(column.known) > 1


def _obstacles(cell: Cell) -> str:
    aspects = [one.aspect for one in cell.not_comparable]
    sentences = [ASPECTS["minimum"].why] if "minimum" in aspects else []
    if names := [ASPECTS[aspect].name for aspect in aspects if aspect != "minimum"]:
        sentences.append(f"The surveys differ in {values.listed(names)}.")
    return " ".join(sentences)


def _weakness(*cells: Cell) -> str:
    weak = [cell for cell in cells if cell.weakness and not cell.is_minimum]
    return "".join(f" That of {one.survey} is too weak to use: {one.weakness}." for one in weak)


def _range(column: Column, ours: Cell) -> str:
    sound = [cell for cell in column.cells if cell.difference or cell is ours]
    if len(sound) < 3:
        return ""
    lowest, *_, highest = sorted(sound, key=lambda cell: cell.value or 0)
    index = column.index
    low, high = (
        f"{number(cell.value, index.places)}{spaced(index.unit)} ({cell.survey})"
        for cell in (lowest, highest)
    )
    return f" The {len(sound)} sound and comparable figures run from {low} to {high}."

"""The tables of a comparison of surveys, and the list of what is not comparable."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from fieldapp import values
from fieldapp.reports.tables.grid import Grid, bracketed, number
from fieldapp.results.comparing.comparison import Comparison, SurveyWarning
from fieldapp.results.comparing.conditions import ASPECTS
from fieldapp.results.comparing.side_by_side import Cell, Column, Mismatch, Table

WEAK, NOT_COMPARABLE = "†", "‡"


def title(table: Table, species: str = "") -> str:
    words = table.subject.title
    return f"{species}: {words}" if species else capital(words)


def capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def with_limits(cell: Cell, places: int, unit: str = "") -> str:
    """Write a figure, its unit if one is given, and its limits."""
    figure = number(cell.value, places) + spaced(unit)
    if cell.is_minimum:
        return f"at least {figure}"
    return figure + bracketed(cell.lower, cell.upper, lambda limit: number(limit, places))


def spaced(unit: str) -> str:
    return unit if unit in ("", "%") else f" {unit}"


def marks(cell: Cell) -> str:
    return (WEAK if cell.weakness else "") + (NOT_COMPARABLE if cell.not_comparable else "")


def _figure(cell: Cell, places: int) -> str:
    if cell.value is None:
        return number(None)
    return f"{with_limits(cell, places)} {marks(cell)}".rstrip()


def _each_once(phrases: Iterable[str | None]) -> str:
    return "; ".join(dict.fromkeys(filter(None, phrases)))


def _in_brief(mismatch: Mismatch, cell: Cell) -> str:
    """Word a mismatch, without repeating what the rest of its row says."""
    if mismatch.aspect == "method" and mismatch.here.removeprefix("by ") in cell.method:
        return "another method"
    return "another lake" if mismatch.aspect == "lake" else mismatch.here


def _remarks(cells: Sequence[Cell]) -> str:
    """Say in brief why a survey's figures are marked or missing."""
    weak = _each_once(cell.weakness for cell in cells)
    unlike = _each_once(
        _in_brief(one, cell)
        for cell in cells
        for one in cell.not_comparable
        if one.aspect != "minimum" or not cell.weakness  # or it would be said twice
    )
    lacks = [cell.lacks for cell in cells]
    if not all(lacks):  # a dash beside other figures explains itself
        lacks = [one for one in lacks if one == "no lake area"]
    parts = [
        capital(_each_once(lacks)),
        f"{WEAK} {weak}" if weak else "",
        f"{NOT_COMPARABLE} {unlike}" if unlike else "",
    ]
    return " ".join(filter(None, parts))


def grid(table: Table, species: str = "", *, figures_first: bool = False) -> Grid:
    """Give a row to each survey. A method that all of them share goes in the note.

    On a screen, long remarks would push the figures out of sight unless those come first.
    """
    by_survey = list(zip(*(column.cells for column in table.columns), strict=True))
    methods = [_each_once(cell.method for cell in cells) for cells in by_survey]
    remarks = list(map(_remarks, by_survey))
    words = {"Survey": [cells[0].survey for cells in by_survey]}
    notes = []
    if len(used := set(filter(None, methods))) > 1:
        words["Method"] = list(map(capital, methods))
    else:
        notes.append(f"Method: {used.pop()}.")
    if any(remarks):
        words["Remarks"] = remarks
    figures = {
        column.index.label: [_figure(cell, column.index.places) for cell in column.cells]
        for column in table.columns
    }
    notes += ["95% limits are in brackets.", table.subject.note, *key_to_marks(table.columns)]
    columns, left = words | figures, len(words)
    if figures_first and len(words) > 1:
        columns, left = {"Survey": words["Survey"]} | figures | words, len(columns)
    return Grid(
        title=title(table, species),
        headings=list(columns),
        rows=list(zip(*columns.values(), strict=True)),
        note=" ".join(filter(None, notes)),
        left=left,
    )


def grid_of_known(table: Table, species: str = "") -> Grid:
    """Make a table for paper, whose note names the surveys that would be rows of dashes."""
    lacking = defaultdict[str, list[str]](list)
    for cells in zip(*(column.cells for column in table.columns), strict=True):
        if all(cell.lacks for cell in cells):
            lacking[_each_once(cell.lacks for cell in cells)].append(cells[0].survey)
    absent = {survey for surveys in lacking.values() for survey in surveys}
    columns = [
        replace(column, cells=[cell for cell in column.cells if cell.survey not in absent])
        for column in table.columns
    ]
    known = grid(Table(table.subject, columns), species)
    missing = [f"{capital(lacks)}: {all_of(surveys)}." for lacks, surveys in lacking.items()]
    return known._replace(note=" ".join([known.note, *missing]))


def key_to_marks(columns: Sequence[Column]) -> list[str]:
    key = []
    if any(cell.weakness for column in columns for cell in column.cells):
        key.append(f"{WEAK} Too weak to use.")
    marked = [one for one in columns if any(cell.not_comparable for cell in one.cells)]
    if baselines := list(dict.fromkeys(column.baseline for column in marked)):
        key.append(f"{NOT_COMPARABLE} Not comparable with {values.listed(baselines, 'or')}.")
    return key


def mismatch_sentences(tables: Iterable[Table]) -> list[str]:
    """Say each way in which surveys differ from a baseline, why it matters, and what it touches."""
    found = defaultdict[tuple[str, str, str], dict[str, dict[str, None]]](dict)
    subjects = defaultdict[tuple[str, str, str], dict[str, None]](dict)
    for table in tables:
        for column in table.columns:
            for cell in column.cells:
                for one in cell.not_comparable:
                    key = one.aspect, one.baseline, column.baseline
                    found[key].setdefault(one.here, {})[cell.survey] = None
                    subjects[key][table.subject.title] = None
    sentences = []
    for key in sorted(found, key=lambda key: list(ASPECTS).index(key[0])):
        aspect, theirs, baseline = key
        ours = "; ".join(f"{all_of(titles)} ({here})" for here, titles in found[key].items())
        touched = "every figure" if aspect == "simulated" else all_of(subjects[key])
        sentences.append(
            f"{ours}, against {baseline} ({theirs}). {ASPECTS[aspect].why} This affects {touched}."
        )
    return sentences


def all_of(names: Iterable[str]) -> str:
    listed = list(names)
    return values.listed(listed, most=len(listed))


def warning_sentences(warnings: Iterable[SurveyWarning]) -> list[str]:
    """Give each warning once, after the surveys that have it."""
    surveys = defaultdict[str, dict[str, None]](dict)
    for one in warnings:
        surveys[one.message][one.survey] = None
    return [f"{all_of(titles)}: {message}" for message, titles in surveys.items()]


def left_out_sentences(comparison: Comparison) -> list[str]:
    """Name each file that was left out. Copies that add nothing share one sentence."""
    sentences = [f"Left out: {one.message}" for one in comparison.left_out if one.reason != "copy"]
    if copies := [Path(one.file).name for one in comparison.left_out if one.reason == "copy"]:
        sentences.append(f"Left out, as copies that add nothing: {values.listed(copies)}.")
    return sentences


def left_out_for_readers(comparison: Comparison) -> list[str]:
    """Say which surveys are missing or may be short of work, with no path and no list of copies."""
    used = {one.title for one in comparison.surveys}
    sentences = []
    for one in comparison.left_out:
        if one.reason == "copy" or not one.survey:
            continue
        if one.is_backup and (one.copy_of or one.survey in used):
            continue
        if one.reason == "unmerged-copy":
            sentences.append(f"The figures of {one.survey} lack some work that is not yet merged.")
        elif one.survey in used:
            sentences.append(f"The figures of {one.survey} may lack work from a damaged file.")
        else:
            sentences.append(f"{one.survey} could not be read, and is left out.")
    return list(dict.fromkeys(sentences))


def surveys_table(comparison: Comparison) -> Grid:
    rows = [
        (
            one.title,
            "Simulated" if one.simulated else "Real",
            f"{one.length_kind.capitalize()}, in {'inches' if one.unit == 'in' else 'mm'}",
            number(one.area) if one.area else "Not given",  # a report drops a row of dashes
        )
        for one in comparison.surveys
    ]
    headings = ("Survey", "Data", "Lengths measured", f"Area ({comparison.area_unit}s)")
    return Grid("The surveys compared", headings, rows, left=3)

"""Finding the table in a sheet: its headings, and what is written above it."""

import re
import statistics
from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence
from itertools import zip_longest
from types import MappingProxyType
from typing import NamedTuple

from fieldapp import values
from fieldapp.exchange.reading import Rows, spellings
from fieldapp.exchange.reading.sheets import Sheet

CHECK = "Check: "  # starts a note that matters more than the others, and so is shown first
BLANKS = frozenset(
    ["", "NA", "na", "N/A", "n/a", "NaN", "nan", "NULL", "null", "-", "--", "–", "—", "."]
)
DITTOS = frozenset(['"', "''", "“", "”", "〃", "ditto", "Ditto"])
PAPERWORK = "enter|entry|print|edit|check|proof|updat|creat|export|modif|upload|birth"
_DEEPEST_HEADINGS = 60  # the headings are looked for in this many rows
# The heading of a column of statistics that someone has worked out beside the data.
STATISTIC = re.compile(
    r"\b(mean|average|avg|median|min|max|sum|sd|se|std|stdev|stat\w*|summary|bin|freq\w*|cpue)\b|^(totals?|n)$",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[]?(in|inches|mm|cm|g|kg|lbs?|°?[fc]|h|hrs?|min|deg|days?|n|#|-|units?)[)\]]?",
    re.IGNORECASE,
)
# A note above the headings is about the sheet, and is not a comment on each of its rows.
_REMARK = re.compile(r"notes?|comments?|remarks?", re.IGNORECASE)
_TOTALS = re.compile(
    r"(.{0,30}[ -]|grand|sub)?totals?:?|total for .*|sum|mean|average", re.IGNORECASE
)


class Table(NamedTuple):
    """The headings and the rows of data in a sheet."""

    name: str  # for messages
    title: str
    headings: list[str]  # a repeated one is followed by #2, #3 and so on
    rows: Rows
    above: dict[str, str]  # labels and values in the block over the table
    separator: str
    notes: list[str]
    path: str = ""  # of its file, which tells apart two tables of one name
    # What some columns have been found to hold, by position, whatever their headings say.
    judged: Mapping[int, str] = MappingProxyType({})
    left_out: Mapping[str, Rows] = MappingProxyType({})  # the rows that are not read, by the reason
    objections: Mapping[int, str] = MappingProxyType({})  # to rows that must be rejected, by number

    def judging(self, fields: Mapping[int, str]) -> "Table":
        return self._replace(judged={**self.judged, **fields})

    def with_first_column(self, heading: str, texts: Sequence[str]) -> "Table":
        """Add a column. It goes in front, so that a row with too many cells still has too many."""
        return self._replace(
            headings=[heading, *self.headings],
            rows=[(n, [text, *cells]) for (n, cells), text in zip(self.rows, texts, strict=True)],
            judged={at + 1: name for at, name in self.judged.items()},
        )

    def without(self, numbers: Container[int], reason: str) -> "Table":
        """Return the table with some of its rows left out."""
        gone = [row for row in self.rows if row[0] in numbers]
        if not gone:
            return self
        return self._replace(
            rows=[row for row in self.rows if row[0] not in numbers],
            left_out={**self.left_out, reason: [*self.left_out.get(reason, ()), *gone]},
        )


class RowProblem(NamedTuple):
    """Something in a file that cannot be imported, and where it is."""

    file: str
    row: int | None
    column: str | None
    message: str

    def __str__(self) -> str:
        where = [self.file] if self.file else []
        if self.row:
            where.append(f"row {self.row}")
        if self.column:
            where.append(f"column {self.column}")
        return f"{', '.join(where)}: {self.message}"


def find_table(sheet: Sheet, knows: Callable[[str], object]) -> Table:
    """Find a sheet's headings and data. `knows` says whether a cell's text names a field."""
    notes = list(sheet.notes)
    top_rows = [cells for _, cells in sheet.rows[:_DEEPEST_HEADINGS]]
    width = statistics.median(len(cells) - cells.count("") for cells in top_rows)
    scores = [_heading_score(cells, knows, width) for cells in top_rows]
    index = scores.index(max(scores))
    heading_row_number, heading_cells = sheet.rows[index]
    rows = sheet.rows[index + 1 :]
    if _is_data(heading_cells, knows):
        index = next(at for at, cells in enumerate(top_rows) if _is_data(cells, knows))
        heading_cells, rows = [], sheet.rows[index:]
        notes.append(f"{sheet.name}: it has no headings, so its columns go by their numbers.")
    elif index > 0:
        notes.append(f"{sheet.name}: the headings are on row {heading_row_number}.")
    headings = heading_cells
    if rows:
        number, cells = rows[0]
        if _is_row_of_units(cells):
            headings = _with_units(headings, cells, knows)
            notes.append(f"{sheet.name}: row {number} was taken for units.")
            rows = rows[1:]
        elif _are_lower_headings(cells, headings, rows[1:2]):
            headings = _under_groups(headings, cells)
            notes.append(f"{sheet.name}: row {number} was taken for a second row of headings.")
            rows = rows[1:]
        elif index > 0 and _are_group_headings(top_rows[index - 1], headings):
            headings = _under_groups(top_rows[index - 1], headings, only_repeated=True)
            index -= 1
    rows, skipped = _without_totals(rows, heading_cells)
    if skipped:
        listed = ", ".join(str(number) for number, _ in skipped[:8])
        if len(skipped) > 8:
            listed += "…"
        notes.append(f"{sheet.name}: passed over totals or repeated headings on row {listed}.")
    table = Table(
        name=sheet.name,
        title=sheet.title,
        headings=_numbered(_with_names_for_bare_columns(headings, rows)),
        rows=rows,
        above=_labelled(top_rows[:index], knows),
        separator=sheet.separator,
        notes=notes,
        path=sheet.path,
        left_out={"totals or repeated headings": skipped} if skipped else {},
    )
    return _without_lines_of_text(table)


def _without_lines_of_text(table: Table) -> Table:
    """Leave out each line that has only some words, where the column is of numbers or dates."""
    width = len(table.headings)
    lines = {}
    for number, cells in table.rows if width > 2 else ():
        if len(cells) - cells.count("") == 1:
            text = next(filter(None, cells))
            at = cells.index(text)
            others = [row[at] for _, row in table.rows[:50] if at < len(row) and row[at]]
            is_out_of_place = sum(one[-1].isdigit() for one in others) > len(others) / 2
            is_words = " " in text and text[0].isalpha() and not spellings.is_written_date(text)
            if is_words and (is_out_of_place or len(text) > 40):
                lines[number] = text
    if not lines:
        return table
    examples = [f"“{text[:40]}” in row {number}" for number, text in lines.items()]
    note = f"{CHECK}{table.name}: passed over the words {values.listed(examples, most=4)}."
    return table.without(lines, "lines of text")._replace(notes=[*table.notes, note])


def _heading_score(cells: list[str], knows: Callable[[str], object], width: float) -> float:
    """Score how much a row looks like the headings, chiefly by how many fields it names."""
    known = {cell for cell in set(cells) if cell and knows(cell)}
    # "Date, 4/16/2024, Net, F03" and "Net: F03" name fields too, but they also have values.
    numbers = sum(cell[:1].isdigit() and not cell[-1].isalpha() for cell in cells)
    labels = sum(":" in cell for cell in known)
    score = len(known) - 0.7 * (numbers + labels)
    if len(cells) - cells.count("") > len(known):
        score -= 0.01  # in a tie, the row that has nothing but fields wins
    if len(cells) - cells.count("") >= max(2, 0.6 * width):
        score += 0.5  # headings that name no field at all still win over a title
    elif width >= 4:
        score -= 1
    return score


def _is_data(cells: list[str], knows: Callable[[str], object]) -> bool:
    """Say whether the best row for the headings is no such thing, but a dated row of values."""
    has_date = any(map(spellings.is_written_date, cells))
    numbers = sum(cell[:1].isdigit() for cell in cells)
    return has_date and numbers >= 2 and not any(knows(cell) for cell in cells if len(cell) > 1)


def _with_names_for_bare_columns(headings: list[str], rows: Rows) -> list[str]:
    """Name each column that has values but no heading, so that it can be judged.

    Past an empty column, or past the last heading, values are only pasted beside the table.
    """
    top = [cells for _, cells in rows[:_DEEPEST_HEADINGS]]
    named = list(headings) or [""] * max(map(len, top), default=0)
    for at, heading in enumerate(named):
        is_in_table = at == 0 or not headings or named[at - 1]
        if not heading and is_in_table and any(cells[at] for _, cells in rows if at < len(cells)):
            named[at] = f"column {at + 1}"
    return named


def _is_row_of_units(cells: list[str]) -> bool:
    # Single letters alone could be data, such as F for a female.
    has_a_word = any(len(cell) > 1 for cell in cells)
    return has_a_word and all(_UNIT.fullmatch(cell) for cell in cells if cell)


def _are_lower_headings(cells: list[str], headings: list[str], following: Rows) -> bool:
    """Say whether a row names the columns under merged headings, as species do under Kept."""
    is_under_a_gap = any(cell and not top for cell, top in zip_longest(cells, headings))
    has_no_values = not any(cell[:1].isdigit() for cell in cells)
    next_has_values = any(cell[:1].isdigit() for _, row in following for cell in row)
    return is_under_a_gap and has_no_values and next_has_values and len(set(cells) - {""}) > 1


def _are_group_headings(cells: list[str], headings: list[str]) -> bool:
    """Say whether a row above the headings is needed to tell repeated ones apart."""
    named = [heading for heading in headings if heading]
    groups = [cell for cell in cells[1:] if cell and not cell[0].isdigit()]
    return len(named) - len(set(named)) >= 2 and len(groups) >= 2


def _under_groups(upper: list[str], lower: list[str], *, only_repeated: bool = False) -> list[str]:
    """Join two rows of headings. An upper one reaches over the empty cells to its right."""
    joined, group = [], ""
    for top, below in zip_longest(upper, lower, fillvalue=""):
        group = top or (group if below else "")
        is_alone = below == top or (only_repeated and below and lower.count(below) == 1)
        joined.append(below if is_alone else f"{group} {below}".strip())
    return joined


def _with_units(headings: list[str], units: list[str], knows: Callable[[str], object]) -> list[str]:
    """Join each heading to the unit below it, where the two together name a field."""
    joined = list(headings)
    for column, (heading, unit) in enumerate(zip(headings, units, strict=False)):
        if unit and knows(f"{heading} {unit}"):
            joined[column] = f"{heading} {unit}"
    return joined


def _without_totals(rows: Rows, headings: list[str]) -> tuple[Rows, Rows]:
    """Return the rows of data, and the rows that are totals or headings again."""
    kept = []
    skipped = []
    for number, cells in rows:
        first = cells[0] or next(filter(None, cells))
        # Most rows start with a digit, and are spared the search. ``` ends a table in Markdown.
        is_footer = not first[0].isdigit() and (_TOTALS.fullmatch(first) or first.startswith("```"))
        if is_footer or cells == headings:
            skipped.append((number, cells))
        else:
            kept.append((number, cells))
    return kept, skipped


def _numbered(headings: Sequence[str]) -> list[str]:
    """Tidy the spaces in headings, and tell repeated ones apart by #2, #3 and so on."""
    times_seen = Counter[str]()
    numbered = []
    for written in headings:
        heading = " ".join(written.split())
        times_seen[heading] += 1
        if heading and times_seen[heading] > 1:
            heading = f"{heading} #{times_seen[heading]}"
        numbered.append(heading)
    return numbered


def _is_dated(label: str, value: str) -> bool:
    """Say whether an unfamiliar label above the headings gives the day of the work."""
    is_of_paper = re.search(PAPERWORK, label, re.IGNORECASE)
    is_a_label = len(label) < 30 and re.search("date|day|time", label, re.IGNORECASE)
    return bool(is_a_label and not is_of_paper and spellings.is_written_date(value))


def _labelled(block: Sequence[Sequence[str]], knows: Callable[[str], object]) -> dict[str, str]:
    """Return the labels and values that are written above the headings.

    A pair is two cells (`Net`, `F03`) or one (`Net: F03`), and a row may have any number of
    pairs. A label with no value is returned with an empty one.
    """
    by_label = {}
    for cells in block:
        texts = [cell.lstrip("# ") or "#" for cell in cells if cell]  # the row may be a # comment
        for text, following in zip(texts, [*texts[1:], ""], strict=True):
            label, colon, value = text.partition(":")
            if not knows(label) and _is_dated(label, value.strip() or following):
                label = "set date" if "set" in label.lower() else "date"
            if not knows(label) or _REMARK.fullmatch(label.strip()):
                continue
            is_another_label = following.endswith(":") or (
                knows(following) and not colon and len(texts) > 2
            )
            value = value.strip()
            if not value and not is_another_label:
                value = following
            by_label[label.strip()] = value
    return by_label

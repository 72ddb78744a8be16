"""A table from the screen, in the forms that a spreadsheet or a word processor takes."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from fieldapp.exchange.reading.sheets import guarded_from_formulas
from fieldapp.reports.tables.grid import ShownTable

Progress = Callable[[float], None]

# Beyond this many rows the HTML is tens of megabytes, and no report holds such a table.
MOST_ROWS_AS_HTML = 50_000

_NUMBER = re.compile(r"[-−+]?([0-9]+|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]+)?%?")
# Digits that a spreadsheet would spoil: it drops leading zeros, and rounds a PIT tag's long code.
_CODE = re.compile(r"0[0-9]+|[0-9]{12,}|[0-9]{3}\.[0-9]{10,}")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f]")
# Words that a spreadsheet could take for something else, such as 3-14 for a date.
_MISTAKABLE = re.compile(r"[0-9]|^[-=+@#']|^(true|false)$", re.IGNORECASE)
# The first attribute tells Excel that a cell is text, and the second tells LibreOffice.
_AS_TEXT = """ style='mso-number-format:"\\@"' sdnum="1033;0;@\""""
_UNSEEN_SPACE = "\u200b"


class Pasted(NamedTuple):
    """The forms of one table that go on the clipboard together."""

    text: str
    html: str | None  # None for a table of more than MOST_ROWS_AS_HTML


class _Cell(NamedTuple):
    """A cell on one line. `number` is how a spreadsheet should be given it, if it is a number."""

    text: str
    number: str | None = None


def has_codes(table: ShownTable) -> bool:
    """Say whether a table has tags or the like, which only the HTML form can keep as text."""
    return any(map(_CODE.fullmatch, {cell for row in table.rows for cell in row}))


def for_clipboard(table: ShownTable, progress: Progress = lambda _: None) -> Pasted:
    """Give a table with its title and note, as lines with tabs and as HTML."""
    is_long = len(table.rows) > MOST_ROWS_AS_HTML
    lines = [_tabbed([_words(table.title)])] if table.title else []
    lines.append(_tabbed([_words(heading) for heading in table.headings]))
    html_rows = []
    for row in _rows(table, progress):
        lines.append(_tabbed(row))
        if not is_long:
            html_rows.append(_html_row("td", row, table.are_numbers))
    if table.note:
        lines += ["", _tabbed([_words(table.note)])]
    return Pasted("\n".join(lines) + "\n", None if is_long else _html_page(table, html_rows))


def as_csv(table: ShownTable, progress: Progress = lambda _: None) -> bytes:
    """Give a table as a CSV file. Its headings come first, and its note after an empty row."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_plain(_words(heading)) for heading in table.headings)
    writer.writerows(map(_plain, row) for row in _rows(table, progress))
    if table.note:
        writer.writerows([[], [_plain(_words(table.note))]])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles † and accents


def _words(text: str) -> _Cell:
    """Put text on one line, since a tab or a line break would start another cell."""
    if not text.isprintable():
        text = _CONTROL_CHARACTERS.sub(" ", text)
    return _Cell(" ".join(text.split()))


def _rows(table: ShownTable, progress: Progress) -> Iterator[list[_Cell]]:
    # If one tag of a column must stay text, all do, so that they sort and match alike.
    are_codes = [
        not is_number and any(map(_CODE.fullmatch, {row[at] for row in table.rows}))
        for at, is_number in enumerate(table.are_numbers)
    ]
    for done, row in enumerate(table.rows):
        if done % 1000 == 0:
            progress(done / len(table.rows))
        yield [
            _words(text) if is_code else _cell(text, is_in_numbers=is_number)
            for text, is_number, is_code in zip(row, table.are_numbers, are_codes, strict=True)
        ]


@lru_cache(maxsize=4096)  # a long table repeats a few lifts, species and lengths
def _cell(text: str, *, is_in_numbers: bool) -> _Cell:
    cell = _words(text)
    if not _NUMBER.fullmatch(cell.text) or _CODE.fullmatch(cell.text):
        return cell
    if not is_in_numbers and (cell.text.startswith("+") or "," in cell.text):
        return cell  # among words, +7001 is a new tag, and 101,102 is a list
    # Where the comma is the decimal mark, 8,149 fish would be read as about eight.
    return _Cell(cell.text, number=cell.text.replace(",", "").replace("−", "-").lstrip("+"))


def _plain(cell: _Cell) -> str:
    return cell.number or guarded_from_formulas(cell.text)


def _tabbed(row: Sequence[_Cell]) -> str:
    cells = []
    for text in map(_plain, row):
        if text.startswith('"'):  # a spreadsheet would strip the quotes, or run on to the next
            text = '"' + text.replace('"', '""') + '"'
        cells.append(text)
    return "\t".join(cells)


def _html_words(text: str) -> str:
    # An apostrophe would show in Word. This does not, and it stops a formula even in a
    # spreadsheet that ignores the cell's format.
    guard = _UNSEEN_SPACE if text.startswith(("=", "+", "-", "@")) else ""
    return guard + html.escape(text)


def _html_row(tag: str, row: Sequence[_Cell], are_numbers: Sequence[bool]) -> str:
    cells = []
    for cell, is_number in zip(row, are_numbers, strict=True):
        attributes = ' align="right"' if is_number else ' align="left"'
        if cell.number:
            shown = cell.text.replace("−", "-")  # Excel knows only the hyphen as a minus sign
            if "," in shown and not shown.endswith("%"):
                attributes += f' x:num="{cell.number}" sdval="{cell.number}"'
        else:
            shown = _html_words(cell.text)
            if _MISTAKABLE.search(cell.text) and not _DATE.fullmatch(cell.text):
                attributes += _AS_TEXT
        cells.append(f"<{tag}{attributes}>{shown}</{tag}>")
    return f"<tr>{''.join(cells)}</tr>"


def _html_page(table: ShownTable, rows: Sequence[str]) -> str:
    headings = _html_row("th", [_words(heading) for heading in table.headings], table.are_numbers)
    title, note = (_html_words(_words(text).text) for text in (table.title, table.note))
    parts = [
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel">',
        '<head><meta http-equiv="Content-Type" content="text/html; charset=utf-8"></head><body>',
        f"<p><b>{title}</b></p>" if title else "",
        '<table border="1" cellspacing="0" cellpadding="4" style="border-collapse:collapse">',
        f"<thead>{headings}</thead><tbody>",
        *rows,
        "</tbody></table>",
        f"<p>{note}</p>" if note else "",
        "</body></html>",
    ]
    return "\n".join(filter(None, parts))

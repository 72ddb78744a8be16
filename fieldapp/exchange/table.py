"""The one way in for every file of rows: bytes to headings and cells."""

import codecs
import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

from fieldapp.errors import Refusal

MOST_BYTES = 200 * 2**20

# A spreadsheet runs a cell that starts with one of these. An apostrophe in front stops that.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Table(NamedTuple):
    name: str
    title: str  # of the sheet, or the file without its ending
    headings: list[str]
    rows: list[tuple[int, list[str]]]  # with the row number that a spreadsheet shows
    decimal_comma: bool
    notes: list[str]


class Problem(NamedTuple):
    file: str
    row: int | None
    column: str | None
    message: str

    def __str__(self) -> str:
        where = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        return f"{', '.join(part for part in where if part)}: {self.message}"


def defused(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def restored(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def read_tables(path: Path) -> list[Table]:
    if path.suffix.lower() != ".xlsx":
        return [read_table(path)]
    from fieldapp.exchange.sheets import read_sheets

    return [
        Table(f"{path.name}, sheet {name}", name, rows[0][1], rows[1:], False, [])
        for name, rows in read_sheets(path)
        if rows
    ]


def read_table(path: Path) -> Table:
    notes: list[str] = []
    text = _decode(path, notes)
    declared = re.match(r"sep=(.)\r?\n", text)  # Excel's own hint, which it does not show as a row
    text = text[declared.end() :] if declared else text
    first = next((line for line in text.splitlines() if line.strip()), "")
    separator = declared[1] if declared else max(",;\t|", key=first.count)
    rows: list[tuple[int, list[str]]] = []
    number = 0
    try:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, strict=True, skipinitialspace=True
        )
        for number, cells in enumerate(reader, 1):
            cells = [restored(cell.strip()) if "'" in cell else cell.strip() for cell in cells]
            if any(cells):
                rows.append((number, cells))
    except csv.Error as error:
        raise Refusal(
            f"{path.name}, row {number + 1}: a quotation mark is out of place ({error})."
        ) from error
    if not rows:
        raise Refusal(f"{path.name} is empty.")
    return Table(path.name, path.stem, rows[0][1], rows[1:], separator == ";", notes)


def _decode(path: Path, notes: list[str]) -> str:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise Refusal(
                f"{path.name} is over {MOST_BYTES >> 20} MB. Split it into smaller files."
            )
        raw = path.read_bytes()
    except OSError as error:
        raise Refusal(f"Could not read {path}: {error.strerror}.") from error
    utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if not utf16 and b"\0" in raw:
        raise Refusal(f"{path.name} is not a text file. Save it as CSV in UTF-8.")
    try:
        return raw.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        if utf16:
            raise Refusal(f"{path.name} is damaged or cut short.") from error
        notes.append(
            f"{path.name} is not UTF-8, so it was read as Windows-1252. Check any accents."
        )
        return raw.decode("cp1252", errors="replace")

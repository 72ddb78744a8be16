"""The one way in for every file of rows: bytes to cells of text."""

import codecs
import csv
import datetime as dt
import io
import math
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from fieldapp import values
from fieldapp.errors import Refusal

MOST_BYTES = 100 * 2**20
MOST_UNPACKED = 600 * 2**20
MOST_CELLS = 30_000_000

# Those that are not empty, with the number that a spreadsheet shows.
Rows = list[tuple[int, list[str]]]

# A spreadsheet runs a cell that starts with one of these. An apostrophe in front stops that.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how leading zeros are guarded from Excel


class Sheet(NamedTuple):
    name: str  # for messages
    title: str  # of the sheet, or the file without its ending
    rows: Rows
    notes: list[str]
    separator: str = ""  # none in a workbook


def defused(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def _restored(text: str) -> str:
    if text[:1] == "'" and _FORMULA.match(text):
        return text[1:]
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return kept[1] if kept else text


def read_sheets(
    path: Path, encoding: str | None = None, progress: Callable[[float], None] = lambda _: None
) -> list[Sheet]:
    """The kind of file is known by its content, since endings are often wrong."""
    try:
        if path.stat().st_size > MOST_BYTES:
            raise Refusal(
                f"{path.name} is over the limit of {MOST_BYTES >> 20} MB. Split it into smaller "
                "files."
            )
        raw = path.read_bytes()
    except OSError as error:
        raise Refusal(f"Could not read {path}: {error.strerror}.") from error
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheets = _workbook(path.name, raw, progress)
    elif b"<gpx" in raw[:2000]:
        sheets = [Sheet(path.name, path.stem, _waypoints(path.name, raw), [])]
    else:
        sheets = [_delimited(path, raw, encoding)]
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise Refusal(f"{path.name} is empty.")
    return sheets


def chosen_sheets(sheets: list[Sheet], title: str | None) -> list[Sheet]:
    """A text file has no sheets to choose from, so it always stays."""
    chosen = [
        s
        for s in sheets
        if not title or s.separator or values.folded(s.title) == values.folded(title)
    ]
    if not chosen:
        raise Refusal(
            f"There is no sheet “{title}” with anything in it. The sheets are "
            f"{values.listed([s.title for s in sheets], most=20)}."
        )
    return chosen


def _windows_byte(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.start + 1].decode("cp1252", "replace"), error.start + 1


codecs.register_error("fieldapp-windows", _windows_byte)


def _decode(name: str, raw: bytes, encoding: str | None, notes: list[str]) -> str:
    marks = {
        codecs.BOM_UTF32_LE: "utf-32",
        codecs.BOM_UTF32_BE: "utf-32",
        codecs.BOM_UTF16_LE: "utf-16",
        codecs.BOM_UTF16_BE: "utf-16",
    }
    encoding = next((codec for mark, codec in marks.items() if raw.startswith(mark)), encoding)
    for offset, codec in enumerate(("utf-16-be", "utf-16-le")):
        if not encoding and raw[offset:200:2].count(0) > 0.4 * len(raw[:200]):
            encoding = codec
    try:
        text = raw.decode(encoding or "utf-8")
    except LookupError:
        raise Refusal(f"“{encoding}” is not an encoding. Try cp1252, mac-roman or cp850.") from None
    except UnicodeError as error:
        if encoding:
            raise Refusal(f"{name} is cut short, or is not in {encoding}.") from error
        text = raw.decode("utf-8", "fieldapp-windows")
        word = re.search(r"\w{0,12}[^\x00-\x7f]\w{0,12}", text)
        notes.append(
            f"{name} is not UTF-8, so it was read as Windows-1252. If “{word and word[0]}” is "
            "wrong, give --encoding."
        )
    if "\0" in (text := text.lstrip("\ufeff").rstrip("\0\x1a")):
        raise Refusal(
            f"{name} is neither a workbook nor text: it has NUL bytes. Save it as CSV or xlsx."
        )
    return text


def _separator(text: str) -> str:
    """The one that splits the most rows into the same number of cells."""

    def evenness(separator: str) -> float:
        try:
            rows = islice(
                csv.reader(io.StringIO(text[:50_000], newline=""), delimiter=separator), 60
            )
            widths = Counter(len(row) for row in rows)
        except csv.Error:
            return 0
        return max(
            (count * math.sqrt(width - 1) for width, count in widths.items() if width), default=0
        )

    return max(",\t;|", key=evenness)


def _delimited(path: Path, raw: bytes, encoding: str | None) -> Sheet:
    notes: list[str] = []
    text = _decode(path.name, raw, encoding, notes)
    # Excel's own hint, which it does not show as a row.
    declared = re.match(r"sep=([,;|\t])\r?\n", text)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else _separator(text)
    rows: Rows = []
    number, guarded = 0, "'" in text or '="' in text
    try:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True
        )
        for number, cells in enumerate(reader, 1):
            if any(cells := list(map(str.strip, cells))):
                rows.append((number, list(map(_restored, cells)) if guarded else cells))
    except csv.Error as error:
        raise Refusal(
            f"{path.name}, row {number + 1}: a quotation mark is never closed ({error})."
        ) from error
    if '"' in text:
        _require_closed_quotes(path.name, rows, separator)
    return Sheet(path.name, path.stem, rows, notes, separator)


def _require_closed_quotes(name: str, rows: Rows, separator: str) -> None:
    """One stray quotation mark swallows the rows after it into a single cell."""
    width = max((len(cells) for _, cells in rows), default=0)
    for number, cells in rows:
        if any(
            "\n" in cell
            and any(line.count(separator) >= max(width - 1, 2) for line in cell.splitlines()[1:])
            for cell in cells
        ):
            raise Refusal(
                f"{name}, row {number}: a quotation mark is never closed, and takes in the rows "
                "below."
            )


def _require_modest(name: str, raw: bytes) -> None:
    """A small workbook can unpack to a vast one, or have one cell a million rows from the rest."""
    too_large = Refusal(
        f"{name} is over the limit of {MOST_UNPACKED >> 20} MB unpacked, or {MOST_CELLS:,} cells "
        "a sheet. Split it, or clear any stray cell far from the data."
    )
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
            raise too_large
        for member in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                xml = archive.read(member)
                end = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), 0)
                last_row = re.search(rb' r="(\d+)"', xml[xml.rfind(b"<row", 0, end) : end])
                letters = re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>]*[^/]><[vif]', xml)
                columns = max(
                    (
                        sum((c - 64) * 26**n for n, c in enumerate(ref[::-1]))
                        for ref in set(letters)
                    ),
                    default=26,
                )
                if last_row and int(last_row[1]) * columns > MOST_CELLS:
                    raise too_large


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else f"{value:.15g}"
    if isinstance(value, dt.timedelta):
        return str(value.total_seconds() / 86_400)
    return f"{value:%H:%M}" if isinstance(value, dt.time) else str(value)


def _workbook(name: str, raw: bytes, progress: Callable[[float], None]) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    sheets = []
    try:
        if raw.startswith(b"PK"):
            _require_modest(name, raw)
        with CalamineWorkbook.from_filelike(io.BytesIO(raw)) as book:
            for title in book.sheet_names:
                progress(0)
                cells: Iterable[Iterable[object]] = book.get_sheet_by_name(title).to_python(
                    skip_empty_area=False
                )
                texts = (list(map(_text, row)) for row in cells)
                sheets.append(
                    Sheet(
                        f"{name}, sheet {title}",
                        title,
                        [(n, row) for n, row in enumerate(texts, 1) if any(row)],
                        [],
                    )
                )
    except BaseException as error:
        # The Rust reader panics on some damaged files, and a panic is not an Exception.
        damaged = (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            OSError,
            EOFError,
            ValueError,
            RuntimeError,
        )
        if not isinstance(error, damaged) and type(error).__name__ != "PanicException":
            raise
        raise Refusal(
            f"{name} cannot be read as a workbook. Is it damaged, or locked by a password? "
            f"({error})"
        ) from error
    return (
        [sheet._replace(name=name) for sheet in sheets]
        if sum(bool(s.rows) for s in sheets) == 1
        else sheets
    )


def _waypoints(name: str, raw: bytes) -> Rows:
    if b"<!ENTITY" in raw:
        raise Refusal(f"{name} defines XML entities, which a GPX file has no need of.")
    try:
        points = ElementTree.fromstring(raw).findall("{*}wpt")
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise Refusal(f"{name} is not a whole GPX file: {error}.") from error
    if not points:
        raise Refusal(f"{name} has no waypoints. Tracks and routes are not sites.")
    rows = [
        [point.findtext("{*}name", "").strip(), point.get("lat", ""), point.get("lon", "")]
        for point in points
    ]
    return list(enumerate([["site", "latitude", "longitude"], *rows]))

"""Spreadsheet files as rows of text."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from fieldapp.errors import Refusal


def _text(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
    if isinstance(value, dt.datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    return str(value).strip()


def read_sheets(path: Path) -> Iterator[tuple[str, list[tuple[int, list[str]]]]]:
    """Each sheet's name, and its rows that are not empty, with their numbers."""
    try:
        with CalamineWorkbook.from_path(path) as book:
            for name in book.sheet_names:
                rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                texts = ([_text(value) for value in row] for row in rows)
                yield name, [(number, cells) for number, cells in enumerate(texts, 1) if any(cells)]
    except (CalamineError, OSError) as error:
        raise Refusal(f"{path.name} cannot be read as a workbook: {error}.") from error

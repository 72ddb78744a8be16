"""Dates as files spell them. Day-first or month-first is settled for a whole column."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from functools import cache

from fieldapp import values
from fieldapp.errors import Refusal
from fieldapp.exchange.columns import Columns

_TIME = re.compile(r"[T ]+\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?$", re.IGNORECASE)
_NUMERIC = re.compile(r"(\d\d?)[/.\-](\d\d?)[/.\-](\d{4}|\d\d)", re.ASCII)


def date_reader(
    columns: Columns, names: Sequence[str], notes: list[str]
) -> Callable[[str], dt.date]:
    order = columns.options.date_order or _order(columns, names, notes)

    @cache
    def read(text: str) -> dt.date:
        if not (parts := _NUMERIC.fullmatch(_TIME.sub("", text))):
            return values.date(_TIME.sub("", text))
        first, second, year = map(int, parts.groups())
        if len(parts[3]) == 2:
            year += 2000 if 2000 + year <= dt.date.today().year + 1 else 1900
        return values.calendar_date(
            text, year, *((first, second) if order == "mdy" else (second, first))
        )

    return read


def _order(columns: Columns, names: Sequence[str], notes: list[str]) -> str:
    texts = {text for name in names for text in columns.texts(name)}
    found = (_NUMERIC.fullmatch(_TIME.sub("", text)) for text in texts)
    dates = sorted((parts[0], int(parts[1]), int(parts[2])) for parts in found if parts)
    day_first = any(first > 12 >= second for _, first, second in dates)
    month_first = any(second > 12 >= first for _, first, second in dates)
    unclear = [
        text for text, first, second in dates if first != second and max(first, second) <= 12
    ]
    if day_first != month_first:
        notes.append(
            f"{columns.table.name}: dates were read {'day' if day_first else 'month'} first."
        )
    elif day_first or unclear:
        cause = (
            "the dates mix day first and month first"
            if day_first
            else f"{unclear[0]} could be month first or day first"
        )
        raise Refusal(f"{columns.table.name}: {cause}. Say which with --date-order mdy or dmy.")
    return "dmy" if day_first else "mdy"

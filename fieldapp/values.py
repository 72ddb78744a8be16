"""Reading and writing the small values that forms, files and messages share."""

import datetime as dt
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from fieldapp.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d{1,12}(\.\d*)?|\.\d+)", re.ASCII)
_ISO_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", re.ASCII)
_TIME = re.compile(
    r"(?P<hour>\d\d?)(?:[:h]?(?P<minute>\d\d)(?::\d\d)?)? ?(?:(?P<half>[ap])\.?m?\.?)?",
    re.ASCII | re.IGNORECASE,
)
_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_MINUTES_IN_A_DAY = 24 * 60
_YES = {"yes", "y", "true", "t", "1", "x"}
_NO = {"no", "n", "false", "f", "0", "none"}


def number(text: str, low: float = -1e12, high: float = 1e12) -> float:
    """Read a number in plain digits, and refuse one that is out of range."""
    text = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(text):
        raise InputError(f"“{text}” is not a number.")
    value = float(text)
    if value < low:
        raise InputError(f"{text} is too small: the least is {figure(low)}.")
    if value > high:
        raise InputError(f"{text} is too large: the most is {figure(high)}.")
    return value


def whole(text: str, low: int = 0, high: int = 10**9) -> int:
    """Read a whole number, and refuse one that is out of range."""
    value = number(text, low, high)
    if value != int(value):
        raise InputError(f"{text.strip()} is not a whole number.")
    return int(value)


def date(text: str) -> dt.date:
    """Read a date that is written year first. What people type is for `protocol.typed_dates`."""
    text = text.strip()
    if not (parts := _ISO_DATE.fullmatch(text)):
        raise InputError(f"“{text}” is not a date. Write it year first, like 2024-04-13.")
    return calendar_date(text, *map(int, parts.groups()))


def calendar_date(text: str, year: int, month: int, day: int) -> dt.date:
    """Make a date from its parts. `text` is how it was written, for the refusal."""
    try:
        if 1800 <= year <= 2200:
            return dt.date(year, month, day)
    except (ValueError, OverflowError):
        pass
    raise InputError(f"There is no such date as {text}.")


def month_named(text: str) -> int | None:
    """Return the number of a month that is written in letters, such as Apr."""
    start = text.lower().rstrip(".")
    for month, name in enumerate(_MONTHS, 1):
        if len(start) >= 3 and name.startswith(start):
            return month
    return None


def full_year(year: str, survey_year: int) -> int:
    """Put a two-digit year in this century, unless that is over 20 years after the survey."""
    if len(year) > 2:
        return int(year)
    if 2000 + int(year) <= survey_year + 20:
        return 2000 + int(year)
    return 1900 + int(year)


def yes_no(text: str) -> bool:
    word = unicodedata.normalize("NFKC", text).strip().lower().removesuffix(".")
    if word not in _YES | _NO:
        raise InputError(f"“{text}” is neither yes nor no.")
    return word in _YES


def figure(value: float | None, places: int = 6) -> str:
    """Write a number without trailing zeros or an exponent. None is written as nothing."""
    return "" if value is None else f"{value:.{places}f}".rstrip("0").removesuffix(".")


def day_name(day: dt.date) -> str:
    """Name a day briefly, like May 17."""
    return f"{day:%b} {day.day}"


def long_date(day: dt.date) -> str:
    """Write a date in full, like May 17, 2024."""
    return f"{day:%B} {day.day}, {day.year}"


def weekday_name(day: dt.date) -> str:
    """Name a day with its weekday, like Fri May 17."""
    return f"{day:%a} {day_name(day)}"


def plural(count: int, noun: str, nouns: str = "") -> str:
    """Write a count with its noun. `nouns` is for a plural that does not just add an s."""
    if count == 1:
        return f"{count:,} {noun}"
    return f"{count:,} {nouns or noun + 's'}"


def listed(items: Sequence[str], joiner: str = "and", most: int = 6) -> str:
    """Join items as a sentence does. A list of over `most` is cut short, and ends like “4 more”."""
    shown = list(items)
    if len(items) > most:
        shown = shown[: most - 1]
        shown.append(f"{len(items) - len(shown)} more")
    if len(shown) <= 1:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} {joiner} {shown[-1]}"


@lru_cache(maxsize=4096)  # a file repeats a few names on every row
def folded(name: str) -> str:
    """Return a name as it is compared: without letter case, spaces, underscores or hyphens."""
    return re.sub(r"[\s_\-]+", "", unicodedata.normalize("NFKC", name).casefold())


def moment(iso: str) -> str:
    """Write out a time from the history, by the clock of the laptop that recorded it."""
    when = dt.datetime.fromisoformat(iso)
    return f"{day_name(when)}, {when:%Y at %H:%M}"


def time(text: str) -> int:
    """Read a time such as 630, 1415, 6:30 or 2:15 pm, as minutes after midnight."""
    text = text.strip()
    if parts := _TIME.fullmatch(text):
        hour = int(parts["hour"])
        minute = int(parts["minute"] or 0)
        half = (parts["half"] or "").lower()
        if half:
            is_possible = 1 <= hour <= 12
            hour = hour % 12 + (12 if half == "p" else 0)
        else:
            is_possible = hour * 60 + minute <= _MINUTES_IN_A_DAY
        if is_possible and minute < 60:
            return hour * 60 + minute
    raise InputError(f"“{text}” is not a time. Write it like 630 or 1415.")


def clock(minutes: int | None) -> str:
    """Write minutes after midnight like 06:30. None is written as nothing."""
    if minutes is None:
        return ""
    if minutes > _MINUTES_IN_A_DAY:  # a shift can end in the next day, but midnight stays 24:00
        minutes -= _MINUTES_IN_A_DAY
    return f"{minutes // 60:02d}:{minutes % 60:02d}"

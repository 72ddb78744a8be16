"""Numbers, dates, times and positions as files spell them.

What is ambiguous in one cell is settled by the rest of the file, or asked about.
"""

import contextlib
import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from fieldapp import values
from fieldapp.errors import InputError

# A time of day at the end of a date, such as T09:41:00Z or 9:41 PM.
_CLOCK = re.compile(
    r"[T ,]+\d\d?:\d\d(:\d\d(\.\d+)?)?(?P<am_pm> ?[AP]M)?(Z|[+-]\d\d:?\d\d)?$",
    re.IGNORECASE | re.ASCII,
)
_NUMERIC_DATE = re.compile(r"(\d\d?)[/.\-](\d\d?)[/.\-](\d{4}|\d\d)", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_LONGEST_DATE = 40
_RECENT_YEAR = 2030  # settles the century of a two-digit year, where there is no survey to do so
_NO_YEAR = 1804  # a leap year that no survey has
_EXCEL_ZERO = dt.date(1899, 12, 30)
# A whole number in groups of three digits, such as 1,200 or 1 200 000.
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*", re.ASCII)
_ONE_MARK = re.compile(r"[+-]?\d*(?P<mark>[.,])\d+", re.ASCII)
_HOURS_AND_FRACTION = re.compile(r"([1-9]\d?|0[1-9])[.,](\d+)", re.ASCII)
_POSITION = re.compile(
    r"(?P<before>[NSEW+-]?) ?(?P<degrees>\d{1,3}(?:\.\d+)?)"
    r"(?:[°ºO:D ]+(?P<minutes>\d\d?(?:\.\d+)?)"
    r"(?:['\u2032\u2019:M ]+(?P<seconds>\d\d?(?:\.\d+)?))?)?"
    r"[°'\"\u2032\u2019 ]*(?P<after>[NSEW]?)",
    re.ASCII,
)


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the decimal mark that these numbers show, or None if they show neither or both."""
    marks = set()
    for text in texts:
        match = _ONE_MARK.fullmatch(text)
        if match and not _GROUPED.fullmatch(text):  # 1,200 could be either, so it shows nothing
            marks.add(match["mark"])
    return marks.pop() if len(marks) == 1 else None


def may_be_thousands(text: str) -> bool:
    """Say whether a number is like 1.200, which is over a thousand in some countries."""
    grouped = _GROUPED.fullmatch(text)
    return bool(grouped and grouped["mark"] in ".,")


def number(text: str, mark: str | None, low: float, high: float, *, whole: bool = False) -> float:
    """Read a number such as 16.5, 16,5, 16 1/2, 1.65e1 or 1,200, between `low` and `high`.

    `mark` is the file's decimal mark. It decides only whether 1,200 or 1.200 is over a thousand.
    """
    # The space keeps 16½ from becoming 161/2.
    plain = unicodedata.normalize("NFKC", text.replace("½", " 1/2"))
    plain = plain.replace("−", "-").replace("\u2044", "/")
    if fraction := re.fullmatch(r"(\d{1,6})[ -]+(\d\d?)/([1-9]\d?)", plain, re.ASCII):
        units, numerator, denominator = map(int, fraction.groups())
        plain = str(units + numerator / denominator)
    elif re.fullmatch(r"[+-]?\d+([.,]\d+)?[eE][+-]?\d\d?", plain, re.ASCII):
        plain = f"{float(plain.replace(',', '.')):.9f}"
    elif (grouped := _GROUPED.fullmatch(plain)) and grouped["mark"] != mark:
        # 1,200 fish can only be over a thousand; 1.000 fish, or 1,200 grams, might not be.
        if mark is None and grouped["mark"] in ".," and (not whole or plain.endswith("000")):
            raise InputError(
                f"“{text}” could be a decimal, or over a thousand. Say which mark is the decimal "
                "one with --decimal."
            )
        plain = plain.replace(grouped["mark"], "")
    elif decimal := re.fullmatch(r"(.*\d)([.,])(\d+)", plain):
        front, point, decimals = decimal.groups()
        thousands = _GROUPED.fullmatch(front)
        if thousands and thousands["mark"] != point:  # as in 1,200.5
            front = front.replace(thousands["mark"], "")
        plain = f"{front}.{decimals}"
    try:
        if whole:
            return values.whole(plain, int(low), int(high))
        return values.number(plain, low, high)
    except InputError as error:
        # The refusal quotes the cell as it was written.
        raise InputError(str(error).replace(plain, text, 1)) from None


def degrees(text: str, most: float) -> float:
    """Read a position such as 46.456, 46 27.36, 46°27.36'N or N 46 27 21.6.

    `most` is 90 for a latitude, and 180 for a longitude.
    """
    plain = unicodedata.normalize("NFKC", text).upper().replace("−", "-").replace(",", ".")
    parts = _POSITION.fullmatch(plain)
    if not parts:
        raise _not_a_position(text)
    minutes = float(parts["minutes"] or 0)
    seconds = float(parts["seconds"] or 0)
    if minutes >= 60 or seconds >= 60 or (parts["minutes"] and "." in parts["degrees"]):
        raise _not_a_position(text)
    signs = {parts["before"], parts["after"]}
    axis, wrong_signs = ("latitude", {"E", "W"}) if most == 90 else ("longitude", {"N", "S"})
    if signs & wrong_signs:
        raise InputError(f"“{text}” is not a {axis}. Are the columns swapped?")
    value = float(parts["degrees"]) + minutes / 60 + seconds / 3600
    if value > most:
        raise InputError(f"{text} is beyond {most:g} degrees.")
    return round(-value if signs & {"-", "S", "W"} else value, 9)


def _not_a_position(text: str) -> InputError:
    return InputError(
        f"“{text}” is not a position. Write degrees like 46.456, or 46 27.36 with minutes."
    )


def time(text: str, fractions: str | None = None) -> int:
    """Return the minutes after midnight.

    A time may be as a person types it, or as a spreadsheet holds it: after a date, or as a share
    of a day. `fractions` says whether 6.30 is in `decimal` hours, or on the `clock`.
    """
    if re.fullmatch(r"0?[.,]\d+", text, re.ASCII):
        return round(float(text.replace(",", ".")) * 24 * 60)
    if fractions and (parts := _HOURS_AND_FRACTION.fullmatch(text)):
        hour, fraction = parts.groups()
        if fractions == "clock":
            return values.time(f"{hour}:{fraction:0<2}")
        if (minutes := round(float(f"{hour}.{fraction}") * 60)) <= 24 * 60:
            return minutes
    plain = re.sub(r"^(\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{2,4})[T ]+|\.0+$|(?<=:\d\d)Z$", "", text)
    # Programs that join an hour to its minutes write 9:05 as 9:5.
    return values.time(re.sub(r"^(\d\d?):(\d)(?!\d)", r"\1:0\2", plain))


def time_fractions(texts: Iterable[str]) -> set[str]:
    """Return the ways to read all of these times: as `decimal` hours, or on the `clock`."""
    fractions = {
        parts[2].rstrip("0") for parts in map(_HOURS_AND_FRACTION.fullmatch, texts) if parts
    }
    fractions.discard("")
    if not fractions:
        return set()
    if any(len(fraction) > 2 or fraction[0] >= "6" for fraction in fractions):
        return {"decimal"}
    # A clerk who meant minutes would not keep to 25 and 50 past the hour.
    return {"decimal"} if fractions <= {"25", "5"} else {"decimal", "clock"}


def time_in_date(text: str) -> int | None:
    """Return the minutes after midnight in a date that has a time of day with it.

    Exactly midnight is how spreadsheets and databases write a date alone, so it counts as no time.
    """
    text = unicodedata.normalize("NFKC", text)
    # One of Excel's day numbers, whose fraction is the time.
    if serial := re.fullmatch(r"[1-6]\d{4}([.,]\d+)", text, re.ASCII):
        return min(time(serial[1]), 24 * 60 - 1) or None
    if not (clock := _CLOCK.search(text)):
        return None
    hour_and_minute = re.findall(r"\d\d?:\d\d", clock[0])[0]
    try:
        return values.time(hour_and_minute + (clock["am_pm"] or "")) or None
    except InputError:
        return None


def is_utc(text: str) -> bool:
    """Say whether a date and time is marked as being in UTC."""
    return text.upper().endswith(("Z", "+00:00", "+0000"))


def date_order(texts: Iterable[str]) -> str | None:
    """Return `mdy` or `dmy` as these dates show it, or None if no date depends on the order.

    If the order matters and the dates do not settle it, they are refused.
    """
    is_day_first = is_month_first = False
    unclear = []
    for text in texts:
        parts = _NUMERIC_DATE.fullmatch(_CLOCK.sub("", text))
        if not parts:
            continue
        first, second = int(parts[1]), int(parts[2])
        if first > 12 >= second:
            is_day_first = True
        elif second > 12 >= first:
            is_month_first = True
        elif first != second and max(first, second) <= 12:
            unclear.append(parts[0])
    if is_day_first and is_month_first:
        cause = "the dates mix day first and month first"
    elif is_day_first:
        return "dmy"
    elif is_month_first:
        return "mdy"
    elif unclear:
        cause = f"{min(unclear)} could be month first or day first"
    else:
        return None
    raise InputError(f"{cause}.", "date_order")


def date_reader(
    order: str | None, survey_year: int, assume: Callable[[str], None]
) -> Callable[[str], dt.date]:
    """Return a function that reads one file's dates, and tells `assume` of each guess it makes."""

    @cache  # a file has thousands of rows, but few dates
    def read(text: str) -> dt.date:
        plain = _WEEKDAY.sub("", _CLOCK.sub("", unicodedata.normalize("NFKC", text)))
        if parts := _NUMERIC_DATE.fullmatch(plain):
            first, second, year = parts.groups()
            month, day = (second, first) if order == "dmy" else (first, second)
            return values.calendar_date(
                text, values.full_year(year, survey_year), int(month), int(day)
            )
        if re.fullmatch(r"[1-6]\d{4}([.,]\d+)?", plain, re.ASCII):
            assume("dates were read as Excel's day numbers, counted from 1900.")
            return _EXCEL_ZERO + dt.timedelta(int(plain[:5]))
        if re.fullmatch(r"(19|20)\d{6}", plain, re.ASCII):  # as in 20240416
            return values.calendar_date(text, int(plain[:4]), int(plain[4:6]), int(plain[6:]))
        if in_words := _date_in_words(plain):
            if in_words.year is None:
                assume(f"dates with no year were taken to be in {survey_year}.")
                in_year = survey_year
            else:
                in_year = values.full_year(in_words.year, survey_year)
            return values.calendar_date(text, in_year, in_words.month, in_words.day)
        return values.date(plain)

    return read


def is_written_date(text: str) -> bool:
    """Say whether some text is a date that could not be just a number, such as a tag."""
    if len(text) > _LONGEST_DATE or re.fullmatch(r"[\d.,]{1,7}|\d{5}[.,]\d+", text):
        return False
    return some_date(text) is not None


def year_in(text: str) -> int | None:
    """Return the year of a date, whichever way about its day and month are."""
    day = some_date(text) if len(text) <= _LONGEST_DATE else None
    return day.year if day and day.year != _NO_YEAR else None


@lru_cache(maxsize=4096)
def some_date(text: str) -> dt.date | None:
    """Return the day that some text is if the month comes first, or else if the day does."""
    for order in ("mdy", "dmy"):
        with contextlib.suppress(InputError):
            is_yearless = (words := _date_in_words(text)) and words.year is None
            year = _NO_YEAR if is_yearless else _RECENT_YEAR
            return date_reader(order, year, assume=lambda _: None)(text)
    return None


class _DateInWords(NamedTuple):
    """The parts of a date that names its month."""

    month: int
    day: int
    year: str | None  # as it was written, with two digits or four


def _date_in_words(text: str) -> _DateInWords | None:
    """Take apart a date such as 25-May-11 or April 13th. Return None for any other text."""
    without_ordinals = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower())
    words = re.findall(r"[a-z]+|\d{1,5}", without_ordinals, re.ASCII)
    names = [word for word in words if not word.isdigit()]
    numbers = [word for word in words if word.isdigit()]
    if len(names) != 1 or len(names[0]) < 3 or len(numbers) not in (1, 2):
        return None
    # A long number is the year, wherever it stands. Of two short ones, the day comes first.
    numbers.sort(key=lambda digits: len(digits) > 2)
    year = numbers[1] if len(numbers) == 2 else None
    if month := values.month_named(names[0]):
        return _DateInWords(month=month, day=int(numbers[0]), year=year)
    return None

"""Dates as people type them, in a form or on the command line.

A date such as 12/1 can be read in two ways. It is read in the order in which this computer writes
its own dates, and whoever takes it must show the result in words. Files have a stricter rule, in
`exchange.reading`, and stored text is always year first, which `values.date` reads.
"""

import datetime as dt
import locale
import re
import unicodedata
from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

from fieldapp import clock, values
from fieldapp.errors import InputError

Order = Literal["month first", "day first", "year first"]
YearOf = Callable[[int, int], int]  # finds the year of a month and day that were typed without one

_LEAP_YEAR = 2000  # it has every month and day
_LONGEST = 40  # characters
_DAYS_FROM_TODAY = {"yesterday": -1, "today": 0, "tomorrow": 1}
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# Each shape is a pattern for a date's words with one space between them.
_YEAR_FIRST = re.compile(r"(\d{4}) (\d\d?) (\d\d?)|((?:19|20)\d\d)(\d\d)(\d\d)")
_NUMBERS = re.compile(r"(\d\d?) (\d\d?)(?: (\d{4}|\d\d))?")
_NAMED = (
    re.compile(r"(?P<month>[a-z]+) (?P<day>\d\d?)(?: (?P<year>\d{4}|\d\d))?"),
    re.compile(r"(?P<day>\d\d?)(?: of)? (?P<month>[a-z]+)(?: (?P<year>\d{4}|\d\d))?"),
    re.compile(r"(?P<year>\d{4}) (?P<month>[a-z]+) (?P<day>\d\d?)"),
)


class TypedDate(NamedTuple):
    """A date that was read, and the order that settled it if it could have been another."""

    day: dt.date
    order: Order | None = None

    @property
    def words(self) -> str:
        """Write the date so that it cannot be mistaken, like “Tue Dec 1, 2026 (month first)”."""
        words = f"{values.weekday_name(self.day)}, {self.day.year}"
        return f"{words} ({self.order})" if self.order else words


@cache
def computer_order() -> Order:
    """Return the order in which this computer's regional settings write a date."""
    before = locale.setlocale(locale.LC_TIME)
    try:
        locale.setlocale(locale.LC_TIME, "")
        return order_of(dt.date(2033, 11, 22).strftime("%x"))
    except locale.Error:  # settings that name a region which is not installed settle nothing
        return "year first"
    finally:
        locale.setlocale(locale.LC_TIME, before)


def order_of(november_22_2033: str) -> Order:
    """Tell a region's order from the way in which it writes that day."""
    if november_22_2033.strip().startswith("22"):
        return "day first"
    if november_22_2033.strip().lower().startswith(("11", "nov")):
        return "month first"
    return "year first"


def nearest_to(near: dt.date) -> YearOf:
    """Put a month and day in the year that brings it closest to another date."""

    def year_of(month: int, day: int) -> int:
        into_year = dt.date(_LEAP_YEAR, month, day) - near.replace(year=_LEAP_YEAR)
        return near.year - round(into_year.days / 366)

    return year_of


def on_or_after(first: dt.date) -> YearOf:
    """Put a month and day in the year in which it next comes round, as the end of a season does."""

    def year_of(month: int, day: int) -> int:
        return first.year if (month, day) >= (first.month, first.day) else first.year + 1

    return year_of


def in_year(year: int) -> YearOf:
    return lambda month, day: year


def read(text: str, year_of: YearOf) -> TypedDate:
    """Read a date such as 2026-12-01, 12/1/2026, 12-1-26, 12/1, Dec 1, 1 Dec 2026 or today."""
    text = text.strip()
    words = _words_of(text)
    if len(words) == 1 and words[0] in _DAYS_FROM_TODAY:
        return TypedDate(clock.today() + dt.timedelta(_DAYS_FROM_TODAY[words[0]]))
    weekday = _weekday_named(words[0]) if words else None
    if weekday is None:
        return _read_shape(text, " ".join(words), year_of)
    typed = _read_shape(text, " ".join(words[1:]), year_of)
    if typed.day.weekday() != weekday:
        raise InputError(f"{typed.words} is not a {_WEEKDAYS[weekday].capitalize()}.")
    return typed


def month_and_day(text: str) -> str:
    """Read a day that comes every year, such as May 15, and return it as stored: 05-15."""
    return f"{read(text, in_year(_LEAP_YEAR)).day:%m-%d}"


def month_and_day_name(stored: str) -> str:
    """Write a stored month and day, such as 05-15, as May 15."""
    return values.day_name(values.date(f"{_LEAP_YEAR}-{stored}"))


def names_and_dates(text: str, year_of: YearOf) -> list[str | TypedDate]:
    """Read a list with commas between, like “Labor Day, Jul 1, 2027”. Only a date has digits."""
    items = [item.strip() for item in re.split(r",(?!\s*\d{4}\s*(?:,|$))", text)]
    return [read(item, year_of) if re.search(r"\d", item) else item for item in items if item]


def _words_of(text: str) -> list[str]:
    """Split text into its numbers and words. Text that has anything else in it has none."""
    plain = unicodedata.normalize("NFKC", text).lower()
    if len(plain) > _LONGEST or not re.fullmatch(r"[a-z0-9][a-z0-9\s,./–-]*", plain):
        return []
    return re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", plain))


def _weekday_named(word: str) -> int | None:
    for number, name in enumerate(_WEEKDAYS):
        if len(word) >= 3 and name.startswith(word):
            return number
    return None


def _read_shape(text: str, shape: str, year_of: YearOf) -> TypedDate:
    if parts := _YEAR_FIRST.fullmatch(shape):
        year, month, day = (int(part) for part in parts.groups() if part)
        return TypedDate(values.calendar_date(text, year, month, day))
    if parts := _NUMBERS.fullmatch(shape):
        return _read_numbers(text, int(parts[1]), int(parts[2]), parts[3], year_of)
    for pattern in _NAMED:
        if (parts := pattern.fullmatch(shape)) and (named := values.month_named(parts["month"])):
            return TypedDate(_dated(text, named, int(parts["day"]), parts["year"], year_of))
    raise InputError(f"“{text}” is not a date. Write it like Apr 13, or 2024-04-13.")


def _read_numbers(
    text: str, first: int, second: int, year: str | None, year_of: YearOf
) -> TypedDate:
    order = computer_order()
    if order == "year first" and year and len(year) == 2:
        raise InputError(f"It is not clear which part of {text} is the year. Write it in full.")
    if first > 12:
        return TypedDate(_dated(text, second, first, year, year_of))
    month_first = _dated(text, first, second, year, year_of)
    if second > 12 or second == first:
        return TypedDate(month_first)
    day_first = _dated(text, second, first, year, year_of)
    if order == "year first":
        either = f"{values.day_name(month_first)} or {values.day_name(day_first)}"
        raise InputError(f"{text} could be {either}. Write the month as a word.")
    return TypedDate(month_first if order == "month first" else day_first, order)


def _dated(text: str, month: int, day: int, year: str | None, year_of: YearOf) -> dt.date:
    values.calendar_date(text, _LEAP_YEAR, month, day)  # `year_of` needs a day that can exist
    if year is None:
        return values.calendar_date(text, year_of(month, day), month, day)
    return values.calendar_date(text, values.full_year(year, year_of(month, day)), month, day)

"""Finding tag returns by tag, angler, place or date."""

import contextlib
import datetime as dt
import unicodedata
from typing import NamedTuple

from db.records import TagReturn
from db.tag_key import tag_key
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.protocol import typed_dates

_MOST_WORDS_IN_A_DATE = 4


class _Term(NamedTuple):
    """One word of a search, or the few that make a date."""

    text: str
    days: tuple[dt.date, ...] = ()  # the dates that it could mean


class ReturnSearch:
    """What was typed in the search box. A return must match every word or date of it."""

    def __init__(self, text: str, survey_year: int) -> None:
        self._terms: list[_Term] = []
        words = _plain(text).split()
        while words:
            for size in range(min(len(words), _MOST_WORDS_IN_A_DATE), 0, -1):
                phrase = " ".join(words[:size])
                days = _days_meant(phrase, survey_year)
                if days or size == 1:
                    self._terms.append(_Term(phrase if days else phrase.strip(",;"), days))
                    del words[:size]
                    break

    @property
    def dates(self) -> list[str]:
        """Name each date as it was read, since 6/7 could be either of two."""
        return [values.day_name(term.days[0]) for term in self._terms if term.days]

    def matches(self, returned: TagReturn, angler: str) -> bool:
        return all(_matches(term, returned, angler) for term in self._terms)


def _days_meant(text: str, survey_year: int) -> tuple[dt.date, ...]:
    """Read a date. One with no year may be in any of the years in which tags come back."""
    days = []
    for year in range(survey_year, survey_year + 10):
        with contextlib.suppress(InputError):
            days.append(typed_dates.read(text, typed_dates.in_year(year)).day)
    return tuple(days)


def _matches(term: _Term, returned: TagReturn, angler: str) -> bool:
    text, day = term.text, returned.day
    if day in term.days or text in _plain(f"{angler}\n{returned.location}"):
        return True
    if text in returned.tag.casefold() or tag_key(text) == tag_key(returned.tag):
        return True
    is_its_month = values.month_named(text) == day.month or text == f"{day:%Y-%m}"
    return is_its_month or text == str(day.year)


def _plain(text: str) -> str:
    """Drop letter case and accents, so that muller finds Müller."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))

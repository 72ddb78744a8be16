"""Putting together a date that a table gives as a year, a month and a day."""

import datetime as dt
import re
from collections.abc import Mapping

from fieldapp import values
from fieldapp.exchange.reading import dittos
from fieldapp.exchange.reading.headings import mapped_fields
from fieldapp.exchange.reading.options import IGNORE, Flag, Options
from fieldapp.exchange.reading.profiles import Profile, number_in, profiles_of
from fieldapp.exchange.reading.questions import Answer, Prompt, Question, ask
from fieldapp.exchange.reading.table import BLANKS, Table

# Each part of a date, with the words of its headings.
PARTS = {
    "day_of_year": r"\b(doy|julian|yday|jday)\b|day of year",
    "year": r"\b(year|yr|yyyy|yy)\b|^y$",
    "month": r"\b(month|mon|mo|mth)\b|^(m|mm)$",
    "day": r"\b(day|dy|dd|dom)\b|^(d|date)$",
}
_YEAR_FIRST = re.compile(r"(\d\d)[-/.](\d\d)[-/.](\d\d)", re.ASCII)


def _could_be(part: str, column: Profile) -> bool:
    match part:
        case "year":
            return column.is_whole(1800, 2200) or column.is_whole(0, 99)
        case "month":
            return column.is_whole(1, 12) or column.share(values.month_named) >= 0.9
        case "day":
            return column.is_whole(1, 31)
    return column.is_whole(1, 366)


def with_whole_date(table: Table, options: Options, year: int) -> Table:
    """Return a table with a first column of dates, if it has their parts and no whole date."""
    columns = profiles_of(table)
    mapped = mapped_fields(table, options.maps)
    parts = {mapped[one.at]: one for one in columns if mapped.get(one.at) in PARTS}
    if "date" in (*mapped.values(), *options.for_table(table.name).sets) and not parts:
        return table
    free = [one for one in columns if one.at not in mapped]
    if not parts and any(not one.is_of_paperwork and one.has_dates and one.is_full for one in free):
        return table
    for part, words in PARTS.items():
        fitting = [one for one in free if one.says(words) and _could_be(part, one)]
        if fitting and part not in parts:
            parts[part] = fitting[0]
            free.remove(fitting[0])
    if {"month", "day"} <= parts.keys():
        parts.pop("day_of_year", None)
    elif "day_of_year" in parts:
        parts = {part: parts[part] for part in ("year", "day_of_year") if part in parts}
    else:
        _ask_about_unnamed_parts(table, [one for one in columns if one.at not in mapped])
        return table
    # Parts that are empty in the same rows are filled together, so one question does for them.
    by_gaps = {tuple(map(bool, column.cells)): column for column in parts.values()}
    asked = [dittos.question_about(column, table, options, fewest=2) for column in by_gaps.values()]
    ask([question for question in asked if question])
    return _joined(table, parts, year)


def _joined(table: Table, parts: Mapping[str, Profile], year: int) -> Table:
    names = [part for part in ("year", "month", "day", "day_of_year") if part in parts]
    dates = []
    for texts in zip(*(parts[name].cells for name in names), strict=True):
        dates.append(_date_of(dict(zip(names, texts, strict=True)), year))
    notes = list(table.notes)
    if "year" not in parts:
        notes.append(f"{table.name}: dates with no year were taken to be in {year}.")
    heading = " + ".join(parts[name].heading for name in names)
    table = table.judging({column.at: IGNORE for column in parts.values()})
    return table.with_first_column(heading, dates).judging({0: "date"})._replace(notes=notes)


def _date_of(texts: Mapping[str, str], survey_year: int) -> str:
    """Write a row's date year first. Parts that make no date are left for the row's refusal."""
    if BLANKS.issuperset(texts.values()):
        return ""
    numbers = {part: number_in(text) for part, text in texts.items()}
    if month := values.month_named(texts.get("month", "")):
        numbers["month"] = month
    whole = {part: int(number) for part, number in numbers.items() if number is not None}
    if len(whole) < len(texts):
        return "-".join(text or "?" for text in texts.values())
    year = values.full_year(str(whole.get("year", survey_year)), survey_year)
    if "day_of_year" not in whole:
        return f"{year}-{whole['month']:02}-{whole['day']:02}"
    if not (1800 <= year <= 2200 and 1 <= whole["day_of_year"] <= 366):
        return "-".join(texts.values())
    return str(dt.date(year, 1, 1) + dt.timedelta(whole["day_of_year"] - 1))


def _ask_about_unnamed_parts(table: Table, columns: list[Profile]) -> None:
    """Ask about three columns side by side whose values, but not their headings, make a date."""
    for three in zip(columns, columns[1:], columns[2:], strict=False):
        for order in ("year month day", "month day year", "day month year"):
            parts = dict(zip(order.split(), three, strict=True))
            is_date = parts["year"].is_whole(1900, 2100) and all(
                _could_be(part, column) for part, column in parts.items()
            )
            if is_date and not parts["year"].is_unique:
                ask([_question_about(table, parts)])


def _question_about(table: Table, parts: dict[str, Profile]) -> Question:
    def as_parts(label: str, chosen: Mapping[str, Profile]) -> Answer:
        flags = (Flag("map", f"{column.heading}={part}") for part, column in chosen.items())
        return Answer(label, tuple(flags))

    answers = [as_parts(f"the {', '.join(parts)}", parts)]
    if _could_be("month", parts["day"]):
        swapped = parts | {"month": parts["day"], "day": parts["month"]}
        answers.append(as_parts("a date, with month and day the other way about", swapped))
    left_out = tuple(Flag("map", f"{column.heading}={IGNORE}") for column in parts.values())
    headings = ", ".join(f"“{column.heading}”" for column in parts.values())
    return Question(
        file=table.name,
        column=parts["day"].heading,
        text=f"do columns {headings} make a date?",
        prompts=[Prompt([*answers, Answer("no: leave them out", left_out)], likely=answers[0])],
        samples=[" ".join(column.cells[0] for column in parts.values())],
    )


def with_full_years(table: Table, options: Options, year: int) -> Table:
    """Write out the years of dates like 24-04-13, which would otherwise pass for day first."""
    for column in profiles_of(table):
        is_worth_a_look = any(map(_YEAR_FIRST.fullmatch, column.first_cells))
        if not is_worth_a_look or column.share(_YEAR_FIRST.fullmatch) < 0.9:
            continue
        dates = {text: parts for text in column.counts if (parts := _YEAR_FIRST.fullmatch(text))}
        firsts, lasts = ({int(parts[at]) for parts in dates.values()} for at in (1, 3))
        is_plain = max(firsts) > 31 or (year % 100 in firsts and year % 100 not in lasts)
        is_plain = is_plain and all(int(parts[2]) <= 12 for parts in dates.values())
        if options.date_order == "ymd" or (is_plain and not options.date_order):
            whole = {
                text: f"{values.full_year(parts[1], year)}-{parts[2]}-{parts[3]}"
                for text, parts in dates.items()
            }
            rows = [
                (
                    number,
                    [
                        whole.get(text, text) if at == column.at else text
                        for at, text in enumerate(cells)
                    ],
                )
                for number, cells in table.rows
            ]
            note = f"{table.name}: dates like {next(iter(dates))} were read year first."
            table = table._replace(rows=rows, notes=[*table.notes, note])
    return table

"""The creel survey's results as sheets of a workbook, unrounded."""

from dataclasses import asdict

from estimators import Quantity
from fieldapp.exchange.result_sheets import Row, Sheets
from fieldapp.exchange.workbook import sheet_of
from fieldapp.results import creel
from fieldapp.results.creel.answers import Question
from fieldapp.results.creel.lengths import Lengths
from fieldapp.survey.snapshot import Snapshot

_RATE_NAMES = {"harvested": "harvest rate", "released": "release rate", "caught": "catch rate"}


def creel_sheets(snapshot: Snapshot) -> Sheets:
    """Give a sheet for each part of the results that has rows, or none without a creel survey."""
    if not (snapshot.setup.periods or snapshot.anglers):
        return {}
    details = creel.in_detail(snapshot)
    season = details.season
    parts: list[tuple[Row, creel.Totals]] = [({"by": "season", "part": "season"}, season.total)]
    for month, totals in season.months.items():
        parts.append(({"by": "month", "part": f"{month:%Y-%m}"}, totals))
    for mode, totals in season.modes.items():
        parts.append(({"by": "mode", "part": mode}, totals))
    for period, totals in season.periods.items():
        parts.append(({"by": "period", "part": period.name}, totals))

    sheets = {
        "creel effort": [part | _effort_row(totals) for part, totals in parts],
        "creel catch": [part | row for part, totals in parts for row in _catch_rows(totals)],
        "creel targets": [
            _spread(target._asdict() | {"species": target.species or "anything"})
            for target in details.targets
        ],
        "creel lengths": [_length_row(one) for one in details.lengths],
        "creel length groups": [row for one in details.lengths for row in _group_rows(one)],
        "creel answers": [row for one in details.questions for row in _answer_rows(one)],
        "creel warnings": [asdict(warning) for warning in season.warnings],
    }
    return {name: sheet_of(rows) for name, rows in sheets.items() if rows}


def _spread(fields: Row) -> Row:
    """Give each estimate two columns: itself, and its standard error."""
    row: Row = {}
    for name, value in fields.items():
        heading = name.replace("_", " ")
        if isinstance(value, Quantity):
            row |= {heading: value.estimate, f"{heading} se": value.se}
        else:
            row[heading] = value
    return row


def _effort_row(totals: creel.Totals) -> Row:
    effort: Row = {"angler hours": totals.angler_hours, "angler trips": totals.angler_trips}
    return _spread(effort | {"complete": totals.complete})


def _catch_rows(totals: creel.Totals) -> list[Row]:
    """Give a row for each species, and then one for them all."""

    def row(species: str, catch: dict[str, Quantity], rates: dict[str, Quantity]) -> Row:
        named_rates = {_RATE_NAMES[fate]: rate for fate, rate in rates.items()}
        return _spread({"species": species, **catch, **named_rates, "complete": totals.complete})

    rows = []
    for code in totals.catch["caught"]:
        catch = {fate: by_species[code] for fate, by_species in totals.catch.items()}
        rates = {fate: by_species[code] for fate, by_species in totals.rates.items()}
        rows.append(row(code, catch, rates))
    return [*rows, row("all species", totals.all_catch, totals.all_rates)]


def _length_row(lengths: Lengths) -> Row:
    return _spread({name: value for name, value in lengths._asdict().items() if name != "groups"})


def _group_rows(lengths: Lengths) -> list[Row]:
    return [
        {"species": lengths.species, "fate": lengths.fate, "length from": start, "fish": fish}
        for start, fish in lengths.groups.items()
    ]


def _answer_rows(question: Question) -> list[Row]:
    """Give a row for each answer. A question with no answers to list still has one row."""
    shared: Row = question._asdict()
    del shared["answers"]
    rows = [shared | {"answer": answer, "times": n} for answer, n in question.answers.items()]
    return rows or [shared]

"""The `interviews` table, which has a row for each angler or for each party."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from db.records import Interview, InterviewCatch, derived_id, new_id
from fieldapp import clock, values
from fieldapp.errors import InputError
from fieldapp.exchange.reading import spellings
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.repeats.pairing import Features
from fieldapp.exchange.tables import cells, interview_catch, party_questions, settling
from fieldapp.exchange.tables.creel import with_section_and_mode
from fieldapp.exchange.tables.field_columns import FieldReader, date_reader, stated_in
from fieldapp.exchange.tables.intake import Intake
from fieldapp.exchange.tables.interview_columns import INTERVIEW_COLUMNS, TIME, name_in
from fieldapp.exchange.tables.settling import Incoming, RecordTaker
from fieldapp.protocol import calendar
from fieldapp.protocol.fields.own import own_fields
from fieldapp.rules.creel import trip_findings

_NO_TARGET = ("any", "anything", "none", "all", "anyspecies", "nopreference")


class _Line(NamedTuple):
    """One row's interview, with any catch that is in the same row."""

    interview: Interview  # its label and party are empty if the row gives none
    catch: InterviewCatch | None
    name: str  # by which other tables point to it


class _Trip(NamedTuple):
    """One interview, which may be written over several rows with a species in each."""

    rows: list[int]
    line: _Line
    catch: list[Incoming[InterviewCatch]]


def take_interviews(columns: Columns, intake: Intake) -> None:
    reader = _InterviewReader(columns, intake)
    trips = _trips(list(intake.read_rows(columns, reader.line)), columns, intake)
    interviews = _with_parties(trips, columns, intake)
    rows = [
        Incoming(trip.rows[0], interview, key=interview.label)  # an export may give the id there
        for trip, interview in zip(trips, interviews, strict=True)
    ]
    ids = _settle(rows, columns, intake)
    live = intake.known(Interview)
    by_name = intake.interviews[columns] = defaultdict(list)
    catch = []
    for trip, interview, interview_id in zip(trips, interviews, ids, strict=True):
        by_name[trip.line.name].append(interview._replace(id=interview_id))
        for number in trip.rows[1:]:
            intake.table.note(number, intake.table.of_row[trip.rows[0]])
        if interview_id in live:
            catch += [
                Incoming(one.row, one.record._replace(interview_id=interview_id))
                for one in trip.catch
            ]
        _count(interview, intake)
    if columns.is_spread and not intake.rejected:  # a rejected cell is not an empty one
        first_rows = {key: trip.rows[0] for trip, key in zip(trips, ids, strict=True)}
        catch += interview_catch.emptied_lines(first_rows, intake)
    interview_catch.settle(catch, columns, intake)


class _InterviewReader:
    def __init__(self, columns: Columns, intake: Intake) -> None:
        self._columns, self._intake = columns, intake
        party_questions.require_trip_length(columns)
        self._fields = FieldReader(
            columns,
            [*INTERVIEW_COLUMNS, TIME, *own_fields(Interview, intake.setup)],
            read_date=date_reader(columns, INTERVIEW_COLUMNS, intake.setup),
            skip=["hours", "complete"],
            required=["day"],
            spare=["start", "end", "time"],
        )
        self._catch = interview_catch.CatchLineReader(columns, intake)
        intake.note_default(columns, mode="boat", complete="no")

    def line(self, row: Row) -> _Line:
        given = self._fields.values(row)
        if (time := given.pop("time", None)) is not None:
            given.setdefault("end", time)
        if row.text("end").startswith(str(given["day"] + clock.ONE_DAY)):
            given["day"] += clock.ONE_DAY
            self._columns.assume("a trip whose end is dated the next day was put on that day.")
        given["overnight"] = self._began_the_day_before(given)
        given.pop("start_date", None)
        given["complete"] = bool(row.value("complete", cells.is_complete))
        given["target_id"] = row.if_readable("target", self._target_id)
        if clerk := row.text("clerk"):
            given |= {
                name: f"{clerk} {given[name]}" for name in ("label", "party") if name in given
            }
        interview = Interview(
            id="", **{"party": "", **with_section_and_mode(given, row, self._intake)}
        )
        interview = self._with_hours(interview, row)
        for finding in trip_findings(interview, self._intake.setup):
            if finding.severity == "error":
                message = f"{finding.message} For a long trip overnight, give start_date."
                raise InputError(message, "end")
        catch = self._catch.line(row) if self._columns.has("species") else None
        if "party_size" not in given:
            interview = interview._replace(party_size=0)  # until the party's rows are counted
        comment = cells.joined_notes(interview.comment, *row.remarks)
        return _Line(interview._replace(comment=comment), catch, name_in(row))

    def _with_hours(self, interview: Interview, row: Row) -> Interview:
        """Give a trip the length that its row states, unless its times give it."""
        hours = row.if_readable("hours", self._hours)
        if minutes := row.decimal("minutes", 0, 72 * 60):
            hours = (hours or 0) + minutes / 60
        if not hours and (in_all := row.if_readable("angler_hours", self._hours)):
            hours = in_all / interview.party_size
        by_times = calendar.trip_hours(interview, self._intake.setup.settings)
        if by_times is None:
            if not hours:
                words = "a trip has no length, so it is left out of catch rates"
                self._columns.note_row(words, row.number, str(interview.day))
            return interview._replace(hours=round(hours, 6) if hours else None)
        if hours and abs(hours - by_times) > 0.5:
            words = "a trip's hours disagree with its times, which were used"
            self._columns.note_row(words, row.number, values.figure(hours, 2))
        return interview

    def _hours(self, text: str) -> float:
        if ":" in text:
            return spellings.time(text) / 60
        return spellings.number(text, self._columns.decimal, 0, 1000)

    def _began_the_day_before(self, given: dict[str, Any]) -> bool:
        if "start_date" in given:
            days = (given["day"] - given["start_date"]).days
            if days not in (0, 1):
                raise InputError(
                    "A trip starts on the day of its interview, or the day before.", "start_date"
                )
            return bool(days)
        if "start" not in given or "end" not in given:
            return False
        return calendar.crosses_midnight(given["start"], given["end"], self._intake.setup.settings)

    def _target_id(self, text: str) -> str | None:
        if values.folded(text) in _NO_TARGET:
            return None
        species = self._intake.find_species(text)
        self._intake.adopt(species)
        return species.id


def _trips(lines: Sequence[tuple[Row, _Line]], columns: Columns, intake: Intake) -> list[_Trip]:
    """Gather the rows of each interview. Only a table with a species column may have several."""
    is_long = "species" in columns.index
    trips: list[_Trip] = []
    by_name: dict[tuple[dt.date, str, str], _Trip] = {}
    for row, line in lines:
        interview = line.interview
        key = (interview.day, interview.party, interview.label)
        trip = by_name.get(key) if interview.label else None
        if trips and trips[-1].rows[-1] == row.number:  # a row comes once for each species
            trip = trips[-1]
        elif trip and not is_long and trip.line.interview == interview:
            message = (
                f"Interview {interview.label} is in this file twice, first in row {trip.rows[0]}."
            )
            intake.reject(row.number, InputError(message, "interview"))
            continue
        elif trip and not (is_long and _is_same_trip(trip.line.interview, interview)):
            words = "an interview has the number of another that day, and was taken as a second one"
            columns.note_row(words, row.number, interview.label)
            trip = None
        elif is_long and not interview.label and trips and _goes_on(trips[-1], line):
            columns.warn("rows of one trip that follow each other were taken as one interview.")
            trip = trips[-1]
        if trip is None:
            trip = by_name[key] = _Trip([], line, [])
            trips.append(trip)
        trip.rows.append(row.number)
        if line.catch:
            trip.catch.append(Incoming(row.number, line.catch))
    return trips


def _when_and_how(one: Interview) -> tuple[object, ...]:
    return one.start, one.end, one.section, one.mode


def _is_same_trip(first: Interview, later: Interview) -> bool:
    """Say whether a later row repeats a trip, or leaves it out as a second species' row may."""
    if (later.start, later.end, later.hours) == (None, None, None):
        return True
    return (*_when_and_how(first), first.hours) == (*_when_and_how(later), later.hours)


def _goes_on(trip: _Trip, line: _Line) -> bool:
    """Say whether a row with no number gives one more species for the interview before it."""
    species = {one.record.species_id for one in trip.catch}
    is_new_species = bool(line.catch and species and line.catch.species_id not in species)
    return is_new_species and trip.line.interview == line.interview


def _with_parties(trips: Sequence[_Trip], columns: Columns, intake: Intake) -> list[Interview]:
    """Return the interviews, each with its label, its party, and whose catch it holds."""
    interviews = [trip.line.interview for trip in trips]
    in_party = Counter((one.day, one.party) for one in interviews if one.party)
    are_parties = party_questions.rows_are_parties(interviews, in_party, columns)
    complete = []
    times_used = Counter[tuple[dt.date, str]]()
    for trip, one in zip(trips, interviews, strict=True):
        label = one.label or f"{columns.table.title} row {trip.rows[0]}"
        size = one.party_size or in_party[one.day, one.party] or 1
        if not (one.party_size or one.party) and columns.has("party_size"):
            columns.warn("an interview with no number of anglers was taken to be of one angler.")
        is_whole = one.whole_party or (are_parties and size > 1)
        party = label if are_parties else one.party or label
        if not one.party or are_parties:  # two interviews of one number are still two parties
            times_used[one.day, party] += 1
            if times_used[one.day, party] > 1:
                party = f"{party} ({times_used[one.day, party]})"
        complete.append(
            one._replace(label=label, party=party, party_size=size, whole_party=is_whole)
        )
    return complete


def _settle(rows: Sequence[Incoming[Interview]], columns: Columns, intake: Intake) -> list[str]:
    """Add or correct each interview, and return their ids."""
    has_labels = columns.has("interview")

    def features(one: Interview) -> Features:
        label = (one.label or one.id) if has_labels else None
        content = (label, *_when_and_how(one), one.hours, one.party_size)
        return Features((one.day,), content, is_numbered=has_labels)

    stated = stated_in(columns, [*INTERVIEW_COLUMNS, *own_fields(Interview, intake.setup)])
    stated = [name for name in stated if name not in ("label", "party", "start_date")]
    stated += ["start", "end", "hours", "overnight", "whole_party"]
    taker = RecordTaker(
        Interview,
        features,
        lambda one: f"interview {intake.name_of(one.id)}",
        list(dict.fromkeys(stated)),
    )
    ids = taker.recognise(rows, intake)
    live = intake.known(Interview)
    parties = _free_parties(rows, set(ids.values()), intake)
    for at, row in enumerate(rows):
        if at in ids:
            taker.settle(row, ids[at], intake)
            continue
        one = row.record
        usual = derived_id("interview", str(one.day), one.label)
        another = derived_id("interview", str(one.day), one.label, _when_and_how(one))
        ids[at] = next(key for key in (usual, another, new_id()) if intake.is_free(Interview, key))
        one = one._replace(party=parties[one.day, one.party], entered=len(live) + 1)
        settling.add(Incoming(row.row, one), ids[at], intake)
    return [ids[at] for at in range(len(rows))]


def _free_parties(
    rows: Sequence[Incoming[Interview]], recognised: set[str], intake: Intake
) -> dict[tuple[dt.date, str], str]:
    """Return a name for each of a table's parties that keeps it apart from another clerk's."""
    members = defaultdict(list)
    for one in intake.known(Interview).values():
        members[one.day, one.party].append(one)
    labels = {(row.record.day, row.record.label) for row in rows}
    names = {}
    for day, party in {(row.record.day, row.record.party) for row in rows}:
        name, number = party, 1
        while not any(one.id in recognised for one in members[day, name]) and any(
            (day, one.label) in labels for one in members[day, name]
        ):
            number += 1
            name = f"{party} ({number})"
        if number > 1:
            intake.table.columns.assume(
                "some interviews have the number and day of one that is here, but another trip. "
                "They were added as another clerk's."
            )
        names[day, party] = name
    return names


def _count(interview: Interview, intake: Intake) -> None:
    anglers = interview.party_size if interview.whole_party else 1
    hours = calendar.trip_hours(interview, intake.setup.settings) or 0
    intake.table.totals.update(
        interviews=1, anglers=anglers, angler_minutes=round(hours * anglers * 60)
    )

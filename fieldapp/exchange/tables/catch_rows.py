"""Reading one row of the `catch` table into a lift and a fish."""

import datetime as dt
import re
from collections.abc import Iterator
from typing import NamedTuple

from db.records import Fish, Lift, Species
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.questions import Prompt, Question, answer, ask
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.tables import catch_marks, cells, outcomes
from fieldapp.exchange.tables.catch_columns import FISH_DETAILS, LIFT_HEADINGS, OF_FISH, OF_LIFT
from fieldapp.exchange.tables.field_columns import FieldReader, date_reader
from fieldapp.exchange.tables.gears import Gears
from fieldapp.exchange.tables.intake import Intake
from fieldapp.exchange.tables.lengths import LENGTHS, Lengths
from fieldapp.exchange.tables.nights import Nights
from fieldapp.exchange.tables.tallies import Tallies
from fieldapp.protocol.fields.measures import GRAMS_PER_WEIGHT
from fieldapp.protocol.fields.netting import (
    HOURS,
    MOST_COUNTED,
    NETS,
    SECONDS,
    require_one_tag_a_fish,
)
from fieldapp.protocol.fields.own import (
    own_fields,
)
from fieldapp.protocol.fish_tags import first_tags_first
from fieldapp.rules.lengths import DEATH_WORDS
from fieldapp.survey.setup.edit import require_position

_RECAPTURE_WORD = re.compile(r"\brecap", re.IGNORECASE)
_SHORTEST_FILLER = 3  # so many bare rows at the end of a sheet were filled in ahead
_MINUTES_A_DAY = 24 * 60
_SHORTEST_NIGHT = 8 * 60  # minutes
_UNDESCRIBED = Fish(id="", lift_id="", species_id="")


class NamedLift(NamedTuple):
    """A lift as a file gives it. Its site and crew are only names until it is added."""

    lift: Lift
    site: str
    crew: str


class RowFish(NamedTuple):
    """A row's fish, not yet placed in a lift. Its species may be new to the survey."""

    fish: Fish
    species: Species


class CatchReader:
    """Reads the rows of one catch table, and notes each assumption that it makes."""

    def __init__(self, columns: Columns, intake: Intake) -> None:
        self._columns, self._intake = columns, intake
        self._date = date_reader(columns, OF_LIFT, intake.setup)
        self._lengths = Lengths(columns, intake)
        self.marks = catch_marks.MarkReader(columns, intake)
        own_of_lift, own_of_fish = own_fields(Lift, intake.setup), own_fields(Fish, intake.setup)
        self.lift_headings = [*LIFT_HEADINGS, *(field.stem for field in own_of_lift)]
        self._fish_details = FISH_DETAILS | {field.stem for field in own_of_fish}
        self._lift_fields = FieldReader(
            columns,
            [*OF_LIFT, HOURS, SECONDS, NETS, *own_of_lift],
            read_date=self._date,
            skip=["gear"],
            required=["day"],
            spare=[
                "nights",
                "minutes",
                "hours",
                "seconds",
                "distance_km",
                "water_c",
                "latitude",
                "longitude",
            ],
        )
        self._fish_fields = FieldReader(
            columns,
            [*OF_FISH, *own_of_fish],
            read_date=self._date,
            skip=["length", "sex", "number", *catch_marks.Marks._fields],
            spare=["weight_g", "age", "sample"],
        )
        self.has_fish = "species" in columns.layout.fields
        self._gears = Gears(columns, intake)
        self.nights = Nights(columns, intake, self._date, self._is_run)
        defaults = {"site": "Unknown", "gear": self._gears.default}
        if intake.setup.effort_of(self._gears.default) == "nights" and not any(
            map(columns.has, ("set_date", "minutes", "hours", "seconds"))
        ):
            defaults["nights"] = "1 for a net"
        intake.note_default(columns, **defaults)

    def rows(self) -> Iterator[Row]:
        """Yield a row for each fish, group of like fish, or empty lift."""
        tallies = Tallies(self._columns)
        if not tallies.are_used:
            yield from self._without_filler()
            return
        for row in self._without_filler():
            try:
                yield from tallies.rows_of(row)
            except InputError as error:
                self._intake.reject(row.number, error)

    def _without_filler(self) -> Iterator[Row]:
        """Yield the rows, but for those that were filled in ahead for fish that never came."""
        asked = self._columns.options.bare_rows
        look_for_filler = asked != "fish" and any(map(self._columns.has, LENGTHS))
        bare: list[Row] = []
        for row in self._columns:
            if (
                look_for_filler
                and "species" in row.cells
                and self._fish_details.isdisjoint(row.cells)
            ):
                bare.append(row)
                continue
            if bare:
                yield from self._bare_rows(bare, are_filler=asked == "skip")
                bare = []
            yield row
        if bare:
            is_long = len(bare) >= _SHORTEST_FILLER
            if is_long and not asked and len({row.text("species") for row in bare}) > 1:
                ask([_question_about_bare_rows(self._columns, bare)])
            yield from self._bare_rows(bare, are_filler=asked == "skip" or is_long)

    def _bare_rows(self, rows: list[Row], *, are_filler: bool) -> list[Row]:
        """Return those of a run of rows with only a species that count as fish."""
        if not are_filler:
            self._columns.assume(
                "a row with a species and nothing else was taken for one unmeasured fish. If "
                "such rows are filler, give --bare-rows skip."
            )
            return rows
        self._columns.warn(
            "rows with a species and nothing else were taken for filler. If they are fish, give "
            "--bare-rows fish."
        )
        for row in rows:
            self._intake.table.note(row.number, outcomes.FILLER)
        return []

    def _gear(self, row: Row) -> str:
        return row.value("gear", self._gears.named) or self._gears.default

    def _is_run(self, row: Row) -> bool:
        return not self._intake.setup.is_net(self._gear(row))

    def written_day(self, row: Row) -> dt.date:
        """Return a row's date as the file gives it, which a run after midnight does not keep."""
        return row.required("date", self._date)

    def lift(self, row: Row) -> NamedLift:
        """Return the row's lift, with None for each number that the row does not give."""
        given = self._lift_fields.values(row)
        if row.remarks and ("latitude" in given) != ("longitude" in given):
            given |= {"latitude": None, "longitude": None}  # half of a position is none
        require_position(given.get("latitude"), given.get("longitude"))
        if row.remarks:
            given["comment"] = cells.joined_notes(given.get("comment", ""), *row.remarks)
            row.remarks = ()
        given.setdefault("finished", True)  # a sheet is typed up after its lift is done
        for name in ("hours", "seconds"):  # which have been read as minutes
            if name in given:
                given.setdefault("minutes", given.pop(name))
        nets = given.pop(NETS.name, 1)
        as_written = Lift(id="", crew_id=None, site_id="", gear=self._gear(row), **given)
        as_written = self._with_effort(as_written, nets)
        return NamedLift(
            lift=self.nights.dated(as_written, row),
            site=_name_in(row, "site"),
            crew=_name_in(row, "crew"),
        )

    def _with_effort(self, lift: Lift, nets: int) -> Lift:
        """Put a sheet's hours of soaking, and its number of nets, into the gear's own effort."""
        if self._intake.setup.effort_of(lift.gear) != "nights":
            return lift._replace(minutes=lift.minutes * nets) if lift.minutes else lift
        nights = lift.nights
        if nights is None and lift.day and lift.set_day and nets > 1:
            nights = max((lift.day - lift.set_day).days, 0)
        if nights is None and lift.minutes and not lift.set_day:
            nights = max(round(lift.minutes / _MINUTES_A_DAY), 1)
            self._columns.assume("a net's hours were rounded to whole nights, and to at least one.")
            if lift.minutes < _SHORTEST_NIGHT:
                self._columns.warn(
                    f"some sets of under 8 hours count as a night, since a {lift.gear}'s effort is "
                    "in nights. If they were short sets or runs, give them another gear."
                )
        if nets > 1:
            nights = nets * (1 if nights is None else nights)
            self._columns.assume("a row of several nets is one lift, with all of their nights.")
        return lift._replace(nights=nights)

    def _species(self, text: str) -> Species | None:
        if listed := self._intake.species.get(text):
            return listed
        if cells.is_no_species(text):
            return None
        return self._intake.find_species(text)

    def fish(self, row: Row) -> RowFish | None:
        """Return the row's fish, or None for the row of a lift that caught nothing."""
        if self._columns.is_spread and row.text("count") == "0":
            return None
        species = row.value("species", self._species)
        measured = self._lengths.of(row, species)
        length, length_note = measured.length, measured.note
        count = row.whole("count", MOST_COUNTED)  # unlike a form, a sheet has 0 for an empty lift
        sex = row.if_readable("sex", cells.sex) or "U"
        given = self._fish_fields.values(row)
        if "weight_lb" in row.cells and (ounces := row.if_readable("weight_oz", values.number)):
            pounds = row.if_readable("weight_lb", values.number) or 0.0
            if pounds.is_integer() and ounces < 16:  # so the two are parts of one weight
                given["weight_g"] = round((pounds + ounces / 16) * GRAMS_PER_WEIGHT["lb"], 2)
        marks, tag_says_dead = self.marks.of(row)
        if measured.is_set_aside:
            catch_marks.require_agreement(row, measured.heading, marks)
        if "fate" not in given and (tag_says_dead or row.value("dead", values.yes_no)):
            given["fate"] = "dead"
        if marks is not catch_marks.UNMARKED:
            given |= marks._asdict()
        if measured.other:
            given["other_length"] = measured.other
        if species and count != 0 and measured.kind:
            given["length_kind"] = measured.kind
        species_id = species.id if species else ""
        fish = Fish("", "", species_id, length=length, sex=sex, number=count or 1, **given)

        if fish.comment and fish.fate == "released" and DEATH_WORDS.search(fish.comment):
            words = "a comment suggests that a fish died, but it is recorded as released"
            self._columns.note_row(words, row.number, fish.comment)
        if (
            fish.comment
            and _RECAPTURE_WORD.search(fish.comment)
            and not (fish.tag_seen or fish.clip_seen or self.marks.by_date)
        ):
            words = "a comment speaks of a recapture, but the row has no mark that was seen"
            self._columns.note_row(words, row.number, fish.comment)
        sex_note = self._note_on_sex(row)
        if length_note or sex_note or row.remarks:
            notes = (fish.comment, length_note, sex_note, *row.remarks)
            fish = fish._replace(comment=cells.joined_notes(*notes))

        if species and count != 0:
            require_one_tag_a_fish(fish)
            return RowFish(first_tags_first(fish), species)
        if "clip_applied" not in self._columns.index:
            fish = fish._replace(clip_applied=None)
        if not count and fish._replace(species_id="", comment="") == _UNDESCRIBED:
            return None
        if species:
            raise InputError("The count is 0, but the row describes a fish.", "count")
        raise InputError(
            "The row describes a fish but names no species. If all are one, give --set "
            "species=NAME.",
            "species",
        )

    def _note_on_sex(self, row: Row) -> str:
        written = row.text("sex")
        if written == "?" or not written.endswith("?"):
            return ""
        self._columns.assume(
            "a sex with a question mark counts as unknown, and is noted in the fish's comment."
        )
        return f"sex given as {written}"


def _name_in(row: Row, heading: str) -> str:
    """Return a site's or a crew's name, or nothing if the cell has only dashes and spaces."""
    name = row.text(heading)
    if name.startswith("#"):
        row.value(heading, str)  # which refuses a spreadsheet's error
    return name if values.folded(name) else ""


def _question_about_bare_rows(columns: Columns, rows: list[Row]) -> Question:
    answers = [
        answer("each is one fish that was not measured", "bare-rows", "fish"),
        answer("they were filled in ahead: leave them out", "bare-rows", "skip"),
    ]
    return Question(
        file=columns.table.name,
        column=None,
        text=f"its last {len(rows):,} rows, from row {rows[0].number}, have a species and nothing "
        "else. Are they fish?",
        prompts=[Prompt(answers, likely=answers[0])],
        samples=list(dict.fromkeys(row.text("species") for row in rows))[:5],
    )

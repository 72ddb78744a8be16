"""What anglers caught, and the fish of theirs that the clerk examined."""

from collections.abc import Mapping, Sequence

from db.records import CreelFish, Interview, InterviewCatch, derived_id
from fieldapp.errors import InputError
from fieldapp.exchange.reading import column_questions
from fieldapp.exchange.reading.column_questions import mapping
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.questions import Prompt, ask
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.repeats.pairing import Features
from fieldapp.exchange.tables import cells, examined, outcomes
from fieldapp.exchange.tables.intake import Intake
from fieldapp.exchange.tables.interview_links import InterviewFinder
from fieldapp.exchange.tables.settling import Incoming, RecordTaker

_MOST_FISH = 9999


class CatchLineReader:
    """Reads the numbers kept and released of one species, however a table gives them."""

    def __init__(self, columns: Columns, intake: Intake) -> None:
        self._columns, self._intake = columns, intake
        has_numbers = any(map(columns.has, ("harvested", "released", "caught", "fate")))
        self._is_a_fish_a_column = columns.is_spread and not (has_numbers or columns.has("count"))
        if self._is_a_fish_a_column:
            columns.warn("it has species but no numbers, so each was taken for one fish kept.")
        elif columns.has("species") and not has_numbers:
            headings = list(columns.unused)
            if "count" in columns.index:
                headings.insert(0, columns.profile("count").heading)
            question = column_questions.about_missing(columns.table, "harvested", headings)
            answers = list(question.prompts[0].answers)
            if "target" in columns.layout.fields:
                species = columns.heading("species") or ""
                answers.insert(
                    0, mapping(species, "target", f"none: {species} is the species sought")
                )
            ask([question._replace(prompts=[Prompt(answers)])])

    def line(self, row: Row) -> InterviewCatch | None:
        """Return a row's catch, which has no interview yet, or None if nothing was caught."""
        kept, released, caught, count = (
            row.whole(name, _MOST_FISH) for name in ("harvested", "released", "caught", "count")
        )
        if self._is_a_fish_a_column and "species" in row.cells:
            kept = 1
        if not any((kept, released, caught, count)):
            name = row.text("species")
            if cells.is_no_species(name) or (
                self._columns.is_spread and not self._intake.species.get(name)
            ):
                return None
        species = row.required("species", self._intake.find_species)
        if kept is None and released is None and self._columns.has("fate"):
            number = next(one for one in (count, caught, 1) if one is not None)
            if number:
                is_kept = row.required("fate", cells.is_kept)
                kept, released = (number, 0) if is_kept else (0, number)
        elif caught is not None:
            kept, released = self._parts_of(caught, kept, released)
        self._intake.adopt(species)
        return InterviewCatch("", "", species.id, harvested=kept or 0, released=released or 0)

    def _parts_of(self, caught: int, kept: int | None, released: int | None) -> tuple[int, int]:
        """Return the numbers kept and released, from all that were caught and one of the two."""
        if kept is None and self._columns.has("released") and not self._columns.has("harvested"):
            kept = caught - (released or 0)
        elif released is None:
            if not self._columns.has("harvested"):
                self._columns.warn("it does not say how many were kept, so all count as released.")
            released = caught - (kept or 0)
        if min(kept or 0, released or 0) < 0:
            raise InputError("More fish were kept or released than were caught.", "caught")
        return kept or 0, released or 0


def take_catch(columns: Columns, intake: Intake) -> None:
    reader = CatchLineReader(columns, intake)
    finder = InterviewFinder(columns, intake, InterviewCatch)
    lines = []
    for row, (interview, line) in intake.read_rows(
        columns, lambda row: (finder.interview_of(row), reader.line(row))
    ):
        if interview.id not in intake.known(Interview):
            intake.table.note(row.number, outcomes.DELETED)
        elif line:
            lines.append(Incoming(row.number, line._replace(interview_id=interview.id)))
    settle(lines, columns, intake)


def _id_of(line: InterviewCatch) -> str:
    return derived_id("catch", line.interview_id, line.species_id)


def _features(line: InterviewCatch) -> Features:
    content = (line.interview_id, line.species_id, line.harvested, line.released)
    return Features((line.interview_id,), content, name=_id_of(line), is_telling=False)


def emptied_lines(rows: Mapping[str, int], intake: Intake) -> list[Incoming[InterviewCatch]]:
    """Return a line of zeros for each catch that these interviews' own sheet once gave them.

    `rows` has each interview's row, by its id. In a column for each species, an empty cell is a 0.
    """
    lines = []
    for line in intake.known(InterviewCatch).values():
        if line.interview_id in rows and intake.earlier.versions(line):
            origins = {intake.earlier.origin(one, one) for one in (line.id, line.interview_id)}
            if len(origins) == 1:
                zeros = line._replace(id="", harvested=0, released=0)
                lines.append(Incoming(rows[line.interview_id], zeros))
    return lines


def settle(lines: Sequence[Incoming[InterviewCatch]], columns: Columns, intake: Intake) -> None:
    """Add or correct some lines of catch. A species that is on two rows is their sum."""
    live = intake.known(InterviewCatch)
    if columns.is_spread:  # its zeros say nothing, unless one corrects a number
        lines = [
            one
            for one in lines
            if one.record.harvested or one.record.released or _id_of(one.record) in live
        ]
    summed: dict[str, Incoming[InterviewCatch]] = {}
    for row, line, _ in lines:
        intake.table.totals.update(kept=line.harvested, released=line.released)
        if earlier := summed.get(_id_of(line)):
            row = earlier.row
            line = line._replace(
                harvested=earlier.record.harvested + line.harvested,
                released=earlier.record.released + line.released,
            )
        summed[_id_of(line)] = Incoming(row, line)
    has_both = columns.has("caught") or columns.has("fate")
    stated = [name for name in ("harvested", "released") if has_both or columns.has(name)]

    def words(line: InterviewCatch) -> str:
        return f"{intake.name_of(line.species_id).lower()} of {intake.name_of(line.interview_id)}"

    taker = RecordTaker(InterviewCatch, _features, words, [*stated, "species_id"])
    rows = list(summed.values())
    ids = taker.recognise(rows, intake) if rows else {}
    for at, incoming in enumerate(rows):
        line, current = incoming.record, live.get(ids.get(at, ""))
        if at not in ids or (current and current.interview_id != line.interview_id):
            outcome = intake.add_or_correct(
                line._replace(id=_id_of(line)), incoming.row, "a catch", stated
            )
            intake.table.note(incoming.row, outcome)
            if current:  # the row has moved to another interview, and takes its fish along
                zeros = current._replace(harvested=0, released=0)
                taker.settle(Incoming(incoming.row, zeros), current.id, intake)
        elif current and current.id in intake.records and _only_adds_to(current, line, stated):
            intake.put(current._replace(**{name: getattr(line, name) for name in stated}))
            intake.table.note(incoming.row, outcomes.ADDED)
        else:
            taker.settle(incoming, ids[at], intake)
            _keep_id_true(ids[at], incoming.row, intake)
    for row, line, _ in lines:
        intake.table.note(row, intake.table.of_row[summed[_id_of(line)].row])


def _only_adds_to(current: InterviewCatch, line: InterviewCatch, stated: Sequence[str]) -> bool:
    """Say whether a line agrees with what another table of this import has just given."""
    return all(getattr(current, name) in (0, getattr(line, name)) for name in stated)


def _keep_id_true(line_id: str, row: int, intake: Intake) -> None:
    """Give a line whose species has been corrected the id that goes with its new species."""
    line = intake.records.get(line_id)
    if isinstance(line, InterviewCatch) and line.id != _id_of(line):
        intake.remove(line)
        intake.put(line._replace(id=_id_of(line)), row)


def take_fish(columns: Columns, intake: Intake) -> None:
    reader = examined.ExaminedFishReader(columns, intake)
    finder = InterviewFinder(columns, intake, CreelFish)
    rows = []
    for row, (interview, fish) in intake.read_rows(
        columns, lambda row: (finder.interview_of(row), reader.fish(row))
    ):
        if interview.id in intake.known(Interview):
            rows.append(Incoming(row.number, fish._replace(interview_id=interview.id)))
        else:
            intake.table.note(row.number, outcomes.DELETED)
    examined.settle(rows, columns, intake)

"""A table with its columns matched to fields."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from functools import cached_property

from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.exchange.reading import column_questions, limits, spellings
from fieldapp.exchange.reading.beside import summary_columns
from fieldapp.exchange.reading.headings import Layout, mapped_fields, plain, spread_of
from fieldapp.exchange.reading.options import BLANK, IGNORE, NEW, SKIP, Options
from fieldapp.exchange.reading.profiles import Profile, number_in
from fieldapp.exchange.reading.questions import NeedsAnswers, Question, ask
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.reading.selecting import is_chosen_by
from fieldapp.exchange.reading.table import BLANKS, CHECK, RowProblem, Table

# Each new value of these fields is compared with all the earlier ones, or gets its own estimate.
_NAMING_FIELDS = ("site", "crew", "species", "section", "first", "label", "population")
# Several columns that the user maps to one of these are added up, such as men, women and children.
_ADDED_UP = ("party_size", "count_unsexed", "count_males", "count_females")
# Above the headings, these are a unit, a total or a colour, and not the value for every row.
_NOT_FROM_ABOVE = re.compile(
    r"(fork_)?length|weight|count|of_which|(second_)?tag(?!_colour)|sample|age"
)


class Columns:
    """A table with its columns matched to a layout's fields. Iterating over it gives its rows.

    Whatever is assumed on the way is added to `notes`, for the user.
    """

    def __init__(self, table: Table, layout: Layout, options: Options, notes: list[str]) -> None:
        self.table = table
        self.options = options = options.for_table(table.name)
        self.layout = layout
        self._notes = notes
        self.index: dict[str, int] = {}  # the position of each field's column
        # The columns that are each of one species or mode: by that, the field and its position.
        self._spread: dict[str, list[tuple[str, int]]] = defaultdict(list)
        self.unused: list[str] = []  # headings
        self._more_comments: list[int] = []
        self._added: list[tuple[str, int]] = []  # further columns that add to a field's number
        self._mapped = mapped_fields(table, options.maps)
        self._row_notes: dict[str, dict[int, str]] = defaultdict(dict)
        notes += [note for note in table.notes if note not in notes]
        self.sets = self._values_for_every_row()
        self._match_columns()
        self._codes = {name: codes for name in layout.fields if (codes := options.codes_of(name))}
        self._require_few_names()
        self.unused = [heading for heading in self.unused if self._is_worth_naming(heading)]
        self._unused_note = f"{table.name}: did not use {values.listed(self.unused, most=20)}."
        self._leave_out_skipped_codes()
        self._note_matches()

    def _values_for_every_row(self) -> dict[str, str]:
        """Return what is written above the table, and then what the user has set, by field."""
        sets = {}
        for label, text in self.table.above.items():
            name = self.layout.field_of(label)
            if name and text and not _NOT_FROM_ABOVE.match(name):
                sets[name] = text
        for label, text in self.options.sets.items():
            if name := self.layout.field_of(label):
                sets[name] = text
        return sets

    def _match_columns(self) -> None:
        headings = self.table.headings
        said = {**self._mapped, **self.table.judged}
        names = [self.layout.field_of(said.get(at, text)) for at, text in enumerate(headings)]
        summary = summary_columns(self.table, names)
        questions = []
        for at, (heading, name) in enumerate(zip(headings, names, strict=True)):
            if said.get(at) == IGNORE or not heading:
                continue
            spread = spread_of(said.get(at, ""))
            if spread and self.layout.spread_over and spread[0] in self.layout.fields:
                self._spread[spread[1]].append((spread[0], at))
            elif name and not spread and (at in said or at not in summary):
                questions += self._take(name, at)
            else:
                self.unused.append(heading)
        ask(questions)

    def _take(self, name: str, at: int) -> list[Question]:
        """Use a column for a field. If an earlier column has that field too, keep one of them."""
        earlier = self.index.setdefault(name, at)
        if earlier == at:
            return []
        if name == "comment":
            self._more_comments.append(at)
            return []
        if name in _ADDED_UP and earlier in self._mapped and at in self._mapped:
            self._added.append((name, at))
            return []
        kept = self._one_of(earlier, at)
        if kept is None:
            rivals = Profile(self.table, earlier), Profile(self.table, at)
            return [column_questions.about_rivals(self.table, self.layout, name, *rivals)]
        self.index[name] = kept
        self.unused.append(self.table.headings[at if kept == earlier else earlier])
        return []

    def _one_of(self, earlier: int, later: int) -> int | None:
        """Choose between two columns: the one that the user mapped, or the one that says all."""
        if (earlier in self._mapped) != (later in self._mapped):
            return earlier if earlier in self._mapped else later
        cells = (Profile(self.table, at).cells for at in (earlier, later))
        pairs = set(zip(*cells, strict=True))
        if all(second in BLANKS or first == second for first, second in pairs):
            return earlier
        if all(first in BLANKS or first == second for first, second in pairs):
            return later
        return None

    def _is_worth_naming(self, heading: str) -> bool:
        """Say whether an unused column has anything in it, and was not used to choose rows."""
        column = Profile(self.table, self.table.headings.index(heading))
        return bool(column.filled) and not is_chosen_by(column, self.table, self.options)

    def _leave_out_skipped_codes(self) -> None:
        for name, codes in self._codes.items():
            skipped = {code for code, meaning in codes.items() if meaning == SKIP}
            if skipped and name in self.index:
                texts = Profile(self.table, self.index[name]).cells
                rows = zip(self.table.rows, texts, strict=True)
                numbers = {number for (number, _), text in rows if values.folded(text) in skipped}
                self.table = self.table.without(numbers, "left out by --code")
            if name == self.layout.spread_over:
                for subject in [one for one in self._spread if values.folded(one) in skipped]:
                    del self._spread[subject]

    def _note_matches(self) -> None:
        read_as = {at: name for name, at in (*self.index.items(), *self._added)}
        for subject, columns in self._spread.items():
            read_as |= {at: f"{name}:{subject}" for name, at in columns}
        renamed = [
            f"{self.table.headings[at]} as {name}"
            for at, name in read_as.items()
            if plain(self.table.headings[at]) != plain(name)
        ]
        if renamed:
            self.assume(f"read {values.listed(renamed, most=30)}.")
        if given_once := [f"{name} is {text}" for name, text in self.sets.items()]:
            self.assume(f"where a row does not say, {values.listed(given_once, most=30)}.")
        if self.unused:
            self._notes.append(self._unused_note)

    def take_back(self, headings: Sequence[str], words: str) -> None:
        """Correct the notes to say that these columns were used after all, as `words` explain."""
        self._notes.remove(self._unused_note)
        self.unused = [heading for heading in self.unused if heading not in headings]
        if self.unused:
            words += f" Did not use {values.listed(self.unused)}."
        self.assume(words)

    def _require_few_names(self) -> None:
        if len(self.table.rows) <= limits.MOST_NAMES:
            return
        for name in _NAMING_FIELDS:
            if name in self.index and len(self._cells(self.index[name])) > limits.MOST_NAMES:
                raise InputError(
                    f"{self.table.name}: column “{self.heading(name)}” is over the limit of "
                    f"{limits.MOST_NAMES:,} different names. {limits.SPLIT_IT}"
                )

    def _cells(self, at: int) -> set[str]:
        return {cells[at] for _, cells in self.table.rows if at < len(cells)}

    def assume(self, words: str) -> None:
        """Tell the user of an assumption, once however many rows it was made for."""
        if (note := f"{self.table.name}: {words}") not in self._notes:
            self._notes.append(note)

    def warn(self, words: str) -> None:
        """Tell the user of something that would change a result if it is not as it was taken."""
        if (note := f"{CHECK}{self.table.name}: {words}") not in self._notes:
            self._notes.append(note)

    def note_row(self, words: str, row: int, text: str) -> None:
        """Note something about one row. All the rows with the same words make one note."""
        self._row_notes[words][row] = text

    def finish_notes(self, rejected: Container[int] = ()) -> None:
        """Write the notes on single rows, but for those rows that were not taken after all."""
        for words, texts in self._row_notes.items():
            kept = [(row, text) for row, text in texts.items() if row not in rejected]
            examples = [f"“{text[:40]}” in row {row}" for row, text in kept[:3]]
            if len(kept) > 3:
                examples.append(f"{len(kept) - 3:,} more")
            if kept:
                self.warn(f"{words}: {values.listed(examples)}.")
        self._row_notes.clear()

    def has(self, name: str) -> bool:
        return name in self.index or name in self.sets or name in self._spread_fields

    @cached_property
    def _spread_fields(self) -> set[str]:
        names = {name for columns in self._spread.values() for name, _ in columns}
        return names | {self.layout.spread_over} if names else names

    @property
    def is_spread(self) -> bool:
        return bool(self._spread)

    def is_mapped(self, name: str) -> bool:
        """Say whether the user has said which column has this field."""
        return self.index.get(name) in self._mapped

    def profile(self, name: str) -> Profile:
        return Profile(self.table, self.index[name])

    def texts(self, name: str) -> set[str]:
        """Return a field's different cells, but not the blanks or those too long to be values."""
        found = self._cells(self.index[name]) if name in self.index else set()
        found.add(self.sets.get(name, ""))
        found = {self._decoded(name, text) for text in found}
        return {text for text in found - BLANKS if len(text) <= limits.LONGEST_VALUE}

    def _decoded(self, name: str, text: str) -> str:
        """Return what the user has said that a code means, or else the text as it is."""
        if name not in self._codes:
            return text
        meaning = self._codes[name].get(values.folded(text), NEW)
        if meaning == NEW:
            return text
        return "" if meaning in (BLANK, SKIP) else meaning

    def require(self, *names: str) -> None:
        """Ask which column has each of these fields that the table seems to lack."""
        missing = [name for name in names if not self.has(name)]
        ask([column_questions.about_missing(self.table, name, self.unused) for name in missing])

    def date_reader(self, year: int, *names: str) -> Callable[[str], dt.date]:
        texts = {text for name in names for text in self.texts(name)}
        # Another lake's rows are written in the same way, and may be the ones that show the order.
        positions = [self.index[name] for name in names if name in self.index]
        for rows in self.table.left_out.values():
            texts |= {cells[at] for _, cells in rows for at in positions if at < len(cells)}
        try:
            order = self.options.date_order or spellings.date_order(
                text for text in texts if len(text) <= limits.LONGEST_VALUE
            )
        except InputError as error:
            heading = self.heading(next(name for name in names if self.has(name)))
            question = column_questions.about_date_order(self.table, heading, str(error), texts)
            raise NeedsAnswers([question]) from error
        if order in ("mdy", "dmy"):
            self.assume(
                f"dates like 4/5/2024 were read {'day' if order == 'dmy' else 'month'} first."
            )
        return spellings.date_reader(order, year, self.assume)

    def time_fractions(self, *names: str) -> str:
        """Return whether times like 6.30 are in `decimal` hours or on the `clock`, or else ask."""
        if self.options.times:
            return self.options.times
        texts = sorted({text for name in names for text in self.texts(name)})
        ways = spellings.time_fractions(texts)
        if len(ways) > 1:
            heading = self.heading(next(name for name in names if self.has(name)))
            ask([column_questions.about_times(self.table, heading, texts)])
        if ways:
            self.assume("times like 6.5 were read as decimal hours, so that is 06:30.")
        return "decimal"

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark: as the user said, as the numbers show, or as suits the separator."""
        mark = self.options.decimal or spellings.decimal_mark(
            text for name in self._decimal_fields for text in self.texts(name)
        )
        # A workbook has no separator, and its numbers reach us with a point.
        if not mark and self.table.separator in (",", ""):
            mark = "."
        if mark == ",":
            self.assume("a comma was read as the decimal mark.")
        return mark

    @property
    def _decimal_fields(self) -> list[str]:
        measures = ("length", "fork_length", "weight")
        return [
            name
            for name in self.index
            if name.startswith(measures) or name in self.layout.decimal_fields
        ]

    def require_decimal_mark(self) -> None:
        """Ask which mark is the decimal one, if some number could be read in two ways."""
        for name in self._decimal_fields if self.decimal is None else ():
            if unclear := sorted(filter(spellings.may_be_thousands, self.texts(name))):
                ask([column_questions.about_decimal(self.table, self.heading(name), unclear[0])])

    def heading(self, name: str | None) -> str | None:
        return self.table.headings[self.index[name]] if name in self.index else name

    def problem(self, row: int | None, name: str | None, message: str) -> RowProblem:
        return RowProblem(self.table.name, row, self.heading(name), message)

    def _whole_comment(self, cells: list[str]) -> str:
        """Join a row's several comment columns, saying each thing once."""
        columns = [self.index["comment"], *self._more_comments]
        parts = [cells[at] for at in columns if at < len(cells) and cells[at]]
        return "; ".join(dict.fromkeys(parts))

    def __iter__(self) -> Iterator[Row]:
        """Yield the rows that have something in a column that is used.

        A row with a column for each species or mode is given once for each that it has filled.
        """
        index, width = list(self.index.items()), len(self.table.headings)
        for number, cells in self.table.rows:
            size = len(cells)
            found = {name: cells[at] for name, at in index if at < size and cells[at]}
            if self._more_comments and (comment := self._whole_comment(cells)):
                found["comment"] = comment
            for name, at in self._added:
                if at < size and cells[at] not in BLANKS:
                    is_first = found.get(name, "") in BLANKS
                    found[name] = cells[at] if is_first else _sum_of(found[name], cells[at])
            spills = size > width and bool(cells[width])  # past a gap, it is only pasted beside
            if not (self._spread or self._codes):  # as nearly every table is, so it goes quickly
                if found:
                    yield Row(self, number, self.sets | found if self.sets else found, spills)
                continue
            for part in self._spread_cells(cells) or ([{}] if found else []):
                whole = (self.sets | found | part).items()
                decoded = {name: self._decoded(name, text) for name, text in whole}
                yield Row(self, number, {k: text for k, text in decoded.items() if text}, spills)

    def _spread_cells(self, cells: list[str]) -> list[dict[str, str]]:
        """Return a row's cells for each species or mode that has any."""
        parts = []
        for subject, columns in self._spread.items():
            part: dict[str, str] = {}
            for name, at in columns:
                if at < len(cells) and cells[at] not in BLANKS:
                    part[name] = _sum_of(part[name], cells[at]) if name in part else cells[at]
            # Columns like Species 2 and Kept 2 name their own species, under a number.
            names_its_own = any(name == self.layout.spread_over for name, _ in columns)
            if part:
                parts.append(part if names_its_own else {self.layout.spread_over: subject, **part})
        return parts


def _sum_of(one: str, other: str) -> str:
    """Add two cells that count the same thing. If one is no number, both are refused."""
    first, second = number_in(one), number_in(other)
    if first is None or second is None:
        return f"{one} + {other}"
    return values.figure(first + second)

"""What an import will write, gathered before anything is written."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeVar, cast

from db import codec, own_values
from db.imports import ImportHistory
from db.own_values import value_of, with_values
from db.records import (
    Count,
    Crew,
    ImportedSheet,
    Interview,
    Lift,
    Record,
    Site,
    Species,
    derived_id,
    new_id,
)
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.options import NEW, Options
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.reading.table import RowProblem
from fieldapp.exchange.repeats import differences
from fieldapp.exchange.repeats.differences import Difference
from fieldapp.exchange.repeats.earlier import Earlier, origin_of_table
from fieldapp.exchange.tables import outcomes
from fieldapp.exchange.tables.outcomes import TableOutcome
from fieldapp.protocol.fields.catalog import field_named
from fieldapp.protocol.fields.own import plain_text
from fieldapp.protocol.series import Series
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import SpeciesList, UnknownSpecies
from fieldapp.survey.setup.edit import find_or_make
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import folded

R = TypeVar("R", bound=Record)
N = TypeVar("N", Crew, Site)
T = TypeVar("T")


class Intake:
    """Holds the survey as it will be, so that each table sees what the earlier ones bring."""

    def __init__(
        self,
        snapshot: Snapshot,
        history: ImportHistory,
        setup: Setup,
        options: Options,
        notes: list[str],
        progress: Callable[[int], None],
    ) -> None:
        self._snapshot = snapshot
        self._progress = progress
        self._rows_read = 0
        self.options = options
        self.earlier = Earlier(snapshot, history, forget_deleted=options.add_deleted)

        # The survey as it will be.
        self.setup = setup
        self.species = setup.species
        self.series: list[Series] = list(setup.series)
        self._known: dict[object, Any] = {}
        self.crews, self.sites, self.lifts = self.known(Crew), self.known(Site), self.known(Lift)
        used = {count.section for count in snapshot.of(Count).values()}
        used |= {interview.section for interview in snapshot.of(Interview).values()}
        # The protocol's spelling of a section comes last, so that it wins.
        self.sections = {folded(name): name for name in (*used, *setup.settings.sections)}
        # The interviews of each table of this import, by their names there.
        self.interviews: dict[Columns, dict[str, list[Interview]]] = {}

        # What the import will write, and what it will tell the user.
        self.records: dict[str, Record] = {}
        self.removed: list[Record] = []
        self.tables: list[TableOutcome] = []
        self.rejected: list[RowProblem] = []
        self.differences: list[Difference] = []
        self.new_species: list[Species] = []
        self.notes = notes
        self.shoreline_outcome = ""

    def begin(self, kind: str, columns: Columns) -> None:
        self.tables.append(TableOutcome(kind, columns, origin_of_table(columns)))

    @property
    def table(self) -> TableOutcome:
        """The table that is being taken."""
        return self.tables[-1]

    def finish(self) -> None:
        """End the table that is being taken, and remember which row each record came from."""
        table = self.table
        rejected = {row for row, outcome in table.of_row.items() if outcome == outcomes.REJECTED}
        table.columns.finish_notes(rejected)
        if table.written:
            (digest,) = table.origin.digests
            rows = json.dumps(table.paired | table.written, separators=(",", ":"))
            self.put(ImportedSheet(new_id(), table.columns.table.name, digest, rows))

    def tick(self) -> None:
        """Count a row as read. The progress callback may raise, to cancel the import."""
        self._rows_read += 1
        if self._rows_read % 1000 == 0:
            self._progress(self._rows_read)

    def known(self, kind: type[R]) -> dict[str, R]:
        """Return the records of one kind by id, as this import will leave them."""
        if kind not in self._known:
            self._known[kind] = dict(self._snapshot.of(kind))
        return cast(dict[str, R], self._known[kind])

    def put(self, record: Record, row: int | None = None) -> None:
        """Write a record, which `row` of the table in hand has brought or corrected."""
        self.records[record.id] = self.known(type(record))[record.id] = record
        if row is not None:
            self.table.written[record.id] = row
            self.earlier.note(record.id, self.table.origin, row)

    def remove(self, record: Record) -> None:
        del self.known(type(record))[record.id]
        self.records.pop(record.id, None)
        if record.id in self._snapshot.of(type(record)):
            self.removed.append(record)

    def is_free(self, kind: type[Record], record_id: str) -> bool:
        """Say whether a new record may have an id. One that was deleted is left in peace."""
        return record_id not in self.known(kind) and not self.earlier.was_deleted(record_id)

    def numbered_ids(self, kind: type[Record]) -> Callable[..., str]:
        """Return a function that makes an id from some names and the next number that is free."""
        numbers: dict[object, int] = {}

        def next_id(*names: object) -> str:
            while True:
                numbers[names] = number = numbers.get(names, 0) + 1
                if self.is_free(kind, record_id := derived_id(*names, number)):
                    return record_id

        return next_id

    def read_rows(self, columns: Columns, read: Callable[[Row], T]) -> Iterator[tuple[Row, T]]:
        """Yield each row with what `read` makes of it. A row for which it raises is rejected."""
        for row in columns:
            self.tick()
            try:
                row.require_fit()
                value = read(row)
            except InputError as error:
                self.reject(row.number, error)
            else:
                yield row, value

    def take_rows(self, columns: Columns, take: Callable[[Row], str]) -> None:
        """Give each row to `take`, which returns one of the `outcomes` or raises to reject it."""
        for row, outcome in self.read_rows(columns, take):
            self.table.note(row.number, outcome)

    def reject(self, row: int, error: InputError) -> None:
        problem = self.table.columns.problem(row, error.field, str(error))
        if self.rejected[-1:] != [problem]:  # a row with a column for each species comes many times
            self.rejected.append(problem)
        self.table.note(row, outcomes.REJECTED)

    def add_or_correct(self, new: Record, row: int, what: str, stated: Iterable[str]) -> str:
        """Take a record whose id says which it is, such as one night's spearing of one species."""
        if current := self.known(type(new)).get(new.id):
            return self.correct(current, self.changes(new, current, stated), row, what)
        if self.earlier.was_deleted(new.id):
            return outcomes.DELETED
        self.put(new, row)
        return outcomes.ADDED

    def changes(
        self, new: Record, current: Record, stated: Iterable[str], *, is_export: bool = False
    ) -> dict[str, Any]:
        """Return the values in which a row corrects a record. An export speaks for the present."""
        return differences.changes(
            new,
            current,
            stated,
            as_imported=[] if is_export else self.earlier.as_last_imported(current),
            is_export=is_export,
            setup=self.setup,
        )

    def correct(
        self,
        current: Record,
        changes: Mapping[str, Any],
        row: int,
        what: str,
        *,
        may_fill: Callable[[str], bool] = lambda _: True,
    ) -> str:
        """Settle a row's changes as the user has said, and return the row's outcome.

        A value that the record lacks is simply filled in, if `may_fill` allows that field.
        """
        if not changes:
            return outcomes.PRESENT
        differing = [
            name
            for name in changes
            if value_of(current, name) not in (None, "") or not may_fill(name)
        ]
        self.differences += [
            self._difference(current, name, changes[name], row, what)
            for name in differing
            if name != "length_kind"
        ]
        for older in self.earlier.versions(current):
            if any(value_of(older, name) == changes[name] for name in differing):
                self.table.has_older_values = True
        is_replaced = self.options.on_difference == "replace"
        taken = {name: changes[name] for name in changes if is_replaced or name not in differing}
        if taken:
            corrected = with_values(current, taken)
            if not codec.is_sound(corrected):
                self.reject(
                    row, InputError(f"With this row's changes, {what} would be impossible.")
                )
                return outcomes.REJECTED
            self.put(corrected, row)
        if differing:
            return outcomes.UPDATED if is_replaced else outcomes.DIFFERING
        self.table.columns.assume(
            "records that were here already took the details that they lacked."
        )
        return outcomes.ADDED

    def _difference(
        self, current: Record, name: str, value: Any, row: int, what: str
    ) -> Difference:
        field = field_named(type(current), name, self.setup)

        def words(value: Any) -> str:
            if value is None or value == "":
                return "empty"
            if name.endswith("_id"):
                return self.name_of(value)
            if field and not own_values.is_own(name):
                return field.type.shown(value, self.setup)
            return plain_text(value)

        label = (field.word or field.stem) if field else name
        return Difference(
            file=self.table.columns.table.name,
            row=row,
            record=what,
            field=label.removesuffix("_id").replace("_", " "),
            here=words(value_of(current, name)),
            in_file=words(value),
        )

    def name_of(self, record_id: str) -> str:
        """Return words for a species, site, crew, lift or interview.

        A change that will not be made has no record to point to, and gives its own words as the id.
        """
        for named in (self.species.by_id, self.sites, self.crews):
            if record_id in named:
                return named[record_id].name
        if lift := self.lifts.get(record_id):
            place = f"{self.sites[lift.site_id].name} {lift.label}".strip()
            return f"{place} on {lift.day}"
        if interview := self.known(Interview).get(record_id):
            return f"{interview.label or 'one'} of {interview.day}"
        return record_id

    def note_default(self, columns: Columns, **defaults: str) -> None:
        """Say, in one note, what is used for each of these columns that the table lacks."""
        absent = [f"{name} is {text}" for name, text in defaults.items() if not columns.has(name)]
        if absent:
            columns.assume(f"with no column to say otherwise, {values.listed(absent)}.")

    def _named(self, kind: type[N], name: str, existing: dict[str, N]) -> N:
        record = find_or_make(kind, name, existing)
        if record.id in existing:
            return record
        for renamed in existing.values():
            if folded(name) in self.earlier.names(renamed.id):
                self.table.columns.assume(f"“{name}” is now called {renamed.name}.")
                return renamed
        self.put(record)
        return record

    def crew_id(self, name: str) -> str | None:
        return self._named(Crew, name, self.crews).id if name else None

    def site(self, name: str) -> Site:
        return self._named(Site, name, self.sites)

    def find_species(self, name: str) -> Species:
        """Return a listed species or, where it may be added, one that `adopt` can add."""
        try:
            return self.species.named(name)
        except UnknownSpecies as error:
            if found := self.species.get(name.rstrip(".")):
                return found
            is_said_new = self.options.codes_of("species").get(folded(name)) == NEW
            if is_said_new or self.options.add_species or self.setup.settings.open_species_list:
                return self.species.invent(name)
            raise InputError(
                f"{error} --add-species adds every unknown name.", "species"
            ) from error

    def adopt(self, species: Species) -> None:
        """Add a species to the survey if it is new. Call this once its row has been accepted."""
        if species.id not in self.species.by_id:
            self.species = SpeciesList([*self.species.by_id.values(), species])
            self.put(species)
            self.new_species.append(species)

"""Adding a table's records to the survey, without adding any of them twice."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import groupby
from typing import Any, Generic, NamedTuple, TypeVar

from db.records import Record
from fieldapp import values
from fieldapp.exchange.reading.questions import ask
from fieldapp.exchange.repeats.differences import question_about_lookalikes
from fieldapp.exchange.repeats.orders import FEWEST_TO_TELL
from fieldapp.exchange.repeats.pairing import Features, Known, exactly
from fieldapp.exchange.repeats.recognising import recognise
from fieldapp.exchange.tables import outcomes
from fieldapp.exchange.tables.intake import Intake

R = TypeVar("R", bound=Record)


class Incoming(NamedTuple, Generic[R]):
    """A record as a row gives it, with no id yet."""

    row: int
    record: R
    key: str | None = None  # the id that an export wrote in the row


def known_records(
    intake: Intake,
    kind: type[R],
    features: Callable[[R], Iterable[Features]],
    typed_with: Callable[[R], Hashable],
) -> list[Known]:
    """Return every record of a kind that a row might stand for, even one that has been deleted."""
    earlier, live = intake.earlier, intake.known(kind)
    known = []
    for record in (*live.values(), *earlier.deleted(kind)):
        latest, *older = earlier.versions(record) or [record]
        states = dict.fromkeys([latest, record, *older])
        known.append(
            Known(
                id=record.id,
                versions=[one for state in states for one in features(state)],
                origin=earlier.origin(record.id, typed_with(record)),
                order=(*earlier.position(record.id), getattr(record, "entered", 0)),
                is_deleted=record.id not in live,
            )
        )
    return known


def recognised(
    intake: Intake,
    rows: Sequence[Incoming[Any]],
    features: Sequence[Features],
    known: Iterable[Known],
    what: Callable[[str], str],
) -> dict[int, str]:
    """Return the id of the record that each row stands for, by position, or else ask.

    `what` gives words for a record, from its id.
    """
    table = intake.table
    found = recognise(features, [row.key for row in rows], known, table.origin, intake.options)
    if found.lookalikes:
        numbers = [row.row for row in rows]
        ask([question_about_lookalikes(table.columns.table.name, found.lookalikes, numbers)])
    if found.missing and not intake.rejected:  # a rejected row may be the one that seems missing
        examples = values.listed([what(record.id) for record in found.missing], most=3)
        table.columns.warn(
            f"it has no row for {values.plural(len(found.missing), 'record')} that the survey has "
            f"from the same sheet or places: {examples}. Import never deletes, so delete any that "
            "are mistakes."
        )
    table.is_hard_to_tell |= not any(row.key for row in rows) and _could_be_chance(features)
    table.paired |= {record_id: rows[at].row for at, record_id in found.ids.items()}
    return found.ids


def _could_be_chance(features: Sequence[Features]) -> bool:
    """Say whether fish are so few, or so alike and so sorted, that others could well match them."""
    rows = [exactly(one) for one in features if one.is_telling]
    different = len(set(rows))
    is_sorted = len(list(groupby(rows))) == different
    return bool(rows) and (
        different <= FEWEST_TO_TELL or (is_sorted and different <= len(rows) / 2)
    )


class RecordTaker(NamedTuple, Generic[R]):
    """How the rows of one kind of record are known again, named and corrected."""

    kind: type[R]
    features: Callable[[R], Features]
    words: Callable[[R], str]
    stated: Sequence[str]  # the fields that the table has columns for

    def recognise(self, rows: Sequence[Incoming[R]], intake: Intake) -> dict[int, str]:
        known = known_records(
            intake,
            self.kind,
            features=lambda record: [self.features(record)],
            typed_with=lambda record: (self.kind.__name__, self.features(record).place),
        )
        live = intake.known(self.kind)
        features = [self.features(row.record) for row in rows]
        return recognised(intake, rows, features, known, lambda key: self.words(live[key]))

    def settle(self, row: Incoming[R], record_id: str, intake: Intake) -> None:
        """Compare a row with the record that it stands for."""
        outcome = outcomes.DELETED
        if current := intake.known(self.kind).get(record_id):
            changes = intake.changes(row.record, current, self.stated)
            outcome = intake.correct(current, changes, row.row, self.words(current))
        intake.table.note(row.row, outcome)

    def take(
        self, rows: Sequence[Incoming[R]], intake: Intake, new_id: Callable[[R], str]
    ) -> list[str]:
        """Add or correct each row's record, and return their ids."""
        ids = self.recognise(rows, intake)
        for at, row in enumerate(rows):
            if at in ids:
                self.settle(row, ids[at], intake)
            else:
                ids[at] = new_id(row.record)
                add(row, ids[at], intake)
        return [ids[at] for at in range(len(rows))]


def add(row: Incoming[R], record_id: str, intake: Intake) -> None:
    intake.put(row.record._replace(id=record_id), row.row)
    intake.table.note(row.row, outcomes.ADDED)


def ids_from_content(intake: Intake, kind: type[Record]) -> Callable[[Record], str]:
    """Return a function that gives ids to a kind of record that has no names."""
    next_id = intake.numbered_ids(kind)

    def id_of(record: Record) -> str:
        # Imported ids depend on this, so a field that is added to the kind must be left out.
        fields = record._asdict()
        left_out = ("id", "entered", "own", "released")
        content = tuple(fields[name] for name in fields if name not in left_out)
        return next_id(kind.__name__, content)

    return id_of

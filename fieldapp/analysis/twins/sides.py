"""The two sides of a pair of twins."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from db.records import (
    AgeReading,
    Contact,
    Count,
    CreelFish,
    Fish,
    Interview,
    InterviewCatch,
    Lift,
    Override,
    Record,
    Spearing,
    TagReturn,
    derived_id,
)
from db.sources import Deletion, Person, Source
from fieldapp.analysis.snapshot import Snapshot

AnyFish = Fish | CreelFish
Row = Fish | CreelFish | Interview | Count | TagReturn
Owner = Lift | Spearing | Interview

SETTLE_LABEL = "settle twins"  # how the label of a choice between twins starts, in the history
# The kinds of record that mean nothing without another, and the field that names it.
_PART_OF: dict[type[Record], str] = {
    AgeReading: "fish_id",
    InterviewCatch: "interview_id",
    CreelFish: "interview_id",
    Contact: "return_id",
    Override: "record_id",
}


class Side(NamedTuple):
    """One entry of something: the rows, and the lift, night or interview that holds any fish."""

    owner: Owner | None
    rows: Sequence[Row]

    @property
    def subject(self) -> Record:
        """The record that a finding about this side is listed under."""
        return self.owner or self.rows[0]

    @property
    def records(self) -> list[Record]:
        return [self.owner, *self.rows] if self.owner else list(self.rows)

    @property
    def contents(self) -> Sequence[Record]:
        """The rows or, for a lift with no fish, the lift itself."""
        return self.rows if self.rows else self.records

    @property
    def number(self) -> int:
        return sum(map(number_in, self.rows))


class Twins(NamedTuple):
    """Two sides that may be one event. Every laptop puts the same side on the left."""

    code: str
    left: Side
    right: Side
    evidence: str  # a sentence that says why they may be one
    catches_alike: bool = False  # for a net lifted twice, which is a finding whatever it caught

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.left, self.right

    @property
    def share_owner(self) -> bool:
        return self.left.owner is not None and self.left.owner == self.right.owner

    @property
    def key(self) -> str:
        """The id under which the finding is accepted."""
        rows = [*self.left.rows, *self.right.rows]
        return acceptance_key(rows or [side.subject for side in self.sides])


def acceptance_key(records: Iterable[Record]) -> str:
    """Name exactly these records, so that an accepted finding comes back when more arrive."""
    return derived_id("twins", *sorted(record.id for record in records))


def number_in(row: Row) -> int:
    """Return how many fish a tally stands for, and 1 for any other row."""
    return row.number if isinstance(row, Fish) else 1


def is_settling(deletions: Iterable[Deletion]) -> bool:
    """Say whether a record was deleted by a choice between twins."""
    return any(deletion.label.startswith(SETTLE_LABEL) for deletion in deletions)


class Lookup:
    """What the search for twins asks about the records of a snapshot."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.setup = snapshot.setup
        self.sources = snapshot.sources()

    @cached_property
    def _parts(self) -> dict[str, list[Record]]:
        parts = defaultdict(list)
        for kind, link in _PART_OF.items():
            for _, part in sorted(self.snapshot.of(kind).items()):
                parts[getattr(part, link)].append(part)
        return parts

    def parts_of(self, record: Record) -> Iterator[Record]:
        """Yield a record's age readings, catch lines, examined fish, contact and overrides."""
        for part in self._parts.get(record.id, ()):
            yield part
            yield from self.parts_of(part)

    def catch_of(self, interview: Interview) -> frozenset[tuple[str, int, int]]:
        """Return an angler's catch in a form that can be compared."""
        return frozenset(
            (line.species_id, line.harvested, line.released)
            for line in self.parts_of(interview)
            if isinstance(line, InterviewCatch) and (line.harvested or line.released)
        )

    def sources_of(self, side: Side) -> set[Source]:
        return {source for row in side.contents for source in self.sources.of(row.id)}

    def deletions_of(self, record: Record) -> list[Deletion]:
        deleted = self.sources.deleted.get(record.id)
        return deleted.deletions if deleted else []

    def deleters_of(self, record: Record) -> set[Person]:
        return {deletion.person for deletion in self.deletions_of(record)}

    def twins(self, code: str, one: Side, other: Side, evidence: str) -> Twins:
        """Pair two sides, in an order that does not depend on which laptop merged which."""

        def order(side: Side) -> tuple[list[Source], str]:
            first_id = min(record.id for record in side.contents)
            return sorted(self.sources_of(side)), first_id

        left, right = sorted([one, other], key=order)
        return Twins(code=code, left=left, right=right, evidence=evidence)

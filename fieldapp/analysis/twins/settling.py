"""The choices that settle a pair of twins, each carried out as one undoable change."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from db import queries
from db.records import AgeReading, CreelFish, Fish, Lift, Record
from fieldapp import values
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.analysis.twins import carrying, deleted, wording
from fieldapp.analysis.twins.alignment import Pairing, align
from fieldapp.analysis.twins.finding import lookup_for
from fieldapp.analysis.twins.sides import (
    SETTLE_LABEL,
    Row,
    Side,
    Twins,
    acceptance_key,
    number_in,
)
from fieldapp.errors import Refusal
from fieldapp.rules.findings import Finding
from fieldapp.rules.fish import override
from fieldapp.survey import Survey

# For twins that were both deleted, left and right bring that side back.
Choice = Literal["left", "right", "each once", "different"]


class Plan(NamedTuple):
    """What a choice would write, and what a person should know before making it."""

    put: Sequence[Record]
    delete: Sequence[Record]
    outcome: str
    loss: str = ""  # what would go that the kept side has no match for


class Comparison:
    """A pair of twins side by side, with the choices that can settle it."""

    def __init__(self, twins: Twins, snapshot: Snapshot) -> None:
        self.twins = twins
        self._present = snapshot
        self.lookup = lookup_for(twins, snapshot)
        self.pairings = align(twins.left.rows, twins.right.rows, self.lookup)

    @property
    def choices(self) -> list[Choice]:
        if self.twins.code == deleted.CODE:
            return ["left", "right"]
        left_has_more = any(pairing.right is None for pairing in self.pairings)
        right_has_more = any(pairing.left is None for pairing in self.pairings)
        if left_has_more and right_has_more:
            return ["left", "right", "each once", "different"]
        return ["left", "right", "different"]

    def plan(self, choice: Choice) -> Plan:
        """Work out a choice without making it. One that cannot be made raises a Refusal."""
        twins = self.twins
        if choice not in self.choices:
            raise Refusal("That choice does not apply to these twins.")
        if choice == "different":
            both = wording.amount(twins.left.number + twins.right.number, twins)
            accepted = self._accepted(twins.key, twins.code, "They are different")
            return Plan(put=[accepted], delete=[], outcome=f"Leaves both: {both}.")
        if twins.code == deleted.CODE:
            return self._bring_back(twins.left if choice == "left" else twins.right)
        if choice == "right":
            mirrored = [Pairing(p.right, p.left, p.number) for p in self.pairings]
            return self._keep(twins.right, twins.left, mirrored, add_unmatched=False)
        return self._keep(
            twins.left, twins.right, self.pairings, add_unmatched=choice == "each once"
        )

    def settle(self, survey: Survey, choice: Choice) -> None:
        """Carry out a choice, unless the records have changed since they were compared."""
        plan = self.plan(choice)
        self._require_unchanged(survey, [*plan.put, *plan.delete])
        survey.commit(f"{SETTLE_LABEL} ({choice})", put=plan.put, delete=plan.delete)

    def _require_unchanged(self, survey: Survey, written: Sequence[Record]) -> None:
        ids = defaultdict(set)
        for record in (*self.twins.left.records, *self.twins.right.records, *written):
            ids[type(record)].add(record.id)
        for kind, some in ids.items():
            then = self._present.of(kind)
            now = queries.matching(survey.store, kind, "id", sorted(some))
            if set(now) != {then[key] for key in some if key in then}:
                raise Refusal("These records have changed since they were compared. Look again.")

    def _accepted(self, key: str, code: str, reason: str) -> Record:
        return override(key, Finding(code, wording.message(self.twins, self.lookup)), reason)

    def _keep(
        self, kept: Side, dropped: Side, pairings: Sequence[Pairing], *, add_unmatched: bool
    ) -> Plan:
        """Plan to keep one side. In `pairings`, that side is on the left."""
        staying = Counter[str]()  # how many fish of each row
        records: dict[str, Record] = {}  # the rows that stay as they will be, and their new parts
        unmatched = []
        for pairing in pairings:
            ours, theirs = pairing.left, pairing.right
            if ours is None and not add_unmatched:
                unmatched.append(pairing)
                continue
            # A fish of its own can hold a length or a sample, which a share of a tally cannot.
            if ours is None or (theirs and _says_more_than_tally(theirs, ours)):
                ours, theirs = theirs, None
            assert ours
            staying[ours.id] += pairing.number
            records.setdefault(ours.id, ours)
            if theirs and number_in(ours) == pairing.number:
                records |= {r.id: r for r in carrying.carried_over(ours, theirs, self.lookup)}

        for key, number in staying.items():
            if isinstance(fish := records[key], Fish) and kept.owner:
                records[key] = fish._replace(number=number, lift_id=kept.owner.id)
        going: list[Record] = [row for row in (*kept.rows, *dropped.rows) if row.id not in staying]
        if kept.owner and dropped.owner and not self.twins.share_owner:
            records[kept.owner.id] = carrying.filled(kept.owner, dropped.owner)
            going.append(dropped.owner)
        going += [part for record in going for part in self.lookup.parts_of(record)]

        put = [r for r in records.values() if self._present.of(type(r)).get(r.id) != r]
        if any(row.id in staying for row in dropped.rows):
            # What stays is from two sources, and would otherwise be taken for twins again.
            key = acceptance_key(records[row_id] for row_id in staying)
            code = "lift-twins" if isinstance(kept.owner, Lift) else self.twins.code
            put.append(self._accepted(key, code, "Each was kept once"))
        delete = [record for record in going if record.id not in records]
        return Plan(
            put=put,
            delete=delete,
            outcome=self._outcome(staying.total(), put),
            loss=self._loss(unmatched, delete),
        )

    def _outcome(self, number: int, put: Sequence[Record]) -> str:
        if not (self.twins.left.rows or self.twins.right.rows):
            return "Deletes the other."
        outcome = f"Leaves {wording.amount(number, self.twins)}."
        if any(isinstance(record, Row | AgeReading) for record in put):
            outcome += " Details from the other side carry over."
        return outcome

    def _loss(self, unmatched: Sequence[Pairing], delete: Sequence[Record]) -> str:
        """Say what goes for good: the rows with no match, and what is attached to them."""
        rows = [pairing.right for pairing in unmatched if pairing.right]
        fish = [row for row in rows if isinstance(row, Fish)]
        parts = [part for row in rows for part in self.lookup.parts_of(row)]
        attached: dict[str, Sequence[Record]] = {
            "tag": [one for one in fish if one.tag_seen or one.tag_applied],
            "sample": [one for one in fish if one.sample],
            "age reading": [part for part in parts if isinstance(part, AgeReading)],
        }
        sentences = []
        if unmatched:
            number = wording.amount(sum(pairing.number for pairing in unmatched), self.twins)
            named = [values.plural(len(some), word) for word, some in attached.items() if some]
            with_them = f", with {values.listed(named)}" if named else ""
            sentences.append(f"Drops {number} that only the other side has{with_them}.")
        examined = [record for record in delete if isinstance(record, CreelFish)]
        if examined and wording.noun(self.twins) == "interview":
            sentences.append(f"Drops the other side's {len(examined)} examined fish.")
        return " ".join(sentences)

    def _bring_back(self, side: Side) -> Plan:
        put = deleted.records_to_bring_back(side, self._present, self.lookup)
        if self.twins.share_owner and isinstance(side.owner, Lift):
            # If some of the other side's fish were never deleted, the lift now has two sources.
            sources = self.lookup.sources_of(self.twins.left) | self.lookup.sources_of(
                self.twins.right
            )
            remaining = [
                fish
                for fish in self._present.by_lift.get(side.owner.id, ())
                if self.lookup.sources.of(fish.id) & sources
            ]
            if remaining and not self._still_doubled(remaining):
                key = acceptance_key([*remaining, *side.rows])
                put.append(self._accepted(key, "lift-twins", "Each was kept once"))
        number = wording.amount(side.number, self.twins) if side.rows else "the empty lift"
        return Plan(put=put, delete=[], outcome=f"Brings back {number}.")

    def _still_doubled(self, remaining: Sequence[Fish]) -> bool:
        """Say whether both sides have fish left, which a person has yet to compare."""
        return len({self.lookup.sources.of(fish.id) for fish in remaining}) > 1


def _says_more_than_tally(row: Row, tally: Row) -> bool:
    if not (isinstance(row, Fish) and isinstance(tally, Fish)) or tally.number == 1:
        return False
    has_own_length = row.length is not None and tally.length is None
    details = (row.sample, row.age, row.weight_g, row.tag_seen, row.comment)
    return has_own_length or (row.number == 1 and any(details))

"""One lift on the measuring board: its fish, and the making and saving of each."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from db import queries
from db.own_values import value_of, with_values
from db.records import Edit, Fish, Lift, OlderTag, Override, Species, TagNote, new_id
from fieldapp.entry import line
from fieldapp.entry.netting import marks
from fieldapp.entry.netting.prompts import prompts
from fieldapp.entry.netting.supplies import Supplies
from fieldapp.errors import InputError
from fieldapp.protocol.fields.own import applies_to, own_fields
from fieldapp.protocol.fish_tags import first_tags_first
from fieldapp.protocol.tag_notes import TYPED
from fieldapp.rules.evidence import Evidence
from fieldapp.rules.findings import Finding
from fieldapp.rules.fish import check_fish, override, set_aside
from fieldapp.rules.tagging import tag_removed
from fieldapp.survey.open_survey import Survey


class FishCard(NamedTuple):
    """A fish as the recorder is shown it."""

    fish: Fish
    earlier: list[Fish]  # the other captures of the tag that it came with
    prompts: list[Finding]
    older: OlderTag | None = None  # what an earlier survey knew of that tag


class OpenLift:
    """Keeps one lift's fish in memory, in order of entry, and follows changes to them."""

    def __init__(self, survey: Survey, lift_id: str) -> None:
        self.survey = survey
        self.lift_id = lift_id
        self._adding: Fish | None = None  # the new fish whose commit is under way
        self._load()

    def _load(self) -> None:
        self.fish = queries.fish_of_lift(self.survey.store, self.lift_id)
        self._positions = {fish.id: at for at, fish in enumerate(self.fish)}
        self.overrides: dict[str, list[Override]] = {}
        for kept in queries.overrides_of(self.survey.store, [fish.id for fish in self.fish]):
            self.overrides.setdefault(kept.record_id, []).append(kept)
        self._recount()

    def _recount(self) -> None:
        self._last_entered = queries.last_entered(self.survey.store)
        self.__dict__.pop("supplies", None)  # a cached property, counted afresh when next needed

    def changed(self, edits: Sequence[Edit]) -> None:
        """Follow the file, reading as little as will do: a lift can hold thousands of fish."""
        if edits and (fish := self._adding):  # with no edits, anything may have changed
            self._positions[fish.id] = len(self.fish)
            self.fish.append(fish)
            self._last_entered = fish.entered
            self.supplies.note(fish)
            for edit in edits:
                if isinstance(edit.record, TagNote):
                    self.supplies.note_typed(edit.record)
            if kept := [edit.record for edit in edits if isinstance(edit.record, Override)]:
                self.overrides[fish.id] = kept
        elif corrected := self._corrected(edits):
            self.fish = corrected
            self._recount()
        else:
            self._load()

    def _corrected(self, edits: Sequence[Edit]) -> list[Fish] | None:
        """Return the lift's fish after a change, if all it did was alter one where it stands."""
        fish = edits[0].record if len(edits) == 1 else None
        if not isinstance(fish, Fish):
            return None
        at = self.index(fish.id)
        if at is None:
            return None
        if (fish.lift_id, fish.entered) != (self.lift_id, self.fish[at].entered):
            return None
        return [*self.fish[:at], fish, *self.fish[at + 1 :]]

    @property
    def lift(self) -> Lift:
        return self.survey.lifts[self.lift_id]

    @cached_property
    def supplies(self) -> Supplies:
        return Supplies(self.survey, self.lift.crew_id)

    @property
    def evidence(self) -> Evidence:
        return self.survey.evidence

    def index(self, fish_id: str) -> int | None:
        """Return a fish's position in the lift, or None if it is not saved there."""
        return self._positions.get(fish_id)

    def draft(self, fish_id: str, species: Species, entry: line.Entry, reward: bool) -> Fish:
        """Return the fish that an entry describes. A saved fish's id makes it a correction."""
        if (at := self.index(fish_id)) is not None:
            return marks.edited_fish(self.fish[at], species, entry, self.evidence, self.supplies)
        # These are given by position, which is faster, because this runs at every keystroke.
        blank = Fish(fish_id, self.lift_id, species.id, self._last_entered + 1)
        if own_fields(Fish, self.survey.setup):
            blank = with_values(blank, self._carried_over(blank))
        return marks.new_fish(blank, entry, self.evidence, self.supplies, reward)

    def _carried_over(self, blank: Fish) -> dict[str, object]:
        """Return each carried field's value on the lift's last fish that has such a field."""
        carried = {}
        for field in own_fields(Fish, self.survey.setup):
            if field.is_carried and applies_to(field, blank):
                last = next((fish for fish in reversed(self.fish) if applies_to(field, fish)), None)
                carried[field.name] = value_of(last, field.name)
        return carried

    def spelled(self, fish: Fish) -> str:
        """Return the line that describes a saved fish."""
        setup = self.survey.setup
        return line.spell(marks.entry_of(fish, self.evidence), setup.units, line.keys_of(setup))

    def card(self, fish: Fish, reward: bool) -> FishCard:
        """Return a fish with its earlier captures, and what the protocol asks for now."""
        history = self.evidence.history(fish.tag_seen, fish.id) if fish.tag_seen else []
        older = self.evidence.older_tag(fish.tag_seen) if fish.tag_seen else None
        return FishCard(fish, history, prompts(fish, self.survey, self.supplies, reward), older)

    def _findings(self, fish: Fish) -> list[Finding]:
        before = self.fish[: self.index(fish.id)]  # all of them, for a fish that is not saved yet
        sharing = self.supplies.envelopes.sharing(fish) if fish.sample else []
        return check_fish(fish, before, self.evidence, sharing_sample=sharing)

    def unseen(self, fish: Fish) -> list[Finding]:
        """Return the findings that nobody has been shown yet, worst first.

        For a correction, they are only those that the correction brings about.
        """
        at = self.index(fish.id)
        if at is None:
            return self._findings(fish)
        saved = self.fish[at]
        seen = {(finding.code, finding.message) for finding in self._findings(saved)}
        fresh = [
            finding
            for finding in self._findings(fish)
            if (finding.code, finding.message) not in seen
        ]
        return fresh + tag_removed(saved, fish)

    def save(self, fish: Fish, kept: Sequence[Finding] = (), *, tag_was_read: bool = False) -> Fish:
        """Commit a fish, with an override for each finding that it is kept in spite of."""
        at = self.index(fish.id)
        fish = first_tags_first(set_aside(fish, kept, self.survey.setup))
        overrides = self._new_overrides(fish, kept)
        stale = self._stale_overrides(fish)
        notes = self._typed_tag(fish) if tag_was_read else []
        self._adding = fish if at is None else None
        try:
            verb = "add" if at is None else "edit"
            self.survey.commit(
                f"{verb} {self._name(fish)}", [fish, *overrides, *notes], delete=stale
            )
        finally:
            self._adding = None
        return fish

    def _typed_tag(self, fish: Fish) -> list[TagNote]:
        """Note that a fish's tag was not merely proposed, so no slip can reach back past it."""
        tag, day = fish.tag_applied, self.lift.day
        if tag and day and self.supplies.strip_of(tag):
            return [TagNote(new_id(), tag, TYPED, day)]
        return []

    def _new_overrides(self, fish: Fish, kept: Sequence[Finding]) -> list[Override]:
        """Record a decision to keep a fish, whose impossible values have been set aside."""
        if not kept:
            return []
        errors = [finding for finding in kept if finding.severity == "error"]
        # Setting a value aside can raise a warning of its own, which the same decision covers.
        return [override(fish.id, finding) for finding in errors + self.unseen(fish)]

    def _stale_overrides(self, fish: Fish) -> list[Override]:
        """Return a corrected fish's overrides whose findings have gone, or now say otherwise."""
        overrides = self.overrides.get(fish.id)
        if not overrides:
            return []
        unseen = self.unseen(fish)
        standing = {finding.code for finding in self._findings(fish) if finding not in unseen}
        return [old for old in overrides if old.code not in standing]

    def delete(self, fish: Fish) -> None:
        """Delete a fish, with the records that belong to it."""
        records = [fish, *queries.attached_to(self.survey.store, [fish.id])]
        self.survey.commit(f"delete {self._name(fish)}", delete=records)

    def take_sample(self, fish: Fish) -> Fish:
        """Give a saved fish the crew's next sample number."""
        if fish.sample:
            raise InputError(f"That fish is already sample {fish.sample}.")
        if fish.number > 1:
            raise InputError("A sample belongs to one fish, not to a count.")
        fish = fish._replace(sample=self.supplies.envelopes.next)
        self.survey.commit(f"take sample {fish.sample}", [fish])
        return fish

    def _name(self, fish: Fish) -> str:
        sketch = self.evidence.sketch(fish)
        return f"{fish.number} × {sketch}" if fish.number > 1 else sketch

"""The catch of the angler on screen, and each way in which the clerk can change it."""

from collections.abc import Sequence
from typing import NamedTuple

from db.records import CreelFish, InterviewCatch, derived_id, new_id
from fieldapp import values
from fieldapp.entry.creel import records
from fieldapp.entry.creel.line import COLUMNS, MOST_CAUGHT, CatchLine, Column, parse
from fieldapp.entry.creel.questions import Question
from fieldapp.entry.line import Entry
from fieldapp.errors import InputError
from fieldapp.rules.creel import Angler
from fieldapp.rules.evidence import Evidence


class CatchDraft(NamedTuple):
    """An angler, and which of their numbers the clerk has typed.

    A number that was not typed follows the measured fish, so two lengths are two fish kept. One
    that was typed stays as it is, and a check points out any more fish than that.
    """

    angler: Angler
    typed: frozenset[tuple[str, str]] = frozenset()  # each is a species' id and a column

    def number(self, species_id: str, column: Column) -> int:
        lines = [one for one in self.angler.catch if one.species_id == species_id]
        return sum(getattr(one, column) for one in lines)

    def fish_of(self, species_id: str) -> list[CreelFish]:
        return [fish for fish in self.angler.fish if fish.species_id == species_id]

    def _measured(self, species_id: str, column: Column) -> int:
        return sum(fish.released == (column == "released") for fish in self.fish_of(species_id))

    def has(self, species_id: str) -> bool:
        return bool(self.fish_of(species_id)) or any(self.number(species_id, c) for c in COLUMNS)

    def _with_count(self, species_id: str, column: Column, number: int) -> "CatchDraft":
        trip_id, catch = self.angler.interview.id, list(self.angler.catch)
        if not any(one.species_id == species_id for one in catch):
            line_id = derived_id("catch", trip_id, species_id)
            catch.append(InterviewCatch(line_id, trip_id, species_id))
        for at, one in enumerate(catch):
            if one.species_id == species_id and column == "harvested":
                catch[at] = one._replace(harvested=number)
            elif one.species_id == species_id:
                catch[at] = one._replace(released=number)
        catch = [one for one in catch if one.harvested or one.released]
        return self._replace(angler=self.angler._replace(catch=catch))

    def with_number(self, species_id: str, column: Column, number: int) -> "CatchDraft":
        """Set a number that the clerk has typed. After a 0, it follows the fish again."""
        key = {(species_id, str(column))}
        typed = self.typed | key if number else self.typed - key
        return self._with_count(species_id, column, number)._replace(typed=typed)

    def _with_fish(self, fish: Sequence[CreelFish], species_id: str) -> "CatchDraft":
        new = self._replace(angler=self.angler._replace(fish=fish))
        for column in COLUMNS:
            number, measured = self.number(species_id, column), new._measured(species_id, column)
            if (species_id, column) in self.typed:
                continue
            if number == self._measured(species_id, column) or number < measured:
                new = new._with_count(species_id, column, measured)
        return new

    def with_line(self, species_id: str, line: CatchLine, evidence: Evidence) -> "CatchDraft":
        new = self
        if line.comment and not line.fish:
            new = new._with_comment(line.comment)
        for column, number in line.numbers.items():
            one_more = new.number(species_id, column) + 1
            new = new.with_number(species_id, column, one_more if number is None else number)
        if line.fish:
            blank = CreelFish(
                id=new_id(),
                interview_id=self.angler.interview.id,
                spearing_id=None,
                species_id=species_id,
                entered=max((one.entered for one in self.angler.fish), default=0) + 1,
                released=line.is_released,
            )
            fish = records.examined_fish(blank, line.fish, evidence)._replace(comment=line.comment)
            new = new._with_fish([*self.angler.fish, fish], species_id)
        return new

    def _with_comment(self, comment: str) -> "CatchDraft":
        trip = self.angler.interview._replace(comment=comment)
        return self._replace(angler=self.angler._replace(interview=trip))

    def with_fish_changed(self, fish: CreelFish) -> "CatchDraft":
        changed = [fish if one.id == fish.id else one for one in self.angler.fish]
        return self._with_fish(changed, fish.species_id)

    def with_fish_retyped(self, fish: CreelFish, entry: Entry, evidence: Evidence) -> "CatchDraft":
        """Correct a fish. A length alone leaves its tag and its clip as they were."""
        if entry == Entry(length=entry.length):
            return self.with_fish_changed(fish._replace(length=entry.length))
        retyped = records.examined_fish(fish, entry, evidence)
        return self.with_fish_changed(
            retyped._replace(
                length=entry.length or fish.length, comment=entry.comment or fish.comment
            )
        )

    def with_fish_moved(self, fish: CreelFish, species_id: str) -> "CatchDraft":
        without = self.without_fish(fish)
        moved = fish._replace(species_id=species_id)
        return without._with_fish([*without.angler.fish, moved], species_id)

    def as_answered(self, question: Question, text: str, evidence: Evidence) -> "CatchDraft":
        """Change the species, number or fish that was tapped on the card. A 0 takes it off."""
        subject = question.subject
        if question.topic == "harvested" or question.topic == "released":
            sign = "+" if question.topic == "harvested" else "-"
            number = values.whole(text.strip(sign), 0, MOST_CAUGHT)
            return self.with_number(subject, question.topic, number)
        if question.topic == "species":
            if text == "0":
                return self.without_species(subject)
            return self.with_species_changed(subject, evidence.setup.species.typed(text).id)
        fish = next(one for one in self.angler.fish if one.id == subject)
        if text == "0":
            return self.without_fish(fish)
        if text[0] in "+-":
            fish, text = fish._replace(released=text[0] == "-"), text[1:]
        if not text:
            return self.with_fish_changed(fish)
        line = parse(text, evidence.setup)
        if line.numbers:
            raise InputError("Type only this fish's length, with any tag. Esc leaves it as it is.")
        fish = fish._replace(comment=line.comment or fish.comment)
        if text.endswith(("+", "-")):
            fish = fish._replace(released=line.is_released)
        if line.fish is None:
            return self.with_fish_changed(fish)
        return self.with_fish_retyped(fish, line.fish, evidence)

    def without_fish(self, fish: CreelFish) -> "CatchDraft":
        return self._with_fish([one for one in self.angler.fish if one != fish], fish.species_id)

    def without_species(self, species_id: str) -> "CatchDraft":
        others = [one for one in self.angler.fish if one.species_id != species_id]
        new = self._replace(angler=self.angler._replace(fish=others))
        for column in COLUMNS:
            new = new.with_number(species_id, column, 0)
        return new

    def without_last(self, species_id: str) -> "CatchDraft":
        """Take off a species' last fish, or else its numbers. If it has none, try the last one."""
        if not self.has(species_id):
            species_id = (self.angler.catch or self.angler.fish)[-1].species_id
        if fish := self.fish_of(species_id):
            return self.without_fish(fish[-1])
        return self.without_species(species_id)

    def with_species_changed(self, old_id: str, new_species_id: str) -> "CatchDraft":
        """Move all of one species' catch to another, beside whatever that has already."""
        if not self.has(old_id):
            raise InputError("That species is no longer in the catch.")
        if old_id == new_species_id:
            return self
        fish = [
            one._replace(species_id=new_species_id) if one.species_id == old_id else one
            for one in self.angler.fish
        ]
        new = self.without_species(old_id)
        for column in COLUMNS:
            number = self.number(old_id, column) + self.number(new_species_id, column)
            new = new._with_count(new_species_id, column, number)
        return new._replace(angler=new.angler._replace(fish=fish))

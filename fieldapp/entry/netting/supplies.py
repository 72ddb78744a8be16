"""A crew's tags and sample envelopes: which are used, and which comes next."""

from collections.abc import Iterable, Iterator

from db import queries
from db.records import Fish, Species, TagNote
from db.store import Store
from db.tag_key import tag_key
from fieldapp.entry.netting.envelopes import Envelopes
from fieldapp.protocol.series import Series
from fieldapp.protocol.tag_notes import SeriesNotes
from fieldapp.survey.open_survey import Survey


class Strip:
    """One series as the crew works through it. Skipped and lost tags are not offered again."""

    def __init__(self, series: Series, store: Store, notes: Iterable[TagNote]) -> None:
        self.series = series
        self.notes = SeriesNotes(series, notes)
        self._store = store
        self.count()

    def count(self) -> None:
        """Read from the file how far the crew has got."""
        prefix, numbers = self.series.prefix, self.series.numbers
        self.used, self.last_entered, last = queries.series_use(self._store, prefix, numbers)
        # The crew carries on from the tag that it applied last, passing over any that are used.
        self._rest = numbers if last is None else range(last + 1, numbers.stop)
        self._used_ahead = queries.numbers_applied(self._store, prefix, self._rest)
        self._used_ahead.update(n for n in self.notes.accounted_for if n in self._rest)
        self._checked_to = self.notes.checked_to(self.position)

    def note(self, key: str, entered: int) -> None:
        """Take account of a tag that has just been applied, if it is of this series."""
        number = self.series.number_of(key)
        if number is None:
            return
        if number == self.next and not self._used_ahead:
            # This is the usual case, and it needs no query.
            self.used += 1
            self.last_entered = entered
            self._rest = self._rest[1:]
        else:
            self.count()

    @property
    def next(self) -> int | None:
        """The number of the tag to offer next, or None if the series is used up."""
        return next(self.to_come(), None)

    @property
    def position(self) -> int:
        """The number of the next tag, or the one after the series if that is used up."""
        return next(self.to_come(), self.series.numbers.stop)

    @property
    def unchecked(self) -> int:
        """How many tags have gone since a person last read a number from one."""
        return self.position - self._checked_to if self.used else 0

    def note_typed(self, note: TagNote) -> None:
        """Take account of a tag that was typed or scanned as it was applied."""
        self.notes.add(note)
        self._checked_to = self.notes.checked_to(self.position)

    def to_come(self) -> Iterator[int]:
        return (number for number in self._rest if number not in self._used_ahead)

    @property
    def left(self) -> int:
        return len(self._rest) - len(self._used_ahead)


class Supplies:
    """What one crew has used. It is counted from the file, then kept up as fish are added."""

    def __init__(self, survey: Survey, crew_id: str | None) -> None:
        self._store = survey.store
        self._crew_id = crew_id
        notes = survey.store.all(TagNote)
        self.strips = [
            Strip(series, survey.store, notes)
            for series in survey.setup.series
            if series.serves(crew_id)
        ]
        self._crew_name = survey.setup.crew_name(crew_id)
        self._envelopes: Envelopes | None = None
        self._measured: dict[str, int] = {}  # by species, counted when first asked for

    @property
    def envelopes(self) -> Envelopes:
        """The sample numbers are read when first needed, since most fish are not sampled."""
        if self._envelopes is None:
            self._envelopes = Envelopes(self._store, self._crew_name)
        return self._envelopes

    def note(self, fish: Fish) -> None:
        """Take account of a fish that has just been added."""
        if fish.second_tag_applied:
            for strip in self.strips:
                strip.count()  # noting one tag may read the other from the file, and count it twice
        elif fish.tag_applied:
            for strip in self.strips:
                strip.note(tag_key(fish.tag_applied), fish.entered)
        if fish.sample and self._envelopes:
            self._envelopes.note(fish.id, fish.sample, fish.comment)
        if fish.length and fish.species_id in self._measured:
            self._measured[fish.species_id] += 1

    def measured(self, species: Species) -> int:
        """Return how many fish of a species this crew has measured."""
        if species.id not in self._measured:
            count = queries.measured_by_crew(self._store, species.id, self._crew_id)
            self._measured[species.id] = count
        return self._measured[species.id]

    def note_typed(self, note: TagNote) -> None:
        for strip in self.strips:
            strip.note_typed(note)

    def strip_of(self, tag: str) -> Strip | None:
        """Return the crew's strip that a tag is from, if it is from one."""
        key = tag_key(tag)
        return next((one for one in self.strips if one.series.number_of(key) is not None), None)

    def is_in_doubt(self, tag: str) -> bool:
        """Say whether one of the crew's tags may be on another fish than the record has it."""
        return any(
            number in numbers
            for strip in self.strips
            for numbers, _ in strip.notes.doubts
            if (number := strip.series.number_of(tag_key(tag))) is not None
        )

    def of_kind(self, kind: str) -> list[Strip]:
        return [strip for strip in self.strips if strip.series.kind == kind]

    def in_use(self, *kinds: str) -> Strip | None:
        """Return the strip last used, of the first of these kinds that has tags left."""
        for kind in kinds:
            if live := [strip for strip in self.of_kind(kind) if strip.next is not None]:
                return max(live, key=lambda strip: strip.last_entered)
        return None

    def small_strip(self, reward: bool) -> Strip | None:
        """Return the strip of ordinary tags to use: of the chosen kind, or else of the other."""
        if reward:
            return self.in_use("reward", "non-reward")
        return self.in_use("non-reward", "reward")

    def propose(self, species: Species, length: int, reward: bool) -> str | None:
        """Return the next tag for a fish of this size, or None if the crew has none left."""
        if species.large_tag_from and length >= species.large_tag_from:
            strip = self.in_use("large", "non-reward")
        else:
            strip = self.small_strip(reward)
        return strip.series.printed(strip.next) if strip and strip.next is not None else None

    def propose_second(self, first_tag: str) -> str | None:
        """Return a fish's second tag: the next of another type or colour, or else the next one."""
        key = tag_key(first_tag)
        first = next(strip for strip in self.strips if strip.series.number_of(key) is not None)
        colour = first.series.record.colour
        of_another_type = [strip for strip in self.strips if strip.series.record.colour != colour]
        for strip in (*of_another_type, first):
            for number in strip.to_come():
                if strip.series.key(number) != key:
                    return strip.series.printed(number)
        return None

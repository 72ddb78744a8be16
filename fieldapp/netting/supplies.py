"""A crew's tags and sample envelopes: which are used, and which comes next."""

from collections.abc import Iterable

from db import queries
from db.records import Fish, Species
from db.tag_key import tag_key
from fieldapp.protocol.series import Series, split
from fieldapp.survey import Survey


class Strip:
    """One series as the crew works through it."""

    def __init__(self, series: Series, applied: Iterable[tuple[str, int]] = ()) -> None:
        self.series = series
        self.used: set[int] = set()
        self.last_entered = -1
        self._next = series.numbers.start
        for key, entered in applied:
            self.note(key, entered)

    def note(self, key: str, entered: int) -> None:
        if (number := self.series.number_of(key)) is not None:
            self.used.add(number)
            if entered >= self.last_entered:
                self.last_entered, self._next = entered, number + 1

    @property
    def next(self) -> int | None:
        """The first unused number after the one last applied. Skipped tags are not offered."""
        while self._next in self.used:
            self._next += 1
        return self._next if self._next in self.series.numbers else None

    def left(self, up_to: int) -> int:
        """How many tags remain, looking no further than is needed to find `up_to`."""
        count = 0
        for number in range(self._next, self.series.numbers.stop):
            count += number not in self.used
            if count >= up_to:
                break
        return count


class Supplies:
    """Counted from the file, then kept up as fish are added."""

    def __init__(self, survey: Survey, crew_id: str | None) -> None:
        self._store, self._crew_id = survey.store, crew_id
        own = [series for series in survey.setup.series if series.serves(crew_id)]
        applied = queries.applied_tags(survey.store) if own else ()
        self.strips = [Strip(series, applied) for series in own]
        # The crew's name keeps two laptops from numbering two envelopes alike.
        self._sample_prefix = f"{survey.setup.crew_name(crew_id) or 'S'}-"
        self._last_sample = 0
        self._measured: dict[str, int] = {}
        for sample in queries.samples(survey.store):
            self._note_sample(sample)

    def note(self, fish: Fish) -> None:
        if fish.tag_applied:
            for strip in self.strips:
                strip.note(tag_key(fish.tag_applied), fish.entered)
        if fish.sample:
            self._note_sample(fish.sample)
        if fish.length and fish.species_id in self._measured:
            self._measured[fish.species_id] += 1

    def _note_sample(self, sample: str) -> None:
        if (parts := split(sample)) and parts[0] == self._sample_prefix:
            self._last_sample = max(self._last_sample, parts[1])

    @property
    def next_sample(self) -> str:
        return f"{self._sample_prefix}{self._last_sample + 1:03d}"

    def measured(self, species: Species) -> int:
        if species.id not in self._measured:
            count = queries.measured_by_crew(self._store, species.id, self._crew_id)
            self._measured[species.id] = count
        return self._measured[species.id]

    def of_kind(self, kind: str) -> list[Strip]:
        return [strip for strip in self.strips if strip.series.kind == kind]

    def in_use(self, *kinds: str) -> Strip | None:
        """The strip in use, of the first of these kinds that has tags left."""
        for kind in kinds:
            if live := [strip for strip in self.of_kind(kind) if strip.next is not None]:
                return max(live, key=lambda strip: strip.last_entered)
        return None

    def small_strip(self, reward: bool) -> Strip | None:
        kinds = ("reward", "non-reward")
        return self.in_use(*(kinds if reward else reversed(kinds)))

    def propose(self, species: Species, length: int, reward: bool) -> str | None:
        if species.large_tag_from and length >= species.large_tag_from:
            strip = self.in_use("large", "non-reward")
        else:
            strip = self.small_strip(reward)
        return strip.series.printed(strip.next) if strip and strip.next is not None else None

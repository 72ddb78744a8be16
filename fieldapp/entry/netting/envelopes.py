"""The sample numbers that are in use, and the next one for a crew."""

from db import queries
from db.records import Fish
from db.store import Store
from fieldapp.rules.samples import SampleKey, sample_key, sample_keys


class Envelopes:
    """The survey's sample numbers. They are read from the file, then kept up as fish are added."""

    def __init__(self, store: Store, crew_name: str | None) -> None:
        self._store = store
        # The crew's name keeps two laptops from numbering two envelopes alike.
        self._prefix = f"{crew_name or 'S'}-"
        self._key_prefix = sample_key(f"{self._prefix}1").prefix
        self._last = 0
        self._fish_ids: dict[SampleKey, list[str]] = {}
        for fish_id, sample, comment in queries.samples(store):
            self.note(fish_id, sample, comment)

    def note(self, fish_id: str, sample: str, comment: str) -> None:
        for key in sample_keys(sample, comment):
            self._fish_ids.setdefault(key, []).append(fish_id)
            if key.prefix == self._key_prefix:
                self._last = max(self._last, key.number)

    def sharing(self, fish: Fish) -> list[Fish]:
        """Return the other fish that have this one's sample number. A free number reads nothing."""
        other_ids: set[str] = set()
        for key in sample_keys(fish.sample, fish.comment):
            other_ids.update(self._fish_ids.get(key, ()))
        other_ids.discard(fish.id)
        return queries.matching(self._store, Fish, "id", sorted(other_ids))

    @property
    def next(self) -> str:
        return f"{self._prefix}{self._last + 1:03d}"

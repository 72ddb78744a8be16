"""A survey at one moment, in memory."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

from db.mirror import Mirror
from db.records import Fish, Lift, Override
from db.store import Store
from db.tag_key import tag_key
from fieldapp.protocol.setup import Setup
from fieldapp.rules.evidence import Evidence


class Snapshot:
    """Never altered, so a worker thread can hand one to the window."""

    def __init__(self, mirror: Mirror, carried: dict[str, object]) -> None:
        self.carried = carried  # workings that the reader's next snapshot can build on
        self.version = mirror.version
        self.setup = Setup(lambda kind: mirror.of(kind).values())
        self.lifts = mirror.of(Lift)
        self.fish = mirror.of(Fish)
        self.overrides = mirror.of(Override)

    @cached_property
    def lifted(self) -> list[Lift]:
        """The lifts in order, without the nets that are still set."""
        lifts = (lift for lift in self.lifts.values() if lift.day)
        return sorted(lifts, key=lambda lift: (lift.day, lift.entered, lift.id))

    @cached_property
    def by_lift(self) -> dict[str, list[Fish]]:
        """Each lift's fish, in order of entry."""
        grouped: dict[str, list[Fish]] = {lift_id: [] for lift_id in self.lifts}
        for fish in self.fish.values():
            grouped[fish.lift_id].append(fish)
        for catch in grouped.values():
            catch.sort(key=lambda fish: (fish.entered, fish.id))
        return grouped

    @cached_property
    def by_tag(self) -> dict[str, list[Fish]]:
        grouped = defaultdict(list)
        for fish in self.fish.values():
            if fish.tag_seen:
                grouped[tag_key(fish.tag_seen)].append(fish)
            if fish.tag_applied:
                grouped[tag_key(fish.tag_applied)].append(fish)
        return dict(grouped)

    @cached_property
    def evidence(self) -> Evidence:
        by_tag = self.by_tag

        def with_tags(keys: Sequence[str]) -> list[Fish]:
            return list(dict.fromkeys(fish for key in keys for fish in by_tag.get(key, ())))

        return Evidence(self.setup, self.lifts, with_tags)


class Reader:
    """Follows a survey file without locking it, so it works beside an open window."""

    def __init__(self, path: Path) -> None:
        self._store = Store.open(path, read_only=True)
        self._mirror = Mirror(self._store)
        self._last: Snapshot | None = None

    def snapshot(self, progress: Callable[[float], None] = lambda _: None) -> Snapshot:
        self._mirror.refresh(progress)
        if self._last is None or self._last.version != self._mirror.version:
            self._last = Snapshot(self._mirror, self._last.carried if self._last else {})
        return self._last

    def close(self) -> None:
        self._store.close()


def read(path: Path) -> Snapshot:
    reader = Reader(path)
    try:
        return reader.snapshot()
    finally:
        reader.close()

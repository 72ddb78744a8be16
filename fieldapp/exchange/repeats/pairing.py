"""Pairing a table's rows with the records that they stand for."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from fieldapp.exchange.repeats.earlier import Origin

_MOST_COMPARED = 200  # records of one place, for each row that is left over
_MOST_CHANGED_VALUES = 2


Place = tuple[object, ...]


class Features(NamedTuple):
    """What a row or a record is compared by."""

    place: Place  # such as a fish's lift. The day comes first
    content: tuple[object, ...]
    details: tuple[object, ...] = ()  # these only choose between records of the same content
    name: Hashable = None  # which no two records should share, such as a tag that was applied
    crew: Hashable = None  # or position. Two crews may well catch equal fish
    is_telling: bool = True  # the content says enough to be known at another place
    is_numbered: bool = False  # its content has a number of its own, as an interview does


class Known(NamedTuple):
    """A record that a row might stand for."""

    id: str
    versions: Sequence[Features]  # as last imported, as it is now, and then any earlier ones
    origin: Origin
    order: tuple[int, ...]  # within its origin
    is_deleted: bool = False

    @property
    def features(self) -> Features:
        return self.versions[0]


Key = Callable[[Features], Hashable]  # None matches nothing
Pairs = dict[int, Known]  # by the position of the row


def in_full(features: Features) -> Hashable:
    return features.place, features.content, features.details


def exactly(features: Features) -> Hashable:
    return features.place, features.content


def by_day(features: Features) -> Hashable:
    return features.place[0], features.content


def by_content(features: Features) -> Hashable:
    return features.content


def changed_values(one: Features, other: Features) -> int:
    return sum(ours != theirs for ours, theirs in zip(one.content, other.content, strict=False))


class Pairing:
    """The pairs that have been made so far. Each row and each record is in at most one."""

    def __init__(self, rows: Sequence[Features]) -> None:
        self.rows = rows
        self.pairs: Pairs = {}
        self.taken: set[str] = set()
        self.places = Counter(row.place for row in rows)
        self.unpaired_at = self.places.copy()
        self._moves: set[tuple[Place, Place]] = set()  # from a record's place to its row's
        self._indexes: dict[Key, dict[Hashable, list[int]]] = {}

    def accept(self, pairs: Pairs) -> None:
        for at, record in pairs.items():
            self.pairs[at] = record
            self.taken.add(record.id)
            self.unpaired_at[self.rows[at].place] -= 1
            self._moves.add((record.features.place, self.rows[at].place))

    def free(self, records: Iterable[Known]) -> list[Known]:
        return [record for record in records if record.id not in self.taken]

    def free_rows(self) -> list[int]:
        return [at for at in range(len(self.rows)) if at not in self.pairs]

    def _index(self, key: Key) -> dict[Hashable, list[int]]:
        if key not in self._indexes:
            index: dict[Hashable, list[int]] = defaultdict(list)
            self._indexes[key] = index
            for at, row in enumerate(self.rows):
                if (value := key(row)) is not None:
                    index[value].append(at)
        return self._indexes[key]

    def matches(self, records: Iterable[Known], *keys: Key) -> Pairs:
        """Return the pairs that agree on each of some keys in turn, without accepting them."""
        found: Pairs = {}
        waiting = self.free(records)
        # What a sheet said is tried first, since a corrected record may now equal its neighbour.
        for rank in range(max((len(record.versions) for record in waiting), default=0)):
            for key in keys:
                waiting = self._match(waiting, key, rank, found)
        return found

    def _match(self, records: list[Known], key: Key, rank: int, found: Pairs) -> list[Known]:
        """Add to `found` the records whose version of this rank fits a row, and return the rest."""
        index = self._index(key) if records else {}
        queues = {}
        left = []
        for record in records:
            value = key(record.versions[rank]) if rank < len(record.versions) else None
            if value not in queues:
                queues[value] = iter(index.get(value, ()))
            for at in queues[value]:
                if at not in self.pairs and at not in found:
                    found[at] = record
                    break
            else:
                left.append(record)
        return left

    def pair_neighbours(self, sheet: Sequence[Known]) -> None:
        """Pair each changed row with the record that stood in its place, as a comparison of two
        texts would. `sheet` is one origin's records in order."""
        every_row = range(len(self.rows))
        self._follow(every_row, sheet)
        self._follow(every_row[::-1], sheet[::-1])

    def _follow(self, rows: range, sheet: Sequence[Known]) -> None:
        positions = {record.id: position for position, record in enumerate(sheet)}
        expected: int | None = 0  # the position in the sheet that follows on from the last pair
        for at in rows:
            if at not in self.pairs and expected is not None and expected < len(sheet):
                record, following = sheet[expected], self.pairs.get(at + rows.step)
                is_enclosed = following and positions.get(following.id) == expected + 1
                if self._may_be_changed(self.rows[at], record, is_enclosed=bool(is_enclosed)):
                    self.accept({at: record})
            position = positions.get(self.pairs[at].id) if at in self.pairs else None
            expected = None if position is None else position + 1

    def _may_be_changed(self, row: Features, record: Known, *, is_enclosed: bool) -> bool:
        if record.id in self.taken:
            return False
        if any(row.content == version.content for version in record.versions):
            return True
        # A changed row is never taken for a deleted record, since then it would not be added.
        if record.is_deleted:
            return False
        # Where a lift's date has been corrected, a fish with another mistake has moved with it.
        has_moved_too = (record.features.place, row.place) in self._moves
        return is_enclosed or has_moved_too or any(row.place == v.place for v in record.versions)

    def pair_nearest(self, records: Iterable[Known]) -> None:
        """Pair each row that is left with the most alike record that is left at its place."""
        moved_to = defaultdict(set)
        for old, new in self._moves:
            if old not in self.places:
                moved_to[old].add(new)
        by_place = defaultdict(list)
        for record in self.free(records):
            if not record.is_deleted:
                for place in {v.place for v in record.versions} | moved_to[record.features.place]:
                    by_place[place].append(record)
        for most in range(1, _MOST_CHANGED_VALUES + 1):
            for at in self.free_rows():
                row = self.rows[at]
                candidates = by_place.get(row.place, [])
                for record in candidates[:_MOST_COMPARED]:
                    if record.id not in self.taken and changed_values(row, record.features) <= most:
                        self.accept({at: record})
                        candidates.remove(record)
                        break

"""Finding a lift's rows again at another date or site, even with a few of them changed."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from fieldapp.exchange.repeats.earlier import Origin
from fieldapp.exchange.repeats.orders import FEWEST_TO_TELL, share_in_order
from fieldapp.exchange.repeats.pairing import Features, Known, Pairing, by_content

_CLEAR_OF_CHANCE = 0.4  # of the rows, beyond those that two such catches would share anyway


def are_other_crews(one: Features, other: Features) -> bool:
    return bool(one.crew and other.crew and one.crew != other.crew)


def share_an_order(rows: Sequence[Features], records: Sequence[Known]) -> bool:
    """Say whether some rows have the records' contents in the same order, at whatever place."""
    old = [record.features.content for record in records]
    return share_in_order(old, [row.content for row in rows]) >= 0.5


def pair_moved_places(pairing: Pairing, known: Sequence[Known], table: Origin) -> None:
    """Pair the rows that are left with the records of places that the table does not have."""
    left_behind = defaultdict(list)
    for record in pairing.free(known):
        if all(version.place not in pairing.places for version in record.versions):
            left_behind[record.origin, record.features.place].append(record)
    by_clue: dict[Hashable, list[list[Known]]] = defaultdict(list)
    for records in left_behind.values():
        for clue in _clues([record.features for record in records]):
            by_clue[clue].append(records)
    rows_by_place = defaultdict(list)
    for at in pairing.free_rows() if by_clue else ():
        rows_by_place[pairing.rows[at].place].append(at)
    for positions in rows_by_place.values():
        rows = [pairing.rows[at] for at in positions]
        candidates = (records for clue in _clues(rows) for records in by_clue.get(clue, ()))
        for records in candidates:
            if _are_the_same(rows, records, table) and pairing.free(records) == records:
                among = Pairing(rows)
                among.accept(among.matches(records, by_content))
                among.pair_neighbours(records)
                among.pair_nearest(records)
                pairing.accept({positions[at]: record for at, record in among.pairs.items()})
                break


def _clues(place: Sequence[Features]) -> list[Hashable]:
    """Return what one place's rows would still have after a move: their contents, day or site."""
    contents = Counter(features.content for features in place if features.is_telling)
    if len(contents) < FEWEST_TO_TELL:
        return []
    day, *site = place[0].place
    in_order = tuple(contents)
    ends = in_order[:FEWEST_TO_TELL], in_order[-FEWEST_TO_TELL:]
    return [frozenset(contents.items()), *ends, ("day", day), ("site", *site)]


def _are_the_same(rows: Sequence[Features], records: Sequence[Known], table: Origin) -> bool:
    larger = max(len(rows), len(records))
    if min(len(rows), len(records)) < 0.6 * larger:
        return False
    has_name = records[0].origin.has_name_of(table)
    if are_other_crews(rows[0], records[0].features) and not has_name:
        return False
    old = Counter(record.features.content for record in records)
    share = (old & Counter(row.content for row in rows)).total() / larger
    if share == 1:
        return True
    if share < 0.6 or larger < 2 * FEWEST_TO_TELL:
        return False
    # Another catch would repeat these fish about as often as they repeat each other.
    by_chance = sum(count for count in old.values() if count > 1) / len(records)
    return share >= max(by_chance + _CLEAR_OF_CHANCE, 0.8) or share_an_order(rows, records)

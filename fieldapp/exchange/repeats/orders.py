"""Finding where two sheets have the same rows in the same order.

Two pages from one net share most of their lengths by chance, but not the order in which the fish
came out. So order is what shows one sheet to be a copy of another.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import groupby
from typing import NamedTuple

FEWEST_TO_TELL = 3  # fewer equal rows than this could easily be chance
_LONGEST_STRETCH = 12
_SHARE_UNIQUE = 0.9
# A sheet this short has too few stretches to go by, so its rows are compared side by side.
SHORT_SHEET = 12


class _Run(NamedTuple):
    """Equal rows that follow each other. They count as one step, since sorting makes many."""

    row: Hashable
    size: int


def _runs(rows: Sequence[Hashable]) -> tuple[list[_Run], list[int]]:
    """Return a sheet's runs, and the position at which each starts."""
    runs = [_Run(row, len(list(equal))) for row, equal in groupby(rows)]
    starts, position = [], 0
    for run in runs:
        starts.append(position)
        position += run.size
    return runs, starts


def _unique_stretches(runs: Sequence[_Run], length: int) -> dict[Hashable, int]:
    """Return where each stretch of some runs starts, if the sheet has that stretch only once."""
    stretches = list(zip(*(runs[offset:] for offset in range(length)), strict=False))
    counts = Counter(stretches)
    return {stretch: at for at, stretch in enumerate(stretches) if counts[stretch] == 1}


def _telling_length(runs: Sequence[_Run]) -> int:
    """Return how long a stretch must be before chance would seldom repeat it.

    The sheet itself shows that: it is two more than the length at which it stops repeating itself.
    """
    for length in range(1, _LONGEST_STRETCH):
        if len(_unique_stretches(runs, length)) >= _SHARE_UNIQUE * (len(runs) - length + 1):
            return length + 2
    return _LONGEST_STRETCH


def in_same_order(old: Sequence[Hashable], new: Sequence[Hashable]) -> dict[int, int]:
    """Return the position in `old` of each row of `new` that lies in a stretch that they share."""
    if old == new:
        return {at: at for at in range(len(new))}
    (old_runs, old_starts), (new_runs, new_starts) = _runs(old), _runs(new)
    length = _telling_length(old_runs)
    in_old = _unique_stretches(old_runs, length)
    found: dict[int, int] = {}
    taken: set[int] = set()

    def follow(old_at: int, new_at: int, step: int) -> None:
        while 0 <= old_at < len(old) and 0 <= new_at < len(new):
            if old[old_at] != new[new_at] or new_at in found or old_at in taken:
                return
            found[new_at] = old_at
            taken.add(old_at)
            old_at, new_at = old_at + step, new_at + step

    for stretch, at in _unique_stretches(new_runs, length).items():
        if stretch in in_old and new_starts[at] not in found:
            old_at, new_at = old_starts[in_old[stretch]], new_starts[at]
            follow(old_at, new_at, step=1)
            follow(old_at - 1, new_at - 1, step=-1)
    return found


def share_in_order(old: Sequence[Hashable], new: Sequence[Hashable]) -> float:
    """Return the share of the shorter sheet that the other has in the same order."""
    shorter = min(len(old), len(new))
    if not shorter:
        return 0
    shared = len(in_same_order(old, new))
    if shorter <= SHORT_SHEET:
        side_by_side = [one for one, other in zip(old, new, strict=False) if one == other]
        is_sorted_tally = len(side_by_side) >= max(2 * len(set(side_by_side)), 3)
        if not is_sorted_tally:
            shared = max(shared, len(side_by_side))
    return shared / shorter

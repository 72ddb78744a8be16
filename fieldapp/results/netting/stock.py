"""Tags and age structures: what is used, and what is left."""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import pairwise
from typing import NamedTuple

from db.records import Fish, Species, TagNote
from db.tag_key import tag_key
from fieldapp.protocol.series import Series
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.tag_notes import SeriesNotes


class SeriesUse(NamedTuple):
    """How far the crews have got through one series of tags."""

    series: Series
    used: int
    left: int  # beyond the highest used
    gaps: list[range]  # unused and unexplained, below the highest used


def series_use(
    fish: Iterable[Fish], setup: Setup, notes: Collection[TagNote] = ()
) -> list[SeriesUse]:
    """Count the tags of each series that were applied to these fish. A lost tag is no gap."""
    numbers_used: dict[Series, set[int]] = {series: set() for series in setup.series}
    keys = set()
    for one in fish:
        if one.tag_applied:
            keys.add(tag_key(one.tag_applied))
        if one.second_tag_applied:
            keys.add(tag_key(one.second_tag_applied))
    for key in keys:
        if series := setup.series_of(key):
            numbers_used[series].add(series.number_of(key) or 0)
    uses = []
    for series, used in numbers_used.items():
        gone = used | SeriesNotes(series, notes).accounted_for
        # Starting just before the series makes its first tags a gap too, if they were skipped.
        numbers = [series.numbers.start - 1, *sorted(gone)]
        gaps = [range(low + 1, high) for low, high in pairwise(numbers) if high > low + 1]
        left = series.numbers[-1] - numbers[-1]
        uses.append(SeriesUse(series=series, used=len(used), left=left, gaps=gaps))
    return uses


def structures_taken(
    fish: Iterable[Fish], species: Species, setup: Setup
) -> Counter[tuple[int, str]]:
    """Count a species' age structures by the start of their length group, and by sex.

    The sex is empty unless the quotas go by it. A group in which fish were caught but none was
    sampled is there with a count of 0.
    """
    taken: Counter[tuple[int, str]] = Counter()
    for one in fish:
        if one.species_id == species.id and one.length:
            group_start, _ = setup.length_group(one.length)
            sex = one.sex if species.quota_by_sex else ""
            taken[group_start, sex] += 0 if one.sample is None else 1
    return taken

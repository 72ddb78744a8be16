"""What follows when a correction takes applied tags out of the records."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from db.records import Fish
from db.tag_key import tag_key
from fieldapp import values
from fieldapp.protocol.fish_tags import tags_applied
from fieldapp.protocol.series import Series
from fieldapp.protocol.setup import Setup
from fieldapp.survey.snapshot import Snapshot


def tags_in_words(fish: Sequence[Fish], setup: Setup) -> str:
    """Name the tags that some fish were given, like “12 tags (04403 to 04414)”."""
    numbers, loose = _by_series(fish, setup)
    names = []
    for series, used in numbers.items():
        for _, pairs in groupby(enumerate(sorted(used)), key=lambda pair: pair[1] - pair[0]):
            run = [series.printed(number) for _, number in pairs]
            names.append(run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}")
    count = sum(len(tags_applied(one)) for one in fish)
    return f"{values.plural(count, 'tag')} ({values.listed(names + loose, most=4)})"


def later_tags_in_doubt(losing: Sequence[Fish], snapshot: Snapshot) -> list[str]:
    """Warn of the fish that were tagged after numbers which, it turns out, were never used.

    Each was proposed the number after those, while the crew took the next tag off the strip.
    """
    notes = []
    losing_ids = {fish.id for fish in losing}
    numbers, _ = _by_series(losing, snapshot.setup)
    others = [one for one in snapshot.fish.values() if one.tag_applied and one.id not in losing_ids]
    in_use, _ = _by_series(others, snapshot.setup) if numbers else ({}, [])
    for series, freed in numbers.items():
        first = min(freed)
        if later := sorted(number for number in in_use.get(series, ()) if number > first):
            notes.append(
                f"Numbers after {series.printed(first)} are recorded on {len(later):,} fish, from "
                f"{series.printed(later[0])}. If the crew took tags off the strip in order, those "
                "numbers are too high. Read the next tag on the strip."
            )
        else:
            notes.append(f"Tag {series.printed(first)} should still be on the strip. Check it.")
    return notes


def _by_series(fish: Sequence[Fish], setup: Setup) -> tuple[dict[Series, set[int]], list[str]]:
    """Sort the applied tags into each series' numbers, and those of no series."""
    numbers, loose = defaultdict(set), []
    for one in fish:
        for tag in tags_applied(one):
            key = tag_key(tag)
            if series := setup.series_of(key):
                numbers[series].add(series.number_of(key) or 0)
            else:
                loose.append(tag)
    return numbers, loose

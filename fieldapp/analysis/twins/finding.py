"""Every pair of twins in a survey, as findings for the review."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from db.records import Override, Record
from fieldapp.analysis.snapshot import Progress, Snapshot
from fieldapp.analysis.twins import catches, creel, deleted, wording
from fieldapp.analysis.twins.sides import Lookup, Twins
from fieldapp.rules.findings import Finding

# The entry checks give these for each record of a pair. The review lists each pair once instead.
LISTED_BY_PAIR = ("lift-duplicate", "count-duplicate", "return-duplicate")


class TwinFinding(NamedTuple):
    twins: Twins
    record: Record
    finding: Finding
    override: Override | None


def find_twins(snapshot: Snapshot, progress: Progress = lambda _: None) -> list[Twins]:
    """Return the twins that a survey holds, then those of which both copies were deleted."""
    snapshot.sources(progress)
    search = partial(_search, progress=progress)
    present = list(search(Lookup(snapshot)))
    listed = {twins.key for twins in present}
    return present + [t for t in deleted.deleted_twins(snapshot, search) if t.key not in listed]


def _search(lookup: Lookup, progress: Progress) -> Iterator[Twins]:
    yield from catches.twins_within_lifts(lookup, progress)
    yield from catches.twins_between_lifts(lookup, progress)
    yield from catches.twins_among_examined_fish(lookup)
    yield from creel.twin_interviews(lookup)
    yield from creel.twin_counts(lookup)
    yield from creel.twin_returns(lookup)


def lookup_for(twins: Twins, snapshot: Snapshot) -> Lookup:
    """Return the records among which these twins were found."""
    return Lookup(snapshot.with_deleted if twins.code == deleted.CODE else snapshot)


def twin_findings(snapshot: Snapshot, progress: Progress) -> Iterator[TwinFinding]:
    """Yield a finding for each pair of twins, with any decision that a person made about it."""
    overrides = {(o.record_id, o.code): o for o in snapshot.of(Override).values()}
    everything = find_twins(snapshot, progress)
    for twins in everything:
        finding = Finding(twins.code, wording.message(twins, lookup_for(twins, snapshot)))
        override = overrides.get((twins.key, twins.code))
        if override is None and _entry_check_covers(twins, everything):
            kept = [overrides.get((side.subject.id, twins.code)) for side in twins.sides]
            override = max(filter(None, kept), key=lambda one: one.reason, default=None)
        yield TwinFinding(twins, twins.right.subject, finding, override)


def _entry_check_covers(twins: Twins, everything: list[Twins]) -> bool:
    """Say whether a warning that was kept at entry was about just what this finding says.

    It was not if a third copy has arrived since, or if the catches have turned out alike.
    """
    if twins.code not in LISTED_BY_PAIR or twins.share_owner:
        return False
    if twins.catches_alike:
        return False
    ids = {side.subject.id for side in twins.sides}
    return not any(
        other.code == twins.code and other is not twins and side.subject.id in ids
        for other in everything
        for side in other.sides
    )

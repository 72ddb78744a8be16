"""Working out all that a correction would do, and then saving exactly that."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from db import queries
from db.records import AgeReading, Fish, Lift, Override, Record
from fieldapp.entry.netting import days
from fieldapp.errors import InputError
from fieldapp.review.bulk.findings import difference
from fieldapp.review.bulk.proposal import Correction, Proposal
from fieldapp.rules.findings import RecordFinding
from fieldapp.rules.fish import override
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.snapshot import Progress, Snapshot


class Preview(NamedTuple):
    proposal: Proposal
    before: Snapshot
    after: Snapshot
    cleared: list[RecordFinding]
    brought: list[RecordFinding]
    put: list[Record]
    delete: list[Record]


def preview(
    correction: Correction, snapshot: Snapshot, progress: Progress = lambda _: None
) -> Preview:
    """Try a correction on a copy of the survey in memory. Nothing is written."""
    proposal = correction(snapshot)
    if not proposal.rewrites:
        return Preview(proposal, snapshot, snapshot, cleared=[], brought=[], put=[], delete=[])
    put: list[Record] = [new for _, new in proposal.rewrites if new]
    put += proposal.tag_notes
    going: list[Record] = [old for old, new in proposal.rewrites if new is None]
    going_ids = {record.id for record in going}
    going += [one for one in snapshot.of(AgeReading).values() if one.fish_id in going_ids]
    after = snapshot.with_changed(put, deleted=going)
    cleared, brought = difference(snapshot, after, proposal.rewrites, progress)

    # Only warnings on the corrected records are marked as seen. The rest stay open in Review.
    changed_ids = {record.id for record in put}
    kept = [
        override(record.id, finding)
        for record, finding in brought
        if record.id in changed_ids and finding.severity == "warning"
    ]
    kept_by_id = {one.id: one for one in kept}
    gone = {(record.id, finding.code) for record, finding in cleared}
    stale = [
        one
        for one in snapshot.of(Override).values()
        if one.record_id in going_ids
        or ((one.record_id, one.code) in gone and one.id not in kept_by_id)
    ]
    return Preview(
        proposal=proposal,
        before=snapshot,
        after=after,
        cleared=cleared,
        brought=brought,
        put=[*put, *kept_by_id.values()],
        delete=[*stale, *going],
    )


def save(
    survey: Survey, shown: Preview, progress: Progress = lambda _: None, *, anyway: bool = False
) -> None:
    """Write a preview as one change. One that brings a finding is saved only `anyway`."""
    if shown.brought and not anyway:
        raise InputError("This brings warnings. Read them, and save it anyway if it is right.")
    survey.guard()
    if not _is_current(survey, shown):
        raise InputError(
            "These records have changed since the preview was made. Nothing was saved."
        )
    survey.commit(shown.proposal.label, shown.put, shown.delete, progress)
    for old, new in shown.proposal.rewrites:
        if isinstance(old, Lift) and isinstance(new, Lift) and old.day != new.day:
            is_ours = survey.crew_id in (None, old.crew_id)
            if is_ours and not new.finished:
                days.carry_on(survey, old, corrected=new)  # or the next lift would repeat the slip


def _is_current(survey: Survey, shown: Preview) -> bool:
    """Say whether every record that would be written or deleted is still as the preview saw it."""
    ids_by_kind = defaultdict(list)
    for record in (*shown.put, *shown.delete):
        ids_by_kind[type(record)].append(record.id)
    for kind, ids in ids_by_kind.items():
        then = shown.before.of(kind)
        now = queries.matching(survey.store, kind, "id", ids)
        if set(now) != {then[key] for key in ids if key in then}:
            return False
    return _has_gained_nothing(survey, shown.delete)


def _has_gained_nothing(survey: Survey, going: Sequence[Record]) -> bool:
    """Say whether the fish to be deleted have no reading or override but those that go too."""
    fish_ids = [record.id for record in going if isinstance(record, Fish)]
    attached = queries.attached_to(survey.store, fish_ids)
    return {record.id for record in attached} <= {record.id for record in going}

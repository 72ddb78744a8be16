"""The findings that a correction would clear, and those that it would bring."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from db.records import Fish, Record, SignOff, TagSeries
from db.tag_key import tag_key
from fieldapp.entry.netting import nights
from fieldapp.protocol.fish_tags import tags_applied, tags_seen
from fieldapp.review import checking
from fieldapp.review.bulk.proposal import Rewrite
from fieldapp.rules import whole_survey
from fieldapp.rules.findings import Finding, RecordFinding
from fieldapp.rules.samples import Samples
from fieldapp.survey.snapshot import Progress, Snapshot

# These are about the file's history, of which a survey that is only imagined has none.
_OF_THE_HISTORY = (
    whole_survey.WORK_MISSING,
    whole_survey.RECORD_UNPROVED,
    whole_survey.MERGE_CONFLICT,
)


class Difference(NamedTuple):
    cleared: list[RecordFinding]
    brought: list[RecordFinding]  # worst first


def difference(
    before: Snapshot, after: Snapshot, rewrites: Sequence[Rewrite], progress: Progress
) -> Difference:
    """Run the checks on both surveys, over the lifts that the correction could bear on."""
    lift_ids = _lifts_touched(before, rewrites)
    changed_fish = {old.id for old, _ in rewrites if isinstance(old, Fish)}
    redated = {old.id for old, _ in rewrites} - changed_fish

    def key(record: Record, finding: Finding) -> tuple[str, str, str]:
        # A finding that only names some lift differently is still the same finding.
        goes_by_words = record.id in changed_fish or isinstance(record, TagSeries | SignOff)
        return record.id, finding.code, finding.message if goes_by_words else ""

    old = _findings(before, lift_ids, redated, lambda share: progress(share / 2))
    new = _findings(after, lift_ids, redated, lambda share: progress(0.5 + share / 2))
    old_keys, new_keys = {key(*found) for found in old}, {key(*found) for found in new}
    brought = [found for found in new if key(*found) not in old_keys]
    return Difference(
        cleared=[found for found in old if key(*found) not in new_keys],
        brought=sorted(brought, key=lambda found: found[1].rank),
    )


def _findings(
    snapshot: Snapshot, lift_ids: set[str], redated: set[str], progress: Progress
) -> list[RecordFinding]:
    lifts = [lift for lift in snapshot.lifts.values() if lift.id in lift_ids]
    found = list(checking.netting_findings(snapshot, lifts, progress))
    for lift in lifts:
        if lift.id in redated and lift.day and not snapshot.setup.is_net(lift.gear):
            for finding in nights.reviewed_findings(lift, snapshot.sources(), snapshot.setup):
                found.append((lift, finding))
    found += checking.survey_findings(snapshot)
    found += checking.creel_findings(snapshot)
    found += checking.return_findings(snapshot)
    return [
        (record, finding)
        for record, finding in found
        if finding.severity != "prompt" and finding.code not in _OF_THE_HISTORY
    ]


def _lifts_touched(snapshot: Snapshot, rewrites: Sequence[Rewrite]) -> set[str]:
    fish = [one for pair in rewrites for one in pair if isinstance(one, Fish)]
    if len(fish) < len(rewrites):
        return set(snapshot.lifts)  # a lift's date bears on every other lift's checks
    lift_ids = {one.lift_id for one in fish}
    if len(lift_ids) < len(snapshot.lifts):
        lift_ids |= {one.lift_id for one in _related(fish, snapshot)}
    return lift_ids


def _related(fish: Sequence[Fish], snapshot: Snapshot) -> Iterable[Fish]:
    """Find the fish whose checks look at these: by a tag, the number before it, or a sample."""
    for key in {tag_key(tag) for one in fish for tag in tags_seen(one) + tags_applied(one)}:
        yield from snapshot.evidence.history(key)
        if series := snapshot.setup.series_of(key):
            yield from snapshot.by_tag.get(series.key((series.number_of(key) or 0) + 1), ())
    if sampled := [one for one in fish if one.sample]:
        samples = Samples(snapshot.fish.values())
        for one in sampled:
            yield from samples.sharing(one)

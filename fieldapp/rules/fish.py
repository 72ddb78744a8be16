"""Every check of one fish, and keeping a fish that fails one."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from db.records import CreelFish, Fish, Override, derived_id
from fieldapp.protocol.setup import Setup
from fieldapp.rules import lengths, tagging
from fieldapp.rules.evidence import Evidence
from fieldapp.rules.findings import RANK, Finding
from fieldapp.rules.near_misses import tags_due
from fieldapp.rules.recaptures import check_recapture
from fieldapp.rules.samples import sample_duplicate

F = TypeVar("F", Fish, CreelFish)
_OF_SPECIES = (
    lengths.length_in_range,
    lengths.length_missing,
    lengths.weight_unusual,
    lengths.sex_unlikely,
    lengths.death_in_comment,
)
_OF_TAGGING = (
    tagging.tag_duplicate,
    tagging.tag_out_of_series,
    tagging.tag_sublegal,
    tagging.tag_missing,
    tagging.tag_wrong_size,
)


def check_fish(
    fish: Fish, before: Sequence[Fish], evidence: Evidence, sharing_sample: Sequence[Fish] = ()
) -> list[Finding]:
    """Return a fish's findings, worst first.

    `before` is the fish entered ahead of it in its lift, and `sharing_sample` is any others that
    have its sample number.
    """
    species, setup = evidence.species(fish), evidence.setup
    results = [check(fish, species, setup) for check in _OF_SPECIES]
    results += [check(fish, evidence) for check in _OF_TAGGING]
    results.append(lengths.repeated_entry(fish, before, setup))
    if sharing_sample:
        results.append(sample_duplicate(fish, sharing_sample, evidence))
    found = [finding for finding in results if finding] + check_recapture(fish, evidence)
    for at, finding in enumerate(found):
        if finding.code in ("tag-duplicate", "tag-out-of-series"):
            found[at] = finding._replace(fixes=tags_due(fish, before, evidence))
    return sorted(found, key=lambda finding: RANK[finding.code])


def set_aside(fish: F, findings: Iterable[Finding], setup: Setup) -> F:
    """Move each impossible value to the comment, so that the fish itself can be kept."""
    notes = [fish.comment] if fish.comment else []
    for field in sorted({f.field or "" for f in findings if f.severity == "error"}):
        if field == "length":
            notes.append(f"length entered as {setup.units.show(fish.length or 0)}")
            fish = fish._replace(length=None)
        elif field == "tag_seen":
            notes.append(f"tag seen read as {fish.tag_seen}")
            fish = fish._replace(tag_seen=None)
        elif isinstance(fish, Fish):
            notes.append(f"tag applied read as {fish.tag_applied}")
            fish = fish._replace(tag_applied=None)
    return fish._replace(comment="; ".join(notes))


def override(record_id: str, finding: Finding, reason: str = "") -> Override:
    """One a record and code, so that two laptops that accept the same finding agree."""
    own_id = derived_id("override", record_id, finding.code)
    return Override(own_id, record_id, finding.code, finding.message, reason)

"""Checks of the tag that the crew applied, or should have."""

from db.records import Fish
from db.tag_key import tag_key
from fieldapp.protocol.species import is_legal, legal_from
from fieldapp.rules.evidence import Evidence
from fieldapp.rules.findings import Finding
from fieldapp.values import listed


def tag_duplicate(fish: Fish, evidence: Evidence) -> Finding | None:
    if not fish.tag_applied or not (
        others := evidence.markings(tag_key(fish.tag_applied), fish.id)
    ):
        return None
    message = (
        f"Tag {fish.tag_applied} was also put on the {evidence.sketch(others[0])} at "
        f"{evidence.where(others[0])}. Read the tag again, or enter this fish as a recapture."
    )
    return Finding("tag-duplicate", message, "tag_applied")


def tag_out_of_series(fish: Fish, evidence: Evidence) -> Finding | None:
    setup = evidence.setup
    if not fish.tag_applied or not setup.series:
        return None
    key, crew_id = tag_key(fish.tag_applied), evidence.lifts[fish.lift_id].crew_id
    series = setup.series_of(key)
    if series is None:
        own = [str(s) for s in setup.series if s.serves(crew_id)]
        cause = f"is outside this crew's series{f' ({listed(own, most=3)})' if own else ''}"
        advice = "Read it again, or add its series in Setup."
    elif not series.serves(crew_id):
        cause = f"belongs to crew {setup.crew_name(series.record.crew_id)}"
        advice = "Read it again."
    else:
        before = (series.number_of(key) or 0) - 1
        if before not in series.numbers or evidence.markings(series.key(before), fish.id):
            return None
        cause = f"skips numbers: {series.printed(before)} has not been used"
        advice = "Read it again, or save it anyway if tags were spoilt."
    return Finding("tag-out-of-series", f"Tag {fish.tag_applied} {cause}. {advice}", "tag_applied")


def tag_sublegal(fish: Fish, evidence: Evidence) -> Finding | None:
    species, units = evidence.species(fish), evidence.setup.units
    if not fish.tag_applied or not fish.length or is_legal(species, fish.length):
        return None
    message = (
        f"Tag {fish.tag_applied} is on a fish of {units.show(fish.length)}, under the "
        f"{units.show(legal_from(species))} limit. Check the length."
    )
    return Finding("tag-sublegal", message, "tag_applied")


def tag_missing(fish: Fish, evidence: Evidence) -> Finding | None:
    species = evidence.species(fish)
    if fish.tag_seen or fish.tag_applied or fish.fate != "released":
        return None
    if not species.tagged or not is_legal(species, fish.length):
        return None
    message = (
        f"This {evidence.sketch(fish)} is of legal size and has no tag. "
        "Give the tag's number, or check the length."
    )
    return Finding("tag-missing", message, "tag_applied")


def tag_wrong_size(fish: Fish, evidence: Evidence) -> Finding | None:
    setup, large_from = evidence.setup, evidence.species(fish).large_tag_from
    if not fish.tag_applied or not large_from or (fish.length or 0) < large_from:
        return None
    series = setup.series_of(tag_key(fish.tag_applied))
    if series is None or series.record.large:
        return None
    # Where no series is marked as large, the sizes of the non-reward tags are unknown.
    if not series.record.reward and not any(s.record.large for s in setup.series):
        return None
    message = (
        f"Tag {fish.tag_applied} is a {'reward' if series.record.reward else 'small'} tag. "
        f"From {setup.units.show(large_from)}, use a large non-reward tag."
    )
    return Finding("tag-wrong-size", message, "tag_applied")


def tag_removed(old: Fish, new: Fish) -> list[Finding]:
    """A correction that leaves a fish with no tag is often the next fish, typed over it."""
    if not (tag := old.tag_applied or old.tag_seen) or new.tag_applied or new.tag_seen:
        return []
    message = (
        f"This correction takes tag {tag} off a saved fish. If it is a new fish, discard this."
    )
    return [Finding("tag-removed", message, "tag_applied")]

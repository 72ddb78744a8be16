"""Checks of a tag that a fish arrived with, against that fish's history."""

from collections.abc import Sequence

from db.records import Fish
from db.tag_key import tag_key
from fieldapp.rules.evidence import SEXES, Evidence
from fieldapp.rules.findings import Finding, Fix
from fieldapp.rules.near_misses import near_misses


def check_recapture(fish: Fish, evidence: Evidence) -> list[Finding]:
    if not fish.tag_seen:
        return []
    history = evidence.history(fish.tag_seen, fish.id)
    earlier = [other for other in history if evidence.order(other) < evidence.order(fish)]
    key = tag_key(fish.tag_seen)
    markings = [other for other in history if tag_key(other.tag_applied or "") == key]
    if markings and evidence.day(markings[0]) > evidence.day(fish):
        found = [_before_marking(fish, markings[0], evidence)]
    elif not earlier and not markings:
        found = [_tag_unknown(fish, evidence)]
    else:
        # A fish mistaken for this one must not be held against the true recapture.
        known = [other for other in earlier or markings if other.tag_applied] or earlier[:1]
        alike = [other for other in known if other.species_id == fish.species_id]
        if alike:
            checks = (_after_death(fish, earlier, evidence), _length(fish, alike, evidence))
            found = [
                finding for finding in (*checks, _sex(fish, alike, earlier, evidence)) if finding
            ]
        else:
            found = [_species(fish, known[0], evidence)]
    if not found:
        return []
    # In a dense series a misread tag is usually some other fish's, so any clash may be a near miss.
    misses = near_misses(fish, evidence)
    return [finding._replace(fixes=_likeliest(finding, found, misses)) for finding in found]


def _likeliest(finding: Finding, found: list[Finding], misses: tuple[Fix, ...]) -> tuple[Fix, ...]:
    """A fish that fits its record but for one field more likely has that wrong than its tag."""
    return finding.fixes + misses if len(found) == 1 else misses + finding.fixes


def _tag_unknown(fish: Fish, evidence: Evidence) -> Finding:
    setup = evidence.setup
    series = setup.series_of(tag_key(fish.tag_seen or ""))
    if series is None and setup.is_own_clip(fish.clip_seen):
        cause = "is of no series in this survey, though the fish has this survey's clip."
    elif series is None:
        cause = "is of no series in this survey, so it counts as an older tag on an unmarked fish."
    elif series.serves(evidence.lifts[fish.lift_id].crew_id):
        whose = "crew" if evidence.lifts[fish.lift_id].crew_id else "survey"
        cause = f"is of this {whose}'s series, but has not been applied."
    else:
        crew = setup.crew_name(series.record.crew_id)
        cause = f"is of crew {crew}'s series, and its marking is not in this file yet."
    return Finding("tag-unknown", f"Tag {fish.tag_seen} {cause} Read it again.", "tag_seen")


def _before_marking(fish: Fish, marking: Fish, evidence: Evidence) -> Finding:
    message = (
        f"Tag {fish.tag_seen} was not applied until {evidence.where(marking)}. "
        "Check the tag, and both lifts' dates."
    )
    return Finding("recapture-before-marking", message, "tag_seen")


def _species(fish: Fish, first: Fish, evidence: Evidence) -> Finding:
    message = (
        f"Tag {fish.tag_seen} belongs to the {evidence.sketch(first)} from "
        f"{evidence.where(first)}. Check the tag and the species."
    )
    fix = Fix(evidence.species(first).name, "species_id", first.species_id)
    fits = not _length(fish, [first], evidence)
    return Finding("recapture-species", message, "tag_seen", (fix,) if fits else ())


def _after_death(fish: Fish, earlier: Sequence[Fish], evidence: Evidence) -> Finding | None:
    for other in earlier:
        surely_before = evidence.day(other) < evidence.day(fish) or other.lift_id == fish.lift_id
        if other.fate != "released" and surely_before:
            message = (
                f"The fish with tag {fish.tag_seen} was recorded as {other.fate} at "
                f"{evidence.where(other)}. Read the tag again."
            )
            return Finding("recapture-after-death", message, "tag_seen")
    return None


def _length(fish: Fish, known: Sequence[Fish], evidence: Evidence) -> Finding | None:
    settings, units, length = evidence.setup.settings, evidence.setup.units, fish.length
    measured = [other for other in known if other.length]
    if not length or not measured:
        return None
    first = min(measured, key=lambda other: abs((other.length or 0) - length))
    growth = length - (first.length or 0)
    had_time = (evidence.day(fish) - evidence.day(first)).days > settings.no_growth_days
    if abs(growth) <= units.stored(settings.recapture_tolerance) or (had_time and growth > 0):
        return None
    message = (
        f"Tag {fish.tag_seen} was {units.show(first.length or 0)} at {evidence.where(first)}, "
        f"and is {units.show(length)} now. Check the tag and the length."
    )
    return Finding("recapture-length", message, "length")


def _sex(
    fish: Fish, known: Sequence[Fish], earlier: Sequence[Fish], evidence: Evidence
) -> Finding | None:
    sexed = [f for f in known if f.sex != "U"] or [f for f in earlier if f.sex != "U"][:1]
    if fish.sex == "U" or not sexed or any(other.sex == fish.sex for other in sexed):
        return None
    first = sexed[0]
    message = (
        f"Tag {fish.tag_seen} was {SEXES[first.sex]} at {evidence.where(first)}, "
        f"and is {SEXES[fish.sex]} now. Check the tag and the sex."
    )
    fix = Fix(SEXES[first.sex].capitalize(), "sex", first.sex)
    return Finding("recapture-sex", message, "sex", (fix,))

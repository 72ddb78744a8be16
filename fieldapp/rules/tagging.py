"""Checks of the tag that the crew applied, or should have."""

from db.records import Fish
from db.tag_key import tag_key
from fieldapp.protocol.fish_tags import is_pit_code
from fieldapp.protocol.series import Series
from fieldapp.protocol.species import is_legal, legal_from
from fieldapp.protocol.tag_notes import SeriesNotes
from fieldapp.rules.evidence import Evidence, FishFacts
from fieldapp.rules.findings import Finding, Fix, declare
from fieldapp.rules.near_misses import tags_due
from fieldapp.values import listed

TAG_DUPLICATE = declare("tag-duplicate", "error", "Tag used twice")


def tag_duplicate(fish: Fish, facts: FishFacts) -> Finding | None:
    if not fish.tag_applied:
        return None
    evidence = facts.evidence
    others = evidence.markings(tag_key(fish.tag_applied), leave_out=fish.id)
    if not others:
        return None
    message = (
        f"Tag {fish.tag_applied} was also put on the {evidence.sketch(others[0])} at "
        f"{evidence.where(others[0])}. Read the tag again, or enter this fish as a recapture."
    )
    fixes = tags_due(fish, facts.before, evidence)
    return Finding(TAG_DUPLICATE, message, "tag_applied", fixes)


def second_tag_duplicate(fish: Fish, facts: FishFacts) -> Finding | None:
    tag = fish.second_tag_applied
    if not tag:
        return None
    evidence = facts.evidence
    if tag_key(tag) == tag_key(fish.tag_applied or ""):
        cause = "is this fish's first tag too"
    elif others := evidence.markings(tag_key(tag), leave_out=fish.id):
        cause = f"was also put on the {evidence.sketch(others[0])} at {evidence.where(others[0])}"
    else:
        return None
    return Finding(TAG_DUPLICATE, f"Tag {tag} {cause}. Read the tag again.", "second_tag_applied")


TAG_AMBIGUOUS = declare("tag-ambiguous", "warning", "Which series?")


def which_colour(tag: str, field: str, evidence: Evidence) -> Finding | None:
    """Ask which a tag is, if it has no colour and several series or older tags have its number."""
    tags = [] if evidence.setup.series_of(tag_key(tag)) else evidence.tags_like(tag)
    if len(tags) < 2:
        return None
    coloured = [one for one in tags if tag_key(one) != tag_key(tag)]
    message = f"Tag {tag} could be {listed(coloured, 'or')}. Give its type or colour"
    if coloured != tags:
        message += ", or save it anyway if it is the plain tag of an earlier survey"
    fixes = tuple(Fix(one, field, one) for one in coloured)
    return Finding(TAG_AMBIGUOUS, f"{message}.", field, fixes)


def second_tag_ambiguous(fish: Fish, facts: FishFacts) -> Finding | None:
    if fish.second_tag_applied:
        return which_colour(fish.second_tag_applied, "second_tag_applied", facts.evidence)
    return None


TAG_OUT_OF_SERIES = declare("tag-out-of-series", "warning", "Tag out of order")


def tag_out_of_series(fish: Fish, facts: FishFacts) -> Finding | None:
    """Warn of a tag that is of no series, is another crew's, or follows an unused number."""
    if not fish.tag_applied or not facts.setup.series:
        return None
    setup, evidence = facts.setup, facts.evidence
    key, crew_id = tag_key(fish.tag_applied), evidence.crew_id(fish)
    series = setup.series_of(key)
    if series is None and (ambiguous := which_colour(fish.tag_applied, "tag_applied", evidence)):
        return ambiguous
    if series is None and is_pit_code(key) and not any(map(_is_of_pit_codes, setup.series)):
        return None  # PIT tags are used in no order, so they need no series
    if series is None:
        cause = "is outside this crew's series"
        if crews_series := [str(one) for one in setup.series if one.serves(crew_id)]:
            cause += f" ({listed(crews_series, most=3)})"
        advice = "Read it again, or add its series in Setup."
    elif not series.serves(crew_id):
        cause = f"belongs to crew {setup.crew_name(series.record.crew_id)}"
        advice = "Read it again."
    else:
        previous = (series.number_of(key) or 0) - 1
        if previous not in series.numbers:
            return None
        if evidence.markings(series.key(previous), leave_out=fish.id):
            return None
        if previous in SeriesNotes(series, evidence.tag_notes()).accounted_for:
            return None
        cause = f"skips numbers: {series.printed(previous)} has not been used"
        advice = "Read it again, or save it anyway if tags were spoilt."
    message = f"Tag {fish.tag_applied} {cause}. {advice}"
    fixes = tags_due(fish, facts.before, evidence)
    return Finding(TAG_OUT_OF_SERIES, message, "tag_applied", fixes)


def _is_of_pit_codes(series: Series) -> bool:
    return is_pit_code(series.key(series.numbers[0]))


TAG_SUBLEGAL = declare("tag-sublegal", "warning", "Tag on a short fish")


def tag_sublegal(fish: Fish, facts: FishFacts) -> Finding | None:
    if not fish.tag_applied or not fish.length or is_legal(facts.species, fish.length):
        return None
    units = facts.setup.units
    message = (
        f"Tag {fish.tag_applied} is on a fish of {units.show(fish.length)}, under the "
        f"{units.show(legal_from(facts.species))} limit. Check the length."
    )
    return Finding(TAG_SUBLEGAL, message, "tag_applied")


TAG_MISSING = declare("tag-missing", "warning", "Legal fish, no tag")


def tag_missing(fish: Fish, facts: FishFacts) -> Finding | None:
    if fish.tag_seen or fish.tag_applied or fish.fate != "released":
        return None
    if not facts.species.tagged or not is_legal(facts.species, fish.length):
        return None
    if facts.evidence.purpose(fish) != "marking":
        return None
    message = (
        f"This {facts.evidence.sketch(fish)} is of legal size and has no tag. "
        "Give the tag's number, or check the length."
    )
    return Finding(TAG_MISSING, message, "tag_applied")


TAG_WRONG_SIZE = declare("tag-wrong-size", "warning", "Wrong size of tag")


def tag_wrong_size(fish: Fish, facts: FishFacts) -> Finding | None:
    if not fish.tag_applied:
        return None
    setup, large_from = facts.setup, facts.species.large_tag_from
    if not large_from or (fish.length or 0) < large_from:
        return None
    series = setup.series_of(tag_key(fish.tag_applied))
    if series is None or series.record.large:
        return None
    # Where no series is marked as large, the sizes of the non-reward tags are unknown.
    if not series.record.reward and not any(one.record.large for one in setup.series):
        return None
    message = (
        f"Tag {fish.tag_applied} is a {'reward' if series.record.reward else 'small'} tag. "
        f"From {setup.units.show(large_from)}, use a large non-reward tag."
    )
    return Finding(TAG_WRONG_SIZE, message, "tag_applied")


TAG_REMOVED = declare("tag-removed", "warning", "Tag taken off")


def tag_removed(old: Fish, new: Fish) -> list[Finding]:
    """Warn of a correction that removes a tag. It is often the next fish, typed over this one.

    This compares two versions of a fish, so it runs only when one is corrected.
    """
    tag = old.tag_applied or old.tag_seen
    if not tag or new.tag_applied or new.tag_seen:
        return []
    message = (
        f"This correction takes tag {tag} off a saved fish. If it is a new fish, discard this."
    )
    return [Finding(TAG_REMOVED, message, "tag_applied")]


# These run on every fish that is typed, edited, imported or reviewed.
CHECKS = (
    tag_duplicate,
    second_tag_duplicate,
    second_tag_ambiguous,
    tag_out_of_series,
    tag_sublegal,
    tag_missing,
    tag_wrong_size,
)

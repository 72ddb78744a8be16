"""Checks of a tag that an angler reports, against the tagging record and other reports."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, NamedTuple

from db.records import CreelFish, Fish, Interview, OlderTag, Record, Spearing, Species, TagReturn
from db.tag_key import tag_key
from fieldapp.protocol.fish_tags import tags_applied, tags_seen
from fieldapp.protocol.setup import Setup
from fieldapp.rules import dates
from fieldapp.rules.evidence import Evidence
from fieldapp.rules.findings import Finding, Fix, declare
from fieldapp.rules.lengths import length_in_range
from fieldapp.rules.near_misses import Candidate, cheapest_fixes, slips_of
from fieldapp.rules.recaptures import AFTER_DEATH, BEFORE_MARKING, SPECIES_CHANGED, TAG_UNKNOWN
from fieldapp.rules.tagging import which_colour

_USUAL_LENGTH_ERROR = 0.06  # the share by which an angler's length differs from that at tagging


class Resighting(NamedTuple):
    """A report of a tagged fish from outside the nets."""

    id: str
    tag: str
    day: dt.date
    harvested: bool
    source: str  # angler, clerk or spearing


class Resightings:
    """Every report of a tag: anglers' returns, and the fish that a clerk examined."""

    def __init__(self, records_of: Callable[[type[Record]], Iterable[Any]]) -> None:
        self.all = [
            Resighting(
                id=one.id, tag=one.tag, day=one.day, harvested=one.harvested, source="angler"
            )
            for one in records_of(TagReturn)
        ]
        days = {owner.id: owner.day for owner in (*records_of(Interview), *records_of(Spearing))}
        for fish in records_of(CreelFish):
            if fish.tag_seen:
                examined = Resighting(
                    id=fish.id,
                    tag=fish.tag_seen,
                    day=days[fish.interview_id or fish.spearing_id],
                    harvested=not fish.released,
                    source="clerk" if fish.interview_id else "spearing",
                )
                self.all.append(examined)
        self.all.sort(key=lambda report: (report.day, report.source, report.id))
        self._by_key: dict[str, list[Resighting]] = defaultdict(list)
        for report in self.all:
            self._by_key[tag_key(report.tag)].append(report)

    def of_fish(self, tag: str, history: Sequence[Fish]) -> list[Resighting]:
        """Return the reports of one fish, under any of the tags that it has worn."""
        reports: list[Resighting] = []
        for key in tags_of(tag, history):
            reports += self._by_key.get(key, ())
        return reports

    def check(self, returned: TagReturn, evidence: Evidence) -> list[Finding]:
        """Return the findings of a tag return, which need not have been saved yet."""
        history = evidence.history(returned.tag)
        others = [one for one in self.of_fish(returned.tag, history) if one.id != returned.id]
        others.sort(key=lambda report: (report.day, report.id))
        older = None if history else evidence.older_tag(returned.tag)
        facts = ReturnFacts(evidence=evidence, history=history, older=older, other_reports=others)
        return _check_return(returned, facts)


def tags_of(tag: str, history: Sequence[Fish]) -> set[str]:
    """Return the keys of every tag that one fish has worn."""
    # A tag that was only seen beside another may be a misreading of some other fish's. So go by the
    # captures at which it was tagged, unless all its tags are from before this survey.
    taggings = [capture for capture in history if capture.tag_applied]
    worn = [tag]
    for capture in taggings or history:
        worn += tags_seen(capture) + tags_applied(capture)
    return {tag_key(one) for one in worn if one}


def earns_reward(tag: str, history: Sequence[Fish], setup: Setup) -> bool:
    """Say whether a tag is a reward tag, or was put on its fish together with one."""
    keys = {tag_key(tag)}
    for capture in history:
        applied = set(map(tag_key, tags_applied(capture)))
        if tag_key(tag) in applied:
            keys |= applied
    return any(map(setup.is_reward, keys))


def species_of(returned: TagReturn, history: Sequence[Fish], evidence: Evidence) -> Species | None:
    """Return the species that the angler named, or else the one that the tag was put on."""
    if returned.species_id:
        return evidence.setup.species.by_id[returned.species_id]
    if history:
        return evidence.species(history[0])
    older = evidence.older_tag(returned.tag)
    return evidence.setup.species.by_id[older.species_id] if older else None


class ReturnFacts(NamedTuple):
    """What every check of a tag return is given, besides the return."""

    evidence: Evidence
    history: Sequence[Fish]  # the fish's captures in the nets, oldest first
    older: OlderTag | None  # what an earlier survey knew, if this one has not met the fish
    other_reports: Sequence[Resighting]  # of the same fish, oldest first


def _check_return(returned: TagReturn, facts: ReturnFacts) -> list[Finding]:
    findings = [finding for check in CHECKS if (finding := check(returned, facts))]
    if not any(finding.field == "tag" for finding in findings):
        return findings
    misses = _near_misses(returned, facts.evidence)
    return [
        finding._replace(fixes=misses + finding.fixes) if finding.field == "tag" else finding
        for finding in findings
    ]


def _near_misses(returned: TagReturn, evidence: Evidence) -> tuple[Fix, ...]:
    """Offer the tags that are one slip from the one reported, on fish that could be this one."""
    slips = slips_of(returned.tag)
    candidates = []
    for fish in evidence.with_tags(list(slips)):
        was_at_large = fish.fate == "released" and evidence.day(fish) <= returned.day
        if not was_at_large or returned.species_id not in (None, fish.species_id):
            continue
        misfit = 0.0
        # Anglers measure roughly, and fish grow, so length ranks the tags but rules none out.
        if returned.length and fish.length:
            misfit = (abs(returned.length / fish.length - 1) / _USUAL_LENGTH_ERROR) ** 2
        for tag in tags_applied(fish):
            if tag_key(tag) in slips:
                candidates.append(Candidate(slips[tag_key(tag)] + misfit, tag, fish))
    return cheapest_fixes(candidates, "tag", evidence)


def tag_unknown(returned: TagReturn, facts: ReturnFacts) -> Finding | None:
    if facts.history or facts.older:
        return None
    setup = facts.evidence.setup
    if setup.series_of(tag_key(returned.tag)):
        cause = "is of this survey's series, but was never applied"
    elif ambiguous := which_colour(returned.tag, "tag", facts.evidence):
        return ambiguous
    elif coloured := setup.coloured_tags_like(returned.tag):
        # The form fills the colour in, but a series may be given one after a return was saved.
        [tag] = coloured
        message = f"Tag {returned.tag} has no type or colour. Only {tag} has its number."
        return Finding(TAG_UNKNOWN, message, "tag", fixes=(Fix(tag, "tag", tag),))
    else:
        cause = "is not of this survey. It may be in another lake's or year's file"
    return Finding(TAG_UNKNOWN, f"Tag {returned.tag} {cause}.", "tag")


def species_changed(returned: TagReturn, facts: ReturnFacts) -> Finding | None:
    if not facts.history:
        return None
    evidence, first = facts.evidence, facts.history[0]
    if returned.species_id in (None, first.species_id):
        return None
    message = (
        f"Tag {returned.tag} belongs to the {evidence.sketch(first)} from {evidence.where(first)}. "
        "Check the tag and the species."
    )
    fix = Fix(label=evidence.species(first).name, field="species_id", value=first.species_id)
    return Finding(SPECIES_CHANGED, message, "tag", fixes=(fix,))


def older_species_changed(returned: TagReturn, facts: ReturnFacts) -> Finding | None:
    if not facts.older or returned.species_id in (None, facts.older.species_id):
        return None
    species = facts.evidence.setup.species.by_id[facts.older.species_id]
    message = (
        f"Tag {returned.tag} was on a {species.name.lower()} in an earlier survey. "
        "Check the tag and the species."
    )
    fix = Fix(label=species.name, field="species_id", value=species.id)
    return Finding(SPECIES_CHANGED, message, "tag", fixes=(fix,))


def not_at_large(returned: TagReturn, facts: ReturnFacts) -> Finding | None:
    """Find a catch from before the fish was tagged or after it died, or one that it outlived."""
    if not facts.history:
        return None
    evidence, tag, last = facts.evidence, returned.tag, facts.history[-1]
    markings = evidence.markings(tag_key(tag))
    if markings and returned.day < evidence.day(markings[0]):
        message = (
            f"Tag {tag} was not applied until {evidence.day(markings[0])}, after this catch on "
            f"{returned.day}. Check the tag and the date."
        )
        return Finding(BEFORE_MARKING, message, "tag")
    if last.fate != "released" and evidence.day(last) < returned.day:
        message = f"The fish with tag {tag} was recorded as {last.fate} at {evidence.where(last)}."
        return Finding(AFTER_DEATH, message, "tag")
    if returned.harvested and returned.day < evidence.day(last):
        message = f"Tag {tag} was kept on {returned.day}, yet netted on {evidence.day(last)}."
        return Finding(AFTER_DEATH, f"{message} Check the tag and the date.", "tag")
    return None


RETURN_DUPLICATE = declare("return-duplicate", "warning", "Return entered twice")
HARVESTED_TWICE = declare("harvested-twice", "error", "Harvested twice")


def clashes_with_a_report(returned: TagReturn, facts: ReturnFacts) -> Finding | None:
    """Find the first other report of this fish that repeats this one, or contradicts it."""
    tag, slack_days = returned.tag, facts.evidence.setup.settings.return_match_days
    for other in facts.other_reports:
        days_later = (returned.day - other.day).days
        if other.source == "angler":
            if days_later == 0 and other.harvested == returned.harvested:
                message = f"Tag {tag} has another return for {returned.day}. It counts once."
                return Finding(RETURN_DUPLICATE, message)
        elif returned.harvested and abs(days_later) <= slack_days:
            # The clerk saw this very catch. The angler's memory of its day can be a little out.
            continue
        who = "by an angler" if other.source == "angler" else "in front of the clerk"
        if other.harvested and returned.harvested:
            message = f"Tag {tag} was also kept on {other.day}, {who}. It counts once."
            return Finding(HARVESTED_TWICE, f"{message} Check the tag and the date.", "tag")
        if other.harvested and days_later > 0:
            message = f"The fish with tag {tag} was kept on {other.day}, {who}."
            return Finding(AFTER_DEATH, f"{message} Check the tag.", "tag")
    return None


def length_impossible_or_unusual(returned: TagReturn, facts: ReturnFacts) -> Finding | None:
    species = species_of(returned, facts.history, facts.evidence)
    if species is None:
        return None
    fish = Fish(id="", lift_id="", species_id=species.id, length=returned.length)
    return length_in_range(fish, species, facts.evidence.setup)


def date_in_future(returned: TagReturn, facts: ReturnFacts) -> Finding | None:
    if not dates.is_in_future(returned.day, facts.evidence.setup):
        return None
    # Scripts and stored overrides know a return's future date by this code.
    return Finding(dates.OUTSIDE_SURVEY, f"{returned.day} is yet to come.", "day")


REWARD_TWICE = declare("reward-twice", "error", "Two vouchers for a tag")


def reward_twice(returned: TagReturn, rewarded: Container[str]) -> Finding | None:
    """Find a second voucher for a fish. `rewarded` has every tag's key of those with one.

    Only the review and import run this, since a return has no voucher when it is typed.
    """
    if not returned.voucher_sent or tag_key(returned.tag) not in rewarded:
        return None
    message = f"Tag {returned.tag} has a voucher on another return too. Pay only one."
    return Finding(REWARD_TWICE, message)


# These run on every tag return. Its form shows their findings in this order.
CHECKS = (
    tag_unknown,
    species_changed,
    older_species_changed,
    not_at_large,
    clashes_with_a_report,
    length_impossible_or_unusual,
    date_in_future,
)

"""Checks of the creel survey: interviews, examined fish, counts and nights of spearing."""

import dataclasses
import datetime as dt
from collections import ChainMap, Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from db.records import Count, CreelFish, Fish, Interview, InterviewCatch, Lift, Spearing, Species
from fieldapp import values
from fieldapp.protocol import calendar
from fieldapp.protocol.setup import Setup
from fieldapp.rules import dates
from fieldapp.rules.evidence import Evidence
from fieldapp.rules.findings import Finding, declare
from fieldapp.rules.lengths import length_in_range
from fieldapp.rules.own_fields import own_field_findings
from fieldapp.rules.recaptures import check_recapture

_AFTER_EVERY_NETTED_FISH = 10**12  # as a place in the order of entry

AnglerFinding = tuple[Interview | CreelFish, Finding]  # a finding, with the record that it is about


class Angler(NamedTuple):
    """An interview, with its catch and its examined fish."""

    interview: Interview
    catch: Sequence[InterviewCatch] = ()
    fish: Sequence[CreelFish] = ()


def anglers_in(interview: Interview) -> int:
    """Return how many anglers' catch an interview holds."""
    return interview.party_size if interview.whole_party else 1


def assemble_anglers(
    interviews: Iterable[Interview], catch: Iterable[InterviewCatch], fish: Iterable[CreelFish]
) -> list[Angler]:
    """Give each interview its catch and its examined fish, and list them in order of entry."""
    ordered = sorted(interviews, key=lambda one: (one.day, one.entered, one.id))
    catches: dict[str, list[InterviewCatch]] = {one.id: [] for one in ordered}
    examined: dict[str, list[CreelFish]] = {one.id: [] for one in ordered}
    for line in sorted(catch, key=lambda line: (-line.harvested, -line.released, line.species_id)):
        catches[line.interview_id].append(line)
    for one in sorted(fish, key=lambda one: (one.entered, one.id)):
        if one.interview_id:
            examined[one.interview_id].append(one)
    return [Angler(one, catches[one.id], examined[one.id]) for one in ordered]


class InterviewFacts(NamedTuple):
    """What every check of an interview is given, besides the interview."""

    setup: Setup
    kept: Counter[Species]  # how many of each species the angler, or the whole party, harvested
    released: Counter[Species]
    examined: Sequence[CreelFish]
    place_in_party: int  # 1 more than the anglers in the party's earlier interviews


def check_angler(angler: Angler, place_in_party: int, evidence: Evidence) -> list[AnglerFinding]:
    """Return the findings of an interview and of its examined fish, worst first."""
    interview, setup = angler.interview, evidence.setup
    kept, released = Counter[Species](), Counter[Species]()
    for line in angler.catch:
        if line.harvested:
            kept[setup.species.by_id[line.species_id]] = line.harvested
        if line.released:
            released[setup.species.by_id[line.species_id]] = line.released
    facts = InterviewFacts(setup, kept, released, angler.fish, place_in_party)
    findings: list[AnglerFinding] = []
    for check in CHECKS:
        if finding := check(interview, facts):
            findings.append((interview, finding))
    findings += [(interview, finding) for finding in own_field_findings(interview, setup)]
    for fish in angler.fish:
        findings += [(fish, finding) for finding in check_examined(fish, interview.day, evidence)]
        # Size limits bind anglers but not spearers, so this is no part of `check_examined`.
        if finding := _illegal_size(fish, setup):
            findings.append((fish, finding))
    return sorted(findings, key=lambda record_and_finding: record_and_finding[1].rank)


TRIP_TIMES = declare("trip-times", "error", "Impossible trip times")
TRIP_LONG = declare("trip-long", "warning", "Long trip")
TRIP_SHORT = declare("trip-short", "warning", "Short trip")


def trip_length(interview: Interview, facts: InterviewFacts) -> Finding | None:
    findings = trip_findings(interview, facts.setup)
    return findings[0] if findings else None


def trip_findings(interview: Interview, setup: Setup) -> list[Finding]:
    """Return what is wrong with a trip's length, if anything. Import checks each row with this."""
    hours = calendar.trip_hours(interview, setup.settings)
    if hours is None:
        return []
    if not calendar.has_both_times(interview):
        return _given_hours_findings(hours, interview, setup)
    times = f"{values.clock(interview.start)} to {values.clock(interview.end)}"
    if hours < 0 or (hours == 0 and interview.complete):
        message = f"A trip from {times} does not end after it starts. Use the 24-hour clock."
        return [Finding(TRIP_TIMES, message, "start")]
    if hours > setup.settings.long_trip_hours:
        message = f"{times} makes {values.figure(hours, 2)} hours. Is it on the 24-hour clock?"
        return [Finding(TRIP_LONG, message, "end")]
    if hours < setup.settings.shortest_trip_hours and not interview.complete:
        message = f"{times} is too short for an unfinished trip. It is left out of catch rates."
        return [Finding(TRIP_SHORT, message, "start")]
    return []


def _given_hours_findings(hours: float, interview: Interview, setup: Setup) -> list[Finding]:
    """Check the length of a trip that was recorded in hours, and not by the clock."""
    length = calendar.hours_words(hours)
    if hours < 0 or (hours == 0 and interview.complete):
        return [Finding(TRIP_TIMES, f"A trip cannot last {length}.", "hours")]
    if hours > setup.settings.long_trip_hours:
        question = "Check the hours."
        if anglers_in(interview) > 1:
            question = f"Were the hours of its {interview.party_size} anglers added together?"
        return [Finding(TRIP_LONG, f"A trip of {length} is a long one. {question}", "hours")]
    if hours < setup.settings.shortest_trip_hours and not interview.complete:
        message = f"An unfinished trip of {length} is too short. It is left out of catch rates."
        return [Finding(TRIP_SHORT, message, "hours")]
    return []


def date_outside_survey(interview: Interview, facts: InterviewFacts) -> Finding | None:
    return _outside_periods(interview.day, facts.setup)


def _outside_periods(day: dt.date, setup: Setup) -> Finding | None:
    if not setup.periods or setup.period_of(day):
        return None
    message = f"{day} is in no creel period, so this is left out of the estimates. Check the date."
    return Finding(dates.OUTSIDE_SURVEY, message, "day")


def date_in_future(interview: Interview, facts: InterviewFacts) -> Finding | None:
    return dates.future_day(interview.day, facts.setup)


PARTY_SIZE = declare("party-size", "warning", "Party too small")


def party_too_small(interview: Interview, facts: InterviewFacts) -> Finding | None:
    if interview.whole_party and facts.place_in_party > 1:
        message = (
            "This holds the whole party's catch, but the party has another interview. Check that "
            "no fish is counted twice."
        )
        return Finding(PARTY_SIZE, message, "whole_party")
    if facts.place_in_party <= interview.party_size:
        return None
    message = (
        f"This is interview {facts.place_in_party} of a party of {interview.party_size}. Check the "
        "party's size."
    )
    return Finding(PARTY_SIZE, message, "party_size")


OVER_BAG = declare("harvest-over-bag", "warning", "Over the bag limit")


def over_bag(interview: Interview, facts: InterviewFacts) -> Finding | None:
    """Name every limit that was passed in one finding, since one override covers them all.

    A whole party may keep a limit for each of its anglers, since nobody knows who kept which fish.
    """
    anglers = anglers_in(interview)
    excesses = []
    combined = Counter[str]()
    for species, number in facts.kept.items():
        combined[species.bag] += number
        if species.bag_limit is not None and number > species.bag_limit * anglers:
            allowed = _limit_words(species.bag_limit, anglers)
            excesses.append(f"{number} {species.name.lower()} ({allowed})")
    for bag, limit in facts.setup.settings.bags.items():
        if combined[bag] > limit * anglers:
            names = [species.name.lower() for species in facts.kept if species.bag == bag]
            allowed = _limit_words(limit, anglers)
            excesses.append(f"{combined[bag]} {values.listed(names)} ({allowed})")
    if not excesses:
        return None
    kept = values.listed(excesses)
    if anglers > 1:
        message = f"A party of {anglers} kept {kept}. Check the catch and the party's size."
    elif interview.whole_party:
        message = f"One angler kept {kept}. Check the catch and the party's size."
    else:
        message = f"One angler kept {kept}. Check that it is not the party's catch."
    return Finding(OVER_BAG, message)


def _limit_words(limit: int, anglers: int) -> str:
    if anglers == 1:
        return f"limit {limit}"
    return f"limit {limit} each, or {limit * anglers} in all"


OUT_OF_SEASON = declare("harvest-out-of-season", "warning", "Kept out of season")


def out_of_season(interview: Interview, facts: InterviewFacts) -> Finding | None:
    day = interview.day
    closed = [one.name.lower() for one in facts.kept if not calendar.in_season(one, day)]
    if not closed:
        return None
    message = (
        f"The season for {values.listed(closed)} is closed on {values.day_name(day)}. Were they "
        "released?"
    )
    return Finding(OUT_OF_SEASON, message)


MORE_EXAMINED = declare("creel-fish-count", "warning", "More examined than kept")


def more_examined_than_kept(interview: Interview, facts: InterviewFacts) -> Finding | None:
    if not facts.examined:
        return None
    by_id = facts.setup.species.by_id
    examined = Counter((by_id[fish.species_id], fish.released) for fish in facts.examined)
    excesses, words = [], []
    for (species, was_released), number in examined.items():
        word, caught = ("released", facts.released) if was_released else ("kept", facts.kept)
        if number > caught[species]:
            excesses.append(f"{number} {species.name.lower()} examined, {caught[species]} {word}")
            words.append(word)
    if not excesses:
        return None
    return Finding(MORE_EXAMINED, f"{'; '.join(excesses)}. Enter the number {words[0]}.")


CATCH_LARGE = declare("catch-large", "warning", "A very large catch")
_LIKE_A_LENGTH = 100  # typed without a point, this is 10 inches or 100 mm


def number_like_a_length(interview: Interview, facts: InterviewFacts) -> Finding | None:
    """Doubt a number that may be a length with its sign after it, unless a bag limit covers it."""
    doubtful = [(species, number, "released") for species, number in facts.released.items()]
    for species, number in facts.kept.items():
        if species.bag_limit is None and species.bag not in facts.setup.settings.bags:
            doubtful.append((species, number, "kept"))
    large = [
        f"{number} {species.name.lower()} {word}"
        for species, number, word in doubtful
        if number >= _LIKE_A_LENGTH
    ]
    if not large:
        return None
    message = f"{values.listed(large)} is a great many. Is it a length? Its sign goes before it."
    return Finding(CATCH_LARGE, message)


def spearing_findings(night: Spearing, measured: int) -> list[Finding]:
    """Check a night's count of speared fish against the number of them that were measured."""
    if night.number is None:
        message = "Fish were measured, but the night's count is missing. Type it after *."
    elif measured > night.number:
        message = f"{measured} fish were measured, but only {night.number} counted."
    else:
        return []
    return [Finding(MORE_EXAMINED, message)]


ILLEGAL_SIZE = declare("harvest-sublegal", "warning", "Kept at an illegal size")


def _illegal_size(fish: CreelFish, setup: Setup) -> Finding | None:
    if not fish.length or fish.released:
        return None
    species, show = setup.species.by_id[fish.species_id], setup.units.show
    minimum, slot_from, slot_to = species.minimum or 0, species.slot_from, species.slot_to
    if fish.length < minimum:
        cause = f"under the {show(minimum)} limit"
    elif slot_from and slot_to and slot_from <= fish.length < slot_to:
        cause = f"inside the protected slot, {show(slot_from)} up to {show(slot_to)}"
    else:
        return None
    message = f"A kept {species.name.lower()} of {show(fish.length)} is {cause}. Check the length."
    return Finding(ILLEGAL_SIZE, message, "length")


def check_examined(fish: CreelFish, day: dt.date, evidence: Evidence) -> list[Finding]:
    """Check an examined fish's length and tag, as if it had been netted last thing on its day."""
    lift = Lift(id="", crew_id=None, site_id="", gear="", day=day)
    capture = Fish(
        id=fish.id,
        lift_id=lift.id,
        species_id=fish.species_id,
        entered=_AFTER_EVERY_NETTED_FISH,
        length=fish.length,
        sex=fish.sex,
        tag_seen=fish.tag_seen,
        clip_seen=fish.clip_seen,
    )
    findings = []
    if finding := length_in_range(capture, evidence.species(capture), evidence.setup):
        findings.append(finding)
    if fish.tag_seen:
        # A ChainMap adds the one lift without copying the rest. Nothing is written through it.
        lifts = ChainMap({lift.id: lift}, evidence.lifts)  # type: ignore[arg-type]
        findings += check_recapture(capture, dataclasses.replace(evidence, lifts=lifts))
    return findings


COUNT_DUPLICATE = declare("count-duplicate", "warning", "Counted twice")


def count_findings(
    counts: Sequence[Count], others: Iterable[Count], setup: Setup
) -> list[tuple[Count, Finding]]:
    """Check some counts' dates, and that none of `others` counts the same thing at that time."""

    def occasion(count: Count) -> tuple[dt.date, int | None, str, str]:
        return count.day, count.time, count.section, count.mode

    count_ids = {occasion(other): other.id for other in others if other.time is not None}
    findings = []
    for count in counts:
        if finding := _outside_periods(count.day, setup):
            findings.append((count, finding))
    for count in counts:
        if finding := dates.future_day(count.day, setup):
            findings.append((count, finding))
        findings += [(count, finding) for finding in own_field_findings(count, setup)]
        if count_ids.get(occasion(count)) not in (None, count.id):
            message = (
                f"{calendar.COUNTED[count.mode]} have another count at "
                f"{values.clock(count.time)}. Is it in twice?"
            )
            findings.append((count, Finding(COUNT_DUPLICATE, message, "time")))
    return findings


# These run on every interview that is typed, edited, imported or reviewed.
CHECKS = (
    trip_length,
    date_outside_survey,
    date_in_future,
    party_too_small,
    over_bag,
    out_of_season,
    more_examined_than_kept,
    number_like_a_length,
)

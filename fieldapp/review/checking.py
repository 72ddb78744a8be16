"""Gathering from a snapshot the facts that the checks in `rules` need, and running the checks."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from db import gaps
from db.records import (
    AgeReading,
    Count,
    CreelFish,
    Decline,
    Fish,
    Interview,
    Lift,
    Record,
    Shift,
    SignOff,
    Spearing,
    TagNote,
    TagReturn,
)
from fieldapp.entry.netting import nights
from fieldapp.results.netting import stock
from fieldapp.review import sign_off, slipped_runs
from fieldapp.rules import creel, dates
from fieldapp.rules.ages import age_in_range
from fieldapp.rules.findings import RecordFinding
from fieldapp.rules.fish import check_fish
from fieldapp.rules.lifts import check_lift
from fieldapp.rules.purposes import check_purpose, purpose_facts
from fieldapp.rules.returns import reward_twice, tags_of
from fieldapp.rules.samples import Samples
from fieldapp.rules.whole_survey import SurveyFacts, check_survey
from fieldapp.survey.snapshot import Progress, Snapshot


def all_findings(snapshot: Snapshot, progress: Progress) -> Iterator[RecordFinding]:
    """Run every check but the search for twins. The latest lifts come first."""
    latest_first = sorted(
        snapshot.lifts.values(),
        key=lambda lift: (lift.day or lift.set_day, lift.entered, lift.id),
        reverse=True,
    )
    yield from netting_findings(snapshot, latest_first, progress)
    for lift in snapshot.lifted:
        for finding in nights.reviewed_findings(lift, snapshot.sources(), snapshot.setup):
            yield lift, finding
    yield from survey_findings(snapshot)
    yield from slipped_runs.findings(snapshot)
    yield from creel_findings(snapshot)
    yield from return_findings(snapshot)
    yield from age_findings(snapshot)


def netting_findings(
    snapshot: Snapshot, lifts: Iterable[Lift], progress: Progress = lambda _: None
) -> Iterator[RecordFinding]:
    """Check some lifts and their fish, just as they would be checked at entry."""
    by_site_and_day = defaultdict(list)
    for lift in snapshot.lifts.values():
        by_site_and_day[lift.site_id, lift.day].append(lift)
    samples = Samples(snapshot.fish.values())
    purposes = purpose_facts(snapshot.lifts.values(), snapshot.setup)
    for done, lift in enumerate(lifts):
        progress(done / len(snapshot.lifts))
        for finding in check_lift(lift, by_site_and_day[lift.site_id, lift.day], snapshot.setup):
            yield lift, finding
        for finding in check_purpose(lift, purposes):
            yield lift, finding
        before: list[Fish] = []
        for fish in snapshot.by_lift[lift.id]:
            sharing = samples.sharing(fish) if fish.sample else ()
            for finding in check_fish(fish, before, snapshot.evidence, sharing_sample=sharing):
                yield fish, finding
            before.append(fish)


def survey_findings(snapshot: Snapshot) -> Iterator[RecordFinding]:
    """Run the checks that need the whole survey, such as that for tags unaccounted for."""
    yield from check_survey(_survey_facts(snapshot))


def creel_findings(snapshot: Snapshot) -> Iterator[RecordFinding]:
    """Check every interview, count, refusal and night of spearing."""
    interviewed = Counter[tuple[dt.date, str]]()  # the anglers of each party, so far
    for angler in snapshot.anglers:
        party = (angler.interview.day, angler.interview.party)
        yield from creel.check_angler(angler, interviewed[party] + 1, snapshot.evidence)
        interviewed[party] += creel.anglers_in(angler.interview)
    counts = sorted(snapshot.of(Count).values(), key=lambda count: count.id)
    yield from creel.count_findings(counts, others=counts, setup=snapshot.setup)
    dated: list[Spearing | Decline] = [*snapshot.of(Spearing).values()]
    dated += snapshot.of(Decline).values()
    for record in dated:
        if finding := dates.future_day(record.day, snapshot.setup):
            yield record, finding
    yield from _speared_fish_findings(snapshot)


def _speared_fish_findings(snapshot: Snapshot) -> Iterator[RecordFinding]:
    measured = Counter[Spearing]()
    for fish in snapshot.of(CreelFish).values():
        if fish.spearing_id:
            night = snapshot.of(Spearing)[fish.spearing_id]
            measured[night] += 1
            for finding in creel.check_examined(fish, night.day, snapshot.evidence):
                yield fish, finding
    for night, number in measured.items():
        for finding in creel.spearing_findings(night, number):
            yield night, finding


def return_findings(snapshot: Snapshot) -> Iterator[RecordFinding]:
    """Check every tag return, oldest first."""
    rewarded: set[str] = set()
    for returned in sorted(snapshot.of(TagReturn).values(), key=lambda one: (one.day, one.id)):
        for finding in snapshot.resightings.check(returned, snapshot.evidence):
            yield returned, finding
        if second_voucher := reward_twice(returned, rewarded):
            yield returned, second_voucher
        if returned.voucher_sent:
            rewarded |= tags_of(returned.tag, snapshot.evidence.history(returned.tag))


def age_findings(snapshot: Snapshot) -> Iterator[RecordFinding]:
    """Check each reading against its species, and each settled age against its fish's length."""
    readings = snapshot.of(AgeReading)
    for _, reading in sorted(readings.items()):
        fish = snapshot.fish.get(reading.fish_id)
        if fish and (finding := age_in_range(reading.age, snapshot.evidence.species(fish))):
            yield reading, finding
    if readings or any(fish.age is not None for fish in snapshot.fish.values()):
        from fieldapp.results.ages import sample_ages  # here, since it is slow to import

        yield from sample_ages.length_findings(snapshot, sample_ages.verdicts(snapshot))


def _survey_facts(snapshot: Snapshot) -> SurveyFacts:
    uses = stock.series_use(snapshot.fish.values(), snapshot.setup, snapshot.of(TagNote).values())
    return SurveyFacts(
        setup=snapshot.setup,
        lifts=sorted(snapshot.lifts.values(), key=lambda lift: (lift.entered, lift.id)),
        fish_by_lift=snapshot.by_lift,
        last_day=max(snapshot.days, default=None),
        skipped_tags={use.series: use.gaps for use in uses},
        changed_days=_changed_days(snapshot),
        shifts_ahead=_shifts_ahead(snapshot),
        contested=snapshot.contested,
        missing_work=snapshot.gaps,
        recovered=_recovered(snapshot),
    )


def _changed_days(snapshot: Snapshot) -> dict[SignOff, str]:
    changed = {}
    for signed in snapshot.of(SignOff).values():
        state = sign_off.day_state(snapshot, signed.day)
        if state.changes:
            changed[signed] = state.sentence
    return changed


def _shifts_ahead(snapshot: Snapshot) -> list[Shift]:
    worked = {count.day for count in snapshot.of(Count).values()}
    worked |= {interview.day for interview in snapshot.of(Interview).values()}
    shifts = snapshot.of(Shift).values()
    ahead = [shift for shift in shifts if shift.day not in worked and not shift.cancelled]
    return sorted(ahead, key=lambda shift: shift.day)


def _recovered(snapshot: Snapshot) -> list[Record]:
    records = [snapshot.find(gap.id) for gap in snapshot.gaps if gap.lacks == gaps.RECORD]
    return [record for record in records if record]

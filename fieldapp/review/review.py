"""Every finding in a survey, with what has been decided about each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from db.records import (
    AgeReading,
    Contact,
    Count,
    CreelFish,
    Decline,
    Fish,
    Interview,
    InterviewCatch,
    Lift,
    MissedCount,
    Override,
    Record,
    Setting,
    Shift,
    SignOff,
    Spearing,
    SurveyInfo,
    TagNote,
    TagReturn,
    TagSeries,
)
from db.tag_key import tag_key
from fieldapp import values
from fieldapp.protocol.wording import subject_of
from fieldapp.review.checking import all_findings
from fieldapp.review.twins.finding import LISTED_BY_PAIR, twin_findings
from fieldapp.review.twins.sides import Twins
from fieldapp.rules import catalog
from fieldapp.rules.findings import Finding, RecordFinding
from fieldapp.rules.tagging import TAG_OUT_OF_SERIES
from fieldapp.rules.whole_survey import WORK_MISSING
from fieldapp.survey.snapshot import Progress, Snapshot

# People read "kept" as harvested, so that status has other words wherever it is shown.
SAVED_ANYWAY = "saved anyway"
# The review lists its items in this order of their states.
_STATES = ("error", "warning", SAVED_ANYWAY, "prompt", "accepted")


class ReviewItem(NamedTuple):
    """A finding, the record that it is listed under, and any decision made about it."""

    record: Record
    finding: Finding
    override: Override | None = None
    twins: Twins | None = None  # the two sides to compare, where something was entered twice

    @property
    def status(self) -> str:
        """The status in JSON. `kept` was saved anyway, with one key; `accepted` has a reason."""
        if self.override is None:
            return "open"
        return "accepted" if self.override.reason else "kept"

    @property
    def state(self) -> str:
        """What people read: the severity of an open finding, or else what was decided about it."""
        if self.status == "open":
            return self.finding.severity
        return SAVED_ANYWAY if self.status == "kept" else self.status


def review(snapshot: Snapshot, progress: Progress = lambda _: None) -> list[ReviewItem]:
    """List the open findings worst first, then those saved anyway, reminders, and the accepted."""
    findings = list(all_findings(snapshot, progress))
    items = [
        ReviewItem(
            record=pair.record, finding=pair.finding, override=pair.override, twins=pair.twins
        )
        for pair in twin_findings(snapshot, progress)
    ]
    # A record can fail one check in two ways, and its one override then covers both.
    overrides = {(one.record_id, one.code): one for one in snapshot.of(Override).values()}
    unmatched = dict(overrides)
    miswritten = _miswritten_tags(findings)
    for record, finding in findings:
        if finding.code in LISTED_BY_PAIR:
            continue
        override = overrides.get((record.id, finding.code))
        unmatched.pop((record.id, finding.code), None)
        # A tag written down wrongly leaves a gap, which is no fault of the fish after it.
        if finding.code == TAG_OUT_OF_SERIES and _follows_one_of(miswritten, record, snapshot):
            continue
        if override and _has_outgrown(override, record, finding):
            override = None
        items.append(ReviewItem(record, finding, override))
    items += _values_set_aside(list(unmatched.values()), snapshot)
    return sorted(items, key=lambda item: (_STATES.index(item.state), item.finding.rank))


def _has_outgrown(override: Override, record: Record, finding: Finding) -> bool:
    """Say whether more tags, or more work, have gone missing since the first were explained."""
    can_grow = isinstance(record, TagSeries) or finding.code == WORK_MISSING
    return can_grow and override.message != finding.message


def _miswritten_tags(findings: Sequence[RecordFinding]) -> set[str]:
    """Return the keys of the tags that were most likely applied, but recorded as some other."""
    likeliest_fixes = [finding.fixes[0] for _, finding in findings if finding.fixes]
    return {tag_key(str(fix.value)) for fix in likeliest_fixes if fix.field == "tag_applied"}


def _follows_one_of(keys: set[str], fish: Record, snapshot: Snapshot) -> bool:
    """Say whether a fish's tag is its crew's, comes just after one of these, and is followed."""
    assert isinstance(fish, Fish)
    key = tag_key(fish.tag_applied or "")
    series = snapshot.setup.series_of(key)
    if not series or not series.serves(snapshot.evidence.crew_id(fish)):
        return False
    number = series.number_of(key) or 0
    return series.key(number - 1) in keys and series.key(number + 1) in snapshot.by_tag


def _values_set_aside(unmatched: Sequence[Override], snapshot: Snapshot) -> Iterator[ReviewItem]:
    """List each impossible value that was moved to a comment, given the overrides of no finding.

    Such a record no longer fails its check, but it is still to be settled.
    """
    for override in unmatched:
        if override.code not in catalog.ERRORS:
            continue
        record = snapshot.find(override.record_id)
        if isinstance(record, Fish | CreelFish | Interview) and record.comment:
            yield ReviewItem(record, Finding(override.code, override.message), override)


def where(record: Record, snapshot: Snapshot) -> str:
    """Say in a few words where a person would look for a record."""
    match record:
        case Fish():
            place_in_lift = snapshot.by_lift[record.lift_id].index(record) + 1
            return f"{snapshot.evidence.where(record)}, fish {place_in_lift}"
        case Lift():
            setup = snapshot.setup
            if record.site_id not in setup.sites:  # twins that were both deleted, with their site
                setup = snapshot.with_deleted.setup
            return setup.lift_name(record) if record.day else setup.sites[record.site_id].name
        case TagSeries():
            return f"Tags {record.first}–{record.last}"
        case TagNote():
            return (
                f"Tags {record.tag}–{record.last_tag}" if record.last_tag else f"Tag {record.tag}"
            )
        case TagReturn():
            return f"{values.day_name(record.day)}, return of {record.tag}"
        case AgeReading() if record.fish_id in snapshot.fish:
            return f"Sample {snapshot.fish[record.fish_id].sample}, read by {record.reader}"
        case CreelFish():
            return where(owner_of(record, snapshot), snapshot)
        case InterviewCatch():
            return where(snapshot.of(Interview)[record.interview_id], snapshot)
        case Interview():
            words = [f"{values.day_name(record.day)},", values.clock(record.end), "interview"]
            return " ".join(filter(None, [*words, record.label]))
        case Count():
            return f"{values.day_name(record.day)}, {values.clock(record.time)} count"
        case MissedCount():
            return f"{values.day_name(record.day)}, missed {values.clock(record.time)} count"
        case Decline():
            return f"{values.day_name(record.day)}, refusal"
        case Spearing():
            return f"{values.day_name(record.day)}, spearing"
        case SignOff() | Shift():
            return values.day_name(record.day)
        case SurveyInfo():
            return "The survey"
        case Setting():
            return f"Protocol, {subject_of(record.name)}"
        case Contact():
            return "Contact"  # an angler's name is private
        case _:
            return f"{type(record).__name__} {getattr(record, 'name', '')}".strip()


def owner_of(fish: CreelFish, snapshot: Snapshot) -> Interview | Spearing:
    """Return the interview, or the night of spearing, at which a fish was examined."""
    if interview := snapshot.of(Interview).get(fish.interview_id or ""):
        return interview
    return snapshot.of(Spearing)[fish.spearing_id or ""]


def tally(items: list[ReviewItem]) -> str:
    """Sum up a review in one sentence, such as: 2 errors to settle; 1 accepted."""
    counts = Counter(item.state for item in items)
    to_settle = [
        values.plural(counts[state], state) for state in ("error", "warning") if counts[state]
    ]
    text = f"{values.listed(to_settle)} to settle" if to_settle else "Nothing to settle"
    for state in (SAVED_ANYWAY, "accepted"):
        if counts[state]:
            text += f"; {counts[state]:,} {state}"
    return f"{text}."

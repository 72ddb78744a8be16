"""The fish examined for marks after spring netting, and which of them count in C and R."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from db.records import CreelFish, Fish, Interview
from db.tag_key import tag_key
from fieldapp.errors import InputError
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from
from fieldapp.results.length_note import require_one_kind
from fieldapp.results.netting import individuals
from fieldapp.results.netting.groups import Group
from fieldapp.results.season.marked import Marks, SumLine
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import folded

YEAR = dt.timedelta(days=365)
SOURCES = {
    "creel": "Examined by the creel clerk",
    "run": "Caught in the recapture run, each fish once",
    "netting": "Caught in summer netting",
    "next year": "Caught in the next year's netting, each fish once",
}
# The categories of fish that are left out of C.
_LEFT_OUT = {
    "unmeasured": "Netted, but not measured",
    "short": "Under legal size",
    "grown": "Unmarked, and small enough to have grown into legal size",
    "grown clipped": "Marked in spring when under legal size",
}
# The categories of fish that count in R.
_RECAPTURED = {"tag": "With a tag of this survey", "clip": "With the clip and no tag"}


class Examined(NamedTuple):
    """One fish of the second sample, or a tally of `number` fish alike."""

    source: str  # a key of SOURCES
    category: str  # a key of _LEFT_OUT or _RECAPTURED, or else "unmarked"
    number: int
    sex: str
    spring_length: int | None  # its length, less its growth since marking
    length: int | None
    months: int  # of growth since marking
    gain: int | None  # in length since it was tagged, if it has a known tag

    @property
    def is_counted(self) -> bool:
        """A fish counts in C only if it was of legal size in spring."""
        return self.category not in _LEFT_OUT

    @property
    def is_recapture(self) -> bool:
        return self.category in _RECAPTURED


class SampleCounts(NamedTuple):
    """These are C and R of the single census."""

    caught: int
    recaptured: int


class _LaterCapture(NamedTuple):
    """A fish that was handled after marking ended, before it is given its category."""

    source: str
    day: dt.date
    fish: Fish | CreelFish
    clip: str | None  # the clip that it came with, unless that was another survey's


def months_grown(day: dt.date, marking_ends: dt.date, setup: Setup) -> int:
    """Count the growing months that have begun since the month in which marking ended.

    By default June is the first. The count never passes one year's growing season.
    """
    first_month = setup.settings.growth_starts
    season_length = setup.settings.growth_months
    # Months are numbered on from year to year, so that the range can cross New Year.
    months = range(marking_ends.year * 12 + marking_ends.month + 1, day.year * 12 + day.month + 1)
    growing = [month for month in months if (month - first_month) % 12 < season_length]
    return min(len(growing), season_length)


def second_sample(
    snapshot: Snapshot, marks: Marks, monthly_growth: int, next_year: Snapshot | None = None
) -> list[Examined]:
    """List the fish examined in the year after marking, or else those of next year's netting.

    The monthly growth is a stored length.
    """
    if next_year:
        captures = _captures_of_next_year(snapshot, marks, next_year)
    else:
        captures = _captures_after_marking(snapshot, marks)
    setup = snapshot.setup
    limit = legal_from(marks.species)
    legal_fish = Group("legal", marks.species, setup)
    other_taggings: dict[str, Fish] = {}  # by the key of each tag that no marking lift applied
    for tagged in snapshot.fish.values():
        if tagged.tag_applied and snapshot.purposes.get(tagged.lift_id) != "marking":
            other_taggings |= dict.fromkeys(individuals.keys_applied(tagged), tagged)
    sample = []
    for capture in captures:
        fish = capture.fish
        months = months_grown(capture.day, marks.marking_ends, setup)
        growth = monthly_growth * months
        category = _category(
            capture,
            legal_fish,
            marks=marks,
            growth=growth,
            other_taggings=other_taggings,
            setup=setup,
        )
        spring_length = fish.length
        if spring_length:
            # A fish that counts was legal in spring, even if it has grown less than most.
            spring_length = max(spring_length - growth, limit)
        sample.append(
            Examined(
                source=capture.source,
                category=category,
                number=fish.number if isinstance(fish, Fish) else 1,
                sex=fish.sex,
                spring_length=spring_length,
                length=fish.length,
                months=months,
                gain=_gain(fish, marks),
            )
        )
    return sample


def _gain(fish: Fish | CreelFish, marks: Marks) -> int | None:
    known = marks.by_tag.get(tag_key(fish.tag_seen)) if fish.tag_seen else None
    if known and known.first_capture.length and fish.length:
        return fish.length - known.first_capture.length
    return None


def _category(
    capture: _LaterCapture,
    legal_fish: Group,
    *,
    marks: Marks,
    growth: int,
    other_taggings: Mapping[str, Fish],
    setup: Setup,
) -> str:
    """Decide whether a fish was of legal size in spring, and whether it was marked then."""
    fish, clip = capture.fish, capture.clip
    if isinstance(fish, Fish):
        keys = individuals.keys_seen(fish)
    else:
        keys = [tag_key(fish.tag_seen)] if fish.tag_seen else []
    tagging = next((other_taggings[key] for key in keys if key in other_taggings), None)
    if tagging and marks.by_tag.keys().isdisjoint(keys):
        # Such a tag is no spring mark. What counts is what the fish wore when it got that tag.
        keys, clip = individuals.keys_seen(tagging), tagging.clip_seen
    if known := next((marks.by_tag[key] for key in keys if key in marks.by_tag), None):
        return "tag" if known.legal else "grown clipped"
    if any(setup.series_of(key) and key not in other_taggings for key in keys):
        return "tag"

    clipped = setup.is_own_clip(clip)
    length, limit = capture.fish.length, legal_from(marks.species)
    longest_sublegal = limit - setup.units.step
    # A fish that an angler kept is taken to be legal, even if the clerk did not measure it.
    if length is None and capture.source != "creel":
        return "unmeasured"
    if length and length < limit:
        return "short"
    if clipped and not legal_fish.is_mark(clip):
        return "grown clipped"
    may_have_grown_in = length is not None and length <= longest_sublegal + growth
    if not clipped:
        return "grown" if may_have_grown_in else "unmarked"
    if may_have_grown_in and marks.has_short_clips:
        return "grown clipped"
    return "tag" if keys else "clip"


def _captures_after_marking(snapshot: Snapshot, marks: Marks) -> Iterator[_LaterCapture]:
    """Yield the fish that the clerk examined, and then those of the run and of summer nets."""
    interviews = snapshot.of(Interview)
    last_day = marks.marking_ends + YEAR
    for examined in snapshot.of(CreelFish).values():
        if examined.released:  # the clerk may have only the angler's word that it had no mark
            continue
        if examined.interview_id and examined.species_id == marks.species.id:
            day = interviews[examined.interview_id].day
            if marks.marking_ends < day <= last_day:
                yield _LaterCapture("creel", day, examined, clip=examined.clip_seen)
    in_run = snapshot.catch_for("recapture", marks.species.id, last_day)
    each_once = [fish for fish in in_run if not individuals.has_tag(fish)]
    each_once += [history[0] for history in individuals.tag_histories(in_run, snapshot)]
    for fish in each_once:
        day = snapshot.evidence.day(fish)
        if day >= marks.marking_ends and not snapshot.setup.is_run_clip(fish.clip_seen):
            yield _LaterCapture("run", day, fish, clip=fish.clip_seen)
    handled: set[tuple[dt.date, str]] = set()  # a tagged fish counts only once a day
    for fish in snapshot.catch_for("summer", marks.species.id, last_day):
        day = snapshot.evidence.day(fish)
        tags = {(day, key) for key in individuals.keys_of(fish)}
        if tags.isdisjoint(handled):
            yield _LaterCapture("netting", day, fish, clip=fish.clip_seen)
        handled |= tags


def require_next_year(ours: Setup, theirs: Setup) -> None:
    """Refuse a second survey unless it is of the same lake, one year later."""
    is_same_lake = folded(theirs.info.lake) == folded(ours.info.lake)
    if not is_same_lake or theirs.info.year != ours.info.year + 1:
        raise InputError(f"{theirs.title} is not the year after {ours.title} on the same lake.")
    require_one_kind(ours, theirs)


def _captures_of_next_year(
    snapshot: Snapshot, marks: Marks, next_year: Snapshot
) -> Iterator[_LaterCapture]:
    """Yield each fish of the next spring's netting, at its first capture there."""
    ours, theirs = snapshot.setup, next_year.setup
    require_next_year(ours, theirs)
    species = theirs.species.get(marks.species.name) or theirs.species.get(marks.species.code)
    if species is None:
        return
    catch = next_year.catch_for("marking", species.id)
    handled: set[str] = set()
    for fish in sorted(catch, key=next_year.evidence.order):
        tags = set(individuals.keys_of(fish))
        has_their_clip = theirs.is_own_clip(fish.clip_seen)
        # That year's own clip on an untagged fish means that they had handled it already.
        is_repeat = not tags.isdisjoint(handled) or (has_their_clip and not fish.tag_seen)
        handled |= tags
        if not is_repeat:
            clip = None if has_their_clip else fish.clip_seen
            yield _LaterCapture("next year", next_year.evidence.day(fish), fish, clip=clip)


def counts(sample: Sequence[Examined]) -> SampleCounts:
    return SampleCounts(
        caught=sum(fish.number for fish in sample if fish.is_counted),
        recaptured=sum(fish.number for fish in sample if fish.is_recapture),
    )


def steps(sample: Sequence[Examined]) -> list[SumLine]:
    """Show how the fish that were examined add up to C and to R."""
    tally = Counter[str]()
    for fish in sample:
        tally[fish.source] += fish.number
        tally[fish.category] += fish.number
    caught, recaptured = counts(sample)
    return [
        *(SumLine(words, tally[key]) for key, words in SOURCES.items() if tally[key]),
        *(SumLine(words, -tally[key]) for key, words in _LEFT_OUT.items() if tally[key]),
        SumLine("Examined, and legal in spring", caught, total="C"),
        *(SumLine(words, tally[key]) for key, words in _RECAPTURED.items() if tally[key]),
        SumLine("Recaptured", recaptured, total="R"),
    ]

"""The fish that carry this survey's marks when spring netting ends."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from db.records import Fish, Species
from db.tag_key import tag_key
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import is_adult, legal_from
from fieldapp.results.netting import individuals
from fieldapp.results.netting.groups import Group
from fieldapp.rules.returns import Resighting
from fieldapp.survey.snapshot import Snapshot

# What is counted on the way to M. The first two are first captures, and give the adult ratio.
_Event = Literal["legal", "adult", "tagged", "retagged", "otherwise marked", "died", "harvested"]
_STRAY_CLIPS = 0.02  # of all clips. So few on short fish are slips of the crew, and no practice


@dataclass(frozen=True)
class SumLine:
    """One line of the sum that leads to M, C or R. A line that is a total has that letter."""

    what: str
    fish: int
    total: str = ""


@dataclass(eq=False)
class TaggedFish:
    """One fish, followed through all its captures and all the tags that it has worn."""

    first_capture: Fish
    legal: bool  # at its first capture
    tag: str  # the key of the last tag that it was given or seen with; of two, any reward tag
    alive: bool = True


@dataclass
class Marks:
    """One species' marked fish on the last day of marking."""

    species: Species
    marking_ends: dt.date
    by_tag: dict[str, TaggedFish] = field(default_factory=dict)
    # Each legal fish at its marking, and with a minus sign, each one that was lost again.
    changes: list[tuple[Fish, int]] = field(default_factory=list)
    steps: list[SumLine] = field(default_factory=list)
    adult_ratio: float | None = None  # adults for each legal fish, among first captures
    has_short_clips: bool = True  # fish under legal size were given the legal fish's clip

    @property
    def number(self) -> int:
        """M is the number of legal fish that are marked and alive."""
        return max(sum(change for _, change in self.changes), 0)

    @property
    def at_large(self) -> list[TaggedFish]:
        """These are the living legal fish that wear a known tag."""
        each_once = dict.fromkeys(self.by_tag.values())  # a retagged fish is under both its tags
        return [fish for fish in each_once if fish.legal and fish.alive]


def marks_of(
    snapshot: Snapshot, species: Species, marking_ends: dt.date, reports: Iterable[Resighting]
) -> Marks:
    """Follow every fish through spring netting, to find which are marked and alive at its end.

    The rules are the daily table's, so M is what the day after netting would have started with.
    """
    marks = Marks(species, marking_ends)
    events = Counter[_Event]()
    setup, purposes = snapshot.setup, snapshot.purposes
    legal_fish = Group("legal", species, setup)
    catch = snapshot.catch_by_species().get(species.id, [])
    # The first capture of each fish that another kind of lift tagged before any marking lift did.
    tagged_elsewhere: dict[str, Fish] = {}
    for fish in sorted(catch, key=snapshot.evidence.order):
        if purposes[fish.lift_id] == "marking":
            _add_capture(
                fish, marks, events, legal_fish, tagged_elsewhere=tagged_elsewhere, setup=setup
            )
        elif purposes[fish.lift_id] != "summer":
            # The run comes after the day's marking, so a fish that dies in it was at large.
            day = snapshot.evidence.day(fish)
            in_time = day < marking_ends or (
                day == marking_ends and purposes[fish.lift_id] == "index"
            )
            if in_time and fish.fate != "released":
                _add_death(fish, marks, events, legal_fish)
            _follow_tags(fish, marks, tagged_elsewhere)
    for report in reports:
        known = marks.by_tag.get(tag_key(report.tag))
        if not (known and report.harvested):
            continue
        if snapshot.evidence.day(known.first_capture) <= report.day <= marking_ends:
            _remove(known, "harvested", marks, events)
    marking = [fish for fish in catch if purposes[fish.lift_id] == "marking"]
    marks.has_short_clips = _has_short_clips(marking, species, legal_fish)
    if events["legal"]:
        marks.adult_ratio = events["adult"] / events["legal"]
    steps = [
        SumLine("Tags put on legal fish", events["tagged"]),
        SumLine("Tags that replaced a lost or removed one", -events["retagged"]),
        SumLine("Legal fish marked by the clip alone, or an older tag", events["otherwise marked"]),
        SumLine("Marked fish that died in netting", -events["died"]),
        SumLine("Marked fish harvested before netting ended", -events["harvested"]),
    ]
    marks.steps = [step for step in steps if step.fish]
    marks.steps.append(SumLine("Legal fish marked and alive", marks.number, total="M"))
    return marks


def _has_short_clips(catch: Sequence[Fish], species: Species, legal_fish: Group) -> bool:
    """Say whether enough fish were clipped under legal size for a clip alone to be in doubt."""
    limit = legal_from(species)
    clipped = [fish for fish in catch if legal_fish.is_mark(fish.clip_applied)]
    short_clipped = sum(fish.number for fish in clipped if (fish.length or limit) < limit)
    if short_clipped > _STRAY_CLIPS * sum(fish.number for fish in clipped):
        return True
    if (species.mark_from or 0) >= limit:
        return False
    # The protocol clips short fish. Only a file that has both them and its clips can deny that.
    has_short_fish = any((fish.length or limit) < limit for fish in catch)
    return short_clipped > 0 or not (clipped and has_short_fish)


def _remove(known: TaggedFish, cause: _Event, marks: Marks, events: Counter[_Event]) -> None:
    """Take a dead fish out of M, once, however often its death is reported."""
    if known.alive and known.legal:
        events[cause] += 1
        marks.changes.append((known.first_capture, -1))
    known.alive = False


def _known(fish: Fish, marks: Marks) -> TaggedFish | None:
    """Find the marked fish that a capture is of, by either of the tags that it came with."""
    if not fish.tag_seen:
        return None
    keys = individuals.keys_seen(fish)
    return next((marks.by_tag[key] for key in keys if key in marks.by_tag), None)


def _add_death(fish: Fish, marks: Marks, events: Counter[_Event], legal_fish: Group) -> None:
    """Take a fish that died in a lift out of M, if it was in it."""
    if known := _known(fish, marks):
        _remove(known, "died", marks, events)
    elif legal_fish.holds(fish) and legal_fish.is_mark(fish.clip_seen):
        events["died"] += fish.number
        marks.changes.append((fish, -fish.number))


def _follow_tags(fish: Fish, marks: Marks, tagged_elsewhere: dict[str, Fish]) -> None:
    """Note the tags of a fish in a recapture or index lift, which can mark no new fish."""
    keys = individuals.keys_of(fish)
    if known := _known(fish, marks):
        marks.by_tag.update(dict.fromkeys(keys, known))
    else:
        first = next((tagged_elsewhere[key] for key in keys if key in tagged_elsewhere), fish)
        tagged_elsewhere.update(dict.fromkeys(keys, first))


def _add_capture(
    fish: Fish,
    marks: Marks,
    events: Counter[_Event],
    legal_fish: Group,
    *,
    tagged_elsewhere: Mapping[str, Fish],
    setup: Setup,
) -> None:
    """Bring the marks up to date with the next capture in a marking lift, in order of time."""
    seen, applied = individuals.keys_seen(fish), individuals.keys_applied(fish)
    released = fish.fate == "released"
    known = _known(fish, marks)
    legal = known.legal if known else legal_fish.holds(fish)
    # What another kind of lift gave a fish is no mark, so it counts as it came to that lift.
    first = next((tagged_elsewhere[key] for key in seen if key in tagged_elsewhere), fish)
    is_unrecorded = not known and any(map(setup.series_of, individuals.keys_seen(first)))
    if is_unrecorded:
        # The tag is this survey's, but its marking is not in this file. The fish never reached M,
        # so it must not be able to leave it.
        known = TaggedFish(fish, legal, tag=seen[0], alive=False)

    is_clipped = setup.is_own_clip(first.clip_seen)
    if known or (is_clipped and (not legal or legal_fish.is_mark(first.clip_seen))):
        if applied and legal:
            events["tagged"] += 1
            events["retagged"] += 1
        if not (released or is_unrecorded):
            _add_death(fish, marks, events, legal_fish)
    else:
        if is_adult(marks.species, fish.length, fish.sex):
            events["adult"] += fish.number
        if legal:
            events["legal"] += fish.number
        if legal and released and (seen or applied or legal_fish.is_mark(fish.clip_applied)):
            events["tagged" if applied else "otherwise marked"] += fish.number
            marks.changes.append((fish, fish.number))

    # A new tag replaces the old one, unless the species is meant to wear two.
    worn = applied + seen if marks.species.double_tagged else applied or seen
    if worn:
        tag = worn[0] if len(worn) == 1 else max(worn, key=setup.is_reward)
        known = known or TaggedFish(fish, legal, tag=tag, alive=released)
        known.tag = tag
        marks.by_tag.update(dict.fromkeys(seen + applied, known))

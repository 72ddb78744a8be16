"""Slipped tags: a run of fish that are each recorded with the number of a neighbouring tag.

A tag that falls overboard unnoticed leaves every later fish wearing a higher number than its
record has. A tag that was recorded but never applied leaves them wearing a lower one.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from db.records import Fish, TagNote
from db.tag_key import tag_key
from fieldapp.protocol.series import Series
from fieldapp.protocol.tag_notes import SeriesNotes
from fieldapp.rules.evidence import Evidence
from fieldapp.rules.findings import declare

TAGS_SLIPPED = declare("tags-slipped", "warning", "Tags slipped")
TAGS_IN_DOUBT = declare("tags-in-doubt", "warning", "Tags in doubt")

_SOUGHT = (1, -1, 2, -2, 3, -3)  # the slips that recaptures are searched for, likeliest first
_CLOSE = 0.4  # a length within this share of the protocol's tolerance is a close fit
_LOOSE_FIT, _CLOSE_FIT = 1, 2  # the points that a recapture gives to a fish that it fits
_ENOUGH_POINTS = 5  # so no fewer than three tags, since two misread ones can fit by chance


class Clue(NamedTuple):
    """How well the recaptures of a tag fit the fish recorded with it, and that fish's neighbour."""

    number: int
    own: int  # points, or 0 for no fit
    neighbour: int

    @property
    def shows_slip(self) -> bool:
        return bool(self.neighbour) and not self.own

    @property
    def shows_no_slip(self) -> bool:
        return bool(self.own) and not self.neighbour


class Ledger:
    """The fish that were given each tag of a series, those seen with it, and the notes on it."""

    def __init__(self, series: Series, fish: Iterable[Fish], evidence: Evidence) -> None:
        self.series, self.evidence = series, evidence
        self.notes = SeriesNotes(series, evidence.tag_notes())
        self.given: dict[int, list[Fish]] = defaultdict(list)
        self.seen: dict[int, list[Fish]] = defaultdict(list)
        for one in fish:
            for tag, by_number in (
                (one.tag_applied, self.given),
                (one.second_tag_applied, self.given),
                (one.tag_seen, self.seen),
                (one.second_tag_seen, self.seen),
            ):
                if tag and (number := series.number_of(tag_key(tag))) is not None:
                    by_number[number].append(one)

    def clues(self, by: int) -> list[Clue]:
        """Compare each recaptured tag with the fish that would wear it after a slip of `by`."""
        return [
            Clue(
                number,
                own=self._points(number, number),
                neighbour=self._points(number, number - by),
            )
            for number in sorted(self.seen)
        ]

    def has_misfits(self) -> bool:
        return not all(self._points(number, number) for number in self.seen)

    def _points(self, seen: int, given: int) -> int:
        pairs = ((later, first) for later in self.seen[seen] for first in self.given.get(given, ()))
        return max((self._fit(later, first) for later, first in pairs), default=0)

    def _fit(self, later: Fish, first: Fish) -> int:
        """Score a recapture against a marking, by the limits that every recapture is checked by."""
        evidence, settings = self.evidence, self.evidence.setup.settings
        days_at_large = (evidence.day(later) - evidence.day(first)).days
        if later.id == first.id or days_at_large < 0 or later.species_id != first.species_id:
            return 0
        if {later.sex, first.sex} == {"M", "F"}:
            return 0
        if not (later.length and first.length):
            return _LOOSE_FIT
        growth = later.length - first.length
        tolerance = evidence.setup.units.stored(settings.recapture_tolerance)
        if abs(growth) <= tolerance * _CLOSE:
            return _CLOSE_FIT
        may_have_grown = growth > 0 and days_at_large > settings.no_growth_days
        return _LOOSE_FIT if may_have_grown or abs(growth) <= tolerance else 0


class Slip(NamedTuple):
    """A run of recorded numbers that ends out of step with the tags, and began in step."""

    ledger: Ledger
    by: int  # the true number less the recorded one
    numbers: range  # as recorded, from the earliest at which the slip can have begun
    is_end_known: bool = True
    is_read_back: bool = False  # a person has just read the tag that follows the run
    doubt: TagNote | None = None  # the note that left this slip to be settled later

    @property
    def starts(self) -> range:
        """Every place where it can have begun. A tag may have been lost after the last fish."""
        return range(self.numbers.start, self.numbers.stop + min(self.by, 0) + 1)

    def clues(self) -> list[Clue]:
        """Return the recaptures that tell something of where the slip began."""
        tags = range(self.numbers.start, self.numbers.stop + self.by)
        clues = self.ledger.clues(self.by)
        return [
            one for one in clues if one.number in tags and (one.shows_slip or one.shows_no_slip)
        ]

    def likely_starts(self) -> range:
        """Return the span of the starts that the fewest recaptures contradict."""
        clues = self.clues()
        right = [clue.number for clue in clues if clue.shows_no_slip]
        slipped = [clue.number - max(self.by, 0) for clue in clues if clue.shows_slip]
        against = {
            start: len(right) - bisect_left(right, start) + bisect_left(slipped, start)
            for start in self.starts
        }
        fewest = min(against.values())
        best = [start for start, count in against.items() if count == fewest]
        return range(best[0], best[-1] + 1)


class SlippedRun(NamedTuple):
    """A slip that recaptures have given away."""

    slip: Slip
    clues: Sequence[Clue]  # those that show it, in order

    @property
    def points(self) -> int:
        return sum(clue.neighbour for clue in self.clues)


def slipped_runs(ledger: Ledger) -> list[SlippedRun]:
    """Find the runs whose recaptures fit a neighbouring tag's fish, and not their own."""
    if not ledger.has_misfits():
        return []
    in_doubt = {number for numbers, _ in ledger.notes.doubts for number in numbers}
    found = []
    for by in _SOUGHT:
        clues = _without_strays([one for one in ledger.clues(by) if one.number not in in_doubt])
        right = [clue.number for clue in clues if clue.shows_no_slip]
        found += [SlippedRun(_bounded(ledger, by, run, right), run) for run in _runs(clues)]
    # Where two explanations have recaptures among each other's, the better one stands.
    best: list[SlippedRun] = []
    for run in sorted(found, key=lambda run: -run.points):
        first, last = run.clues[0].number, run.clues[-1].number
        if not any(first <= one.clues[-1].number and one.clues[0].number <= last for one in best):
            best.append(run)
    # A second slip on top of another is measured wrongly until the first has been put right.
    runs: list[SlippedRun] = []
    for run in sorted(best, key=lambda run: run.clues[0].number):
        if not runs or run.clues[0].number - run.slip.by not in runs[-1].slip.numbers:
            runs.append(run)
    return runs


def _without_strays(clues: Sequence[Clue]) -> list[Clue]:
    """Drop a lone recapture that fits its own record amid a slipped run. It was mismeasured."""
    telling = [clue for clue in clues if clue.shows_slip or clue.shows_no_slip]
    strays = set()
    for at in range(2, len(telling) - 2):
        around = (*telling[at - 2 : at], *telling[at + 1 : at + 3])
        if telling[at].shows_no_slip and all(clue.shows_slip for clue in around):
            strays.add(telling[at])
    return [clue for clue in clues if clue not in strays]


def _runs(clues: Sequence[Clue]) -> Iterator[list[Clue]]:
    """Yield each stretch of clues that shows a slip clearly enough."""
    run: list[Clue] = []
    points = most = 0
    for clue in clues:
        if clue.shows_slip:
            run.append(clue)
            points += clue.neighbour
            most = max(most, points)
        elif not clue.neighbour:
            points -= _CLOSE_FIT  # it fits neither fish, as a misread tag would
        if clue.shows_no_slip or points <= 0:
            if most >= _ENOUGH_POINTS:
                yield run
            run, points, most = [], 0, 0
    if most >= _ENOUGH_POINTS:
        yield run


def _bounded(ledger: Ledger, by: int, run: Sequence[Clue], right: Sequence[int]) -> Slip:
    """Widen a run of clues to the nearest places where the record is known to be right."""
    first = min(run[0].number, run[0].number - by)
    last = run[-1].number - by  # as recorded
    after_right = max((n + 1 for n in right if n < first), default=ledger.series.numbers.start)
    start = max(ledger.notes.checked_to(first), after_right, min(ledger.given) - max(by, 0))
    start = min(start, first)
    checked = [ledger.series.number_of(tag_key(note.tag)) for note in ledger.notes.checks.values()]
    limit = min((n for n in (*right, *checked) if n is not None and n > last), default=None)
    top = max([*ledger.given, *(number for number, _ in ledger.notes.lost)]) + 1
    if by > 0 and (end := _back_in_step(ledger, by, range(last + 1, limit or top), limit)):
        return Slip(ledger, by, range(start, end))
    if limit is None:
        return Slip(ledger, by, range(start, top))
    return Slip(ledger, by, range(start, limit), is_end_known=False)


def _back_in_step(ledger: Ledger, by: int, among: range, limit: int | None) -> int | None:
    """Find where the crew noticed, and passed over as many numbers as the record was behind."""
    after_fish = sorted(number + 1 for number in ledger.given if number + 1 in among)
    unused = [n for n in after_fish if not any(n + step in ledger.given for step in range(by))]
    skipped = [n for n in unused if n not in ledger.notes.accounted_for]
    if skipped:
        return skipped[0]
    # They may have called the proposed tag lost. That ends the run only if later tags are right.
    return unused[0] if limit and len(unused) == 1 else None


def slip_in_doubt(ledger: Ledger, numbers: range, note: TagNote, untagged: Sequence[Fish]) -> Slip:
    """Return the slip that a note left unsettled, given the fish whose tags it took off."""
    by = note.slip or 0
    if by < 0:
        # Those fish stood at the end of the run. Their numbers have since gone to others.
        for number in range(numbers.stop, numbers.stop - by):
            ledger.given.pop(number, None)
        ledger.notes.lost = [(n, lost) for n, lost in ledger.notes.lost if n < numbers.stop]
        for number, fish in enumerate(untagged, numbers.stop):
            ledger.given[number] = [fish]
    stop = max(numbers.start, numbers.stop - by)
    return Slip(ledger, by, range(numbers.start, stop), is_end_known=bool(by), doubt=note)

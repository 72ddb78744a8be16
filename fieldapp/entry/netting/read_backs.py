"""Keeping the proposed tags in step with the real ones: lost tags, and read-backs.

Both can be typed on the entry line after two points, with which no fish can begin.
"""

import datetime as dt
import re
from typing import NamedTuple

from db.current import batches
from db.records import TagNote, new_id
from db.tag_key import tag_key
from fieldapp import clock
from fieldapp.entry.hold import Hold
from fieldapp.entry.netting import slip_words
from fieldapp.entry.netting.open_lift import OpenLift
from fieldapp.entry.netting.supplies import Strip
from fieldapp.errors import InputError
from fieldapp.protocol.fields.tag_notes import MOST_SLIP
from fieldapp.protocol.tag_notes import LOST, READ
from fieldapp.rules.slips import Ledger, Slip
from fieldapp.rules.tagging import TAG_DUPLICATE, TAG_OUT_OF_SERIES

PREFIX = ".."
LOST_SIGN = "-"  # after the prefix
_TAG_LINE = re.compile(r"\s*[.,]{2}(.*)", re.DOTALL)  # some number pads give a comma for the point
_DIGITS = re.compile(r"\d{2,18}", re.ASCII)
_NEAR = 3  # a bare number this close to the next tag may be a read-back without its points
_LONGEST_RUN = 5000  # tags that are searched for the start of a slip


def after_prefix(text: str) -> str | None:
    """Return the rest of a line that is about a tag, or None for any other line."""
    line = _TAG_LINE.fullmatch(text)
    return line[1].strip() if line else None


def name_of(strip: Strip) -> str:
    """Name a strip's tags without giving away a number, like: yellow reward tag."""
    return f"{strip.series.record.colour} {strip.series.kind} tag".strip()


class Reading(NamedTuple):
    """The tag that a person read, as the next of a strip."""

    strip: Strip
    number: int

    @property
    def by(self) -> int:
        """How far the tags are ahead of the record."""
        return self.number - self.strip.position

    @property
    def tag(self) -> str:
        return self.strip.series.printed(self.number)

    @property
    def disagreement(self) -> str:
        expected = self.strip.series.printed(self.strip.position)
        return (
            f"The next {name_of(self.strip)} was read as {self.tag}, but the record has reached "
            f"{expected}. Unless it was misread, {slip_words.cause(self.by).lower()}"
        )


class ReadBacks:
    """Asks for and takes the read-backs of the crew that is working one lift."""

    def __init__(self, open_lift: OpenLift) -> None:
        self._open_lift = open_lift
        self._survey = open_lift.survey

    @property
    def day(self) -> dt.date:
        return self._open_lift.lift.day or clock.today()

    def _unchecked(self, least: int) -> list[Strip]:
        """Return the strips that have gone this far unread, the last used first."""
        lift = self._open_lift.lift
        if not self._survey.setup.settings.read_back_every or lift.finished:
            return []
        if lift.purpose not in (None, "marking"):
            return []
        strips = self._open_lift.supplies.strips
        behind = [one for one in strips if one.unchecked >= least and one.next is not None]
        return sorted(behind, key=lambda strip: -strip.last_entered)

    @property
    def due(self) -> Strip | None:
        """The strip whose next tag the protocol now wants read back, if any."""
        due = self._unchecked(self._survey.setup.settings.read_back_every)
        # The question must not change under a person who is answering it, so no matter which
        # strip was used last, they are asked about in one order.
        return next((strip for strip in self._open_lift.supplies.strips if strip in due), None)

    def due_at_finish(self) -> list[Strip]:
        """Return the strips that this lift has used since they were last read."""
        first = min((fish.entered for fish in self._open_lift.fish), default=None)
        if first is None:
            return []
        return [strip for strip in self._unchecked(1) if strip.last_entered >= first]

    def strip_in_use(self, reward: bool) -> Strip:
        strip = self._open_lift.supplies.small_strip(reward)
        if strip is None:
            raise InputError("This crew has no tags left. Add a series in Setup.")
        return strip

    def strip_of_series(self, series_id: str) -> Strip:
        for strip in self._open_lift.supplies.strips:
            if strip.series.record.id == series_id:
                return strip
        raise InputError("That series is no longer this crew's. Leave this empty.")

    def read(self, digits: str, strip: Strip) -> Reading:
        """Work out which tag ends in these digits. A whole number may be of another strip."""
        if not _DIGITS.fullmatch(digits):
            raise InputError("Type the last three digits of the next tag, and nothing else.")
        others = [one for one in self._open_lift.supplies.strips if one is not strip]
        for one in (strip, *others):
            number = _nearest(one, digits, MOST_SLIP)
            if number is not None and (one is strip or _is_whole(one, number, digits)):
                return Reading(one, number)
        raise InputError(
            f"No {name_of(strip)} near the next one ends in {digits}. Read it again. If the crew "
            "has moved to other tags, give the next fish's with t."
        )

    def strip_to_read(self, reward: bool) -> Strip:
        return self.due or self.strip_in_use(reward)

    def answer(self, digits: str, reward: bool, series_id: str = "") -> Reading:
        """Read digits as the next tag of a series, or else of the one that is due or in use."""
        strips = self._open_lift.supplies.strips
        named = next((strip for strip in strips if strip.series.record.id == series_id), None)
        return self.read(digits, named or self.strip_to_read(reward))

    def typed_out_of_turn(self, hold: Hold) -> Reading | None:
        """Return a held fish's typed tag as a read-back, if it is near the one that was next."""
        tag = hold.fish.tag_applied if hold.fish else None
        if not tag or not {TAG_OUT_OF_SERIES, TAG_DUPLICATE} & {one.code for one in hold.findings}:
            return None
        strip = self._open_lift.supplies.strip_of(tag)
        if strip is None:
            return None
        reading = Reading(strip, strip.series.number_of(tag_key(tag)) or 0)
        return reading if 0 < abs(reading.by) <= MOST_SLIP else None

    def may_be_answer(self, text: str) -> bool:
        """Say whether a line that reads as a length could be the read-back that is asked for."""
        if not _DIGITS.fullmatch(text):
            return False
        strip = self.due
        return strip is not None and _nearest(strip, text, _NEAR) is not None

    def save(self, reading: Reading, note_id: str = "") -> str:
        """Record a read-back that agrees, and return a sentence for the recorder."""
        # A renumbering records its own read-back, so that one Undo takes back both.
        if reading.number not in reading.strip.notes.checks:
            note = TagNote(note_id or new_id(), reading.tag, READ, self.day)
            self._survey.commit(f"read back tag {reading.tag}", [note])
        return f"✔ The next {name_of(reading.strip)} is {reading.tag}, as the record has it."

    def lose_next(self, strip: Strip, note_id: str = "") -> str:
        """Record that a strip's next tag was lost or spoilt, and return a sentence on it."""
        if strip.next is None:
            raise InputError(f"The series {strip.series} is used up.")
        tag = strip.series.printed(strip.next)
        self._survey.commit(f"lose tag {tag}", [TagNote(note_id or new_id(), tag, LOST, self.day)])
        return f"Tag {tag} is lost or spoilt. If it was a saved fish's tag: Ctrl+Z, then ↓ and Ins."

    def slip(self, reading: Reading) -> Slip:
        """Gather the fish that a disagreeing read-back puts in question."""
        strip, by = reading.strip, reading.by
        # It began after the last check, and after any run that is already in doubt.
        start = strip.notes.checked_to(min(reading.number, strip.position))
        after_doubt = [numbers.stop for numbers, _ in strip.notes.doubts]
        start = max([start, *(n for n in after_doubt if n <= min(reading.number, strip.position))])
        return self._slip(strip, by, start)._replace(is_read_back=True)

    def slip_from(self, tag: str) -> Slip:
        """Return the slip of a saved fish whose proposed tag was lost, and the next one used."""
        strip = self._open_lift.supplies.strip_of(tag)
        if strip is None:
            raise InputError(f"Tag {tag} is not of this crew's series.")
        number = strip.series.number_of(tag_key(tag)) or 0
        if strip.notes.checked_to(strip.position) > number or number >= strip.position:
            raise InputError(
                f"Tag {tag}, or one after it, was read from the tag itself, so these did not slip. "
                "Correct the one fish instead."
            )
        return self._slip(strip, 1, number)

    def _slip(self, strip: Strip, by: int, start: int) -> Slip:
        series, evidence = strip.series, self._survey.evidence
        numbers = range(max(start, strip.position - _LONGEST_RUN), strip.position)
        keys = [series.key(n) for n in range(numbers.start, numbers.stop + max(by, 0))]
        fish = {one.id: one for batch in batches(keys) for one in evidence.with_tags(batch)}
        return Slip(Ledger(series, fish.values(), evidence), by, numbers)


def _nearest(strip: Strip, digits: str, reach: int) -> int | None:
    """Return the number nearest to a strip's next tag that is printed with this ending."""
    for step in sorted(range(-reach, reach + 1), key=abs):
        number = strip.position + step
        if number in strip.series.numbers and _printed_digits(strip, number).endswith(digits):
            return number
    return None


def _printed_digits(strip: Strip, number: int) -> str:
    """Return a tag's digits, after as many zeros as a person could put before them."""
    return re.sub(r"\D", "", strip.series.printed(number)).zfill(18)


def _is_whole(strip: Strip, number: int, digits: str) -> bool:
    return int(_printed_digits(strip, number)) == int(digits)

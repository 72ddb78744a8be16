"""What the checklist says: of each count, of the whole shift, and of its interviews."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from db.records import Decline, Interview
from fieldapp import clock, values
from fieldapp.entry.creel import records
from fieldapp.entry.creel.checklist import ROUND, Checklist, SectionCount, State
from fieldapp.protocol.calendar import COUNTED
from fieldapp.rules.creel import anglers_in
from fieldapp.survey.open_survey import Survey


class Status(NamedTuple):
    """Some words, and their tone. Only what is wholly done is good, and has a tick."""

    words: str
    tone: str


def count_name(line: SectionCount) -> str:
    """Name a count, like “the 10:40 count of North”."""
    words = ["the", values.clock(line.time), "count", line.section and f"of {line.section}"]
    return " ".join(filter(None, words))


def mode_words(modes: Sequence[str]) -> str:
    """Name what is counted in some modes, like “boats and shore anglers”."""
    return values.listed([COUNTED[mode].lower() for mode in modes])


def when_and_where(lines: Sequence[SectionCount]) -> str:
    """Give the first line's time with each section of that time, like “10:40, North and South”."""
    first = lines[0]
    sections = [line.section for line in lines if line.moment == first.moment and line.section]
    return ", ".join(filter(None, [values.clock(first.time), values.listed(sections, most=3)]))


def line_status(line: SectionCount, now: dt.datetime) -> Status:
    """Say how one count stands, with its numbers and whatever it lacks."""
    state = line.state(now)
    reasons = "; ".join(dict.fromkeys(missed.reason for missed in line.reasons))
    if state is State.TO_COME:
        return Status("To come", "card")
    if not line.counts:
        if state is State.EXPLAINED:
            return Status(f"Missed: {reasons}", "note")
        return Status("⚠ Due now" if state is State.DUE else "✖ Not counted", _TONES[state])
    made = _numbers_words(line)
    if state is State.DONE:
        if _is_late(line):
            return Status(f"Late. {made}. {reasons}".strip(), "note")
        return Status(f"✔ {made}", "good")
    lacking = mode_words(line.uncounted).capitalize()
    if state is State.EXPLAINED:
        return Status(f"{made}. {lacking} missed: {reasons}", "note")
    return Status(f"⚠ {lacking} not counted. {made}", _TONES[state])


_TONES = {State.DUE: "warning", State.MISSING: "error"}


def _made_at(line: SectionCount) -> dt.datetime | None:
    timed = [count for count in line.counts.values() if count.time is not None]
    return max((clock.moment_of(count.day, count.time or 0) for count in timed), default=None)


def _is_late(line: SectionCount) -> bool:
    made_at = _made_at(line)
    return bool(line.window and made_at and made_at - line.moment > ROUND)


def _numbers_words(line: SectionCount) -> str:
    """Give a count's numbers, like “Boats 3, shore anglers 0, at 10:44”."""
    parts = [
        f"{name.lower()} {line.counts[mode].number}"
        for mode, name in COUNTED.items()
        if mode in line.counts
    ]
    made_at = _made_at(line)
    if not line.window:
        parts.append("not on the schedule")
    elif made_at is None:
        parts.append("with no time")
    elif made_at != line.moment:
        parts.append(f"at {made_at:%H:%M}")
    return ", ".join(parts).capitalize()


def progress(checklist: Checklist, now: dt.datetime) -> str:
    """Sum up the counts, like “2 of 4 counts done, 1 missed with a reason”."""
    scheduled = checklist.scheduled
    if not scheduled:
        return f"{values.plural(len(checklist.lines), 'count')} made"
    states = [line.state(now) for line in scheduled]
    parts = [f"{states.count(State.DONE)} of {values.plural(len(scheduled), 'count')} done"]
    if late := sum(_is_late(line) for line in scheduled if not line.uncounted):
        parts[0] += f" ({late} late)"
    if explained := states.count(State.EXPLAINED):
        parts.append(f"{explained} missed with a reason")
    if missing := states.count(State.MISSING):
        parts.append(f"{missing} missing")
    return ", ".join(parts)


def headline(checklist: Checklist, now: dt.datetime, *, has_unsaved: bool) -> Status:
    """Say what a clerk with a scheduled shift most needs to know."""
    so_far = progress(checklist, now)
    if due := checklist.in_state(State.DUE, now):
        return Status(f"⚠ Count due now: {when_and_where(due)}. {so_far}.", "warning")
    missing = checklist.in_state(State.MISSING, now)
    if to_come := checklist.in_state(State.TO_COME, now):
        words = f"Next count at {values.clock(to_come[0].time)}. {so_far}."
        return Status(words, "warning" if missing else "note")
    if missing:
        return Status(f"⚠ {so_far}.", "warning")
    is_whole = not any(line.uncounted or _is_late(line) for line in checklist.lines)
    if is_whole and not has_unsaved:
        return Status(f"✔ {so_far}.", "good")
    return Status(f"{so_far}.", "note")


def what_next(checklist: Checklist, saved: SectionCount, now: dt.datetime) -> str:
    """Say what follows a count that has just been saved, if there is anything to say."""
    if not saved.window:
        return "It is not one of the scheduled counts." if checklist.scheduled else ""
    if following := checklist.next_section(saved, now):
        return f"Now count {following.section}."
    to_come = checklist.in_state(State.TO_COME, now)
    return f"The next is at {values.clock(to_come[0].time)}." if to_come else ""


def interviews_words(survey: Survey, day: dt.date) -> str:
    """Sum up a day's interviews, like “3 parties, 5 anglers and 1 refusal”."""
    interviews = records.on_day(survey, Interview, day)
    # A whole party's interview is a party by itself, whatever name it was given.
    parties = {one.id if one.whole_party else one.party for one in interviews}
    return values.listed(
        [
            values.plural(len(parties), "party", "parties"),
            values.plural(sum(map(anglers_in, interviews)), "angler"),
            values.plural(len(records.on_day(survey, Decline, day)), "refusal"),
        ]
    )

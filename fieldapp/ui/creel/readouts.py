"""What the large display says at each step of an interview."""

from collections.abc import Sequence

from db.records import CreelFish, Species
from fieldapp import clock, values
from fieldapp.entry.creel import records
from fieldapp.entry.creel.interview_queue import InterviewQueue
from fieldapp.entry.creel.interviewing import Interviewer
from fieldapp.entry.netting import display
from fieldapp.errors import InputError
from fieldapp.protocol.calendar import MODES
from fieldapp.rules.tagging import which_colour
from fieldapp.survey.open_survey import Survey
from fieldapp.ui.creel.question_words import question_words
from fieldapp.ui.entry.readout import ReadoutText


def tag_lines(fish: CreelFish, survey: Survey) -> tuple[str, ...]:
    """Return what the netting knows of a fish's tag, or nothing for a fish without one."""
    if not fish.tag_seen:
        return ()
    evidence = survey.evidence
    captures = display.earlier_captures(evidence.history(fish.tag_seen), evidence)
    if older := evidence.older_tag(fish.tag_seen):
        captures.append(older.story)
    if not captures and (ambiguous := which_colour(fish.tag_seen, "tag_seen", evidence)):
        return (ambiguous.message,)
    return tuple(captures) or ("No netting record has this tag.",)


def waiting_words(texts: Sequence[str]) -> tuple[str, ...]:
    """Return the display's line about what waits behind a held entry, if anything does."""
    if not texts:
        return ()
    shown = "  ".join(text or "Enter" for text in texts)
    return (f"{values.plural(len(texts), 'line')} waiting behind it: {shown}",)


def held_text(queue: InterviewQueue, clerk: Interviewer) -> ReadoutText:
    """Show the angler or the line that is not saved, and what waits behind it."""
    texts = [typed.text for typed in clerk.waiting]
    if queue.holds_line:
        return ReadoutText(
            "error", "✖ NOT ENTERED", texts[0] or "Enter", lines=waiting_words(texts[1:])
        )
    tone, sign = ("error", "✖") if queue.problem else ("warning", "⚠")
    return ReadoutText(
        tone=tone,
        status=f"{sign} NOT SAVED. {_whose_catch(clerk).capitalize()}",
        headline=records.catch_words(clerk.draft, clerk.survey.setup),
        lines=waiting_words(texts),
    )


def _whose_catch(clerk: Interviewer) -> str:
    """Say whose catch is on the display, like “angler 2 of 3” or “whole party of 3”."""
    if clerk.trip.whole_party:
        return f"whole party of {clerk.trip.party_size}"
    return f"angler {clerk.place_in_party} of {clerk.trip.party_size}"


def interview_text(clerk: Interviewer, text: str, *, just_saved: str) -> ReadoutText:
    """Ask the question that the interview has reached, with `text` as the answer so far.

    `just_saved` says what the last key saved, if anything, like “Angler 1 is saved.”
    """
    prefix = f"✔ {just_saved} " if just_saved and not text else ""
    if question := clerk.question:
        headline, *lines = question_words(clerk, question)
        is_for_all = clerk.step != "catch" or question.topic in ("party", "start", "end")
        whose = "the whole party" if is_for_all else _whose_catch(clerk)
        status = f"Changing {whose}" if clerk.tapped else _catch_status(clerk, prefix)
        return ReadoutText("note" if clerk.tapped else "plain", status, headline, lines=(*lines,))
    if clerk.step == "catch":
        return _catch_so_far(clerk, text, prefix)
    return _trip_question(clerk, "good" if prefix else "plain", prefix)


def _trip_question(clerk: Interviewer, tone: str, prefix: str) -> ReadoutText:
    trip, setup = clerk.trip, clerk.survey.setup
    target = setup.species.by_id[trip.target_id].name.lower() if trip.target_id else "anything"
    mode = MODES[trip.mode].lower()
    if clerk.step == "party":
        return ReadoutText(
            tone=tone,
            status=f"{prefix}Next party: {mode}, for {target}",
            headline="How many anglers?",
            lines=("A species key changes what they are fishing for, and * is anything.",),
        )
    party = f"{prefix}Party of {trip.party_size}: {mode}, for {target}"
    if clerk.declined:
        party = f"{clerk.declined} of {trip.party_size} refused. Interview the rest, or count more"
    if clerk.step == "start":
        return ReadoutText(
            tone=tone,
            status=party,
            headline="When did they start?",
            lines=("On the 24-hour clock, like 630 or 1415.",),
        )
    if clerk.trip_questions.can_end_now(clerk.trip.day):
        how = f"Enter takes the time now, {clock.now():%H:%M}. Or type another."
    else:
        how = f"Type the time of the interview on {values.weekday_name(trip.day)}."
    return ReadoutText(
        tone=tone,
        status=f"{party}, since {values.clock(trip.start)}",
        headline="Until when?",
        lines=(how, "Press Finished (+) as well if they have stopped for the day."),
    )


def _how_to_type(clerk: Interviewer, species: Species) -> str:
    """Say in a sentence, which cannot be taken for data, how a catch is typed."""
    units = clerk.survey.setup.units
    length = "fork length" if units.is_fork else "length"
    length += ", like 420" if units.is_metric else ", like 16.0"
    return (
        f"For {species.name.lower()}, type a number and Kept (+) or Released (−), or a kept "
        f"fish's {length}."
    )


def _catch_status(clerk: Interviewer, prefix: str) -> str:
    whose = _whose_catch(clerk)
    if clerk.editing:
        return f"{prefix}Correcting {whose}"
    return f"{prefix}Now {whose}" if prefix else whose.capitalize()


def _catch_so_far(clerk: Interviewer, text: str, prefix: str) -> ReadoutText:
    """Show the angler's catch as it would be if the typed line were entered."""
    setup, status = clerk.survey.setup, _catch_status(clerk, prefix)
    try:
        species, catch = clerk.with_line(text)
    except InputError as error:
        return ReadoutText("plain", status, text, lines=(str(error),))
    draft = catch.angler
    words = records.catch_words(draft, setup)
    last_fish = draft.fish[-1] if draft.fish else None
    line_adds_a_fish = len(draft.fish) > len(clerk.draft.fish)
    if last_fish and last_fish.tag_seen and (line_adds_a_fish or not text):
        return ReadoutText(
            tone="note",
            status=status,
            headline=words,
            mark_caption="Tag",
            mark=last_fish.tag_seen,
            lines=tag_lines(last_fish, clerk.survey),
        )
    who = "the party" if clerk.trip.whole_party else f"angler {clerk.place_in_party}"
    if last_fish and line_adds_a_fish:
        fate = "" if last_fish.released else ", kept"
        lines = (f"Enter adds this fish{fate}. Type / and the number if it has a tag.",)
        return ReadoutText("plain", status, records.fish_words(last_fish, setup), lines=lines)
    if not (draft.catch or draft.fish or text):
        words, next_key = f"What did {who} catch?", "If nothing was caught, press Enter."
    else:
        if not (text or catch.has(species.id) or clerk.editing):
            words = f"How many {species.name.lower()}?"
        next_key = "Enter takes the line." if text else f"Enter saves {who}."
    for_released = "For a released fish's length, press Released first."
    lines_of_help = (_how_to_type(clerk, species), for_released, next_key)
    return ReadoutText("plain", status, words, lines=lines_of_help)

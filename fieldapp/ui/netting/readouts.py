"""What the large display says, for each state of the recorder."""

from db.records import Fish, Species
from fieldapp.entry.netting import choosing, display, read_backs
from fieldapp.entry.netting.open_lift import FishCard
from fieldapp.entry.netting.recorder import Recorder
from fieldapp.errors import PLAIN_ERRORS
from fieldapp.ui.entry.readout import ReadoutText
from fieldapp.ui.netting.held import MILD_HOLDS
from fieldapp.values import day_name, plural

_PROMPT_KEYS = {"take-structure": "F10", "reward-ratio": "F9"}


def board_text(
    recorder: Recorder, text: str, shown: Fish | None, *, just_saved: bool
) -> ReadoutText:
    """Describe the held line, or else the typed one, or else the saved fish `shown`."""
    if recorder.hold and not recorder.revising:
        return _held(recorder)
    try:
        if (rest := read_backs.after_prefix(text)) is not None:
            return _tag_line(recorder, rest)
        if text.strip():
            return _preview(recorder, text)
        if recorder.revising:
            return ReadoutText(
                "warning", "Still correcting: retype that fish, or press Esc to leave it"
            )
        if shown is None:
            return ReadoutText(
                "plain", "Type the first fish's length and sex", recorder.species.name
            )
        return _saved(recorder, shown, just_saved=just_saved)
    except PLAIN_ERRORS as error:
        return ReadoutText("plain", recorder.species.name, text.strip(), lines=(str(error),))


def _tag_line(recorder: Recorder, rest: str) -> ReadoutText:
    """Describe a line about a tag. It never says whether the digits so far are the right ones."""
    if rest == read_backs.LOST_SIGN:
        strip = recorder.read_backs.strip_in_use(recorder.reward)
        return ReadoutText(
            "warning", f"Enter records the next {read_backs.name_of(strip)} as", "Lost"
        )
    name = read_backs.name_of(recorder.read_backs.strip_to_read(recorder.reward))
    advice = "Read its last three digits from the tag itself, then press Enter."
    return ReadoutText("note", f"Read-back: the next {name} ends in", f"… {rest}", lines=(advice,))


def asking_for_read_back(shown: ReadoutText, name: str) -> ReadoutText:
    ask = f"▶ Read back the next {name}: type .. and its last three digits"
    return shown._replace(lines=(ask, *shown.lines))


def on_another_day(shown: ReadoutText, recorder: Recorder) -> ReadoutText:
    """Put the date of a left-over lift where the recorder looks, in place of the usual green."""
    day = recorder.open_lift.lift.day
    if recorder.hold or day is None:
        return shown
    return shown._replace(tone="warning", status=f"⚠ {day_name(day)}, not today. {shown.status}")


def _saved(recorder: Recorder, fish: Fish, *, just_saved: bool) -> ReadoutText:
    number = (recorder.open_lift.index(fish.id) or 0) + 1
    if just_saved:
        tone = "note" if display.is_recapture(fish, recorder.survey.setup) else "good"
        status = f"✔ Saved fish {number}"
    else:
        tone, status = "plain", f"Fish {number}"
    card = recorder.open_lift.card(fish, recorder.reward)
    return _card(recorder, card, tone, status, saved=True)


def _preview(recorder: Recorder, text: str) -> ReadoutText:
    if choosing.is_choice(text):
        hint = "**12 is the last twelve. **3-14+17 is fish 3 to 14, and fish 17."
        return ReadoutText("note", "Enter corrects the ticked fish", text.strip(), lines=(hint,))
    preview = recorder.preview(text)
    if isinstance(preview, Species):
        return ReadoutText("plain", "Enter changes the species to", preview.name)
    at = recorder.open_lift.index(preview.fish.id)
    if at is None:
        return _card(recorder, preview, "plain", "Enter saves")
    return _card(recorder, preview, "warning", f"Enter corrects fish {at + 1}")


def _held(recorder: Recorder) -> ReadoutText:
    hold = recorder.hold
    assert hold
    first, *behind = recorder.queue
    sign, tone = ("⚠", "warning") if hold.kind in MILD_HOLDS else ("✖", "error")
    lines: tuple[str, ...] = ()
    if behind:
        texts = "  ".join(waiting.text for waiting in behind)
        lines = (f"{plural(len(behind), 'line')} waiting behind it: {texts}",)
    if hold.kind == "slip":
        return ReadoutText(tone, "⚠ The read-back disagrees", "Stop tagging", lines=lines)
    if hold.fish is None or hold.kind == "unsaved":
        return ReadoutText(tone, "✖ NOT SAVED", first.text, lines=lines)
    if hold.kind == "other-day":  # its tag is not shown, since today's lift may give another
        return ReadoutText(tone, "⚠ NOT SAVED: which day's fish is this?", first.text, lines=lines)
    card = recorder.open_lift.card(hold.fish, recorder.reward)._replace(prompts=[])
    shown = _card(recorder, card, tone, f"{sign} NOT SAVED")
    return shown._replace(lines=(*lines, *shown.lines))


def _card(
    recorder: Recorder, card: FishCard, tone: str, status: str, *, saved: bool = False
) -> ReadoutText:
    """Describe one fish: its length and sex, its mark, its earlier captures and any prompts."""
    fish, setup = card.fish, recorder.survey.setup
    lines = display.earlier_captures(card.earlier, recorder.open_lift.evidence)
    if card.older:
        lines.append(card.older.story)
    if remarks := display.remarks(fish, setup):
        said = ", ".join(remarks)
        lines.append(said[0].upper() + said[1:])
    for prompt in card.prompts:
        key = _PROMPT_KEYS.get(prompt.code)
        if prompt.code == "take-structure" and not saved:
            key = "add s"  # F10 works only on a fish that is saved
        lines.append(f"▶ {prompt.message} [{key}]" if key else f"▶ {prompt.message}")
    status = f"{status}: {setup.species.by_id[fish.species_id].name}"
    headline = display.headline(fish, setup)
    mark_caption, mark = display.mark(fish, setup)
    # By position, which is faster than by keyword: this runs at every key.
    return ReadoutText(tone, status, headline, mark_caption, mark, tuple(lines))

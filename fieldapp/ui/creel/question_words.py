"""How an own question, or a tap on the card, is put to the clerk, and the keys that answer it."""

from typing import NamedTuple

from fieldapp.entry.creel import questions, records
from fieldapp.entry.creel.interviewing import ANYTHING, Interviewer
from fieldapp.entry.creel.questions import Question

_AS_IT_IS = "Enter alone leaves it as it is."
_CATCH_KEYS = {
    "#": "Note",
    "n": "No clip",
    "c": "Has clip",
    "+": "Kept",
    "-": "Released",
    "/": "Tag or clip",
}


class Offer(NamedTuple):
    """An answer that one tap gives."""

    label: str
    text: str  # what would be typed for it


def question_words(clerk: Interviewer, question: Question) -> tuple[str, ...]:
    """Return the question, and then the lines that say how to answer it."""
    setup = clerk.survey.setup
    for_all = "It changes the whole party. Edit trip can change one angler."
    match question.topic:
        case "party":
            return "How many anglers?", _AS_IT_IS
        case "start":
            return "When did they start?", for_all, _AS_IT_IS
        case "end":
            return "Until when?", for_all, _AS_IT_IS
        case "target":
            return "Fishing for what?", "Press a species key, or Anything (*).", _AS_IT_IS
        case "species":
            name = setup.species.by_id[question.subject].name.lower()
            return f"Not {name}? Which species?", "Press its key, to move the whole row.", _AS_IT_IS
        case "harvested" | "released":
            name = setup.species.by_id[question.subject].name.lower()
            word = "kept" if question.topic == "harvested" else "released"
            return f"How many {name} {word}?", "Type the number, and press Enter.", _AS_IT_IS
        case "fish":
            fish = next(one for one in clerk.draft.fish if one.id == question.subject)
            return records.fish_words(fish, setup), "Type its right length or tag.", _AS_IT_IS
    field = questions.own_field(question.subject, setup)
    assert field
    how = "Type the answer, and press Enter."
    if questions.choices_of(field, setup):
        how = "Tap an answer, or type what is under it and press Enter."
    skip = _AS_IT_IS if questions.own_answer(field, clerk.trip) else "Enter alone skips it."
    return f"{field.label.rstrip('?')}?", how, skip


def offers(clerk: Interviewer) -> list[Offer]:
    question, setup = clerk.question, clerk.survey.setup
    if question is None:
        return []
    if question.topic == "species":
        return [Offer("Take off this row", "0")]
    if question.topic == "fish":
        fish = next(one for one in clerk.draft.fish if one.id == question.subject)
        other_fate = Offer("It was kept", "+") if fish.released else Offer("It was released", "-")
        return [other_fate, Offer("Take off this length", "0")]
    field = questions.own_field(question.subject, setup)
    if field is None:
        return []
    choices = questions.choices_of(field, setup)
    found = [Offer(label, text) for text, (_, label) in choices.items()]
    if questions.own_answer(field, clerk.trip):
        found.append(Offer("No answer", questions.NO_ANSWER))
    return found


def wants_letters(clerk: Interviewer) -> bool:
    field = clerk.question and questions.own_field(clerk.question.subject, clerk.survey.setup)
    return bool(field and questions.is_free_text(field))


def key_words(clerk: Interviewer, *, is_typing_ahead: bool) -> dict[str, str]:
    """Return the label of each key on the pad that means something at this question."""
    topic = clerk.question.topic if clerk.question else clerk.step
    if is_typing_ahead or topic in ("catch", "fish"):
        return _CATCH_KEYS
    if topic == "own":
        return {"-": "Minus"}
    words = {} if topic in ("species", "harvested", "released") else {ANYTHING: "Anything"}
    return {**words, "+": "Finished"} if topic == "end" else words

"""What the clerk is asked besides the trip and the catch.

That is each of the protocol's own questions, and whatever they tap on the card to change it.
"""

import re
from typing import Any, Literal, NamedTuple

from db.own_values import value_of
from db.records import Interview
from fieldapp.errors import InputError
from fieldapp.protocol.fields.own import OwnChoice, own_fields, plain_text
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.spelling import AS_TYPED
from fieldapp.protocol.fields.value_types import FreeText
from fieldapp.protocol.setup import Setup
from fieldapp.values import folded

NO_ANSWER = "-"  # typed to take an answer back
_CATCH = re.compile(r"(\d{0,3}[+-])+\d{0,2}")

Topic = Literal[
    "party", "start", "end", "target", "species", "harvested", "released", "fish", "own"
]


class Question(NamedTuple):
    topic: Topic
    subject: str = ""  # the id of the species or the fish, or the name of the own field


def own_field(name: str, setup: Setup) -> RecordField | None:
    return next((field for field in own_fields(Interview, setup) if field.name == name), None)


def to_ask(trip: Interview, setup: Setup) -> list[str]:
    """Return the own fields that an angler is asked for: all but those that were carried over."""
    return [
        field.name
        for field in own_fields(Interview, setup)
        if not field.is_carried or value_of(trip, field.name) is None
    ]


def asked_before(name: str | None, setup: Setup) -> str | None:
    """Return the question that comes before this one or, given None, the last of them."""
    earlier = None
    for field in own_fields(Interview, setup):
        if field.name == name:
            break
        if not field.is_carried:
            earlier = field.name
    return earlier


def choices_of(field: RecordField, setup: Setup) -> dict[str, tuple[Any, str]]:
    """Return a choice's values with their labels, by what is typed for each."""
    if not isinstance(field.type, OwnChoice):
        return {}
    options = [pair for pair in field.type.options(setup, None).items() if pair[0] is not None]
    # Choices that are numbers themselves, such as a rating, must not be given other numbers.
    if any(label[:1].isdigit() for _, label in options):
        return {label: (value, label) for value, label in options}
    return {str(number): option for number, option in enumerate(options, start=1)}


def is_free_text(field: RecordField) -> bool:
    return isinstance(field.type, FreeText)


def read_own(field: RecordField, text: str, setup: Setup) -> object:
    """Read an answer. A choice can be given by its number, or by its first letters."""
    if text == NO_ANSWER:
        return None
    choices = choices_of(field, setup)
    if text in choices:
        return choices[text][0]
    starting = [
        value for value, label in choices.values() if folded(label).startswith(folded(text))
    ]
    if len(starting) == 1 and text.isalpha():
        return starting[0]
    if _CATCH.fullmatch(text) and (is_free_text(field) or text[-1] in "+-"):
        raise InputError(f"That looks like a catch. First answer “{field.label}”, or press Enter.")
    try:
        return field.type.read(text, AS_TYPED, unit="")
    except InputError as error:
        raise InputError(f"{field.label}: {error}") from error


def own_answer(field: RecordField, trip: Interview) -> str:
    value = value_of(trip, field.name)
    return "" if value is None else plain_text(value)

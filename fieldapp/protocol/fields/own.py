"""The fields that a protocol adds, declared in the same way as those that are built in."""

import math
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import Any

from db import own_values
from db.records import Count, Fish, Interview, Lift, Record
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.protocol.fields import creel, netting
from fieldapp.protocol.fields.choices import Choice, Options
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.spelling import AS_TYPED, Spelling
from fieldapp.protocol.fields.value_types import FreeText, Number, ValueType, Whole, YesNo
from fieldapp.protocol.settings import FREE_KEYS, OwnField, OwnFieldOwner
from fieldapp.protocol.setup import Setup

OWNERS: dict[type[Any], OwnFieldOwner] = {
    Fish: "fish",
    Lift: "lift",
    Interview: "interview",
    Count: "count",
}
# With one of these columns, import would take a catch table for some other kind.
_SIGNS_OF_OTHER_TABLES = [
    "mode",
    "interview",
    "speared",
    "refusals",
    "choice",
    "first",
    "last",
    "last_name",
    "harvested",
    "angler",
    "address",
    "reader",
]
_NO_LIMIT = 1e11
_NOT_RECORDED = "Not recorded"


class OwnChoice(Choice):
    """A choice that may be left out, and that keeps a word which the protocol no longer offers."""

    def __init__(self, label: str, choices: list[str]) -> None:
        super().__init__(f"choice for {label}", {choice: choice for choice in choices})

    def options(self, setup: Setup, current: Any) -> Options:
        options = {None: _NOT_RECORDED, **self.labels}
        options.setdefault(current, plain_text(current))
        return options


class OwnYesNo(OwnChoice):
    """Yes or no, where not having looked is a third answer."""

    def __init__(self) -> None:
        self.labels = YesNo().options

    def read(self, text: str, spelling: Spelling, unit: str) -> bool:  # type: ignore[override]
        return values.yes_no(text)


def plain_text(value: object) -> str:
    """Write an own value of any type. Its field may have changed type, or gone, since."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return values.figure(value, 9) if isinstance(value, float) else str(value)


def _type_of(field: OwnField, label: str) -> ValueType:
    least, most = field.get("least", -_NO_LIMIT), field.get("most", _NO_LIMIT)
    match field["type"]:
        case "choice":
            return OwnChoice(label, field["choices"])
        case "whole":
            return Whole(math.ceil(least), math.floor(most))
        case "number":
            return Number(least, most)
        case "yes-no":
            return OwnYesNo()
        case _:
            return FreeText()


def _meaning(field: OwnField, label: str) -> str:
    parts = [label]
    if choices := field.get("choices"):
        parts.append(values.listed(choices, "or", most=50))
    if species := field.get("species"):
        parts.append(f"only for {values.listed(species, most=50)}")
    return f"{'; '.join(parts)}. One of this protocol's own fields"


def own_fields(kind: type[Record], setup: Setup) -> tuple[RecordField, ...]:
    """Return the fields that a survey's protocol adds to one kind of record."""
    if not setup.settings.fields or kind not in OWNERS:
        return ()
    return _declared(OWNERS[kind], setup)


@lru_cache(maxsize=16)  # this is asked for each fish, and a setup never changes
def _declared(owner: OwnFieldOwner, setup: Setup) -> tuple[RecordField, ...]:
    declared = setup.settings.fields.get(owner, {})
    keys = _keys_of(declared) if owner == "fish" else {}
    fields = []
    for name, field in declared.items():
        label = field.get("label") or name.replace("_", " ").capitalize()
        codes = {code.upper() for code in field.get("species", [])}
        fields.append(
            RecordField(
                name=own_values.PREFIX + name,
                label=label,
                type=_type_of(field, label),
                heading=name,
                meaning=_meaning(field, label),
                word=label,
                required=field.get("required", False),
                is_carried=field.get("carried", False),
                is_personal=field.get("personal", False),
                species_ids=frozenset(
                    s.id for s in setup.species.by_id.values() if s.code in codes
                ),
                key=keys.get(name, ""),
            )
        )
    return tuple(fields)


def _keys_of(declared: Mapping[str, OwnField]) -> dict[str, str]:
    """Return the key of each fish field that has one.

    A field that is required or carried over could not be used on the boat without one, so it is
    given a free letter: from its own name, if possible.
    """
    keys = {name: field["key"] for name, field in declared.items() if field.get("key")}
    for name, field in declared.items():
        if name not in keys and (field.get("required") or field.get("carried")):
            free = [
                key for key in name + FREE_KEYS if key in FREE_KEYS and key not in keys.values()
            ]
            if free:
                keys[name] = free[0]
    return keys


def former_fields(kind: type[Record], records: Iterable[Record], setup: Setup) -> list[RecordField]:
    """Return a field for each own value that these records have, but the protocol no longer has."""
    one_of_each = {getattr(record, own_values.OWN): record for record in records}
    names = {name for record in one_of_each.values() for name in own_values.of(record)}
    names -= {field.name for field in own_fields(kind, setup)}
    return [former_field(name) for name in sorted(names)]


def former_field(name: str) -> RecordField:
    heading = name.removeprefix(own_values.PREFIX)
    meaning = "A field that has been taken out of the protocol. What was recorded is kept"
    return RecordField(name, heading, FreeText(), heading=heading, meaning=meaning, word=heading)


def applies_to(field: RecordField, record: Record) -> bool:
    """Say whether a record should have a field, which may be for certain species only."""
    return not field.species_ids or getattr(record, "species_id", None) in field.species_ids


def objection_to(field: RecordField, value: object) -> str:
    """Return why a stored value does not fit its field as the protocol now has it, or nothing."""
    try:
        field.type.read(plain_text(value), AS_TYPED, unit="")
    except InputError as error:
        return str(error)
    return ""


def fits(field: OwnField, value: object) -> bool:
    """Say whether a stored value would fit a field that the protocol does not have yet."""
    return not objection_to(RecordField("", "", _type_of(field, label="")), value)


def carried_from(last: Record | None, new: Record, setup: Setup) -> dict[str, object]:
    """Return the values that a new record takes over from the one before it."""
    carried = {}
    for field in own_fields(type(new), setup):
        if field.is_carried and applies_to(field, new) and field.name in own_values.of(last):
            carried[field.name] = own_values.of(last)[field.name]
    return carried


def own_words(record: Record, setup: Setup) -> list[str]:
    """Return each of a record's own values with its label, like “Maturity ripe”."""
    labels = {field.name: field.label for field in own_fields(type(record), setup)}
    return [
        f"{labels.get(name) or former_field(name).label} {plain_text(value)}"
        for name, value in own_values.of(record).items()
    ]


@cache
def built_in_headings(owner: OwnFieldOwner) -> set[str]:
    """Return the headings, folded, that an own field cannot have since its table has them."""
    if owner == "interview":
        fields, others = [*creel.INTERVIEW], ["start_date"]
    elif owner == "count":
        fields, others = [*creel.COUNT], []
    else:
        fields = [*netting.LIFT, *netting.FISH, *netting.ONLY_IMPORTED]
        others = ["length", *(f"fork_length{unit}" for unit in ("", "_in", "_mm", "_cm"))]
        others += _SIGNS_OF_OTHER_TABLES
    headings = [heading for field in fields if field.in_table for heading in field.headings]
    return {values.folded(heading) for heading in (*headings, *others)}

"""A form's fields, made from the declarations of a record's fields."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from db.own_values import is_own, value_of
from db.records import Record
from fieldapp.protocol import typed_dates
from fieldapp.protocol.fields.choices import Listed
from fieldapp.protocol.fields.measures import Hours, Measure
from fieldapp.protocol.fields.own import (
    applies_to,
    own_fields,
    plain_text,
)
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.spelling import AS_TYPED
from fieldapp.protocol.fields.value_types import Date, Number, YesNo
from fieldapp.protocol.setup import Setup
from fieldapp.ui.kit.fields import ChoiceField, DateField, Field, TextField


def record_fields(
    record: Record,
    declared: Iterable[RecordField],
    setup: Setup,
    *,
    instead: Mapping[str, Field] | None = None,
    leave_out: Sequence[str] = (),
) -> list[Field]:
    """Return a filled-in field for each of a record's own, in the order of their declarations.

    `instead` has, by name, the fields that the form has made for itself because they need more
    than a declaration knows. The protocol's own fields come before any comment. Give what the form
    returns to `with_values`, which knows their names.
    """
    in_order = list(declared)
    names = [field.name for field in in_order]
    before_comment = names.index("comment") if "comment" in names else len(names)
    in_order[before_comment:before_comment] = own_fields(type(record), setup)
    fields = []
    for field in in_order:
        if not field.in_form or field.name in leave_out:
            continue
        value = value_of(record, field.name)
        default = record._field_defaults.get(field.name)
        has_value = value is not None and value != default
        if instead and field.name in instead:
            fields.append(instead[field.name])
        elif has_value or (field.is_used(setup) and applies_to(field, record)):
            if is_own(field.name):  # left empty it draws a warning, which can be passed
                field = field._replace(required=False)
            is_optional = field.name in record._field_defaults and default is None
            fields.append(form_field(field, value, setup, is_optional=is_optional).wide(field.span))
    return fields


def form_field(field: RecordField, value: Any, setup: Setup, *, is_optional: bool = False) -> Field:
    """Return the kind of field that suits a declaration's type, showing `value`."""
    if isinstance(field.type, Date):
        year_of = None if value else typed_dates.in_year(setup.info.year)
        return DateField(field.name, field.label, value, required=field.required, year_of=year_of)
    if isinstance(field.type, Listed):
        options = dict(field.type.options(setup, value))
    elif isinstance(field.type, YesNo):
        options = dict(field.type.options)
    else:
        return text_field(field, value, setup)
    # A list must offer what the record holds now. Otherwise saving would take its first option.
    if (is_optional or value is None) and None not in options:
        options = {None: "Not recorded", **options}
    options.setdefault(value, str(value))
    return ChoiceField(field.name, field.label, options, value)


def text_field(field: RecordField, value: Any, setup: Setup) -> TextField:
    shown = ""
    if value is not None:
        shown = plain_text(value) if is_own(field.name) else field.type.typed(value, setup)
    label = field.label
    if isinstance(field.type, Measure):
        label = f"{label} ({field.type.symbol(setup.units)})"

    def parse(text: str) -> object:
        # A measure or a number is rounded when it is shown, and must not drift for that. And an
        # own value must not be lost because its field has changed since.
        is_rounded = isinstance(field.type, Measure | Hours | Number)
        if text == shown and (is_rounded or is_own(field.name)):
            return value
        return field.type.read(text, AS_TYPED, field.type.unit(setup.units))

    return TextField(
        field.name,
        label,
        shown,
        parse=parse,
        blank=field.type.blank,
        required=field.required,
        example=field.example,
    )

"""A model's inputs as its form has them, in the survey's units.

What a laptop remembers is always in the model's own units, as the flags are. So it is read the
same way by every release, and whatever the survey's units.
"""

from collections.abc import Mapping, Sequence

from fieldapp import values
from fieldapp.calculators.inputs import Input
from fieldapp.calculators.units import ModelUnits
from fieldapp.errors import InputError

_PLACES = 9  # so that a converted value comes back as it was typed


def for_form(
    inputs: Sequence[Input], texts: Mapping[str, str], units: ModelUnits
) -> dict[str, str]:
    """Restate inputs in the survey's units. `texts` must have the slope of any intercept."""
    shown = {}
    for one in inputs:
        if text := texts.get(one.name):
            try:
                shown[one.name] = _shown(one, text, texts, units)
            except InputError:
                continue  # with no known meaning, it is safer asked for again than shown
    return shown


def _shown(one: Input, text: str, texts: Mapping[str, str], units: ModelUnits) -> str:
    if one.slope:
        shift = units.intercept_shift(values.number(texts.get(one.slope, "")))
        return values.figure(values.number(text) + shift, 5)
    if not one.unit:
        return text
    sign = "%" if units.symbol(one.unit) == "%" else ""
    return " ".join(units.in_full(values.number(part), one.unit) + sign for part in _parts(text))


def for_model(one: Input, form: Mapping[str, str], units: ModelUnits) -> str:
    """Restate one of a form's inputs in the model's units, or refuse it in the survey's."""
    try:
        return _converted(one, form, units)
    except InputError as error:
        raise InputError(f"{one.label}: {error}", one.name) from error


def _converted(one: Input, form: Mapping[str, str], units: ModelUnits) -> str:
    text = form[one.name]
    if one.slope:
        try:
            shift = units.intercept_shift(values.number(form.get(one.slope, "")))
        except InputError as error:
            raise InputError("It needs a number for the slope beside it.") from error
        intercept = values.number(text, one.low + shift, one.high + shift)
        return values.figure(intercept - shift, _PLACES)
    if not (unit := one.unit):
        return text
    low, high = units.shown(one.low, unit), units.shown(one.high, unit)
    converted = []
    for part in _parts(text.replace(" %", "%")) if one.kind == "numbers" else [text]:
        is_percent = units.symbol(unit) == "%"
        number = values.number(part.removesuffix("%") if is_percent else part, low, high)
        if is_percent and 0 < number < 1 and not part.endswith("%"):
            meant = values.figure(100 * number)
            raise InputError(f"This is a percentage. Write {meant} for {meant}%, or else {part}%.")
        converted.append(values.figure(units.for_model(number, unit), _PLACES))
    if not converted:
        raise InputError(f"“{text}” is not a number.")
    return " ".join(converted)


def _parts(text: str) -> list[str]:
    return text.replace(",", " ").split()

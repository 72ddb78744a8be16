"""A protocol's settings in words, for Setup, the history and the review of conflicts."""

from typing import Any

from fieldapp import values
from fieldapp.protocol.clips import clips_of
from fieldapp.protocol.gears import Gear, gears_of
from fieldapp.protocol.settings import OwnField, OwnFieldOwner, Settings

# Some settings make sense only together. They are saved together, and settled by one choice.
TOGETHER = {
    "gears": ("net_gears", "run_gears", "gear_efforts", "gear_purposes"),
    "clips": ("clip", "clips"),
}
_SUBJECTS = {
    "fields": "own fields",
    "length_kind": "kind of length",
    "work": "kinds of work",
    "stratum_lengths": "length strata",
}
# What own fields can belong to: one of them, and several.
OWNER_NOUNS: dict[OwnFieldOwner, tuple[str, str]] = {
    "fish": ("fish", "fish"),
    "lift": ("lift", "lifts"),
    "interview": ("interview", "interviews"),
    "count": ("count", "counts"),
}
FIELD_TYPES = {
    "choice": "a choice",
    "whole": "a whole number",
    "number": "a number",
    "text": "text",
    "yes-no": "yes or no",
}


def subject_of(name: str) -> str:
    """Return what people call a setting, or the group of settings that it is one of."""
    for subject, names in TOGETHER.items():
        if name in names:
            return subject
    return _SUBJECTS.get(name, name.replace("_", " "))


def partners_of(name: str) -> tuple[str, ...]:
    """Return a setting's name, with those of any that are saved together with it."""
    return TOGETHER.get(subject_of(name), (name,))


def phrases(name: str, settings: Settings) -> list[str]:
    """Say what a setting and its partners hold, in a phrase for each gear, clip or field."""
    match subject_of(name):
        case "gears":
            return [gear_words(gear) for gear in gears_of(settings)]
        case "clips":
            return clip_phrases(settings)
        case "own fields":
            return _field_phrases(settings.fields)
        case _:
            return [value_words(name, getattr(settings, name))]


def value_words(name: str, value: Any) -> str:
    """Say what one setting holds, apart from any partners that it has."""
    if name == "fields":
        return "; ".join(_field_phrases(value)) or "none"
    if name == "clips":
        rules = [f"{rule['fin']} on {rule['fish']} fish at {rule['purpose']}" for rule in value]
        return ", ".join(rules) or "none"
    if name == "length_kind":
        return f"{value} length"
    return _plain(value) or "none"


def _plain(value: Any) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case float():
            return values.figure(value)
        case list():
            return ", ".join(map(_plain, value))
        case dict():
            return ", ".join(f"{key} {_plain(item)}" for key, item in value.items())
        case _:
            return str(value)


def gear_words(gear: Gear) -> str:
    """Describe a gear, like “fyke (net, nights, marking)”."""
    parts = ["net" if gear.is_net else "run", gear.effort, gear.purpose]
    return f"{gear.name} ({', '.join(filter(None, parts))})"


def clip_phrases(settings: Settings) -> list[str]:
    clips = clips_of(settings)
    return [
        *_event_phrases("", adult=clips.adult, juvenile=clips.juvenile),
        *_event_phrases(
            " in the recapture run", adult=clips.run_adult, juvenile=clips.run_juvenile
        ),
    ]


def _event_phrases(event: str, *, adult: str, juvenile: str) -> list[str]:
    by_class = {"adults": adult, "juveniles": juvenile}
    if adult == juvenile:
        by_class = {"adults and juveniles": adult}
    return [f"{fin} on {fish}{event}" for fish, fin in by_class.items() if fin]


def label_of(name: str, field: OwnField) -> str:
    return field.get("label") or name.replace("_", " ").capitalize()


def field_values(field: OwnField) -> str:
    """Say what an own field can hold, like “green, ripe or spent” or “a number from 0 to 200”."""
    if choices := field.get("choices"):
        return values.listed(choices, "or", most=50)
    words = FIELD_TYPES[field["type"]]
    if "least" in field:
        words += f" from {values.figure(field['least'])}"
    if "most" in field:
        words += " to" if "least" in field else " up to"
        words += f" {values.figure(field['most'])}"
    return words


def field_use(field: OwnField) -> list[str]:
    """Say how an own field is asked for, in a phrase for each thing that is not the default."""
    use = []
    if field.get("required"):
        use.append("required")
    if field.get("carried"):
        use.append("carried over")
    if field.get("personal"):
        use.append("personal")
    if species := field.get("species"):
        use.append(f"only for {values.listed(species, most=50)}")
    if key := field.get("key"):
        use.append(f"key {key}")
    return use


def _field_phrases(fields: dict[OwnFieldOwner, dict[str, OwnField]]) -> list[str]:
    described = []
    for owner, declared in fields.items():
        _, nouns = OWNER_NOUNS[owner]
        for name, field in declared.items():
            label = label_of(name, field)
            details = [field_values(field), *field_use(field)]
            if values.folded(label) != values.folded(name):
                details.append(f"column {name}")
            described.append(f"{label} on {nouns} ({', '.join(details)})")
    return described

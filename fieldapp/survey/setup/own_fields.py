"""Adding, changing and removing the protocol's own fields. No recorded value is ever touched."""

import json
import re
import unicodedata
from collections import Counter
from typing import Any, NamedTuple

from db import own_values, queries
from db.records import Species
from fieldapp import RESOURCES, values
from fieldapp.errors import InputError
from fieldapp.protocol import soundness, wording
from fieldapp.protocol.fields import own
from fieldapp.protocol.settings import OwnField, OwnFieldOwner, Settings
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import protocol

_KINDS = {owner: kind for kind, owner in own.OWNERS.items()}
_LONGEST_NAME = 40


class Declaration(NamedTuple):
    """One own field: what it belongs to, its column's name, and all else that is said of it."""

    owner: OwnFieldOwner
    name: str
    field: OwnField

    @property
    def id(self) -> str:
        return f"{self.owner}.{self.name}"

    @property
    def label(self) -> str:
        return wording.label_of(self.name, self.field)

    def records(self, count: int) -> str:
        """Write a number of the records that it belongs to, like “3 lifts”."""
        return values.plural(count, *wording.OWNER_NOUNS[self.owner])


def declarations(settings: Settings) -> list[Declaration]:
    declared = []
    for owner in wording.OWNER_NOUNS:
        fields = settings.fields.get(owner, {})
        declared += [Declaration(owner, name, field) for name, field in fields.items()]
    return declared


def ready_made() -> list[Declaration]:
    """Return the questions that come with the program, which a survey can add as they stand."""
    import tomllib

    content = tomllib.loads((RESOURCES / "questions.toml").read_text("utf-8"))
    declared = []
    for owner, fields in content["fields"].items():
        declared += [Declaration(owner, name, field) for name, field in fields.items()]
    return declared


def column_name(label: str) -> str:
    """Make a column's name from a label, such as depth_ft from “Depth (ft)”."""
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    return "_".join(re.findall(r"[a-z0-9]+", plain.lower()))[:_LONGEST_NAME]


def recorded(survey: Survey, declared: Declaration) -> Counter[Any]:
    """Count the records that have each value of a field."""
    counts = Counter[Any]()
    for text, count in queries.tally(survey.store, _KINDS[declared.owner], own_values.OWN).items():
        value = json.loads(text or "{}").get(declared.name)
        if value is not None:
            counts[value] += count
    return counts


def settings_with(survey: Survey, old: Declaration | None, new: Declaration) -> Settings:
    """Check a new or changed field, and return the settings that have it.

    An error's `field` is `name`, `owner`, or one of the keys of an `OwnField`.
    """
    settings = survey.setup.settings
    others = [one for one in declarations(settings) if not old or one.id != old.id]
    if old and old.id != new.id and (count := recorded(survey, old).total()):
        raise InputError(
            f"The column {old.name} has values for {old.records(count)}, so it cannot be renamed "
            "or moved. Its label can change.",
            "name",
        )
    for other in others:
        if other.id == new.id:
            raise InputError(f"{other.label} has the column {new.name} already.", "name")
        if other.owner == new.owner and values.folded(other.label) == values.folded(new.label):
            raise InputError(f"There is already a field labelled {other.label}.", "label")
        if "key" in new.field and other.field.get("key") == new.field["key"]:
            raise InputError(f"{other.label} has the key {new.field['key']} already.", "key")
    by_id = {one.id: one for one in declarations(settings)}
    by_id[old.id if old else new.id] = new  # a changed field keeps its place
    chosen = with_declarations(settings, list(by_id.values()))
    try:
        soundness.require_consistent(chosen, survey.setup.species.by_id.values())
    except InputError as error:
        raise InputError(str(error), _part_at_fault(error.field or "", new)) from error
    return chosen


def _part_at_fault(setting: str, new: Declaration) -> str:
    """Turn the path of a setting, like fields.fish.girth.least, into the part of one field."""
    if setting == f"fields.{new.owner}":
        return "owner"
    if setting.startswith(f"fields.{new.id}."):
        return setting.removeprefix(f"fields.{new.id}.")
    return "name"


def with_declarations(settings: Settings, declared: list[Declaration]) -> Settings:
    """Return the settings with these own fields in place of those that they had."""
    fields: dict[OwnFieldOwner, dict[str, OwnField]] = {}
    for one in declared:
        fields.setdefault(one.owner, {})[one.name] = one.field
    return settings._replace(fields=fields)


def warnings_about(survey: Survey, old: Declaration | None, new: Declaration) -> list[str]:
    """Say which recorded values a field would take up, or would no longer fit."""
    counts = recorded(survey, new)
    warnings = []
    if counts and (not old or old.id != new.id):
        warnings.append(
            f"A field that was removed left values in the column {new.name}, for "
            f"{new.records(counts.total())}. They would become this field's."
        )
    if counts and old and old.field.get("personal") and not new.field.get("personal"):
        warnings.append(
            f"The personal answers of {new.records(counts.total())} would go into reports and "
            "exports."
        )
    misfits = [value for value in counts if not own.fits(new.field, value)]
    if misfits:
        examples = values.listed([f"“{own.plain_text(value)}”" for value in misfits], most=4)
        count = sum(counts[value] for value in misfits)
        warnings.append(
            f"What is recorded for {new.records(count)} would not fit: {examples}. It stays, and "
            "is still exported."
        )
    return warnings


def save(survey: Survey, old: Declaration | None, new: Declaration) -> None:
    protocol.save(survey, f"save field {new.label}", settings_with(survey, old, new))


def remove(survey: Survey, old: Declaration) -> None:
    """Stop asking for a field. Its values stay with their records."""
    settings = survey.setup.settings
    kept = [one for one in declarations(settings) if one.id != old.id]
    protocol.save(survey, f"remove field {old.label}", with_declarations(settings, kept))


def following_species(settings: Settings, old: Species, new_code: str | None) -> Settings:
    """Return the settings with a species' new code in its fields. None means that it is going."""
    declared = []
    for one in declarations(settings):
        codes = [code.upper() for code in one.field.get("species", [])]
        if old.code in codes and old.code != new_code:
            codes.remove(old.code)
            if new_code:
                codes.append(new_code)
            if not codes:  # which would make it a field of every species
                raise InputError(
                    f"The field {one.label} is only for {old.name.lower()}. Change or remove it "
                    "first."
                )
            one = one._replace(field=one.field | {"species": codes})
        declared.append(one)
    if declared == declarations(settings):
        return settings
    return with_declarations(settings, declared)

"""The answers to own fields that are marked personal, and keeping them from going out."""

import json
from collections.abc import Iterable
from typing import Any

from db import own_values, queries
from db.records import Record
from fieldapp.protocol import settings, wording
from fieldapp.protocol.fields.own import OWNERS
from fieldapp.protocol.settings import OwnField, OwnFieldOwner, Settings
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.snapshot import Snapshot

_Fields = dict[OwnFieldOwner, dict[str, OwnField]]  # by what they belong to, and by name
_SETTING = "fields"


def _personal_fields(now: Settings, earlier: Iterable[str]) -> _Fields:
    """Return the personal fields, given each value that the setting of own fields has ever had.

    A field that has been removed leaves its answers behind. They stay personal if it ever was.
    """
    personal: _Fields = {owner: {} for owner in OWNERS.values()}
    for version in [*map(json.loads, earlier), now.fields]:
        for owner, fields in version.items():
            for name, field in fields.items():
                deciding = now.fields.get(owner, {}).get(name, field)
                if deciding.get("personal"):
                    personal[owner][name] = deciding
    return personal


def fields_of(snapshot: Snapshot) -> _Fields:
    """Return a survey's personal fields, with any that have since been removed."""
    return _personal_fields(snapshot.setup.settings, snapshot.setting_history(_SETTING))


def left_out(snapshot: Snapshot) -> Snapshot:
    """Return the survey as if it had never had a personal field."""
    now = snapshot.setup.settings
    personal = fields_of(snapshot)
    if not any(personal.values()):
        return snapshot
    fields = {
        owner: {name: field for name, field in declared.items() if name not in personal[owner]}
        for owner, declared in now.fields.items()
    }
    changed: list[Record] = [*settings.to_records(now._replace(fields=fields))]
    for kind, owner in OWNERS.items():
        blanks: dict[str, Any] = {own_values.PREFIX + name: None for name in personal[owner]}
        if blanks:
            changed += [own_values.with_values(one, blanks) for one in snapshot.of(kind).values()]
    return snapshot.with_changed(changed)


def answered_in_history(survey: Survey) -> list[str]:
    """Return the label of each personal field that has ever been answered, even if since erased."""
    earlier = queries.setting_history(survey.store, _SETTING)
    personal = _personal_fields(survey.setup.settings, earlier)
    return [
        wording.label_of(name, field)
        for kind, owner in OWNERS.items()
        for name, field in personal[owner].items()
        if queries.ever_had_own_value(survey.store, kind, name)
    ]

"""From an entry to a fish: the protocol decides the marks."""

from db import own_values
from db.own_values import value_of, with_values
from db.records import Fish, Species
from fieldapp.entry import own_keys
from fieldapp.entry.line import Entry
from fieldapp.entry.marks_seen import came_clipped, printed
from fieldapp.entry.netting.supplies import Supplies
from fieldapp.protocol import length_kinds
from fieldapp.protocol.fields.own import (
    own_fields,
)
from fieldapp.protocol.setup import OWN_CLIP, Setup
from fieldapp.protocol.species import is_legal
from fieldapp.rules.evidence import Evidence


def new_fish(
    blank: Fish, entry: Entry, evidence: Evidence, supplies: Supplies, reward: bool
) -> Fish:
    """Fill in a fish that has only its id, lift, species and place in the order."""
    fish = _as_typed(blank, entry, evidence)
    species = evidence.species(blank)
    may_tag = not (fish.tag_seen or fish.tag_applied or entry.no_tag or fish.number > 1)
    takes_tag = species.tagged and _markable(entry, species) and is_legal(species, fish.length)
    if may_tag and takes_tag and evidence.purpose(blank) == "marking":
        fish = fish._replace(tag_applied=supplies.propose(species, fish.length or 0, reward))
        if species.double_tagged and fish.tag_applied:
            fish = fish._replace(second_tag_applied=supplies.propose_second(fish.tag_applied))
    return fish._replace(sample=supplies.envelopes.next if entry.sample else None)


def edited_fish(
    old: Fish, species: Species, entry: Entry, evidence: Evidence, supplies: Supplies
) -> Fish:
    """Change only what was changed on the line. The fish has gone, so no tag is proposed."""
    # Both start with no own values, so that one which is taken off the line is emptied.
    bare = old._replace(own=None)
    before = _as_typed(bare, entry_of(old, evidence), evidence)
    # The crew clipped it or did not, whatever is now said of its fate.
    after = _as_typed(bare._replace(species_id=species.id), entry._replace(fate=old.fate), evidence)
    after = after._replace(fate=entry.fate)
    # A line cannot say all that a fish may hold, such as an imported clip's fin code. So a field
    # keeps its stored value unless the old line and the new one differ in it.
    changes = {
        name: value_of(after, name)
        for name in own_values.field_names(before, after)
        if value_of(after, name) != value_of(before, name)
    }
    fish = length_kinds.after_edit(old, with_values(old, changes), species, evidence.setup.units)
    if not entry.sample:
        return fish._replace(sample=None)
    return fish._replace(sample=old.sample or supplies.envelopes.next)


def entry_of(fish: Fish, evidence: Evidence) -> Entry:
    """Return the entry that describes a saved fish."""
    clipped = evidence.setup.is_own_clip(fish.clip_seen)
    entry = Entry(
        length=fish.length,
        sex=fish.sex,
        number=fish.number,
        recapture=clipped or fish.tag_seen is not None,
        tag_seen=fish.tag_seen,
        tag_applied=fish.tag_applied,
        fate=fish.fate,
        sample=fish.sample is not None,
        weight_g=fish.weight_g,
        comment=fish.comment,
        own=_on_the_line(fish, evidence),
    )
    if evidence.setup.settings.second_tags:
        entry = entry._replace(
            second_tag_seen=fish.second_tag_seen, second_tag_applied=fish.second_tag_applied
        )
    fins = [rule["fin"].upper() for rule in evidence.setup.settings.clips]
    if fish.clip_seen in fins and fish.clip_seen != _as_typed(fish, entry, evidence).clip_seen:
        entry = entry._replace(clipped=True, clip_number=fins.index(fish.clip_seen) + 1)
    # The c and n flags are added only where the protocol would otherwise give different marks.
    plain = _as_typed(fish, entry, evidence)
    return entry._replace(
        clipped=entry.clipped or (clipped and not plain.clip_seen),
        no_mark=bool(plain.clip_applied and not fish.clip_applied and not fish.tag_applied),
    )


def _on_the_line(fish: Fish, evidence: Evidence) -> dict[str, object]:
    """Return those of a fish's own values that the line can show. A correction keeps the rest."""
    shown = {}
    for field in own_fields(Fish, evidence.setup):
        value = value_of(fish, field.name)
        if field.key and value is not None and own_keys.spelled(field, value):
            shown[field.name] = value
    return shown


def _markable(entry: Entry, species: Species) -> bool:
    """Say whether the crew marks such a fish. A count of unmeasured fish is never marked."""
    if entry.fate != "released" or entry.no_mark or species.role != "target":
        return False
    return entry.number == 1 or entry.length is not None


def _as_typed(base: Fish, entry: Entry, evidence: Evidence) -> Fish:
    """Return a fish with the entry's values and the clips that follow, but no proposed tag."""
    species, setup = evidence.species(base), evidence.setup

    def as_printed(tag: str | None, *, is_applied: bool = False) -> str | None:
        return printed(tag, base.id, evidence, is_applied=is_applied) if tag else None

    tag_seen = as_printed(entry.tag_seen)
    clip_seen = clip_applied = None
    if came_clipped(entry, tag_seen, base.id, evidence):
        clip_seen = _clip_seen(entry, species, setup)
    elif (entry.length or 0) >= (species.mark_from or 0) and _markable(entry, species):
        clip_applied = setup.clip_for(species, entry.length, entry.sex, evidence.purpose(base))
    fish = base._replace(
        length=entry.length,
        length_kind=length_kinds.as_measured(setup.units),
        sex=entry.sex,
        number=entry.number,
        tag_seen=tag_seen,
        clip_seen=clip_seen,
        tag_applied=as_printed(entry.tag_applied, is_applied=True),
        clip_applied=clip_applied,
        second_tag_seen=as_printed(entry.second_tag_seen),
        second_tag_applied=as_printed(entry.second_tag_applied, is_applied=True),
        fate=entry.fate,
        weight_g=None if entry.weight_g is None else round(entry.weight_g, 2),
        comment=entry.comment,
    )
    return with_values(fish, entry.own) if entry.own else fish


def _clip_seen(entry: Entry, species: Species, setup: Setup) -> str:
    """Return the clip that the line names, or else the one that such a fish is marked with."""
    if entry.clip_number:
        return setup.settings.clips[entry.clip_number - 1]["fin"].upper()
    return setup.clip_for(species, entry.length, entry.sex, "marking") or OWN_CLIP

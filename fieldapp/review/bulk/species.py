"""Giving many fish another species, and settling the marks that the wrong one proposed."""

from collections.abc import Sequence

from db.records import CreelFish, Fish, Override, Species
from db.tag_key import tag_key
from fieldapp.protocol import length_kinds
from fieldapp.protocol.fish_tags import tags_applied, tags_seen
from fieldapp.protocol.species import is_legal
from fieldapp.review.bulk.freed_tags import later_tags_in_doubt, tags_in_words
from fieldapp.review.bulk.proposal import Proposal, Rewrite, counted, still_as_chosen
from fieldapp.rules.lengths import LENGTH_IMPOSSIBLE
from fieldapp.survey.snapshot import Snapshot

_WRITTEN = ("species_id", "tag_applied", "second_tag_applied", "clip_applied")


def has_undue_marks(fish: Fish, species: Species) -> bool:
    """Say whether a fish is recorded as given a mark that one of this species would not get."""
    return fish.species_id != species.id and _with_due_marks(fish, species) != fish


def _with_due_marks(fish: Fish, species: Species) -> Fish:
    """Take off the marks that the species would not be given. None is added: the fish has gone."""
    is_target = species.role == "target"
    if not (is_target and species.tagged and is_legal(species, fish.length)):
        fish = fish._replace(tag_applied=None, second_tag_applied=None)
    elif not species.double_tagged:
        fish = fish._replace(second_tag_applied=None)
    if not is_target or (fish.length or 0) < (species.mark_from or 0):
        fish = fish._replace(clip_applied=None)
    return fish


def change_species(
    chosen: Sequence[Fish], species: Species, snapshot: Snapshot, *, keep_marks: bool
) -> Proposal:
    """Propose the species. Only the crew knows whether the marks were made, so it has to say."""
    usable, notes = still_as_chosen(chosen, snapshot, _WRITTEN)
    seen_again = set() if keep_marks else _tags_seen_again(species, usable, snapshot)
    pairs, proved = [], []
    for old in usable:
        if old.species_id == species.id:
            continue
        new = old._replace(species_id=species.id)
        if not keep_marks and has_undue_marks(old, species):
            if seen_again.isdisjoint(map(tag_key, tags_applied(old))):
                new = _with_due_marks(new, species)
            else:
                proved.append(old)
        pairs.append((old, length_kinds.after_edit(old, new, species, snapshot.setup.units)))
    notes += _mark_notes(pairs, species, snapshot)
    if proved:
        tags = tags_in_words(proved, snapshot.setup)
        notes.append(f"Seen again on this species, and so not taken off: {tags}.")
    notes += _lengths_set_aside([old for old, _ in pairs], snapshot)
    return Proposal(
        label=f"change {counted(old for old, _ in pairs)} to {species.name.lower()}",
        rewrites=[Rewrite(old, new) for old, new in pairs],
        notes=notes,
    )


def _tags_seen_again(species: Species, changing: Sequence[Fish], snapshot: Snapshot) -> set[str]:
    """Return the keys of the tags that someone has read off a fish of the right species.

    One read off the wrong species proves nothing: an unused tag goes on the next such fish.
    """
    netted = [fish for fish in snapshot.fish.values() if fish.species_id == species.id]
    tags = [tag for fish in (*netted, *changing) for tag in tags_seen(fish)]
    for examined in snapshot.of(CreelFish).values():
        if examined.tag_seen and examined.species_id == species.id:
            tags.append(examined.tag_seen)
    return set(map(tag_key, tags))


def _mark_notes(
    pairs: Sequence[tuple[Fish, Fish]], species: Species, snapshot: Snapshot
) -> list[str]:
    setup, notes = snapshot.setup, []
    losing = []  # each with only the tags that it loses
    for old, new in pairs:
        if old.tag_applied and not new.tag_applied:
            losing.append(old)
        elif old.second_tag_applied and not new.second_tag_applied:
            losing.append(old._replace(tag_applied=old.second_tag_applied, second_tag_applied=None))
    if losing:
        notes.append(f"Taken off, as never put on: {tags_in_words(losing, setup)}.")
        notes += later_tags_in_doubt(losing, snapshot)
    if tagged := [new for _, new in pairs if new.tag_applied]:
        notes.append(f"Staying on these fish: {tags_in_words(tagged, setup)}.")
    if unclipped := [old for old, new in pairs if old.clip_applied and not new.clip_applied]:
        notes.append(f"The clip is taken off {counted(unclipped)}, as never made.")
    if clipped := [new for _, new in pairs if new.clip_applied]:
        notes.append(f"The clip stays on {counted(clipped)}.")
    unmarked = [
        new
        for _, new in pairs
        if new.fate == "released"
        and not (new.tag_applied or new.clip_applied or new.tag_seen or new.clip_seen)
    ]
    if unmarked and species.role == "target":
        notes.append(
            f"No mark is added to {counted(unmarked)}. If the crew did clip them, correct "
            "Clip made next."
        )
    return notes


def _lengths_set_aside(fish: Sequence[Fish], snapshot: Snapshot) -> list[str]:
    """Point out the lengths that were moved to a note as impossible for the wrong species."""
    overrides = snapshot.of(Override).values()
    ids = {kept.record_id for kept in overrides if kept.code == LENGTH_IMPOSSIBLE}
    if unmeasured := [one for one in fish if one.id in ids and one.length is None]:
        return [
            f"The length of {counted(unmeasured)} was moved to the note as impossible. "
            "It may be right after all: edit the fish to put it back."
        ]
    return []

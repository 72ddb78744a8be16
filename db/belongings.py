"""Which records go together."""

from collections.abc import Sequence

from db.records import Record

_OWNERS = ("lift_id", "fish_id", "interview_id", "spearing_id", "return_id", "record_id")
_NAMED = ("site_id", "crew_id", "species_id", "target_id")


def _links(record: Record, names: Sequence[str]) -> set[str]:
    return {link for name in names if (link := getattr(record, name, None))}


def belongings(
    owner: Record, among: Sequence[Record], others: Sequence[Record] = ()
) -> list[Record]:
    """A record's parts and theirs, with any site, crew or species that they name.

    One change can delete far more than that, as undoing an import does. The parts of `others`
    are included.
    """
    owner_ids = {one.id for one in (owner, *others)}
    ids = set(owner_ids)
    while parts := {r.id for r in among if r.id not in ids and _links(r, _OWNERS) & ids}:
        ids |= parts
    ids = ids.union(*(_links(r, _NAMED) for r in (owner, *others, *among) if r.id in ids))
    return [record for record in among if record.id in ids and record.id not in owner_ids]

"""The lengths of the fish that anglers kept, and apart from those, of the fish that they let go."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import estimators
from db.records import Species
from estimators import Quantity
from fieldapp.protocol.setup import Setup
from fieldapp.results.creel.parties import PartyKey, party_key
from fieldapp.survey.snapshot import Snapshot


class Lengths(NamedTuple):
    """The measured fish of one species and fate, in the survey's unit of length."""

    species: str
    fate: str  # "harvested" or "released"
    measured: int
    mean: Quantity
    shortest: float
    longest: float
    under_limit: int | None  # None if the species has no size limit
    groups: dict[float, int]  # the fish in each length group that has any, by where it starts


def measured_lengths(snapshot: Snapshot) -> list[Lengths]:
    """Describe the anglers' measured fish, the harvest first. Speared fish are not among them."""
    setup = snapshot.setup
    by_party = defaultdict[tuple[str, str], dict[PartyKey, list[int]]](dict)
    for angler in snapshot.anglers:
        for fish in angler.fish:
            if fish.length:
                parties = by_party["released" if fish.released else "harvested", fish.species_id]
                parties.setdefault(party_key(angler.interview), []).append(fish.length)
    described = []
    for fate in ("harvested", "released"):
        for species in setup.species.by_id.values():
            if parties := by_party[fate, species.id]:
                described.append(_describe(species, fate, list(parties.values()), setup))
    return described


def _describe(
    species: Species, fate: str, parties: Sequence[Sequence[int]], setup: Setup
) -> Lengths:
    scale = setup.units.stored_per_length
    lengths = sorted(chain.from_iterable(parties))
    # One party's fish tend to be alike, so the party is the unit of the standard error.
    party_means = [sum(of_party) / len(of_party) / scale for of_party in parties]
    under_limit = None
    if species.minimum:
        under_limit = sum(length < species.minimum for length in lengths)
    starts = Counter(start for start, _ in map(setup.length_group, lengths))
    return Lengths(
        species=species.code,
        fate=fate,
        measured=len(lengths),
        mean=estimators.mean_of(party_means, weights=[len(of_party) for of_party in parties]),
        shortest=lengths[0] / scale,
        longest=lengths[-1] / scale,
        under_limit=under_limit,
        groups={start / scale: fish for start, fish in starts.items()},
    )

"""Checks of an age, against its species and against the ages of fish of a like length."""

import tomllib
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from db.records import Fish, Species
from fieldapp import RESOURCES
from fieldapp.protocol.setup import Setup
from fieldapp.rules.evidence import FishFacts
from fieldapp.rules.findings import Finding, RecordFinding, declare

_NEIGHBOURS = 11  # the fish that an age is compared with; odd, so that one is the median
_SLACK_YEARS = 3  # an age may be twice, or half, its neighbours' and this many years more


class AgedFish(NamedTuple):
    """A measured fish and its settled age."""

    length: int
    age: int
    fish: Fish


@cache
def _oldest_ages() -> dict[str, Any]:
    return tomllib.loads((RESOURCES / "oldest_ages.toml").read_text(encoding="utf-8"))


AGE_UNUSUAL = declare("age-unusual", "warning", "Unusual age")


def age_in_range(age: int | None, species: Species) -> Finding | None:
    """Check an age against its species alone, so that a reader learns nothing of the fish."""
    if age is None:
        return None
    limits = _oldest_ages()
    oldest = limits["species"].get(species.scientific, limits["other"])
    if age <= oldest:
        return None
    message = f"Age {age} is unlikely: a {species.name.lower()} seldom lives past {oldest}."
    return Finding(AGE_UNUSUAL, message, "age")


def age_unusual(fish: Fish, facts: FishFacts) -> Finding | None:
    return age_in_range(fish.age, facts.species)


AGE_LENGTH = declare("age-length", "warning", "Age does not fit the length")


def ages_unlike_lengths(aged: Iterable[AgedFish], setup: Setup) -> Iterator[RecordFinding]:
    """Find each fish that is far older than longer fish, or far younger than shorter ones.

    Growth differs too much between lakes for a fixed rule, so a fish is compared with the survey's
    own. They are of its sex where there are enough, since the sexes grow apart.
    """
    alike = defaultdict[tuple[str, str], list[AgedFish]](list)
    shortest_first = sorted(aged, key=lambda one: (one.length, one.fish.id))
    for one in shortest_first:
        alike[one.fish.species_id, one.fish.sex].append(one)
        alike[one.fish.species_id, "all"].append(one)
    for one in shortest_first:
        fish = one.fish
        if age_in_range(one.age, setup.species.by_id[fish.species_id]):
            continue  # that finding says enough
        others = alike[fish.species_id, fish.sex]
        if fish.sex == "U" or len(others) <= 2 * _NEIGHBOURS:
            others = alike[fish.species_id, "all"]
        if (usual := _age_unlike(one, others)) is not None:
            sample = f"Sample {fish.sample}" if fish.sample else "This fish"
            message = (
                f"{sample} is aged {one.age} at {setup.units.show(one.length)}, but fish of about "
                f"that length are near age {usual}. Check the length and the envelope, or have it "
                "read again."
            )
            yield fish, Finding(AGE_LENGTH, message, "length")


def _age_unlike(one: AgedFish, others: Sequence[AgedFish]) -> int | None:
    """Return the median age of a fish's neighbours in length, if its own age is far from it."""
    start = bisect_left(others, one.length, key=lambda other: other.length)
    end = bisect_right(others, one.length, key=lambda other: other.length)
    longer = _median_age(others[start : start + _NEIGHBOURS])
    shorter = _median_age(others[max(end - _NEIGHBOURS, 0) : end])
    if longer is not None and one.age > 2 * longer + _SLACK_YEARS:
        return longer
    if shorter is not None and shorter > 2 * one.age + _SLACK_YEARS:
        return shorter
    return None


def _median_age(neighbours: Sequence[AgedFish]) -> int | None:
    if len(neighbours) < _NEIGHBOURS:
        return None
    return sorted(one.age for one in neighbours)[_NEIGHBOURS // 2]


# These run on every fish that is typed, edited, imported or reviewed.
CHECKS = (age_unusual,)

"""Are two catches too alike for chance?

Two big catches from one lake share most of their lengths by chance alone, so the share of fish that
match says little. This weighs two accounts of the smaller catch against each other instead:

- it is a copy of the larger, or of part of it, with some slips;
- it is other fish, of the same species and sizes as the larger.

The answer is the odds of the first against the second. Marks, sex and order are left out: two
laptops propose different tags for one fish, and a sheet may be sorted or have no column for sex.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fieldapp.review.twins.sides import AnyFish, number_in

# A tenth of an inch. A length keeps its step when it is rounded to inches or to millimetres.
_STEP = 254
# Crews that measure to the inch, half inch, centimetre and so on match far more often by chance.
_COARSE_STEPS = (2540, 1270, 1000, 635, 500)
_NEARBY = 0.05  # lengths within this share of each other are taken to be about equally common
_FISH_PER_SLIP = 9  # what is expected of a copy, before its own slips are counted
_STRETCH = 8  # fish in a row
_LEAST_STRETCHES = 20
_ODDS_OF_UNEQUAL_TALLY = 0.3
_ODDS_OF_MISSING_TALLY = 0.6


def length_step(length: int) -> int:
    """Return a stored length in whole tenths of an inch, which is how lengths are compared."""
    return round(length / _STEP)


class Size(NamedTuple):
    """A species and a `length_step`, which is all that says whether two fish are alike."""

    species_id: str
    step: int


@lru_cache(maxsize=10_000)
def _size(species_id: str, length: int) -> Size:
    return Size(species_id, length_step(length))


class Catch:
    """A set of fish, counted by species and length."""

    def __init__(self, fish: Sequence[AnyFish]) -> None:
        self.fish = fish
        self.measured = Counter[Size]()
        self.unmeasured = Counter[str]()
        self.by_species = Counter[str]()
        self.common_divisor = 0  # of the lengths
        for one in fish:
            number = number_in(one)
            self.by_species[one.species_id] += number
            if one.length:
                self.measured[_size(one.species_id, one.length)] += number
                self.common_divisor = math.gcd(self.common_divisor, one.length)
            else:
                self.unmeasured[one.species_id] += number
        self.number = self.by_species.total()
        self.sizes = frozenset(self.measured)


def number_alike(one: Catch, other: Catch) -> int:
    """Count the fish that both catches have. An unmeasured fish is like any of its species."""
    same_length = Counter[str]()
    for size in one.sizes & other.sizes:
        same_length[size.species_id] += min(one.measured[size], other.measured[size])
    alike = 0
    for species_id, in_both in (one.by_species & other.by_species).items():
        unmeasured = one.unmeasured[species_id] + other.unmeasured[species_id]
        alike += min(in_both, same_length[species_id] + unmeasured)
    return alike


def in_same_order(one: Catch, other: Catch) -> bool:
    """Say whether much of one catch was entered in just the order of the other.

    Among thousands of fish every length is common, and only this shows that a part was copied.
    """
    ours, theirs = _unsorted_stretches(one), _unsorted_stretches(other)
    shared = len(ours & theirs)
    return shared >= _LEAST_STRETCHES and 3 * shared >= min(len(ours), len(theirs))


def _unsorted_stretches(catch: Catch) -> set[tuple[int, ...]]:
    """Return each few lengths in a row, except where sorting could have put them in that order."""
    steps = [length_step(fish.length) for fish in catch.fish if fish.length]
    stretches = set()
    for start in range(len(steps) - _STRETCH + 1):
        stretch = tuple(steps[start : start + _STRETCH])
        rises = sum(before < after for before, after in pairwise(stretch))
        falls = sum(before > after for before, after in pairwise(stretch))
        if min(rises, falls) > 1:
            stretches.add(stretch)
    return stretches


def log_odds(one: Catch, other: Catch) -> float:
    """Return the natural logarithm of the odds that one catch is a copy of the other."""
    return _log_odds_of_lengths(one, other) + _log_odds_of_tallies(one, other)


def _log_odds_of_lengths(one: Catch, other: Catch) -> float:
    """Weigh the measured fish: the log of their chance as a copy, less that as other fish."""
    lengths = [_comparable(one, other), _comparable(other, one)]
    # Ties are broken by content, so that the answer is the same whichever catch is given first.
    smaller, larger = sorted(lengths, key=lambda sizes: (sizes.total(), sorted(sizes.items())))
    matched = smaller & larger
    if not matched:
        return _log_chance_of_slips(copied=0, slips=smaller.total())
    divisor = math.gcd(one.common_divisor, other.common_divisor)
    measured_to = next((step for step in _COARSE_STEPS if divisor % step == 0), _STEP)
    copied, available = matched.total(), larger.total()

    # A copy takes each of the larger catch's fish at most once. Chance draws each length afresh.
    as_copy = _log_chance_of_slips(copied=copied, slips=smaller.total() - copied)
    as_copy -= _log_arrangements(available, copied)
    by_chance = 0.0
    for size, count in matched.items():
        as_copy += _log_arrangements(larger[size], count)
        as_copy += math.log(math.comb(smaller[size], count))
        by_chance += count * math.log(_usual_number(size, larger, measured_to) / available)
    return as_copy - by_chance


def _comparable(catch: Catch, other: Catch) -> Counter[Size]:
    """Return the lengths, without those of any species that the other catch only tallied."""
    only_tallied = {
        species_id
        for species_id, number in other.unmeasured.items()
        if number == other.by_species[species_id]
    }
    return Counter(
        {size: n for size, n in catch.measured.items() if size.species_id not in only_tallied}
    )


def _usual_number(size: Size, catch: Counter[Size], measured_to: int) -> float:
    """Estimate how many fish of just this size another catch like this one would have."""
    reach = round(size.step * _NEARBY)
    steps = range(size.step - reach, size.step + reach + 1)
    nearby = sum(catch.get(Size(size.species_id, step), 0) for step in steps)
    possible_lengths = max(1, len(steps) * _STEP / measured_to)
    average = nearby / possible_lengths
    # A length that comes up more than once may be one that the crew rounds to.
    return max(average, catch[size]) if catch[size] > 1 else average


def _log_arrangements(available: int, taken: int) -> float:
    """Return the logarithm of the number of ways to take some things, in order, from more."""
    return math.lgamma(available + 1) - math.lgamma(available - taken + 1)


def _log_chance_of_slips(*, copied: int, slips: int) -> float:
    """Return the beta-binomial chance of one run of good copies and slips, as a logarithm."""
    return (
        math.log(_FISH_PER_SLIP)
        + math.lgamma(1 + slips)
        + math.lgamma(_FISH_PER_SLIP + copied)
        - math.lgamma(1 + slips + _FISH_PER_SLIP + copied)
    )


def _log_odds_of_tallies(one: Catch, other: Catch) -> float:
    """Weigh the totals of each species that either catch counted without measuring."""
    total = 0.0
    for species_id in sorted(one.unmeasured | other.unmeasured):
        fewer, more = sorted([one.by_species[species_id], other.by_species[species_id]])
        if fewer == more:
            # Two counts with a mean of n agree at most about once in 2√n tries.
            total += math.log(2 * math.sqrt(more))
        elif fewer:
            total += math.log(_ODDS_OF_UNEQUAL_TALLY)
        else:
            total += math.log(_ODDS_OF_MISSING_TALLY)
    return total

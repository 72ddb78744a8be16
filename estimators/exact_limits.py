"""The exact limits of a population's size, from one sample that was drawn without replacement."""

import math
from bisect import bisect_left
from collections.abc import Callable

import numpy as np

_TAIL = 0.025
_MOST_TERMS = 20_000  # on each side of R, which is ample for R up to ten million


def hypergeometric_limits(marked: int, caught: int, recaptured: int) -> tuple[int, int | None]:
    """Return the least and the greatest N under which R is in neither tail."""
    marked, caught, recaptured = int(marked), int(caught), int(recaptured)
    handled = marked + caught - recaptured

    def is_not_too_few(population: int) -> bool:
        at_most, _ = _tails(population, marked, caught, recaptured)
        return at_most > _TAIL

    def is_too_many(population: int) -> bool:
        _, at_least = _tails(population, marked, caught, recaptured)
        return at_least <= _TAIL

    least = _first(is_not_too_few, start=handled)
    if not recaptured:
        return least, None
    return least, _first(is_too_many, start=least) - 1


def _first(holds: Callable[[int], bool], start: int) -> int:
    """Find the first whole number from `start` on for which something holds, and goes on to."""
    span = 1
    while not holds(start + span):
        start, span = start + span, 2 * span
    return start + bisect_left(range(span), True, key=lambda step: holds(start + step))


def _tails(population: int, marked: int, caught: int, recaptured: int) -> tuple[float, float]:
    """Return the chances of at most, and of at least, this many recaptures.

    Only counts near R are summed, each from its ratio to the one before. That is exact wherever
    a tail is large enough to matter, and spares the slow import of scipy.stats.
    """
    reach = min(10 * math.isqrt(recaptured) + 40, _MOST_TERMS)
    first = max(recaptured - reach, marked + caught - population, 0)
    last = min(recaptured + reach, marked, caught)
    r = np.arange(first, last, dtype=float)
    never_seen = float(population - marked - caught) + r
    ratios = (marked - r) * (caught - r) / ((r + 1) * (never_seen + 1))
    logs = np.concatenate([[0], np.cumsum(np.log(ratios))])
    chances = np.exp(logs - logs.max())
    chances /= chances.sum()
    at = recaptured - first
    return float(chances[: at + 1].sum()), float(chances[at:].sum())

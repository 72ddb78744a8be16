"""Did the nets see the whole population, or only the part that spawns where and when they fished?

No netting estimator can correct for fish that the nets never had a chance at. Five signs show that
there are such fish. One sex far outnumbers the other, or gains on it as the days go by. Or
recaptures, more often than chance allows, are at the fish's last site, or are of fish caught
lately, or of fish already caught twice. The absence of these signs proves nothing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy import special

from estimators.results import Notice

MOST_SEX_RATIO = 2
RECENT_DAYS = 2
_SEX_P, _EXCESS_P = 0.01, 0.005
_LEAST_SHIFT = 0.05  # in the females' share of the new fish
_LEAST_EXCESS = 1.15  # a large survey can prove an excess that is too small to matter


@dataclass(frozen=True)
class Excess:
    """How many recaptures were of some kind, and how many would be if all fish were alike."""

    recaptures: int = 0
    observed: int = 0
    expected: float = 0

    def plus(self, recaptures: int, observed: int, expected: float) -> "Excess":
        return Excess(
            self.recaptures + recaptures, self.observed + observed, self.expected + expected
        )

    @property
    def is_beyond_chance(self) -> bool:
        """The binomial tail stands in for a sum of unequal chances, and errs towards silence."""
        if self.observed <= _LEAST_EXCESS * self.expected:
            return False
        share = self.expected / self.recaptures
        return bool(special.bdtrc(self.observed - 1, self.recaptures, share) < _EXCESS_P)

    def shares(self) -> tuple[str, str]:
        return f"{self.observed / self.recaptures:.0%}", f"{self.expected / self.recaptures:.0%}"


@dataclass(frozen=True)
class Mixing:
    """One species' evidence up to an evening, over fish of every size."""

    males: int = 0  # different fish, by their sex at first capture
    females: int = 0
    # These are among the recaptures of tagged fish.
    same_site: Excess = Excess()  # at the site of the fish's last capture
    recent: Excess = Excess()  # last caught on one of the two netting days before
    repeated: Excess = Excess()  # recaptured before


def mixing_warnings(mixing: Mixing) -> list[Notice]:
    """Warn of `sex-ratio`, `site-fidelity`, `turnover` and `uneven-catch`, where each is shown."""
    warnings = _sex_ratio(mixing)
    for code, excess, kind, meaning in (
        (
            "site-fidelity",
            mixing.same_site,
            "came from the fish's last site",
            "Fish that spawn away from the nets are being missed.",
        ),
        (
            "turnover",
            mixing.recent,
            "were last caught in the two days before",
            "Fish are passing through, and those that come at other times are being missed.",
        ),
        (
            "uneven-catch",
            mixing.repeated,
            "had been recaptured before",
            "Some fish are much easier to net, and the others are being missed.",
        ),
    ):
        if excess.is_beyond_chance:
            observed, expected = excess.shares()
            seen = f"{observed} of recaptures {kind}, where chance would give {expected}."
            warnings.append(Notice(code, f"{seen} {meaning}"))
    return warnings


def _sex_ratio(mixing: Mixing) -> list[Notice]:
    """The ratio is over 2 to 1, and a two-sided binomial test rules out an even one."""
    (fewer, rare), (more, common) = sorted([(mixing.males, "male"), (mixing.females, "female")])
    if more <= MOST_SEX_RATIO * fewer or 2 * special.bdtr(fewer, more + fewer, 0.5) >= _SEX_P:
        return []
    if fewer:
        seen = f"{common.capitalize()}s outnumber {rare}s {more / fewer:.1f} to 1 in the nets"
    else:
        seen = f"The nets have caught {more:,} {common}s and no {rare}s"
    return [Notice("sex-ratio", f"{seen}, so many {rare}s are probably being missed.")]


def sex_shift(evenings: Sequence[Mixing]) -> list[Notice]:
    """Warn if the females' share of the new fish differs between the two halves of the catch."""
    if not evenings:
        return []
    end = evenings[-1]
    total = end.males + end.females
    middle = min(evenings, key=lambda one: abs(one.males + one.females - total / 2))
    early = middle.males + middle.females
    late = total - early
    if not (early and late and end.males and end.females):
        return []
    before, after = middle.females / early, (end.females - middle.females) / late
    se = math.sqrt(end.males * end.females / total**2 * (1 / early + 1 / late))
    shift = abs(after - before)
    if shift < _LEAST_SHIFT or 2 * special.ndtr(-shift / se) >= _EXCESS_P:
        return []
    message = (
        f"Females were {before:.0%} of the early catch and {after:.0%} of the later, so the sexes "
        "come at different times, and some fish are being missed."
    )
    return [Notice("sex-shift", message)]

"""Signs that the nets saw only the part of a population that spawns where and when they fished.

No netting estimator can correct for fish that the nets never had a chance at. Five signs show that
there are such fish, though their absence proves nothing:

- One sex far outnumbers the other.
- One sex gains on the other as the days go by.
- More recaptures than chance allows are at the fish's last site.
- More than chance allows are of fish that were caught lately.
- More than chance allows are of fish that were already caught twice.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scipy import special

from estimators.results import Notice

_MOST_SEX_RATIO = 2
_RECENT_DAYS = 2
_SEX_RATIO_P = 0.01
_OTHER_SIGNS_P = 0.005
_LEAST_SHIFT = 0.05  # in the females' share of the new fish
_LEAST_EXCESS = 1.15  # a large survey can prove an excess that is too small to matter


@dataclass(frozen=True)
class Excess:
    """How many recaptures were of some kind, and how many would be if all fish were alike.

    Attributes:
        recaptures: The recaptures that could have been of that kind.
        observed: Those that were.
        expected: Those that would be, in a random draw from the tagged fish at large.
    """

    recaptures: int = 0
    observed: int = 0
    expected: float = 0

    def plus(self, recaptures: int, observed: int, expected: float) -> "Excess":
        """Add one more day's counts."""
        return Excess(
            self.recaptures + recaptures, self.observed + observed, self.expected + expected
        )

    @property
    def is_beyond_chance(self) -> bool:
        """Whether the excess is both large enough to matter and too large to be chance."""
        if self.observed <= _LEAST_EXCESS * self.expected:
            return False
        # The binomial tail stands in for a sum of unequal chances, and errs towards silence.
        share = self.expected / self.recaptures
        return bool(special.bdtrc(self.observed - 1, self.recaptures, share) < _OTHER_SIGNS_P)

    def shares(self) -> tuple[str, str]:
        """Write the observed and the expected number as percentages of the recaptures."""
        return f"{self.observed / self.recaptures:.0%}", f"{self.expected / self.recaptures:.0%}"


@dataclass(frozen=True)
class Mixing:
    """One species' evidence of mixing up to an evening, over fish of every size.

    Attributes:
        males: The different fish that were male at first capture.
        females: The different fish that were female at first capture.
        same_site: The recaptures of tagged fish at the site of the fish's last capture.
        recent: Those of fish last caught on one of the two netting days before.
        repeated: Those of fish that had been recaptured before.
    """

    males: int = 0
    females: int = 0
    same_site: Excess = Excess()
    recent: Excess = Excess()
    repeated: Excess = Excess()


class Recapture(NamedTuple):
    """A tagged fish as it stood on the morning of its recapture, and where it was then caught."""

    last_site: str | None
    last_day: int
    was_recaptured: bool
    site: str | None


class MixingTally:
    """Builds each evening's `Mixing` from one netting day after another."""

    def __init__(self) -> None:
        self.evenings: list[Mixing] = []
        # These count the tagged fish by where, and on which day, each was last let go. Few die in
        # the nets, so those that do are left in.
        self._tagged_at_site = Counter[str | None]()
        self._tagged_on_day: list[int] = []
        self._ever_recaptured = 0

    def copy(self) -> "MixingTally":
        """Return a tally to which days can be added without altering this one."""
        other = MixingTally()
        other.evenings = self.evenings.copy()
        other._tagged_at_site = self._tagged_at_site.copy()
        other._tagged_on_day = self._tagged_on_day.copy()
        other._ever_recaptured = self._ever_recaptured
        return other

    def add_day(
        self,
        *,
        new_males: int,
        new_females: int,
        recaptures: Sequence[Recapture],
        new_tag_sites: Sequence[str | None],
    ) -> None:
        """Add a day. `new_tag_sites` has the site of each tagged fish that was new that day."""
        # If all fish are alike, the day's recaptures are a random draw from the morning's tags.
        today = len(self._tagged_on_day)
        tagged = sum(self._tagged_on_day) or 1  # with none, every share of them is 0, and not 0 / 0
        tagged_with_site = tagged - self._tagged_at_site[None]
        tagged_recently = sum(self._tagged_on_day[-_RECENT_DAYS:])
        with_sites = [
            fish for fish in recaptures if fish.last_site is not None and fish.site is not None
        ]
        repeats = sum(fish.was_recaptured for fish in recaptures)

        so_far = self.evenings[-1] if self.evenings else Mixing()
        same_site = so_far.same_site.plus(
            recaptures=len(with_sites),
            observed=sum(fish.last_site == fish.site for fish in with_sites),
            expected=sum(self._tagged_at_site[fish.site] / tagged_with_site for fish in with_sites),
        )
        recent = so_far.recent.plus(
            recaptures=len(recaptures),
            observed=sum(fish.last_day >= today - _RECENT_DAYS for fish in recaptures),
            expected=len(recaptures) * tagged_recently / tagged,
        )
        repeated = so_far.repeated.plus(
            recaptures=len(recaptures),
            observed=repeats,
            expected=len(recaptures) * self._ever_recaptured / tagged,
        )
        self.evenings.append(
            Mixing(
                males=so_far.males + new_males,
                females=so_far.females + new_females,
                same_site=same_site,
                recent=recent,
                repeated=repeated,
            )
        )
        self._ever_recaptured += len(recaptures) - repeats
        self._release(recaptures, new_tag_sites)

    def _release(
        self, recaptures: Sequence[Recapture], new_tag_sites: Sequence[str | None]
    ) -> None:
        """Move the day's tagged fish to where and when they were let go, ready for tomorrow."""
        at_site, on_day = self._tagged_at_site, self._tagged_on_day
        for fish in recaptures:
            at_site[fish.last_site] -= 1
            at_site[fish.site] += 1
            on_day[fish.last_day] -= 1
        at_site.update(new_tag_sites)
        on_day.append(len(recaptures) + len(new_tag_sites))


def mixing_warnings(mixing: Mixing) -> list[Notice]:
    """Warn of each sign that the nets are missing part of the population.

    Formula:
        "sex-ratio" is given if one sex outnumbers the other by more than 2 to 1, and a two-sided
        binomial test rules out 1 to 1 at p < 0.01.

        "site-fidelity", "turnover" and "uneven-catch" are judged from `same_site`, `recent` and
        `repeated`. Of n recaptures, O were of that kind, where E were expected. The warning is
        given if both of these hold:

            O > 1.15 E
            P(X >= O) < 0.005, where X is binomial with n trials and a chance of E / n

    Source:
        The binomial test is standard. The signs and their thresholds are this package's own.

    Departures:
        Each recapture really has a chance of its own. One binomial at their mean has a wider
        spread than they do, so the test errs towards silence.

    Example:
        Half of 40 recaptures were at the fish's last site, where chance would give a tenth. The
        binomial p is about 2 in 10^10. The sexes, at exactly 2 to 1, draw no warning.

        >>> evidence = Mixing(males=200, females=100, same_site=Excess(40, observed=20, expected=4))
        >>> [warning.code for warning in mixing_warnings(evidence)]
        ['site-fidelity']

    Checked against:
        Scipy's binomial test, on each side of the thresholds
        (test_signs_begin_where_scipys_binomial_test_says). Simulated spawning runs and mixed lakes
        (test_spawning_runs_are_called_a_minimum_and_mixed_lakes_are_not).
    """
    return [
        *_sex_ratio_warning(mixing),
        *_excess_warning(
            mixing.same_site,
            code="site-fidelity",
            kind="came from the fish's last site",
            meaning="Fish that spawn away from the nets are being missed.",
        ),
        *_excess_warning(
            mixing.recent,
            code="turnover",
            kind="were last caught in the two days before",
            meaning=(
                "Fish are passing through, and those that come at other times are being missed."
            ),
        ),
        *_excess_warning(
            mixing.repeated,
            code="uneven-catch",
            kind="had been recaptured before",
            meaning="Some fish are much easier to net, and the others are being missed.",
        ),
    ]


def _excess_warning(excess: Excess, *, code: str, kind: str, meaning: str) -> list[Notice]:
    if not excess.is_beyond_chance:
        return []
    observed, expected = excess.shares()
    evidence = f"{observed} of recaptures {kind}, where chance would give {expected}."
    return [Notice(code, f"{evidence} {meaning}")]


def _sex_ratio_warning(mixing: Mixing) -> list[Notice]:
    fewer, more = sorted([mixing.males, mixing.females])
    rare, common = ("male", "female") if mixing.males < mixing.females else ("female", "male")
    if more <= _MOST_SEX_RATIO * fewer:
        return []
    two_sided_p = 2 * special.bdtr(fewer, more + fewer, 0.5)
    if two_sided_p >= _SEX_RATIO_P:
        return []
    if fewer:
        evidence = f"{common.capitalize()}s outnumber {rare}s {more / fewer:.1f} to 1 in the nets"
    else:
        evidence = f"The nets have caught {more:,} {common}s and no {rare}s"
    return [Notice("sex-ratio", f"{evidence}, so many {rare}s are probably being missed.")]


def sex_shift(evenings: Sequence[Mixing]) -> list[Notice]:
    """Warn if the females' share of the new fish differs between the two halves of the catch."""
    if not evenings:
        return []
    end = evenings[-1]
    total = end.males + end.females
    halfway = min(evenings, key=lambda evening: abs(evening.males + evening.females - total / 2))
    early = halfway.males + halfway.females
    late = total - early
    if not (early and late and end.males and end.females):
        return []
    before = halfway.females / early
    after = (end.females - halfway.females) / late
    shift = abs(after - before)
    # This is the z test of two proportions, with their variance pooled.
    se = math.sqrt(end.males * end.females / total**2 * (1 / early + 1 / late))
    if shift < _LEAST_SHIFT or 2 * special.ndtr(-shift / se) >= _OTHER_SIGNS_P:
        return []
    message = (
        f"Females were {before:.0%} of the early catch and {after:.0%} of the later, so the sexes "
        "come at different times, and some fish are being missed."
    )
    return [Notice("sex-shift", message)]

"""The figure that people are shown first, and how far it can be trusted."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from estimators.results import Notice

Verdict = Literal["usable", "imprecise", "minimum-only", "too-few-recaptures"]

# Each of these means that the estimate stands for only part of the population.
MINIMUM_CODES = (
    "sex-ratio",
    "site-fidelity",
    "turnover",
    "uneven-catch",
    "sex-shift",
    "closure",
    "recaptures-exceed-marks",
)


@dataclass(frozen=True)
class Headline:
    """The likelihood estimate, whose 95% interval holds from the first evening that has one.

    Where it is `minimum-only`, `n` is a lower limit, to be read as "at least", and there is no
    upper limit. `cv` is then the precision for the fish that the nets can reach.
    """

    n: float | None = None
    lower: float | None = None
    upper: float | None = None
    cv: float | None = None
    verdict: Verdict = "too-few-recaptures"

    def as_minimum(self) -> "Headline":
        if self.n is None:
            return self
        return replace(self, n=self.lower, upper=None, verdict="minimum-only")


@dataclass(frozen=True)
class SexEstimate:
    """One sex's likelihood estimate and 95% interval. `n` is None with too few recaptures."""

    n: float | None = None
    lower: float | None = None
    upper: float | None = None
    recaptures: int = 0


@dataclass(frozen=True)
class BySex:
    """Fish of unknown sex are in neither, so the two need not add up to the whole."""

    M: SexEstimate = SexEstimate()
    F: SexEstimate = SexEstimate()


def in_light_of(headline: Headline, warnings: Iterable[Notice]) -> Headline:
    """Turn a headline into a minimum if any of these warnings calls for that."""
    if any(warning.code in MINIMUM_CODES for warning in warnings):
        return headline.as_minimum()
    return headline

"""Abundance from one marking and one later sample."""

import math
from dataclasses import dataclass, replace

from scipy import special

from estimators.creel import Quantity
from estimators.results import EstimatorError

METHODS = ("ricker", "chapman", "bailey")


@dataclass(frozen=True)
class SingleCensus:
    """`status` is reliable, imprecise or too-few-recaptures. The figures are given in any case."""

    n: float
    lower: float
    upper: float
    se: float
    cv: float
    status: str
    method: str
    marked: int
    caught: int
    recaptured: int

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.n, self.se**2)

    def scaled(self, by: float) -> "SingleCensus":
        """For a wider group in a known ratio to the marked one, such as adults to legal fish."""
        return replace(
            self, n=self.n * by, lower=self.lower * by, upper=self.upper * by, se=self.se * by
        )


def single_census(
    marked: int,
    caught: int,
    recaptured: int,
    method: str = "ricker",
    *,
    min_recaptures: int = 3,
    reliable_cv: float = 0.40,
) -> SingleCensus:
    """Petersen's estimate, in one of three forms that correct its bias (Ricker 1975, chapter 3).

    `ricker` is (M+1)(C+1)/(R+1), `chapman` is that less 1, and `bailey` is M(C+1)/(R+1). Each has
    Var = N^2 (C-R) / ((C+1)(R+2)), and limits from the exact Poisson limits of R.
    """
    if method not in METHODS:
        raise EstimatorError(f"the method is “{method}”; it must be one of {', '.join(METHODS)}")
    counts = {"marked": (marked, 1), "caught": (caught, 1), "recaptured": (recaptured, 0)}
    for name, (count, least) in counts.items():
        if not least <= count <= 10**12 or count != int(count):
            cause = f"{name} is {count}; it must be a whole number of fish, {least} or more"
            raise EstimatorError(cause, column=name)
    for name, count in (("caught", caught), ("marked", marked)):
        if recaptured > count:
            cause = f"{recaptured:,} fish were recaptured, but only {count:,} were {name}"
            raise EstimatorError(cause, column="recaptured")

    def estimate(r: float) -> float:
        return (marked + (method != "bailey")) * (caught + 1) / (r + 1) - (method == "chapman")

    fewest = float(special.gammaincinv(recaptured, 0.025)) if recaptured else 0.0
    most = float(special.gammaincinv(recaptured + 1, 0.975))
    n, cv = estimate(recaptured), math.sqrt((caught - recaptured) / (caught + 1) / (recaptured + 2))
    status = "reliable" if cv <= reliable_cv else "imprecise"
    return SingleCensus(
        n,
        max(estimate(most), 0),
        estimate(fewest),
        n * cv,
        cv,
        "too-few-recaptures" if recaptured < min_recaptures else status,
        method,
        marked,
        caught,
        recaptured,
    )

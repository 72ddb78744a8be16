"""Abundance from one marking and one later sample.

References:
    Hanchin, P. A. 2011. Michigan Department of Natural Resources, Fisheries Special Report 58
        (the Gogebic report). Special Report 59 is the Michigamme report.
    Ricker, W. E. 1975. Computation and interpretation of biological statistics of fish
        populations. Fisheries Research Board of Canada, Bulletin 191.
    The R package FSA, whose help for mrClosed traces each form to its book.
"""

import math
from dataclasses import dataclass, replace

from estimators.exact_limits import hypergeometric_limits
from estimators.numerics import poisson_limits
from estimators.quantities import Quantity
from estimators.results import EstimatorError

_MANY_MARKED = 0.3  # above this share, Poisson limits are plainly too wide


@dataclass(frozen=True)
class SingleCensus:
    """A Petersen estimate. Its figures are given whatever its status.

    Attributes:
        n: The estimated number of fish at the time of marking.
        lower: The lower 95% limit.
        upper: The upper 95% limit. With no recaptures there is none.
        se: The standard error of `n`.
        cv: The coefficient of variation, which is `se` / `n`.
        status: "reliable", "imprecise" or "too-few-recaptures".
        method: "ricker", "chapman" or "bailey".
        marked: M, the fish marked and released in the first sample.
        caught: C, all the fish in the second sample.
        recaptured: R, the marked fish in the second sample.
        limits: How the limits were found: "poisson" or "hypergeometric".
    """

    n: float
    lower: float
    upper: float | None
    se: float
    cv: float
    status: str
    method: str
    marked: int
    caught: int
    recaptured: int
    limits: str = "poisson"

    @property
    def quantity(self) -> Quantity:
        """The estimate and its variance, for use in further arithmetic."""
        return Quantity(self.n, self.se**2)

    def scaled(self, by: float) -> "SingleCensus":
        """Scale up to a wider group in a known ratio to this one, such as adults to legal fish."""
        upper = None if self.upper is None else self.upper * by
        return replace(self, n=self.n * by, lower=self.lower * by, upper=upper, se=self.se * by)


# The three formulas keep the books' letters. R need not be whole, since its limits go in too.
def _ricker(m: int, c: int, r: float) -> float:
    return (m + 1) * (c + 1) / (r + 1)


def _chapman(m: int, c: int, r: float) -> float:
    return (m + 1) * (c + 1) / (r + 1) - 1


def _bailey(m: int, c: int, r: float) -> float:
    return m * (c + 1) / (r + 1)


_FORMULAS = {"ricker": _ricker, "chapman": _chapman, "bailey": _bailey}
METHODS = tuple(_FORMULAS)


def single_census(
    marked: int,
    caught: int,
    recaptured: int,
    method: str = "ricker",
    *,
    min_recaptures: int = 3,
    reliable_cv: float = 0.40,
) -> SingleCensus:
    """Estimate abundance by Petersen's method, in one of three forms that correct its bias.

    The status is "too-few-recaptures" below `min_recaptures`. Otherwise it is "reliable" if the
    CV is at most `reliable_cv`, and "imprecise" if it is more.

    Formula:
        M fish are marked. Later C are caught, and R of those have a mark.

            ricker     N = (M + 1)(C + 1) / (R + 1)
            chapman    N = (M + 1)(C + 1) / (R + 1) - 1
            bailey     N = M (C + 1) / (R + 1)

            Var(N) = N^2 (C - R) / ((C + 1)(R + 2))

        The 95% limits come from putting the exact Poisson limits of R in the formula for N.
        Where R is over 30% of C or of M, or that lower limit is under the M + C - R different
        fish that were handled, they are the exact hypergeometric limits instead: the least and
        the greatest N under which R is in neither 2.5% tail. With no recaptures there is no upper
        limit.

    Source:
        The `ricker` form, the variance and the limits are Ricker's (1975, chapter 3), as the
        Gogebic report prints them. The report calls that form the Chapman modification. The other
        two are Chapman's (1951) and Bailey's (1951, 1952), as FSA gives them.

    Departures:
        The one variance serves for all three forms, whereas FSA gives `chapman` a variance of its
        own. FSA turns from Poisson limits when R is a tenth of C. Here they are kept up to 30%,
        so that the reports' printed limits stand. Exact limits are stretched to reach N, which
        can lie just outside them when nearly every fish is marked.

    Example:
        The Gogebic report's legal walleyes are 41,402 (29,285 to 60,424), with a CV of 0.16.

        >>> census = single_census(marked=5678, caught=225, recaptured=30)
        >>> round(census.n), round(census.lower), round(census.upper), round(census.cv, 2)
        (41402, 29285, 60424, 0.16)

    Checked against:
        Five estimates in the Gogebic and Michigamme reports, taking the upper limit of 1,157 for
        Gogebic's pike as a misprint of 1,577 (test_the_reports_single_censuses). FSA's Bailey
        estimate and standard error for the muskellunge of Enterprise Lake
        (test_enterprise_lake_muskellunge_by_bailey). Arithmetic, for Chapman's form
        (test_chapman_is_one_less). Scipy's hypergeometric tails, for the exact limits
        (test_exact_limits_leave_two_and_a_half_percent_in_each_tail).
    """
    if method not in METHODS:
        raise EstimatorError(f"the method is “{method}”; it must be one of {', '.join(METHODS)}")
    _require_count("marked", marked, least=1)
    _require_count("caught", caught, least=1)
    _require_count("recaptured", recaptured, least=0)
    for name, count in (("caught", caught), ("marked", marked)):
        if recaptured > count:
            cause = f"{recaptured:,} fish were recaptured, but only {count:,} were {name}"
            raise EstimatorError(cause, column="recaptured")

    formula = _FORMULAS[method]
    n = formula(marked, caught, recaptured)
    cv = math.sqrt((caught - recaptured) / (caught + 1) / (recaptured + 2))
    fewest_recaptures, most_recaptures = poisson_limits(recaptured)
    limits = "poisson"
    lower = formula(marked, caught, most_recaptures)
    upper = formula(marked, caught, fewest_recaptures) if recaptured else None
    handled = marked + caught - recaptured
    if recaptured > _MANY_MARKED * min(marked, caught) or lower < handled:
        limits = "hypergeometric"
        least, most = hypergeometric_limits(marked, caught, recaptured)
        lower = min(least, n)
        upper = None if most is None else max(most, n)
    if recaptured < min_recaptures:
        status = "too-few-recaptures"
    elif cv <= reliable_cv:
        status = "reliable"
    else:
        status = "imprecise"
    return SingleCensus(
        n=n,
        lower=lower,
        upper=upper,
        se=n * cv,
        cv=cv,
        status=status,
        method=method,
        marked=marked,
        caught=caught,
        recaptured=recaptured,
        limits=limits,
    )


def _require_count(name: str, count: int, *, least: int) -> None:
    if not least <= count <= 10**12 or count != int(count):
        cause = f"{name} is {count}; it must be a whole number of fish, {least} or more"
        raise EstimatorError(cause, column=name)

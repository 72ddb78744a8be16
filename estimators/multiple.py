"""Multiple-census estimates of a closed population from a daily table."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import special  # scipy.stats and scipy.optimize would double the start-up time

from estimators.daily import DailyTable
from estimators.diagnostics import closure
from estimators.headline import BySex, Headline, SexEstimate, Verdict, in_light_of
from estimators.mixing import mixing_warnings, sex_shift
from estimators.results import CensusDay, EstimatorError, Interval, Notice

Status = Literal["reliable", "imprecise", "too-few-recaptures"]
Floats = NDArray[np.float64]

_PROFILE_DROP = 3.841458820694124 / 2  # half the 95% point of chi-square with 1 df
_STEPS = np.linspace(0, 1, 17)
_NO_HEADLINE, _NO_SEXES = Headline(), BySex()


@dataclass(frozen=True)
class MultipleCensus:
    """The protocol's Schumacher-Eschmeyer estimate, two cross-checks, and the headline.

    `upper` is None beside a `lower` when the upper limit is unbounded. `status` grades the
    protocol's own CV alone, which can be far too small by chance: go by `headline`.
    """

    status: Status
    n: float | None
    lower: float | None
    upper: float | None
    cv: float | None
    recaptures: int
    schnabel: Interval
    likelihood: Interval
    warnings: tuple[Notice, ...]
    days: tuple[CensusDay, ...]
    headline: Headline = _NO_HEADLINE
    by_sex: BySex = _NO_SEXES

    def warned(
        self, before: Sequence[Notice] = (), after: Sequence[Notice] = ()
    ) -> "MultipleCensus":
        """Add warnings, and make the headline a minimum if one of them calls for that."""
        warnings = (*before, *self.warnings, *after)
        return replace(self, warnings=warnings, headline=in_light_of(self.headline, warnings))


def multiple_census(
    days: Sequence[CensusDay],
    *,
    df: str = "protocol",
    min_recaptures: int = 4,
    reliable_cv: float = 0.40,
    closure_p: float = 0.01,
) -> MultipleCensus:
    """Estimate N three ways, choose the headline, and say what should temper trust in it."""
    _require_df(df)
    recaptures = int(_columns(days)[1].sum())
    if recaptures < max(min_recaptures, 1):
        message = (
            f"An estimate needs {max(min_recaptures, 1)} recaptures, "
            f"and there {'is' if recaptures == 1 else 'are'} {recaptures} so far."
        )
        why = (Notice("too-few-recaptures", message),)
        blank = Interval()
        return MultipleCensus(
            "too-few-recaptures", None, None, None, None, recaptures, blank, blank, why, tuple(days)
        )

    protocol, cv = schumacher_eschmeyer(days, df=df)
    warnings = [*_closure_warnings(days, closure_p), *_protocol_warnings(protocol, cv)]
    if _has_excess_recaptures(days):
        message = (
            "A day has more recaptures than there were marked fish, so marking records are "
            "missing or fish were counted twice. There is no likelihood estimate."
        )
        warnings.append(Notice("recaptures-exceed-marks", message))
        profile = Interval()
    else:
        profile = likelihood(days)
    is_unbounded = any(warning.code == "upper-unbounded" for warning in warnings)
    headline = _headline(days, profile, most_cv=0 if is_unbounded else reliable_cv)
    return MultipleCensus(
        status="reliable" if cv is not None and cv <= reliable_cv else "imprecise",
        n=protocol.n,
        lower=protocol.lower,
        upper=protocol.upper,
        cv=cv,
        recaptures=recaptures,
        schnabel=schnabel(days),
        likelihood=profile,
        warnings=tuple(warnings),
        days=tuple(days),
        headline=in_light_of(headline, warnings),
    )


def netting_census(
    table: DailyTable,
    *,
    df: str = "protocol",
    min_recaptures: int = 4,
    reliable_cv: float = 0.40,
    closure_p: float = 0.01,
) -> MultipleCensus:
    """A multiple census of a table built from single fish, which also know their sex and site.

    It adds each sex's own estimate, the table's warnings, and the signs that the nets saw only
    part of the population.
    """
    census = multiple_census(
        table.days,
        df=df,
        min_recaptures=min_recaptures,
        reliable_cv=reliable_cv,
        closure_p=closure_p,
    )
    by_sex = BySex(
        M=_sex_estimate(table.males, min_recaptures), F=_sex_estimate(table.females, min_recaptures)
    )
    signs = mixing_warnings(table.mixing[-1]) if table.mixing else []
    signs = signs or sex_shift(table.mixing)  # the weakest sign, which adds nothing to the others
    census = replace(census, by_sex=by_sex).warned(before=signs, after=table.warnings)
    headline, both_sexes = census.headline, (by_sex.M.lower or 0) + (by_sex.F.lower or 0)
    if headline.verdict == "minimum-only" and both_sexes > (headline.lower or 0):
        # Pooling sexes that are caught unequally runs low, so their own floors can add up to more.
        return replace(census, headline=replace(headline, n=both_sexes, lower=both_sexes))
    return census


def _sex_estimate(days: Sequence[CensusDay], min_recaptures: int) -> SexEstimate:
    recaptures = sum(day.recaptured for day in days)
    if recaptures < max(min_recaptures, 1):
        return SexEstimate(recaptures=recaptures)
    found = schnabel(days) if _has_excess_recaptures(days) else likelihood(days)
    return SexEstimate(found.n, found.lower, found.upper, recaptures)


def _has_excess_recaptures(days: Sequence[CensusDay]) -> bool:
    return any(day.recaptured > day.marked_at_large for day in days)


def _headline(days: Sequence[CensusDay], profile: Interval, *, most_cv: float) -> Headline:
    """Where there is no likelihood estimate, Schnabel's stands in for it."""
    c, r, m = _columns(days)
    if profile.n is None:
        shown, cv = schnabel(days), 1 / math.sqrt(r.sum())
    else:
        shown, cv = profile, 1 / math.sqrt(information(c, m, np.array(profile.n)))
    verdict: Verdict = "usable" if cv <= most_cv else "imprecise"
    return Headline(shown.n, shown.lower, shown.upper, cv, verdict)


def information(c: Floats, m: Floats, n: Floats) -> Floats:
    """Sum over days what their recaptures tell about ln N, which is 1 / CV^2.

    Each day's R is hypergeometric, with mean C M / N, so it gives that mean over
    (1 - M / N)(1 - C / N). It rests on the number of recaptures, and not on how the days happen to
    scatter, so a few days that fall on a line cannot make it small.
    """
    # The floor is for a lake in which every fish has been caught or marked.
    unseen = np.maximum(1 - m / n, 0.05) * np.maximum(1 - c / n, 0.05)
    return np.asarray((c * m / n / unseen).sum(axis=0))


def _protocol_warnings(protocol: Interval, cv: float | None) -> list[Notice]:
    if cv is None:
        message = "Only one day had marked fish at large, so Schumacher-Eschmeyer has no interval."
        return [Notice("one-recapture-day", message)]
    if cv < 1e-6:
        message = (
            "The days happen to lie exactly on the line, so Schumacher-Eschmeyer's interval has "
            "no width."
        )
        return [Notice("exact-fit", message)]
    if protocol.upper is None:
        message = "The days agree too loosely for Schumacher-Eschmeyer to give any upper limit."
        return [Notice("upper-unbounded", message)]
    return []


def schumacher_eschmeyer(
    days: Sequence[CensusDay], *, df: str = "protocol"
) -> tuple[Interval, float | None]:
    """N = sum(C M^2) / sum(R M), with limits from t on 1/N, and its CV.

    The form is Ricker's (1975), as Michigan's Large Lakes reports give it. `protocol` degrees of
    freedom are the days with fish, less one. `krebs` counts only days with M > 0, as the R package
    FSA does. Where FSA prints a negative upper limit, this one is unbounded.
    """
    _require_df(df)
    c, r, m = _recapture_columns(days)
    cmm, rm = float(c @ m**2), float(r @ m)
    n = cmm / rm
    informative = int(np.count_nonzero(m))
    if informative < 2:
        return Interval(n), None
    freedom = (len(c) if df == "protocol" else informative) - 1
    # Equal to sum(R^2/C) - sum(RM)^2/sum(CM^2), but rounding cannot make it negative.
    residual = float(np.sum((r - c * m / n) ** 2 / c))
    se = math.sqrt(residual / freedom / cmm)
    margin = float(special.stdtrit(freedom, 0.975)) * se
    upper = 1 / (1 / n - margin) if margin < 1 / n else None
    return Interval(n, 1 / (1 / n + margin), upper), n * se


def schnabel(days: Sequence[CensusDay]) -> Interval:
    """N = sum(C M) / (sum(R) + 1), with the exact Poisson limits of sum(R) put in its place."""
    c, r, m = _recapture_columns(days)
    cm, total = float(c @ m), float(r.sum())
    fewest = float(special.gammaincinv(total, 0.025))
    most = float(special.gammaincinv(total + 1, 0.975))
    return Interval(cm / (total + 1), cm / (most + 1), cm / (fewest + 1))


def likelihood(days: Sequence[CensusDay]) -> Interval:
    """Maximum likelihood with each day's R hypergeometric, and its profile interval.

    N is continuous, and never below the number of different fish known to be alive on one day.
    """
    c, r, m = _recapture_columns(days)
    for row, day in enumerate(days):
        if day.recaptured > day.marked_at_large:
            raise EstimatorError("more were recaptured than were marked", row, "recaptured")
    # The terms of ln[choose(N - M, C - R) / choose(N, C)] that depend on N.
    shifts = 1 - np.concatenate([m, c, m + c - r, np.zeros_like(c)])
    signs = np.repeat([1.0, 1.0, -1.0, -1.0], len(c))

    def log_likelihood(n: Floats) -> Floats:
        return np.asarray(special.gammaln(n[:, None] + shifts) @ signs)

    def slope(n: Floats) -> Floats:
        return np.asarray(special.digamma(n[:, None] + shifts) @ signs)

    least = float(np.max(m + c - r))
    # Even one recapture bounds N at about twenty times the estimate.
    most = 100 * max(least, float(c @ m / r.sum()))
    best = crossing(slope, least, most)
    floor = float(log_likelihood(np.array([best]))[0]) - _PROFILE_DROP
    return Interval(
        best,
        crossing(lambda n: floor - log_likelihood(n), least, best),
        crossing(lambda n: log_likelihood(n) - floor, best, most),
    )


def crossing(falling: Callable[[Floats], Floats], low: float, high: float) -> float:
    """Where a falling function reaches zero, or `low` if it starts there."""
    for _ in range(5):
        grid = low * (high / low) ** _STEPS
        values = falling(grid)
        at = int(np.argmax(values <= 0))
        if at == 0:
            return low if values[0] <= 0 else high
        low, high = float(grid[at - 1]), float(grid[at])
    return low + (high - low) * float(values[at - 1] / (values[at - 1] - values[at]))


def _require_df(df: str) -> None:
    if df not in ("protocol", "krebs"):
        raise EstimatorError(f"df is {df!r}; it must be 'protocol' or 'krebs'")


def _columns(days: Sequence[CensusDay]) -> tuple[Floats, Floats, Floats]:
    """C, R and M of the days with fish."""
    rows = [(day.caught, day.recaptured, day.marked_at_large) for day in days]
    for row, (c, r, m) in enumerate(rows):
        if not all(0 <= count < math.inf for count in (c, r, m)):
            raise EstimatorError("a count is negative or missing", row)
        if r > c:
            raise EstimatorError(f"{r} recaptured is more than the {c} caught", row, "recaptured")
        if r and not m:
            raise EstimatorError(f"{r} recaptured with no marks at large", row, "recaptured")
    table = np.array([row for row in rows if row[0]], dtype=np.float64).reshape(-1, 3)
    return table[:, 0], table[:, 1], table[:, 2]


def _recapture_columns(days: Sequence[CensusDay]) -> tuple[Floats, Floats, Floats]:
    c, r, m = _columns(days)
    if not r.any():
        raise EstimatorError("there are no recaptures, so there is no estimate")
    return c, r, m


def _closure_warnings(days: Sequence[CensusDay], threshold: float) -> list[Notice]:
    test = closure(days)
    if test.drift_p is not None and test.drift_p < threshold:
        sign = (
            "Later catches hold fewer marked fish than they should, as when new fish arrive or "
            "marked ones leave the spawning grounds."
            if test.falling
            else "Later catches hold more marked fish than they should, as when unmarked fish "
            "leave or marking records are missing."
        )
    elif test.fit_p is not None and test.fit_p < threshold:
        sign = (
            "The marked share of the catch swings from day to day more than chance explains, "
            "as when marked fish have not mixed or the nets have moved."
        )
    else:
        return []
    return [Notice("closure", f"The population does not look closed. {sign}")]

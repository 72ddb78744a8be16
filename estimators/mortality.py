"""Catch curves, and the strength of year classes."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from estimators.regression import straight_line
from estimators.results import EstimatorError

_LEAST_YEARS = 4


@dataclass(frozen=True)
class CatchCurve:
    """`status` is estimated, too-few-ages or rising. Only the first has figures."""

    status: str
    message: str | None
    ages: tuple[int, ...]
    z: float | None = None
    z_se: float | None = None
    z_lower: float | None = None
    z_upper: float | None = None
    annual_mortality: float | None = None
    r_squared: float | None = None
    p: float | None = None
    intercept: float | None = None
    residuals: dict[int, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Correlation:
    name: str
    years: int
    r: float | None
    p: float | None
    p_bonferroni: float | None


def catch_curve(
    catches: Mapping[int, float], ages: Collection[int] | None = None, skip: Collection[int] = ()
) -> CatchCurve:
    """The line of ln(catch) on age (Ricker 1975), over `ages`, or else from the greatest catch on.

    Ages with no catch, and those in `skip`, are left out. A lower limit of Z is cut off at zero.
    """
    for age, catch in catches.items():
        if not 0 <= catch < math.inf:
            raise EstimatorError(f"the catch at age {age} is {catch:g}", column="catch")
    caught = {age: catch for age, catch in sorted(catches.items()) if catch and age not in skip}
    peak = max(caught, key=caught.__getitem__, default=0)
    used = tuple(age for age in caught if (age >= peak if ages is None else age in ages))
    if len(used) < 3:
        rising = ages is None and len(caught) >= 3
        cause = f"The catch rises until age {peak}, which leaves" if rising else "There are"
        message = f"{cause} too few ages with fish: {len(used)} of the 3 that a catch curve needs."
        return CatchCurve("too-few-ages", message, used)
    line = straight_line(used, [math.log(caught[age]) for age in used])
    if line.slope > -1e-12:
        message = "The catch does not fall over these ages. Leave out those not fully recruited."
        return CatchCurve("rising", message, used)
    z, reach = -line.slope, line.t * line.slope_se
    return CatchCurve(
        "estimated",
        "The decline could be chance (p over 0.05)." if line.p > 0.05 else None,
        used,
        z,
        line.slope_se,
        max(z - reach, 0),
        z + reach,
        -math.expm1(-z),
        line.r_squared,
        line.p,
        line.intercept,
        {age: math.log(caught[age]) - line.at(age) for age in used},
    )


def year_class_correlations(
    strengths: Mapping[int, float], series: Mapping[str, Mapping[int, float]]
) -> list[Correlation]:
    """Pearson's r with each series, by year. It needs four years, over which the series varies."""
    years = {name: sorted(strengths.keys() & values.keys()) for name, values in series.items()}
    lines = {
        name: straight_line([series[name][y] for y in some], [strengths[y] for y in some])
        for name, some in years.items()
        if len(some) >= _LEAST_YEARS and len({series[name][y] for y in some}) > 1
    }
    return [
        Correlation(
            name,
            len(some),
            math.copysign(math.sqrt(line.r_squared), line.slope),
            line.p,
            min(line.p * len(lines), 1),
        )
        if (line := lines.get(name))
        else Correlation(name, len(some), None, None, None)
        for name, some in years.items()
    ]

"""Mortality from catch curves and from growth, and the strength of year classes.

References:
    Caroffino, D. C., and P. A. Hanchin. 2011. Michigan Department of Natural Resources, Fisheries
        Special Report 59 (the Michigamme report).
    Faust, M. D. 2011. Effect of harvest mortality on muskellunge size structure in Wisconsin's
        ceded territory. Master's thesis, University of Wisconsin, Stevens Point.
    Hanchin, P. A. 2011. Michigan Department of Natural Resources, Fisheries Special Report 58
        (the Gogebic report).
    Maceina, M. J. 2003. Verification of the influence of hydrologic factors on crappie recruitment
        in Alabama reservoirs. North American Journal of Fisheries Management 23:470-480.
    Pauly, D. 1980. On the interrelationships between natural mortality, growth parameters, and
        mean environmental temperature in 175 fish stocks. ICES Journal of Marine Science
        39:175-192.
    Ricker, W. E. 1975. Computation and interpretation of biological statistics of fish
        populations. Fisheries Research Board of Canada, Bulletin 191.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from estimators.regression import straight_line
from estimators.results import EstimatorError

PAULY_TEMPERATURE_EXPONENT = 0.4634

LEAST_AGES = 3
NOT_FALLING = "The catch does not fall over these ages. Leave out those not fully recruited."
CHANCE_DECLINE = "The decline could be chance (p over 0.05)."
_LEAST_YEARS = 4


@dataclass(frozen=True)
class CatchCurve:
    """Total mortality from a catch curve, or the reason that there is no estimate.

    Attributes:
        status: "estimated", "too-few-ages" or "rising". Only the first has figures. Chapman-Robson
            can also give "age-left-out" or "too-few-fish".
        message: Why there is no estimate, or a caution about it, or None.
        ages: The ages that were used.
        z: The instantaneous rate of total mortality, per year.
        z_se: Its standard error.
        z_lower: Its lower 95% limit.
        z_upper: Its upper 95% limit.
        annual_mortality: The share of fish that die in a year.
        r_squared: The share of the variation in ln(catch) that the line explains.
        p: The two-sided p-value for a Z of zero.
        intercept: The line's ln(catch) at age 0.
        residuals: Each age's ln(catch) less the line's. Above zero is a strong year class.
        survival: Chapman-Robson's own estimate of the share that survive a year.
        plus_from: The age from which Chapman-Robson pooled the older fish, if it did.
    """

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
    survival: float | None = None
    plus_from: int | None = None


@dataclass(frozen=True)
class Correlation:
    """How the strength of year classes goes with one yearly series, such as spring temperature.

    Attributes:
        name: The name of the series.
        years: The number of years that have both a strength and a value.
        r: Pearson's correlation, or None if it could not be tested.
        p: Its two-sided p-value.
        p_bonferroni: That p-value, corrected for the number of series tested.
    """

    name: str
    years: int
    r: float | None
    p: float | None
    p_bonferroni: float | None


def catch_curve(
    catches: Mapping[int, float], ages: Collection[int] | None = None, skip: Collection[int] = ()
) -> CatchCurve:
    """Estimate total mortality from the decline of the catch with age.

    It uses the `ages` given, or else all those from the age with the greatest catch on. Ages with
    no catch, and those in `skip`, are left out. Three must remain, and the line must fall.

    Formula:
        ln(catch) = intercept - Z × age, fitted by `straight_line`
        limits = Z ± t × SE(Z), with Student's t on two degrees of freedom fewer than the ages
        annual mortality = 1 - exp(-Z)

    Source:
        The unweighted catch curve of Ricker (1975), as the Gogebic and Michigamme reports use it.

    Departures:
        The reports choose their ages by judgement of maturity and legal size, so give `ages` to
        follow them. The lower limit of Z is cut off at zero. The Gogebic report's Z of 0.646 for
        walleyes does not follow from its Table 11, which gives 0.692.

    Example:
        These are the pike of ages 5 to 11 in Table 5 of the Michigamme report. Their annual
        mortality works out at 47.5%, which it prints as 48%, with an r-squared of 0.95.

        >>> curve = catch_curve({5: 100, 6: 44, 7: 15, 8: 6, 9: 6, 10: 3, 11: 2})
        >>> round(curve.annual_mortality, 3), round(curve.r_squared, 2)
        (0.475, 0.95)

    Checked against:
        Z for all, male and female walleyes in that table (test_michigamme_walleye_catch_curves).
        The pike, and scipy's linregress for the standard error and p
        (test_michigamme_fits_and_pike_mortality).
    """
    for age, catch in catches.items():
        if not 0 <= catch < math.inf:
            raise EstimatorError(f"the catch at age {age} is {catch:g}", column="catch")
    caught = {age: catch for age, catch in sorted(catches.items()) if catch and age not in skip}
    peak_age = max(caught, key=lambda age: caught[age], default=0)
    if ages is None:
        used = tuple(age for age in caught if age >= peak_age)
    else:
        used = tuple(age for age in caught if age in ages)

    if len(used) < LEAST_AGES:
        lack = f"too few ages with fish: {len(used)} of the {LEAST_AGES} that a catch curve needs."
        if ages is None and len(caught) >= LEAST_AGES:
            message = f"The catch rises until age {peak_age}, which leaves {lack}"
        else:
            message = f"There are {lack}"
        return CatchCurve("too-few-ages", message, used)
    line = straight_line(used, [math.log(caught[age]) for age in used])
    if line.slope > -1e-12:  # a level line may have a tiny slope from rounding
        return CatchCurve("rising", NOT_FALLING, used)

    z = -line.slope
    margin = line.t * line.slope_se
    return CatchCurve(
        status="estimated",
        message=CHANCE_DECLINE if line.p > 0.05 else None,
        ages=used,
        z=z,
        z_se=line.slope_se,
        z_lower=max(z - margin, 0.0),
        z_upper=z + margin,
        annual_mortality=-math.expm1(-z),
        r_squared=line.r_squared,
        p=line.p,
        intercept=line.intercept,
        residuals={age: math.log(caught[age]) - line.at(age) for age in used},
    )


def year_class_correlations(
    strengths: Mapping[int, float], series: Mapping[str, Mapping[int, float]]
) -> list[Correlation]:
    """Correlate the strength of year classes with each of several named series, all by year.

    A series is tested only if it shares four years with `strengths`, and varies over them.

    Formula:
        Over the n shared years, dx and dy are distances from the two means.

            r = sum(dx dy) / sqrt(sum(dx^2) sum(dy^2))
            t = r sqrt((n - 2) / (1 - r^2)), which gives p on n - 2 degrees of freedom
            p_bonferroni = p × the number of series tested, and at most 1

    Source:
        Pearson's correlation and Bonferroni's correction are standard. Taking a catch curve's
        residuals as the strengths follows Maceina (2003), as the Michigan reports describe it.

    Departures:
        There are none. Successive years are taken as independent.

    Example:
        Scipy gives an r of 0.864 and a p of 0.026.

        >>> years = range(2001, 2007)
        >>> strengths = dict(zip(years, [0.3, -0.2, 0.5, -0.4, 0.1, -0.3]))
        >>> warmth = dict(zip(years, [64, 61, 65, 60, 61, 62]))
        >>> (june,) = year_class_correlations(strengths, {"June temperature": warmth})
        >>> round(june.r, 3), round(june.p, 3)
        (0.864, 0.026)

    Checked against:
        Scipy's pearsonr (test_correlations_are_corrected_for_their_number).
    """
    shared_years = {}
    lines = {}
    for name, by_year in series.items():
        years = shared_years[name] = sorted(strengths.keys() & by_year.keys())
        values = [by_year[year] for year in years]
        if len(years) >= _LEAST_YEARS and len(set(values)) > 1:
            lines[name] = straight_line(values, [strengths[year] for year in years])

    correlations = []
    for name, years in shared_years.items():
        r = p = p_bonferroni = None
        if line := lines.get(name):
            r = math.copysign(math.sqrt(line.r_squared), line.slope)
            p = line.p
            p_bonferroni = min(line.p * len(lines), 1)
        correlations.append(
            Correlation(name=name, years=len(years), r=r, p=p, p_bonferroni=p_bonferroni)
        )
    return correlations


def pauly_mortality(l_inf_cm: float, k: float, celsius: float) -> float:
    """Predict the instantaneous rate of natural mortality from growth and temperature.

    Formula:
        log10(M) = -0.0066 - 0.279 log10(L_inf) + 0.6543 log10(K) + 0.4634 log10(T)

        L_inf is in centimetres, K and M are per year, and T is the year's mean temperature in °C.

    Source:
        Pauly (1980), as Faust (2011) prints it.

    Departures:
        There are none.

    Example:
        log10(M) is -0.0066 - 0.5801 - 0.4573 + 0.3239 = -0.7201, so M is 0.19.

        >>> round(pauly_mortality(l_inf_cm=120, k=0.2, celsius=5), 2)
        0.19

    Checked against:
        The printed equation, worked in logarithms (test_paulys_equation_as_printed).
    """
    if min(l_inf_cm, k, celsius) <= 0:
        raise EstimatorError("Pauly's equation needs L_inf, K and the temperature above zero")
    return float(10**-0.0066 * l_inf_cm**-0.279 * k**0.6543 * celsius**PAULY_TEMPERATURE_EXPONENT)

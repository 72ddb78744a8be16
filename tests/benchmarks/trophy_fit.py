"""Fit the values that the trophy thesis does not print to its Tables 2, 5 and 8.

The fit uses expected numbers over a fixed set of growth curves, so it has no luck in it. It shares
no code with the simulation but the selectivity curves and Pauly's equation.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import optimize, stats

from estimators import (
    AgeSelectivity,
    GrowthSpread,
    Selectivity,
    pauly_mortality,
    selectivity_by_age,
)
from tests.benchmarks import trophy_thesis as thesis

MAX_AGE = 30
NEVER = MAX_AGE + 1
CELSIUS = 5
L_INF = {"small": 38.7, "medium": 45.0, "large": 50.4}
ASSUMED = GrowthSpread(l_inf=0, k=0, t0=-0.2, t0_slope=0.8, t0_sd=0.25)
DRAWS = stats.norm.ppf(stats.qmc.Sobol(3, seed=0).random(2**14)).T
# The thesis uses a knife edge for its other two cases, whose limits are above the mean L∞.
ANGLING_CURVES = [(body, limit) for body, limit in thesis.TABLE_2 if limit <= L_INF[body]]

# Each unknown has a plausible value and a standard deviation about it. The tables cannot tell all
# of the unknowns apart, so these settle what the tables leave open.
PLAUSIBLE = {"spearing_l50": (33, 5), "spearing_rise": (9, 5)}
for _body, _k in {"small": 0.24, "medium": 0.18, "large": 0.15}.items():
    PLAUSIBLE[_body, "k"] = (_k, 0.04)
    PLAUSIBLE[_body, "log_k_sd"] = (0.25, 0.08)
    PLAUSIBLE[_body, "l_inf_slope"] = (-12, 4)
    PLAUSIBLE[_body, "l_inf_sd"] = (2.5, 1.5)
for _case in ANGLING_CURVES:
    PLAUSIBLE[*_case, "a50"] = (12, 10)
    PLAUSIBLE[*_case, "rise"] = (8, 4)
for _gear in ("angling", "spearing"):
    PLAUSIBLE[_gear, "average"] = (0.05, 0.05)
    PLAUSIBLE[_gear, "95%"] = (0.15, 0.1)

spearing_by_age = lru_cache(maxsize=256)(selectivity_by_age)


@lru_cache(maxsize=256)
def ages_on_reaching(growth, length):
    """Give the first birthday at which each of the fixed curves has this length."""
    log_k = growth.log_k_sd * DRAWS[0]
    l_inf = growth.l_inf + growth.l_inf_slope * log_k + growth.l_inf_sd * DRAWS[1]
    t0 = growth.t0 + growth.t0_slope * log_k + growth.t0_sd * DRAWS[2]
    still_to_grow = np.maximum(1 - length / np.maximum(l_inf, 1), 1e-300)
    ages = t0 - np.log(still_to_grow) / (growth.k * np.exp(log_k))
    return np.clip(np.ceil(ages), 1, NEVER).astype(int)


@lru_cache(maxsize=1024)
def histories(growth, limit, length):
    """Group the curves that reach a length by that birthday, and by their first year of angling."""
    first_angled = np.maximum(ages_on_reaching(growth, limit) - 1, 1)
    counts = np.zeros((NEVER + 1, NEVER + 1))
    np.add.at(counts, (ages_on_reaching(growth, length), first_angled), 1)
    birthdays, first_years = np.nonzero(counts[:NEVER])
    return birthdays, first_years, counts[birthdays, first_years] / DRAWS.shape[1]


@lru_cache(maxsize=256)
def years_exposed(curve):
    """Give, for each birthday, the sum of the selectivities at all the ages before it."""
    by_age = [curve.at(age) if curve else 1 for age in range(1, NEVER)]
    return np.cumsum([0, 0, *by_age])


def expected_reaching(length, *, growth, limit, angling, spearing, f_angling, f_spearing):
    """Give the expected number of 1,000 recruits that reach a length."""
    birthdays, first_years, shares = histories(growth, limit, length)
    m = pauly_mortality(growth.l_inf * 2.54, growth.k, CELSIUS)
    angled = np.maximum(years_exposed(angling)[birthdays] - years_exposed(angling)[first_years], 0)
    z = m * (birthdays - 1) + f_angling * angled + f_spearing * years_exposed(spearing)[birthdays]
    return 1000 * float(shares @ np.exp(-z))


def growth_of(body, values):
    fitted = {name: values[body, name] for name in ("k", "log_k_sd", "l_inf_slope", "l_inf_sd")}
    return replace(ASSUMED, l_inf=L_INF[body], **fitted)


def spearing_of(values):
    return Selectivity(values["spearing_l50"], values["spearing_l50"] + values["spearing_rise"])


def angling_of(body, limit, values):
    if (body, limit) not in ANGLING_CURVES:
        return None
    a50 = values[body, limit, "a50"]
    return AgeSelectivity(a50, a50 + values[body, limit, "rise"])


def observed_rates(fishery, level, values):
    """Give the angling and the spearing F of a row of Table 5 or 6."""
    return values["angling", level], values["spearing", level] if fishery == "mixed" else 0


def case_misfits(body, limit, values):
    """Give the errors of one body type and limit, each in units of its own uncertainty."""
    growth = growth_of(body, values)
    fishery = {
        "growth": growth,
        "limit": limit,
        "angling": angling_of(body, limit, values),
        "spearing": spearing_by_age(spearing_of(values), growth),
    }

    def reaching(length, f_angling, f_spearing):
        return expected_reaching(length, f_angling=f_angling, f_spearing=f_spearing, **fishery)

    def share_left(length, *rates):
        return reaching(length, *rates) / max(reaching(length, 0, 0), 1e-9)

    rows = [((0.5, 0), thesis.TABLE_2[body, limit])]
    for (*case, kind, level), printed in thesis.TABLE_5.items():
        if case == [body, limit]:
            rows.append((observed_rates(kind, level, values), printed))
    for rates, printed in rows:
        cells = zip(thesis.TROPHY_LENGTHS, printed, thesis.UNFISHED[body], strict=True)
        for length, decline, unfished in cells:
            if decline is not None:
                # A median of a few whole fish is coarse: one of five is 20 points.
                uncertainty = np.hypot(2, 50 / unfished)
                yield (100 * (1 - share_left(length, *rates)) - decline) / uncertainty
    for length, decline in zip(thesis.RSD_GOALS, thesis.TABLE_8[body, limit], strict=True):
        rsd_left = share_left(length, 0.5, 0.5) / share_left(thesis.STOCK_LENGTH, 0.5, 0.5)
        yield (100 * (1 - rsd_left) - decline) / 2
    if limit == 40:  # the one limit that every body type has, so that each is counted once
        for length, unfished in zip(thesis.TROPHY_LENGTHS, thesis.UNFISHED[body], strict=True):
            yield (reaching(length, 0, 0) - unfished) / np.hypot(0.5, 0.02 * unfished)


def fit():
    """Give the value of each unknown, by penalized least squares."""
    centres, spreads = np.array(list(PLAUSIBLE.values())).T

    def values_at(steps):
        return dict(zip(PLAUSIBLE, (centres + spreads * steps).tolist(), strict=True))

    def misfits(steps):
        values = values_at(steps)
        errors = [error for case in thesis.TABLE_2 for error in case_misfits(*case, values)]
        return np.array([*errors, *steps])

    def slopes(steps):
        # Birthdays are whole, so a tiny step would often change nothing.
        nudges = 0.03 * np.eye(len(steps))
        return np.transpose([(misfits(steps + n) - misfits(steps - n)) / 0.06 for n in nudges])

    # No value may change its sign, and spearing must start within the small fish's reach.
    lowest = np.where(centres > 0, -0.9 * centres / spreads, -np.inf)
    highest = np.where(centres < 0, -0.9 * centres / spreads, np.inf)
    highest[0] = (L_INF["small"] - 0.5 - centres[0]) / spreads[0]
    start = np.zeros(len(centres))
    best = optimize.least_squares(misfits, start, slopes, bounds=(lowest, highest), max_nfev=40)
    return values_at(best.x)

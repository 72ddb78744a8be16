"""The errors and limits of a growth curve, which must owe nothing to the origin."""

import numpy as np
import pytest
from scipy import optimize

import estimators
from estimators import growth_limits, von_bertalanffy
from tests.estimators.test_ages import GOGEBIC, GOGEBIC_FEMALES, curve

AGES = np.arange(3, 15)
AGED = np.array([40, 50, 45, 35, 25, 18, 12, 8, 5, 3, 2, 1])


def mean_lengths(chance, t0):
    return curve(AGES, 26, 0.2, t0) * chance.normal(1, 0.07 / np.sqrt(AGED))


def test_standard_errors_without_the_origin_match_scipy():
    fit = von_bertalanffy(range(1, 16), GOGEBIC)
    _, covariance = optimize.curve_fit(curve, np.arange(1, 16), GOGEBIC, (24, 0.2, 0))
    assert (fit.l_inf_se, fit.k_se, fit.t0_se) == pytest.approx(
        np.sqrt(np.diag(covariance)), rel=1e-3
    )


def test_growth_limits_match_rs_profile():
    # From R: nls with weights of 1 / length, each parameter profiled by optim and uniroot.
    limits = growth_limits(von_bertalanffy(range(1, 16), GOGEBIC), range(1, 16), GOGEBIC)
    assert (limits.l_inf_lower, limits.l_inf_upper) == pytest.approx((21.53285, 29.87276), rel=2e-3)
    assert (limits.k_lower, limits.k_upper) == pytest.approx((0.0985988, 0.2732117), rel=5e-3)
    assert (limits.t0_lower, limits.t0_upper) == pytest.approx((-1.92704, -0.01821), abs=0.01)
    assert not limits.is_bent


@pytest.mark.parametrize(("t0", "least_bent", "most_bent"), [(0, 0, 0.08), (-1.5, 0.6, 1)])
def test_growth_limits_hold_whether_or_not_the_origin_suits(t0, least_bent, most_bent):
    chance = np.random.default_rng(3)
    held, within_two_se, bent = [], [], []
    for _ in range(150):
        lengths = mean_lengths(chance, t0)
        fit = von_bertalanffy(AGES, lengths, origin=True, fish=AGED)
        limits = growth_limits(fit, AGES, lengths, AGED)
        held.append(limits.l_inf_lower <= 26 <= (limits.l_inf_upper or np.inf))
        within_two_se.append(abs(fit.l_inf - 26) <= 2 * fit.l_inf_se)
        bent.append(limits.is_bent)
    assert np.mean(held) >= 0.92
    assert np.mean(within_two_se) >= 0.92
    assert least_bent <= np.mean(bent) <= most_bent


def test_gogebic_females_put_no_upper_limit_on_l_inf():
    fit = von_bertalanffy(range(3, 16), GOGEBIC_FEMALES, origin=True)
    limits = growth_limits(fit, range(3, 16), GOGEBIC_FEMALES)
    assert (limits.l_inf_upper, limits.k_lower, limits.free_l_inf) == (None, 0, None)


def test_three_ages_and_the_origin_have_no_errors():
    fit = von_bertalanffy([3, 4, 5], [12, 14.2, 16.1], origin=True)
    assert (fit.status, fit.l_inf_se) == ("implausible", None)
    assert growth_limits(fit, [3, 4, 5], [12, 14.2, 16.1]) is None


def test_the_origin_takes_no_part_in_comparing_the_sexes():
    chance = np.random.default_rng(5)
    p_values = []
    for _ in range(100):
        sexes = [(AGES, mean_lengths(chance, -1.5)) for _ in "MF"]
        p_values.append(estimators.compare_growth(*sexes, origin=True, fish=(AGED, AGED)).p_f)
    # Sexes that grow alike should give p-values that are spread evenly from 0 to 1.
    assert np.mean(np.array(p_values) < 0.05) <= 0.1
    assert np.mean(p_values) == pytest.approx(0.5, abs=0.08)

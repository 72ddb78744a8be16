"""Readers' ages, age-length keys, growth curves and catch curves."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import estimators
from estimators import AgeClass, EstimatorError, catch_curve, consensus, von_bertalanffy

# The catch at each age, from Table 5 of the Lake Michigamme report.
WALLEYES = dict(
    enumerate([18, 21, 151, 425, 184, 409, 397, 207, 55, 67, 36, 13, 16, 7, 10, 2, 1], 2)
)
MALES = dict(enumerate([7, 45, 313, 184, 390, 336, 212, 81, 84, 27, 5, 7, 4, 5, 1, 0], 3))
FEMALES = dict(enumerate([5, 14, 6, 34, 39, 35, 11, 18, 11, 7, 9, 3, 5, 1, 1], 4))
PIKE = dict(enumerate([15, 47, 144, 149, 100, 44, 15, 6, 6, 3, 2], 1))
# Walleyes' mean inches to age 15, from Table 8 of the Lake Gogebic report. Females start at age 3.
GOGEBIC = [5.6, 10.5, 12.9, 14.0, 15.4, 17.3, 17.5, 17.6, 18.6, 20.5, 20.2, 21.6, 22.4, 22.1, 25.6]
GOGEBIC_FEMALES = [14.1, 15.8, 16.9, 18.6, 19.1, 18.5, 20.7, 21.6, 21.6, 23.8, 22.2, 29.0, 25.6]


def curve(age, l_inf, k, t0):
    return l_inf * (1 - np.exp(-k * (age - t0)))


@pytest.mark.parametrize(
    ("catches", "first", "z"), [(WALLEYES, 7, 0.527), (MALES, 7, 0.603), (FEMALES, 8, 0.352)]
)
def test_michigamme_walleye_catch_curves(catches, first, z):
    assert round(catch_curve(catches, range(first, 21)).z, 3) == z


def test_michigamme_fits_and_pike_mortality():
    assert round(catch_curve(WALLEYES, range(7, 21)).r_squared, 2) == 0.96
    pike = catch_curve(PIKE, range(5, 12))
    known = stats.linregress(range(5, 12), np.log([PIKE[age] for age in range(5, 12)]))
    assert (round(pike.annual_mortality, 3), round(pike.r_squared, 2)) == (0.475, 0.95)
    assert (pike.p, pike.z_se) == pytest.approx((known.pvalue, known.stderr))


def test_michigamme_growth_index():
    lengths = [7.9, 11.5, 14.3, 15.2, 15.7, 16.5, 16.3, 17.6, 18.4, 18.6]
    aged = [5, 10, 32, 36, 13, 38, 40, 39, 15, 20]
    state = dict(enumerate([10.4, 13.9, 15.8, 17.6, 19.2, 20.6, 21.6, 22.4, 23.1], 2))
    classes = [
        AgeClass(age, aged=n, catch=n, mean_length=length, sd=None)
        for age, length, n in zip(range(2, 12), lengths, aged, strict=True)
    ]
    assert round(estimators.growth_index(classes, state), 1) == -3.5
    assert estimators.yearly_growth_below(classes, 15) == pytest.approx(0.9)


def test_gogebic_walleye_growth_with_the_origin():
    fit = von_bertalanffy(range(1, 16), GOGEBIC, origin=True)
    assert (round(fit.l_inf, 2), round(fit.k, 3), round(fit.t0, 3)) == (23.78, 0.199, -0.316)


def test_gogebic_females_need_the_origin():
    naive = von_bertalanffy(range(3, 16), GOGEBIC_FEMALES)
    assert (naive.status, naive.l_inf) == ("failed", None)
    assert "levelling off" in naive.message
    assert von_bertalanffy(range(3, 16), GOGEBIC_FEMALES, origin=True).l_inf == pytest.approx(
        26.3, abs=0.2
    )


def test_what_cannot_be_estimated_is_explained():
    two_ages = von_bertalanffy([1, 2], [5, 9])
    shrinking = von_bertalanffy([1, 2, 3, 4, 5], [9, 8, 7, 6.5, 6])
    nearly_straight = von_bertalanffy([1, 2, 3, 4], [5, 9.9, 14.5, 19])
    two_catches = catch_curve({3: 9, 4: 5})
    rising_catch = catch_curve({3: 1, 4: 5, 5: 9}, [3, 4, 5])
    results = [two_ages, shrinking, nearly_straight, two_catches, rising_catch]
    assert [result.status for result in results] == [
        "too-few-ages",
        "failed",
        "implausible",
        "too-few-ages",
        "rising",
    ]
    assert all(result.message for result in results)
    assert shrinking.l_inf is rising_catch.z is None


@given(st.lists(st.tuples(st.integers(0, 30), st.floats(0.5, 2000)), max_size=12), st.booleans())
def test_a_fit_is_finite_or_says_why_not(points, origin):
    ages = [age for age, _ in points]
    lengths = [length for _, length in points]
    fit = von_bertalanffy(ages, lengths, origin=origin)
    figures = [fit.l_inf, fit.k, fit.t0, fit.l_inf_se, fit.k_se, fit.t0_se]
    if fit.l_inf is None:
        assert fit.message
    else:
        assert all(math.isfinite(figure) for figure in figures if figure is not None)
        assert fit.l_inf_se is not None or fit.message
    if limits := estimators.growth_limits(fit, ages, lengths):
        assert limits.l_inf_lower <= fit.l_inf <= (limits.l_inf_upper or math.inf)


def test_the_sexes_are_compared_as_by_separate_least_squares():
    rng = np.random.default_rng(1)
    ages = np.repeat(np.arange(1.0, 11), 4)
    male = curve(ages, l_inf=21, k=0.25, t0=0) + rng.normal(0, 1, 40)
    female = curve(ages, l_inf=22, k=0.25, t0=0) + rng.normal(0, 1, 40)

    def rss(t, y):
        parameters, _ = optimize.curve_fit(curve, t, y, (20, 0.2, 0))
        return np.sum((y - curve(t, *parameters)) ** 2)

    ratio = 80 * math.log(
        rss(np.r_[ages, ages], np.r_[male, female]) / (rss(ages, male) + rss(ages, female))
    )
    difference = estimators.compare_growth((ages, male), (ages, female))
    assert (difference.chi_square, difference.p) == pytest.approx(
        (ratio, stats.chi2.sf(ratio, 3)), rel=1e-5
    )


@pytest.mark.parametrize(
    ("readings", "status", "age"),
    [
        ([5], "waiting", None),
        ([5, 5], "agreed", 5),
        ([5, 6], "disputed", None),
        ([5, 6, 6], "agreed", 6),
        ([5, 6, 7], "discarded", None),
        ([10, 11, 12], "averaged", 11),
        ([10, 12, 15], "discarded", None),
        ([None, 5], "disputed", None),
        ([None, None], "discarded", None),
    ],
)
def test_the_consensus_rule(readings, status, age):
    assert consensus(readings) == estimators.Consensus(status, age)


def test_agreement_and_changs_cv():
    readers = estimators.precision([[4, 4], [4, 6], [9]])
    assert (readers.samples, readers.agreement, readers.mean_cv) == pytest.approx(
        (2, 0.5, 2**0.5 / 5 / 2)
    )


@given(st.lists(st.tuples(st.floats(1, 40), st.none() | st.integers(0, 9)), max_size=60))
def test_the_key_conserves_the_fish(fish):
    aged = [(length, age) for length, age in fish if age is not None]
    key = estimators.age_length_key(aged, caught=[length for length, _ in fish])
    assert sum(c.catch for c in key.classes) + key.unassigned == pytest.approx(len(fish))


def test_back_calculation_by_the_biological_intercept():
    intercepts = {"fish_intercept": 15, "structure_intercept": 1.5}
    lengths = estimators.back_calculate(1015, radius=101.5, annuli=[21.5, 101.5], **intercepts)
    assert lengths == pytest.approx([215, 1015])
    with pytest.raises(EstimatorError, match="rising"):
        estimators.back_calculate(1015, radius=101.5, annuli=[30, 20], **intercepts)


def test_body_types_are_thirds():
    lakes = {name: [size, size + 1] for name, size in zip("abcdef", range(38, 50, 2), strict=True)}
    types = estimators.body_types(lakes | {"one fish": [60]})
    assert [t.body for t in types] == ["small"] * 2 + ["medium"] * 2 + ["large"] * 2


def test_correlations_are_corrected_for_their_number():
    strengths = dict(zip(range(2001, 2007), [0.3, -0.2, 0.5, -0.4, 0.1, -0.3], strict=True))
    warm = dict(zip(range(2001, 2007), [64, 61, 65, 60, 61, 62], strict=True))
    first, _, short = estimators.year_class_correlations(
        strengths, {"a": warm, "b": warm, "short": {2001: 1}}
    )
    r, p = stats.pearsonr([*warm.values()], [*strengths.values()])
    assert (first.r, first.p_bonferroni, short.r) == (
        pytest.approx(r),
        pytest.approx(2 * p),
        None,
    )


def test_age_bias_limits_match_scipy():
    second_ages = [6, 7, 7, 8, 9]
    single, several = estimators.age_bias([*((7, age) for age in second_ages), (3, 4)])
    limits = stats.ttest_1samp(second_ages, popmean=7).confidence_interval()
    assert (several.mean, several.lower, several.upper) == pytest.approx((7.4, *limits))
    assert single == estimators.BiasPoint(age=3, samples=1, mean=4, lower=None, upper=None)


def test_the_key_matches_a_catch_written_out_in_full():
    aged = [(14.2, 3), (14.6, 4), (15.1, 4), (15.4, 4), (15.9, 5)]
    _, age_4, _ = estimators.age_length_key(aged, caught={14: 10, 15: 6}).classes
    # Each aged fish of 14 inches stands for five, and each of 15 inches for two.
    in_full = [14.6] * 5 + [15.1] * 2 + [15.4] * 2
    assert (age_4.catch, age_4.mean_length, age_4.sd) == pytest.approx(
        (len(in_full), np.mean(in_full), np.std(in_full, ddof=1))
    )


def test_one_fishs_curve_is_kept_or_dropped_by_scipys_figures():
    lengths = [9.1, 15.2, 22.4, 26.0, 30.9, 33.1, 36.6]
    (l_inf, _, _), covariance = optimize.curve_fit(curve, np.arange(1, 8), lengths, (45, 0.2, 0))
    cv = math.sqrt(covariance[0, 0]) / l_inf
    kept = estimators.individual_fit(lengths, longest=1.01 * l_inf, most_cv=1.01 * cv)
    assert kept.l_inf == pytest.approx(l_inf, rel=1e-4)
    assert estimators.individual_fit(lengths, longest=0.99 * l_inf, most_cv=1.01 * cv) is None
    assert estimators.individual_fit(lengths, longest=1.01 * l_inf, most_cv=0.99 * cv) is None


def test_length_weight_matches_numpy():
    rng = np.random.default_rng(1)
    lengths = rng.uniform(200, 650, 50)
    weights = 10**-5.14176 * lengths**3.03606 * rng.lognormal(0, 0.1, 50)
    line = estimators.length_weight(lengths, weights)
    slope, intercept = np.polyfit(np.log10(lengths), np.log10(weights), deg=1)
    assert (line.intercept, line.slope) == pytest.approx((intercept, slope))


def test_a_straight_line_matches_scipy():
    line = estimators.straight_line(range(1, 16), GOGEBIC)
    known = stats.linregress(range(1, 16), GOGEBIC)
    assert (line.intercept, line.slope, line.intercept_se, line.slope_se) == pytest.approx(
        (known.intercept, known.slope, known.intercept_stderr, known.stderr)
    )
    assert (line.r_squared, line.p) == pytest.approx((known.rvalue**2, known.pvalue))

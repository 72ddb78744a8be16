"""The size indices and their tests, against scipy and simulated surveys."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from estimators import (
    EstimatorError,
    StandardWeight,
    catch_share,
    compare_lengths,
    compare_periods,
    relative_weight,
    size_distribution,
)

BASS = StandardWeight(intercept=-5.528, slope=3.273, least=150)


def schools(random, lifts, mean=15.0, fish=20):
    """Simulate lifts whose catches vary in number, and whose fish are alike in length."""
    numbers = random.negative_binomial(2, 2 / (2 + fish), lifts)
    return [random.normal(random.normal(mean, 1.0), 2.0, n) for n in numbers]


def tallied(lifts):
    return [Counter(np.round(lengths, 1).tolist()) for lengths in lifts]


def test_limits_hold_when_fish_school_by_size():
    random, runs = np.random.default_rng(1), 400
    truth = 100 * stats.norm.sf(16, 15, math.sqrt(5))
    by_lift = by_fish = 0
    for _ in range(runs):
        lifts = schools(random, 20)
        share = catch_share([int(sum(one >= 16)) for one in lifts], list(map(len, lifts)))
        by_lift += share.lower <= truth <= share.upper
        by_fish += share.binomial_lower <= truth <= share.binomial_upper
    assert by_lift / runs > 0.9
    assert by_fish / runs < 0.8


@pytest.mark.parametrize("long_fish", [0, 7, 25])
def test_without_lifts_the_limits_are_wilsons(long_fish):
    lengths = [5] * 9 + [15] * long_fish + [10] * (25 - long_fish)
    psd = size_distribution(lengths, stock=10, length=15)
    wilson = stats.binomtest(long_fish, 25).proportion_ci(method="wilson")
    assert (psd.part, psd.whole) == (long_fish, 25)
    assert (psd.lower, psd.upper) == pytest.approx((100 * wilson.low, 100 * wilson.high), abs=1e-3)


def test_lifts_that_differ_widen_the_limits_of_relative_weight():
    grams, lifts = [300, 310, 380, 390, 450, 460], "aabbcc"
    each = 100 * np.array(grams) / 10 ** (-5.528 + 3.273 * math.log10(300))
    alone = relative_weight([300] * 6, grams, BASS)
    together = relative_weight([300] * 6, grams, BASS, lifts)
    assert (alone.lower, alone.upper) == pytest.approx(
        stats.ttest_1samp(each, 0).confidence_interval()
    )
    # With equal catches, these are the limits of the mean of the lifts' means.
    assert (together.lower, together.upper) == pytest.approx(
        stats.ttest_1samp(each.reshape(3, 2).mean(axis=1), 0).confidence_interval()
    )


def test_the_length_test_matches_scipy_and_a_full_count():
    random = np.random.default_rng(2)
    lifts = [np.round(one, 1) for one in schools(random, 5) + schools(random, 5, mean=16)]

    def split(chosen):
        others = [lift for at, lift in enumerate(lifts) if at not in chosen]
        one, other = np.concatenate([lifts[at] for at in chosen]), np.concatenate(others)
        d = stats.ks_2samp(one, other, method="asymp").statistic
        return d, d * math.sqrt(len(one) * len(other) / (len(one) + len(other)))

    d, k = split(range(5))
    every_k = np.array([split(chosen)[1] for chosen in itertools.combinations(range(10), 5)])
    found = compare_lengths(tallied(lifts[:5]), tallied(lifts[5:]))
    assert (found.d, found.p_by_fish) == pytest.approx((d, stats.kstwobign.sf(k)))
    assert found.p == pytest.approx(np.mean(every_k >= k - 1e-9), abs=0.03)
    assert compare_lengths(tallied(lifts[:3]), tallied(lifts[5:8])).p is None


def test_schools_of_like_fish_seldom_raise_a_false_alarm():
    random = np.random.default_rng(3)
    found = [
        compare_lengths(tallied(schools(random, 12)), tallied(schools(random, 12)))
        for _ in range(60)
    ]
    assert sum(one.p < 0.05 for one in found) <= 7
    assert sum(one.p_by_fish < 0.05 for one in found) > 15


def test_unequal_periods_match_scipy():
    before, after = [41.0, 53.2, 35.6], [69.5, 64.9, 12.5, 35.5, 66.9]
    found = compare_periods(before, after)
    assert (found.f, found.p) == pytest.approx(tuple(stats.f_oneway(before, after)))
    limits = stats.ttest_ind(after, before).confidence_interval()
    assert (found.lower, found.upper) == pytest.approx(limits)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: size_distribution([5, 6], 10, 15), "no fish reaches"),
        (lambda: size_distribution([12, math.nan], 10, 15), "Row 2: nan"),
        (lambda: size_distribution([12], 15, 10), "stock length"),
        (lambda: size_distribution([12], 10, 15, lifts="ab"), "lifts of 2"),
        (lambda: catch_share([3], [2]), "3 of 2"),
        (lambda: relative_weight([300], [0], BASS), "not a possible weight"),
        (lambda: compare_lengths([{}], [{12: 1}]), "at least one"),
        (lambda: compare_periods([40], [50]), "three years"),
        (lambda: compare_periods([40, 40], [50]), "do not vary"),
    ],
)
def test_what_cannot_give_an_answer_is_refused(call, cause):
    with pytest.raises(EstimatorError, match=cause):
        call()

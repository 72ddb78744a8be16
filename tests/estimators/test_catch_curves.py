"""The weighted and Chapman-Robson catch curves, plus groups, and the error of a key."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import estimators
from estimators import LengthGroup, catch_curve, chapman_robson, weighted_catch_curve

BROOK_TROUT = dict(enumerate([39, 93, 112, 45, 58, 12, 8]))  # BrookTroutTH.csv, from age 0


def test_tobin_harbor_brook_trout_by_each_method():
    ages = range(2, 7)
    weighted, robson = weighted_catch_curve(BROOK_TROUT, ages), chapman_robson(BROOK_TROUT, ages)
    assert round(catch_curve(BROOK_TROUT, ages).z, 6) == 0.659987
    assert (round(weighted.z, 6), round(weighted.z_se, 6)) == (0.643018, 0.141743)
    assert (round(robson.z, 6), round(robson.z_se, 6)) == (0.701826, 0.141266)
    assert round(100 * robson.survival, 4) == 49.46


def test_a_plus_group_maximises_the_likelihood():
    def unlikeliness(survival):
        exact = sum(
            BROOK_TROUT[age] * math.log((1 - survival) * survival ** (age - 2)) for age in (2, 3, 4)
        )
        return -exact - (12 + 8) * math.log(survival**3)

    best = optimize.minimize_scalar(unlikeliness, bounds=(0.01, 0.99), method="bounded")
    pooled = chapman_robson(BROOK_TROUT, plus_from=5)
    assert (pooled.ages, pooled.survival) == ((2, 3, 4), pytest.approx(best.x, abs=1e-4))


def test_a_lone_old_fish_flattens_only_the_plain_line():
    halving = {age: 640 / 2**age for age in range(6)} | {25: 1}
    assert catch_curve(halving).z < 0.4 * math.log(2)
    assert chapman_robson(halving | {6: 19}, plus_from=6).z == pytest.approx(math.log(2))


def test_chapman_robson_says_when_ages_are_left_out():
    assert chapman_robson(BROOK_TROUT, skip=[4]).status == "age-left-out"
    assert "over age 5 makes Z too high" in chapman_robson(BROOK_TROUT, range(2, 6)).message
    assert chapman_robson({1: 0.5, 2: 0.3, 3: 0.2}).status == "too-few-fish"
    assert weighted_catch_curve({1: 0.5, 2: 0.3, 3: 0.2}).z is None


@given(st.dictionaries(st.integers(0, 150), st.integers(0, 10**6), max_size=8))
def test_each_method_is_finite_or_says_why_not(catches):
    groups = [LengthGroup(age, count, {age: 1}) for age, count in catches.items() if count]
    for method in (weighted_catch_curve, chapman_robson):
        for curve in (method(catches), estimators.catch_curve_through_key(groups, method)):
            if curve.z is None:
                assert curve.message
            else:
                assert 0 <= curve.z_lower <= curve.z <= curve.z_upper < math.inf


def test_the_keys_error_matches_simulation():
    chance = np.random.default_rng(2)
    ages = np.arange(5)
    # Each age is spread over three of seven length groups, and 40 fish of each group are aged.
    expected = np.zeros((7, 5))
    for age in ages:
        expected[age : age + 3, age] = 8000 * math.exp(-0.5 * age) * np.array([0.25, 0.5, 0.25])
    curves = []
    for _ in range(100):
        groups = []
        for start, caught in enumerate(chance.poisson(expected)):
            aged = chance.multivariate_hypergeometric(caught, 40)
            by_age = {int(age): int(aged[age]) for age in ages if aged[age]}
            groups.append(LengthGroup(start, int(caught.sum()), by_age))
        curves.append(estimators.catch_curve_through_key(groups, lambda c: catch_curve(c, ages)))
    scatter = np.std([curve.z for curve in curves])
    assert 0.9 * scatter < np.median([curve.z_se for curve in curves]) < 1.4 * scatter
    assert np.mean([curve.z_lower <= 0.5 <= curve.z_upper for curve in curves]) >= 0.92


def test_a_plus_group_is_as_if_one_age():
    young = [(14.2, 3)] * 6 + [(15.1, 4)] * 5
    old = [(15.4, 7), (16.2, 7), (16.9, 9), (17.3, 9), (18.8, 14)]
    caught = {14: 60, 15: 30, 16: 9, 17: 4, 18: 1}
    classes = estimators.age_length_key(young + old, caught).classes
    plus = estimators.plus_group(classes)
    *_, as_one = estimators.age_length_key(young + [(n, 7) for n, _ in old], caught).classes
    assert (plus.age, plus.aged, plus.catch, plus.mean_length, plus.sd) == pytest.approx(
        (7, 5, as_one.catch, as_one.mean_length, as_one.sd)
    )
    assert estimators.plus_group(classes[:2]) is None
    assert estimators.plus_group([]) is None

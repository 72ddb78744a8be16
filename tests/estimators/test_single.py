"""The single census, and exploitation from tags and from harvest."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import estimators
from estimators import EstimatorError, Quantity, single_census


@pytest.mark.parametrize(
    ("counts", "printed", "cv", "status"),
    [
        pytest.param(
            (1515, 211, 38), (8241, 6046, 11523), 0.14, "reliable", id="Michigamme walleye"
        ),
        pytest.param(
            (155, 10, 1), (858, 261, 1674), 0.52, "too-few-recaptures", id="Michigamme pike"
        ),
        pytest.param(
            (5678, 225, 30), (41402, 29285, 60424), 0.16, "reliable", id="Gogebic walleye"
        ),
        pytest.param((205, 15, 4), (659, 293, 1577), 0.34, "reliable", id="Gogebic pike"),
        pytest.param((60, 110, 3), (1693, 693, 4183), 0.44, "imprecise", id="Gogebic smallmouth"),
    ],
)
def test_the_reports_single_censuses(counts, printed, cv, status):
    census = single_census(*counts)
    assert tuple(map(round, (census.n, census.lower, census.upper))) == printed
    assert (round(census.cv, 2), census.status) == (cv, status)


def test_enterprise_lake_muskellunge_by_bailey():
    census = single_census(marked=118, caught=82, recaptured=40, method="bailey")
    assert (census.n, census.se) == pytest.approx((238.88, 26.22), abs=0.005)


def test_chapman_is_one_less():
    assert single_census(marked=9, caught=9, recaptured=4, method="chapman").n == 19


@given(
    st.integers(1, 10**6),
    st.integers(1, 10**4),
    st.floats(0, 1),
    st.sampled_from(["ricker", "chapman", "bailey"]),
)
def test_the_limits_hold_the_estimate(marked, caught, share, method):
    recaptured = int(share * min(marked, caught))
    census = single_census(marked, caught, recaptured, method)
    handled = marked + caught - recaptured
    # Bailey's estimate is itself under the fish handled when every marked fish is seen again.
    assert min(handled, census.n) <= census.lower <= census.n
    assert census.n <= census.upper if recaptured else census.upper is None


@pytest.mark.parametrize("counts", [(72, 54, 33), (22, 14, 9), (30, 9, 5), (9000, 8000, 4000)])
def test_exact_limits_leave_two_and_a_half_percent_in_each_tail(counts):
    marked, caught, recaptured = counts
    census = single_census(*counts)
    too_few = stats.hypergeom.cdf(recaptured, [census.lower - 1, census.lower], marked, caught)
    too_many = stats.hypergeom.sf(recaptured - 1, [census.upper + 1, census.upper], marked, caught)
    assert census.limits == "hypergeometric"
    assert too_few[0] <= 0.025 < too_few[1]
    assert too_many[0] <= 0.025 < too_many[1]


def test_no_wisconsin_muskellunge_limit_is_under_the_fish_handled(shared):
    with (shared / "published" / "MuskieWI06MR.csv").open() as file:
        samples = [
            [int(row[name]) for name in ("mark", "catch", "recap")] for row in csv.DictReader(file)
        ]
    usable = [(m, c, r) for m, c, r in samples if 0 < r <= min(m, c)]
    assert len(usable) >= 26
    assert [(m, c, r) for m, c, r in usable if single_census(m, c, r).lower < m + c - r] == []


@pytest.mark.parametrize(("population", "marked", "caught"), [(120, 72, 54), (400, 100, 40)])
def test_the_limits_hold_95_times_in_100_on_either_side_of_the_switch(population, marked, caught):
    held = 0
    for recaptured in range(caught + 1):
        census = single_census(marked, caught, recaptured)
        if census.lower <= population <= (census.upper or np.inf):
            held += stats.hypergeom.pmf(recaptured, population, marked, caught)
    assert 0.95 <= held < 0.995


@pytest.mark.parametrize(
    "counts", [(0, 5, 0), (5, 0, 0), (5, 9, 6), (9, 5, 6), (5, 5, -1), (5.5, 5, 1)]
)
def test_counts_that_cannot_be_are_refused(counts):
    with pytest.raises(EstimatorError):
        single_census(*counts)


def test_gogebic_reward_tags():
    assert round(estimators.tag_exploitation(230, 2784, 2 / 18).rate, 3) == 0.093
    reporting = estimators.reporting_rate(other=209, other_out=2918, reward=230, reward_out=2784)
    assert round(reporting.rate, 2) == 0.87


def test_michigamme_harvest():
    assert estimators.adjusted_harvest(Quantity(2338), 4 / 267).estimate == pytest.approx(
        2373, abs=1
    )
    harvest = estimators.adjusted_harvest(Quantity(2338), 4 / 267, 29 / 240)
    assert harvest.estimate == pytest.approx(2086, abs=1)
    rates = [estimators.harvest_exploitation(harvest, Quantity(n)).rate for n in (4615, 8241)]
    assert [round(rate, 3) for rate in rates] == [0.452, 0.253]
    assert round(estimators.expected_returns(38, 211, harvest.estimate)) == 376


def test_the_delta_method_adds_squared_cvs():
    share = estimators.harvest_exploitation(Quantity(100, 9), Quantity(1000, 1600))
    assert (share.rate, share.se) == pytest.approx((0.1, 0.1 * 0.05))


@pytest.mark.parametrize("part", [0, 3, 18])
def test_wilson_limits_match_scipy(part):
    share = estimators.proportion(part, 18)
    known = stats.binomtest(part, 18)
    assert (share.lower, share.upper) == pytest.approx(known.proportion_ci(method="wilson"))


def test_the_limits_of_tag_exploitation_hold_in_simulated_years():
    exploitation, tag_loss, tags_out, examined = 0.2, 0.1, 500, 40
    rng = np.random.default_rng(1)
    held = []
    for _ in range(2000):
        harvested = rng.binomial(tags_out, exploitation * (1 - tag_loss))
        loss = estimators.proportion(rng.binomial(examined, tag_loss), examined)
        estimate = estimators.tag_exploitation(harvested, tags_out, loss)
        held.append(estimate.lower <= exploitation <= estimate.upper)
    assert np.mean(held) == pytest.approx(0.95, abs=0.015)

"""The catch at age from the weight landed."""

from collections import Counter

import numpy as np
import pytest

import estimators
from estimators import LandedFish, Landing

HEAD = "landing,landed,length,weight,age,count\n"
# Table 3 of the 1974 report's whitefish paper, for district MM3 in 1972: fish and pounds by age.
MM3_1972 = {
    1: (60_524_250, 12_104_850),
    2: (12_104_850, 8_594_445),
    3: (2_420_970, 3_679_875),
    4: (184_430, 473_785),
    5: (25_810, 75_880),
    6: (2_580, 11_995),
}


def test_the_reports_pounds_give_its_numbers_at_age():
    """The sample has the printed age structure, and weights rounded as a balance would give."""
    sample = [
        LandedFish(round(pounds / fish, 2), age, count=fish / 1000)
        for age, (fish, pounds) in MM3_1972.items()
    ]
    found = estimators.catch_from_landings([Landing(24_941_030, sample)])
    assert found.total == pytest.approx(75_262_890, rel=1e-5)
    assert found.numbers == pytest.approx({age: n for age, (n, _) in MM3_1972.items()}, rel=1e-5)


def test_a_simulated_fisherys_catch_at_age_is_recovered():
    """Two gears take different ages, and 60 fish an inch are aged, which favours the old ones."""
    rng = np.random.default_rng(1)
    truth, landings = Counter(), []
    for fish, shares in ((200_000, [0.8, 0.15, 0.05]), (50_000, [0.2, 0.5, 0.3])):
        ages = rng.choice([3, 4, 5], fish, p=shares)
        inches = rng.normal(11 + 2 * ages, 0.7)
        pounds = 0.0003 * inches**3
        truth.update(ages.tolist())
        seen, sample = Counter(), []
        for age, length, weight in zip(ages[:3000], inches, pounds, strict=False):
            seen[int(length)] += 1
            sample.append(LandedFish(weight, age if seen[int(length)] <= 60 else None, int(length)))
        landings.append(Landing(pounds.sum(), sample))
    found = estimators.catch_from_landings(landings)
    assert found.total == pytest.approx(250_000, rel=0.01)
    assert found.numbers == pytest.approx(dict(truth), rel=0.08)


def test_landings_are_raised_apart_and_added(command, write):
    """By hand: trap nets land 900 / 1.5 = 600 fish, and gill nets 600 / 3 = 200."""
    rows = "Trap,900,17.2,1,3,10\ntrap,,17.9,1,,20\nTrap,,20,3,4,5\nTrap,,20.5,3,5,5\n"
    found = command("calc", "biomass", "catch-at-age", write(HEAD + rows + "Gill,600,20,3,4,12\n"))
    assert {one["age"]: one["catch"] for one in found["results"]} == {3: 450, 4: 275, 5: 75}
    assert (found["total"], found["notes"]) == ({"n": 800, "landed": 1500, "unaged": 0}, [])


def test_fish_of_a_length_that_was_never_aged_are_given_no_age(command, write):
    table = write(HEAD + "Trap,800,17,2,3,30\nTrap,,18,2,,10\n")
    assert command("calc", "biomass", "catch-at-age", table)["total"]["unaged"] == 100
    text = command("calc", "biomass", "catch-at-age", table, text=True)
    assert "400 fish were landed (too weak to use)" in text
    assert "25% of the catch is in length groups" in text
    wider = command("calc", "biomass", "catch-at-age", table, "--group-width", 5)
    assert wider["results"][0]["catch"] == 400


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Trap,,17,2,3,1\n", "The landed is missing"),
        ("Trap,80,17,2,3,1\nTrap,90,18,2,3,1\n", "An earlier row has 80 landed for Trap"),
        ("Trap,80,17,900,3,1\n", "in the unit of the weight landed"),
        ("Trap,80,17,2,,1\n", "o sampled fish has an age"),
    ],
)
def test_landings_that_cannot_be_used_are_explained(command, write, rows, cause):
    refusal = command("calc", "biomass", "catch-at-age", write(HEAD + rows), refused=True)
    assert cause in refusal["error"]

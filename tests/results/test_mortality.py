"""The ages on a catch curve, the estimate that leads, and how growth and mortality are worded."""

import math

import pytest

from estimators import AgeClass
from fieldapp.reports.tables import age_tables, growth_tables, mortality_tables
from fieldapp.results.ages import ages, curve_ages
from fieldapp.results.ages.mortality import leading_mortality
from fieldapp.survey import snapshot
from tests.estimators.test_ages import PIKE, curve
from tests.support import csv_file


def imported(command, blank, tmp_path, fish):
    """Import rows of length, sex and age, and return the snapshot and its walleye."""
    rows = [("length_in", "sex", "age", "date", "species")]
    rows += [(*one, "2024-04-13", "WAE") for one in fish]
    command("import", blank, csv_file(tmp_path / "catch.csv", rows))
    data = snapshot.read(blank)
    return data, data.setup.species.named("WAE")


def suggested(catches, lengths, aged, legal_from):
    classes = [
        AgeClass(age, aged=count, catch=catches[age], mean_length=length, sd=None)
        for age, length, count in zip(catches, lengths, aged, strict=True)
    ]
    return curve_ages.choose(catches, classes, chosen=None, legal_from=legal_from, least_aged=5)


def test_the_suggested_ages_start_where_the_reports_pike_do():
    michigamme = suggested(
        PIKE,
        lengths=[12.2, 16.9, 19.6, 22.5, 24.8, 26.9, 31.4, 35.3, 34.9, 37.0, 34.0],
        aged=[12, 35, 84, 92, 69, 33, 14, 6, 6, 3, 2],
        legal_from=24,
    )
    gogebic = suggested(
        dict(enumerate([18, 17, 488, 373, 176, 26, 7, 9, 5, 3, 1], 1)),
        lengths=[9.7, 14.7, 19.6, 21.7, 25.4, 24.3, 24.8, 32.6, 37.2, 40.9, 39.1],
        aged=[14, 14, 144, 114, 98, 12, 4, 6, 4, 3, 1],
        legal_from=24,
    )
    assert (michigamme.ages, michigamme.plus_from) == ((5, 6, 7, 8, 9), 10)
    assert (gogebic.ages, gogebic.start, gogebic.plus_from) == ((5, 6, 7, 8), "legal", 9)


def test_a_lone_old_fish_does_not_flatten_the_leading_estimate(command, blank, tmp_path):
    fish = [(12 + age, "M", age) for age in range(3, 9) for _ in range(2 ** (11 - age))]
    fish += [(21, "M", 9)] * 4 + [(25, "M", 24)]
    data, walleye = imported(command, blank, tmp_path, fish)
    leading, found = leading_mortality(data, walleye), ages.ages(data, walleye)
    assert (leading.ages, leading.annual) == ((4, 5, 6, 7, 8), pytest.approx(0.5))
    assert leading.lower < 0.5 < leading.upper
    assert not leading.is_weak
    assert found.groups["all"].catch_curve.z < 0.4 * math.log(2)
    answer = mortality_tables.mortality_answer(found, "all")
    assert answer.figure.startswith("50% of fish die each year")
    assert "too few were aged at 9 and over" in answer.meaning
    assert age_tables.classes_table(found).rows[-1][:4] == ["9+", "to 2015", "21.8 (1.8)", "5"]


def test_each_sex_is_aged_by_its_own_key(command, blank, tmp_path):
    # Ten of each sex are aged at 18 inches, but the old males outnumber the females by nine to one.
    fish = [(18, "M", 9)] * 10 + [(18, "M", "")] * 80 + [(18, "F", 5)] * 10
    data, walleye = imported(command, blank, tmp_path, fish)
    everyone = ages.ages(data, walleye).groups["all"]
    assert everyone.mortality.catches == {5: 10, 9: 90}
    assert [one.catch for one in everyone.key.classes] == [50, 50]
    assert leading_mortality(data, walleye) is None


def test_a_weak_estimate_is_marked_wherever_it_appears(command, blank, tmp_path):
    fish = [(12 + age, "M", age) for age, n in {3: 30, 4: 9, 5: 20, 6: 6}.items() for _ in range(n)]
    data, walleye = imported(command, blank, tmp_path, fish)
    found = ages.ages(data, walleye)
    assert leading_mortality(data, walleye).is_weak
    assert "too weak to use" in mortality_tables.mortality_answer(found, "all").figure
    assert "too weak" in mortality_tables.mortality_table(found).rows[0][1]
    assert "(0% to " in mortality_tables.mortality_answer(found, "all").figure


def test_a_curve_that_the_origin_bends_says_so(command, blank, tmp_path):
    fish = [(round(curve(age, 26, 0.2, -1.5), 1), "U", age) for age in range(3, 13)]
    found = ages.ages(*imported(command, blank, tmp_path, fish))
    limits = found.groups["all"].growth_limits
    assert (limits.free_l_inf, limits.free_t0) == pytest.approx((26, -1.5), abs=0.15)
    assert "Forcing the origin bends" in growth_tables.growth_answer(found).meaning
    assert "The fish alone give L∞ 26" in growth_tables.growth_table(found).note


@pytest.mark.parametrize(
    ("method", "z"),
    [("regression", 0.659987), ("weighted", 0.643018), ("chapman-robson", 0.701826)],
)
def test_the_calculator_takes_a_method(command, shared, method, z):
    path = shared / "published" / "BrookTroutTH.csv"
    found = command("calc", "catch-curve", path, "--ages", "2-6", "--method", method)
    assert (found["method"], round(found["z"], 6)) == (method, z)
    assert {"first": 2, "last": 6, "z": found["z"]} in found["ages_tried"]


def test_the_calculator_warns_of_the_ages_and_pools_old_ones(command, write):
    table = write("age,catch\n1,640\n2,320\n3,160\n4,80\n5,79\n30,1\n")
    assert "choice of ages matters" in command("calc", "catch-curve", table)["ages_warning"]
    for method in ("regression", "weighted", "chapman-robson"):
        found = command("calc", "catch-curve", table, "--plus", 5, "--method", method)
        assert found["annual_mortality"] == pytest.approx(0.5)

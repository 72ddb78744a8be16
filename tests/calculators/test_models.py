"""The yield and biomass models, against published tables and closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import estimators
from tests.support import csv_file, pdf_pages

GOGEBIC = "calc yield --l-inf 604 --k 0.198 --t0 -0.319 --a -5.14176 --b 3.03606 --max-age 15"
# Table 2 of the 1974 report's lake trout paper: square miles, six year classes' CPE, and the total.
LAKE_TROUT = {
    "MM1": (528, (0.0346, 0.4613, 0.0376, 0.7614, 0.4045, 0.9772), 73_967),
    "MM2": (486, (1.0714, 0.2276, 0.3173, 1.7458, 0.5158, 0.0396), 97_826),
    "MM3": (1552, (0.0378, 0.7575, 0.6060, 0.1515, 0.2272, 0.7196), 203_692),
    "MM4": (263, (0.4861, 7.7083, 11.8750, 4.0277, 1.3194, 0.9722), 345_109),
    "MM5": (528, (1.8750, 3.4821, 7.1726, 1.0714, 2.4702, 2.1130), 478_697),
    "MM6": (364, (1.8721, 2.1461, 1.3698, 0.2283, 2.0091, 6.1643), 250_930),
    "MM7": (374, (1.5909, 1.1363, 4.2424, 6.4015, 4.0530, 3.1818), 383_370),
    "MM8": (888, (0.2604, 0.5208, 2.7083, 4.1145, 1.3020, 0.3125), 411_495),
}


def gogebic(command, more, **how):
    return command(*f"{GOGEBIC} {more}".split(), **how)


def test_gogebic_appendix_2(command):
    low, high = gogebic(command, "--cm 0.3 --exploitation 0.2 --limit-in 13 15")["results"]
    assert [round(low[name] / high[name], 2) for name in ("yield_kg", "number")] == [1.12, 1.45]
    assert [round(r["length_at_mean_weight_in"], 1) for r in (low, high)] == [15.9, 17.3]
    assert gogebic(command, "--cm 0.3 --exploitation 0.2 --limit-in 13 --limit-in 15")[
        "results"
    ] == [low, high]


def test_yield_is_the_integral_of_catch_times_weight():
    stock, m = estimators.Stock(604, 0.198, -0.319, -5.14176, 3.03606, 15), -math.log(0.9)
    found = estimators.yield_per_recruit(stock, 330, 0.1, 0.4)
    first = -0.319 - math.log(1 - 330 / 604) / 0.198
    f = found.f
    assert f / (f + m) * (1 - math.exp(-f - m)) == pytest.approx(0.4)

    def kilograms(t):
        return (
            f
            * math.exp(-m * t - f * (t - first))
            * 10**-5.14176
            * (604 * (1 - math.exp(-0.198 * (t + 0.319)))) ** 3.03606
        )

    assert found.yield_kg == pytest.approx(integrate.quad(kilograms, first, 15)[0])
    peak = estimators.overfishing_starts(stock, 330, 0.1)
    yields = [
        estimators.yield_per_recruit(stock, 330, 0.1, peak + by).yield_kg for by in (0, -0.02, 0.02)
    ]
    assert yields[0] == max(yields)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("--cm 0.3 --exploitation 0.2 --limit-in 25", "L_inf is 23.8 in"),
        ("--cm 0.3 --exploitation 0.2 --limit-in 23.5", "after the maximum age"),
        ("--cm 0.3 --exploitation 1 --limit-in 15", "No fishing mortality gives"),
        ("--cm 30 --exploitation 0.2 --limit-in 15", "too large"),
        ("--cm nan --exploitation 0.2 --limit-in 15", "not a number"),
        ("--cm 0.3", "--limit-in, --exploitation"),
    ],
)
def test_impossible_yield_inputs_are_explained(command, more, cause):
    assert cause in gogebic(command, more, refused=True)["error"]


def test_lake_trout_district_totals(command, tmp_path):
    """Misprints: MM7's 1968 class lacks the intercept's 479 fish; the 1969 classes of MM1 and MM2
    are 51 too high and 24 too low."""
    rows = [(name, area, cpe) for name, (area, cpes, _) in LAKE_TROUT.items() for cpe in cpes]
    table = csv_file(tmp_path / "trout.csv", [("district", "area", "cpe"), *rows])
    found = command(
        "calc", "biomass", "standing-crop", table, "--intercept", 1.2798, "--slope", 49.4355
    )
    misprints = {"MM1": -51, "MM2": 24, "MM7": 479}
    printed = [total + misprints.get(name, 0) for name, (_, _, total) in LAKE_TROUT.items()]
    assert [r["n"] for r in found["results"]] == pytest.approx(printed, abs=6)
    assert found["total"]["n"] == pytest.approx(2_245_086 + sum(misprints.values()), abs=30)


def test_a_standing_crop_line_is_fitted_from_stocking(command, write):
    table = write("area,cpe,stocked,years\n10,1,480,2\n10,2,380,1\n10,3,640,1\n10,4,1480,2\n")
    found = command("calc", "biomass", "standing-crop", table, "--survival", 0.5)["total"]
    left = np.array([12, 19, 32, 37]) - np.polyval(
        np.polyfit([1, 2, 3, 4], [12, 19, 32, 37], 1), [1, 2, 3, 4]
    )
    reach = stats.t.ppf(0.975, 2) * 40 * math.sqrt(left @ left / 2 / 4)
    assert (found["n"], found["upper"]) == pytest.approx((1000, 1000 + reach))


def test_whitefish_of_1971(command, write):
    """Table 3 prints 6,053,350 for MM1's age II, which is 6,053,535, and carries that to age I."""
    assert round(estimators.exploitation_rate(0.82, 1.24), 2) == 0.47
    head = "age,catch,exploitation,survival,weight\n1,,,0.2,0.2\n2,,,0.2,0.71\n"
    districts = {
        "3,406557,0.47,,1.52\n4,73994,0.76,0.1,\n5,,,0.1,\n6,,,,\n": [
            21_625_375,
            4_325_075,
            865_015,
            97_360,
            9_735,
            975,
        ],
        "3,338998,0.28,0.25,1.52\n4,,,0.25,\n5,,,,\n": [
            30_267_675,
            6_053_535,
            1_210_707,
            302_677,
            75_669,
        ],
    }
    for rows, numbers in districts.items():
        found = command("calc", "biomass", "exploitation", write(head + rows))["results"]
        assert [r["n"] for r in found] == pytest.approx(numbers, rel=1e-6, abs=1.5)
    assert found[2]["biomass"] == pytest.approx(1_840_275, abs=1)


def test_area_swept_has_welchs_interval(command, write):
    table = write(
        "stratum,area,catch,swept\na,100,12,1.2\na,100,24,1.2\na,,42,1.2\nb,50,3,1\nb,50,9,1\n"
    )
    found = command("calc", "biomass", "area-swept", table)["total"]
    known = stats.ttest_ind([1000, 2000, 3500], [-150, -450], equal_var=False).confidence_interval()
    assert (found["n"], found["upper"]) == pytest.approx((6500 / 3 + 300, known.high))


def test_paloheimo_and_negative_natural_mortality(command, write):
    found = command(
        "calc", "biomass", "paloheimo", write("effort,z,catch\n100,0.4,50\n200,0.6,\n300,0.8,\n")
    )
    assert (found["m"]["estimate"], found["q"]["estimate"]) == pytest.approx((0.2, 0.002))
    assert found["results"][0]["n"] == pytest.approx(50 / (0.5 * (1 - math.exp(-0.4))))
    for method, text in (
        ("paloheimo", "effort,z\n100,0.1\n200,0.5\n300,0.8\n"),
        ("exploitation", "age,catch,f,z\n3,100,0.9,0.6\n"),
        ("exploitation", "age,catch,exploitation,survival\n3,100,0.8,0.5\n"),
    ):
        assert "negative" in command("calc", "biomass", method, write(text), refused=True)["error"]


def test_a_survey_fills_the_inputs_and_the_result_exports(command, demo_path, tmp_path):
    given = ("calc", "yield", "--survey", demo_path, "--species", "WAE", "--cm", 0.2, "--out")
    inputs = command(*given, tmp_path / "y.pdf")["inputs"]
    assert (inputs["limit_in"], inputs["cm"]["from"]) == (
        {"value": [15], "from": "survey"},
        "given",
    )
    text = " ".join(pdf_pages(tmp_path / "y.pdf"))
    assert ("Maximum age" in text, "(lb)" in text, "kg" in text) == (True, True, False)
    trophy = ("calc", "trophy", "--survey", demo_path, "--species", "NOP", "--runs", 2)
    assert command(*trophy, "--out", tmp_path / "t.xlsx")["inputs"]["l_inf"]["from"] == "survey"
    assert (tmp_path / "t.xlsx").read_bytes()[:2] == b"PK"


def test_walleyes_are_never_given_muskellunge_growth_unasked(command, demo_path, blank):
    trophy = ("calc", "trophy", "--species", "WAE", "--runs", 2, "--survey")
    assert command(*trophy, demo_path)["inputs"]["l_inf"]["value"] < 30
    assert "Give L∞ and K" in command(*trophy, blank, refused=True)["error"]


def test_a_missing_column_is_named_with_only_the_options_that_exist(command, write):
    table = write("stratum,area,catch,swept\nA,1000,12,2\n")
    error = command("calc", "biomass", "standing-crop", table, refused=True)["error"]
    assert ("no cpe column" in error, "--map" in error, "--set" in error) == (True, True, False)

"""The trophy model, against closed forms and the tables of Faust's 2011 thesis."""

import math
import statistics
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from estimators import (
    AgeSelectivity,
    GrowthSpread,
    Selectivity,
    TrophyFishery,
    selectivity_by_age,
    trophy_scenario,
)
from fieldapp.calculators.inputs import InputText
from fieldapp.calculators.trophy import MODEL
from fieldapp.calculators.units import ModelUnits
from fieldapp.exchange.reading.options import Options
from fieldapp.protocol.units import METRIC
from tests.benchmarks import trophy as benchmark
from tests.benchmarks import trophy_fit, trophy_thesis
from tests.support import csv_file

QUICK = ("calc", "trophy", "--runs", 2, "--angling", 0.2, "--spearing", 0.1)
AGES = np.arange(1, 31)


def run(units=None, **typed):
    typed = {"runs": 50, "angling": 0.5, "spearing": 0} | typed
    texts = {name: InputText(str(value), "given") for name, value in typed.items()}
    return MODEL.run(texts, Options(), units=ModelUnits(units))


def curve_used(outcome, gear):
    return [outcome.data["inputs"][f"{gear}_a{share}"] for share in (50, 95)]


@pytest.mark.parametrize("by", ["length", "age"])
def test_without_variation_trophies_follow_the_closed_form(by):
    m = 10 ** (
        -0.0066 - 0.279 * math.log10(52 * 2.54) + 0.6543 * math.log10(0.18) + 0.4634 * math.log10(5)
    )
    lengths = 52 * (1 - np.exp(-0.18 * AGES))
    ends_legal = 52 * (1 - np.exp(-0.18 * (AGES + 1))) >= 40
    if by == "length":
        curves = {"spearing": Selectivity(33, 42)}
        z = m + 0.2 * ends_legal + 0.1 / (1 + 19 ** (-(lengths - 33) / 9))
    else:
        curves = {"spearing": AgeSelectivity(6, 9), "angling": AgeSelectivity(10, 14)}
        z = m + 0.2 * ends_legal / (1 + 19 ** (-(AGES - 10) / 4))
        z += 0.1 / (1 + 19 ** (-(AGES - 6) / 3))
    fishery = TrophyFishery(GrowthSpread(52, 0.18), 40, runs=300, **curves)
    for mark, found in trophy_scenario(fishery, 0.2, 0.1).reaching.items():
        p = math.exp(-z[lengths < mark].sum())
        assert found.mean == pytest.approx(1000 * p, abs=3.5 * math.sqrt(1000 * p * (1 - p) / 300))


def test_with_variation_the_simulation_gives_the_expected_numbers():
    growth = GrowthSpread(48, 0.17, -0.2, 0.3, -9, 4, 0.8, 0.25)
    curves = {"angling": AgeSelectivity(10, 16), "spearing": AgeSelectivity(7, 10)}
    fishery = TrophyFishery(growth, 40, runs=300, **curves)
    for length, found in trophy_scenario(fishery, 0.2, 0.1).reaching.items():
        expected = trophy_fit.expected_reaching(
            length, growth=growth, limit=40, f_angling=0.2, f_spearing=0.1, **curves
        )
        assert found.mean == pytest.approx(expected, abs=4 * math.sqrt(expected / 300))


@pytest.mark.parametrize("number", [3, 7])
def test_the_held_out_tables_are_matched(number):
    assert number in trophy_thesis.HELD_OUT
    cells = benchmark.decline_cells(number, runs=100)
    errors = [abs(ours - printed) for _, printed, ours in cells if printed]
    assert statistics.fmean(errors) < 5
    assert max(errors) < 12


def test_angling_lowers_the_number_that_reach_the_limit_by_one_years_catch():
    """Table 2 has 37.1% for this case, where the thesis takes every legal fish alike."""
    (result,) = run(body="small", limit_in=40, runs=300).data["results"]
    assert result["decline"]["reaching"][40] == pytest.approx(100 * (1 - math.exp(-0.5)), abs=3)
    assert result["decline"]["reaching"][50] is None


def test_angling_spares_fish_that_are_well_under_the_limit():
    (result,) = run(body="large", limit_in=50).data["results"]
    assert result["decline"]["reaching"][40] == 0


def test_selectivity_by_age_is_the_least_squares_curve():
    lengths = np.arange(2, 45, 2)
    ages = -0.2 - np.log(1 - lengths / 45) / (0.17 * math.exp(0.3**2 / 2))
    expected, _ = optimize.curve_fit(
        lambda age, a50, a95: 1 / (1 + 19 ** (-(age - a50) / (a95 - a50))),
        ages,
        1 / (1 + 19 ** (-(lengths - 34) / 4)),
        p0=(8, 10),
    )
    found = selectivity_by_age(Selectivity(34, 38), GrowthSpread(45, 0.17, -0.2, log_k_sd=0.3))
    assert [found.a50, found.a95] == pytest.approx(expected.tolist(), abs=0.01)


def test_a_gear_that_the_mean_fish_never_grows_into_goes_by_length():
    outcome = run(body="own", l_inf=24, k=0.2, limit_in=15)
    assert "spearing_a50" not in outcome.data["inputs"]
    assert any("goes by length" in note for note in outcome.notes)
    assert outcome.headline.is_weak


def test_trophies_fall_as_either_mortality_rises(command):
    found = command("calc", "trophy", "--body", "large", "--runs", 40)
    table = np.array([r["reaching"]["45"]["mean"] for r in found["results"]]).reshape(6, 6)
    assert (np.diff(table, axis=0) < 0).all()
    assert (np.diff(table, axis=1) < 0).all()
    assert found["inputs"]["l_inf"] == {"value": 50.4, "from": "thesis"}


def test_each_value_says_whether_it_is_published_fitted_or_assumed():
    sources = {label: source for label, _, source in run().grids[-1].rows}
    assert sources["Ultimate length, L∞ (in)"] == sources["Maximum age"] == "published"
    assert sources["Age at no length, t0"] == sources["Mean temperature (°C)"] == "assumed"
    for label in ("Growth rate, median K", "Spearing: 50% at (in)", "Angling: 50% at age"):
        assert sources[label] == "fitted to the thesis"


def test_the_thesis_s_angling_ages_are_not_lent_to_other_fish():
    outcome = run(l_inf=42, k=0.3, limit_in=24)
    assert "angling_a50" not in outcome.data["inputs"]
    assert outcome.data["inputs"]["spearing_l50"]["from"] == "assumed"
    assert "Anglers are assumed to take every legal fish alike." in outcome.notes


def test_a_limit_that_the_thesis_lacks_borrows_a_curve_and_says_so():
    at_34, at_40, at_42 = (run(limit_in=limit) for limit in (34, 40, 42))
    for borrowed in (at_34, at_42):
        assert {age["from"] for age in curve_used(borrowed, "angling")} == {"assumed"}
        assert any("no such limit" in note for note in borrowed.notes)
    low, usual, high = (o.data["results"][0]["reaching"][45]["mean"] for o in (at_34, at_40, at_42))
    assert low < usual < high


def test_typed_ages_replace_the_lengths():
    outcome = run(spearing=3, angling=0, spearing_a50=1)
    assert "spearing_l50" not in outcome.data["inputs"]
    assert outcome.data["results"][0]["reaching"][40]["mean"] == 0


def test_a_lone_length_at_95_percent_may_be_below_the_default_at_50():
    inputs = run(spearing_l95=34).data["inputs"]
    assert inputs["spearing_l50"]["from"] == "assumed"
    assert inputs["spearing_l50"]["value"] < 34


def test_the_answer_is_in_the_survey_s_units():
    outcome = run(METRIC, runs=200)
    percent, _, rest = outcome.headline.figure.partition("% ")
    assert rest == "fewer reach 1143 mm"
    assert int(percent) == pytest.approx(64.5, abs=5)  # Table 2
    assert "Reach 1016 mm" in outcome.grids[0].headings


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--limit-in 90", "No fish would reach"),
        ("--angling-a95 12", "angling age at 50% too"),
        ("--angling-a50 12 --angling-a95 9", "must be above"),
        ("--spearing-a50 8 --spearing-l50 30", "not both"),
    ],
)
def test_impossible_trophy_inputs_are_explained(command, flags, cause):
    assert cause in command(*QUICK, *flags.split(), refused=True)["error"]


def test_the_trophy_model_is_seeded():
    fishery = TrophyFishery(GrowthSpread(45, 0.18, log_k_sd=0.2), 40, Selectivity(33), runs=20)
    first, again, other = (trophy_scenario(fishery, 0.1, 0.1, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert trophy_scenario(replace(fishery, m=9), 0, 0).rsd[38] is None


def test_selectivity_is_fitted_from_catch_and_abundance(command, tmp_path):
    rows = [(x, 30 / (1 + 19 ** (-(x - 36) / 6)), 200) for x in range(24, 58, 2)]
    table = csv_file(tmp_path / "spear.csv", [("length", "catch", "abundance"), *rows])
    inputs = command(*QUICK, "--spearing-table", table)["inputs"]
    assert [inputs[f"spearing_l{n}"]["value"] for n in (50, 95)] == pytest.approx(
        [36, 42], abs=0.01
    )


def test_the_headline_is_of_a_length_that_angling_affects_and_is_weak_if_few_reach_it():
    outcome = run(limit_in=50)
    assert outcome.headline.figure.endswith("reach 50 in")
    assert outcome.headline.is_weak
    assert any("Growth is that of the muskellunge" in note for note in outcome.notes)

"""The models' worked examples, and their results in a survey's own units."""

import math

import openpyxl
import pytest

from fieldapp.calculators import examples, form_texts, from_survey, model_named
from fieldapp.calculators.inputs import InputText
from fieldapp.calculators.units import ModelUnits
from fieldapp.errors import InputError
from fieldapp.exchange.reading.options import Options
from fieldapp.protocol.units import INCHES, METRIC
from fieldapp.survey import snapshot

YIELD, BIOMASS = model_named("yield"), model_named("biomass")
INPUTS = {one.name: one for one in YIELD.inputs}


def worked(model, at, units):
    return examples.run(model, model.examples[at], ModelUnits(units), lambda _: None)


def test_gogebics_example_is_the_same_fishery_in_either_unit():
    inches, metric = worked(YIELD, 0, INCHES), worked(YIELD, 0, METRIC)
    assert inches.headline.figure == "Example: A limit of 13 in yields 12% more than 15 in"
    assert metric.headline.figure == "Example: A limit of 330 mm yields 12% more than 381 mm"
    assert inches.data == metric.data
    kilograms = metric.data["results"][0]["yield_kg"]
    assert inches.sheets["yield"][0]["Yield (lb)"] == pytest.approx(kilograms * 2.2046226)
    assert (inches.chart.y_label, metric.chart.y_label) == ("Yield (lb)", "Yield (kg)")
    assert ("Ultimate length, L∞ (in)", "23.78", "example") in inches.grids[-1].rows


def test_the_1974_reports_examples_give_its_figures():
    whitefish = worked(BIOMASS, 0, INCHES).data["total"]
    assert whitefish == pytest.approx({"n": 26_923_535, "biomass": 8_994_070}, rel=1e-5)
    metric = worked(BIOMASS, 0, METRIC)
    assert "4,079,6" in metric.headline.figure  # those pounds, in kg
    assert metric.sheets["in kg"][2]["biomass (kg)"] == pytest.approx(1_314_823 / 2.2046226)
    assert worked(BIOMASS, 1, INCHES).data["total"]["n"] == pytest.approx(2_245_086, rel=3e-4)


@pytest.mark.parametrize("at", range(len(BIOMASS.examples)))
def test_every_part_of_an_example_says_that_it_is_one(at):
    outcome = worked(BIOMASS, at, INCHES)
    titles = [outcome.headline.figure, outcome.chart.title, *(one.title for one in outcome.grids)]
    assert all("example" in title.lower() for title in titles)
    assert (len(outcome.notes), outcome.headline.is_weak) == (1, False)


def test_the_length_weight_line_gives_the_same_fish_in_pounds_and_inches():
    units = ModelUnits(INCHES)
    shown = form_texts.for_form(YIELD.inputs, YIELD.examples[0].inputs, units)
    pounds = 10 ** (float(shown["a"]) + 3.03606 * math.log10(604 / 25.4))
    assert pounds * 453.59237 == pytest.approx(2002.7881, rel=1e-4)  # Appendix 2's W∞
    assert float(form_texts.for_model(INPUTS["a"], shown, units)) == pytest.approx(
        -5.14176, abs=1e-5
    )


@pytest.mark.parametrize(
    ("name", "text", "stored"),
    [("limit_in", "381, 508", "15 20"), ("cm", "30 25 %", "0.3 0.25"), ("cm", "0.5%", "0.005")],
)
def test_a_forms_text_is_kept_in_the_models_units(name, text, stored):
    assert form_texts.for_model(INPUTS[name], {name: text}, ModelUnits(METRIC)) == stored


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [("cm", "0.3", "Write 30 for 30%"), ("cm", "130", "most is 100"), ("l_inf", "604", "is 393.7")],
)
def test_a_form_refuses_in_the_surveys_units(name, text, cause):
    with pytest.raises(InputError, match=cause):
        form_texts.for_model(INPUTS[name], {name: text}, ModelUnits(INCHES))


def test_temperatures_and_their_differences_convert_apart():
    units = ModelUnits(INCHES)
    assert [units.say(5, unit) for unit in ("°C", "°C apart")] == ["41 °F", "9 °F"]
    assert units.for_model(41, "°C") == pytest.approx(5)


def test_a_metric_intercept_typed_as_pounds_and_inches_is_doubted():
    units = ModelUnits(INCHES)
    misread = form_texts.for_model(INPUTS["a"], {"a": "-5.14176", "b": "3.03606"}, units)
    texts = YIELD.examples[0].texts | {"a": InputText(misread, "given")}
    outcome = YIELD.run(texts, Options(), units=units)
    assert outcome.headline.is_weak
    assert "inches and pounds" in outcome.notes[0]


def test_a_weak_input_marks_the_result_until_it_is_typed_over():
    supplied = YIELD.examples[0].texts | {"cm": InputText("0.3", "survey", "Few fish were aged.")}
    weak = YIELD.run(supplied, Options())
    assert (weak.headline.is_weak, weak.notes) == (True, ["Few fish were aged."])
    assert weak.data["inputs"]["cm"] == {"value": [0.3], "from": "survey", "is_weak": True}
    assert not YIELD.run(from_survey.under({"cm": "0.3"}, supplied), Options()).headline.is_weak


def test_saved_files_are_in_the_surveys_units_and_json_is_not(command, demo_path, tmp_path):
    given = ("calc", "yield", "--survey", demo_path, "--species", "WAE", "--cm", 0.2, "--out")
    (result,) = command(*given, tmp_path / "y.xlsx")["results"]
    book = openpyxl.load_workbook(tmp_path / "y.xlsx")
    first = dict(zip(*book.worksheets[0].values, strict=True))
    assert first["Yield (lb)"] == pytest.approx(result["yield_kg"] * 2.2046226)
    assert "yield_kg" in next(book["results"].values)


def test_yield_takes_the_rates_that_the_season_prefers(command, demo_path):
    data = snapshot.read(demo_path)
    for year in command("season", demo_path)["species"][:2]:
        filled = from_survey.inputs("yield", data, data.setup.species.named(year["species"]))
        choice = year["preferred"]["exploitation"]
        rate = year["rates"][choice["source"]]
        assert float(filled["exploitation"].text) == pytest.approx(rate["value"], abs=5e-4)
        # The demo's nets missed many walleyes, so that species' rates disagree.
        assert ("differ by more" in filled["exploitation"].weakness) == (year["species"] == "WAE")

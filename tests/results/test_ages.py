"""Ages from a survey's records, and the published files against pandas and scipy."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from fieldapp.entry.ages import readings
from fieldapp.entry.ages.readings import choose_curve_ages
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import edit
from tests.estimators.test_ages import curve
from tests.support import csv_file, pdf_pages, sql


def walleye(command, path):
    return command("ages", path, "--species", "WAE")["species"][0]


def by_key(frame, length, width):
    """Catch and weighted mean length at age."""
    frame = frame.assign(group=np.floor(frame[length] / width + 1e-9))
    aged = frame.dropna(subset="age")
    weight = aged.group.map(frame.group.value_counts() / aged.group.value_counts())
    catch = weight.groupby(aged.age).sum()
    return catch, (weight * aged[length]).groupby(aged.age).sum() / catch


def test_known_growth_and_mortality_are_recovered(command, blank, tmp_path):
    chance = np.random.default_rng(4)
    ages = 1 + chance.geometric(1 - np.exp(-0.4), 8000)
    fish = pd.DataFrame(
        {
            "age": ages,
            "length_in": (curve(ages, 26, 0.2, 0) * chance.normal(1, 0.05, 8000)).round(1),
        }
    )
    fish.loc[fish.groupby(fish.length_in // 1).cumcount() >= 40, "age"] = None
    fish.assign(date="2024-04-13", species="WAE").to_csv(tmp_path / "catch.csv", index=False)
    command("import", blank, tmp_path / "catch.csv")
    with Survey(blank, Laptop()) as survey:  # a tail of lone old fish would flatten the line
        choose_curve_ages(survey, survey.setup.species.named("WAE").id, "all", range(2, 13))
    found = walleye(command, blank)["groups"]["all"]
    assert (found["growth"]["l_inf"], found["growth"]["k"]) == pytest.approx((26, 0.2), rel=0.06)
    assert found["catch_curve"]["z"] == pytest.approx(0.4, abs=0.04)
    assert sum(c["catch"] for c in found["key"]["classes"]) == pytest.approx(8000)
    # From age 4 to 5 the true curve gains 2.1 in: 0.35 a month.
    season = command("season", blank)["species"][0]
    assert (season["growth_source"], season["monthly_growth"]) == (
        "ages",
        pytest.approx(0.35, abs=0.051),
    )


def test_a_gap_in_the_key_is_explained(command, blank, tmp_path):
    rows = [(12, 3)] * 40 + [(14, 4)] * 20 + [(16, "")] * 15 + [(18, 6)] * 5
    table = [
        ("length_in", "age", "date", "species"),
        *((*row, "2024-04-13", "WAE") for row in rows),
    ]
    command("import", blank, csv_file(tmp_path / "catch.csv", table))
    found = walleye(command, blank)["groups"]["all"]
    assert "16 in, which leaves 15 fish" in found["gaps"]
    assert (found["catch_curve"]["status"], found["catch_curve"]["z"]) == ("gap-in-key", None)


def test_readings_import_by_sample_number(command, blank, write):
    catch = "date,species,length_in,sample\n2024-04-13,WAE,16,N-001\n2024-04-13,WAE,18,N-002\n"
    command("import", blank, write(catch))
    readings = write("Sample,Reader,Age\nn1,A,4\nN-1,B,4\nN-002,A,5\nN-002,B,x\n", "ages.csv")
    assert [command("import", blank, readings)["added"] for _ in range(2)] == [4, 0]
    found = walleye(command, blank)
    assert (found["samples"]["agreed"], found["samples"]["disputed"]) == (1, 1)
    assert (
        "needs a reader"
        in command("import", blank, write("sample,age\nN-1,9\n"), refused=True)["error"]
    )
    bad = command(
        "import", blank, write("sample,reader,age\nN-9,A,4\nN-1,A,7\nN-1,C,old\n"), refused=True
    )
    assert [(p["row"], p["column"]) for p in bad["rejected"]] == [
        (2, "sample"),
        (4, "age"),
    ]
    assert "age is 4 here, but the file has 7" in bad["error"]


def test_a_catch_file_brings_its_ages_when_imported_again(command, blank, write):
    command("import", blank, write("date,species,length_in\n2024-04-13,WAE,16\n"))
    command("import", blank, write("date,species,length_in,age\n2024-04-13,WAE,16,4+\n"))
    assert sql(blank, "SELECT age FROM catch") == [(4,)]


def test_a_table_by_year_has_a_column_for_each_series(command, blank, write):
    assert (
        command(
            "import", blank, write("Year;Fry stocked;June;Remark\n2020;1200;61,5;wet\n2021;;60\n")
        )["added"]
        == 2
    )
    assert sql(blank, "SELECT name, year, value FROM year_value ORDER BY 1, 2") == [
        ("Fry stocked", 2020, 1200),
        ("June", 2020, 61.5),
        ("June", 2021, 60),
    ]


def test_the_demos_ages_round_trip_and_join_the_report(command, demo_path, tmp_path):
    with Survey(demo_path, Laptop()) as survey:
        info, species = survey.setup.info, survey.setup.species.named("WAE")
        edit.save_info(survey, info._replace(marking_ends=info.first_day + dt.timedelta(4)))
        readings.choose_curve_ages(survey, species.id, "all", [5, 6, 7, 9])
        readings.choose_curve_ages(survey, species.id, "F", [])
    command("export", demo_path, tmp_path / "all.xlsx")
    command("new", copy := tmp_path / "copy.fishdb", "--lake", "Demo Lake", "--year", 2025)
    command("import", copy, tmp_path / "all.xlsx")
    ours, theirs = (walleye(command, path) for path in (demo_path, copy))
    assert theirs["groups"]["all"]["catch_curve"]["ages"] == [5, 6, 7, 9]
    assert command("estimate", copy)["estimates"] == command("estimate", demo_path)["estimates"]
    for part in ("samples", "precision", "groups", "correlations"):
        assert theirs[part] == ours[part]
    command("report", demo_path, tmp_path / "season.pdf", "--season")
    assert "Walleye: catch curves" in " ".join(pdf_pages(tmp_path / "season.pdf"))


def test_rock_bass_of_lake_ontario(command, shared):
    path = shared / "published" / "RockBassLO2.csv"
    catch, means = by_key(pd.read_csv(path), "tl", 10)
    found = command("calc", "age-key", path, "--width", 10, "--ages", "7-11")
    assert [c["catch"] for c in found["classes"]] == pytest.approx(list(catch))
    assert [c["mean_length"] for c in found["classes"]] == pytest.approx(list(means))
    assert found["catch_curve"]["z"] == pytest.approx(
        -stats.linregress(range(7, 12), np.log(catch.loc[7:])).slope
    )


def test_keuska_lake(command, shared, blank):
    path = shared / "published" / "Keuska99.csv"
    command("import", blank, path)
    found, frame = {s["species"]: s for s in command("ages", blank)["species"]}, pd.read_csv(path)
    for ours, theirs in (("WAE", "WAE"), ("BLG", "BG")):
        catch, means = by_key(frame[frame.species == theirs], "inches", 1)
        classes = found[ours]["groups"]["all"]["key"]["classes"]
        assert [c["catch"] for c in classes] == pytest.approx(list(catch))
        assert [c["mean_length"] for c in classes] == pytest.approx(list(means))
    options = ("calc", "growth", path, "--map", "mm=ignore")
    assert "--species" in command(*options, refused=True)["error"]
    assert command(*options, "--species", "bg")["n"] == frame[frame.species == "BG"].age.count()


def test_red_lakes_walleyes(command, shared):
    path = shared / "published" / "WalleyeRL.csv"
    frame, found = pd.read_csv(path), command("calc", "growth", path)
    known, spread = optimize.curve_fit(curve, frame.agecap, frame.lencap, (400, 0.5, 0))
    assert [found[name] for name in ("l_inf", "k", "t0")] == pytest.approx(known, rel=1e-3)
    assert found["l_inf_se"] == pytest.approx(spread[0, 0] ** 0.5, rel=1e-3)
    found = command("calc", "back-calculate", path, "--intercept", 55, 0.2, "--longest", 1000)
    at_two = frame.lencap + (frame.inc1 + frame.inc2 - frame.radcap) * (frame.lencap - 55) / (
        frame.radcap - 0.2
    )
    assert found["populations"][0]["means"][1]["mean_length"] == pytest.approx(
        at_two[frame.agecap >= 2].mean()
    )


def test_the_catch_curve_calculator(command, write):
    table = write("age,catch\n2,5\n3,800\n4,400\n5,1\n6,100\n7,0\n")
    assert command("calc", "catch-curve", table, "--ages", "3-7", "--skip", 5)[
        "annual_mortality"
    ] == pytest.approx(0.5)
    assert (
        "row 3"
        in command("calc", "catch-curve", write("age,catch\n2,5\n2,3\n"), refused=True)["error"]
    )


def test_populations_are_grouped_from_their_annuli(command, tmp_path):
    rows = [("population", "age", "length", "radius", *(f"rad{n}" for n in range(1, 9)))]
    for lake, l_inf in (("A", 1000), ("B", 1150), ("C", 1300)):
        lengths = curve(np.arange(1, 9), l_inf, 0.2, 0).round(1)
        rows += [(lake, 8, lengths[-1], lengths[-1] / 10, *lengths / 10)] * 2
    found = command(
        "calc",
        "back-calculate",
        csv_file(tmp_path / "a.csv", rows),
        "--intercept",
        15,
        1.5,
        "--longest",
        1651,
    )
    assert [(t["body"], round(t["mean_l_inf"])) for t in found["body_types"]] == [
        ("small", 1000),
        ("medium", 1150),
        ("large", 1300),
    ]

"""The season's abundance and exploitation, from imported records."""

import re

import pytest
import python_calamine

from tests.benchmarks.season import one_year
from tests.support import daily, pdf_pages

CATCH = "date,site,species,length_in,sex,tag_seen,clip_seen,tag_applied,clip_applied,fate\n"


def walleye(command, path, *options):
    return command("season", path, "--species", "WAE", *options)["species"][0]


def single(found, group="legal"):
    return next(
        a for a in found["abundance"] if (a["group"], a["source"]) == (group, "single-census")
    )


def codes(found):
    return {warning["code"] for warning in found["warnings"]}


def test_michigamme_walleyes_from_their_records(command, michigamme):
    found = walleye(command, michigamme, "--growth", 0.2)
    assert [round(single(found)[name]) for name in ("n", "lower", "upper")] == [8241, 6046, 11523]
    assert [step["fish"] for step in found["steps"]] == [1519, -4, 1515, 240, -29, 211, 38, 38]
    assert single(found, "adult")["n"] == pytest.approx(1516 * 212 / 39 * (1515 + 303) / 1515)
    assert (found["tag_loss_source"], found["rates"]["tag_loss"]["value"]) == ("default", 0.05)
    assert "8,241 (6,046 to 11,523)" in command("season", michigamme, "--growth", 0.2, text=True)


def test_unknown_growth_is_said_and_not_guessed(command, michigamme):
    found = walleye(command, michigamme)
    assert (found["caught"], "no-growth" in codes(found)) == (240, True)
    assert "--growth" in command("season", michigamme, "--growth", 5, refused=True)["error"]


def test_a_tag_that_both_clerk_and_angler_report_counts_once(command, michigamme, write):
    rows = [f"{n},2006-06-11,yes" for n in range(1, 11)]  # the clerk saw 1 to 38
    rows += [f"{n},2006-08-01,yes" for n in (*range(100, 213), *range(900, 1010))]
    rows += ["300,2006-07-01,no", "100,2006-07-01,no", "101,2006-09-01,yes", "500,2007-06-01,yes"]
    command("import", michigamme, write("\n".join(["tag,date,harvested", *rows])))
    found = walleye(command, michigamme)
    assert found["rates"]["reward_tags"]["value"] == pytest.approx((38 + 113) / (800 * 0.95))
    assert found["rates"]["reporting"]["value"] == pytest.approx(110 / 719 / (123 / 800))
    assert found["rates"]["release"]["value"] == pytest.approx(2 / (38 + 113 + 110 + 2))
    assert [
        (m["harvested"], m["clerk_only"], m["released"]) for m in found["returns_by_month"]
    ] == [
        (38, 28, 0),
        (0, 0, 2),
        (223, 0, 0),
    ]
    assert sum(part["harvested"] for part in found["exploitation_by_length"]) == 151
    assert "returns-unused" in codes(found)


@pytest.fixture
def spring(command, path, write):
    rows = [f"2024-04-13,F1,WAE,17,{'MF'[n % 2]},,,{n},yes," for n in range(4401, 4421)]
    rows += ["2024-04-13,F1,WAE,14.8,M,,,,yes,", "2024-04-14,F1,WAE,17,F,4401,yes,,,dead"]
    command("import", path, write(CATCH + "\n".join(rows)))
    return path


def test_summer_netting_leaves_the_daily_table_for_the_second_sample(command, spring, write):
    before = command("estimate", spring, "--group", "legal")["estimates"][0]
    rows = [f"2024-07-09,F1,WAE,17.3,,{n},yes,,," for n in (4402, 4403, 4403, 4404)]
    rows += ["2024-07-09,F1,WAE,18,,,,,,"] * 5 + ["2024-07-09,F1,WAE,12,,,,,,"]
    rows += ["2024-07-09,F1,WAE,15.2,,,yes,,,", "2024-07-09,F1,WAE,17,,,yes,,,"]
    command("import", spring, write(CATCH + "\n".join(rows), "summer.csv"))
    after = command("estimate", spring, "--group", "legal")["estimates"][0]
    assert daily(after) == daily(before)
    assert "summer-netting" in codes(after)
    found = walleye(command, spring, "--growth", 0.2)
    assert (found["marked"], found["caught"], found["recaptured"]) == (19, 9, 4)


def test_no_recapture_sets_no_upper_limit(command, spring, write):
    command("import", spring, write(CATCH + "2024-07-09,F1,WAE,18,,,,,,\n" * 5, "summer.csv"))
    found = single(walleye(command, spring, "--growth", 0.2))
    assert (found["n"], found["upper"], found["status"]) == (20 * 6, None, "too-few-recaptures")


def test_marking_in_one_year_and_recapture_in_the_next(command, spring, write, tmp_path):
    command("new", later := tmp_path / "next.fishdb", "--lake", "Test Lake", "--year", 2025)
    rows = [f"2025-04-{day},F1,WAE,18.2,M,{n},,,," for n in (4402, 4404, 4406) for day in (13, 14)]
    rows += [f"2025-04-13,F1,WAE,{size},M,,,{n},yes," for n, size in enumerate((18, 19, 16.1), 1)]
    rows += ["2025-04-14,F1,WAE,18,M,1,yes,,,", "2025-04-14,F1,WAE,19,M,,yes,,,"]
    command("import", later, write(CATCH + "\n".join(rows), "next.csv"))
    found = walleye(command, spring, "--growth", 0.2, "--recapture", later, "--method", "bailey")
    assert single(found)["n"] == 19 * 6 / 4
    males = found["by_sex"][0]
    assert (males["marked"], males["caught"], males["estimate"]["n"]) == (10, 5, 10 * 6 / 4)
    assert (
        "not the year after"
        in command("season", later, "--recapture", spring, refused=True)["error"]
    )


def test_each_result_says_what_it_lacks(command, spring, blank, tmp_path):
    for survey in (spring, blank):
        found = walleye(command, survey)
        assert single(found)["n"] is None
        assert single(found)["lacks"]
        assert "returns" in found["rates"]["reward_tags"]["lacks"]
        assert "creel" in found["rates"]["harvest_over_single"]["lacks"]
        assert all((f["value"] is None) == bool(f["lacks"]) for f in found["rates"].values())
        command("report", survey, tmp_path / "season.pdf", "--season")
        text = " ".join(pdf_pages(tmp_path / "season.pdf"))
        assert re.search("too little data for a section on [^.]*exploitation", text)


def test_a_simulated_years_truth_is_recovered():
    years = [one_year(seed) for seed in range(4)]
    for name in years[0]:
        assert sum(low <= truth <= high for _, low, high, truth in (y[name] for y in years)) >= 3


def test_the_report_and_workbook_hold_the_estimate(command, michigamme, tmp_path):
    for name in ("season.pdf", "season.xlsx"):
        command("report", michigamme, tmp_path / name, "--season", "--growth", 0.2)
    assert "8,241 walleye of legal size (6,046 to 11,523)" in pdf_pages(tmp_path / "season.pdf")[0]
    book = python_calamine.CalamineWorkbook.from_path(tmp_path / "season.xlsx")
    rows = book.get_sheet_by_name("abundance").to_python()
    assert rows[2][:5] == [
        "WAE",
        "legal",
        "single-census",
        "CV within the limit",
        pytest.approx(1516 * 212 / 39),
    ]


def test_the_calculator(command):
    given = ("calc", "single-census", "--marked", 1515, "--caught", 211, "--recaptured")
    assert round(command(*given, 38)["upper"]) == 11523
    assert command(*given, 0)["upper"] is None
    assert "no upper limit" in command(*given, 0, text=True)
    assert "only 211 were caught" in command(*given, 300, refused=True)["error"]

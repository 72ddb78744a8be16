"""Figures from outside the project, reached through the command line."""

import json

import pytest

from tests.support import daily, sql


def triple(result):
    return pytest.approx((result["n"], result["lower"], result["upper"]), abs=0.005)


SUNFISH = ("SunfishIN.csv", "--map", "retmarks=marked_released")
PIKE = ("PikeNY.csv", "--map", "n=caught", "--map", "m=recaptured", "--map", "R=marked_released")
WALLEYE = ("WalleyeMN06b.csv", "--by", "lake", "--map", "retMark=new_marks")


@pytest.mark.parametrize(
    ("args", "label", "headline", "schnabel"),
    [
        (SUNFISH, "SunfishIN", (422.97, 299.66, 718.74), (429.60, 292.56, 655.79)),
        (PIKE, "PikeNY", (84.77, 76.17, 95.55), (87.24, 70.36, 109.51)),
        (WALLEYE, "Island", (12355.74, 7638.62, 32305.66), (10721.35, 10033.47, 11469.20)),
        (WALLEYE, "Crooked", (548.45, 474.37, 649.95), (548.17, 483.65, 623.84)),
    ],
)
def test_fsa_mrclosed(command, shared, args, label, headline, schnabel):
    found = command(
        "calc", "multiple-census", shared / "published" / args[0], *args[1:], "--df", "krebs"
    )
    result = next(e for e in found["estimates"] if e["label"] == label)
    assert headline == triple(result)
    assert schnabel == triple(result["schnabel"])
    assert "marks-meaning" not in [warning["code"] for warning in result["warnings"]]


def test_island_lake_with_protocol_df_draws_the_closure_warning(command, shared):
    found = command("calc", "multiple-census", shared / "published" / WALLEYE[0], *WALLEYE[1:])
    island = found["estimates"][0]
    assert triple(island) == (12355.74, 7903.46, 28295.51)
    assert round(island["cv"], 3) == 0.244
    assert [warning["code"] for warning in island["warnings"]] == ["closure"]


def test_the_unbounded_limit_shows_as_unbounded(command, write):
    table = write("caught,recaptured,marked_at_large\n40,0,0\n35,1,40\n30,6,74\n")
    args = ("calc", "multiple-census", table, "--df", "krebs")
    assert "Schumacher-Eschmeyer: 455 (76 to unbounded)" in command(*args, text=True)
    assert command(*args)["estimates"][0]["upper"] is None


def test_simulated_lake(command, shared, blank):
    folder = shared / "simulated-lake"
    command("import", blank, folder / "tag_series.csv", folder / "catch.csv")
    found = {(e["species"], e["group"]): e for e in command("estimate", blank)["estimates"]}
    for wanted in json.loads((folder / "expected.json").read_text())["estimates"]:
        got = found[wanted["species"], wanted["group"]]
        assert got["days"] == wanted["days"]
        for name in ("n", "lower", "upper", "cv", "recaptures"):
            assert got[name] == pytest.approx(wanted[name], rel=1e-9)
        # Its fish are mixed and closed in, but seven in ten are male.
        assert [warning["code"] for warning in got["warnings"]] == ["sex-ratio"]


def test_the_clean_sheet(command, shared, blank):
    assert command("import", blank, shared / "untidy" / "clean.csv")["added"] == 18
    legal = command("estimate", blank)["estimates"][0]
    assert daily(legal) == [(6, 0, 0), (6, 2, 6), (6, 3, 10)]
    assert round(legal["n"], 2) == 19.43


def test_simulated_lake_creel(command, shared, blank):
    folder = shared / "simulated-lake"
    command("import", blank, *folder.glob("*.csv"))
    found = command("creel", blank)
    wanted = json.loads((folder / "expected.json").read_text())["creel"]["total"]
    assert found["complete"]
    assert found["total"]["angler_hours"] == pytest.approx(wanted["angler_hours"], rel=1e-9)
    for fate in ("harvested", "released"):
        assert found["total"][fate]["WAE"] == pytest.approx(wanted[fate]["WAE"], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "added"), [("title-and-filler", 18), ("mark-recap-words", 18), ("one-tag-column", 22)]
)
def test_untidy_sheets_give_the_clean_result(command, shared, blank, name, added):
    table = shared / "untidy" / f"{name}.csv"
    assert [command("import", blank, table)["added"] for _ in range(2)] == [added, 0]
    assert daily(command("estimate", blank)["estimates"][0]) == [(6, 0, 0), (6, 2, 6), (6, 3, 10)]
    assert sql(
        blank, "SELECT count(coalesce(tag_seen, tag_applied)), count(DISTINCT site) FROM catch"
    ) == [(18, 2)]


def test_the_sheet_header_and_bad_rows_files(command, shared, blank):
    command("import", blank, shared / "untidy" / "sheet-header.csv")
    assert sql(blank, "SELECT date, site, species FROM catch") == [("2024-04-16", "F03", "WAE")] * 2
    bad = shared / "untidy" / "bad-rows.csv"
    assert [
        problem["row"] for problem in command("import", blank, bad, refused=True)["rejected"]
    ] == [3, 4, 5, 6]
    result = command("import", blank, bad, "--skip-bad-rows")
    assert result["added"] == 3
    assert any("row 8" in note and "died" in note for note in result["notes"])


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_whittlesey_creek(command, shared, blank, ending):
    args = ("import", blank, shared / "published" / f"Whittlesey2011.{ending}", "--add-species")
    assert "--map" in command(*args, refused=True)["error"]
    assert command(*args, "--map", "length=length_mm")["added"] == 529
    # As pandas counts them in the file.
    assert sql(
        blank,
        "SELECT count(clip_applied), count(clip_seen), min(length_mm), max(length_mm), "
        "count(DISTINCT species) FROM catch",
    ) == [(120, 4, 25, 275, 3)]


def test_lake_keuska(command, shared, blank):
    assert command("import", blank, shared / "published" / "Keuska99.csv")["added"] == 2391
    assert sql(blank, "SELECT gear, count(*) FROM catch GROUP BY 1") == [
        ("electrofishing", 1423),
        ("fyke", 968),
    ]

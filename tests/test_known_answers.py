"""Figures from outside the project, reached through the command line."""

import json

import pytest

from tests.support import daily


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
    assert "455 (95% limits 76 to unbounded)" in command(*args, text=True)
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
        assert got["warnings"] == []


def test_the_clean_sheet(command, shared, blank):
    assert command("import", blank, shared / "untidy" / "clean.csv")["added"] == 18
    legal = command("estimate", blank)["estimates"][0]
    assert daily(legal) == [(6, 0, 0), (6, 2, 6), (6, 3, 10)]
    assert round(legal["n"], 2) == 19.43


def test_simulated_lake_creel(command, shared, blank):
    folder = shared / "simulated-lake"
    command("import", blank, *folder.glob("*.csv"))
    found, wanted = (
        command("creel", blank),
        json.loads((folder / "expected.json").read_text())["creel"]["total"],
    )
    assert found["complete"]
    assert found["total"]["angler_hours"] == pytest.approx(wanted["angler_hours"], rel=1e-9)
    for fate in ("harvested", "released"):
        assert found["total"][fate]["WAE"] == pytest.approx(wanted[fate]["WAE"], rel=1e-9)

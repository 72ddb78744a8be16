"""The manual's recipes for R, run as they are printed."""

import csv
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

MANUAL = Path(__file__).parents[2] / "docs" / "commands.md"
DAILY, WITH_FSA, HISTORIES = re.findall(r"```r\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)
needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="Rscript is not installed")


def run_r(code, folder):
    script = folder / "recipe.R"
    script.write_text(code, "utf-8")
    return subprocess.run(
        ["Rscript", script.name], cwd=folder, capture_output=True, text=True, check=False
    )


def printed_numbers(code, folder):
    done = run_r(code, folder)
    assert done.returncode == 0, done.stderr
    return [float(word) for word in done.stdout.split() if re.fullmatch(r"[\d.]+", word)]


def export(command, survey, folder):
    """Export a survey, and give its estimate of legal walleyes."""
    command("export", survey, folder)
    estimates = command("estimate", survey)["estimates"]
    return next(one for one in estimates if (one["species"], one["group"]) == ("WAE", "legal"))


@pytest.fixture
def simulated_lake(command, shared, blank, tmp_path):
    """Exports the simulated lake, and gives the estimate from its fish's true identities."""
    folder = shared / "simulated-lake"
    command("import", blank, folder / "tag_series.csv", folder / "catch.csv")
    command("export", blank, tmp_path)
    return json.loads((folder / "expected.json").read_text())["estimates"][0]


def test_the_columns_that_the_recipe_reads_give_our_figure(simulated_lake, tmp_path):
    with (tmp_path / re.search(r'read.csv\("(.*?)"', DAILY)[1]).open(newline="") as file:
        names = re.search(r"M = (\w+), n = (\w+), m = (\w+)", WITH_FSA).groups()
        days = [[int(row[name]) for name in names] for row in csv.DictReader(file)]
    estimate = sum(c * m**2 for m, c, _ in days) / sum(r * m for m, _, r in days)
    assert estimate == pytest.approx(simulated_lake["n"])


@needs_r
def test_the_recipe_gives_the_demos_figure_in_r(command, demo_path, tmp_path):
    ours = export(command, demo_path, tmp_path)
    assert printed_numbers(DAILY, tmp_path) == pytest.approx([ours["n"]], rel=1e-6)


@needs_r
def test_the_recipe_for_histories_allows_for_removed_fish(command, path, write, tmp_path):
    """By hand: C is 4, 3, 4 and R is 0, 1, 3. One marked fish dies, so M is 0, 4, 4."""
    rows = [
        *(f"2024-04-13,WAE,17,{tag},,released" for tag in (7001, 7002, 7003, 7004)),
        "2024-04-14,WAE,17,,7001,dead",
        "2024-04-14,WAE,17,,,dead",
        "2024-04-14,WAE,17,7005,,released",
        *(f"2024-04-15,WAE,17,,{tag},released" for tag in (7002, 7003, 7005)),
        "2024-04-15,WAE,17,7006,,released",
    ]
    command(
        "import", path, write("\n".join(["date,species,length,tag_applied,tag_seen,fate", *rows]))
    )
    by_hand = (3 * 4**2 + 4 * 4**2) / (1 * 4 + 3 * 4)
    assert export(command, path, tmp_path)["n"] == pytest.approx(by_hand)
    assert printed_numbers(HISTORIES, tmp_path) == pytest.approx([by_hand])


@needs_r
def test_fsa_gives_our_figure(request, tmp_path):
    if run_r("library(FSA)", tmp_path).returncode:
        pytest.skip("The R package FSA is not installed")
    ours = request.getfixturevalue("simulated_lake")
    _, from_fsa, *limits = printed_numbers(DAILY + WITH_FSA, tmp_path)
    assert from_fsa == round(ours["n"])
    # FSA has one degree of freedom fewer than the protocol, so its limits are a little wider.
    assert limits == pytest.approx([ours["lower"], ours["upper"]], rel=0.005)

"""The Sizes page, by keys and by touch."""

import pytest
from PySide6.QtWidgets import QFileDialog

from tests.support import csv_file
from tests.ui.test_season import cells


@pytest.fixture
def survey_of(command, tmp_path):
    """Give a function that makes a year's survey: 60 male walleyes in 6 fyke lifts, and a run."""

    def make(year, long_fish):
        path = tmp_path / f"{year}.fishdb"
        command("new", path, "--lake", "Alder Lake", "--year", year)
        rows = [("date", "site", "gear", "species", "length_in", "sex")]
        for n in range(60):
            length = 16 if n < long_fish else 12
            rows.append((f"{year}-04-13", f"F{n % 6}", "fyke", "WAE", length, "M"))
        rows.append((f"{year}-04-14", "E1", "electrofishing", "WAE", 21, "F"))
        command("import", path, csv_file(tmp_path / f"{year}.csv", rows))
        return path

    return make


def test_an_empty_survey_says_what_to_do(launch, blank):
    user = launch(blank)
    user.press("Ctrl+4", "F4")
    user.settle()
    assert "Record fish with their lengths" in user.text


def test_each_gear_leads_with_its_psd_and_years_are_compared(launch, survey_of, monkeypatch):
    monkeypatch.setattr("fieldapp.ui.display.PlotView._draw", lambda _: None)
    others = [str(survey_of(2022, long_fish=6)), str(survey_of(2023, long_fish=12))]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (others, ""))
    user = launch(survey_of(2024, long_fish=48))

    def text_after(*keys):
        user.press(*keys)
        user.settle()
        return user.text

    assert "PSD-Q = 80 (68 to 88)" in text_after("Ctrl+4", "F4")
    assert "biased sample" in user.text
    assert "PSD-Q = 100 (21 to 100), too weak" in text_after("G")
    assert "weighed and measured" in text_after("W")
    assert "Efforts of different gears" in text_after("G", "E")
    assert "60 males" in text_after("G", "X")

    user.tap("Compare years")
    assert "Sizes differ from 2023" in text_after()
    user.press("A")
    user.fill(over="380", change_year="2024")
    assert "Give the length in inches" in text_after("Return")
    user.fill(over="14")
    assert "15% of males were at least 14 in, and since then 80%" in text_after("Return")
    assert "2 and 1" in cells(user)
    assert "PSD-Q = 80" in text_after("O")

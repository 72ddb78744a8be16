"""Season's Compare page."""

import shutil

import pytest
from PySide6.QtWidgets import QFileDialog
from python_calamine import CalamineWorkbook

from tests.postgres import PASSWORD
from tests.results.compared_lakes import CATCHES, write_lake
from tests.ui.test_small_screens import faults_at_every_size


@pytest.fixture
def years(templates, tmp_path):
    """The nets of 2020 caught three times as many, and those of 2022 were set in fall."""

    def write(year, times=1, **options):
        path, catches = tmp_path / "years" / f"{year}.fishdb", [one * times for one in CATCHES * 2]
        return write_lake(templates / "blank.fishdb", path, year=year, catches=catches, **options)

    return [write(2024), write(2020, times=3), write(2022, month=9)]


def press(user, *keys):
    for key in keys:
        user.press(key)
        user.settle()


def listed(page):
    return [row.title for row in page.surveys.table.rows.records]


def test_a_folder_is_compared_saved_and_put_away_by_keys(launch, years, monkeypatch, tmp_path):
    folder = years[0].parent
    (folder / "cut.fishdb").write_bytes(years[1].read_bytes()[:9000])
    shutil.copy(years[1], folder / "2020 again.fishdb")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "out"), ""))
    user = launch(years[0])
    press(user, "Ctrl+4", "F9", "D")
    workspace = user.window.workspace
    page = workspace.tab_page
    assert "Add their survey files" in user.text

    press(user, "F")
    assert workspace.selection.compared == (folder,)
    assert listed(page) == ["Lake 2020", "Lake 2022", "Lake 2024", "Left out", "Left out"]
    assert "1 file was left out" in user.text
    assert list(faults_at_every_size(user)) == []
    press(user, "M")
    assert "It needs aged fish." in user.text
    press(user, "C")
    assert "Catch by fyke was lower in 2024 than in 2020" in user.text
    assert page.display.grid.table.rows.records[1][1].endswith("‡")
    assert page.display.grid.table.rows.records[1][-1].startswith("‡ fished")  # after the figures
    assert list(faults_at_every_size(user)) == []
    press(user, "P")
    assert not page.display.plot.image.isNull()
    press(user, "R", "E", "Return")
    assert "left out" in CalamineWorkbook.from_path(tmp_path / "out.xlsx").sheet_names
    press(user, "W")
    assert "cut.fishdb is damaged" in user.text
    assert "Each season shows different fish." in user.text

    press(user, "V", "Del")
    assert listed(page) == ["Lake 2022", "Lake 2024", "Left out"]
    user.tap("Remove all")
    assert (workspace.selection.compared, listed(page)) == ((), [])
    assert years[1].exists()


def test_the_archives_years_of_this_lake_are_offered_first(launch, years, command, url):
    command("sync", years[1], url)
    user = launch(years[0])
    press(user, "Ctrl+4", "F9")
    user.tap("From archive")
    user.fill(address=url.replace(f":{PASSWORD}", ""), password=PASSWORD)
    press(user, "Return", "Return")
    assert listed(user.window.workspace.tab_page) == ["Lake 2020", "Lake 2024"]

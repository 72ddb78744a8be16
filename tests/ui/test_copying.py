"""Tables and plots are copied and saved by key, by menu and by touch."""

import csv
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from db.records import Contact
from fieldapp.survey import snapshot
from fieldapp.ui import copy_gestures, copying
from fieldapp.ui.creel.interview_list import InterviewList
from fieldapp.ui.display import PlotView
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.grid_view import GridView
from fieldapp.ui.kit.table import TableView
from tests import agency
from tests.exchange.test_personal_fields import PROTOCOL, SECRET
from tests.parties import save_interview

LIFT = "#\tSp.\tLength\tSex\tMarks\tNotes\n1\tWAE\t16.5\tM\t04401\t\n"


@pytest.fixture(autouse=True)
def clipboard(qapp, monkeypatch, tmp_path):
    """Starts empty. Files are saved beside the survey, under the names that are suggested."""
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *args: (args[2], ""))
    monkeypatch.setattr(copy_gestures, "_HOLD_MILLISECONDS", 30)
    qapp.clipboard().clear()
    return qapp.clipboard()


def middle(user, widget):
    return widget.mapTo(user.window, widget.rect().center())


def choose(label):
    menu = QApplication.activePopupWidget()
    [box] = [menu.actionGeometry(one) for one in menu.actions() if one.text().startswith(label)]
    assert box.height() >= theme.TARGET
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=box.center())


def test_the_lift_is_copied_without_disturbing_the_line(user, clipboard):
    user.enter("165+")
    line = QApplication.focusWidget()
    user.type("17")
    user.press("Ctrl+C")
    assert (clipboard.text(), line.text(), line.hasFocus()) == (LIFT, "17", True)
    assert ">04401</td>" in clipboard.mimeData().html()
    assert "Copied 1 row of “Fish in this lift”" in user.text
    user.press("Ctrl+A", "Ctrl+C")
    assert clipboard.text() == "17"


def test_a_menu_opened_by_accident_costs_no_key_of_a_fish(user, clipboard):
    user.press("Menu")
    assert QApplication.activePopupWidget()
    user.press("1", "Menu", "6", "5", "+", "Menu", "Return")
    assert not (QApplication.activePopupWidget() or clipboard.text())
    user.press("Menu", "F2")
    user.enter("250")
    user.press("Shift+F10", "Down", "Return")
    rows = [line.split("\t")[1:3] for line in clipboard.text().splitlines()[1:]]
    assert rows == [["NOP", "25.0"], ["WAE", "16.5"]]


def test_a_held_finger_opens_the_menu_but_a_tap_or_a_drag_does_not(user, clipboard, qtbot):
    user.enter("165+")
    screen, at = user.window.windowHandle(), middle(user, user.page.catch.table)
    finger = QTest.createTouchDevice()

    def touch(step, point):
        getattr(QTest.touchEvent(screen, finger, False), step)(0, point).commit(False)

    QTest.mouseClick(screen, Qt.MouseButton.LeftButton, pos=at)
    qtbot.wait(60)
    touch("press", at)
    touch("move", at + QPoint(0, 40))
    qtbot.wait(60)
    touch("release", at + QPoint(0, 40))
    assert not QApplication.activePopupWidget()
    touch("press", at)
    qtbot.waitUntil(lambda: QApplication.activePopupWidget() is not None)
    touch("release", at)
    choose("Copy the table")
    assert clipboard.text() == LIFT


def test_the_lifts_histogram_is_saved_as_a_plot(user, tmp_path):
    user.enter("165+", "168+", "181+")
    at = middle(user, user.page.catch.histogram)
    QTest.mouseClick(user.window.windowHandle(), Qt.MouseButton.RightButton, pos=at)
    choose("Save as SVG")
    user.settle()
    drawn = (tmp_path / "Test-Lake-2024-Length-histogram.svg").read_text("utf-8")
    assert "3 WAE by length (in)" in drawn


def test_a_personal_fields_column_is_left_out(themed, tmp_path):
    with agency.opened(tmp_path, PROTOCOL) as survey:
        save_interview(survey, own=f'{{"guided":true,"postal_code":"{SECRET}"}}')
        table = InterviewList(survey)
        table.show_anglers(snapshot.read(survey.path).anglers)
        copied = table.whole_table()(lambda _: None)
        assert SECRET in table.rows.cells(0)
    assert SECRET not in copied.rows[0]
    assert (copied.headings[-1], copied.withheld) == ("Guided", ["Postal code"])


def test_a_table_that_cannot_be_saved_says_why(user, clipboard, monkeypatch, tmp_path):
    user.press("Ctrl+C")
    assert "no rows to copy" in user.text
    user.enter("165+")
    (tmp_path / "taken.csv").mkdir()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "taken"), ""))
    user.press("Ctrl+Shift+S")
    assert "Could not write" in user.text


def test_a_long_table_is_copied_whole_behind_a_progress_bar(user, clipboard, monkeypatch):
    monkeypatch.setattr(copying, "_MOST_ROWS_AT_ONCE", 0)
    user.enter("165+")
    titles = []
    user.window.shell.work_wanted.connect(lambda title, *_: titles.append(title))
    user.press("Ctrl+C")
    user.settle()
    assert (titles, clipboard.text()) == (["Copying the table"], LIFT)
    assert "Copied 1 row" in user.text


def test_the_seasons_tables_and_plots(launch, demo_path, clipboard, tmp_path):
    user = launch(demo_path)
    user.press("Ctrl+T", "Ctrl+4")
    user.settle()
    user.tap("Copy")
    choose("Save as CSV")
    with (tmp_path / "Demo-Lake-2025-Tag-returns.csv").open(encoding="utf-8-sig") as file:
        headings, *rows, _, note = csv.reader(file)
    assert note == ["Simulated data: Demo Lake 2025."]
    contacts = user.window.survey.store.all(Contact)
    assert len(rows) == len(user.page.findChild(TableView).rows.records) > 100
    assert "Angler" not in headings and "Left out as personal: Angler." in user.text
    assert contacts and not {one.name for one in contacts} & {cell for row in rows for cell in row}

    user.press("F2")
    user.settle()
    user.press("Ctrl+C")
    [view] = user.shown(GridView)
    assert "\nSimulated data: Demo Lake 2025. " in clipboard.text()
    assert view.table.note and clipboard.text().endswith(" ".join(view.table.note.split()) + "\n")

    user.press("F6", "C")
    user.settle()
    [plot] = user.shown(PlotView)
    taps = []
    plot.tapped.connect(taps.append)
    user.press("Ctrl+C")
    QTest.mouseClick(user.window.windowHandle(), Qt.MouseButton.RightButton, pos=middle(user, plot))
    choose("Save as SVG")
    screen, finger = user.window.windowHandle(), QTest.createTouchDevice()
    QTest.touchEvent(screen, finger, False).press(0, middle(user, plot)).commit(False)
    user.qtbot.waitUntil(lambda: QApplication.activePopupWidget() is not None)
    QTest.touchEvent(screen, finger, False).release(0, middle(user, plot)).commit(False)
    user.press("Esc")
    user.settle()
    assert not taps  # a click on a catch curve would change its ages
    picture = QImage(clipboard.image())
    assert (picture.width(), picture.height()) == (1950, 1200)
    assert round(picture.dotsPerMeterX() * 0.0254) == 300
    assert picture.pixelColor(0, 0).name() == "#ffffff"  # though the theme is night
    [saved] = tmp_path.glob("*.svg")
    assert ElementTree.parse(saved).getroot().get("width") == "468pt"
    assert f"Saved the plot as {saved.name}" in user.text

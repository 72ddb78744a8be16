import docx
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QProgressBar

from fieldapp.ui.kit.grid_view import GridView
from tests.support import pdf_pages, sql


@pytest.fixture(autouse=True)
def saves_as_offered(monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *args: (args[2], ""))


def cells(user):
    (view,) = user.shown(GridView)
    return [cell for row in view.table.rows.records for cell in row]


def test_michigammes_single_census_once_growth_is_given(launch, michigamme):
    user = launch(michigamme)
    user.press("Ctrl+4", "F2")
    user.settle()
    assert "Monthly growth is not known" in user.text
    user.press("A")
    user.enter("0.2")
    user.settle()
    assert "8,241 (6,046 to 11,523)" in cells(user)


def test_returns_are_typed_checked_answered_and_paid(user, path, tmp_path):
    user.enter("165+")
    user.press("Ctrl+4", "Ctrl+N")
    user.fill(tag="4410", day="6-10", name="A. Angler", address="1 Shore Rd")
    user.press("Return")
    assert "Perhaps 04401: 16.5 in male walleye" in user.text
    user.fill(tag="4401")
    assert "Tagged at F01 on Apr 13" in user.text
    user.press("Return")
    assert user.page.fields["tag"].line.text() == ""
    user.press("Esc")
    user.settle()
    user.press("L", "Return")
    user.settle()
    assert len(pdf_pages(next(tmp_path.glob("letters*.pdf")))) == 2
    user.press("P", "Return")
    assert sql(path, "SELECT tag, day, paid IS NOT NULL FROM tag_return") == [
        ("04401", "2024-06-10", 1)
    ]


def test_ages_are_read_blind_and_a_dispute_goes_to_a_third_reader(launch, blank, command, write):
    catch = "date,species,length_in,sample\n2024-04-13,WAE,16.7,N-001\n2024-04-13,WAE,18.3,N-002\n"
    command("import", blank, write(catch))
    user = launch(blank)
    user.press("Ctrl+4", "F5")
    page = user.window.workspace.tab_page
    for reader, ages in (("Ann", "47"), ("Bo", "48"), ("Cy", "8")):
        user.settle()
        page.reader.setFocus()
        user.press("Ctrl+A")
        user.enter(reader)
        assert not any(word in user.text for word in ("16.7", "18.3", "You gave"))
        assert len(page.table.rows.records) == len(ages)
        user.enter(*ages)
        user.press("F5")
    classes = command("ages", blank)["species"][0]["groups"]["all"]["key"]["classes"]
    assert [(c["age"], c["mean_length"]) for c in classes] == [(4, 16.7), (8, 18.3)]


def test_a_click_takes_an_age_off_the_catch_curve_and_is_saved(launch, demo_path, command):
    def used():
        return command("ages", demo_path)["species"][0]["groups"]["all"]["mortality"]["choice"][
            "ages"
        ]

    before, user = used(), launch(demo_path)
    user.press("Ctrl+4", "F7")
    user.settle()
    user.settle()
    plot = user.window.workspace.tab_page.display.plot
    x = min(range(plot.width()), key=lambda x: abs(plot.x_at(x) - before[1]))
    QTest.mouseClick(plot, Qt.MouseButton.LeftButton, pos=QPoint(x, 100))
    assert used() == [before[0], *before[2:]]
    user.press("T")
    user.enter("6-8")
    assert used() == [6, 7, 8]


def test_a_model_is_filled_from_the_survey_and_can_be_overridden(launch, demo_path):
    user = launch(demo_path)
    user.press("Ctrl+4", "F8")
    user.settle()
    user.press("I")
    user.settle()
    user.fill(limit_in="13 40", cm="20")
    user.press("Return")
    user.settle()
    assert "no fish would ever be legal" in user.text
    user.press("I")
    user.fill(limit_in="13 15")
    user.press("Return")
    user.settle()
    user.press("U")
    user.settle()
    assert {"13, 15", "given", "survey"} <= set(cells(user))


def test_the_trophy_grid_shows_progress_and_can_be_cancelled(launch, path):
    user = launch(path)
    user.press("Ctrl+4", "F8", "2")
    user.qtbot.waitUntil(lambda: bool(user.shown(QProgressBar)), timeout=30_000)
    user.press("Esc")
    assert "Cancelled" in user.text
    assert not user.window.workspace.background.busy


def test_the_lake_report_is_written_for_word_under_its_authors_name(user, monkeypatch, tmp_path):
    monkeypatch.setattr("fieldapp.ui.files.ask_to_save", lambda *asked: tmp_path / asked[2])
    user.enter("165+")
    user.tap("Season", "Reports")
    user.press("A")
    user.fill(author="R. Ng, Lakes Unit")
    user.press("Return", "D")
    user.settle()
    document = docx.Document(*tmp_path.glob("* report.docx"))
    assert [one.text for one in document.paragraphs[:2]] == [
        "Fisheries survey of Test Lake, 2024",
        "R. Ng, Lakes Unit",
    ]

import pytest
from PySide6.QtWidgets import QFileDialog

from tests.support import pdf_pages, sql


@pytest.fixture(autouse=True)
def saves_as_offered(monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *args: (args[2], ""))


def cells(user):
    return [
        cell
        for row in user.window.workspace.section.display.grid.table.rows.records
        for cell in row
    ]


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

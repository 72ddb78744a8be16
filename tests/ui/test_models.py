"""Season's Models tab, and the search in its tag returns."""

import pytest
from PySide6.QtWidgets import QFileDialog

from fieldapp.ui.kit.grid_view import GridView
from tests.support import pdf_pages

GOGEBIC = {"l_inf": "604", "k": "0.198", "t0": "-0.319", "a": "-5.14176", "b": "3.03606"}
RETURNS = """tag,date,fate,location,name
7001,2024-06-10,harvested,North Bay,Ann Aho
7002,2024-06-01,released,Dam,Bo Berg
7110,2025-07-04,harvested,North Bay,Bo Berg
"""


def rows(user):
    (view,) = user.shown(GridView)
    return view.table.rows.records


def press(user, *keys):
    for key in keys:
        user.press(key)
        user.settle()


def test_a_model_opens_on_an_example_that_lends_the_survey_nothing(user, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *args: (args[2], ""))
    user.tap("Season", "Models")
    user.settle()
    assert "Which minimum size limit" in user.text
    assert "Example: A limit of 13 in yields 12% more than 15 in" in user.text
    press(user, "R")
    text = " ".join(pdf_pages(tmp_path / "example of the yield model.pdf"))
    assert ("Worked example" in text, "Test Lake" in text) == (True, False)
    press(user, "I")
    assert user.page.fields["k"].line.text() == user.page.fields["k"].line.placeholderText() == ""
    press(user, "Esc", "Y")
    assert "Choose Edit inputs" in user.text
    assert "Gogebic" not in user.text


def test_inputs_remembered_in_millimetres_are_shown_in_inches_and_kept(user):
    survey = user.window.survey
    key = f"yield {survey.setup.species.named('WAE').id}"
    before = GOGEBIC | {"max_age": "15", "cm": "0.3", "exploitation": "0.2", "limit_in": "13 15"}
    survey.remember(models={key: before})
    user.tap("Season", "Models")
    user.settle()
    assert "A limit of 13 in yields 12% more" in user.text
    assert "Example:" not in user.text
    press(user, "I")
    assert [user.page.fields[name].line.text() for name in ("l_inf", "cm")] == ["23.78", "30%"]
    user.fill(exploitation="0.25")
    press(user, "Return")
    assert "Write 25 for 25%" in user.text
    user.fill(exploitation="25")
    press(user, "Return")
    assert survey.place["models"][key] == before | {"exploitation": "0.25"}


def test_catch_at_age_by_touch_from_its_example_to_a_table_of_ones_own(user, write):
    user.tap("Season", "Models", "Biomass", "Next example", "Next example", "Example's table")
    user.settle()
    assert rows(user)[0][:2] == ["Spring trap nets", "120000"]
    user.tap("Edit inputs")
    assert not user.page.fields["group_width"].isVisible()
    user.press("End")
    assert user.page.fields["group_width"].isVisible()
    user.fill(file=str(write("landed,weight,age,count\n1000,1.5,3,30\n,3.5,4,10\n")))
    user.tap("Run")
    user.settle()
    assert "500 fish were landed" in user.text
    assert [row[1] for row in rows(user)] == ["375", "125", "500"]


@pytest.fixture
def with_returns(launch, path, command, write):
    catch = "".join(f"2024-04-13,WAE,17,{tag}\n" for tag in (7001, 7002, 7110))
    command("import", path, write("date,species,length,tag_applied\n" + catch))
    command("import", path, write(RETURNS, "returns.csv"))
    user = launch(path)
    press(user, "Ctrl+4")
    return user


def tags(user):
    return sorted(line.returned.tag for line in user.window.workspace.tab_page.table.rows.records)


def test_returns_are_found_by_tag_angler_place_or_date(with_returns):
    user = with_returns
    assert "3 tag returns: 2 kept and 1 released" in user.text
    for text, found in {
        "700": ["7001", "7002"],
        "07110": ["7110"],
        "berg": ["7002", "7110"],
        "north bay bo": ["7110"],
        "june": ["7001", "7002"],
        "Jun 1": ["7002"],
        "berg 7/4": ["7110"],
        "2024-07-04": [],
        "local pike": [],  # its letters are also the keys of the page's buttons
        "6-10": ["7001"],
    }.items():
        user.press("Ctrl+F")
        user.type(text)
        assert tags(user) == found, text
    assert "Showing 1 of 3, for Jun 10" in user.text
    user.press("Return", "Return")
    assert user.page.fields["tag"].line.text() == "7001"
    press(user, "Esc", "Esc")
    assert len(tags(user)) == 3


def test_returns_are_searched_by_touch(with_returns):
    user = with_returns
    user.window.resize(911, 512)
    user.tap("Search", "d", "a", "m", "Done")
    assert user.window.height() == 512
    assert tags(user) == ["7002"]
    user.tap("Clear")
    assert len(tags(user)) == 3

"""Correcting many fish at once, on the board and in Find fish."""

import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from db.own_values import value_of
from db.records import Fish
from fieldapp.protocol.fields.own import own_fields
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.agency import FORK, OWN_FIELDS, new_survey
from tests.support import add_lift, record, sql

# Two walleyes, and then twelve short pike that were typed as walleyes and so were proposed tags.
LINES = ["165+", "170+", *(f"{length}+" for length in range(180, 240, 5))]
PUT_RIGHT = [("WAE", "04401"), ("WAE", "04402"), *[("NOP", None)] * 12]


def stored(path, columns="code, tag_applied"):
    query = f"SELECT {columns} FROM fish JOIN species s ON s.id = species_id ORDER BY entered"
    return [row[0] if len(row) == 1 else row for row in sql(path, query)]


@pytest.fixture
def mistaken(survey):
    add_lift(survey, 13, site="F02")
    record(survey, 13, *LINES)
    survey.close()
    return survey.path


@pytest.fixture
def crew(launch, mistaken):
    return launch(mistaken)


def test_twelve_wrong_species_take_nine_keys_in_the_real_window(start, mistaken):
    program = start(str(mistaken))
    program.sees("14 fish")
    choose, save = "KP_Multiply KP_Multiply 1 2 KP_Enter F2 1 KP_Enter", "F12"
    program.keys(choose)
    assert "12 tags (04403 to 04414)" in program.sees("Preview: change 12 fish to northern pike")
    program.keys(save)
    assert "Next tag 04403" in program.sees("Saved: change 12 fish")
    assert stored(mistaken) == PUT_RIGHT
    assert len(f"{choose} {save}".split()) == 9


def test_the_number_pad_alone_does_it_and_one_undo_takes_it_back(crew, mistaken):
    before = stored(mistaken)
    crew.press(
        *(
            f"Num+{key}"
            for key in ["*", "*", "End", "Down", "Enter", "1", "Enter", "2", "Enter", "1", "Enter"]
        )
    )
    crew.settle()
    assert stored(mistaken) == before
    crew.press("Num+Enter")
    assert stored(mistaken) == before
    crew.type(".+")
    assert stored(mistaken) == PUT_RIGHT
    assert crew.page.recorder.species.code == "NOP"
    crew.press("Ctrl+Z")
    assert stored(mistaken) == before
    crew.enter("wae 166+")
    assert len(stored(mistaken)) == 15


def test_enter_never_gets_past_a_warning_and_a_typed_fish_answers_nothing(crew, mistaken):
    crew.enter("**3-4+14", "165+")
    assert "If it was a fish, it is not saved" in crew.text
    crew.enter("species", "pike", "yes")
    crew.settle()
    assert "Brings 3 × Tag on a short fish" in crew.text
    crew.enter("", "165+", "")
    assert set(stored(mistaken, "code")) == {"WAE"}
    assert "“165+” and “165+” were typed away" in crew.text
    crew.type(".+")
    pike = [n for n, code in enumerate(stored(mistaken, "code"), 1) if code == "NOP"]
    assert pike == [3, 4, 14]


def test_fish_typed_over_a_correction_are_named_until_dismissed(crew, launch, mistaken):
    crew.window.shell.warn("An earlier warning.")
    crew.enter("**2")
    crew.type("171+")
    crew.tap("Sex")
    crew.enter("female")
    crew.settle()
    crew.type("nop 172")
    crew.press("F12")
    named = "“171+” and “nop 172” were typed away"
    assert named in crew.text
    crew.window.close_regardless()
    crew = launch(mistaken)
    assert named in crew.text
    crew.press("Ctrl+W")
    assert "typed away" not in crew.text


def test_shift_and_space_tick_and_delete_shows_a_preview_first(crew, mistaken):
    crew.press("Shift+Down", "Shift+Down", "Shift+Down", "Shift+Up", "Down", "Down", "Space")
    assert crew.page.catch.table.ticks == {13, 12, 10}
    crew.press("Del")
    crew.settle()
    assert "delete 3 fish" in crew.text
    crew.press("Esc", "Esc")
    assert not crew.page.catch.table.ticks
    crew.press("Shift+Down", "Shift+Down", "Del")
    crew.settle()
    crew.press("F12")
    assert len(stored(mistaken)) == 12


def test_a_run_is_moved_to_another_lift_by_touch_alone(crew, mistaken):
    boxes = crew.page.catch.table.verticalHeader().viewport()
    for at in (0, 3):
        QTest.mouseClick(boxes, Qt.MouseButton.LeftButton, pos=QPoint(24, 24 + 48 * at))
    crew.tap("Between", "Correct 4 ticked", "Lift", "F02 on Apr 13, fyke, North")
    crew.settle()
    crew.tap("Save")
    assert sql(mistaken, "SELECT count(*) FROM catch WHERE site = 'F02' AND length_in >= 22") == [
        (4,)
    ]
    assert "F01 on Apr 13: 10 fish" in crew.text


def test_a_drag_down_the_boxes_ticks_a_run_and_a_new_fish_clears_it(crew, mistaken):
    table = crew.page.catch.table
    boxes = table.verticalHeader().viewport()
    QTest.mousePress(boxes, Qt.MouseButton.LeftButton, pos=QPoint(24, 72))
    QTest.mouseMove(boxes, QPoint(24, 170))
    QTest.mouseRelease(boxes, Qt.MouseButton.LeftButton, pos=QPoint(24, 170))
    assert table.ticks == {12, 11, 10}
    crew.enter("166+")
    assert (len(stored(mistaken)), table.ticks) == (15, set())


def test_nothing_is_corrected_while_a_fish_is_held(crew):
    crew.enter("340-", "**3")
    assert "A fish has not been saved yet" in crew.text
    assert [line.text for line in crew.page.recorder.queue] == ["340-"]


def test_an_edit_during_the_preview_renews_it_and_is_kept(crew, mistaken):
    crew.enter("**2", "sex", "female")
    crew.settle()
    survey = crew.window.survey
    last = max(survey.store.all(Fish), key=lambda fish: fish.entered)
    survey.commit("edit", [last._replace(sex="U")])
    crew.settle()
    assert "this preview is a new one" in crew.text
    crew.press("F12")
    assert stored(mistaken, "sex")[-3:] == ["M", "F", "U"]


def test_find_fish_gathers_ticks_from_several_searches_and_redates_a_day(crew, mistaken):
    crew.press("Ctrl+3", "F6")
    for tag in ("4402", "4409"):
        crew.press("Ctrl+A")
        crew.type(tag)
        crew.settle()
        crew.press("Ctrl+Space")
    assert "2 ticked, 1 of them not in this list" in crew.text
    crew.enter("", "fate", "dead")
    crew.settle()
    crew.press("F12")
    assert [n for n, fate in enumerate(stored(mistaken, "fate"), 1) if fate == "dead"] == [2, 9]
    crew.settle()
    crew.press("Esc")
    crew.enter("**")  # before the list is ready
    crew.settle()
    crew.enter("date", "every", "Apr 15")
    crew.settle()
    assert "Preview: move 2 lifts from Apr 13 to Apr 15" in crew.text
    crew.press("F12")
    assert sql(mistaken, "SELECT day FROM lift") == [("2024-04-15",)] * 2


def test_a_large_correction_is_saved_behind_a_bar(crew, mistaken, monkeypatch):
    monkeypatch.setattr("fieldapp.ui.bulk.page._MOST_SAVED_AT_ONCE", 5)
    crew.press("Ctrl+3", "F6")
    crew.settle()
    crew.press("Alt+A")
    crew.enter("", "sex", "unknown")
    crew.settle()
    crew.press("F12")
    crew.settle()
    assert stored(mistaken, "sex") == ["U"] * 14
    assert "Saved: set sex to" in crew.text


def test_a_large_undo_is_behind_a_bar_and_can_be_cancelled(crew, mistaken, monkeypatch):
    monkeypatch.setattr("fieldapp.ui.undoing._MOST_AT_ONCE", 5)
    survey, may_go_on = crew.window.survey, threading.Event()
    survey.commit("set sex", [fish._replace(sex="F") for fish in survey.store.all(Fish)])
    undo = survey.undo
    monkeypatch.setattr(survey, "undo", lambda progress: may_go_on.wait(20) and undo(progress))
    crew.press("Ctrl+Z")
    assert "Undoing: set sex…" in crew.text
    crew.enter("171+")
    crew.type("172")
    crew.press("Esc")
    may_go_on.set()
    crew.settle()
    assert "“171+” and “172” were typed away" in crew.text
    assert stored(mistaken, "sex") == ["F"] * 14
    for key, said, sex in (("Ctrl+Z", "Undone", "M"), ("Ctrl+Y", "Redone", "F")):
        crew.press(key)
        crew.settle()
        assert f"{said}: set sex." in crew.text
        assert stored(mistaken, "sex") == [sex] * 14
        assert {fish.sex for fish in crew.page.recorder.open_lift.fish} == {sex}


def test_every_own_field_can_be_set(launch, tmp_path):
    path = new_survey(tmp_path, FORK + OWN_FIELDS)
    with Survey(path, Laptop()) as survey:
        record(survey, 13, "220+", "225+", keep=True)
        fields = own_fields(Fish, survey.setup)
    user = launch(path)
    for field in fields:
        user.enter("**2", field.label, "2")
        user.settle()
        user.press("F12")
        given = {value_of(fish, field.name) for fish in user.window.survey.store.all(Fish)}
        assert len(given - {None}) == 1, field.label

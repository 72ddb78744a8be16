"""The next entry never sweeps away one that drew a warning or could not be written."""

import datetime as dt
import json

import pytest
from PySide6.QtWidgets import QFileDialog

from db.errors import StorageError
from db.records import Period
from db.store import Store
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.support import record, sql
from tests.ui.faults import faults

SPEARED = "SELECT length / 254 FROM creel_fish ORDER BY entered"
KEPT = """SELECT harvested FROM interview_catch JOIN interview ON interview.id = interview_id
    ORDER BY interview.entered"""


def column(path, query):
    return [value for (value,) in sql(path, query)]


@pytest.fixture(autouse=True)
def on_may_20(set_clock):
    set_clock("2024-05-20 16:00")


@pytest.fixture
def failing(monkeypatch):
    """A list. While anything is in it, the survey cannot be written."""
    real, is_failing = Store.write, []

    def write(*args, **options):
        if is_failing:
            raise StorageError("The disk is full.")
        return real(*args, **options)

    monkeypatch.setattr(Store, "write", write)
    return is_failing


@pytest.fixture
def clerk(launch, path):
    with Survey(path, Laptop()) as survey:
        survey.commit("plan", [Period("p", "May", dt.date(2024, 5, 1), dt.date(2024, 5, 31), 14)])
    user = launch(path)
    user.tap("Creel")
    return user


def test_speared_fish_wait_behind_a_warning_with_their_species_and_night(clerk, path):
    clerk.press("Alt+G")
    clerk.enter("*25", "395", "201")
    clerk.press("F2", "PgUp")
    clerk.enter("202")
    assert (column(path, SPEARED), clerk.heard[-1]) == ([], "warning")
    clerk.press("F12")
    query = """SELECT length / 254, day, code FROM creel_fish fish JOIN species
        ON species.id = fish.species_id JOIN spearing ON spearing.id = spearing_id ORDER BY 1"""
    assert sql(path, query) == [
        (201, "2024-05-20", "WAE"),
        (202, "2024-05-19", "NOP"),
        (395, "2024-05-20", "WAE"),
    ]


def test_speared_fish_outlast_failed_writes(clerk, path, failing):
    clerk.press("Alt+G")
    failing.append(True)
    clerk.enter("171", "182")
    failing.clear()
    clerk.enter("193")
    clerk.press("F12")
    assert column(path, SPEARED) == [171, 182, 193]


def test_a_held_speared_fish_is_corrected_fixed_or_discarded(clerk, path):
    clerk.press("Alt+G")
    clerk.enter("zzz 245", "250", "wae 1650", "17q", "180")
    clerk.press("Backspace", "Ctrl+A")
    clerk.enter("nop 245")
    clerk.press("Alt+1", "Delete")
    query = """SELECT code, length / 254 FROM creel_fish JOIN species ON species.id = species_id
        ORDER BY 2"""
    assert sql(path, query) == [("WAE", 165), ("WAE", 180), ("NOP", 245), ("NOP", 250)]


def test_closing_lists_speared_fish_and_none_is_saved_twice(
    clerk, launch, path, tmp_path, monkeypatch
):
    stick = tmp_path / "entries.txt"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(stick), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(stick)], ""))
    clerk.press("Alt+G")
    clerk.enter("395", "*25", "201")
    clerk.type("18")
    assert not clerk.window.close()
    assert "Spearing on May 20: WAE 395, WAE *25, WAE 201, WAE 18" in clerk.text
    clerk.press("Ctrl+S", "Ctrl+Q")
    user = launch(path)
    user.press("F12")
    user.enter("5", "*30")
    user.tap("End of day", "Merge", "Unsaved entries")
    user.press("F12")
    assert column(path, SPEARED) == [395, 201, 185]
    assert column(path, "SELECT number FROM spearing") == [30]
    assert user.window.close()


@pytest.mark.parametrize(
    ("tab", "keys", "table"),
    [("Alt+G", ("3", "9", "5", "Return"), "creel_fish"), ("Alt+C", ("F1",), "creel_count")],
)
def test_a_crash_just_after_the_save_doubles_nothing(clerk, launch, path, home, tab, keys, table):
    clerk.press(tab, *keys)
    before_the_save = (home / "laptop.json").read_text()
    assert json.loads(before_the_save)["places"]
    clerk.press("F12", "Return")
    clerk.window.close_regardless()
    (home / "laptop.json").write_text(before_the_save)
    launch(path).press(tab, "F12", "Return")
    assert column(path, f"SELECT count(*) FROM {table}") == [1]


@pytest.mark.parametrize("cause", ["warning", "failed write"])
def test_the_next_angler_does_not_replace_a_held_one(clerk, path, failing, set_clock, cause):
    first = 9 if cause == "warning" else 2
    clerk.press("Alt+I")
    clerk.enter("2", "1400", "1500", f"{first}+")
    if cause == "failed write":
        failing.append(True)
    clerk.enter("", "")
    failing.clear()
    clerk.enter("1+", "", "1", "1430", "", "3+", "")
    assert column(path, KEPT) == []
    set_clock("2024-05-20 16:20")
    clerk.press("F12")
    assert column(path, KEPT) == [first, 1, 3]
    assert column(path, 'SELECT max("end") FROM interview') == [16 * 60]


def test_a_held_angler_is_corrected_before_the_waiting_lines(clerk, path):
    clerk.press("Alt+I")
    clerk.enter("2", "1400", "1500", "9+", "", "1+", "")
    clerk.press("Ctrl+R")
    assert "was NOT saved" in clerk.text
    clerk.press("Backspace")
    clerk.enter("4+", "")
    assert column(path, KEPT) == [4, 1]


def test_an_unreadable_examined_fish_is_held_through_closing(clerk, launch, path):
    clerk.press("Alt+I")
    clerk.enter("1", "1400", "1500", "3+", "16q5", "170")
    clerk.type("18")
    assert not clerk.window.close()
    assert "Typed in Interviews: 16q5, 170, 18" in clerk.text
    clerk.press("Ctrl+Q")
    user = launch(path)
    user.enter("0", "")
    user.press("Backspace", "Ctrl+A")
    user.enter("165")
    assert column(path, SPEARED) == [165, 170, 180]
    assert user.window.close()


def test_a_refusal_that_is_not_written_stays_on_screen(clerk, failing):
    clerk.press("Alt+I")
    failing.append(True)
    clerk.press("Ctrl+R")
    failing.clear()
    clerk.press("Ctrl+R")
    assert "The refusal at 16:00:00 was NOT saved" in clerk.text


def test_the_next_count_is_not_added_to_one_that_failed(clerk, path, failing):
    clerk.press("Alt+C", "F1", "F1")
    failing.append(True)
    clerk.press("Return")
    failing.clear()
    clerk.press("F1", "7", "Return", "Alt+S", "Alt+C")
    clerk.settle()
    assert "NOT SAVED: the 16:00 count" in clerk.text
    clerk.press("F12")
    clerk.enter("7")
    assert column(path, "SELECT number FROM creel_count ORDER BY 1") == [2, 7]


@pytest.fixture
def biologist(launch, path):
    with Survey(path, Laptop()) as survey:
        record(survey, 13, "165+s", "170+s")
    user = launch(path)
    user.tap("Season")
    user.settle()
    return user


def test_the_next_age_is_not_joined_to_one_that_failed(biologist, path, failing):
    biologist.tap("Read ages")
    biologist.settle()
    biologist.enter("Ann")
    failing.append(True)
    biologist.enter("4")
    failing.clear()
    biologist.enter("5")
    assert "NOT SAVED: age 4" in biologist.text
    biologist.press("F12")
    assert column(path, "SELECT age FROM age_reading") == [4]
    biologist.type("5")
    assert not biologist.window.close()
    assert "Season has a form that is not saved" in biologist.text


def test_a_tag_return_is_not_typed_over_in_silence(biologist, path, failing):
    biologist.press("Ctrl+N")
    biologist.fill(tag="4401", day="2024-05-18")
    failing.append(True)
    biologist.press("Return")
    failing.clear()
    biologist.enter("4402")
    biologist.press("F12")
    assert column(path, "SELECT day FROM tag_return") == ["2024-05-18"]
    biologist.fill(tag="9999", day="2024-05-17")
    biologist.press("Return")
    biologist.fill(tag="4402", day="2024-05-19")
    biologist.press("Return")
    assert "tag 9999, caught on 2024-05-17, was typed over" in biologist.text


def test_what_is_held_fits_a_screen_at_125_percent(user, set_clock):
    user.window.resize(1092, 560)
    set_clock("2024-05-21 16:00")
    user.enter("165+", "170+")
    assert list(faults(user)) == []
    user.press("Ctrl+2", "Alt+G")
    user.enter("395", "201")
    assert list(faults(user)) == []
    user.press("Alt+I")
    user.enter("2", "630", "", "1650", "", "1+")
    assert (list(faults(user)), user.window.size().toTuple()) == ([], (1092, 560))

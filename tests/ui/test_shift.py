"""The shift as a checklist: counts that come due, and ending it."""

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from fieldapp.ui.background import ProgressStrip
from fieldapp.ui.kit.button import Button
from tests.shifts import FRIDAY, SATURDAY, count, plan
from tests.support import sql
from tests.ui.faults import faults

WEATHER = {"type": "choice", "choices": ["clear", "rain"], "carried": True}
SMALL = (910, 480)  # the screen at 150%


@pytest.fixture
def clerk(launch, survey, set_clock):
    """Gives a function that starts the program in Creel, at a time of Friday."""

    def start(time, size=(1366, 740)):
        set_clock(f"{FRIDAY} {time}")
        survey.close()
        user = launch(survey.path, size)
        user.tap("Creel")
        return user

    return start


def due(user):
    return [button.hint for button in user.shown(Button) if "Count due" in button.label]


def counts(path):
    return sql(path, "SELECT time, section, mode, number FROM creel_count ORDER BY 1, 2, 3")


def reasons(path):
    return sql(path, "SELECT DISTINCT time, section, reason FROM missed_count ORDER BY 1, 2")


def test_a_count_comes_due_in_the_middle_of_a_line(clerk, survey, path, set_clock, qtbot):
    plan(survey)
    user = clerk("08:59:59.9")
    assert "Next count at 09:00. 0 of 4 counts done." in user.text
    user.press("Alt+I")
    user.enter("1")
    user.type("63")
    line = QApplication.focusWidget()
    place = line.mapTo(user.window, line.rect().topLeft())
    set_clock(f"{FRIDAY} 09:00")
    qtbot.waitUntil(lambda: "count_due" in user.heard)
    assert due(user) == ["Alt+N · 09:00, North"]
    user.type("0")
    assert (line.text(), line.mapTo(user.window, line.rect().topLeft())) == ("630", place)
    user.press("Alt+N", "F1", "F1", "Tab", "0", "Return")
    assert "Now count South" in user.text
    user.press("F1", "F2", "Return")
    assert "The next is at 13:00" in user.text
    assert counts(path) == [
        (540, "North", "boat", 2),
        (540, "North", "shore", 0),
        (540, "South", "boat", 1),
        (540, "South", "shore", 1),
    ]
    assert (due(user), user.heard.count("count_due"), line.text()) == ([], 1, "630")
    user.press("Alt+S")
    assert "An interview is not saved" in user.text
    user.settle()
    running = [timer for timer in user.window.workspace.findChildren(QTimer) if timer.isActive()]
    assert all(timer.isSingleShot() and timer.interval() > 3_600_000 for timer in running)


def test_it_rings_after_a_restart_and_a_sleep_past_midnight(clerk, survey, path, set_clock):
    plan(survey, times="20:00, 00:40", hours=(17, 25), sections=[], modes="boat")
    user = clerk("20:30")
    assert (due(user), user.heard.count("count_due")) == (["Alt+N · 20:00"], 1)
    set_clock(f"{SATURDAY} 00:45")
    user.press("Home")
    assert (due(user), user.heard.count("count_due")) == (["Alt+N · 00:40"], 2)
    user.press("Return", "F1", "Return")
    assert sql(path, "SELECT day, time FROM creel_count") == [(str(SATURDAY), 45)]
    set_clock(f"{SATURDAY} 01:20")
    user.press("Alt+S", "Ctrl+F")
    assert "Why was the 20:00 count missed?" in user.text
    user.press("Alt+N", "4", "Return", "F1", "Return")  # from paper, and then one of Saturday's
    assert sql(path, "SELECT day, time, number FROM creel_count WHERE time > 45 ORDER BY 1") == [
        (str(FRIDAY), 1200, 4),
        (str(SATURDAY), 80, 1),
    ]


def test_a_due_count_never_takes_over_another_sections_tally(clerk, survey, path):
    plan(survey)
    user = clerk("09:05")
    user.press("Alt+C", "Ctrl+G", "F1", "Alt+N")
    assert "Save or clear the count on screen" in user.text
    user.press("Esc", "F1", "Esc", "Return")
    assert counts(path) == [(545, "South", "boat", 2)]
    user.press("F1", "Esc", "Esc")
    assert not user.window.survey.place["count"]


def test_ending_a_shift_by_keys_asks_about_each_missing_count(clerk, survey, path):
    plan(survey)
    count(survey, 900, boat=3)
    user = clerk("12:45", SMALL)
    user.press("Ctrl+F")
    assert "Not finished: 4 counts not done" in user.text
    assert "Why were shore anglers left out of the 09:00 count of North?" in user.text
    assert not list(faults(user))
    user.press("F8", "F3")
    assert "Why will the 13:00 count of North not be made?" in user.text
    user.press("F8", "Return")  # it is too early for a 0, and an empty line is no reason
    user.tap("Keyboard")
    user.enter("<b>Ill</b>")
    user.press("F6", "Ctrl+Z")
    assert "1 count not done" in user.text
    user.press("F6", "Return")
    assert counts(path) == [(540, "North", "boat", 3), (540, "North", "shore", 0)]
    assert reasons(path) == [
        (540, "South", "Boat or vehicle trouble"),
        (780, "North", "<b>Ill</b>"),
        (780, "South", "<b>Ill</b>"),
    ]
    user.qtbot.waitUntil(lambda: "Backed up" in user.text)
    assert "1 of 4 counts done, 3 missed with a reason." in user.text
    assert "Missed: Boat or vehicle trouble" in user.text
    assert (list(faults(user)), user.window.size().toTuple()) == ([], SMALL)


def test_a_half_done_shift_ends_with_a_warning_and_no_tick(clerk, launch, survey, path, set_clock):
    plan(survey, times="09:00")
    count(survey, 900, boat=3)
    user = clerk("10:00")
    user.press("Alt+G")
    user.type("16")
    user.press("Alt+C", "F1")
    user.window.close_regardless()
    user = launch(path)
    user.tap("Shift", "End the shift")
    assert "a count not saved, a spearing line not saved and 2 counts not done" in user.text
    user.tap("End anyway")
    user.window._file_care._wait_for_backup()
    user.settle()
    assert "The shift was ended with" in user.text
    assert "✔" not in user.text
    assert not due(user)
    set_clock(f"{SATURDAY} 08:00")
    user.press("Left")
    user.tap("Settle: Fri May 17", "Unsafe weather or ice")
    assert reasons(path) == [(540, "North", "Unsafe weather or ice")]


def test_a_day_with_no_shift_ends_at_once_unless_something_is_open(clerk, survey):
    user = clerk("10:00")
    user.press("Ctrl+F")
    assert "Ended at 10:00" in user.text
    user.press("Alt+I")
    user.enter("2", "630", "", "", "")
    user.press("Alt+S")
    assert "1 party, 2 anglers and 0 refusals" in user.text
    user.press("Ctrl+F")
    assert "This day has interviews, but no count" in user.text


def test_the_weather_is_asked_on_the_way_to_saving(clerk, survey, path):
    wind = {"type": "whole", "required": True}
    plan(survey, modes="boat", fields={"count": {"weather": WEATHER, "wind": wind}})
    user = clerk("09:00", SMALL)
    user.press("Return", "F1", "Return")
    assert "Not saved yet. Weather?" in user.text
    assert (list(faults(user)), user.window.size().toTuple()) == ([], SMALL)
    user.press("2")
    user.tap("Keyboard", "1", "5", "Keyboard", "Save count")
    assert user.window.size().toTuple() == SMALL
    user.tap("Shift", "Why?: 09:00 South", "I looked, and nobody was out: count 0")
    assert "Not saved yet. Wind?" in user.text  # the weather is carried over
    user.tap("9", "Save count")
    own = "json_extract(own, '$.weather'), json_extract(own, '$.wind')"
    query = f"SELECT section, number, {own} FROM creel_count ORDER BY 1"
    assert sql(path, query) == [("North", 1, "rain", 15), ("South", 0, "rain", 9)]
    user.press("PgDown")
    user.tap("Boats: one more", "Save count")
    assert "Not saved yet. Weather?" in user.text  # but not from another day, unasked
    user.tap("clear", "4", "Save count")
    assert ("South", 1, "clear", 4) in sql(path, query)


def test_a_bar_of_progress_never_makes_a_small_window_taller(clerk, survey, qtbot):
    plan(survey)
    user = clerk("09:00", SMALL)
    user.settle()
    user.press("Return")
    user.window.workspace.findChild(ProgressStrip).show()
    qtbot.wait(20)
    assert user.window.size().toTuple() == SMALL

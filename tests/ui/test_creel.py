import datetime as dt

from PySide6.QtWidgets import QAbstractButton, QTableView

from tests.parties import save_interview
from tests.support import sql


def test_setting_up_a_season_and_cancelling_todays_shift(launch, path):
    user, today = launch(path), dt.date.today()
    user.tap("Creel")
    assert "No creel season is set up yet" in user.text
    user.press("Alt+P", "Ctrl+E")
    user.fill(start_sites="East ramp", holidays="Caturday", weekdays_sampled="5")
    user.press("Return")
    assert "not a holiday" in user.text
    user.fill(holidays="2001-01-01")
    user.press("Return", "Ctrl+N")
    user.fill(first_day=str(today), last_day=str(today + dt.timedelta(40)))
    user.press("Return", "Alt+D", "Ctrl+N", "Return", "Alt+S")
    assert "East ramp" in user.text
    user.press("Ctrl+K")
    user.enter("High wind")
    assert "Cancelled: High wind" in user.text


def test_a_tally_survives_a_restart_and_zero_is_not_missing(launch, path):
    user = launch(path)
    user.tap("Creel", "Counts")
    user.press("PgUp", "F1", "F1", "F1", "Shift+F1", "Tab", "0")
    user.window.close_regardless()
    user = launch(path)
    user.press("Return")
    assert "Occupied shanties were not counted" in user.text
    assert sql(path, "SELECT mode, number FROM creel_count ORDER BY 1") == [
        ("boat", 2),
        ("shore", 0),
    ]
    assert sql(path, "SELECT DISTINCT day FROM creel_count") == [
        (str(dt.date.today() - dt.timedelta(1)),)
    ]
    user.press("Ctrl+Z")
    assert sql(path, "SELECT * FROM creel_count") == []


def test_a_creel_finding_opens_its_interview(launch, path):
    user = launch(path)
    user.tap("Creel", "Interviews")
    user.enter("1", "630", "1415", "yep 55+", "")
    user.press("F12", "Ctrl+3", "F2")
    user.settle()
    assert "55 yellow perch (limit 50)" in user.text
    user.press("Return")
    user.enter("yep 5+", "")
    assert sql(
        path, "SELECT harvested FROM interview_catch UNION ALL SELECT code FROM override"
    ) == [(5,)]


def test_one_esc_does_not_throw_a_catch_away(launch, path):
    user = launch(path)
    user.tap("Creel", "Interviews")
    user.enter("1", "630", "1415", "2-")
    user.press("Esc", "Return", "Alt+G")
    user.enter("*12", "165+")
    assert sql(
        path, "SELECT released FROM interview_catch UNION ALL SELECT number FROM spearing"
    ) == [(2,), (12,)]


def test_a_whole_party_with_hours_is_shown_and_corrected(launch, survey, set_clock):
    set_clock("2024-06-03 18:00")
    save_interview(survey, {"WAE": 7}, hours=7 / 3)
    survey.close()
    user = launch(survey.path)
    user.tap("Creel", "Interviews")
    (table,) = user.shown(QTableView)
    cells = [table.model().index(0, column).data() for column in range(4)]
    assert cells == ["1. Boat, any", "All 3", "2.33 hours ✔", "WAE 7 kept"]
    user.press("Down", "Return")
    assert user.window.workspace.tab_page.readout.shown.status == "Correcting whole party of 3"
    assert "Finished 2.33 hours" in [one.accessibleName() for one in user.shown(QAbstractButton)]
    user.press("Ctrl+E")
    user.fill(party_size="4")
    user.press("Return", "Return")
    query = "SELECT party_size, whole_party, hours, start FROM interview"
    assert sql(survey.path, query) == [(4, 1, 7 / 3, None)]

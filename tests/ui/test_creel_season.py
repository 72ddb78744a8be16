import datetime as dt

from PySide6.QtWidgets import QTableView

from db.records import Shift


def rows(user):
    (table,) = user.shown(QTableView)
    return [table.rows.cells(at) for at in range(len(table.rows.records))]


def test_a_winter_is_set_up_by_keys_as_previewed_and_undone_at_once(launch, path, set_clock):
    set_clock("2024-11-20 09:00")
    user = launch(path)
    survey = user.window.survey
    user.press("Ctrl+2", "Alt+P", "Return", "Tab")
    for text in ("12/1", "Mar 27", "46 30 N", "89.58 W", "America/Chicago"):
        user.type(text)
        user.press("Tab")
    assert "Sun Dec 1, 2024 (month first)" in user.text
    assert "Thu Mar 27, 2025" in user.text
    preview = rows(user)
    # In December the sun is up from about 07:35 to 16:12 there.
    assert preview[0] == [
        "December",
        "Dec 1 to Dec 31, 2024",
        "9.5",
        "07:00–11:45, 11:45–16:30",
        "open ice, shanty",
    ]
    assert survey.setup.periods == []
    user.press("Return")
    assert "Draw the schedule" in user.text
    assert survey.setup.settings.timezone == "America/Chicago"
    user.enter("North ramp")
    assert {shift.start_site for shift in survey.store.all(Shift)} == {"North ramp"}
    assert "seed" not in user.text.lower()
    user.press("Alt+P")
    assert rows(user) == preview
    user.press("Ctrl+Z")
    assert (list(survey.store.all(Shift)), survey.setup.settings.start_sites) == ([], [])
    user.press("Ctrl+Z")
    assert (survey.setup.periods, survey.setup.settings.timezone) == ([], "America/Detroit")


def test_the_usual_season_takes_taps_alone_and_stays_editable(launch, path, set_clock):
    set_clock("2024-04-20 09:00")
    user = launch(path)
    survey = user.window.survey
    user.tap("Creel", "Schedule", "Set up a season", "Last day: a day earlier")
    assert "the daylight of Detroit" in user.text
    user.tap("Set it up", "Draw", "Periods", "Edit")
    assert survey.setup.periods[-1].last_day == dt.date(2024, 9, 29)
    user.fill(hours="12")
    user.tap("Save")
    assert "but the fishing day has 12" in user.text
    user.fill(shifts="800-1400, 1400-2000")
    user.tap("Save", "Schedule")
    assert "May was drawn before a change" in user.text
    days = {shift.day for shift in survey.store.all(Shift)}
    user.tap("Draw the schedule", "Draw")
    assert "before a change" not in user.text
    assert {shift.day for shift in survey.store.all(Shift)} == days

    user.press("Ctrl+N", "Tab", "Tab", "a", "Tab")
    user.enter("77")
    assert {shift.seed for shift in survey.store.all(Shift)} == {77}


def test_winter_dates_on_open_water_are_queried_and_survive_the_change(launch, path, set_clock):
    set_clock("2024-04-20 09:00")
    user = launch(path)
    user.press("Ctrl+2", "Alt+P", "Ctrl+S")
    user.fill(first_day="1/5", last_day="3/20")
    assert "Should it be Ice?" in user.text
    assert rows(user)[-1][1] == "Mar 1 to Mar 20, 2024"
    user.page.go_to("water")
    user.press("i")
    assert "Should it be" not in user.text
    assert "Thu Mar 20, 2025" in user.text
    assert rows(user)[-1][1] == "Mar 1 to Mar 20, 2025"


def test_holidays_take_typed_dates_and_the_trip_rules_are_in_setup(launch, path):
    user = launch(path)
    survey = user.window.survey
    user.press("Ctrl+2", "Alt+P", "Ctrl+E")
    user.fill(holidays="Labor Day, Jul 1, 2024, 8/5")
    assert "Mon Jul 1, 2024  ·  Mon Aug 5, 2024 (month first)" in user.text
    user.press("Return", "Ctrl+5", "F8", "T")
    assert survey.setup.settings.holidays == ["Labor Day", "2024-07-01", "2024-08-05"]
    user.fill(dominant_share="90%")
    user.press("Return")
    assert survey.setup.settings.dominant_share == 0.9

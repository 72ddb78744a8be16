import datetime as dt

from fieldapp.ui.setup.species_form import species_form


def test_a_lift_takes_a_date_as_typed_and_shows_it_in_words(launch, path, set_clock):
    set_clock("2024-04-14 09:00")
    user = launch(path)
    user.press("Ctrl+L")
    user.fill(site="F01", day="4/")
    assert "Not a date yet" in user.text
    user.type("12")
    assert "Fri Apr 12, 2024 (month first)" in user.text
    user.press("Up", "Return")
    assert [lift.day for lift in user.window.survey.lifts.values()] == [dt.date(2024, 4, 13)]


def test_a_harvest_season_is_not_turned_about_on_a_day_first_computer(launch, path, date_order):
    date_order("day first")
    user = launch(path)
    survey = user.window.survey
    user.press("Ctrl+5")
    for typed in ({"season_opens": "1/5", "season_closes": "Mar 2"}, {}):
        species_form(user.window.workspace, survey.setup.species.named("WAE"))
        user.fill(**typed)
        user.press("Return")
        walleye = survey.setup.species.named("WAE")
        assert (walleye.season_opens, walleye.season_closes) == ("05-01", "03-02")

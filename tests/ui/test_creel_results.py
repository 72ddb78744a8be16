"""The creel survey's results in End of day."""

from PySide6.QtWidgets import QTableView

from db.records import Count, Period, new_id
from tests.parties import MONDAY, save_interview


def cells(user):
    user.settle()
    (table,) = user.shown(QTableView)
    model = table.model()
    return [
        [model.index(row, column).data() for column in range(model.columnCount())]
        for row in range(model.rowCount())
    ]


def test_each_view_opens_by_its_key_or_by_a_tap(launch, survey):
    """Four boats of three for ten hours are 120 angler hours, at a quarter of a fish an hour."""
    period = Period(id=new_id(), name="June", first_day=MONDAY, last_day=MONDAY, hours=10)
    counts = [Count(new_id(), MONDAY, time, "", "boat", 4) for time in (600, 900)]
    survey.commit("count", [period, *counts])
    for _ in range(2):
        save_interview(survey, {"WAE": 3})
    survey.close()
    user = launch(survey.path)
    user.press("Ctrl+3", "F5")
    assert cells(user)[0][:4] == ["Walleye", "30 (0)", "0 (0)", "30 (0)"]
    assert "Anglers fished about 120 hours in 30 trips, caught 30 fish and kept 30." in user.text
    user.press("M")
    assert cells(user)[0][:3] == ["Angler hours", "120 (0)", "120 (0)"]
    user.tap("By target")
    assert cells(user) == [
        ["Anything", "⚠ 2", "120 (0)", "100.0%", "0.250 (0.000)", "0.250 (0.000)"]
    ]
    user.press("N")
    user.settle()
    plot = user.window.workspace.tab_page.display.plot
    assert (plot.accessibleName(), plot.image.isNull()) == ("Length chart of walleye", False)

"""The Creel window across midnight, a sleep and a restart."""

import datetime as dt

import pytest
from PySide6.QtCore import QTimer

from db import codec
from db.records import Interview, Period, Shift
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.support import sql
from tests.ui.faults import faults

THURSDAY, FRIDAY, SATURDAY, SUNDAY = (f"2024-05-{day}" for day in (16, 17, 18, 19))


@pytest.fixture
def clerk(launch, path, set_clock):
    """Gives a function that starts the program at a moment, in a tab of Creel."""

    def start(moment, tab):
        set_clock(moment)
        user = launch(path)
        user.tap("Creel", tab)
        return user

    return start


def counts(path):
    return sql(path, "SELECT day, time, number FROM creel_count ORDER BY 1, 2")


def interviews(path):
    return sql(path, 'SELECT day, start, "end", overnight FROM interview ORDER BY day, entered')


@pytest.mark.parametrize("looked_back", [False, True])
def test_saturdays_first_count_is_on_saturday(clerk, path, set_clock, looked_back):
    user = clerk(f"{FRIDAY} 20:00", "Counts")
    if looked_back:
        user.press("PgUp", "PgDown")
    set_clock(f"{SATURDAY} 08:00")
    user.press("F1", "F1", "Return")
    assert counts(path) == [(SATURDAY, 480, 2)]
    assert "Sat May 18" in user.text


def test_saturdays_first_interview_and_refusal_are_on_saturday(clerk, path, set_clock):
    user = clerk(f"{FRIDAY} 20:00", "Interviews")
    set_clock(f"{SATURDAY} 09:00")
    user.tap("Angler refused")
    set_clock(f"{SUNDAY} 09:00")
    user.enter("1", "630", "", "")
    assert sql(path, "SELECT day FROM decline") == [(SATURDAY,)]
    assert interviews(path) == [(SUNDAY, 390, 540, 0)]


def test_any_key_brings_a_woken_window_up_to_date_and_nothing_polls(clerk, set_clock):
    user = clerk(f"{FRIDAY} 20:00", "Shift")
    user.settle()
    running = [timer for timer in user.window.workspace.findChildren(QTimer) if timer.isActive()]
    assert [(t.isSingleShot(), t.interval() // 3_600_000) for t in running] == [(True, 4)]
    set_clock(f"{SATURDAY} 08:00")
    user.press("Left")
    assert "So far on May 18" in user.text
    user.tap("Netting")
    assert not running[0].isActive()


def test_an_untouched_window_turns_at_midnight(clerk, set_clock, qtbot):
    user = clerk(f"{FRIDAY} 23:59:59.9", "Counts")
    set_clock(f"{SATURDAY} 00:00:01")
    qtbot.waitUntil(lambda: "Sat May 18" in user.text)


def test_a_day_stepped_back_to_holds_past_midnight_and_a_restart(clerk, launch, path, set_clock):
    user = clerk(f"{FRIDAY} 23:30", "Interviews")
    user.press("PgUp")
    set_clock(f"{SATURDAY} 00:10")
    user.enter("1", "630", "1415", "")
    user.window.close_regardless()
    user = launch(path)
    user.tap("Interviews")
    user.enter("1", "700", "1500", "")
    assert "This is Thu May 16, not today" in user.text
    user.press("Alt+T")
    user.enter("1", "2200", "", "")
    assert "not today" not in user.text
    assert interviews(path) == [
        (THURSDAY, 390, 855, 0),
        (THURSDAY, 420, 900, 0),
        (SATURDAY, 1320, 10, 1),
    ]


@pytest.mark.parametrize("tab", ["Counts", "Interviews", "Spearing"])
def test_the_banner_fits_a_screen_at_125_percent(launch, path, set_clock, tab):
    set_clock(f"{FRIDAY} 20:00")
    user = launch(path, (1092, 560))
    user.tap("Creel", tab)
    user.press("PgUp")
    user.settle()
    assert "not today" in user.text
    assert (user.window.height(), list(faults(user))) == (560, [])


def test_a_look_at_tomorrow_does_not_hold_the_day_after(clerk, path, set_clock):
    user = clerk(f"{FRIDAY} 20:00", "Shift")
    user.press("PgDown")
    set_clock(f"{SUNDAY} 08:00")
    user.press("Alt+C", "F1", "Return")
    assert counts(path) == [(SUNDAY, 480, 1)]


@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize("first_key", ["F1", "1"])
def test_a_count_begun_before_midnight(clerk, launch, path, set_clock, first_key, restart):
    user = clerk(f"{FRIDAY} 23:55", "Counts")
    user.press(first_key)
    set_clock(f"{SATURDAY} 00:05")
    if restart:
        user.window.close_regardless()
        user = launch(path)
    user.press("F1", "Return")
    assert "Saved the 23:55 count on Fri May 17" in user.text
    user.press("F1", "Return")
    assert counts(path) == [(FRIDAY, 1435, 2), (SATURDAY, 5, 1)]


@pytest.mark.parametrize(("key", "kept"), [("Return", [(FRIDAY, 840, 1)]), ("Esc", [])])
def test_saturdays_boats_are_not_added_to_fridays_tally(clerk, launch, path, set_clock, key, kept):
    user = clerk(f"{FRIDAY} 14:00", "Counts")
    user.press("F1")
    user.window.close_regardless()
    set_clock(f"{SATURDAY} 08:00")
    user = launch(path)
    user.press("F1")
    assert "left unsaved on Fri May 17" in user.text
    user.press(key, "F1", "F1", "F1", "Return")
    assert counts(path) == [*kept, (SATURDAY, 480, 3)]


@pytest.mark.parametrize(
    ("before", "after", "saved"),
    [
        (("1", "2000", ""), ("",), (FRIDAY, 1200, 1435, 0)),
        (("1", "2000"), ("", ""), (SATURDAY, 1200, 5, 1)),
        (("1",), ("2000", "0003", ""), (SATURDAY, 1200, 3, 1)),
        (("1",), ("2000", "2350", ""), (FRIDAY, 1200, 1430, 0)),
        ((), ("1", "2000", "2350", ""), (FRIDAY, 1200, 1430, 0)),
    ],
)
def test_an_interview_across_midnight(clerk, path, set_clock, before, after, saved):
    user = clerk(f"{FRIDAY} 23:55", "Interviews")
    user.enter(*before)
    set_clock(f"{SATURDAY} 00:05")
    user.enter(*after)
    assert interviews(path) == [saved]


def test_fridays_sheets_typed_across_midnight_stay_on_friday(clerk, path, set_clock):
    user = clerk(f"{FRIDAY} 23:50", "Interviews")
    user.enter("1", "630", "1415", "")
    set_clock(f"{SATURDAY} 00:10")
    user.enter("1", "700", "1500", "")
    user.press("Ctrl+R")
    set_clock(f"{SATURDAY} 09:00")
    user.enter("1", "630", "", "")
    assert [row[0] for row in interviews(path)] == [FRIDAY, FRIDAY, SATURDAY]
    assert sql(path, "SELECT day FROM decline") == [(FRIDAY,)]


def test_a_time_that_is_yet_to_come_is_pointed_out(clerk):
    user = clerk(f"{SATURDAY} 08:00", "Interviews")
    user.enter("1", "630", "1415")
    assert "It is only 08:00, so 14:15 today is yet to come" in user.text


def test_a_half_done_interview_keeps_its_day_and_the_next_is_today(clerk, launch, path, set_clock):
    user = clerk(f"{FRIDAY} 14:00", "Interviews")
    user.enter("1", "630", "", "2-")
    user.window.close_regardless()
    set_clock(f"{SATURDAY} 09:00")
    user = launch(path)
    assert "This interview is dated Fri May 17" in user.text
    user.enter("", "1", "700", "", "")
    assert interviews(path) == [(FRIDAY, 390, 840, 0), (SATURDAY, 420, 540, 0)]


def test_the_rest_of_yesterdays_party_is_not_waited_for(clerk, path, set_clock):
    user = clerk(f"{FRIDAY} 14:00", "Interviews")
    user.enter("3", "630", "", "")
    set_clock(f"{SATURDAY} 09:00")
    user.enter("1", "700", "", "")
    assert interviews(path) == [(FRIDAY, 390, 840, 0), (SATURDAY, 420, 540, 0)]


def test_drafts_of_the_first_release_are_restored_on_their_day(launch, path, set_clock):
    set_clock(f"{SATURDAY} 09:00")
    trip = Interview("a" * 32, "p", dt.date(2024, 5, 17), "", "boat", start=390, end=840)
    state = {"step": "catch", "editing": False, "declined": 0, "opened": ""}
    with Survey(path, Laptop()) as survey:
        survey.remember(
            workspace="Creel",
            interview=state | {"records": [codec.to_plain(trip)]},
            count={"time": "14:00", "boat": "4", "day": FRIDAY, "section": ""},
        )
    user = launch(path)
    user.press("Return", "Alt+C", "Return", "F1", "Return")
    assert interviews(path) == [(FRIDAY, 390, 840, 0)]
    assert counts(path) == [(FRIDAY, 840, 4), (SATURDAY, 540, 1)]


def test_spearing_is_dated_by_the_evening_on_which_it_began(clerk, path, set_clock):
    user = clerk(f"{THURSDAY} 23:00", "Spearing")
    user.enter("*10")
    set_clock(f"{SATURDAY} 02:00")
    user.enter("*20")
    set_clock(f"{SATURDAY} 23:00")
    user.enter("*30")
    assert sql(path, "SELECT day, number FROM spearing ORDER BY 1") == [
        (THURSDAY, 10),
        (FRIDAY, 20),
        (SATURDAY, 30),
    ]


def test_a_shift_that_ends_after_midnight_stays_on_screen(clerk, path, set_clock):
    day = dt.date(2024, 5, 17)
    shift = Shift("s", day, 17 * 60, 25 * 60, "East ramp", "clockwise", "00:40", seed=1)
    with Survey(path, Laptop()) as survey:
        survey.commit("plan", [Period("p", "May", day, day.replace(day=31), 18), shift])
    user = clerk(f"{SATURDAY} 00:30", "Shift")
    assert "East ramp" in user.text
    set_clock(f"{SATURDAY} 01:30")
    user.press("Left")
    assert "No shift on this day" in user.text


def test_correcting_a_finding_does_not_hold_its_day_overnight(clerk, path, set_clock):
    user = clerk(f"{THURSDAY} 15:00", "Interviews")
    user.enter("1", "630", "", "yep 55+", "")
    user.press("F12")
    set_clock(f"{FRIDAY} 20:00")
    user.press("Ctrl+3", "F2")
    user.settle()
    user.press("Return")
    user.enter("yep 5+", "")
    set_clock(f"{SATURDAY} 08:00")
    user.press("Alt+C", "F1", "Return")
    assert counts(path) == [(SATURDAY, 480, 1)]

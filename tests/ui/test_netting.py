import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fieldapp.ui.crash import CrashReporter
from tests.support import sql


def saved(user, columns="length_in"):
    query = f"SELECT {columns} FROM catch JOIN fish f ON f.id = fish_id ORDER BY f.entered"
    rows = sql(user.window.survey.path, query)
    return [row[0] if len(row) == 1 else row for row in rows]


def test_a_newly_tagged_fish_costs_five_keys_and_shows_its_tag_first(user):
    user.press("Num+1", "Num+6", "Num+5", "Num++")
    shown = user.page.readout.shown
    assert (shown.headline, shown.mark, saved(user)) == ("16.5 in  ♂ male", "04401", [])
    user.press("Num+Enter")
    assert saved(user, "length_in, f.sex, f.tag_applied") == [(16.5, "M", "04401")]
    assert user.page.readout.shown.status == "✔ Saved fish 1: Walleye"
    assert user.page.catch.histogram.counts == {16: 1}


def test_the_number_pad_gives_numbers_without_num_lock(user):
    user.press("Num+End", "Num+Up", "Num+Del", "Num+Clear", "Tab", "Return")
    assert saved(user) == [18.5]


def test_each_outcome_has_its_sound_and_comes_after_the_commit(user):
    heard = []
    user.window.shell.sounds.play = lambda name: heard.append((name, len(saved(user))))
    user.enter("165+", "165+/4401", "340-")
    assert heard == [("saved", 1), ("recapture", 2), ("warning", 2)]


def test_a_recapture_shows_its_history_before_enter(user):
    user.enter("165+")
    user.type("166+/4401")
    assert user.page.readout.shown.lines[0] == "Tagged at F01 on Apr 13: 16.5 in male walleye"


def test_enter_never_dismisses_a_warning_and_f12_records_the_override(user):
    user.enter("340-", "", "", "165+")
    assert "unusually long" in user.text
    assert saved(user) == []
    user.press("F12")
    assert saved(user) == [34, 16.5]
    assert sql(user.window.survey.path, "SELECT code FROM override") == [("length-unusual",)]
    assert "⚠ saved anyway" in user.page.catch.table.rows.cells(1)[-1]


def test_correct_fix_and_discard(user):
    user.enter("1650")
    user.press("Backspace", "Backspace", "Return")
    user.enter("1720+")
    user.press("Alt+1")
    user.enter("zzz")
    user.press("Del")
    assert (saved(user), user.page.recorder.queue) == ([16.5, 17.2], [])


def test_a_fix_is_taken_after_only_the_species_was_corrected(user):
    user.enter("nop 300+")
    user.press("Down", "Return", "Ctrl+A")
    user.enter("yep")
    assert "Was it 11.8 in" in user.text
    user.press("Alt+1", "F12")
    assert saved(user, "species, length_in") == [("YEP", 11.8)]
    assert user.page.recorder.queue == []


def test_edit_delete_undo_and_redo(user):
    user.enter("165+", "170+", "180+")
    user.press("Down", "Down", "Return", "Home", "Del", "2", "Return")
    assert saved(user) == [16.5, 27, 18]
    user.press("Down", "Del")
    assert saved(user) == [16.5, 27]
    user.press("Ctrl+Z", "Ctrl+Z")
    assert saved(user) == [16.5, 17, 18]
    user.press("Ctrl+Y")
    assert saved(user) == [16.5, 27, 18]


def test_function_keys(user):
    user.press("F2", "F9")
    user.enter("250-")
    user.press("F10")
    assert saved(user, "species, f.tag_applied, f.sample") == [("NOP", "7001", "North-001")]


def test_a_note_and_an_untiled_species_by_touch(user):
    user.tap("Other")
    listed = user.page.list
    spot = listed.visualItemRect(listed.findItems("Burbot", Qt.MatchFlag.MatchExactly)[0]).center()
    QTest.mouseClick(listed.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    user.tap("2", "0", "5", "Note", "Shift", "F", "a", "t", "Enter")
    assert saved(user, "species, length_in, f.comment") == [("BUR", 20.5, "Fat")]


def test_it_reopens_where_it_was_left(user, launch, path):
    user.enter("nop", "250-", "500-")
    user.type("26")
    user.press("Ctrl+T")
    user.window.close_regardless()
    again = launch(path)
    recorder = again.page.recorder
    assert (recorder.species.code, again.page.line.text()) == ("NOP", "26")
    assert (len(recorder.open_lift.fish), recorder.hold.kind) == (1, "warning")
    assert again.window.shell.laptop.get("theme") == "night"


def test_a_lift_is_not_finished_over_an_unsaved_fish(user):
    user.type("165+")
    user.press("Ctrl+F")
    assert "has not been saved" in user.text


def test_an_empty_lift_a_set_net_and_a_run(user, path):
    user.press("Ctrl+F")
    assert "recorded as empty" in user.text
    user.press("P", "Tab", "N", "Return", "Ctrl+N")
    user.fill(site="F02", latitude="46.5", longitude="88.1")
    user.press("Return", "Return")
    assert "minus sign" in user.text
    user.fill(longitude="-88.1")
    user.press("Return", "Return")
    user.fill(day="2024-04-15", water_c="41")
    user.press("Return", "Ctrl+B", "Ctrl+R")
    user.fill(site="Shore", minutes="30")
    user.press("Return")
    assert sql(
        path,
        "SELECT gear, day, nights, minutes, effective, finished, water_c FROM lift ORDER BY "
        "entered",
    ) == [
        ("fyke", "2024-04-13", 1, None, 0, 1, None),
        ("fyke", "2024-04-15", 2, None, 1, 0, 5),
        ("electrofishing", "2024-04-15", None, 30, 1, 0, None),
    ]


def test_undoing_the_lift_closes_it(user):
    user.press("Ctrl+Z")
    assert user.page is user.window.workspace.nets


@pytest.mark.qt_no_exception_capture
def test_a_bug_shows_a_dialog_writes_a_log_and_loses_nothing(user, monkeypatch):
    user.enter("165+")
    reporter = CrashReporter(user.window.shell)
    monkeypatch.setattr(sys, "excepthook", lambda _kind, error, _trace: reporter.report(error))
    with monkeypatch.context() as patch:
        patch.setattr(user.page.recorder.open_lift, "unseen", lambda _: 1 / 0)
        user.enter("170+")
    user.qtbot.waitUntil(lambda: reporter.dialog is not None)
    assert "ZeroDivisionError" in reporter.log.read_text()
    assert str(reporter.log) in reporter.dialog.text()
    QTest.keyClick(reporter.dialog, Qt.Key.Key_Return)
    assert reporter.dialog.isVisible()
    QTest.keyClick(reporter.dialog, Qt.Key.Key_Escape)
    user.tap("Try again")
    assert saved(user) == [16.5, 17]


def test_undo_and_a_double_tap_leave_good_fish_alone_while_a_typo_is_held(user):
    user.enter("165+", "1650+")
    user.press("Ctrl+Z")
    assert "a fish that is not saved" in user.text
    user.tap("Discard", "Delete")
    assert saved(user) == [16.5]


def test_fish_typed_after_a_stray_key_are_not_swallowed_in_silence(user):
    user.press("F11", "1", "9", "1", "Return", "Ctrl+F", "2", "0", "1", "Return")
    assert saved(user) == [19.1]
    assert "not the entry line" in user.text


def test_a_fish_typed_on_a_form_that_has_no_box_for_it_is_named_afterwards(user):
    user.press("Ctrl+F", "2", "0", "1", "Return", "Esc")
    assert "“201” was typed away" in user.text


def test_a_key_on_a_fish_with_a_note_is_not_added_to_the_note(user):
    user.enter("181+#scar")
    user.tap("Edit", "Dead", "Enter")
    assert saved(user, "f.fate, f.comment") == [("dead", "scar")]

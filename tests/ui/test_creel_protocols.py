"""The creel and tag returns under another agency's protocol."""

import datetime as dt
import json

import pytest

from db.records import Count, Interview, OlderTag, new_id
from fieldapp.entry.creel import records
from fieldapp.protocol.fish_tags import older_tag_id
from fieldapp.survey.setup import edit
from tests.support import record, sql

FIELDS = {
    "interview": {
        "home": {"type": "choice", "choices": ["local", "visitor"], "required": True},
        "ramp": {"type": "text", "label": "Boat ramp", "carried": True},
        "rods": {"type": "whole", "least": 1, "most": 4},
    },
    "count": {
        "sky": {"type": "choice", "choices": ["clear", "rain"], "carried": True},
        "wind": {"type": "number", "label": "Wind (km/h)", "most": 120, "required": True},
    },
}


@pytest.fixture
def own_path(survey):
    edit.save_settings(survey, survey.setup.settings._replace(fields=FIELDS))
    survey.close()
    return survey.path


@pytest.fixture
def fork_path(survey):
    """Fork lengths in mm. Yellow and red tags share 1 to 50, and walleye TL = 10 + 1.1 FL."""
    edit.save_settings(survey, survey.setup.settings._replace(unit="mm", length_kind="fork"))
    walleye = survey.setup.species.named("WAE")
    edit.save_species(survey, walleye._replace(total_from_fork="10, 1.1"))
    edit.save_series(survey, edit.new_series("1", "99", reward=False, colour="yellow"))
    edit.save_series(survey, edit.new_series("1", "50", reward=False, colour="red"))
    record(survey, 13, "450+ty1", "500-tr1", "460+ty60", "nop 700+ty61", keep=True)
    story = "Tagged at F09 on Apr 20, 2023: 380 mm FL walleye"
    survey.commit("add an older tag", [OlderTag(older_tag_id("900"), "900", walleye.id, story)])
    survey.close()
    return survey.path


def own(path, table, order):
    return [json.loads(text or "{}") for (text,) in sql(path, f"SELECT own FROM {table} {order}")]


def test_an_anglers_own_fields_hold_carry_and_outlive_a_restart(launch, own_path):
    user = launch(own_path)
    user.tap("Creel", "Interviews")
    user.enter("2", "630", "1415", "", "", "", "2-", "")  # all three questions are skipped
    assert "Home is required" in user.text
    assert own(own_path, "interview", "") == []
    user.press("Ctrl+E", "v", "Tab")
    user.type("East")
    user.press("Tab", "9", "Return")
    assert "Rods:" in user.text
    user.press("Backspace", "2", "Return")
    user.window.close_regardless()
    user = launch(own_path)
    page = user.window.workspace.tab_page
    user.press("F12")
    user.enter("", "", "")  # the second angler is not asked for the ramp, and is held
    user.press("Alt+1", "Return")
    user.enter("1", "700", "1420", "", "", "")
    user.press("F12")
    assert own(own_path, "interview", "ORDER BY entered") == [
        {"home": "visitor", "ramp": "East", "rods": 2},
        {"home": "local", "ramp": "East"},
        {"ramp": "East"},
    ]
    assert page.table.rows.cells(1)[-3:] == ["visitor", "East", "2"]


def test_a_counts_own_fields_hold_carry_and_outlive_a_restart(launch, own_path):
    user = launch(own_path)
    user.tap("Creel", "Counts")
    page = user.window.workspace.tab_page
    page.time.line.setText("0:01")
    user.press("5", "Tab", "Tab", "Tab", "Tab", "r", "Return", "Return")
    assert "NOT SAVED: the 00:01 count. Wind (km/h) is required" in user.text
    user.press("7", "Return", "F1", "Ctrl+E", "2", "0", "0", "Return")
    assert "Wind (km/h):" in user.text
    user.press("Backspace")
    user.window.close_regardless()
    user = launch(own_path)
    page = user.window.workspace.tab_page
    user.press("Return")
    assert page.table.rows.cells(0)[-3:] == ["5", "rain", "20"]
    assert not user.window.survey.place["count"]  # a carried value alone is no unsaved count
    page.time.line.setText("0:02")
    user.press("3", "Return", "Return", "F12")
    assert own(own_path, "creel_count", "ORDER BY time") == [
        {"sky": "rain", "wind": 20},
        {"sky": "rain"},
    ]
    assert sql(own_path, "SELECT code FROM override") == [("field-missing",)]
    user.press("Ctrl+Z", "Ctrl+Z")
    assert page.own.texts() == {"own.sky": "", "own.wind": ""}


@pytest.mark.parametrize("kind", ["interview", "creel_count"])
def test_the_reviews_edit_leads_to_the_empty_box(launch, own_path, kind):
    user = launch(own_path)
    day, survey = dt.date(2024, 6, 1), user.window.survey
    if kind == "interview":
        survey.commit("add", [Interview(new_id(), "p", day, "", "boat", start=400, end=600)])
        keys, filled = ["l", "Return", "Return"], {"home": "local"}
    else:
        records.save_counts(survey, [Count(new_id(), day, 600, "", "boat", 7)])
        keys, filled = ["8", "Return"], {"wind": 8}
    user.press("Ctrl+3", "F2")
    user.settle()
    user.press("E", *keys)
    assert own(own_path, kind, "") == [filled]


def test_the_clerk_is_asked_which_colour_and_shown_an_older_tag(launch, fork_path):
    user = launch(fork_path)
    user.tap("Creel", "Interviews")
    readout = user.window.workspace.tab_page.readout
    user.enter("1", "630", "1415", "3+")
    assert "fork length" in readout.shown.lines[0]
    user.enter("470/60", "420/900")
    assert "Apr 20, 2023" in readout.shown.lines[0]
    user.enter("510/1")
    assert "Tag 1 could be" in user.text
    user.tap("red 1?")
    user.press("Return")
    assert sql(fork_path, "SELECT tag_seen, clip_seen FROM creel_fish ORDER BY entered") == [
        ("yellow 60", "yes"),
        ("900", None),
        ("red 1", "yes"),
    ]
    assert not sql(
        fork_path, "SELECT code FROM override WHERE code IN ('tag-unknown', 'tag-ambiguous')"
    )


def test_a_return_takes_a_total_length_and_a_colour(launch, fork_path):
    user = launch(fork_path)
    user.tap("Season")
    user.window.workspace.show_tab("Tag returns")
    user.press("Ctrl+N")
    user.fill(tag="1", day="6-10", total_length="560")
    user.press("Return")
    assert "Tag 1 could be" in user.text
    user.tap("red 1?")
    assert "560 mm is saved as 500 mm FL" in user.text  # (560 − 10) / 1.1
    user.press("Return")
    assert "NOT saved" not in user.text
    user.fill(tag="61", day="6-10", total_length="750")
    user.press("Return")
    assert "could not be converted" in user.text
    user.fill(tag="900", day="6-10", length="430", total_length="420")
    assert "Apr 20, 2023" in user.text
    user.press("Return")
    assert "other way round" in user.text
    user.fill(total_length="480")
    user.press("Return", "Esc")
    query = "SELECT tag, length, comment FROM tag_return ORDER BY entered"
    assert sql(fork_path, query) == [
        ("red 1", 50000, "converted from total length 560 mm"),
        ("yellow 61", None, "total length 750 mm"),
        ("900", 43000, "total length 480 mm"),
    ]
    user.settle()
    user.press("Down", "Down", "Return")
    user.fill(total_length="571")
    user.press("Return")
    assert sql(fork_path, query)[0] == ("red 1", 51000, "converted from total length 571 mm")

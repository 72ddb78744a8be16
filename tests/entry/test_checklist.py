"""Setting a day's counts against its schedule, and the reasons for those that were missed."""

import pytest

from db.records import Count, MissedCount
from fieldapp import clock
from fieldapp.entry.creel import checklist, checklist_words, missed_counts, sections
from fieldapp.errors import InputError
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.shifts import FRIDAY, SATURDAY, count, plan
from tests.support import sql


def said(survey, day=FRIDAY):
    lines = checklist.read(survey, day).lines
    return [checklist_words.line_status(line, clock.now()).words for line in lines]


def headline(survey, *, has_unsaved=False):
    of_day = checklist.read(survey, FRIDAY)
    return checklist_words.headline(of_day, clock.now(), has_unsaved=has_unsaved)


def line(survey, at):
    return checklist.read(survey, FRIDAY).lines[at]


def test_a_count_is_to_come_then_due_then_missing(survey, set_clock):
    plan(survey, sections=[])
    for time, wanted in [
        ("08:59", ["To come", "To come"]),
        ("09:00", ["⚠ Due now", "To come"]),
        ("12:30", ["✖ Not counted", "To come"]),
        ("13:59", ["✖ Not counted", "⚠ Due now"]),
        ("14:00", ["✖ Not counted", "✖ Not counted"]),
    ]:
        set_clock(f"{FRIDAY} {time}")
        assert said(survey) == wanted, time


def test_each_count_fills_one_line_and_only_a_timely_whole_one_is_ticked(survey, set_clock):
    plan(survey)
    set_clock(f"{FRIDAY} 15:00")
    count(survey, 829, boat=9, shore=9)  # a minute too early for 09:00
    count(survey, 830, boat=3)
    count(survey, 850, shore=0)
    count(survey, 1001, "South", boat=1, shore=2)
    count(survey, 1300, boat=4)
    count(survey, 1310, boat=5)  # boats again, which cannot stand for the shore
    assert said(survey) == [
        "✔ Boats 9, shore anglers 9, not on the schedule",
        "✔ Boats 3, shore anglers 0, at 08:50",
        "Late. Boats 1, shore anglers 2, at 10:01.",
        "⚠ Shore anglers not counted. Boats 4",
        "✖ Not counted",
        "⚠ Shore anglers not counted. Boats 5, not on the schedule",
    ]
    assert headline(survey) == ("⚠ 2 of 4 counts done (1 late), 2 missing.", "warning")


def test_the_shift_is_ticked_only_with_every_count_and_nothing_unsaved(survey, set_clock):
    plan(survey, times="09:00", sections=["North"])
    set_clock(f"{FRIDAY} 15:00")
    missed_counts.give_reason(survey, line(survey, 0), "Fog")
    assert headline(survey) == ("0 of 1 count done, 1 missed with a reason.", "note")
    count(survey, None, "", boat=0, shore=0)  # as an import may have it
    assert headline(survey) == ("✔ 1 of 1 count done.", "good")
    assert headline(survey, has_unsaved=True).tone == "note"


def test_a_count_after_midnight_belongs_to_the_night_before(survey, set_clock):
    plan(survey, times="20:00, 24:00, 00:40", hours=(17, 25), sections=[], modes="boat")
    set_clock(f"{SATURDAY} 00:45")
    count(survey, 2355, "", boat=2)
    count(survey, 45, "", day=SATURDAY, boat=1)
    count(survey, 900, "", day=SATURDAY, boat=7)
    assert said(survey) == ["✖ Not counted", "✔ Boats 2, at 23:55", "✔ Boats 1, at 00:45"]
    assert said(survey, SATURDAY) == ["✔ Boats 7, not on the schedule"]


def test_a_period_that_names_no_modes_expects_those_it_has_counts_of(survey):
    plan(survey, modes="")
    count(survey, 900, day=FRIDAY.replace(day=3), boat=1, shanty=0)
    assert line(survey, 0).modes == ["boat", "shanty"]


def test_nobody_out_is_zero_and_replaces_a_reason_but_never_a_number(survey, set_clock):
    plan(survey)
    set_clock(f"{FRIDAY} 10:00")
    count(survey, 905, boat=3)
    missed_counts.give_reason(survey, line(survey, 0), "Fog")
    assert sql(survey.path, "SELECT mode, reason FROM missed_count") == [("shore", "Fog")]
    missed_counts.count_nobody(survey, line(survey, 0))
    query = "SELECT time, mode, number FROM creel_count ORDER BY mode"
    assert sql(survey.path, query) == [(545, "boat", 3), (545, "shore", 0)]
    assert not survey.store.all(MissedCount)
    with pytest.raises(InputError, match="too early"):
        missed_counts.count_nobody(survey, line(survey, 2))
    with pytest.raises(InputError, match="Choose a reason"):
        missed_counts.give_reason(survey, line(survey, 1), "  ")


def test_a_reason_follows_its_section_when_that_is_renamed(survey):
    plan(survey, times="09:00")
    missed_counts.give_reason(survey, line(survey, 0), "Fog")
    sections.rename(survey, "North", "Narrows")
    sections.rename(survey, "South", "North")
    missed_counts.give_reason(survey, line(survey, 1), "Motor")
    assert said(survey) == ["Missed: Fog", "Missed: Motor"]


def test_reasons_merge_once_and_survive_an_export(pair, command, blank, tmp_path):
    a, b = pair
    for laptop in pair:
        plan(laptop, modes="boat")
        missed_counts.give_reason(laptop, line(laptop, 0), "Fog")
    missed_counts.give_reason(b, line(b, 1), '=1+1, "wind"')
    a.close()
    b.close()
    command("merge", a.path, b.path)
    command("export", a.path, tmp_path / "out")
    for _ in range(2):
        command("import", blank, tmp_path / "out" / "missed_counts.csv")
    query = "SELECT day, time, section, mode, reason FROM missed_count ORDER BY section"
    wanted = [
        ("2024-05-17", 540, "North", "boat", "Fog"),
        ("2024-05-17", 540, "South", "boat", '=1+1, "wind"'),
    ]
    assert sql(a.path, query) == sql(blank, query) == wanted
    with Survey(blank, Laptop()) as imported:
        assert not imported.store.all(Count)

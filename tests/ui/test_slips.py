"""Lost tags, read-backs and slipped runs, in the window."""

from fieldapp.ui.kit.button import Button
from fieldapp.ui.netting.slip_page import SlipPage
from tests.entry.test_slips import LINES, ask_every, messages, notes, tags
from tests.support import record, sql


def labels(user):
    return " ".join(button.label for button in user.shown(Button))


def test_thirty_slipped_tags_in_two_lifts_are_put_right_in_ten_keys(start, survey):
    record(survey, 13, *LINES * 2).close()
    record(survey, 14, *LINES * 2)
    survey.close()
    program = start(survey.path)
    program.sees("20 fish")
    # Tag 04411 went overboard, so the next one in the box is 04442.
    program.keys("KP_Decimal KP_Decimal KP_4 KP_4 KP_2 KP_Enter")
    program.sees("was read as 04442, but the record has reached 04441")
    program.keys("F12 1 1")
    program.sees("30 fish go up by 1. 04411 is lost.")
    program.keys("F12")
    program.sees("Undo takes it back")
    query = "SELECT CAST(tag_applied AS INTEGER) FROM fish ORDER BY entered"
    assert [n for (n,) in sql(survey.path, query)] == [*range(4401, 4411), *range(4412, 4442)]
    program.keys("ctrl+z")
    program.sees("Undone: renumber tags from 04411")
    assert [n for (n,) in sql(survey.path, query)] == list(range(4401, 4441))


def test_one_key_or_one_tap_loses_a_tag_and_keeps_the_line(user):
    user.type("165+")
    user.press("Ins")
    assert user.page.readout.shown.mark == "04402"
    user.tap("Tag lost")
    user.press("Return", "Num+End", "Num+Up", "Num+Ins", "Return")  # 180, with Num Lock off
    survey = user.window.survey
    assert (tags(survey), notes(survey, "lost")) == ([3, 4], ["04401", "04402"])


def test_the_tag_of_a_saved_fish_can_be_the_lost_one(user):
    user.enter("160+", "180+")
    user.press("Down", "Ins", "F12")
    user.enter("200+")
    assert tags(user.window.survey) == [1, 3, 4]


def test_the_question_hides_the_number_and_costs_a_fish_nothing(user):
    survey = user.window.survey
    ask_every(survey, 2)
    user.enter("160+", "180+", "", "200+")
    assert tags(survey) == [1, 2, 3]
    assert "Read back the next reward tag" in user.page.readout.shown.lines[0]
    user.tap("Read back", "0")
    assert "04404" not in f"{labels(user)} {user.text} {user.page.readout.shown}"
    user.tap("4", "Enter")
    assert notes(survey, "read") == ["04404"]
    assert "Next tag 04404" in labels(user)


def test_what_the_crew_remembers_narrows_a_doubt_and_a_typed_fish_saves_nothing(user):
    user.enter(*LINES[:6], "..08", "165+")
    user.tap("Find the slip")
    user.enter("175+", "nop 04")
    assert isinstance(user.page, SlipPage)
    user.press("0", "2", "B", "0", "4", "A")
    assert "Tags 04402 to 04404 are in doubt" in user.text
    user.tap("Mark in doubt")
    assert tags(user.window.survey) == [1, 2, 3, 5, 6, 7, 8]
    rows = [user.page.catch.table.rows.cells(at)[-2:] for at in (3, 4, 5, 6)]
    doubted = [[f"{tag} ?", "⚠ tag in doubt"] for tag in ("04403", "04402")]
    assert rows == [["04405", ""], *doubted, ["04401", ""]]


def test_tag_lost_never_explains_away_a_read_back_that_disagrees(user):
    user.enter(*LINES[:6], "..08")
    user.press("Ins")
    assert isinstance(user.page, SlipPage)
    assert notes(user.window.survey, "lost") == []


def test_fish_typed_on_the_slips_page_change_nothing_and_are_named(user):
    user.enter(*LINES[:6], "..08")
    user.press("F12", "F12")
    user.enter("158+", "", "04", "", "172-")
    assert tags(user.window.survey) == [1, 2, 3, 4, 5, 6]
    user.type(".0")
    assert "“158+”, “04” and “172-” were typed away" in user.text
    user.type(".+")
    user.type("04.+")
    assert tags(user.window.survey) == [1, 2, 3, 5, 6, 7]


def test_no_way_of_typing_a_fish_on_the_slips_page_goes_unnamed(user):
    user.enter(*LINES[:6], "..08")
    user.press("F12")
    user.enter("403", "403")  # lengths that are the ends of listed tags
    assert user.page.table.at is None
    user.enter("404n")
    user.type("171+")
    user.press("Down")
    user.type("172+")
    user.press("Esc")
    assert "“403”, “403”, “404n”, “171+” and “172+” were typed away" in user.text


def test_finishing_asks_for_the_next_tag_and_leads_to_the_slip(user):
    survey = user.window.survey
    user.enter(*LINES[:3])
    user.press("Ctrl+F")
    user.enter("165")
    assert "No reward tag near the next one ends in 165" in user.text
    user.press("Ctrl+A")
    user.enter("405")
    user.press("Down", "Down", "Down", "F12", "Return")
    assert (tags(survey), notes(survey, "read")) == ([1, 3, 4], ["04405"])
    assert sql(survey.path, "SELECT finished FROM lift WHERE day IS NOT NULL") == [(1,)]


def test_the_review_leads_from_recaptures_to_the_renumbering(launch, survey):
    record(survey, 13, *LINES[:6], finished=True).close()
    lines = ("160+/4401", "180+/4403", "200+/4404", "190+/4406")
    record(survey, 14, *lines, keep=True, finished=True).close()
    survey.close()
    user = launch(survey.path)
    user.tap("End of day", "Review")
    user.settle()
    assert "By the recaptures, it began at 04402" in user.text
    user.press("Return")
    assert "5 fish go up by 1. 04402 is lost." in user.text
    user.press("F12")
    user.settle()
    assert tags(user.window.survey) == [1, 3, 4, 5, 6, 7]
    assert messages(user.window.survey, "tags-slipped") == []

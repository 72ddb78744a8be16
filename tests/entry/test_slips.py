"""Lost tags, read-backs and renumbering. The crew's reward tags begin at 04401."""

import pytest

from db.records import Fish, TagNote
from fieldapp.entry.netting import renumbering
from fieldapp.entry.netting.slip_choice import SlipChoice
from fieldapp.errors import InputError
from fieldapp.review import review, slipped_runs
from fieldapp.survey import snapshot
from fieldapp.survey.setup import edit
from fieldapp.sync import merging
from tests.support import APRIL, record, sql

# No two neighbours are within half an inch, so a recapture fits only one of them.
LINES = [f"{length}+" for length in (160, 180, 200, 170, 190, 210, 165, 185, 205, 175)]


def tags(survey):
    fish = sorted(survey.store.all(Fish), key=lambda fish: fish.entered)
    return [f.tag_applied and int(f.tag_applied) - 4400 for f in fish if not f.tag_seen]


def notes(survey, event):
    return sorted(note.tag for note in survey.store.all(TagNote) if note.event == event)


def messages(survey, code):
    items = review.review(snapshot.read(survey.path))
    return [item.finding.message for item in items if item.finding.code == code]


def settle(survey, slip, start=None):
    choice = SlipChoice(slip, APRIL(13))
    choice.start = start
    renumbering.save(survey, slip, choice.change())


def listed_slip(survey):
    (found,) = slipped_runs.slip_findings(snapshot.read(survey.path))
    return found.slip


def ask_every(survey, tags):
    edit.save_settings(survey, survey.setup.settings._replace(read_back_every=tags))


def test_a_lost_tag_is_passed_over_explained_and_undone(survey):
    recorder = record(survey, 13, "160+", "..-", "180+")
    assert (tags(survey), recorder.hold) == ([1, 3], None)
    assert messages(survey, "tags-unaccounted") == messages(survey, "tag-out-of-series") == []
    survey.undo()
    assert survey.undo() == "lose tag 04402"
    recorder.submit("180+")
    assert tags(survey) == [1, 2]


def test_a_lost_tag_reaches_another_laptop(pair):
    a, b = pair
    record(a, 14, "..-")
    merging.merge(b, [a.path])
    record(b, 15, "180+")
    assert tags(b) == [1, None, 3]


def test_notes_go_out_and_come_back_once(survey, blank, command, tmp_path):
    recorder = record(survey, 13, "..-", *LINES[:2], "..04", "200+t4404", *LINES[3:6], "..07")
    settle(survey, recorder.held_slip())
    command("export", survey.path, tmp_path / "out")
    for _ in range(2):
        command("import", blank, tmp_path / "out" / "tag_notes.csv")
    assert sql(blank, "SELECT tag, event, last_tag, slip FROM tag_note ORDER BY 1, 2") == [
        ("04401", "lost", None, None),
        ("04404", "read", None, None),
        ("04404", "typed", None, None),
        ("04405", "doubt", "04406", -1),
        ("04407", "read", None, None),
    ]


def test_a_read_back_is_due_at_the_interval_and_a_typed_tag_counts_as_one(survey):
    ask_every(survey, 3)
    recorder = record(survey, 13)
    due = []
    for line in (*LINES[:4], "..405", "190+", "210+t4406", *LINES[6:9]):
        recorder.submit(line)
        due.append(bool(recorder.read_backs.due))
    assert [at for at, is_due in enumerate(due) if is_due] == [2, 3, 9]
    ask_every(survey, 0)
    assert (recorder.read_backs.due, recorder.read_backs.due_at_finish()) == (None, [])


def test_an_answer_without_its_points_is_not_taken_for_a_fish(survey):
    ask_every(survey, 2)
    recorder = record(survey, 13, "160+", "180+", "170", "404")
    assert "Is 404 a length" in recorder.hold.messages[0]
    recorder.take_back()
    recorder.submit("..404")
    assert (tags(survey), notes(survey, "read"), recorder.hold) == ([1, 2, 3], ["04404"], None)


@pytest.mark.parametrize("line", ["..", "..4", "..165+", "..165", "..7"])
def test_an_unreadable_answer_is_held_and_saves_nothing(survey, line):
    recorder = record(survey, 13, "160+", line)
    assert (recorder.hold.kind, tags(survey), notes(survey, "read")) == ("unreadable", [1], [])


def test_fish_typed_ahead_wait_and_then_get_the_true_tags(survey):
    record(survey, 13, *LINES[:2], "..03", *LINES[2:4]).close()
    recorder = record(survey, 14, "190+", "..-", "210+", "..10", "165+")
    slip = recorder.held_slip()
    assert (slip.by, slip.starts, len(recorder.queue)) == (2, range(4403, 4409), 2)
    settle(survey, slip, 4404)
    recorder.resume()
    assert tags(survey) == [1, 2, 3, 6, 7, 9, 10]
    assert notes(survey, "lost") == ["04404", "04405", "04408"]
    assert messages(survey, "tags-unaccounted") == []
    survey.undo()
    survey.undo()
    assert (tags(survey), notes(survey, "lost")) == ([1, 2, 3, 4, 5, 7], ["04406"])


def test_two_tags_lost_apart_are_settled_one_at_a_time(survey):
    recorder = record(survey, 13, *LINES[:5], "..08")
    settle(survey, renumbering.one_at_a_time(recorder.held_slip()), 4402)
    recorder.resume()
    settle(survey, recorder.held_slip(), 4405)
    recorder.resume()
    assert (tags(survey), recorder.hold) == ([1, 3, 4, 6, 7], None)


def test_a_tag_that_was_never_used_comes_off_its_fish(survey):
    recorder = record(survey, 13, *LINES[:5], "..05", "210+")
    settle(survey, recorder.held_slip(), 4402)
    recorder.resume()
    assert tags(survey) == [1, None, 2, 3, 4, 5]


def test_a_tag_typed_out_of_turn_leads_to_the_slip(survey):
    recorder = record(survey, 13, *LINES[:3], "170+t4405")
    settle(survey, recorder.held_slip(), 4402)
    recorder.resume()
    assert (tags(survey), recorder.hold) == ([1, 3, 4, 5], None)


def test_typed_tags_and_recaptures_bound_the_start(survey):
    record(survey, 13, "160+t4401", *LINES[1:8]).close()
    # 04403 is on the fish that has it. 04407 is on the fish that is recorded with 04406.
    recorder = record(survey, 14, "200+/4403", "210+/4407", keep=True)
    recorder.submit("..10")
    slip = recorder.held_slip()
    assert (slip.starts, slip.likely_starts()) == (range(4402, 4410), range(4404, 4407))
    settle(survey, slip)
    assert tags(survey) == [1, 2, 3, 4, 5, 7, 8, 9]
    assert messages(survey, "tags-in-doubt")[0].startswith("Tags 04404 to 04406 are in doubt, on 2")


@pytest.mark.parametrize(
    ("read", "in_doubt", "settled"),
    [("..06", [1, 2, 3, 4, 6], [1, 3, 4, 5, 6]), ("..04", [1, 2, 3, None, 4], [1, None, 2, 3, 4])],
)
def test_a_doubt_moves_the_proposal_on_and_can_be_settled_later(survey, read, in_doubt, settled):
    recorder = record(survey, 13, *LINES[:4], read, "190+")
    settle(survey, recorder.held_slip())
    recorder.resume()
    assert (tags(survey), recorder.hold) == (in_doubt, None)
    assert "4 fish (F01 on Apr 13)" in messages(survey, "tags-in-doubt")[0]
    assert messages(survey, "tags-unaccounted") == []
    settle(survey, listed_slip(survey), 4402)
    assert tags(survey) == settled
    assert messages(survey, "tags-in-doubt") == messages(survey, "tags-unaccounted") == []


def test_a_renumbering_that_is_out_of_date_changes_nothing(survey):
    recorder = record(survey, 13, *LINES[:3], "..05")
    slip = recorder.held_slip()
    survey.commit("edit", [recorder.open_lift.fish[2]._replace(sex="F")])
    with pytest.raises(InputError, match="have changed"):
        settle(survey, slip, 4402)
    survey.commit("add", [recorder.open_lift.fish[0]._replace(id="new", tag_applied="04404")])
    with pytest.raises(InputError, match="04404 is on another fish"):
        settle(survey, slip, 4402)
    assert notes(survey, "lost") == []


def test_three_recaptures_that_fit_a_neighbour_give_a_run_away(survey):
    record(survey, 13, *LINES).close()
    recorder = record(survey, 14, "180+/4402", "170+/4405", "210+/4407", keep=True)
    assert messages(survey, "tags-slipped") == []
    recorder.submit("185+/4409")
    recorder.keep()
    (message,) = messages(survey, "tags-slipped")
    assert "8 fish (F01 on Apr 13)" in message
    assert "began between 04403 and 04404" in message
    settle(survey, listed_slip(survey), 4403)
    assert tags(survey) == [1, 2, 4, 5, 6, 7, 8, 9, 10, 11]
    assert messages(survey, "tags-slipped") == messages(survey, "recapture-length") == []


def test_one_mismeasured_recapture_does_not_split_a_run(survey):
    record(survey, 13, *LINES).close()
    # Each has the length of the fish before its own, but for 04405.
    lines = ("160+/4402", "180+/4403", "200+/4404", "190+/4405", "190+/4406", "210+/4407")
    record(survey, 14, *lines, keep=True)
    settle(survey, listed_slip(survey), 4401)
    assert tags(survey) == list(range(2, 12))


def test_a_run_ends_where_the_crew_skipped_a_number(survey):
    record(survey, 13, *LINES[:5], "210+t4407", "165+", keep=True).close()
    record(survey, 14, "180+/4403", "200+/4404", "170+/4405", keep=True)
    settle(survey, listed_slip(survey), 4402)
    assert tags(survey) == [1, 3, 4, 5, 6, 7, 8]
    assert messages(survey, "tags-unaccounted") == []


def test_a_run_whose_end_is_unknown_can_only_be_put_in_doubt(survey):
    record(survey, 13, *LINES).close()
    record(survey, 14, "180+/4403", "200+/4404", "170+/4405", "205+/4409", keep=True)
    with pytest.raises(InputError, match="not known where this run ends"):
        settle(survey, listed_slip(survey), 4402)
    settle(survey, listed_slip(survey))
    assert tags(survey) == list(range(1, 11))
    assert "04401 to 04408" in messages(survey, "tags-in-doubt")[0]
    assert messages(survey, "tags-slipped") == []


def test_a_settled_read_back_stays_with_its_series_when_the_crew_is_on_the_other(survey):
    ask_every(survey, 5)
    recorder = record(survey, 13, *LINES[:6])
    recorder.swap_series()
    recorder.submit("..408")
    recorder.submit("191+")
    settle(survey, recorder.held_slip(), start=4403)
    recorder.resume()
    assert (recorder.hold, tags(survey)) == (None, [1, 2, 4, 5, 6, 7, 7001 - 4400])

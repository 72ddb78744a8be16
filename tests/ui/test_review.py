"""Review has no dead ends: groups open, each finding leads on, and a merge leads to it."""

import pytest
from PySide6.QtWidgets import QFileDialog

from db import records
from db.records import Fish, Lift, Override, SignOff
from fieldapp.entry.netting import lifts
from fieldapp.review import review, sign_off
from fieldapp.review.review import ReviewItem
from fieldapp.review.twins.finding import find_twins
from fieldapp.rules.catalog import TITLES
from fieldapp.rules.findings import Finding
from fieldapp.survey import snapshot
from fieldapp.ui.evening.review_detail import DetailPanel
from fieldapp.ui.kit.button import Button
from tests.review.doubles import LENGTHS, lifted_on_both, perch
from tests.review.test_review_groups import set_nets, undo_a_shared_import
from tests.support import APRIL, lengths, record
from tests.ui.faults import faults

SMALLEST = (1092, 560)


def at_review(launch, survey):
    survey.close()
    user = launch(survey.path, SMALLEST)
    back_to_review(user)
    return user


def back_to_review(user):
    user.tap("End of day", "Review")
    user.settle()


def rows(user):
    model = user.window.workspace.tab_page.table.rows
    return [model.cells(at) for at in range(len(model.records))]


def press(user, *keys):
    for key in keys:
        user.press(key)
        user.settle()


def test_a_group_opens_and_closes_by_key_and_by_touch(launch, survey):
    set_nets(survey, 9)
    user = at_review(launch, survey)
    ways = [(user.press, "Return", "Esc"), (user.press, "Right", "Left")]
    for act, opens, closes in [*ways, (user.tap, "Show all 9", "All findings")]:
        assert [row[1] for row in rows(user)] == ["9 × Net still set"]
        act(opens)
        assert [row[0] for row in rows(user)] == [f"N{number}" for number in range(1, 10)]
        assert not list(faults(user))
        act(closes)
    user.tap("Show all 9", "Merge")
    back_to_review(user)
    assert len(rows(user)) == 1


def test_a_group_is_accepted_with_one_reason_and_one_undo(launch, survey):
    set_nets(survey, 9)
    user = at_review(launch, survey)
    user.press("A")
    assert not list(faults(user))
    user.fill(reason="Out until Friday")
    press(user, "Return")
    assert "nothing to settle; 9 accepted" in user.text
    press(user, "Ctrl+Z")
    assert not user.window.survey.store.all(Override)


def test_an_undone_import_is_one_row_and_one_choice(launch, pair, write):
    a, b = pair
    undo_a_shared_import(a, b, write, fish=30)
    user = at_review(launch, b)
    assert rows(user)[0][1] == "32 × Laptops disagree"
    user.tap("Delete them all?")
    assert lengths(b.path) == [14, 16.5]


def test_unfinished_lifts_are_finished_one_after_another(launch, survey):
    record(survey, 13, "165+")
    record(survey, 13, "170+", site="F02")
    user = at_review(launch, survey)
    press(user, "Return", "Return")
    assert "Finish F01 on Apr 13" in user.text
    press(user, "Return", "Return", "Return")
    assert [row[1] for row in rows(user)] == ["2 × Net still set"]
    # F02 was on the board, where the next net's fish must not join it.
    assert user.window.workspaces["Netting"].board is None


def test_a_lift_with_a_held_fish_is_finished_only_in_netting(user):
    user.enter("340-")
    back_to_review(user)
    user.tap("Finish this lift")
    assert user.window.workspace is user.window.workspaces["Netting"]
    assert "is not saved yet" in user.text


def test_an_overdue_net_is_lifted_and_takes_its_fish(launch, survey):
    set_nets(survey, 1, day=11)
    record(survey, 20, "165+")
    user = at_review(launch, survey)
    assert rows(user)[0][1] == "Net overdue"
    user.tap("Lift this net")
    user.fill(day="2024-04-12")
    user.press("Return")
    user.enter("170+")
    survey = user.window.survey
    days = {survey.lifts[fish.lift_id].day: fish.length for fish in survey.store.all(Fish)}
    assert days == {APRIL(20): 41910, APRIL(12): 43180}


def test_lifting_from_review_leaves_a_half_typed_fish_alone(user):
    user.type("16")
    set_nets(user.window.survey, 1, day=12)
    back_to_review(user)
    press(user, "Down", "Return", "Return")
    assert "Netting has a fish that is not saved" in user.text
    assert user.page.line.text() == "16"


def test_a_set_that_never_fished_is_deleted(launch, survey):
    set_nets(survey, 1)
    user = at_review(launch, survey)
    press(user, "Del", "Return")
    assert not user.window.survey.lifts


def test_a_signed_day_that_has_lost_its_lifts_is_withdrawn(launch, survey):
    record(survey, 13)
    sign_off.sign_off(survey, APRIL(13), "Leader")
    lifts.delete(survey, *survey.lifts.values())
    user = at_review(launch, survey)
    press(user, "Return")
    assert (rows(user), user.window.survey.store.all(SignOff)) == ([], [])


def test_a_merge_says_what_there_is_to_settle_and_enter_goes_there(launch, pair, monkeypatch):
    a, b = pair
    record(a, 14, "170+")
    record(b, 14, "180+", site="F02")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(b.path)], ""))
    user = at_review(launch, a)
    user.tap("Merge")
    press(user, "F", "Return")
    assert "2 errors to settle." in user.text
    assert "✖ Error: 2 × Tag used twice" in user.text
    assert not list(faults(user))
    press(user, "Return")
    assert rows(user)[0][1] == "2 × Tag used twice"


# For each code that is not about a netted fish: the kinds of record that it is found on, and what
# must be on screen after Enter.
FISH = {"Fish": "Fish at F01"}
RETURN = {"TagReturn": "The return of tag"}
TRIP = {"Interview": "Creel"}
EXAMINED = {"CreelFish": "Creel"}
LIFT = {"Lift": "Edit F01"}
NET = {"net": "Lift the net set at N1"}
TWINS = {"twins": "on both sides"}
DAYS = TRIP | LIFT | {"Count": "Creel", "Spearing": "Creel", "Decline": "Refusal"}
LEADS = {
    "work-missing": {"SurveyInfo": "Looking in the backups"},
    "record-unproved": {"Site": "Sites", "InterviewCatch": "Creel", "SignOff": "Merge a USB stick"},
    "twins-deleted": TWINS,
    "lift-twins": TWINS,
    "lift-duplicate": TWINS,
    "return-duplicate": TWINS,
    "interview-duplicate": TWINS,
    "count-duplicate": TWINS,
    "merge-conflict": {"Fish": "Choose a version"},
    "lift-undated": NET,
    "net-overdue": NET,
    "net-still-set": NET,
    "lift-unfinished": {"Lift": "Finish F01"},
    "series-overlap": {"TagSeries": "Type tags as they are printed"},
    "tags-unaccounted": {"TagSeries": "What became of them"},
    "series-low": {"Fish": "Tag series"},
    "reward-ratio": {"Fish": "Tag series"},
    "schedule-mixed": {"Shift": "Cancel or reinstate a day"},
    "changed-after-sign-off": {"SignOff": "Your name"},
    "date-outside-survey": LIFT | RETURN | TRIP,
    "date-in-future": DAYS,
    "night-unsure": LIFT,
    "lift-position": LIFT,
    "lift-duration": LIFT,
    "tag-unknown": FISH | RETURN | EXAMINED,
    "harvested-twice": RETURN,
    "reward-twice": RETURN,
    "trip-times": TRIP,
    "trip-long": TRIP,
    "trip-short": TRIP,
    "party-size": TRIP,
    "creel-fish-count": TRIP | {"Spearing": "Creel"},
    "harvest-over-bag": TRIP,
    "harvest-out-of-season": TRIP,
    "harvest-sublegal": EXAMINED,
}


@pytest.fixture
def one_of_each(pair):
    """A survey with a record of every kind that findings are about, and a pair of twins."""
    a, b = pair
    lift = next(iter(a.lifts.values()))
    fish = a.store.all(Fish)[0]
    lifted_on_both(a, b, perch(LENGTHS[:8]), perch(LENGTHS[:8]))
    set_nets(a, 1)
    sign_off.sign_off(a, APRIL(13), "Leader")
    day, walleye = APRIL(20), fish.species_id
    creel = [
        records.Interview("trip", "party", day, section="", mode="boat", start=480, end=600),
        records.InterviewCatch("catch", "trip", walleye, harvested=1),
        records.CreelFish("examined", "trip", None, walleye),
        records.Count("count", day=day, time=600, mode="boat", number=3, section=""),
        records.Spearing("night", day, walleye, 5),
        records.Decline("refusal", day=day, mode="boat", section=""),
        records.TagReturn("return", "04401", day),
        records.Shift("shift", day, 480, 960, "Ramp", "clockwise", "600", seed=1),
    ]
    a.commit("add one of each", creel)
    setup = [a.setup.info, a.setup.sites[lift.site_id], a.setup.series[0].record]
    subjects = [*creel, *setup, lift, fish, *a.store.all(SignOff)]
    net = next(one for one in a.store.all(Lift) if one.day is None)
    return a, {type(one).__name__: one for one in subjects} | {"net": net}


def test_every_code_leads_to_what_settles_it(launch, one_of_each, monkeypatch):
    survey, subjects = one_of_each
    twins = find_twins(snapshot.read(survey.path))[0]
    listed = []
    monkeypatch.setattr(review, "review", lambda *_: listed)
    user = at_review(launch, survey)
    shell = user.window.shell
    shell.bring_back_wanted.disconnect()
    shell.bring_back_wanted.connect(lambda: shell.notify("Looking in the backups"))
    for code in TITLES:
        for kind, wanted in LEADS.get(code, FISH).items():
            finding = Finding(code, "Something is wrong.")
            if kind == "twins":
                listed[:] = [ReviewItem(twins.right.subject, finding, twins=twins)]
            else:
                listed[:] = [ReviewItem(subjects[kind], finding)]
            user.tap("End of day", "Review")
            user.qtbot.waitUntil(lambda: not user.window.workspace.background.busy)
            user.qtbot.wait(5)  # for the layout
            (panel,) = user.shown(DetailPanel)
            buttons = [button for button in panel.findChildren(Button) if button.isVisible()]
            assert all(button.isEnabled() for button in buttons), code
            if code in LEADS:  # the others all have the same buttons
                assert not list(faults(user)), code
            user.press("Return")
            # Buttons count only once Review has been left, or its own would pass the test.
            labels = [] if panel.isVisible() else [button.label for button in user.shown(Button)]
            if wanted == "Creel":
                assert user.window.workspace is user.window.workspaces["Creel"], (code, kind)
                assert user.window.workspace.tab_page.day == APRIL(20), (code, kind)
            else:
                assert wanted in "\n".join([user.text, *labels]), (code, kind)
            if user.window.workspace.count() > 1:
                user.press("Esc")

import contextlib
import json
import random
import shutil
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from db import history
from db.records import Count, Fish, Interview, InterviewCatch, Site, new_id
from fieldapp.entry.netting import lifts
from fieldapp.errors import PLAIN_ERRORS, InputError
from fieldapp.results.netting import recency
from fieldapp.review import conflicts, review
from fieldapp.survey import snapshot
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import edit
from fieldapp.sync.merging import merge
from tests.support import APRIL, add_lift, contents, record, sql


def fish_of(survey, at=0):
    return sorted(survey.store.all(Fish), key=lambda fish: fish.entered)[at]


def change(survey, at=0, **fields):
    survey.commit("edit", [fish_of(survey, at)._replace(**fields)])


def exchange(a, b):
    result = merge(a, [b.path])
    merge(b, [a.path])
    assert contents(a.path) == contents(b.path)
    return result


def test_a_merge_reports_previews_repeats_harmlessly_and_leaves_the_other_alone(pair):
    a, b = pair
    record(b, 14, "170+", "165+/4401")
    change(b, sex="U")
    theirs, ours = b.path.read_bytes(), a.path.read_bytes()
    preview = merge(a, [b.path], dry_run=True)
    assert (preview.added, preview.updated, a.path.read_bytes()) == (
        {"lift": 1, "fish": 2},
        {"fish": 1},
        ours,
    )
    assert merge(a, [b.path])[:4] == preview[:4]
    assert merge(a, [b.path]).lines(done=True) == ["Nothing new: this survey already has it all."]
    assert (b.path.read_bytes(), len(a.lifts)) == (theirs, 2)


def test_edits_to_different_fields_combine(pair):
    a, b = pair
    change(a, length=42000)
    change(b, sex="F")
    edit.save_settings(a, a.setup.settings._replace(max_nights=5))
    edit.save_settings(b, b.setup.settings._replace(subsample=9))
    assert exchange(a, b).conflicts == 0
    assert (
        fish_of(a).length,
        fish_of(a).sex,
        a.setup.settings.subsample,
        b.setup.settings.max_nights,
    ) == (42000, "F", 9, 5)
    change(a, comment="later")
    a.undo()
    assert fish_of(a) == fish_of(b)


@pytest.mark.parametrize("choice", [0, 1])
def test_competing_edits_wait_for_a_person(pair, command, choice):
    a, b = pair
    change(a, length=43180)
    change(b, length=45720)
    assert exchange(a, b).conflicts == 1
    change(a, comment="an edit to another field settles nothing")
    assert command("check", a.path, status=1)["findings"][0]["code"] == "merge-conflict"
    _, sides = conflicts.sides(a, fish_of(a))
    assert {(side.label, side.who) for side in sides} == {("17.0 in", "A"), ("18.0 in", "B")}
    conflicts.settle(a, fish_of(a), sides[choice])
    assert exchange(b, a).conflicts == 0
    assert b.setup.units.show(fish_of(b).length) == sides[choice].label


def test_an_edit_against_a_delete_keeps_the_fish_in_sight(pair):
    a, b = pair
    a.commit("delete", delete=[fish_of(a)])
    change(b, sex="F")
    assert (exchange(a, b).conflicts, fish_of(a).sex) == (1, "F")
    conflicts.settle(a, fish_of(a), conflicts.sides(a, fish_of(a))[1][1])
    assert (exchange(a, b).conflicts, len(b.store.all(Fish))) == (0, 1)


def test_a_deleted_lift_stays_while_another_laptops_fish_is_in_it(pair):
    a, b = pair
    (lift,) = a.lifts.values()
    lifts.delete(a, lift)
    b.commit("add", [extra := fish_of(b, 1)._replace(id="extra")])
    reader = snapshot.SnapshotReader(a.path)
    reader.snapshot()
    assert exchange(a, b).conflicts == 1
    assert (a.store.all(Fish), reader.snapshot().contested) == ([extra], [lift])
    with pytest.raises(InputError, match="still use it"):
        a.commit("delete", delete=[lift])
    a.commit("delete", delete=[extra])
    assert a.lifts == reader.snapshot().lifts == {}
    assert exchange(b, a).conflicts == 0
    reader.close()


def test_edits_that_are_impossible_together_are_a_conflict(pair):
    a, b = pair
    change(a, 1, number=5)
    change(b, 1, tag_applied="7001")
    assert exchange(a, b).conflicts == 1


def test_the_checks_run_again(pair):
    a, b = pair
    record(a, 14, "170+", "180+/7001", keep=True)
    record(b, 13, "180+t7001", "190+", site="F02")
    assert "tag-unknown" in [item.finding.code for item in review.review(snapshot.read(a.path))]
    exchange(a, b)
    codes = [item.finding.code for item in review.review(snapshot.read(a.path))]
    assert ("tag-unknown" in codes, codes[0]) == (False, "tag-duplicate")


def test_handing_over_and_each_crews_recency(survey, command, tmp_path):
    record(survey, 13, "165+")
    survey.close()
    command(
        "handover",
        survey.path,
        tmp_path / "south.fishdb",
        "--crew",
        "South",
        "--reward",
        8001,
        8099,
    )
    with Survey(tmp_path / "south.fishdb", Laptop(tmp_path / "other")) as south:
        assert (south.setup.crew_name(south.crew_id), lifts.left_open(south)) == ("South", None)
        assert record(south, 14, "170+", crew="South").open_lift.fish[0].tag_applied == "8001"
        assert "no lifts from crew North after Apr 13" in recency.sentence(
            south.setup, south.lifts.values()
        )
    with Survey(survey.path, Laptop()) as north:
        assert north.setup.crew_name(north.crew_id) == "North"
    assert (
        "already exists"
        in command("handover", survey.path, tmp_path / "south.fishdb", "--crew", "X", refused=True)[
            "error"
        ]
    )


def test_other_surveys_are_refused_by_name_and_a_stick_needs_confirming(path, command, tmp_path):
    stick = tmp_path / "stick"
    for name, lake, year in (
        ("lake", "Mud Lake", 2024),
        ("year", "Test Lake", 2023),
        ("same", "test lake", 2024),
    ):
        command("new", stick / f"{name}.fishdb", "--lake", lake, "--year", year)
    (stick / "cut.fishdb").write_bytes(path.read_bytes()[:50_000])
    for name, words in (
        ("lake", "Mud Lake 2024"),
        ("year", "Test Lake 2023"),
        ("cut", "cut.fishdb is damaged"),
    ):
        assert (
            words
            in command(
                "merge", path, stick / "same.fishdb", stick / f"{name}.fishdb", refused=True
            )["error"]
        )
    assert "created separately" in command("merge", path, stick, refused=True)["error"]
    assert (
        sum("Passed over" in note for note in command("merge", path, stick, "--yes")["notes"]) == 3
    )
    assert command("merge", path, stick)["added"] == 0


def test_a_rule_changed_on_one_of_two_separately_created_surveys_is_no_conflict(
    survey, command, tmp_path
):
    command("new", tmp_path / "b.fishdb", "--lake", "Test Lake", "--year", 2024)
    edit.save_species(survey, survey.setup.species.named("WAE")._replace(minimum=33020))
    assert merge(survey, [tmp_path / "b.fishdb"], confirmed=True).conflicts == 0
    assert (survey.setup.species.named("WAE").minimum, survey.setup.info.acres) == (33020, 1000)


@pytest.mark.parametrize("order", [("North", "South"), ("South", "North")])
def test_the_simulated_lake_split_by_crew(shared, command, write, tmp_path, order):
    folder = shared / "simulated-lake"
    head, *rows = (folder / "catch.csv").read_text().splitlines(keepends=True)
    for crew in order:
        command("new", tmp_path / crew, "--lake", "Lake", "--year", 2024)
        table = write(head + "".join(row for row in rows if f",{crew}," in row))
        command("import", tmp_path / crew, folder / "tag_series.csv", table)
    alone = command("estimate", tmp_path / order[0])["estimates"][0]["warnings"][0]
    assert f"crew {order[1]} seems to be missing" in alone["message"]
    assert command("merge", *(tmp_path / crew for crew in order))["conflicts"] == 0
    found = command("estimate", tmp_path / order[0])["estimates"]
    for got, wanted in zip(
        found, json.loads((folder / "expected.json").read_text())["estimates"], strict=False
    ):
        assert got["days"] == wanted["days"]
        assert [warning["code"] for warning in got["warnings"]] == ["sex-ratio"]
        assert (got["n"], got["lower"]) == pytest.approx((wanted["n"], wanted["lower"]))


def act(survey, chance):
    """One thing that a person might do. Few values, so that laptops often collide."""
    fish, pick = sorted(survey.store.all(Fish)), chance.choice
    made = sorted(survey.lifts.values(), key=lambda lift: lift.id)
    walleye = survey.setup.species.named("WAE")
    what = pick(
        [
            "lift",
            "fish",
            "fish",
            "edit",
            "edit",
            "edit",
            "delete",
            "drop",
            "site",
            "rule",
            "creel",
            "undo",
            "redo",
            "settle",
        ]
    )
    if what == "lift" or not made:
        add_lift(
            survey,
            pick([13, 14]),
            site=pick(["F01", "F02"]),
            latitude=pick([46.5, 46.6]),
            longitude=-88.0,
        )
    elif what == "fish" or not fish:
        survey.commit(what, [Fish(new_id(), pick(made).id, walleye.id, length=40_000)])
    elif what == "edit":
        field, choices = pick(
            [
                ("length", [41_000, 42_000, None]),
                ("sex", "MF"),
                ("number", [1, 4]),
                ("tag_applied", ["1", None]),
                ("lift_id", [x.id for x in made]),
            ]
        )
        survey.commit(what, [pick(fish)._replace(**{field: pick(choices)})])
    elif what == "delete":
        survey.commit(what, delete=[pick(fish)])
    elif what == "drop":
        lifts.delete(survey, pick(made))
    elif what == "site":
        edit.remove(survey, pick(sorted(survey.store.all(Site), key=lambda site: site.id)))
    elif what == "rule":
        edit.save_species(survey, walleye._replace(minimum=pick([33_020, 35_560])))
    elif what == "creel":
        one = Interview("i", "p", APRIL(20), "", pick(["boat", "shore"]))
        parts = [
            one,
            InterviewCatch("c", "i", walleye.id, pick([1, 2])),
            Count(new_id(), APRIL(20), 600, "", "boat", 1),
        ]
        survey.commit(what, parts) if chance.random() < 0.7 else survey.commit(
            what, delete=parts[:2] if survey.store.get(Interview, "i") else []
        )
    elif what == "settle":
        for contested in snapshot.read(survey.path).contested[:1]:
            conflicts.settle(survey, contested, pick(conflicts.sides(survey, contested)[1]))
    else:
        getattr(survey, what)()


@settings(max_examples=7)
@given(st.integers(0, 10**9))
def test_three_laptops_converge_whatever_the_order_and_their_clocks(
    templates, tmp_path_factory, seed
):
    chance, folder, real = random.Random(seed), tmp_path_factory.mktemp("three"), history.new_change

    def wrong_clock(*args):
        return real(*args)._replace(at=f"{chance.randrange(1999, 2040)}-01-01T00:00:00+00:00")

    with contextlib.ExitStack() as stack:
        stack.enter_context(mock.patch.object(history, "new_change", wrong_clock))
        stack.enter_context(
            mock.patch("fieldapp.sync.safety.back_up", return_value=mock.Mock(second=""))
        )
        laptops = [
            stack.enter_context(
                Survey(
                    shutil.copy(templates / "north.fishdb", folder / f"{n}.fishdb"),
                    Laptop(folder / n),
                )
            )
            for n in "abc"
        ]
        for _ in range(60):
            one, other = chance.sample(laptops, 2)
            if chance.random() < 0.2:
                merge(one, [other.path])
            else:
                with contextlib.suppress(*PLAIN_ERRORS):
                    act(one, chance)
        written = {row for one in laptops for row in sql(one.path, "SELECT id, data FROM revision")}
        a, b, c = chance.sample(laptops, 3)
        for one, others in ((a, [b, c]), (c, [b, a]), (b, [a])):
            merge(one, [other.path for other in others])
        # A file that takes the whole history at once must come to the same.
        fresh = stack.enter_context(
            Survey(
                shutil.copy(templates / "north.fishdb", folder / "d.fishdb"), Laptop(folder / "d")
            )
        )
        merge(fresh, [b.path])
        assert contents(a.path) == contents(b.path) == contents(c.path) == contents(fresh.path)
        assert set(contents(a.path)["revisions"]) == written
        assert sql(a.path, "PRAGMA foreign_key_check") == []


def test_keeping_a_lift_that_another_laptop_deleted_brings_back_its_fish(pair):
    a, b = pair
    (lift,) = a.lifts.values()
    lifts.delete(a, lift)
    b.commit("edit", [lift := lift._replace(comment="windy")])
    exchange(a, b)
    conflicts.settle(a, lift, conflicts.sides(a, lift)[1][0])
    assert (exchange(a, b).conflicts, len(b.store.all(Fish))) == (0, 2)


def test_undo_passes_over_a_change_that_another_laptop_has_built_on(pair):
    a, b = pair
    change(a, 1, comment="first")
    change(a, sex="F")
    merge(b, [a.path])
    change(b, sex="U")
    merge(a, [b.path])
    with pytest.raises(PLAIN_ERRORS, match="passed over"):
        a.undo()
    a.undo()
    assert (fish_of(a).sex, fish_of(a, 1).comment) == ("U", "")


def test_two_laptops_backups_of_one_name_are_both_merged(pair, path, command, tmp_path):
    for day, laptop in enumerate(pair, 14):
        record(laptop, day)
        command("backup", shutil.copy(laptop.path, tmp_path / "Lake.fishdb"), tmp_path / "stick")
    assert command("merge", path, tmp_path / "stick")["added_by_table"] == {"lift": 2}

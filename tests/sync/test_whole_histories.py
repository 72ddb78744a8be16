"""Torn copies and flipped bits: what is whole is taken, and what is not is named."""

import contextlib
import hashlib
import shutil
import sqlite3
from pathlib import Path

import pytest

from db import backups, digest
from db.errors import DamagedError
from db.records import Fish
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from fieldapp.sync import safety
from tests.benchmarks import bad_copies
from tests.support import alter_bytes, as_format_1, contents, lengths, record, sql


@pytest.fixture
def crew(path, tmp_path):
    """Another laptop's closed file, with two walleyes and a count of 40 perch."""
    copy = Path(shutil.copy(path, tmp_path / "crew.fishdb"))
    with Survey(copy, Laptop(tmp_path / "crew")) as survey:
        survey.laptop.remember(recorder="B")
        record(survey, 13, "165+", "170+", "yep *40")
    # Windows' SQLite leaves old copies of rows in unused space, where a flipped bit does no harm.
    with contextlib.closing(sqlite3.connect(copy)) as link:
        link.executescript("PRAGMA secure_delete = ON; VACUUM")
    return copy


@pytest.fixture
def stick(crew, tmp_path):
    return Path(shutil.copy(crew, tmp_path / "stick.fishdb"))


def perch(path):
    return [row[0] for row in sql(path, "SELECT count FROM catch WHERE species = 'YEP'")]


def flip_the_count(path):
    return alter_bytes(path, b'"number":40', b'"number":50')


def lose_a_fish(path):
    """What a copy holds whose start is from after a save, and whose rest is from before it."""
    sql(path, "DELETE FROM revision WHERE data LIKE '%\"length\":43180%'")
    sql(path, "DELETE FROM fish WHERE length = 43180")


def test_the_digest_is_the_one_that_the_manual_describes():
    change, row = (
        ("c", "do", "add é", "A", "L", "T", None),
        ("c", "crew", "r", "v", None, 1, None, "{}"),
    )
    total = int(
        hashlib.sha256(b"c\x1fcrew\x1fr\x1fv\x1fNone\x1f1\x1fNone\x1f{}").hexdigest()[:32], 16
    )
    text = f"c\x1fdo\x1fadd é\x1fA\x1fL\x1fT\x1fNone\x1f{2 * total}"
    assert digest.of_whole(change, [row, row]) == hashlib.sha256(text.encode()).hexdigest()[:32]


@pytest.mark.parametrize("old_format", [False, True])
def test_a_change_without_its_revisions_is_named_and_comes_with_a_good_copy(
    path, crew, stick, command, old_format
):
    lose_a_fish(as_format_1(stick) if old_format else stick)
    merged = command("merge", path, stick, status=1)
    assert merged["missing"] == [
        {"what": "“add 17.0 in male walleye” by B", "found_in": "stick.fishdb"}
    ]
    assert (lengths(path), perch(path)) == ([16.5], [40])
    assert "Nothing new" not in command("merge", path, stick, text=True, status=1)
    assert command("check", path, status=1)["findings"][0]["code"] == "work-missing"
    assert command("merge", path, crew)["missing"] == []
    assert contents(path) == contents(crew)


@pytest.mark.parametrize("old_format", [False, True])
def test_a_flipped_count_is_never_taken_in(path, crew, stick, command, old_format):
    flip_the_count(as_format_1(stick) if old_format else stick)
    assert "add 40 × unmeasured yellow perch" in command("merge", path, stick, text=True, status=1)
    assert (lengths(path), perch(path)) == ([16.5, 17], [])
    assert (command("merge", path, crew)["conflicts"], perch(path)) == (0, [40])


def test_fish_wait_for_a_lift_whose_own_change_is_damaged(path, crew, stick, command):
    alter_bytes(stick, b'"gear":"fyke"', b'"gear":"fyje"')
    assert len(command("merge", path, stick, status=1)["missing"]) == 4
    assert sql(path, "SELECT count(*) FROM lift") == [(0,)]
    command("merge", path, crew)
    assert contents(path) == contents(crew)


def test_a_fish_that_was_deleted_and_brought_back_arrives_without_its_first_change(
    path, crew, command, tmp_path
):
    with Survey(crew, Laptop(tmp_path / "crew")) as survey:
        survey.undo()
        survey.redo()
    sql(crew, "UPDATE revision SET data = '{}' WHERE data LIKE '%:40,%' AND generation = 1")
    assert len(command("merge", path, crew, status=1)["missing"]) == 1
    assert perch(path) == [40]


def test_damage_to_what_is_already_here_is_mentioned_and_harms_nothing(path, crew, stick, command):
    command("merge", path, crew)
    merged = command("merge", path, flip_the_count(stick))
    assert (merged["missing"], perch(path)) == ([], [40])
    assert "stick.fishdb is damaged" in merged["notes"][0]


@pytest.mark.parametrize("old_format", [False, True])
def test_a_change_whose_id_is_no_longer_text_is_named_and_comes_with_a_good_copy(
    path, crew, stick, command, old_format
):
    if old_format:
        as_format_1(stick)
    # One flipped bit in a row's header makes SQLite read text as a blob.
    sql(stick, "UPDATE change SET id = CAST(id AS BLOB) WHERE label LIKE 'add 17.0%'")
    merged = command("merge", path, stick, status=1)
    assert merged["missing"] == [{"what": "a change to 1 fish record", "found_in": "stick.fishdb"}]
    assert (lengths(path), perch(path)) == ([16.5], [40])
    assert command("merge", path, crew)["missing"] == []
    assert contents(path) == contents(crew)
    mended = command("merge", stick, crew)
    assert (mended["missing"], mended["conflicts"]) == ([], 0)
    assert (lengths(stick), perch(stick)) == ([16.5, 17], [40])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'"number":40', b'"number":50'),  # another number
        (b'"number":40', b'"number";40'),  # not JSON
        (b'"number":40', b'"numbe\xf2":40'),  # not text
        (b"2024-04-13", b"2024-04-12"),  # in the table, where the history is right
        (b"2024-04-13", b"2024-24-13"),  # no date at all
        (b"CREATE TABLE decline", b"CREATE TABL\xc5 decline"),  # a definition that is not text
        (b"water_c FLOAT", b"water_b FLOAT"),  # a column's name
        (b"2540.0 AS", b"2560.0 AS"),  # the view's inches
    ],
)
def test_check_and_backup_never_call_a_flipped_file_sound_and_a_good_copy_mends_it(
    crew, stick, command, tmp_path, old, new
):
    alter_bytes(stick, old, new)
    assert "stick.fishdb is damaged" in command("check", stick, refused=True)["error"]
    with pytest.raises(DamagedError):
        safety.back_up(stick, Laptop(), "lift")
    if new == b"2024-24-13":
        assert "damaged" in command("summary", stick, refused=True)["error"]
    assert command("merge", stick, crew)["conflicts"] == 0
    assert (contents(stick), lengths(stick)) == (contents(crew), [16.5, 17])
    assert (tmp_path / "stick before repair.fishdb").read_bytes().count(new) == 1
    command("check", stick)


def test_a_backup_by_hand_of_a_flipped_survey_has_the_right_count_and_says_so(
    stick, command, tmp_path
):
    before = flip_the_count(stick).read_bytes()
    made = command("backup", stick, tmp_path / "kept", status=1)
    assert "Not whole: “add 40 × unmeasured yellow perch” by B" in made["notes"][0]
    assert (perch(made["backup"]), stick.read_bytes()) == ([40], before)


def test_with_no_good_copy_a_repair_keeps_what_was_shown_until_one_comes(
    path, crew, stick, command, tmp_path
):
    alter_bytes(stick, b'"gear":"fyke"', b'"gear":"fyje"')
    assert "kept as last shown" in command("repair", stick, text=True, status=1)
    assert "[record-unproved] F01 on Apr 13" in command("check", stick, text=True, status=1)
    command("merge", path, stick)
    assert sql(path, "SELECT DISTINCT gear FROM catch") == [("fyke",)]
    assert (lengths(path), perch(path)) == ([16.5, 17], [40])
    with Survey(crew, Laptop(tmp_path / "crew")) as survey:
        survey.commit("edit", [lift._replace(gear="trap") for lift in survey.lifts.values()])
    merged = command("merge", path, crew)
    assert (merged["conflicts"], merged["missing"]) == (0, [])
    assert sql(path, "SELECT DISTINCT gear FROM catch") == [("trap",)]


def test_a_repair_takes_the_damaged_change_from_a_backup(crew, stick, command):
    backups.back_up(stick, "lift")
    assert command("repair", flip_the_count(stick))["missing"] == []
    assert contents(stick) == contents(crew)
    assert "nothing to repair" in command("repair", stick, text=True)


def test_a_flipped_backup_is_restored_as_far_as_it_is_whole(crew, stick, command, tmp_path):
    flip_the_count(stick)
    restored = command("restore", stick, tmp_path / "new.fishdb", status=1)
    assert ("Not whole" in restored["notes"][1], perch(tmp_path / "new.fishdb")) == (True, [40])
    before = contents(crew)
    assert command("restore", stick, crew)["missing"] == []  # the survey had that change whole
    assert contents(crew) == before


def test_undo_does_not_bring_back_a_damaged_value(crew, tmp_path):
    with Survey(crew, Laptop(tmp_path / "crew")) as survey:
        (tally,) = (fish for fish in survey.store.all(Fish) if fish.number == 40)
        survey.commit("edit", [tally._replace(number=41)])
    with Survey(flip_the_count(crew), Laptop(tmp_path / "crew")) as survey:
        with pytest.raises(DamagedError):
            survey.undo()
        assert perch(crew) == [41]


def test_a_sample_of_the_benchmarks_torn_copies_and_flipped_bits():
    counts, faults = bad_copies.run(16)
    assert faults == []
    assert min(counts["torn", "named"], counts["flipped", "named"]) >= 8

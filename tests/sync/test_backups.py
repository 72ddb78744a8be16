import shutil

import pytest

from db import backups
from db.errors import StorageError
from fieldapp.sync import safety
from tests.benchmarks import faults
from tests.support import lengths, record, sql


def wreck(path, table):
    ((page, size),) = sql(
        path,
        "SELECT rootpage, (SELECT * FROM pragma_page_size) FROM sqlite_master WHERE name = ?",
        table,
    )
    with path.open("rb+") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)


def test_backup_of_an_open_survey_and_a_restore_that_keeps_the_current_file(
    survey, command, tmp_path
):
    recorder = record(survey, 13, "165+")
    made = command("backup", survey.path, tmp_path / "stick" / "spring")["backup"]
    recorder.submit("170+")
    assert "already open" in command("restore", made, survey.path, refused=True)["error"]
    survey.close()
    aside = command("restore", made, survey.path)["previous"]
    assert (lengths(survey.path), lengths(aside)) == ([16.5], [16.5, 17])
    command("merge", survey.path, aside)
    assert lengths(survey.path) == [16.5, 17]


def test_a_bad_backup_or_another_lakes_is_not_restored(path, demo_path, command, tmp_path):
    before = path.read_bytes()
    assert "Demo Lake 2025" in command("restore", demo_path, path, refused=True)["error"]
    wreck(spoilt := shutil.copy(path, tmp_path / "spoilt.fishdb"), "fish_by_lift")
    assert "damaged" in command("restore", spoilt, path, refused=True)["error"]
    assert path.read_bytes() == before


def test_rotation_keeps_the_latest_the_last_of_each_day_and_those_made_by_hand(path):
    folder = backups.folder_of(path)
    folder.mkdir()
    for n in range(1, 41):  # the clock runs backwards, which must not matter
        (
            folder
            / (
                f"north backup {n:05d} 2024-04-{30 - (n - 1) // 10} 1200 "
                f"{'manual' if n == 3 else 'lift'}.fishdb"
            )
        ).touch()
    backups.back_up(path, "lift")
    assert [backup.number for backup in backups.listed(folder, "north")] == [
        *range(41, 32, -1),
        30,
        20,
        10,
        3,
    ]


def test_imports_and_merges_are_backed_up_first(pair, command, write):
    a, b = pair
    record(b, 14, "170+")
    a.close()
    command("merge", a.path, b.path)
    command("import", a.path, write("date,species,length\n2024-04-15,WAE,18\n"))
    made = [
        (backup.reason, lengths(backup.path)) for backup in safety.known_backups(a.path, a.laptop)
    ]
    assert made == [("import", [14, 16.5, 17]), ("merge", [14, 16.5])]


def test_the_second_folder_is_used_when_present_and_its_loss_is_said(survey, tmp_path, monkeypatch):
    stick = tmp_path / "stick"
    survey.laptop.remember(backup_folder=str(stick))
    assert "not plugged in" in safety.back_up(survey.path, survey.laptop, "lift").second
    stick.mkdir()
    safety.back_up(survey.path, survey.laptop, "lift")
    assert len(list(stick.iterdir())) == 1
    copy = shutil.copyfile

    def pull_the_stick(source, target):
        copy(source, target)
        shutil.rmtree(stick)

    monkeypatch.setattr(shutil, "copyfile", pull_the_stick)
    done = safety.back_up(survey.path, survey.laptop, "lift")
    assert (done.second_failed, done.path.exists()) == (True, True)
    assert "Is the drive still there" in done.second


@pytest.mark.parametrize("table", ["fish", "revision"])
def test_damage_is_noticed_and_the_latest_good_backup_offered(survey, command, table):
    recorder = record(survey, 13, "165+")
    good, newer = (safety.back_up(survey.path, survey.laptop, "lift").path for _ in range(2))
    recorder.submit("170+")
    survey.close()
    newer.write_bytes(newer.read_bytes()[:-100])
    wreck(survey.path, table)
    with pytest.raises(StorageError, match="damaged"):
        backups.back_up(survey.path, "lift")
    assert good.name in command("check", survey.path, refused=True)["error"]
    command("restore", good, survey.path)
    assert lengths(survey.path) == [16.5, 17]


def test_killed_at_random_moments():
    kills = 40 if hasattr(faults.os, "fork") else 12  # without fork, each must start Python anew
    assert faults.in_own_process(kills).endswith(
        "0 lost a confirmed record or left a damaged file.\n"
    )

"""`fieldapp.read_survey`, as a notebook uses it."""

import datetime as dt
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import fieldapp
from db.errors import StorageError
from fieldapp.survey.setup import own_fields
from tests import agency
from tests.exchange.test_personal_fields import PROTOCOL, SECRET
from tests.parties import save_interview
from tests.support import record, sql

ROOT = Path(__file__).parents[2]


def test_the_manuals_example_gives_the_programs_estimate(demo_path, command, monkeypatch):
    manual = (ROOT / "docs/notebooks.md").read_text("utf-8")
    [example] = re.findall(r"```python\n(.*?)```", manual, re.S)
    monkeypatch.chdir(demo_path.parent)
    names = {}
    exec(example, names)
    [expected] = [
        one
        for one in command("estimate", demo_path)["estimates"]
        if (one["species"], one["group"]) == ("WAE", "legal")
    ]
    census = names["census"]
    assert (census.n, census.lower, census.upper) == tuple(
        expected[name] for name in ("n", "lower", "upper")
    )


def test_it_reads_what_was_typed_while_the_survey_is_open(survey):
    record(survey, 13, "165+", "yep", "*25")
    record(survey, 14)
    frames = fieldapp.read_survey(str(survey.path))
    catch = frames["catch"][["date", "length_in", "count", "tag_applied", "effective"]]
    expected = {
        "date": pd.Series([dt.date(2024, 4, day) for day in (13, 13, 14)], dtype="datetime64[s]"),
        "length_in": [16.5, None, None],
        "count": pd.array([1, 25, None], dtype="Int64"),
        "tag_applied": pd.array(["04401", None, None], dtype="string"),
        "effective": pd.array([True] * 3, dtype="boolean"),
    }
    pd.testing.assert_frame_equal(catch, pd.DataFrame(expected))
    assert list(frames["lifts"]["date"].dt.day) == [13, 14]
    assert frames["survey"].loc[0, ["lake", "length_unit"]].tolist() == ["Test Lake", "in"]
    record(survey, 15, "170-")  # nothing is left holding the file
    assert len(fieldapp.read_survey(survey.path)["catch"]) == 4


def test_a_format_1_file_is_read_like_its_export_and_left_as_it_was(tmp_path, command, blank):
    folder = tmp_path / "old"
    folder.mkdir()
    path = Path(shutil.copy(ROOT / "tests/db/format-1.fishdb", folder))
    before = path.read_bytes()
    with pytest.warns(UserWarning, match="laptops disagree on 1 record") as warned:
        frames = fieldapp.read_survey(path)
        named = fieldapp.read_survey(path, with_names=True)
    assert warned[0].filename == __file__
    assert (list(folder.iterdir()), path.read_bytes()) == ([path], before)

    command("export", path, tmp_path / "export")
    exported = {
        one.stem: pd.read_csv(one, dtype=str) for one in (tmp_path / "export").glob("*.csv")
    }
    del exported["dictionary"]
    assert len(exported) > 10
    for name, table in exported.items():
        frame = frames[name].drop(columns="unreadable", errors="ignore")
        assert (list(frame), len(frame)) == (list(table), len(table)), name
    [time] = exported["counts"]["time"]
    assert frames["counts"]["time"].tolist() == [pd.to_timedelta(f"{time}:00")]
    ages = exported["ages"]["age"]
    assert frames["ages"]["unreadable"].tolist() == (ages == "unreadable").tolist()
    assert frames["ages"]["age"].sum() == pd.to_numeric(ages, errors="coerce").sum()

    assert set(named["tag_returns"]) - set(frames["tag_returns"]) == {"angler", "address"}
    assert named["tag_returns"]["angler"].tolist() == [*sql(path, "SELECT name FROM contact")[0]]
    # A column has the same dtype whether or not there is anything in it.
    for name, empty in fieldapp.read_survey(blank).items():
        assert empty.dtypes.to_dict() == frames[name].dtypes.to_dict(), name


def test_personal_answers_come_only_when_asked_for(tmp_path):
    with agency.opened(tmp_path, PROTOCOL) as survey:
        save_interview(survey, own=f'{{"guided":true,"postal_code":"{SECRET}"}}')
        named = fieldapp.read_survey(survey.path, with_names=True)["interviews"]
        assert (named["postal_code"].tolist(), named["guided"].dtype) == ([SECRET], "boolean")
        assert "postal_code" not in fieldapp.read_survey(survey.path)["interviews"]
        own_fields.remove(survey, own_fields.declarations(survey.setup.settings)[0])
        assert "postal_code" not in fieldapp.read_survey(survey.path)["interviews"]


def test_an_answer_that_no_longer_fits_its_field_is_kept_as_text(tmp_path):
    with agency.opened(tmp_path, PROTOCOL) as survey:
        save_interview(survey, own='{"guided":"by a friend"}')
        guided = fieldapp.read_survey(survey.path)["interviews"]["guided"]
    assert guided.tolist() == ["by a friend"]


def test_what_is_not_a_survey_is_refused_by_name(tmp_path, write):
    with pytest.raises(StorageError, match="There is no survey at"):
        fieldapp.read_survey(tmp_path / "missing.fishdb")
    with pytest.raises(StorageError, match=r"table\.csv is not a fieldapp survey"):
        fieldapp.read_survey(write("tag\n1\n"))
    assert not (tmp_path / "missing.fishdb").exists()


def test_pandas_waits_for_the_first_call():
    # The window's and the command line's own start-ups are checked in tests/cli.
    script = "import sys; from fieldapp import read_survey; print('pandas' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=ROOT
    )
    assert done.stdout.split() == ["False"]

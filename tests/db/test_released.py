"""A file of each released format opens whole. These files are never remade."""

import shutil
from pathlib import Path

import pytest

from db import schema
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.support import record, sql

FILES = sorted(Path(__file__).parent.glob("format-*.fishdb"))


@pytest.mark.parametrize("kept", FILES, ids=lambda path: path.stem)
def test_every_stored_value_and_the_estimate_survive(kept, tmp_path, command):
    path, before = (Path(shutil.copy(kept, tmp_path / name)) for name in ("opened", "before"))
    # The three days that tests/ui/test_real_window.py works out by hand.
    assert round(command("estimate", path)["estimates"][0]["n"], 2) == 25.23
    for (table,) in sql(before, "SELECT name FROM sqlite_master WHERE type = 'table'"):
        columns = ", ".join(f'"{row[1]}"' for row in sql(before, f'PRAGMA table_info("{table}")'))
        query = f'SELECT {columns} FROM "{table}"'
        assert table == "alembic_version" or set(sql(before, query)) <= set(sql(path, query))
    assert "merge-conflict" in [f["code"] for f in command("check", path, status=1)["findings"]]
    command("report", path, tmp_path / "season.pdf", "--season")
    with Survey(path, Laptop()) as survey:
        assert record(survey, 16, "170+").open_lift.fish[0].tag_applied


def test_the_present_format_has_a_file_with_every_kind_of_record(tmp_path):
    newest = shutil.copy(FILES[-1], tmp_path)
    assert sql(newest, "PRAGMA user_version") == [(schema.FORMAT_VERSION,)]
    tables = [table.name for table in schema.TABLES.values()]
    assert [name for name in tables if not sql(newest, f'SELECT id FROM "{name}"')] == []

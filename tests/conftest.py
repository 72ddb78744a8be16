import contextlib
import datetime as dt
import gc
import json
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from db import history
from fieldapp import cli, clock, demo
from fieldapp.protocol import typed_dates
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import create, edit
from tests.results.lakes import michigamme_tables
from tests.support import APRIL, AUTHOR, record

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_collection_finish():
    """Collect garbage as seldom as the program does, which saves a fifth of the tests' time."""
    gc.set_threshold(*cli.GC_THRESHOLDS)
    gc.freeze()


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("FIELDAPP_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def coarse_figures(monkeypatch):
    """No test looks at the pixels of a report's figures, which take most of its time."""
    monkeypatch.setattr("fieldapp.reports.documents.manuscript._FIGURE_DPI", 20)
    monkeypatch.setattr("fieldapp.reports.documents.document._PLOT_DPI", 20)


@pytest.fixture(autouse=True)
def date_order(monkeypatch):
    """The computer writes its dates month first. Call this to give it another order."""

    def set_order(order):
        monkeypatch.setattr(typed_dates, "computer_order", lambda: order)

    set_order("month first")
    return set_order


@pytest.fixture
def shared():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data in ../shared/data is not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def templates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("templates")
    info = create.new_info("Test Lake", 2024, 1000, APRIL(10), APRIL(30))
    north = edit.crew_with_tags(
        "North", {"reward": ("04401", "04999"), "non-reward": ("7001", "7999")}
    )
    create.create_survey(create.draft(folder / "north.fishdb", info), AUTHOR, north)
    create.create_survey(
        create.draft(folder / "blank.fishdb", create.new_info("Lake", 2024)), AUTHOR
    )
    demo.create_demo(folder / "demo.fishdb")
    return folder


@pytest.fixture
def path(templates, tmp_path):
    """A survey of April 2024 with crew North, reward tags from 04401 and others from 7001."""
    return Path(shutil.copy(templates / "north.fishdb", tmp_path))


@pytest.fixture
def blank(templates, tmp_path):
    return Path(shutil.copy(templates / "blank.fishdb", tmp_path))


@pytest.fixture
def demo_path(templates, tmp_path):
    return Path(shutil.copy(templates / "demo.fishdb", tmp_path))


@pytest.fixture
def survey(path):
    with Survey(path, Laptop()) as opened:
        yield opened


@pytest.fixture
def command(capsys, qapp):
    """Runs the command line, and gives the JSON, or with `refused` the message too.

    With `qapp` there first, a PDF cannot start a kind of Qt application that windows cannot use.
    """

    def run(*args, refused=False, text=False, status=0):
        capsys.readouterr()
        got = cli.run([*map(str, args), *([] if text else ["--json"])])
        out, err = capsys.readouterr()
        assert got == (2 if refused else status), err
        if text:
            return err if refused else out
        data = json.loads(out)
        if refused:
            assert err.strip() == data["error"]
        return data

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(text, name="table.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write_file


@pytest.fixture
def pair(survey, tmp_path):
    """Two laptops, A and B, with copies of a survey that has one lift of two fish."""
    record(survey, 13, "165+", "140+")
    survey.close()
    with contextlib.ExitStack() as stack:
        laptops = {name: Laptop(tmp_path / name) for name in "AB"}
        for name, laptop in laptops.items():
            laptop.remember(recorder=name)
            shutil.copy(survey.path, tmp_path / f"{name}.fishdb")
        yield [
            stack.enter_context(Survey(tmp_path / f"{n}.fishdb", laptop))
            for n, laptop in laptops.items()
        ]


@pytest.fixture
def michigamme(command, tmp_path):
    path = tmp_path / "michigamme.fishdb"
    command("new", path, "--lake", "Michigamme", "--year", 2006, "--acres", 4292)
    command("import", path, *michigamme_tables(tmp_path))
    return path


@pytest.fixture
def set_clock(monkeypatch):
    """Gives a function that stops the laptop's clock at a moment like `2024-05-17 23:50`.

    May 17, 2024 was a Friday, and April 13 a Saturday.
    """

    def stop_at(text):
        moment = dt.datetime.fromisoformat(text)

        class Stopped(dt.datetime):
            @classmethod
            def now(cls, tz=None):
                return moment

        monkeypatch.setattr(clock, "now", lambda: moment)
        # Storage lies below the application's clock, and stamps each change by its own.
        monkeypatch.setattr(history, "dt", SimpleNamespace(**vars(dt) | {"datetime": Stopped}))

    return stop_at

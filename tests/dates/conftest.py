"""A clock that tests set. May 17, 2024 was a Friday, and April 13 a Saturday."""

import datetime as dt
from types import SimpleNamespace

import pytest

from db import history
from fieldapp import clock
from tests.window.conftest import launch, themed

__all__ = ["launch", "themed"]


@pytest.fixture
def set_clock(monkeypatch):
    """Gives a function that stops the laptop's clock at a moment like `2024-05-17 23:50`."""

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

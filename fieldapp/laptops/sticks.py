"""Finding the survey files on a stick, or in any folder."""

import os
from pathlib import Path
from typing import NamedTuple

from db import backups
from db.history import Progress
from fieldapp.setup.create import SUFFIX

# What is in these was deleted on purpose, or is the system's own.
_NOT_SEARCHED = ("$recycle.bin", "system volume information")
_COMPANIONS = ("-journal", ".lock")


class Found(NamedTuple):
    files: list[Path]  # in the order to read them
    unreadable: list[OSError]  # one for each folder that could not be listed


def search(folder: Path, progress: Progress = lambda _: None) -> Found:
    """Find every file named like a survey, at any depth. Backups come last, newest first."""
    found = Found(files=[], unreadable=[])
    for parent, folders, names in os.walk(folder, onerror=found.unreadable.append):
        progress(0)
        folders[:] = [
            name
            for name in folders
            if not name.startswith(".") and name.lower() not in _NOT_SEARCHED
        ]
        found.files.extend(Path(parent, name) for name in names if _is_survey_name(name))
    found.files.sort(key=_reading_order)
    return found


def _is_survey_name(name: str) -> bool:
    """A copy may have gained an ending, as in `Lake.fishdb (1)`, or lost its letter case."""
    return SUFFIX in name.lower() and not name.startswith(".") and not name.endswith(_COMPANIONS)


def _reading_order(path: Path) -> tuple[bool, int, Path]:
    backup = backups.parsed(path)
    return backup is not None, -backup.number if backup else 0, path

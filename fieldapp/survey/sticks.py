"""Finding the survey files on a stick, or in any folder."""

import os
import zipfile
from pathlib import Path
from typing import NamedTuple

from db import backups
from db.history import Progress
from fieldapp.survey.setup.create import SUFFIX

# What is in these was deleted on purpose, or is the system's own.
_NOT_SEARCHED = ("$recycle.bin", "system volume information")
_COMPANIONS = ("-journal", ".lock", ".zip")


class FoundFiles(NamedTuple):
    """What a search of a folder found, and what it could not look into."""

    files: list[Path]  # in the order to read them
    unreadable: list[OSError]  # one for each folder that could not be listed
    zipped: list[Path]  # zip files that have a survey inside


def search(folder: Path, progress: Progress = lambda _: None) -> FoundFiles:
    """Find every file named like a survey, at any depth. Backups come last, newest first."""
    found = FoundFiles(files=[], unreadable=[], zipped=[])
    for parent, folders, names in os.walk(folder, onerror=found.unreadable.append):
        progress(0)  # which lets the user cancel the search of a large drive
        # os.walk goes only into the folders that are left in this list.
        folders[:] = [
            name
            for name in folders
            if not name.startswith(".") and name.lower() not in _NOT_SEARCHED
        ]
        found.files.extend(Path(parent, name) for name in names if _is_survey_name(name))
        zips = (Path(parent, name) for name in names if name.lower().endswith(".zip"))
        found.zipped.extend(filter(_holds_a_survey, zips))
    found.files.sort(key=_reading_order)
    return found


def _is_survey_name(name: str) -> bool:
    """Say whether a file is named like a survey.

    A copy may have gained an ending, as in `Lake.fishdb (1)`, or lost its letter case.
    """
    is_companion = name.startswith("._") or name.lower().endswith(_COMPANIONS)  # ._ is a Mac's
    return SUFFIX in name.lower() and not is_companion


def _holds_a_survey(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return any(map(_is_survey_name, archive.namelist()))
    except (OSError, zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def _reading_order(path: Path) -> tuple[int, int, Path]:
    """Give a key that sorts surveys first, and then backups from the newest."""
    backup = backups.parsed(path)
    if backup is None:
        return 0, 0, path
    return 1, -backup.number, path

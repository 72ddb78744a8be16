"""When backups are made, where they go, and which to go back to."""

import contextlib
import tempfile
from pathlib import Path
from typing import NamedTuple

from db import backups
from db.backups import Backup
from db.errors import StorageError
from db.records import SurveyInfo
from db.store import Store
from fieldapp.errors import Refusal
from fieldapp.laptop import Laptop
from fieldapp.values import folded


class Done(NamedTuple):
    path: Path
    second: str  # what became of the second copy, if one is wanted
    second_failed: bool = False


def _second(survey: Path, laptop: Laptop) -> tuple[Path | None, str]:
    """Laptops may share a stick, so there each names its own series."""
    folder = laptop.get("backup_folder")
    return Path(folder) if folder else None, f"{survey.stem} {laptop.get('id')[:6]}"


def back_up(survey: Path, laptop: Laptop, reason: str) -> Done:
    """Beside the survey, which must succeed; then to the second folder, if it is there."""
    made = backups.back_up(survey, reason)
    folder, series = _second(survey, laptop)
    if folder is None:
        return Done(made, "")
    if not folder.is_dir():
        return Done(made, f"{folder} is not plugged in, so there is no second copy.")
    try:
        backups.back_up(made, reason, folder, series)
    except StorageError as error:
        return Done(made, f"The second copy failed. {error}", second_failed=True)
    return Done(made, f"A second copy is in {folder}.")


def known_backups(survey: Path, laptop: Laptop) -> list[Backup]:
    """Newest first, those beside the survey ahead of the second folder's."""
    folder, series = _second(survey, laptop)
    return backups.listed(backups.folder_of(survey), survey.stem) + (
        backups.listed(folder, series) if folder else []
    )


def latest_good(survey: Path, laptop: Laptop) -> Backup | None:
    for backup in known_backups(survey, laptop):
        try:
            backups.require_sound(backup.path)
        except StorageError:
            continue
        return backup
    return None


def info_of(path: Path) -> SurveyInfo:
    store = Store.open(path, read_only=True)
    try:
        return store.all(SurveyInfo)[0]
    finally:
        store.close()


def same_lake(one: SurveyInfo, other: SurveyInfo) -> bool:
    return (folded(one.lake), one.year) == (folded(other.lake), other.year)


def restore(backup: Path, survey: Path) -> tuple[Path | None, list[str]]:
    """Returns where the file that was there has been kept, and what to tell the user."""
    theirs, damaged = info_of(backup), False
    try:
        backups.require_sound(survey)
        ours = info_of(survey)
    except StorageError:
        ours, damaged = theirs, True  # or gone, which is what a restore is for
    if ours.origin != theirs.origin and not same_lake(ours, theirs):
        raise Refusal(
            f"{backup.name} is of {theirs.lake} {theirs.year}, but {survey.name} is of "
            f"{ours.lake} {ours.year}."
        )
    aside = backups.restore(backup, survey)
    lines = [f"Restored {survey.name}."]
    if aside:
        lines.append(f"The file that was there is now {aside.name}.")
    if aside and damaged:
        saved = _salvage(aside, survey)
        lines.append(
            "Everything entered since the backup was recovered from it."
            if saved
            else "It could not be read: anything entered since the backup must be entered again."
        )
    return aside, lines


def _salvage(damaged: Path, survey: Path) -> bool:
    from db import union

    with contextlib.suppress(StorageError, ValueError), contextlib.ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        if backups.history_is_sound(copy := backups.private_copy(damaged, Path(scratch))):
            old = stack.enter_context(contextlib.closing(Store.open(copy, read_only=True)))
            new = stack.enter_context(contextlib.closing(Store.open(survey)))
            if old.creations() & new.creations():
                new.absorb([union.Tables(stack.enter_context(old.reading()))], lambda _: None)
                return True
    return False

"""Verified copies of a survey, their rotation, and putting one back."""

import contextlib
import datetime as dt
import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from db import files
from db.errors import DamagedError, StorageError
from db.records import new_id

_NAME = re.compile(r"(.+) backup (\d{5,}) (\d{4}-\d\d-\d\d) (\d{4}) (\w+)\.fishdb")
_LATEST_KEPT, _DAYS_KEPT = 8, 14
BY_HAND = "manual"  # never rotated away


class Backup(NamedTuple):
    path: Path
    series: str  # the survey's name, and on a shared stick the laptop's
    number: int  # orders them, since the clock may be wrong
    day: str
    time: str
    reason: str

    def __str__(self) -> str:
        return f"{self.day} {self.time[:2]}:{self.time[2:]} ({self.reason})"


def folder_of(survey: Path) -> Path:
    return survey.with_name(f"{survey.stem} backups")


def parsed(path: Path) -> Backup | None:
    parts = _NAME.fullmatch(path.name)
    return Backup(path, parts[1], int(parts[2]), parts[3], parts[4], parts[5]) if parts else None


def listed(folder: Path, series: str) -> list[Backup]:
    """Newest first."""
    found = filter(None, map(parsed, folder.iterdir())) if folder.is_dir() else ()
    return sorted((b for b in found if b.series == series), key=lambda backup: -backup.number)


def require_sound(path: Path, name: str | None = None, *, thorough: bool = True) -> None:
    """The thorough check also compares each index with its table."""
    files.require_survey(path)
    with (
        files.plain_errors("check", Path(name or path)),
        files.connect(path.resolve(), read_only=True) as connection,
    ):
        verdict = connection.exec_driver_sql(
            f"PRAGMA {'integrity' if thorough else 'quick'}_check(1)"
        ).scalar()
    if verdict != "ok":
        raise DamagedError(f"{name or path.name} is damaged.")


@contextlib.contextmanager
def drafted(target: Path) -> Iterator[Path]:
    """A passing name, which becomes `target` only once it is whole and on the disk."""
    draft = target.absolute().with_name(f".{new_id()}.part")
    try:
        with files.plain_errors("write", target):
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            draft.replace(target)
            if os.name != "nt":
                folder = os.open(draft.parent, os.O_RDONLY)
                with contextlib.suppress(OSError):
                    os.fsync(folder)
                os.close(folder)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def copy(survey: Path, target: Path, note: tuple[str, str] | None = None) -> None:
    """By SQLite's backup API, a few pages at a time so that a save never waits long."""
    files.require_survey(survey)
    with drafted(target) as draft, files.connect(survey.resolve(), read_only=True) as connection:
        source = connection.connection.driver_connection
        assert isinstance(source, sqlite3.Connection)
        draft.touch()
        with contextlib.closing(sqlite3.connect(draft, isolation_level=None)) as link:
            link.execute("PRAGMA journal_mode = OFF")
            link.execute("PRAGMA synchronous = OFF")
            source.backup(link, pages=512, sleep=0.02)
            if note:
                link.execute("INSERT OR REPLACE INTO note VALUES (?, ?)", note)
        try:
            require_sound(draft, target.name)
        except StorageError as error:
            require_sound(survey)  # says so, if the fault is the survey's own
            raise StorageError(
                f"The copy in {target.parent} failed its check. Is the drive still there, and "
                "sound?"
            ) from error


def back_up(
    survey: Path, reason: str, folder: Path | None = None, series: str | None = None
) -> Path:
    folder, series = folder or folder_of(survey), series or survey.stem
    with files.plain_errors("back up to", folder):
        folder.mkdir(parents=reason == BY_HAND, exist_ok=True)
        older = listed(folder, series)
        number = older[0].number + 1 if older else 1
        target = (
            folder
            / f"{series} backup {number:05d} {dt.datetime.now():%Y-%m-%d %H%M} {reason}.fishdb"
        )
        copy(survey, target)
    # Only after a good new one: the latest few stay, and the last of each earlier day.
    rotating = [backup for backup in older if backup.reason != BY_HAND][_LATEST_KEPT - 1 :]
    daily = list({backup.day: backup for backup in reversed(rotating)}.values())[-_DAYS_KEPT:]
    with contextlib.suppress(OSError):
        for backup in set(rotating) - set(daily) if reason != BY_HAND else ():
            backup.path.unlink()
        for part in folder.glob(".*.part"):  # left by a crash
            if abs(dt.datetime.now().timestamp() - part.stat().st_mtime) > 3600:
                part.unlink()
    return target


def unused_name(path: Path, words: str) -> Path:
    names = (
        path.with_name(f"{path.stem} {words}{f' {n}' * (n > 1)}{path.suffix}")
        for n in range(1, 10**6)
    )
    return next(name for name in names if not name.exists())


def restore(backup: Path, survey: Path) -> Path | None:
    """Put a backup in a survey's place. Returns where the file that was there has been kept."""
    require_sound(backup)
    survey, aside = survey.resolve(), None
    if survey.is_dir() or survey == backup.resolve():
        raise StorageError(f"Name the survey file that {backup.name} is to replace, or a new one.")
    with files.plain_errors("restore", survey), contextlib.ExitStack() as stack:
        stack.callback(files.WriterLock(survey).release)
        with drafted(survey) as draft:
            copy(backup, draft)
            if survey.exists():
                aside = unused_name(survey, "before restore")
                with drafted(aside) as kept:
                    shutil.copyfile(survey, kept)  # byte for byte, since it may be damaged
            # A journal left beside the restored file would be played back into it.
            if (journal := files.journal_of(survey)).exists():
                journal.replace(files.journal_of(aside or unused_name(survey, "before restore")))
    return aside


def private_copy(survey: Path, folder: Path) -> Path:
    """Another laptop's file, to read without altering it, even to finish a crashed write."""
    files.require_survey(survey)
    target = folder / new_id() / survey.name
    with files.plain_errors("read", survey):
        target.parent.mkdir()
        for _ in range(5):
            before = survey.stat()
            shutil.copyfile(survey, target)
            files.journal_of(target).unlink(missing_ok=True)
            with contextlib.suppress(FileNotFoundError):
                shutil.copyfile(files.journal_of(survey), files.journal_of(target))
            if (survey.stat().st_mtime_ns, survey.stat().st_size) == (
                before.st_mtime_ns,
                before.st_size,
            ):
                break
        else:
            raise StorageError(f"{survey.name} keeps changing. Close it, or wait, and try again.")
    return target


def history_is_sound(path: Path) -> bool:
    """Damage elsewhere in a file loses nothing, since the history holds every record."""
    with files.plain_errors("check", path), files.connect(path, read_only=True) as connection:
        checks = (f'PRAGMA integrity_check("{table}")' for table in ("change", "revision"))
        return all(connection.exec_driver_sql(check).scalar() == "ok" for check in checks)

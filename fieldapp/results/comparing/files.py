"""Choosing one sound file for each survey among some files and folders, and naming the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from db import backups, copies
from db.errors import StorageError
from db.records import SurveyInfo
from fieldapp.errors import PLAIN_ERRORS, InputError
from fieldapp.survey import snapshot, sticks
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.values import folded, plural

Reason = Literal["copy", "unmerged-copy", "unreadable"]


@dataclass(frozen=True)
class LeftOut:
    """A file or a folder that is not in the comparison, and why."""

    file: str
    reason: Reason
    message: str
    copy_of: str | None = None  # the file that was used instead
    # Its lake and year. If those cannot be read, its name, unless it is a folder or a backup.
    survey: str | None = None
    is_backup: bool = False


class SurveyFile(NamedTuple):
    """A file that could be opened as a survey."""

    path: Path
    name: str  # as messages call it
    info: SurveyInfo
    is_named: bool  # outright, and not found in a folder
    stamp: tuple[int, int]  # its size and the time of its last change

    @property
    def title(self) -> str:
        return f"{self.info.lake} {self.info.year}"

    @property
    def is_spare(self) -> bool:
        """Whether it is a backup that nobody asked for."""
        return not self.is_named and backups.parsed(self.path) is not None


class SurveyFiles:
    """The surveys among some paths. No file is altered."""

    def __init__(self, *, is_strict: bool) -> None:
        """If it `is_strict`, a bad file that is named outright is refused, and not left out."""
        self._is_strict = is_strict
        self.left_out: list[LeftOut] = []

    def find(self, paths: Sequence[Path], progress: Progress) -> list[list[SurveyFile]]:
        """Give the copies of each survey, in the order in which the surveys were named."""
        names: dict[Path, tuple[str, bool]] = {}
        for path in paths:
            if path.is_dir():
                for found in self._search(path, progress):
                    names.setdefault(found.resolve(), (str(found.relative_to(path)), False))
            else:
                names[path.resolve()] = (path.name, True)
        files = []
        for at, (path, (name, is_named)) in enumerate(names.items()):
            progress(at / len(names))
            try:
                info, status = snapshot.setup_of(path).info, path.stat()
                stamp = (status.st_size, status.st_mtime_ns)
                files.append(SurveyFile(path, name, info, is_named=is_named, stamp=stamp))
            except PLAIN_ERRORS as error:
                self._leave_unread(path, name, str(error), is_named=is_named)
            except Exception:
                # One garbled value can fail anywhere, so damage is ruled out before a bug is.
                if not (damage := copies.damage_in(path)):
                    raise
                self._leave_unread(path, name, damage, is_named=is_named)
        surveys: list[list[SurveyFile]] = []
        for file in sorted(files, key=lambda file: file.is_spare):
            same = next((one for one in surveys if is_copy(file, one[0].info)), None)
            if same:
                same.append(file)
            else:
                surveys.append([file])
        return surveys

    def _search(self, folder: Path, progress: Progress) -> list[Path]:
        contents = sticks.search(folder, progress)
        for error in contents.unreadable:
            message = f"The folder {error.filename} cannot be read: {error.strerror}."
            self.left_out.append(LeftOut(str(error.filename), "unreadable", message))
        for path in contents.zipped:
            message = f"{path.name} has a survey in it, and must be unzipped first."
            self.left_out.append(LeftOut(str(path), "unreadable", message, survey=path.name))
        if not any(contents):
            message = f"The folder {folder.name or folder} has no survey in it."
            self.left_out.append(LeftOut(str(folder), "unreadable", message))
        return contents.files

    def choose(
        self,
        files: Sequence[SurveyFile],
        progress: Progress,
        is_known_whole: Callable[[SurveyFile], bool] = lambda _: False,
    ) -> SurveyFile | None:
        """Choose the sound copy that has the most work. A backup serves only if no other will."""
        changes = self._changes(files, progress) if len(files) > 1 else {files[0]: set[str]()}

        def rank(file: SurveyFile) -> tuple[bool, int, bool, int]:
            # Of equal copies, the original has the shortest name.
            return file.is_spare, -len(changes[file]), not file.is_named, len(file.name)

        ranked = sorted(changes, key=rank)
        for at, file in enumerate(ranked):
            progress(0)
            # One flipped bit reads as a plausible length, and an old file may have lain for years.
            if not is_known_whole(file) and (damage := copies.damage_in(file.path)):
                self._leave_damaged(file, damage)
                continue
            for other in ranked[at + 1 :]:
                self._leave_copy(other, file.path, extra=len(changes[other] - changes[file]))
            return file
        return None

    def leave_copies(self, files: Sequence[SurveyFile], of: Snapshot, progress: Progress) -> None:
        """Leave out the other copies of the survey that is already in hand."""
        others = [file for file in files if file.path != of.path]
        own = snapshot.change_ids(of.path) if others and of.path else None
        for file, changes in self._changes(others, progress).items():
            extra = 0 if own is None else len(changes - own)
            self._leave_copy(file, of.path, extra=extra)

    def read(self, file: SurveyFile, progress: Progress) -> Snapshot | None:
        try:
            reader = snapshot.SnapshotReader(file.path)
            try:
                return reader.snapshot(progress)
            finally:
                reader.close()
        except StorageError as error:
            self._leave_damaged(file, str(error))
            return None

    def _changes(
        self, files: Sequence[SurveyFile], progress: Progress
    ) -> dict[SurveyFile, set[str]]:
        changes = {}
        for file in files:
            progress(0)
            try:
                changes[file] = snapshot.change_ids(file.path)
            except StorageError as error:
                self._leave_damaged(file, str(error))
        return changes

    def _leave_damaged(self, file: SurveyFile, cause: str) -> None:
        self._leave_unread(file.path, file.name, cause, is_named=file.is_named, title=file.title)

    def _leave_unread(
        self, path: Path, name: str, cause: str, *, is_named: bool, title: str = ""
    ) -> None:
        if is_named and self._is_strict:
            raise InputError(cause)
        message = cause if name in cause else f"{name}: {cause}"
        is_backup = not is_named and backups.parsed(path) is not None
        survey = title or (None if is_backup else path.name)
        self.left_out.append(
            LeftOut(str(path), "unreadable", message, survey=survey, is_backup=is_backup)
        )

    def _leave_copy(self, file: SurveyFile, used: Path | None, *, extra: int) -> None:
        in_use = f"the copy used ({used.name})" if used else "the copy used"
        message = f"{file.name} is another copy of {file.title}"
        reason: Reason = "copy"
        if extra:
            reason = "unmerged-copy"
            message += f", with {plural(extra, 'change')} that {in_use} lacks."
            message += " That work counts only once the two are merged."
        else:
            message += f", and adds nothing to {in_use}."
        copy_of = str(used) if used else None
        self.left_out.append(
            LeftOut(
                str(file.path),
                reason,
                message,
                copy_of=copy_of,
                survey=file.title,
                is_backup=file.is_spare,
            )
        )


def is_copy(file: SurveyFile, of: SurveyInfo) -> bool:
    """Say whether a file is of the same survey. A backup may date from before a change of name."""
    info = file.info
    is_same_name = folded(info.lake) == folded(of.lake)
    return (info.origin, info.year) == (of.origin, of.year) and (is_same_name or file.is_spare)

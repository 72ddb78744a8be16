"""Reading and verifying the other laptops' files that a merge is given."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from db import backups, copies, files, gaps
from db.errors import DamagedError, NoSurveyError, StorageError
from db.gaps import Gap
from db.gathering import Gathering
from db.history import Progress
from db.proof import Proof
from db.records import SurveyInfo
from db.scan import Scan
from fieldapp.errors import InputError
from fieldapp.survey import sticks
from fieldapp.survey.open_survey import Survey
from fieldapp.sync import protocols, safety


class OtherFile(NamedTuple):
    """A file whose whole changes have been gathered."""

    path: Path
    name: str  # as messages call it
    is_separate: bool  # of the same lake and year, but not descended from this survey
    malformed: bool
    gaps: list[Gap]  # what was not whole in it


class OtherFiles:
    """The other files of one merge. Reading them adds their whole changes to `incoming`."""

    def __init__(self, survey: Survey, incoming: Gathering, scratch: Path) -> None:
        self._survey = survey
        self._incoming = incoming
        self._scratch = scratch
        self._unread: list[Path] = []  # they were passed over, but may hold this survey's work
        self.files: list[OtherFile] = []
        self.passed_over: list[str] = []  # a warning for each file or folder
        self.of_other_length: list[str] = []  # a warning for each file
        self.record_ids: set[str] = set()

    def read(self, paths: Sequence[Path], progress: Progress) -> None:
        """Read files and folders. A bad file that is named outright stops the merge."""
        for path in paths:
            progress(0)  # this lets the user cancel
            if path.is_dir():
                self._read_folder(path, progress)
                continue
            try:
                self._read_file(path, path.name)
            except StorageError as error:
                raise InputError(str(error)) from error  # the damage is not the survey's own
        if not self.files:
            nothing = f"There is no other file of {self._survey.setup.title} there."
            raise InputError(" ".join([nothing, *self.passed_over]))

    def _read_folder(self, folder: Path, progress: Progress) -> None:
        """Read a folder's files. Other surveys and unreadable files are passed over and named."""
        contents = sticks.search(folder, progress)
        for error in contents.unreadable:
            self.passed_over.append(f"Passed over: the folder {error.filename}: {error.strerror}.")
            self._unread.append(Path(error.filename))
        for path in contents.zipped:
            self.passed_over.append(f"Passed over: {path.name} has a survey in it. Unzip it first.")
            self._unread.append(path)
        for path in contents.files:
            progress(0)
            if self._is_the_open_survey(path) or self._adds_nothing(path):
                continue
            try:
                self._read_file(path, str(path.relative_to(folder)))
            except (InputError, StorageError) as error:
                self.passed_over.append(f"Passed over: {error}")
                if isinstance(error, StorageError) and not _is_plainly_no_survey(path, error):
                    self._unread.append(path)

    def _is_the_open_survey(self, path: Path) -> bool:
        return path.exists() and path.samefile(self._survey.path)

    def _adds_nothing(self, path: Path) -> bool:
        """Say whether a file is a backup whose every change is in hand.

        A folder holds many such, and they need not be verified.
        """
        if not backups.parsed(path) or not self.files:
            return False
        if self._incoming.gaps or self._survey.store.gaps():
            return False  # while anything is missing, every copy is worth reading
        digests = backups.change_digests(path)
        if not digests:
            return False
        return not any(
            self._incoming.lacks(change_id, digest) for change_id, digest in digests.items()
        )

    def _read_file(self, path: Path, name: str) -> None:
        files.require_survey(path, may_be_cut=True)
        copy = copies.private_copy(path, self._scratch)
        with files.plain_errors("read", path), Scan(copy, name, history_only=True) as scan:
            files.require_known_format(name, scan.version)
            proof = self._incoming.read(scan)
            is_related = not proof.change_ids.isdisjoint(self._incoming.held)
            _require_same_survey(self._survey, proof, name, is_related=is_related)
            if proof.survey_info():  # or else the part that holds the protocol is damaged
                self._compare_lengths(proof, name, is_related=is_related)
            self._incoming.add(proof, name, received=True)
            self._incoming.gaps += scan.gaps()  # what that laptop lacks, this one may lack too
            other = OtherFile(
                path, name, is_separate=not is_related, malformed=scan.malformed, gaps=proof.gaps
            )
        copy.unlink()
        self.files.append(other)
        self.record_ids |= proof.record_ids

    def _compare_lengths(self, proof: Proof, name: str, *, is_related: bool) -> None:
        if not is_related:
            protocols.require_same_kind_of_length(self._survey, proof, name)
        elif proof.wanted:  # a copy that brings nothing new is only behind
            self.of_other_length += protocols.length_warnings(self._survey, proof, name)

    def damage(self, open_gaps: Sequence[Gap]) -> tuple[list[Path], list[str]]:
        """Return the files that may hold more than was taken, and a warning for each bad file.

        `open_gaps` are those that the survey is left with after the merge.
        """
        damaged = list(self._unread)
        warnings = []
        open_ids = {gap.id for gap in open_gaps}
        for file in self.files:
            not_whole = f" Not whole: {gaps.named(file.gaps)}." if file.gaps else ""
            if file.malformed or any(gap.id in open_ids for gap in file.gaps):
                damaged.append(file.path)
                warnings.append(
                    f"{file.name} is damaged, or was copied during a save.{not_whole} Only what is "
                    "whole is taken. Copy it again from its laptop, and merge that."
                )
            elif file.gaps:
                warnings.append(f"{file.name} is damaged.{not_whole} Another copy has that whole.")
        return damaged, warnings


def _require_same_survey(survey: Survey, proof: Proof, name: str, *, is_related: bool) -> None:
    """Refuse a file of another lake, year or unit. A related file shares some of our history."""
    theirs = proof.survey_info()
    unit = proof.length_unit()
    if theirs is None and is_related and proof.digests:
        return  # the part that names its lake is damaged, but it descends from this survey
    if theirs is None:
        raise DamagedError(f"{name} is damaged, or was not copied to its end.")
    ours = survey.setup
    title = f"{theirs.lake} {theirs.year}"
    is_same_lake = safety.same_lake(ours.info, theirs)
    if ours.info.year != theirs.year or not (is_related or is_same_lake):
        raise InputError(f"{name} is a survey of {title}, not of {ours.title}.")
    if unit and unit != ours.units.length:
        raise InputError(
            f"{name} is measured in {unit}, and this survey in {ours.units.length}. Export it, "
            "and import that."
        )
    # If this survey once had that name, the name was corrected here and the other file is behind.
    if not is_same_lake and theirs.lake not in _lake_names_ever(survey):
        raise InputError(
            f"{name} began as a copy of this survey, but is now of {title}, not "
            f"{ours.title}. If that is a corrected name, correct it here too."
        )


def _lake_names_ever(survey: Survey) -> list[str]:
    versions = [revision.record for revision in survey.store.revisions_of(survey.setup.info.id)]
    return [info.lake for info in versions if isinstance(info, SurveyInfo)]


def _is_plainly_no_survey(path: Path, error: StorageError) -> bool:
    """Say whether a file neither begins as a survey nor has exactly a survey's ending.

    One that has the ending but not the beginning is a spoilt copy of a survey.
    """
    return isinstance(error, NoSurveyError) and path.suffix.lower() != ".fishdb"

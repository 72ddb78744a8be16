"""Merging other laptops' files into this one."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from db.gaps import Gap
from db.history import Progress
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.rules.whole_survey import missing_sentence
from fieldapp.survey.open_survey import Survey
from fieldapp.sync import protocols, taking
from fieldapp.sync.other_files import OtherFiles

# What a table's records are called, where that is not its name. A second word is the plural.
_NOUNS = {
    "fish": ("fish record",),
    "creel_count": ("count",),
    "missed_count": ("missed count",),
    "creel_fish": ("examined fish", "examined fish"),
    "interview_catch": ("catch line",),
    "decline": ("refusal",),
    "spearing": ("spearing count",),
    "tag_series": ("tag series", "tag series"),
    "species": ("species", "species"),
    "tag_note": ("tag note",),
    "older_tag": ("older tag",),
    "imported_sheet": ("imported sheet",),
    "sign_off": ("sign-off",),
}


class Merged(NamedTuple):
    """What a merge did, or would do. Records are counted by the name of their table."""

    added: Counter[str]
    updated: Counter[str]  # these include the deleted
    already_present: int
    conflicts: int
    deleted: Counter[str]
    files: list[Path]
    separate: list[Path]  # of the same lake and year, but not descended from this survey
    damaged: list[Path]  # they may hold work that could not be taken
    gaps: list[Gap]  # all that the survey is known to lack
    warnings: list[str]
    notes: list[str]

    @property
    def is_complete(self) -> bool:
        return not (self.damaged or self.gaps)

    def lines(self, *, done: bool) -> list[str]:
        """Say what the merge did, or would do. Its warnings and notes are not among these."""
        changed = self.updated - self.deleted
        if done:
            counts = {"Added": self.added, "Changed": changed, "Deleted": self.deleted}
        else:
            counts = {"Adds": self.added, "Changes": changed, "Deletes": self.deleted}
        lines = [f"{verb} {_counted(count)}." for verb, count in counts.items() if count]
        if not lines and self.is_complete and not self.conflicts:
            lines.append("Nothing new: this survey already has it all.")
        elif not lines:
            lines.append("No record was added or changed." if done else "Adds no record.")
        if self.conflicts:
            lines.append(
                f"Laptops disagree over {values.plural(self.conflicts, 'record')}, which must be "
                "settled in the review."
            )
        return lines


class Unconfirmed(InputError):
    """A file was created separately, and the user has not yet said that it is the same survey."""

    def __init__(self, separate: Sequence[Path], title: str) -> None:
        super().__init__(
            f"{values.listed([path.name for path in separate])} was created separately, though "
            f"also for {title}. If it is the same survey, confirm with --yes."
        )


def _counted(counts: Counter[str]) -> str:
    """Put counts of records into words, largest first."""
    phrases = []
    for table, count in counts.most_common():
        nouns = _NOUNS.get(table, (table,))
        phrases.append(values.plural(count, *nouns))
    return values.listed(phrases, most=9)


def merge(
    survey: Survey,
    paths: Sequence[Path],
    *,
    dry_run: bool = False,
    confirmed: Sequence[Path] | bool = False,
    progress: Progress = lambda _: None,
) -> Merged:
    """Take every whole change that these files and folders have, in one transaction.

    A file that was created separately is taken only if it is among `confirmed`, or that is True.
    """
    with taking.checking_own(survey) as own:
        incoming = own.gathering()
        others = OtherFiles(survey, incoming, scratch=own.copy.parent)
        others.read(paths, progress)
        separate = [file.path for file in others.files if file.is_separate]
        if not dry_run and confirmed is not True:
            unconfirmed = [path for path in separate if path not in (confirmed or ())]
            if unconfirmed:
                raise Unconfirmed(unconfirmed, survey.setup.title)
        taken = taking.take(
            survey, own, incoming, reason="merge", dry_run=dry_run, progress=progress
        )
    outcome = taken.outcome
    damaged, warnings = others.damage(taken.gaps)
    if taken.gaps:
        warnings.append(missing_sentence(taken.gaps))
    warnings += others.of_other_length
    if outcome.changes and not dry_run:
        warnings += protocols.warnings_after(survey)
    changed = outcome.added.total() + outcome.updated.total()
    return Merged(
        added=outcome.added,
        updated=outcome.updated,
        already_present=max(len(others.record_ids) - changed, 0),
        conflicts=taken.conflicts,
        deleted=outcome.deleted,
        files=[file.path for file in others.files],
        separate=separate,
        damaged=damaged,
        gaps=taken.gaps,
        warnings=[*warnings, *others.passed_over],
        notes=taken.notes,
    )

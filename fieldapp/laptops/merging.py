"""Merging other laptops' files into this one."""

import contextlib
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from db import backups, union
from db.errors import StorageError
from db.history import Progress
from db.store import Store
from fieldapp import values
from fieldapp.errors import Refusal
from fieldapp.laptops import safety
from fieldapp.protocol.setup import Setup
from fieldapp.setup.create import SUFFIX
from fieldapp.survey import Survey

_NOUNS = {
    "fish": ("fish record",),
    "creel_count": ("count",),
    "creel_fish": ("examined fish",) * 2,
    "interview_catch": ("catch line",),
    "decline": ("refusal",),
    "spearing": ("spearing count",),
    "tag_series": ("tag series",) * 2,
    "species": ("species",) * 2,
    "sign_off": ("sign-off",),
}


class Merged(NamedTuple):
    added: Counter[str]
    updated: Counter[str]
    already_present: int
    conflicts: int
    files: list[Path]
    separate: list[Path]  # of the same lake and year, but not descended from this survey
    notes: list[str]

    def lines(self, *, done: bool) -> list[str]:
        lines = [f"{'Added' if done else 'Adds'} {_counted(self.added)}."] if self.added else []
        lines += (
            [f"{'Changed or deleted' if done else 'Changes or deletes'} {_counted(self.updated)}."]
            if self.updated
            else []
        )
        lines = lines or ["Nothing new: this survey already has it all."]
        if self.conflicts:
            lines.append(
                f"{values.plural(self.conflicts, 'record')} edited on two laptops must be settled "
                "in the review."
            )
        return lines


class Unconfirmed(Refusal):
    def __init__(self, separate: Sequence[Path], title: str) -> None:
        super().__init__(
            f"{values.listed([path.name for path in separate])} was created separately, though "
            f"also for {title}. If it is the same survey, confirm with --yes."
        )


def _counted(counts: Counter[str]) -> str:
    return values.listed(
        [values.plural(n, *_NOUNS.get(kind, (kind,))) for kind, n in counts.most_common()], most=9
    )


def files_in(folder: Path) -> list[Path]:
    """A stick's surveys, three folders deep. Of each series of backups, the last has it all."""
    found = sorted(
        p
        for depth in range(3)
        for p in folder.glob(f"{'*/' * depth}*{SUFFIX}")
        if not p.name.startswith(".")
    )
    # Those made by hand may be of different laptops, whatever their names.
    rotated = [b for b in map(backups.parsed, found) if b and b.reason != backups.BY_HAND]
    older = {b.path for b in rotated} - set(
        {(b.path.parent, b.series): b.path for b in rotated}.values()
    )
    return [path for path in found if path not in older]


def _is_separate(survey: Survey, other: Store, name: str) -> bool:
    ours, theirs = survey.setup, Setup(other.all)
    related = bool(survey.store.creations() & other.creations())
    if ours.info.year != theirs.info.year or not (
        related or safety.same_lake(ours.info, theirs.info)
    ):
        raise Refusal(f"{name} is a survey of {theirs.title}, not of {ours.title}.")
    if ours.units != theirs.units:
        raise Refusal(
            f"{name} is measured in {theirs.units.length}, and this survey in "
            f"{ours.units.length}. Export it, and import that."
        )
    once_called = [getattr(r.record, "lake", "") for r in survey.store.revisions_of(ours.info.id)]
    if (
        related
        and not safety.same_lake(ours.info, theirs.info)
        and theirs.info.lake not in once_called
    ):
        raise Refusal(
            f"{name} began as a copy of this survey, but is now of {theirs.title}, not "
            f"{ours.title}. If that is a corrected name, correct it here too."
        )
    return not related


def merge(
    survey: Survey,
    paths: Sequence[Path],
    *,
    dry_run: bool = False,
    confirmed: Sequence[Path] | bool = False,
    progress: Progress = lambda _: None,
) -> Merged:
    """All the files, or none. In a folder, other surveys and damaged files are passed over."""
    notes, files, separate, stores = [], [], [], []
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        for given in paths:
            for path in files_in(given) if given.is_dir() else [given]:
                progress(0)
                if given.is_dir() and path.resolve() == survey.path:
                    continue
                try:
                    backups.require_sound(
                        copy := backups.private_copy(path, scratch), thorough=False
                    )
                    other = Store.open(copy, read_only=True)
                    stack.callback(other.close)
                    separate += [path] if _is_separate(survey, other, path.name) else []
                except (Refusal, StorageError) as error:
                    if not given.is_dir():
                        raise Refusal(str(error)) from error
                    notes.append(f"Passed over: {error}")
                else:
                    files.append(path)
                    stores.append(other)
        if not stores:
            raise Refusal(
                " ".join([f"There is no other file of {survey.setup.title} there.", *notes])
            )
        doubtful = (
            []
            if dry_run or confirmed is True
            else [p for p in separate if p not in (confirmed or ())]
        )
        if doubtful:
            raise Unconfirmed(doubtful, survey.setup.title)
        sources = [union.Tables(stack.enter_context(other.reading())) for other in stores]
        theirs = set[str]().union(*(source.record_ids() for source in sources))
        if not dry_run and any(map(survey.store.lacks, sources)):
            notes += filter(None, [safety.back_up(survey.path, survey.laptop, "merge").second])
        outcome, conflicts = survey.store.absorb(sources, progress, dry_run=dry_run)
    if outcome.changes and not dry_run:
        survey.reload()
    present = max(len(theirs) - outcome.added.total() - outcome.updated.total(), 0)
    return Merged(outcome.added, outcome.updated, present, conflicts, files, separate, notes)

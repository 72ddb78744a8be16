"""Fetching passing copies of the archive's surveys, to compare them."""

from collections.abc import Sequence
from pathlib import Path

from db.history import Progress
from db.records import SurveyInfo
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.survey.setup.create import file_name
from fieldapp.sync import archiving
from fieldapp.sync.archiving import ArchivedSurvey


def called(names: Sequence[str], archived: Sequence[ArchivedSurvey]) -> list[ArchivedSurvey]:
    """Find the surveys of some lakes, latest first. A lake with a year means that one survey."""
    found: dict[ArchivedSurvey, None] = {}
    for name in names:
        matches = [
            entry
            for entry in sorted(archived, key=lambda entry: -entry.year)
            if values.folded(name) in map(values.folded, (entry.lake, f"{entry.lake}{entry.year}"))
        ]
        if not matches:
            lakes = values.listed(sorted({entry.lake for entry in archived}), most=12)
            held = f"It has {lakes}." if lakes else "It is empty."
            raise InputError(f"The archive has no survey of “{name}”. {held}")
        found |= dict.fromkeys(matches)
    return list(found)


def fetch_copies(
    address: str,
    entries: Sequence[ArchivedSurvey],
    folder: Path,
    password: str = "",
    progress: Progress = lambda _: None,
) -> list[Path]:
    """Write each survey to a new file in an empty folder. A file says itself what it lacks."""
    paths = []
    for at, entry in enumerate(entries):

        def of_all(share: float, done: int = at) -> None:
            progress((done + share) / len(entries))

        of_all(0)
        name = Path(file_name(SurveyInfo(id="", origin="", lake=entry.lake, year=entry.year)))
        path = folder / name.with_stem(f"{name.stem} (archive {entry.id[:8]})")
        archiving.fetch(address, entry.id, path, password=password, progress=of_all)
        paths.append(path)
    return paths

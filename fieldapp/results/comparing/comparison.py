"""Comparing surveys, of which only one is in memory at a time beside the open one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from db.records import Species
from estimators import Notice
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import Units
from fieldapp.results.comparing import side_by_side
from fieldapp.results.comparing.digest import Digest, digest
from fieldapp.results.comparing.files import LeftOut, SurveyFile, SurveyFiles, is_copy
from fieldapp.results.comparing.of_catch import standard_of
from fieldapp.results.comparing.side_by_side import ComparedSurvey, Table
from fieldapp.results.comparing.values import Standard
from fieldapp.results.season.results import SeasonChoices
from fieldapp.survey.snapshot import Progress, Snapshot

_FINDING = 0.1  # the share of the work that goes on finding the surveys
Remembered = dict[Path, tuple[object, Digest]]  # each file's figures, and what they depend on


@dataclass(frozen=True)
class SurveyWarning:
    """A warning that one survey's own results carry."""

    survey: str
    code: str
    message: str


@dataclass(frozen=True)
class SpeciesComparison:
    """One species in every survey. Its code and name are the first survey's."""

    species: str
    name: str
    tables: list[Table]
    warnings: list[SurveyWarning]


@dataclass(frozen=True)
class Comparison:
    """Several surveys side by side. These fields are the JSON of `fieldapp compare`."""

    first: str  # the title of the survey whose units and species are used
    unit: str
    length_kind: str
    area_unit: str
    surveys: list[ComparedSurvey]  # by lake, the first survey's first, and then by year
    species: list[SpeciesComparison]
    effort: list[Table]  # angler effort, which is of no one species
    warnings: list[SurveyWarning]  # likewise
    notices: list[Notice]  # about the comparison itself
    left_out: list[LeftOut]

    @property
    def is_one_lake(self) -> bool:
        return len({values.folded(one.lake) for one in self.surveys}) == 1

    def survey(self, title: str) -> ComparedSurvey:
        return next(one for one in self.surveys if one.title == title)


def compare(
    snapshot: Snapshot,
    paths: Sequence[Path],
    progress: Progress = lambda _: None,
    *,
    species: Sequence[Species] | None = None,
    choices: SeasonChoices | None = None,
    remembered: Remembered | None = None,
) -> Comparison:
    """Compare a survey with those in some files and folders, for its target species.

    `choices` apply to this survey alone. A file that cannot be used is left out and named, so the
    result may hold no other survey. Pass the same `remembered` again to read only changed files.
    """
    files = SurveyFiles(is_strict=False)
    others = []
    for copies in files.find(paths, _part(progress, 0, _FINDING)):
        if is_copy(copies[0], snapshot.setup.info):
            files.leave_copies(copies, snapshot, _part(progress, _FINDING, 0))
        else:
            others.append(copies)
    standards = _standards(snapshot, species)
    first = digest(snapshot, standards, snapshot.setup.units, choices)
    digests = _digests(others, files, standards, first, progress, remembered)
    return _comparison([(snapshot.path, first), *digests], standards, files.left_out)


def compare_files(
    paths: Sequence[Path], progress: Progress = lambda _: None, *, species: str | None = None
) -> Comparison:
    """Compare the surveys in some files and folders. A bad file that is named outright is refused.

    The first path's survey comes first or, if that is a folder, its latest survey.
    """
    files = SurveyFiles(is_strict=True)
    surveys = files.find(paths, _part(progress, 0, _FINDING))

    def precedence(copies: Sequence[SurveyFile]) -> tuple[bool, int]:
        is_of_first = any(file.path.is_relative_to(paths[0].resolve()) for file in copies)
        return not is_of_first, -copies[0].info.year

    surveys.sort(key=precedence)
    waiting = _part(progress, _FINDING, 0)
    snapshot = None
    while surveys and snapshot is None:
        if file := files.choose(surveys.pop(0), waiting):
            snapshot = files.read(file, waiting)
    if snapshot is None:
        raise _too_few("There is no survey to compare.", files.left_out)
    standards = _standards(snapshot, [snapshot.setup.species.named(species)] if species else None)
    path, first = snapshot.path, digest(snapshot, standards, snapshot.setup.units)
    snapshot.discard()
    digests = _digests(surveys, files, standards, first, progress, remembered=None)
    if not digests:
        alone = f"There is no other survey to compare {first.setup.title} with."
        raise _too_few(alone, files.left_out)
    return _comparison([(path, first), *digests], standards, files.left_out)


def _too_few(message: str, left_out: Sequence[LeftOut]) -> InputError:
    return InputError(" ".join([message, *(one.message for one in left_out)]))


def _part(progress: Progress, start: float, width: float) -> Progress:
    return lambda share: progress(start + width * share)


def _standards(snapshot: Snapshot, species: Sequence[Species] | None) -> list[Standard]:
    wanted = snapshot.setup.species.targets if species is None else species
    return [standard_of(one, snapshot) for one in wanted]


def _digests(
    surveys: Sequence[Sequence[SurveyFile]],
    files: SurveyFiles,
    standards: Sequence[Standard],
    first: Digest,
    progress: Progress,
    remembered: Remembered | None,
) -> list[tuple[Path | None, Digest]]:
    units = first.setup.units
    remembered = {} if remembered is None else remembered
    digests: list[tuple[Path | None, Digest]] = []

    def basis(file: SurveyFile) -> object:
        return file.stamp, units, tuple(standards)

    def is_remembered(file: SurveyFile) -> bool:
        return file.path in remembered and remembered[file.path][0] == basis(file)

    for at, copies in enumerate(surveys):
        width = (1 - _FINDING) / len(surveys)
        start = _FINDING + at * width
        file = files.choose(copies, _part(progress, start, 0), is_known_whole=is_remembered)
        if file is None:
            continue
        if not is_remembered(file):
            snapshot = files.read(file, _part(progress, start, width))
            if snapshot is None:
                continue
            remembered[file.path] = basis(file), digest(snapshot, standards, units)
            snapshot.discard()
        digests.append((file.path, remembered[file.path][1]))
    return digests


def _comparison(
    digests: Sequence[tuple[Path | None, Digest]],
    standards: Sequence[Standard],
    left_out: list[LeftOut],
) -> Comparison:
    """Put the digests together. The first of them is the first survey's."""
    units = digests[0][1].setup.units
    titles = _titles([one.setup for _, one in digests])
    by_title = {title: one for title, (_, one) in zip(titles, digests, strict=True)}
    surveys = [
        _described(title, one.setup, path, units)
        for title, (path, one) in zip(titles, digests, strict=True)
    ]
    first = surveys[0]
    own_lake = values.folded(first.lake)
    surveys.sort(
        key=lambda one: (values.folded(one.lake) != own_lake, values.folded(one.lake), one.year)
    )
    by_title = {one.title: by_title[one.title] for one in surveys}

    def of_species(species: Species) -> SpeciesComparison:
        code = species.code
        found = {title: one.species[code] for title, one in by_title.items() if code in one.species}
        entries = {title: one.entries for title, one in found.items()}
        lacks = {title: one.lacks for title, one in found.items()}
        return SpeciesComparison(
            species=code,
            name=species.name,
            tables=side_by_side.tables(surveys, entries, first=first, lacks=lacks),
            warnings=_carried({title: one.warnings for title, one in found.items()}),
        )

    effort = {title: one.effort for title, one in by_title.items()}
    return Comparison(
        first=first.title,
        unit=units.length,
        length_kind=units.length_kind,
        area_unit=units.area,
        surveys=surveys,
        species=[of_species(one.species) for one in standards],
        effort=side_by_side.tables(surveys, effort, first=first),
        warnings=_carried({title: one.warnings for title, one in by_title.items()}),
        notices=_notices(surveys, first, by_title),
        left_out=left_out,
    )


def _titles(setups: Sequence[Setup]) -> list[str]:
    """Title each survey by its lake and year, with a number for any namesake after the first."""
    seen = Counter[str]()
    titles = []
    for setup in setups:
        name = values.folded(setup.title)
        seen[name] += 1
        titles.append(setup.title if seen[name] == 1 else f"{setup.title} ({seen[name]})")
    return titles


def _described(title: str, setup: Setup, path: Path | None, units: Units) -> ComparedSurvey:
    info = setup.info
    return ComparedSurvey(
        title=title,
        lake=info.lake,
        year=info.year,
        file=str(path) if path else None,
        area=info.acres / units.acres_per_area if info.acres else None,
        unit=setup.units.length,
        length_kind=setup.units.length_kind,
        simulated=bool(info.simulated),
    )


def _carried(by_title: dict[str, list[Notice]]) -> list[SurveyWarning]:
    return [
        SurveyWarning(title, one.code, one.message)
        for title, warnings in by_title.items()
        for one in warnings
    ]


def _notices(
    surveys: Sequence[ComparedSurvey], first: ComparedSurvey, digests: dict[str, Digest]
) -> list[Notice]:
    units = digests[first.title].setup.units
    notices = []

    def notice(code: str, message: str, affected: Sequence[ComparedSurvey]) -> None:
        if affected:
            titles = values.listed([one.title for one in affected], most=len(affected))
            if len(affected) == len(surveys) > 2:
                titles = "every survey"
            notices.append(Notice(code, f"{message}: {titles}."))

    notice("simulated", "Simulated data", [one for one in surveys if one.simulated])
    converted = "millimetres to inches" if first.unit == "in" else "inches to millimetres"
    notice(
        "units-converted",
        f"Converted from {converted}, and to {units.area}s",
        [one for one in surveys if one.unit != first.unit],
    )
    counts = Counter((values.folded(one.lake), one.year) for one in surveys)
    notice(
        "same-lake-and-year",
        "Created separately with one lake's name and one year, so perhaps parts of one survey "
        "that were never merged",
        [one for one in surveys if counts[values.folded(one.lake), one.year] > 1],
    )
    beginnings = {one.title: (digests[one.title].setup.info.origin, one.year) for one in surveys}
    shared = Counter(beginnings.values())
    notice(
        "same-origin",
        "Of one year, and begun as copies of one file, so perhaps one survey under two names",
        [one for one in surveys if shared[beginnings[one.title]] > 1],
    )
    return notices

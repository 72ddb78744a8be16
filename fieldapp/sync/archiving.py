"""Syncing with the office archive, and fetching from it."""

from pathlib import Path
from typing import NamedTuple

from db import archive, creation, gaps
from db.archive import ArchivedSurvey as ArchivedSurvey
from db.gaps import Gap
from db.gathering import Gathering
from db.history import Progress
from db.records import SurveyInfo
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.review.describing import describe
from fieldapp.rules.whole_survey import missing_sentence
from fieldapp.survey import personal
from fieldapp.survey.open_survey import Survey
from fieldapp.sync import protocols, taking
from fieldapp.sync.merging import Merged

_SHORTEST_ID = 4  # fewer digits than this are not taken for the start of a survey's id


class Synced(NamedTuple):
    """What a sync did. Its counts are of changes, and its id is the survey's in the archive."""

    id: str
    pushed: int
    pulled: int
    merged: Merged

    def lines(self) -> list[str]:
        lines = [f"Sent {values.plural(self.pushed, 'change')} and received {self.pulled:,}."]
        if self.pulled or self.merged.conflicts:
            lines += self.merged.lines(done=True)
        return lines


def sync(
    survey: Survey,
    address: str,
    password: str = "",
    namesake: str | None = None,
    progress: Progress = lambda _: None,
    with_names: bool = False,
    with_personal_answers: bool = False,
) -> Synced:
    """Take what the archive has of this survey, and then send it what it lacks.

    `namesake` says what to do if the archive has a separately created survey of the same lake and
    year: `join` it, or stay `separate`. Anglers' names and addresses are sent only `with_names`.
    A survey that has personal answers is refused without `with_personal_answers`.
    """
    if not with_personal_answers:
        _require_no_personal_answers(survey)
    with taking.checking_own(survey) as own, archive.connected(address, password) as connection:
        archive.prepare(connection)
        info = survey.setup.info
        related = archive.find(connection, survey.store.creations(), _lake_and_year(info))
        archived = archive.list_surveys(connection)
        survey_id = related[0] if related else _id_for_first_sync(survey, archived, namesake)
        _require_same_year(info, survey_id, archived)
        history = archive.ArchivedHistory(connection, survey_id)
        incoming = own.gathering()
        theirs = incoming.read(history)
        warnings = []
        if theirs.survey_info() and not related:
            protocols.require_same_kind_of_length(survey, theirs, "The archive's survey")
        elif theirs.survey_info() and theirs.wanted:
            warnings += protocols.length_warnings(survey, theirs, "The archive's copy")
        incoming.add(theirs, history.name, received=True)
        taken = taking.take(survey, own, incoming, reason="sync", progress=progress)
        pushed = archive.push(
            connection,
            survey_id,
            store=survey.store,
            theirs=theirs,
            progress=progress,
            with_names=with_names,
        )
    survey.laptop.remember(archive=archive.without_password(address))

    if taken.gaps:
        warnings.append(missing_sentence(taken.gaps))
    if taken.outcome.changes:
        warnings += protocols.warnings_after(survey)
    merged = Merged(
        added=taken.outcome.added,
        updated=taken.outcome.updated,
        already_present=0,
        conflicts=taken.conflicts,
        deleted=taken.outcome.deleted,
        files=[],
        separate=[],
        damaged=[],
        gaps=taken.gaps,
        warnings=warnings,
        notes=taken.notes + _archive_notes(survey, theirs.gaps, pushed),
    )
    return Synced(survey_id, pushed=pushed.changes, pulled=taken.outcome.changes, merged=merged)


def _require_no_personal_answers(survey: Survey) -> None:
    """An answer is sealed into its record's history, so the two can only be sent together."""
    if labels := personal.answered_in_history(survey):
        raise InputError(
            f"Nothing was sent. This survey has personal answers ({values.listed(labels)}), and "
            "the archive cannot take its history without them. If the office may hold them, "
            "choose Send personal answers, or say --with-personal-answers.",
            "with_personal_answers",
        )


def _lake_and_year(survey: SurveyInfo | ArchivedSurvey) -> str:
    return f"{values.folded(survey.lake)} {survey.year}"


def _id_for_first_sync(survey: Survey, archived: list[ArchivedSurvey], namesake: str | None) -> str:
    """Choose the id under which to archive a survey that shares no history with any there."""
    setup = survey.setup
    namesakes = [
        entry
        for entry in archived
        if _lake_and_year(entry) == _lake_and_year(setup.info) and entry.unit == setup.units.length
    ]
    if not namesakes:
        return setup.info.origin
    if namesake is None or (namesake == "join" and len(namesakes) > 1):
        raise InputError(
            f"The archive has a {setup.title} that was created separately. Say --join "
            "if it is this survey, or --separate if it is another lake of that name. Where "
            "there are several, fetch the right one and merge.",
            "namesake",
        )
    return namesakes[0].id if namesake == "join" else setup.info.origin


def _require_same_year(info: SurveyInfo, survey_id: str, archived: list[ArchivedSurvey]) -> None:
    for entry in archived:
        if entry.id == survey_id and entry.year != info.year:
            raise InputError(
                f"This file began as a copy of the archive's {entry.lake} {entry.year}, but "
                f"is now of {info.year}. Start each year with a new survey."
            )


def _archive_notes(survey: Survey, archive_gaps: list[Gap], pushed: archive.Pushed) -> list[str]:
    """Say what was wrong in the archive, what was mended, and what it cannot hold exactly."""
    notes = []
    if archive_gaps:
        notes.append(f"Not whole in the archive: {gaps.named(archive_gaps)}.")
    if pushed.repaired:
        notes.append(f"Repaired {values.plural(pushed.repaired, 'change')} in the archive.")
    if pushed.with_nul:
        records = values.listed([describe(survey, record) for record in pushed.with_nul])
        notes.append(
            f"The archive's tables cannot hold a NUL character, and show a mark for it in "
            f"{records}. Its history has the exact text."
        )
    return notes


def list_surveys(address: str, password: str = "") -> list[ArchivedSurvey]:
    with archive.connected(address, password) as connection:
        return archive.list_surveys(connection)


def fetch(
    address: str, wanted: str, target: Path, password: str = "", progress: Progress = lambda _: None
) -> tuple[ArchivedSurvey, list[Gap]]:
    """Write an archived survey to a new file, and return it with what was not whole in it.

    `wanted` is a lake and year, or the start of a survey's id.
    """
    with archive.connected(address, password) as connection:
        entry = _survey_called(wanted, archive.list_surveys(connection))
        history = archive.ArchivedHistory(connection, entry.id)
        incoming = Gathering(held={})
        incoming.add(incoming.read(history), history.name, received=True)
    return entry, creation.create_from(target, incoming, progress=progress)


def _survey_called(wanted: str, archived: list[ArchivedSurvey]) -> ArchivedSurvey:
    name = values.folded(wanted)
    matches = [entry for entry in archived if values.folded(f"{entry.lake}{entry.year}") == name]
    if not matches and len(wanted) >= _SHORTEST_ID:
        matches = [entry for entry in archived if entry.id.startswith(wanted)]
    if len(matches) != 1:
        raise InputError(
            f"The archive has {len(matches) or 'no'} surveys called “{wanted}”. Give an id from "
            "its list."
        )
    return matches[0]

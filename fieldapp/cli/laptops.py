"""Commands that combine, copy and keep surveys."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from db.errors import DamagedError
from fieldapp.cli import options, output
from fieldapp.rules.whole_survey import missing_sentence

if TYPE_CHECKING:
    from db.gaps import Gap
    from fieldapp.sync.restoring import Restored

_address_argument = click.argument("address", metavar="DATABASE_URL")


@click.command()
@options.survey_argument
@click.argument("others", metavar="OTHER...", type=options.PATH, nargs=-1, required=True)
@click.option("--dry-run", is_flag=True, help="Report, and change nothing.")
@click.option(
    "--yes", is_flag=True, help="Accept files that were created separately for this lake and year."
)
@options.json_option
def merge(survey: Path, others: tuple[Path, ...], dry_run: bool, yes: bool, as_json: bool) -> int:
    """Add other laptops' files, or a stick's folder, to SURVEY. They are never altered.

    A file that was created separately is asked about at a terminal. In a script, naming it is taken
    as the answer; one found in a folder needs --yes. Of a damaged file, what is whole is taken and
    the rest is named. The exit status is then 1, if the file was named here.
    """
    from fieldapp.review import review
    from fieldapp.survey import snapshot
    from fieldapp.survey.laptop import Laptop
    from fieldapp.survey.open_survey import Survey
    from fieldapp.sync import merging, restoring

    can_ask = sys.stdin is not None and sys.stdin.isatty()
    confirmed: bool | tuple[Path, ...]
    if yes:
        confirmed = True
    elif can_ask:
        confirmed = ()
    else:
        confirmed = others  # a script cannot be asked, so naming a file confirms it
    open_survey = Survey if dry_run else restoring.open_mended  # mending would write to the file
    with open_survey(survey, Laptop()) as opened:
        try:
            result = merging.merge(opened, others, dry_run=dry_run, confirmed=confirmed)
        except merging.Unconfirmed as refusal:
            # The refusal ends with advice on how to confirm, which the question replaces.
            reason, _, _advice = str(refusal).partition(" If it")
            if not (can_ask and click.confirm(f"{reason} Is it the same survey?", err=True)):
                raise
            result = merging.merge(opened, others, confirmed=True)
    notes = [
        f"{path.name} was created separately, for the same lake and year."
        for path in result.separate
    ]
    notes += [*opened.alarms, *result.warnings, *result.notes]
    if not dry_run and (result.added or result.updated):
        findings = review.review(snapshot.read(survey))
        notes.append(f"Checks: {review.tally(findings).lower()}")
    data = {
        "added": result.added.total(),
        "updated": result.updated.total(),
        "already_present": result.already_present,
        "conflicts": result.conflicts,
        "added_by_table": result.added,
        "deleted": result.deleted.total(),
        "files": result.files,
        "damaged": result.damaged,
        "missing": _missing(result.gaps),
        "notes": notes,
    }
    output.show(as_json, data, [*result.lines(done=not dry_run), *notes])
    return 1 if set(result.damaged) & set(others) else 0


def _missing(gaps: "Sequence[Gap]") -> list[dict[str, str]]:
    """Describe, for JSON, the saved work that the survey is known to lack."""
    return [{"what": gap.words, "found_in": gap.found_in} for gap in gaps]


@click.command()
@options.survey_argument
@click.argument("copy", type=options.PATH)
@click.option("--crew", required=True, help="The crew that will use the copy.")
@click.option("--reward", nargs=2, metavar="FIRST LAST", help="A run of reward tags for it.")
@click.option("--non-reward", nargs=2, metavar="FIRST LAST", help="A run of other tags for it.")
@options.json_option
def handover(
    survey: Path,
    copy: Path,
    crew: str,
    reward: tuple[str, str] | None,
    non_reward: tuple[str, str] | None,
    as_json: bool,
) -> None:
    """Write a COPY for another crew's laptop, which opens as that crew, with its tags."""
    from fieldapp.survey.laptop import Laptop
    from fieldapp.survey.open_survey import Survey
    from fieldapp.sync.handover import hand_over

    no_tags = ("", "")
    tags = {"reward": reward or no_tags, "non-reward": non_reward or no_tags}
    with Survey(survey, Laptop()) as opened:
        name = hand_over(opened, crew, tags, copy).name
    output.show(as_json, {"survey": copy, "crew": name}, [f"Wrote {copy}, for crew {name}."])


@click.command()
@options.survey_argument
@click.argument("folder", type=options.PATH)
@options.json_option
def backup(survey: Path, folder: Path, as_json: bool) -> int:
    """Write a verified copy of SURVEY into FOLDER. The survey may be open.

    If part of its history is damaged, the copy has what is whole, and the exit status is 1.
    """
    from db import backups, copies, files
    from fieldapp.survey.laptop import Laptop
    from fieldapp.sync import restoring

    files.require_survey(survey)
    try:
        copy = backups.back_up(survey, backups.BY_HAND, folder)
    except DamagedError:
        condition = copies.examine_live(survey)
        if condition.malformed:
            raise
        copy, missing = restoring.back_up_what_is_whole(survey, folder, Laptop().author)
        notes = [condition.sentence, f'To mend it: fieldapp repair "{survey}"', *missing]
        lines = [*notes, f"Wrote {copy}, with all that could be recovered."]
        output.show(as_json, {"backup": copy, "notes": notes}, lines)
        return 1
    output.show(as_json, {"backup": copy, "notes": []}, [f"Wrote and verified {copy}."])
    return 0


@click.command()
@click.argument("backup", type=options.PATH)
@options.survey_argument
@options.json_option
def restore(backup: Path, survey: Path, as_json: bool) -> int:
    """Put BACKUP in SURVEY's place. The file that was there is kept beside it."""
    from fieldapp.survey.laptop import Laptop
    from fieldapp.sync import restoring

    return _show_restored(restoring.restore(backup, survey, Laptop()), survey, as_json)


@click.command()
@options.survey_argument
@options.json_option
def repair(survey: Path, as_json: bool) -> int:
    """Rebuild a damaged SURVEY from its history and its backups. The old file is kept."""
    from fieldapp.survey.laptop import Laptop
    from fieldapp.sync import restoring

    return _show_restored(restoring.repair(survey, Laptop().author), survey, as_json)


def _show_restored(restored: "Restored", survey: Path, as_json: bool) -> int:
    """Print what a restore or repair did, and return the exit status."""
    data = {
        "survey": survey,
        "previous": restored.previous,
        "missing": _missing(restored.gaps),
        "notes": restored.lines,
    }
    output.show(as_json, data, restored.lines)
    return 1 if restored.fell_short else 0


@click.command()
@options.survey_argument
@_address_argument
@click.option(
    "--join",
    "namesake",
    flag_value="join",
    help="The archive's survey of this lake and year is this one.",
)
@click.option(
    "--separate", "namesake", flag_value="separate", help="It is another lake of this name."
)
@options.names_option
@click.option(
    "--with-personal-answers",
    is_flag=True,
    help="Send the answers to personal fields, though not anglers' names and addresses.",
)
@options.json_option
def sync(
    survey: Path,
    address: str,
    namesake: str | None,
    with_names: bool,
    with_personal_answers: bool,
    as_json: bool,
) -> None:
    """Exchange history with the office's PostgreSQL archive.

    A password is best left out of the address, and given in PGPASSWORD or a .pgpass file.
    """
    from fieldapp.survey.laptop import Laptop
    from fieldapp.sync import archiving, restoring

    with restoring.open_mended(survey, Laptop()) as opened:
        synced = archiving.sync(
            opened,
            address,
            namesake=namesake or None,
            with_names=with_names,
            with_personal_answers=with_personal_answers or with_names,
        )
    merged = synced.merged
    notes = [*opened.alarms, *merged.warnings, *merged.notes]
    data = {
        "id": synced.id,
        "pushed": synced.pushed,
        "pulled": synced.pulled,
        "conflicts": merged.conflicts,
        "added": merged.added.total(),
        "updated": merged.updated.total(),
        "deleted": merged.deleted.total(),
        "missing": _missing(merged.gaps),
        "notes": notes,
    }
    output.show(as_json, data, [*synced.lines(), *notes])


@click.group()
def archive() -> None:
    """List the office archive's surveys, or fetch one."""


@archive.command("list")
@_address_argument
@options.json_option
def list_(address: str, as_json: bool) -> None:
    """List the surveys in the archive."""
    from fieldapp.reports.tables.grid import Grid
    from fieldapp.sync import archiving

    entries = archiving.list_surveys(address)
    grid = Grid(
        title="Surveys",
        headings=("Id", "Lake", "Year", "Changes"),
        rows=[
            (entry.id[:8], entry.lake, str(entry.year), f"{entry.changes:,}") for entry in entries
        ],
        left=2,
    )
    data = {"surveys": [entry._asdict() for entry in entries]}
    output.show(as_json, data, output.titled(grid) or ["The archive is empty."])


@archive.command()
@_address_argument
@click.argument("wanted", metavar='ID|"LAKE YEAR"')
@options.survey_argument
@options.json_option
def fetch(address: str, wanted: str, survey: Path, as_json: bool) -> None:
    """Write an archived survey, with its whole history, to a new file."""
    from fieldapp.sync import archiving

    entry, gaps = archiving.fetch(address, wanted, survey)
    lines = [f"Wrote {survey}: {entry.lake} {entry.year}."]
    if gaps:
        lines.append(missing_sentence(gaps))
    output.show(as_json, {"survey": survey, **entry._asdict(), "missing": _missing(gaps)}, lines)


COMMANDS = (merge, handover, backup, restore, repair, sync, archive)

"""Adding a catch table's lifts and fish to the survey, or correcting those that it has."""

import datetime as dt
from collections.abc import Sequence

from db.own_values import with_values
from db.records import Fish, Lift
from db.tag_key import tag_key
from fieldapp import values
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.tables import catch_lifts, catch_marks, outcomes
from fieldapp.exchange.tables.catch_columns import stated_of_fish
from fieldapp.exchange.tables.catch_homes import Homes
from fieldapp.exchange.tables.catch_ids import likeness
from fieldapp.exchange.tables.catch_lifts import FishRow, LiftRows
from fieldapp.exchange.tables.catch_matching import CatchMatcher, fish_words
from fieldapp.exchange.tables.catch_rows import CatchReader
from fieldapp.exchange.tables.intake import Intake


def take(columns: Columns, intake: Intake) -> None:
    """Take a table of fish, or one of lifts that has no fish."""
    reader = CatchReader(columns, intake)
    in_file = catch_lifts.gather(reader, columns, intake)
    matcher = CatchMatcher(in_file, intake, ignore_which_tag=reader.marks.by_date)
    matcher.find_records()
    if reader.marks.by_date:
        _tell_markings_from_recaptures(in_file, intake)
    # An export speaks for the survey as it stands, unless it is one that was imported before.
    is_export = columns.has("fish_key") and not matcher.has_seen_table
    homes = Homes(in_file, matcher, intake, is_export=is_export)
    writer = _FishWriter(columns, intake, homes, is_export=is_export)
    for rows in in_file:
        lift = homes.settle(rows)
        writer.write(rows, lift)
        if lift:
            intake.table.lifts[lift.id] = lift
        _count(rows, intake)
    _note_runs_without_effort(in_file, intake)
    homes.remove_emptied()


def _tell_markings_from_recaptures(in_file: Sequence[LiftRows], intake: Intake) -> None:
    """Settle which rows of a single tag column are taggings, by their dates."""
    tagged = [
        (rows.lift.day or dt.date.max, row)
        for rows in in_file
        for row in rows.fish
        if row.fish.tag_applied
    ]
    fish_here = intake.known(Fish)
    these = {row.record_id for _, row in tagged}
    tagged_on = {}
    for fish in fish_here.values():
        if fish.tag_applied and fish.id not in these:
            tagged_on[tag_key(fish.tag_applied)] = intake.lifts[fish.lift_id].day or dt.date.max
    catch_marks.later_tags_to_recaptures(tagged, tagged_on)
    if all(row.is_unchanged for _, row in tagged):
        # What has happened in the survey since must not make an unchanged file read otherwise.
        for _, row in tagged:
            if here := fish_here.get(row.record_id):
                was = (intake.earlier.versions(here) or [here])[0]
                tags = {name: getattr(was, name) for name in catch_marks.TAG_FIELDS}
                row.fish = with_values(row.fish, tags)


class _FishWriter:
    def __init__(self, columns: Columns, intake: Intake, homes: Homes, *, is_export: bool) -> None:
        self._intake, self._homes, self._is_export = intake, homes, is_export
        self._stated = stated_of_fish(columns, intake.setup)
        self._fish = intake.known(Fish)
        self._entered = max((fish.entered for fish in self._fish.values()), default=0)
        self._next_id = intake.numbered_ids(Fish)

    def write(self, rows: LiftRows, lift: Lift | None) -> None:
        """Add the fish that the survey lacks to `lift`, and compare the others with their rows."""
        for row in rows.fish:
            if row.record_id:
                outcome = self._compare(row, rows, lift)
            else:
                assert lift
                self._add(row, lift)
                outcome = outcomes.ADDED
            self._intake.table.note(row.number, outcome)

    def _add(self, row: FishRow, lift: Lift) -> None:
        intake = self._intake
        if row.key and intake.is_free(Fish, row.key):
            fish_id = row.key
        else:
            fish_id = self._next_id("fish", lift.id, likeness(row.fish))
        self._entered += 1
        intake.put(
            row.fish._replace(id=fish_id, lift_id=lift.id, entered=self._entered), row.number
        )

    def _compare(self, row: FishRow, rows: LiftRows, lift: Lift | None) -> str:
        intake = self._intake
        current = self._fish.get(row.record_id)
        if current is None:
            return outcomes.DELETED
        changes = intake.changes(row.fish, current, self._stated, is_export=self._is_export)
        if self._homes.has_moved(current, rows):
            changes["lift_id"] = lift.id if lift else catch_lifts.words_for(rows)
        if not changes:
            return outcomes.PRESENT
        # The same sheet often comes again once its fish have been aged.
        return intake.correct(
            current,
            changes,
            row.number,
            fish_words(current, intake),
            may_fill=lambda name: name == "age",
        )


def _note_runs_without_effort(in_file: Sequence[LiftRows], intake: Intake) -> None:
    """Say how many runs have no effort, either here or in a table of lifts."""
    measured = {
        (lift.day, lift.gear) for lift in intake.lifts.values() if lift.minutes or lift.distance_km
    }
    lacking = [
        rows
        for rows in in_file
        if not intake.setup.is_net(rows.lift.gear)
        and (rows.lift.day, rows.lift.gear) not in measured
    ]
    if lacking:
        intake.table.columns.assume(
            f"no minutes or distance are given for {values.plural(len(lacking), 'run')}, so there "
            "will be no catch per effort for them."
        )


def _count(rows: LiftRows, intake: Intake) -> None:
    """Add a lift to the figures that a person can check against the paper."""
    table, setup = intake.table, intake.setup
    table.has("lifts", (*rows.place, rows.owner))
    table.has("days", rows.lift.day)
    if rows.fish:
        table.has("lifts_with_fish", (*rows.place, rows.owner))
    for row in rows.fish:
        fish = row.fish
        table.totals["fish"] += fish.number
        table.has("species", fish.species_id)
        table.catch[intake.species.by_id[fish.species_id].name] += fish.number
        if fish.fate != "released":
            table.totals["removed"] += fish.number
        if fish.tag_seen or fish.second_tag_seen or setup.is_own_clip(fish.clip_seen):
            table.totals["recaptures"] += fish.number
        elif fish.tag_applied or setup.is_own_clip(fish.clip_applied):
            table.totals["marks"] += fish.number

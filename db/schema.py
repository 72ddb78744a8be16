"""The current tables. Migrations build them; a test holds the two equal.

No name or tag is unique here: a merge must be able to store records that contradict each other.
"""

from typing import Any

import sqlalchemy as sa

from db import records

APPLICATION_ID = 0x46495348  # "FISH"
FORMAT_VERSION = 2
ACTIONS = ("create", "do", "undo", "redo")

metadata = sa.MetaData()


def _record_table(name: str, *items: sa.schema.SchemaItem) -> sa.Table:
    return sa.Table(name, metadata, sa.Column("id", sa.Text, primary_key=True), *items)


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _added(kind: Any, name: str, default_sql: str) -> sa.Column[Any]:
    """Return a required column that a migration added, for which SQLite needs a default."""
    return sa.Column(name, kind, nullable=False, server_default=sa.text(default_sql))


def _link(name: str, target: str, *, nullable: bool = False) -> sa.Column[str]:
    # Deferred, so that a change may write its records in any order.
    key = sa.ForeignKey(f"{target}.id", deferrable=True, initially="DEFERRED")
    return sa.Column(name, sa.Text, key, nullable=nullable)


def _checks(**conditions: str) -> list[sa.CheckConstraint]:
    return [sa.CheckConstraint(sql, name=name) for name, sql in conditions.items()]


_ON_EARTH = "latitude BETWEEN -90 AND 90 AND longitude BETWEEN -180 AND 180"

change = sa.Table(
    "change",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True),  # order of arrival in this file only
    sa.Column("id", sa.Text, nullable=False, unique=True),
    *_required(sa.Text, "action", "label", "author", "laptop", "at"),
    *_optional(sa.Text, "reverts"),
    *_optional(sa.Text, "digest"),  # NULL only for a format 1 change that is in doubt
    # It was made in another copy of the file. Like seq, this is never merged.
    sa.Column("received", sa.Boolean, nullable=False, server_default=sa.text("0")),
    *_checks(change_action="action IN ('create', 'do', 'undo', 'redo')"),
)
revision = sa.Table(
    "revision",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True),
    sa.Column("id", sa.Text, nullable=False, unique=True),
    _link("change_id", "change"),
    *_required(sa.Text, "kind", "record_id"),
    *_optional(sa.Text, "parents"),  # the revisions that it followed, separated by spaces
    *_required(sa.Integer, "generation"),
    *_optional(sa.Text, "written"),  # the fields that it changed, likewise
    *_optional(sa.Text, "data"),  # the whole record as JSON; NULL is a delete
    *_checks(revision_generation="generation >= 1"),
    sa.Index("revision_by_record", "record_id", "generation"),
    sa.Index("revision_by_change", "change_id"),
    sa.Index("revision_deletes", "seq", sqlite_where=sa.text("data IS NULL")),
)
# Derived from the history: the records that wait for a person to choose between two laptops.
conflict = sa.Table(
    "conflict",
    metadata,
    sa.Column("record_id", sa.Text, primary_key=True),
    *_required(sa.Text, "kind"),
    *_required(sa.Boolean, "in_use"),  # deleted, but shown because other records need it
)
# About this copy of the file alone, so never merged.
note = sa.Table(
    "note", metadata, sa.Column("name", sa.Text, primary_key=True), *_required(sa.Text, "value")
)
# What this copy is known to lack: see db.gaps. It is never merged.
gap = sa.Table(
    "gap",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    *_required(sa.Text, "lacks", "digest", "words", "found_in"),
)
survey = _record_table(
    "survey",
    *_required(sa.Text, "origin", "lake"),
    *_required(sa.Integer, "year"),
    *_optional(sa.Float, "acres"),
    *_optional(sa.Date, "first_day", "last_day"),
    *_required(sa.Text, "simulated"),
    *_optional(sa.Date, "marking_ends"),
    *_checks(survey_acres="acres > 0"),
)
setting = _record_table("setting", *_required(sa.Text, "name", "value"))
species = _record_table(
    "species",
    *_required(sa.Text, "code", "name", "scientific", "aliases", "guild"),
    *_optional(sa.Integer, "plausible_from", "plausible_to", "possible_to", "mature_from"),
    *_required(sa.Text, "role"),
    *_required(sa.Boolean, "sexable", "tagged"),
    *_optional(sa.Integer, "tile", "minimum", "mark_from", "large_tag_from"),
    *_optional(sa.Integer, "slot_from", "slot_to"),
    *_required(sa.Text, "structure"),
    *_required(sa.Integer, "structure_quota"),
    *_required(sa.Boolean, "quota_by_sex"),
    *_required(sa.Text, "season_opens", "season_closes", "bag"),
    *_optional(sa.Integer, "bag_limit", "tagging_goal"),
    *_required(sa.Text, "stock_lengths"),
    *_optional(sa.Integer, "monthly_growth"),
    *_required(sa.Text, "standard_lengths"),
    *_optional(sa.Integer, "adult_from", "age_0_below"),
    _added(sa.Text, "total_from_fork", "''"),
    _added(sa.Boolean, "double_tagged", "0"),
    *_checks(species_role="role IN ('target', 'measure', 'other')"),
)
crew = _record_table("crew", *_required(sa.Text, "name"))
site = _record_table(
    "site",
    *_required(sa.Text, "name"),
    *_optional(sa.Float, "latitude", "longitude"),
    *_checks(site_position=_ON_EARTH),
)
shoreline = _record_table("shoreline", *_required(sa.Text, "outline"))
tag_series = _record_table(
    "tag_series",
    *_required(sa.Text, "first", "last"),
    *_required(sa.Boolean, "reward", "large"),
    _link("crew_id", "crew", nullable=True),
    _added(sa.Text, "colour", "''"),
)
lift = _record_table(
    "lift",
    _link("crew_id", "crew", nullable=True),
    _link("site_id", "site"),
    *_required(sa.Text, "gear"),
    *_optional(sa.Date, "day", "set_day"),
    *_optional(sa.Integer, "nights"),
    *_optional(sa.Float, "minutes"),
    *_required(sa.Boolean, "effective", "finished"),
    *_optional(sa.Float, "latitude", "longitude", "water_c"),
    *_required(sa.Text, "label", "comment"),
    *_required(sa.Integer, "entered"),
    *_optional(sa.Text, "purpose"),
    *_optional(sa.Float, "distance_km"),
    *_optional(sa.Text, "own"),
    *_checks(
        lift_dated="day IS NOT NULL OR set_day IS NOT NULL",
        lift_effort="nights >= 0 AND minutes > 0",
        lift_position=_ON_EARTH,
    ),
)
fish = _record_table(
    "fish",
    _link("lift_id", "lift"),
    _link("species_id", "species"),
    *_required(sa.Integer, "entered"),
    *_optional(sa.Integer, "length"),
    *_required(sa.Text, "sex"),
    *_required(sa.Integer, "number"),
    *_optional(sa.Text, "tag_seen", "clip_seen", "tag_applied", "clip_applied"),
    *_required(sa.Text, "fate"),
    *_optional(sa.Float, "weight_g"),
    *_optional(sa.Text, "sample"),
    *_required(sa.Text, "comment"),
    *_optional(sa.Integer, "age"),
    *_optional(sa.Text, "seen_key", "applied_key"),  # derived from the tags; not in revisions
    *_optional(sa.Text, "length_kind"),
    *_optional(sa.Integer, "other_length"),
    *_optional(sa.Text, "second_tag_seen", "second_tag_applied", "own"),
    *_optional(sa.Text, "second_seen_key", "second_applied_key"),
    *_checks(
        fish_length="length > 0",
        # Not IN: SQLite would build a table of the three for each fish of an import.
        fish_sex="sex = 'M' OR sex = 'F' OR sex = 'U'",
        fish_number="number = 1 OR (number > 1 AND tag_seen IS NULL AND tag_applied IS NULL)",
        fish_fate="fate = 'released' OR fate = 'dead' OR fate = 'kept'",
        fish_weight="weight_g > 0",
    ),
    sa.Index("fish_by_lift", "lift_id", "species_id", "length"),
    sa.Index("fish_by_entry", "entered"),
    sa.Index("fish_by_seen", "seen_key", sqlite_where=sa.text("seen_key IS NOT NULL")),
    sa.Index(
        "fish_by_applied", "applied_key", "entered", sqlite_where=sa.text("applied_key IS NOT NULL")
    ),
    sa.Index(
        "fish_by_second_seen",
        "second_seen_key",
        sqlite_where=sa.text("second_seen_key IS NOT NULL"),
    ),
    sa.Index(
        "fish_by_second_applied",
        "second_applied_key",
        "entered",
        sqlite_where=sa.text("second_applied_key IS NOT NULL"),
    ),
    sa.Index("fish_by_sample", "sample", sqlite_where=sa.text("sample IS NOT NULL")),
    sa.Index(
        "fish_by_quota", "species_id", "length", "sex", sqlite_where=sa.text("sample IS NOT NULL")
    ),
)
older_tag = _record_table(
    "older_tag",
    *_required(sa.Text, "tag"),
    _link("species_id", "species"),
    *_required(sa.Text, "story"),
)
tag_note = _record_table(
    "tag_note",
    *_required(sa.Text, "tag", "event"),
    *_required(sa.Date, "day"),
    *_optional(sa.Text, "last_tag"),
    *_optional(sa.Integer, "slip"),
    *_required(sa.Text, "untagged"),
)
override = _record_table(
    "override",
    *_required(sa.Text, "record_id", "code", "message", "reason"),
    sa.Index("override_by_record", "record_id"),
)
sign_off = _record_table(
    "sign_off", *_required(sa.Date, "day"), *_required(sa.Text, "signer", "at", "lifts")
)
_MODE = "mode IN ('boat', 'shore', 'open_ice', 'shanty')"
period = _record_table(
    "period",
    *_required(sa.Text, "name"),
    *_required(sa.Date, "first_day", "last_day"),
    *_required(sa.Float, "hours"),
    *_required(sa.Text, "shifts", "modes"),
    *_required(sa.Integer, "counts_a_day"),
    *_checks(period_hours="hours > 0 AND hours <= 24"),
)
shift = _record_table(
    "shift",
    *_required(sa.Date, "day"),
    *_required(sa.Integer, "start", "end"),
    *_required(sa.Text, "start_site", "direction", "count_times"),
    *_required(sa.Integer, "seed"),
    *_required(sa.Text, "cancelled"),
)
creel_count = _record_table(
    "creel_count",
    *_required(sa.Date, "day"),
    *_optional(sa.Integer, "time"),
    *_required(sa.Text, "section", "mode"),
    *_required(sa.Integer, "number"),
    *_optional(sa.Text, "own"),
    *_checks(count_mode=_MODE, count_number="number >= 0"),
)
missed_count = _record_table(
    "missed_count",
    *_required(sa.Date, "day"),
    *_optional(sa.Integer, "time"),
    *_required(sa.Text, "section", "mode", "reason"),
)
interview = _record_table(
    "interview",
    *_required(sa.Text, "party"),
    *_required(sa.Date, "day"),
    *_required(sa.Text, "section", "mode"),
    *_required(sa.Integer, "party_size"),
    *_optional(sa.Integer, "start", "end"),
    *_required(sa.Boolean, "overnight", "complete"),
    _link("target_id", "species", nullable=True),
    *_required(sa.Text, "bait", "label", "comment"),
    *_required(sa.Integer, "entered"),
    *_optional(sa.Text, "own"),
    _added(sa.Boolean, "whole_party", "0"),
    *_optional(sa.Float, "hours"),
    *_checks(interview_mode=_MODE, interview_party="party_size >= 1"),
    sa.Index("interview_by_day", "day"),
)
interview_catch = _record_table(
    "interview_catch",
    _link("interview_id", "interview"),
    _link("species_id", "species"),
    *_required(sa.Integer, "harvested", "released"),
    *_checks(catch_numbers="harvested >= 0 AND released >= 0"),
    sa.Index("catch_by_interview", "interview_id"),
)
spearing = _record_table(
    "spearing",
    *_required(sa.Date, "day"),
    _link("species_id", "species"),
    *_optional(sa.Integer, "number"),
    *_checks(spearing_number="number >= 0"),
)
creel_fish = _record_table(
    "creel_fish",
    _link("interview_id", "interview", nullable=True),
    _link("spearing_id", "spearing", nullable=True),
    _link("species_id", "species"),
    *_required(sa.Integer, "entered"),
    *_optional(sa.Integer, "length"),
    *_required(sa.Text, "sex"),
    *_optional(sa.Text, "tag_seen", "clip_seen"),
    *_required(sa.Text, "comment"),
    _added(sa.Boolean, "released", "0"),
    *_checks(
        creel_fish_length="length > 0",
        creel_fish_owner="(interview_id IS NULL) != (spearing_id IS NULL)",
    ),
    sa.Index("creel_fish_by_interview", "interview_id"),
)
decline = _record_table(
    "decline", *_required(sa.Date, "day"), *_required(sa.Text, "section", "mode")
)
tag_return = _record_table(
    "tag_return",
    *_required(sa.Text, "tag"),
    *_required(sa.Date, "day"),
    *_required(sa.Boolean, "harvested"),
    _link("species_id", "species", nullable=True),
    *_optional(sa.Integer, "length"),
    *_required(sa.Text, "location", "comment"),
    *_optional(sa.Date, "letter_sent", "voucher_sent", "paid"),
    *_required(sa.Integer, "entered"),
    *_checks(tag_return_length="length > 0"),
)
# No foreign key: a copy that is sent returns without their names must stay whole.
contact = _record_table("contact", *_required(sa.Text, "return_id", "name", "address"))
age_reading = _record_table(
    "age_reading",
    _link("fish_id", "fish"),
    *_required(sa.Text, "reader"),
    *_optional(sa.Integer, "age"),
    *_required(sa.Text, "annuli"),
    *_checks(reading_age="age >= 0"),
    sa.Index("reading_by_fish", "fish_id"),
)
curve_ages = _record_table(
    "curve_ages", _link("species_id", "species"), *_required(sa.Text, "sex", "ages")
)
year_value = _record_table(
    "year_value",
    *_required(sa.Text, "name"),
    *_required(sa.Integer, "year"),
    *_required(sa.Float, "value"),
)
imported_sheet = _record_table("imported_sheet", *_required(sa.Text, "name", "digest", "rows"))

# A new kind of record needs a class, a table, a migration and a line here. History, undo and
# snapshots then cover it.
TABLES: dict[type[Any], sa.Table] = {
    records.SurveyInfo: survey,
    records.Setting: setting,
    records.Species: species,
    records.Crew: crew,
    records.Site: site,
    records.TagSeries: tag_series,
    records.Lift: lift,
    records.Fish: fish,
    records.OlderTag: older_tag,
    records.TagNote: tag_note,
    records.Override: override,
    records.SignOff: sign_off,
    records.Period: period,
    records.Shift: shift,
    records.Count: creel_count,
    records.MissedCount: missed_count,
    records.Interview: interview,
    records.InterviewCatch: interview_catch,
    records.Spearing: spearing,
    records.CreelFish: creel_fish,
    records.Decline: decline,
    records.TagReturn: tag_return,
    records.Contact: contact,
    records.AgeReading: age_reading,
    records.CurveAges: curve_ages,
    records.YearValue: year_value,
    records.Shoreline: shoreline,
    records.ImportedSheet: imported_sheet,
}
KINDS: dict[str, type[records.Record]] = {table.name: kind for kind, table in TABLES.items()}


def select(kind: type[Any]) -> sa.Select[*tuple[Any, ...]]:
    """Select the columns of a kind of record, in the order of its fields."""
    return sa.select(*(TABLES[kind].c[name] for name in kind._fields))


# The columns of each table that hold another record's id.
LINKS = {table.name: [key.parent.name for key in table.foreign_keys] for table in TABLES.values()}


def links_of(record: records.Record) -> set[str]:
    """Return the ids of the records that this one cannot be stored without."""
    names = LINKS[TABLES[type(record)].name]
    return {link for name in names if (link := getattr(record, name))}

"""Format 2: proof that a history is whole, a shoreline, other agencies' fields, and imports.

`db.migrate` fills in the digests once the tables have their new shape.
"""

from alembic import op

revision = "2"
down_revision = "1"

SCRIPT = """
ALTER TABLE change ADD COLUMN digest TEXT;
ALTER TABLE change ADD COLUMN received BOOLEAN NOT NULL DEFAULT 0;

CREATE TABLE gap (
    id TEXT NOT NULL,
    lacks TEXT NOT NULL,
    digest TEXT NOT NULL,
    words TEXT NOT NULL,
    found_in TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE shoreline (
    id TEXT NOT NULL,
    outline TEXT NOT NULL,
    PRIMARY KEY (id)
);

ALTER TABLE species ADD COLUMN adult_from INTEGER;
ALTER TABLE species ADD COLUMN age_0_below INTEGER;
ALTER TABLE species ADD COLUMN total_from_fork TEXT NOT NULL DEFAULT '';
ALTER TABLE species ADD COLUMN double_tagged BOOLEAN NOT NULL DEFAULT 0;
ALTER TABLE tag_series ADD COLUMN colour TEXT NOT NULL DEFAULT '';
ALTER TABLE lift ADD COLUMN purpose TEXT;
ALTER TABLE lift ADD COLUMN distance_km FLOAT;
ALTER TABLE lift ADD COLUMN own TEXT;
ALTER TABLE fish ADD COLUMN length_kind TEXT;
ALTER TABLE fish ADD COLUMN other_length INTEGER;
ALTER TABLE fish ADD COLUMN second_tag_seen TEXT;
ALTER TABLE fish ADD COLUMN second_tag_applied TEXT;
ALTER TABLE fish ADD COLUMN own TEXT;
ALTER TABLE fish ADD COLUMN second_seen_key TEXT;
ALTER TABLE fish ADD COLUMN second_applied_key TEXT;
ALTER TABLE creel_count ADD COLUMN own TEXT;
ALTER TABLE interview ADD COLUMN own TEXT;
ALTER TABLE interview ADD COLUMN whole_party BOOLEAN NOT NULL DEFAULT 0;
ALTER TABLE interview ADD COLUMN hours FLOAT;
ALTER TABLE creel_fish ADD COLUMN released BOOLEAN NOT NULL DEFAULT 0;

CREATE INDEX fish_by_second_seen ON fish (second_seen_key) WHERE second_seen_key IS NOT NULL;
CREATE INDEX fish_by_second_applied ON fish (second_applied_key, entered)
    WHERE second_applied_key IS NOT NULL;

CREATE TABLE older_tag (
    id TEXT NOT NULL,
    tag TEXT NOT NULL,
    species_id TEXT NOT NULL,
    story TEXT NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(species_id) REFERENCES species (id) DEFERRABLE INITIALLY DEFERRED
);

CREATE TABLE tag_note (
    id TEXT NOT NULL,
    tag TEXT NOT NULL,
    event TEXT NOT NULL,
    day DATE NOT NULL,
    last_tag TEXT,
    slip INTEGER,
    untagged TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE missed_count (
    id TEXT NOT NULL,
    day DATE NOT NULL,
    time INTEGER,
    section TEXT NOT NULL,
    mode TEXT NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE imported_sheet (
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    digest TEXT NOT NULL,
    "rows" TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE VIEW imported_row AS
SELECT key AS record_id, name AS sheet, value AS row_number
FROM imported_sheet, json_each(imported_sheet."rows");

DROP VIEW catch;
CREATE VIEW catch AS
SELECT lift.day AS date, crew.name AS crew, site.name AS site, lift.gear, lift.nights,
    lift.effective, lift.latitude, lift.longitude, species.code AS species,
    fish.total / 2540.0 AS length_in, fish.total / 100.0 AS length_mm, fish.sex,
    fish.number AS count, fish.tag_seen, fish.clip_seen, fish.tag_applied, fish.clip_applied,
    fish.fate, fish.weight_g, fish.sample, fish.comment, fish.age, lift.id AS lift_id,
    fish.id AS fish_id, lift.purpose, lift.minutes, lift.distance_km,
    fish.fork / 2540.0 AS fork_length_in, fish.fork / 100.0 AS fork_length_mm,
    fish.second_tag_seen, fish.second_tag_applied, lift.own AS lift_own, fish.own AS fish_own
FROM lift
JOIN site ON site.id = lift.site_id
LEFT JOIN crew ON crew.id = lift.crew_id
LEFT JOIN (
    SELECT *,
        CASE WHEN length_kind IS NULL THEN length
            WHEN length_kind LIKE 'fork%' THEN other_length END AS total,
        CASE WHEN length_kind = 'fork' THEN length
            WHEN length_kind IS NULL OR length_kind LIKE 'total%' THEN other_length END AS fork
    FROM fish
) AS fish ON fish.lift_id = lift.id
LEFT JOIN species ON species.id = fish.species_id
WHERE lift.day IS NOT NULL;

CREATE VIEW own_value AS
SELECT 'fish' AS kind, fish.id AS record_id, key AS name, value FROM fish, json_each(fish.own)
UNION ALL SELECT 'lift', lift.id, key, value FROM lift, json_each(lift.own)
UNION ALL SELECT 'interview', interview.id, key, value FROM interview, json_each(interview.own)
UNION ALL SELECT 'count', creel_count.id, key, value FROM creel_count, json_each(creel_count.own)
"""


def upgrade() -> None:
    for statement in SCRIPT.split(";"):
        op.execute(statement)

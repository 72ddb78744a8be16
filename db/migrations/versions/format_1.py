"""Format 1: the survey, its protocol, netting records and their history."""

from alembic import op

revision = "1"
down_revision = None

# Written out, so that later changes to db.schema cannot alter what this step builds.
SCRIPT = """
CREATE TABLE change (
    seq INTEGER NOT NULL,
    id TEXT NOT NULL,
    action TEXT NOT NULL,
    label TEXT NOT NULL,
    author TEXT NOT NULL,
    laptop TEXT NOT NULL,
    at TEXT NOT NULL,
    reverts TEXT,
    PRIMARY KEY (seq),
    CONSTRAINT change_action CHECK (action IN ('create', 'do', 'undo', 'redo')),
    UNIQUE (id)
);

CREATE TABLE "conflict" (
    record_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    in_use BOOLEAN NOT NULL,
    PRIMARY KEY (record_id)
);

CREATE TABLE contact (
    id TEXT NOT NULL,
    return_id TEXT NOT NULL,
    name TEXT NOT NULL,
    address TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE creel_count (
    id TEXT NOT NULL,
    day DATE NOT NULL,
    time INTEGER,
    section TEXT NOT NULL,
    mode TEXT NOT NULL,
    number INTEGER NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT count_mode CHECK (mode IN ('boat', 'shore', 'open_ice', 'shanty')),
    CONSTRAINT count_number CHECK (number >= 0)
);

CREATE TABLE crew (
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE decline (
    id TEXT NOT NULL,
    day DATE NOT NULL,
    section TEXT NOT NULL,
    mode TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE note (
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (name)
);

CREATE TABLE override (
    id TEXT NOT NULL,
    record_id TEXT NOT NULL,
    code TEXT NOT NULL,
    message TEXT NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (id)
);
CREATE INDEX override_by_record ON override (record_id);

CREATE TABLE period (
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    first_day DATE NOT NULL,
    last_day DATE NOT NULL,
    hours FLOAT NOT NULL,
    shifts TEXT NOT NULL,
    modes TEXT NOT NULL,
    counts_a_day INTEGER NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT period_hours CHECK (hours > 0 AND hours <= 24)
);

CREATE TABLE setting (
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE shift (
    id TEXT NOT NULL,
    day DATE NOT NULL,
    start INTEGER NOT NULL,
    "end" INTEGER NOT NULL,
    start_site TEXT NOT NULL,
    direction TEXT NOT NULL,
    count_times TEXT NOT NULL,
    seed INTEGER NOT NULL,
    cancelled TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE sign_off (
    id TEXT NOT NULL,
    day DATE NOT NULL,
    signer TEXT NOT NULL,
    at TEXT NOT NULL,
    lifts TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE site (
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    latitude FLOAT,
    longitude FLOAT,
    PRIMARY KEY (id),
    CONSTRAINT site_position
        CHECK (latitude BETWEEN -90 AND 90 AND longitude BETWEEN -180 AND 180)
);

CREATE TABLE species (
    id TEXT NOT NULL,
    code TEXT NOT NULL,
    name TEXT NOT NULL,
    scientific TEXT NOT NULL,
    aliases TEXT NOT NULL,
    guild TEXT NOT NULL,
    plausible_from INTEGER,
    plausible_to INTEGER,
    possible_to INTEGER,
    mature_from INTEGER,
    role TEXT NOT NULL,
    sexable BOOLEAN NOT NULL,
    tagged BOOLEAN NOT NULL,
    tile INTEGER,
    minimum INTEGER,
    mark_from INTEGER,
    large_tag_from INTEGER,
    slot_from INTEGER,
    slot_to INTEGER,
    structure TEXT NOT NULL,
    structure_quota INTEGER NOT NULL,
    quota_by_sex BOOLEAN NOT NULL,
    season_opens TEXT NOT NULL,
    season_closes TEXT NOT NULL,
    bag TEXT NOT NULL,
    bag_limit INTEGER,
    tagging_goal INTEGER,
    stock_lengths TEXT NOT NULL,
    monthly_growth INTEGER,
    standard_lengths TEXT NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT species_role CHECK (role IN ('target', 'measure', 'other'))
);

CREATE TABLE survey (
    id TEXT NOT NULL,
    origin TEXT NOT NULL,
    lake TEXT NOT NULL,
    year INTEGER NOT NULL,
    acres FLOAT,
    first_day DATE,
    last_day DATE,
    simulated TEXT NOT NULL,
    marking_ends DATE,
    PRIMARY KEY (id),
    CONSTRAINT survey_acres CHECK (acres > 0)
);

CREATE TABLE year_value (
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    year INTEGER NOT NULL,
    value FLOAT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE curve_ages (
    id TEXT NOT NULL,
    species_id TEXT NOT NULL,
    sex TEXT NOT NULL,
    ages TEXT NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(species_id) REFERENCES species (id) DEFERRABLE INITIALLY DEFERRED
);

CREATE TABLE interview (
    id TEXT NOT NULL,
    party TEXT NOT NULL,
    day DATE NOT NULL,
    section TEXT NOT NULL,
    mode TEXT NOT NULL,
    party_size INTEGER NOT NULL,
    start INTEGER,
    "end" INTEGER,
    overnight BOOLEAN NOT NULL,
    complete BOOLEAN NOT NULL,
    target_id TEXT,
    bait TEXT NOT NULL,
    label TEXT NOT NULL,
    comment TEXT NOT NULL,
    entered INTEGER NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT interview_mode CHECK (mode IN ('boat', 'shore', 'open_ice', 'shanty')),
    CONSTRAINT interview_party CHECK (party_size >= 1),
    FOREIGN KEY(target_id) REFERENCES species (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX interview_by_day ON interview (day);

CREATE TABLE lift (
    id TEXT NOT NULL,
    crew_id TEXT,
    site_id TEXT NOT NULL,
    gear TEXT NOT NULL,
    day DATE,
    set_day DATE,
    nights INTEGER,
    minutes FLOAT,
    effective BOOLEAN NOT NULL,
    finished BOOLEAN NOT NULL,
    latitude FLOAT,
    longitude FLOAT,
    water_c FLOAT,
    label TEXT NOT NULL,
    comment TEXT NOT NULL,
    entered INTEGER NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT lift_dated CHECK (day IS NOT NULL OR set_day IS NOT NULL),
    CONSTRAINT lift_effort CHECK (nights >= 0 AND minutes > 0),
    CONSTRAINT lift_position
        CHECK (latitude BETWEEN -90 AND 90 AND longitude BETWEEN -180 AND 180),
    FOREIGN KEY(crew_id) REFERENCES crew (id) DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY(site_id) REFERENCES site (id) DEFERRABLE INITIALLY DEFERRED
);

CREATE TABLE revision (
    seq INTEGER NOT NULL,
    id TEXT NOT NULL,
    change_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    record_id TEXT NOT NULL,
    parents TEXT,
    generation INTEGER NOT NULL,
    written TEXT,
    data TEXT,
    PRIMARY KEY (seq),
    CONSTRAINT revision_generation CHECK (generation >= 1),
    UNIQUE (id),
    FOREIGN KEY(change_id) REFERENCES change (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX revision_by_change ON revision (change_id);
CREATE INDEX revision_by_record ON revision (record_id, generation);
CREATE INDEX revision_deletes ON revision (seq) WHERE data IS NULL;

CREATE TABLE spearing (
    id TEXT NOT NULL,
    day DATE NOT NULL,
    species_id TEXT NOT NULL,
    number INTEGER,
    PRIMARY KEY (id),
    CONSTRAINT spearing_number CHECK (number >= 0),
    FOREIGN KEY(species_id) REFERENCES species (id) DEFERRABLE INITIALLY DEFERRED
);

CREATE TABLE tag_return (
    id TEXT NOT NULL,
    tag TEXT NOT NULL,
    day DATE NOT NULL,
    harvested BOOLEAN NOT NULL,
    species_id TEXT,
    length INTEGER,
    location TEXT NOT NULL,
    comment TEXT NOT NULL,
    letter_sent DATE,
    voucher_sent DATE,
    paid DATE,
    entered INTEGER NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT tag_return_length CHECK (length > 0),
    FOREIGN KEY(species_id) REFERENCES species (id) DEFERRABLE INITIALLY DEFERRED
);

CREATE TABLE tag_series (
    id TEXT NOT NULL,
    first TEXT NOT NULL,
    last TEXT NOT NULL,
    reward BOOLEAN NOT NULL,
    large BOOLEAN NOT NULL,
    crew_id TEXT,
    PRIMARY KEY (id),
    FOREIGN KEY(crew_id) REFERENCES crew (id) DEFERRABLE INITIALLY DEFERRED
);

CREATE TABLE creel_fish (
    id TEXT NOT NULL,
    interview_id TEXT,
    spearing_id TEXT,
    species_id TEXT NOT NULL,
    entered INTEGER NOT NULL,
    length INTEGER,
    sex TEXT NOT NULL,
    tag_seen TEXT,
    clip_seen TEXT,
    comment TEXT NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT creel_fish_length CHECK (length > 0),
    CONSTRAINT creel_fish_owner CHECK ((interview_id IS NULL) != (spearing_id IS NULL)),
    FOREIGN KEY(interview_id) REFERENCES interview (id) DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY(spearing_id) REFERENCES spearing (id) DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY(species_id) REFERENCES species (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX creel_fish_by_interview ON creel_fish (interview_id);

CREATE TABLE fish (
    id TEXT NOT NULL,
    lift_id TEXT NOT NULL,
    species_id TEXT NOT NULL,
    entered INTEGER NOT NULL,
    length INTEGER,
    sex TEXT NOT NULL,
    number INTEGER NOT NULL,
    tag_seen TEXT,
    clip_seen TEXT,
    tag_applied TEXT,
    clip_applied TEXT,
    fate TEXT NOT NULL,
    weight_g FLOAT,
    sample TEXT,
    comment TEXT NOT NULL,
    age INTEGER,
    seen_key TEXT,
    applied_key TEXT,
    PRIMARY KEY (id),
    CONSTRAINT fish_length CHECK (length > 0),
    CONSTRAINT fish_sex CHECK (sex = 'M' OR sex = 'F' OR sex = 'U'),
    CONSTRAINT fish_number
        CHECK (number = 1 OR (number > 1 AND tag_seen IS NULL AND tag_applied IS NULL)),
    CONSTRAINT fish_fate CHECK (fate = 'released' OR fate = 'dead' OR fate = 'kept'),
    CONSTRAINT fish_weight CHECK (weight_g > 0),
    FOREIGN KEY(lift_id) REFERENCES lift (id) DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY(species_id) REFERENCES species (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX fish_by_applied ON fish (applied_key, entered) WHERE applied_key IS NOT NULL;
CREATE INDEX fish_by_entry ON fish (entered);
CREATE INDEX fish_by_lift ON fish (lift_id, species_id, length);
CREATE INDEX fish_by_quota ON fish (species_id, length, sex) WHERE sample IS NOT NULL;
CREATE INDEX fish_by_sample ON fish (sample) WHERE sample IS NOT NULL;
CREATE INDEX fish_by_seen ON fish (seen_key) WHERE seen_key IS NOT NULL;

CREATE TABLE interview_catch (
    id TEXT NOT NULL,
    interview_id TEXT NOT NULL,
    species_id TEXT NOT NULL,
    harvested INTEGER NOT NULL,
    released INTEGER NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT catch_numbers CHECK (harvested >= 0 AND released >= 0),
    FOREIGN KEY(interview_id) REFERENCES interview (id) DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY(species_id) REFERENCES species (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX catch_by_interview ON interview_catch (interview_id);

CREATE TABLE age_reading (
    id TEXT NOT NULL,
    fish_id TEXT NOT NULL,
    reader TEXT NOT NULL,
    age INTEGER,
    annuli TEXT NOT NULL,
    PRIMARY KEY (id),
    CONSTRAINT reading_age CHECK (age >= 0),
    FOREIGN KEY(fish_id) REFERENCES fish (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE INDEX reading_by_fish ON age_reading (fish_id);

CREATE VIEW catch AS
SELECT lift.day AS date, crew.name AS crew, site.name AS site, lift.gear, lift.nights,
    lift.effective, lift.latitude, lift.longitude, species.code AS species,
    fish.length / 2540.0 AS length_in, fish.length / 100.0 AS length_mm, fish.sex,
    fish.number AS count, fish.tag_seen, fish.clip_seen, fish.tag_applied, fish.clip_applied,
    fish.fate, fish.weight_g, fish.sample, fish.comment, fish.age, lift.id AS lift_id,
    fish.id AS fish_id
FROM lift
JOIN site ON site.id = lift.site_id
LEFT JOIN crew ON crew.id = lift.crew_id
LEFT JOIN fish ON fish.lift_id = lift.id
LEFT JOIN species ON species.id = fish.species_id
WHERE lift.day IS NOT NULL
"""


def upgrade() -> None:
    for statement in SCRIPT.split(";"):
        op.execute(statement)

"""Format 2: a digest for each change, a list of what a file is known to lack, and a shoreline.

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
)
"""


def upgrade() -> None:
    for statement in SCRIPT.split(";"):
        op.execute(statement)

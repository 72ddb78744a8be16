"""Bringing a file to the current format. Alembic is slow to import, so this loads on demand."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config

from db import backups, files, schema
from db.errors import StorageError

SCRIPTS = Path(__file__).with_name("migrations")


def upgrade(connection: sa.Connection) -> None:
    """Run every outstanding migration, in one transaction."""
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
    # SQLite alters a table by rebuilding it, which enforced keys would forbid.
    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    try:
        with files.transaction(connection, write=True):
            command.upgrade(config, "head")
            if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise StorageError("The upgrade would break links between records. It was undone.")
            connection.exec_driver_sql(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            connection.exec_driver_sql(f"PRAGMA user_version = {schema.FORMAT_VERSION}")
    finally:
        connection.exec_driver_sql("PRAGMA foreign_keys = ON")


def back_up_and_upgrade(connection: sa.Connection, path: Path, version: int) -> None:
    backups.copy(path, backups.unused_name(path, f"format {version}"))
    upgrade(connection)

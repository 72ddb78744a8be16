"""Bringing a file to the current format. Alembic is slow to import, so this loads on demand."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config

from db import current, files, schema
from db.errors import DamagedError, StorageError
from db.mismatches import mismatched
from db.proof import prove
from db.scan import LAYOUT_NOTE, Scan, layout_digest

SCRIPTS = Path(__file__).with_name("migrations")


def upgrade(connection: sa.Connection, path: Path) -> bool:
    """Run every outstanding migration, in one transaction. Returns whether the file is whole."""
    config = Config(attributes={"connection": connection})
    # Alembic would take a lone % in the path for a substitution.
    config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
    # SQLite alters a table by rebuilding it, which enforced keys would forbid.
    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    try:
        with files.transaction(connection, write=True):
            was_linked = _is_linked(connection)
            command.upgrade(config, "head")
            if was_linked and not _is_linked(connection):
                raise StorageError("The upgrade would break links between records. It was undone.")
            connection.exec_driver_sql(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            connection.exec_driver_sql(f"PRAGMA user_version = {schema.FORMAT_VERSION}")
            layout = layout_digest(files.link_of(connection))
            connection.exec_driver_sql(
                "INSERT OR REPLACE INTO note VALUES (?, ?)", (LAYOUT_NOTE, layout)
            )
            return _seal(connection, path)
    finally:
        connection.exec_driver_sql("PRAGMA foreign_keys = ON")


def require_well_formed(path: Path) -> None:
    """Refuse to migrate a file whose pages are damaged. A gap in its history is mended after."""
    with Scan(path) as scan:
        if scan.malformed:
            raise DamagedError(f"{path.name} is damaged.")


def _is_linked(connection: sa.Connection) -> bool:
    """Say whether every record that another refers to is there."""
    return not connection.exec_driver_sql("PRAGMA foreign_key_check").all()


def _seal(connection: sa.Connection, path: Path) -> bool:
    """Give a digest to each format 1 change, and return whether the file is then whole.

    A change that is in doubt is left for a repair to mend.
    """
    with Scan(path, link=files.link_of(connection)) as scan:
        proof = prove(scan, with_record_ids=True)
        sound = (proof.unsealed & proof.digests.keys()) - {gap.id for gap in proof.gaps}
        if sound:
            connection.exec_driver_sql(
                "UPDATE change SET digest = ? WHERE id = ?",
                [(proof.digests[change_id], change_id) for change_id in sound],
            )
        if proof.gaps:
            return False
        # Format 1 hid a record that two laptops had added once either of them deleted it.
        wrong = mismatched(scan)
    # Only a row that has a history can be written again from it.
    mendable = {
        record_id: schema.KINDS[table]
        for record_id, table in wrong.items()
        if record_id in proof.record_ids
    }
    if mendable:
        current.write(connection, mendable, current.states_of(connection, mendable), known=mendable)
        current.keep_what_is_in_use(connection)
    return len(mendable) == len(wrong) and _is_linked(connection)

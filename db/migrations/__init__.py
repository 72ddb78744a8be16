"""Alembic scripts, run by `db.migrate`."""

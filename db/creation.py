"""Making a survey file, which appears whole or not at all."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import sqlalchemy as sa

from db import disk, files, gaps, schema, union
from db.errors import DamagedError, StorageError
from db.gaps import Gap
from db.gathering import Gathering
from db.history import Progress
from db.scan import LAYOUT_NOTE


@contextlib.contextmanager
def creating(path: Path) -> Iterator[sa.Connection]:
    """Give a transaction on an empty survey, which takes its name once that has committed."""
    from db import migrate  # Alembic takes long enough to import that typing would stall

    with files.plain_errors("create", path):
        if path.exists():
            raise StorageError(f"{path} already exists. Choose another name.")
        path.absolute().parent.mkdir(parents=True, exist_ok=True)
        with disk.drafted(path) as draft:
            draft.touch()
            with files.connect(draft) as connection:
                migrate.upgrade(connection, draft)
                with files.transaction(connection, write=True):
                    yield connection
            # Left by an earlier file of this name, it would be played back into the new one.
            if (journal := files.journal_of(path)).exists():
                disk.replace(journal, disk.unused_name(journal, "stray"))


def create_from(
    path: Path,
    gathering: Gathering,
    *,
    notes: Mapping[str, str] | None = None,
    earlier_gaps: Sequence[Gap] = (),
    progress: Progress = lambda _: None,
) -> list[Gap]:
    """Write a survey that holds these changes, and return the gaps that it is left with."""
    with creating(path) as connection, files.bulk(connection):
        union.absorb(connection, gathering.storable(is_known=lambda _: False), progress)
        if connection.execute(schema.survey.select()).first() is None:
            raise DamagedError("Too little of the survey's history is whole to make a file of it.")
        for name, value in (notes or {}).items():
            if name != LAYOUT_NOTE:  # the new file has its own
                connection.execute(schema.note.insert(), {"name": name, "value": value})
        return gaps.update(connection, [*gathering.gaps, *earlier_gaps])

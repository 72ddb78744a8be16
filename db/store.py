"""An open survey file."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar, cast

import sqlalchemy as sa

from db import current, files, history, schema
from db.belongings import belongings
from db.errors import OvertakenError, StorageError
from db.history import Author, Change, Progress
from db.records import Edit, Record
from db.resolve import State

if TYPE_CHECKING:
    from db import union

R = TypeVar("R", bound=Record)


class Store:
    """One connection, for one thread at a time. A write returns only once it is on the disk."""

    def __init__(self, path: Path, connection: sa.Connection, lock: files.WriterLock | None):
        self.path = path
        self._connection = connection
        self._lock = lock

    @staticmethod
    @contextlib.contextmanager
    def _creating(path: Path) -> Iterator[sa.Connection]:
        """A new survey appears whole, or not at all."""
        from db import backups, migrate

        with files.plain_errors("create", path):
            if path.exists():
                raise StorageError(f"{path} already exists. Choose another name.")
            path.absolute().parent.mkdir(parents=True, exist_ok=True)
            with backups.drafted(path) as draft:
                draft.touch()
                with files.connect(draft) as connection:
                    migrate.upgrade(connection)
                    with files.transaction(connection, write=True):
                        yield connection
                # Left by an earlier file of this name, it would be played back into the new one.
                if (journal := files.journal_of(path)).exists():
                    journal.replace(backups.unused_name(journal, "stray"))

    @classmethod
    def create(cls, path: Path, author: Author, records: Iterable[Record]) -> None:
        with cls._creating(path) as connection:
            change = history.new_change("create", "create the survey", author)
            history.append(connection, change, [Edit(type(r), r.id, r) for r in records])

    @classmethod
    def create_from(cls, path: Path, source: "union.Source", progress: Progress) -> None:
        from db import union

        with cls._creating(path) as connection:
            union.absorb(connection, [source], progress)

    @classmethod
    def open(cls, path: Path, *, read_only: bool = False) -> Self:
        files.require_survey(path)
        path = path.resolve()
        with files.plain_errors("open", path), contextlib.ExitStack() as undo:
            with files.connect(path, read_only=True) as probe:
                version = probe.exec_driver_sql("PRAGMA user_version").scalar_one()
            if version > schema.FORMAT_VERSION:
                raise StorageError(
                    f"{path.name} was made by a newer fieldapp (format {version}; this one reads "
                    f"up to {schema.FORMAT_VERSION}). Update fieldapp. The file was left untouched."
                )
            older, lock = version < schema.FORMAT_VERSION, None
            if older and read_only:
                cls.open(path).close()
                older = False
            if not read_only:
                files.require_writable(path)
                lock = files.WriterLock(path)
                undo.callback(lock.release)
            connection = undo.enter_context(files.connect(path, read_only=read_only))
            if older:
                from db import migrate

                migrate.back_up_and_upgrade(connection, path, version)
            undo.pop_all()
        return cls(path, connection, lock)

    def close(self) -> None:
        self._connection.close()
        if self._lock:
            self._lock.release()
            self._lock = None

    @contextlib.contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """A consistent view. A save must wait for it, so keep it short."""
        with (
            files.plain_errors("read", self.path),
            files.transaction(self._connection, write=False),
        ):
            yield self._connection

    @contextlib.contextmanager
    def _writing(self) -> Iterator[sa.Connection]:
        with (
            files.plain_errors("save to", self.path),
            files.transaction(self._connection, write=True),
        ):
            yield self._connection

    def all(self, kind: type[R]) -> list[R]:
        with self.reading() as connection:
            return [cast(R, kind._make(row)) for row in connection.execute(schema.select(kind))]

    def get(self, kind: type[R], record_id: str) -> R | None:
        query = schema.select(kind).where(schema.TABLES[kind].c.id == record_id)
        with self.reading() as connection:
            row = connection.execute(query).first()
        return cast(R, kind._make(row)) if row else None

    def write(
        self, label: str, author: Author, edits: Sequence[Edit], progress: Progress = lambda _: None
    ) -> Change:
        change = history.new_change("do", label, author)
        with (
            self._writing() as connection,
            files.bulk(connection) if len(edits) > 100 else contextlib.nullcontext(),
        ):
            history.append(connection, change, edits, progress)
        return change

    def revert(self, target: Change, action: str, author: Author) -> tuple[Change, list[Edit]]:
        """Undo a change, or redo by reverting its undo. Either way the history only grows."""
        change = history.new_change(action, target.label, author, target.id)
        with self._writing() as connection:
            edits = history.reversal(connection, target.id)
            if edits is None:
                raise OvertakenError(
                    f"Cannot {action} “{target.label}”: its records have been changed since. It "
                    "is passed over."
                )
            history.append(connection, change, edits)
        return change, edits

    def recent_changes(self, laptop: str, limit: int) -> list[Change]:
        with self.reading() as connection:
            return history.changes(connection, laptop, limit)

    def revisions_of(self, record_id: str) -> list[history.Revision]:
        with self.reading() as connection:
            return history.revisions_of(connection, record_id)

    def deletions(self) -> list[history.Revision]:
        with self.reading() as connection:
            return history.deletions(connection)

    def deleted_with(self, record: Record) -> list[Record]:
        """If a record is deleted, its own parts that went in the same change and are still gone."""
        heads = {head.id for head in self.state_of(record).heads}
        deletes = [
            r.change.id for r in self.revisions_of(record.id) if r.record is None and r.id in heads
        ]
        with self.reading() as connection:
            gone = [
                revision for change in deletes for revision in history.deletions(connection, change)
            ]
        return belongings(record, [revision.record for revision in gone if revision.record])

    def parts_of(self, interview_id: str) -> list[str]:
        """The ids of every catch line and examined fish that an interview has ever had."""
        c = schema.revision.c
        query = (
            sa.select(c.record_id)
            .distinct()
            .where(c.kind.in_(("interview_catch", "creel_fish")), c.data.contains(interview_id))
        )
        with self.reading() as connection:
            return list(connection.execute(query).scalars())

    def state_of(self, record: Record) -> State:
        with self.reading() as connection:
            return current.states_of(connection, {record.id: type(record)})[record.id]

    def keeps_deleted_records(self) -> bool:
        with self.reading() as connection:
            return bool(current.kept_in_use(connection))

    def creations(self) -> set[str]:
        """Two files are of one survey if they share any of these."""
        query = sa.select(schema.change.c.id).where(schema.change.c.action == "create")
        with self.reading() as connection:
            return set(connection.execute(query).scalars())

    def note(self, name: str) -> str | None:
        query = sa.select(schema.note.c.value).where(schema.note.c.name == name)
        with self.reading() as connection:
            return connection.execute(query).scalar()

    def lacks(self, source: "union.Source") -> bool:
        from db import union

        with self.reading() as connection:
            return bool(union.lacking(union.Tables(connection), source))

    def absorb(
        self, sources: Sequence["union.Source"], progress: Progress, *, dry_run: bool = False
    ) -> tuple["union.Outcome", int]:
        """Take in other histories in one transaction. Also counts the conflicts that stand."""
        from db import union

        with (
            files.plain_errors("merge into", self.path),
            files.transaction(self._connection, write=True, keep=not dry_run),
            files.bulk(self._connection),
        ):
            return union.absorb(self._connection, sources, progress), len(
                current.conflicts(self._connection)
            )

"""An open survey file."""

import contextlib
import sqlite3
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeVar, cast

import sqlalchemy as sa

from db import current, disk, files, gaps, history, schema, undo, watch
from db.belongings import belongings
from db.errors import BusyError, DamagedError, OvertakenError, ReplacedError, StorageError
from db.gaps import Gap
from db.history import Author, Change, Progress
from db.records import Edit, Record
from db.resolve import EXISTS, State
from db.undo import Reversal

if TYPE_CHECKING:
    from db.gathering import Gathering
    from db.union import MergeCounts

R = TypeVar("R", bound=Record)

_FEW_EDITS = 100  # a change of more than this is given a larger cache


class Absorbed(NamedTuple):
    """What a merge did to a file, and the gaps and conflicts that the file is left with."""

    counts: "MergeCounts"
    gaps: list[Gap]
    conflicts: int


class Store:
    """An open survey: one connection, for one thread at a time.

    A write returns only once it is on the disk. The modules that create, migrate, copy and merge
    are imported where they are used, so that opening a survey does not wait for them.
    """

    def __init__(self, path: Path, *, read_only: bool) -> None:
        """Open an existing survey. An older format is migrated: for a reader, in a private copy."""
        files.require_survey(path)
        self.path = path.resolve()
        self._file = self.path  # what is really open: a reader may have a migrated copy instead
        self.needs_repair = False  # the migration found part of the history in doubt
        # Each is called before the file is replaced, to close another connection to it.
        self.before_replacing: list[Callable[[], None]] = []
        self._read_only = read_only
        self._open_connection: sa.Connection | None = None
        # If opening fails, this stack releases the lock and whatever else it has by then.
        with files.plain_errors("open", self.path), contextlib.ExitStack() as self._held:
            with files.connect(self.path, read_only=True) as probe:
                version = probe.exec_driver_sql("PRAGMA user_version").scalar_one()
            files.require_known_format(path.name, version)
            if version < 1:
                raise DamagedError(f"{path.name} is damaged.")
            if not read_only:
                files.require_writable(self.path)
                self._held.callback(files.WriterLock(self.path).release)
            if version < schema.FORMAT_VERSION:
                self._migrate(version)
            self._held.callback(self._disconnect)
            self.watch = watch.Watch(self._file, self._connection)
            held = self._held.pop_all()  # it has opened, so all of that is kept until `close`
        self._held = held

    def _migrate(self, version: int) -> None:
        """Bring an older file to this format. A writer first leaves a checked copy beside it."""
        from db import copies, migrate

        if self._read_only:
            folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
            self._file = Path(self._held.enter_context(folder), self.path.name)
            copies.copy_pages(self.path, self._file)
        migrate.require_well_formed(self._file)
        if not self._read_only:
            with disk.drafted(disk.unused_name(self.path, f"format {version}")) as draft:
                copies.copy_pages(self.path, draft)
                migrate.require_well_formed(draft)
        with files.connect(self._file) as connection:
            self.needs_repair = not migrate.upgrade(connection, self._file)

    @classmethod
    def open(cls, path: Path, *, read_only: bool = False) -> Self:
        return cls(path, read_only=read_only)

    @staticmethod
    def create(path: Path, author: Author, records: Iterable[Record]) -> None:
        """Write a new survey file whose first change holds these records."""
        from db import creation

        with creation.creating(path) as connection:
            change = history.new_change("create", "create the survey", author)
            edits = [Edit(type(record), record.id, record) for record in records]
            history.append(connection, change, edits)

    @property
    def _connection(self) -> sa.Connection:
        if self._open_connection is None:
            self._open_connection = files.connect(self._file, read_only=self._read_only)
        return self._open_connection

    def _disconnect(self) -> None:
        if self._open_connection:
            self._open_connection.close()
            self._open_connection = None

    def close(self) -> None:
        self._held.close()

    def disturbance(self) -> Literal["gone", "replaced"] | None:
        """Say whether the file has been taken away, or holds other than what was saved to it."""
        stamp = watch.stamp_of(self._file)
        if stamp == self.watch.stamp:
            return None
        if stamp is None:
            return "gone"
        # Only a new connection is sure to read the disk, and not pages that it has cached.
        try:
            with files.plain_errors("read", self.path), files.connect(self._file) as fresh:
                last = watch.last_change(fresh)
                version = fresh.exec_driver_sql("PRAGMA user_version").scalar()
        except BusyError:
            raise
        except StorageError:
            return "replaced"
        if last != self.watch.last_change or version != schema.FORMAT_VERSION:
            return "replaced"
        # The file was touched, or swapped for an equal copy. The next use connects to it afresh.
        self._disconnect()
        self.watch.settle(last)
        return None

    def copy_open_file(self, target: Path) -> bool:
        """Copy the file if it is still open under another name, or under none, as POSIX allows.

        Returns whether a copy was made.
        """
        from db import copies

        if self._open_connection is None:
            return False
        on_disk = watch.stamp_of(self._file)
        ours = self.watch.stamp
        if on_disk and ours and on_disk.inode == ours.inode:
            return False  # it was overwritten in place, so there is no other file to copy
        try:
            copies.copy_from(files.link_of(self._open_connection), target)
        except sqlite3.Error:
            return False
        return True

    def replace_with(self, replacement: Path, words: str) -> Path | None:
        """Put a copy of a sound file in this one's place.

        This one is kept, with `words` added to its name. Returns where it is.
        """
        from db import copies

        for release in self.before_replacing:
            release()
        self._disconnect()
        aside = copies.put_in_place(replacement, self.path, words)
        with self.reading() as connection:
            self.watch.settle(watch.last_change(connection))
        self.needs_repair = False
        return aside

    @contextlib.contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Give a consistent view of the file. A save must wait for it, so keep it short."""
        with (
            files.plain_errors("read", self.path),
            files.transaction(self._connection, write=False),
        ):
            yield self._connection

    def look_up(self, query: sa.Executable, values: Mapping[str, object]) -> Sequence[Any]:
        """Run one query. By itself it sees a consistent file, so it needs no transaction."""
        with files.plain_errors("read", self.path):
            return self._connection.execute(query, values).all()

    @contextlib.contextmanager
    def _writing(self, doing: str = "save to", *, keep: bool = True) -> Iterator[sa.Connection]:
        """Give a transaction, unless the file no longer ends in the last change saved to it.

        `doing` completes "Could not ..." in an error. Without `keep`, it is all rolled back.
        """
        with (
            files.plain_errors(doing, self.path),
            files.transaction(self._connection, write=True, keep=keep),
        ):
            if watch.last_change(self._connection) != self.watch.last_change:
                self.watch.stamp = watch.UNKNOWN
                raise ReplacedError(
                    f"Could not {doing} {self.path.name}: another copy has just been put in its "
                    "place. Try again, and what it held will be put back."
                )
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
        """Save these edits as one change: all of them, or none."""
        change = history.new_change("do", label, author)
        with self._writing() as connection:
            cache = files.bulk(connection) if len(edits) > _FEW_EDITS else contextlib.nullcontext()
            with cache:
                written = history.append(connection, change, edits, progress)
        self.watch.note_saved(written)
        return change

    def revert(
        self, target: Change, action: str, author: Author, progress: Progress = lambda _: None
    ) -> tuple[Change, Reversal]:
        """Undo a change, or redo by reverting its undo. Either way the history only grows."""

        def overtaken(cause: str) -> OvertakenError:
            return OvertakenError(f"Cannot {action} “{target.label}”: {cause}. It is passed over.")

        change = history.new_change(action, target.label, author, target.id)
        with self._writing() as connection:
            reversal = undo.reversal(connection, target.id)
            if reversal is None:
                raise overtaken("its records have been changed since")
            if reversal.shared and not reversal.edits:
                raise overtaken("another laptop has added the same records")
            written = history.append(connection, change, reversal.edits, progress)
        self.watch.note_saved(written)
        return change, reversal

    def size_of(self, change: Change) -> int:
        with self.reading() as connection:
            return history.size_of(connection, change.id)

    def own_changes(self, laptop: str, limit: int) -> list[Change]:
        with self.reading() as connection:
            return history.own_changes(connection, laptop, limit)

    def whole_change(self, change_id: str) -> history.WholeChange:
        with self.reading() as connection:
            return history.read_whole(connection, change_id)

    def revisions_of(self, record_id: str) -> list[history.Revision]:
        with self.reading() as connection:
            return history.revisions_of(connection, record_id)

    def deletions(self) -> list[history.Revision]:
        with self.reading() as connection:
            return history.deletions(connection)

    def deleted_with(self, record: Record, *others: Record) -> list[Record]:
        """Return the parts of a deleted record that went in the same change and are still gone.

        `others` went in that change too, and their parts are included.
        """
        heads = {head.id for head in self.state_of(record).heads}
        deleting_changes = [
            revision.change.id
            for revision in self.revisions_of(record.id)
            if revision.record is None and revision.id in heads
        ]
        gone: list[Record] = []
        with self.reading() as connection:
            for change_id in deleting_changes:
                deletions = history.deletions(connection, change_id)
                gone += [deletion.record for deletion in deletions if deletion.record]
        return belongings(record, gone, others)

    def parts_of(self, interview_id: str) -> list[str]:
        """Return the ids of every catch line and examined fish that an interview has ever had."""
        revision = schema.revision.c
        is_a_part = revision.kind.in_(("interview_catch", "creel_fish"))
        query = sa.select(revision.record_id).distinct()
        query = query.where(is_a_part, revision.data.contains(interview_id))
        with self.reading() as connection:
            return list(connection.execute(query).scalars())

    def state_of(self, record: Record) -> State:
        with self.reading() as connection:
            return current.states_of(connection, {record.id: type(record)})[record.id]

    def contested_by(self, deletion: str) -> list[Record]:
        """Return the records in conflict that one change deleted, given one of its revisions."""
        revision = schema.revision.c
        change_id = sa.select(revision.change_id).where(revision.id == deletion).scalar_subquery()
        query = sa.select(revision.record_id).where(
            revision.change_id == change_id,
            revision.data.is_(None),
            revision.record_id.in_(sa.select(schema.conflict.c.record_id)),
        )
        with self.reading() as connection:
            deleted_ids = connection.execute(query).scalars().all()
            conflicts = current.conflicts(connection)
            deleted = {record_id: conflicts[record_id] for record_id in deleted_ids}
            contested = {
                record_id: deleted[record_id]
                for record_id, state in current.states_of(connection, deleted).items()
                if EXISTS in state.contested
            }
            return list(current.rows_of(connection, contested).values())

    def still_needed(self, going: Sequence[Record]) -> set[str]:
        """Return the ids of those of these records that another would still need if they went."""
        with self.reading() as connection:
            return current.still_needed(connection, {one.id: type(one) for one in going})

    def keeps_deleted_records(self) -> bool:
        """Say whether any deleted record is still shown because a live one needs it."""
        with self.reading() as connection:
            return bool(current.kept_in_use(connection))

    def creations(self) -> set[str]:
        """Return the ids of the changes that created the survey. Its copies share one of them."""
        query = sa.select(schema.change.c.id).where(schema.change.c.action == "create")
        with self.reading() as connection:
            return set(connection.execute(query).scalars())

    def has_change(self, change_id: str) -> bool:
        query = sa.select(schema.change.c.seq).where(schema.change.c.id == change_id)
        with self.reading() as connection:
            return connection.execute(query).first() is not None

    def note(self, name: str) -> str | None:
        """Return a fact that is kept about this copy alone, and is never merged."""
        query = sa.select(schema.note.c.value).where(schema.note.c.name == name)
        with self.reading() as connection:
            return connection.execute(query).scalar()

    def drop_note(self, name: str) -> None:
        with self._writing() as connection:
            connection.execute(schema.note.delete().where(schema.note.c.name == name))
        self.watch.note_saved([])

    def gaps(self) -> list[Gap]:
        with self.reading() as connection:
            return gaps.stored(connection)

    def add_gaps(self, new_gaps: Sequence[Gap]) -> None:
        with self._writing() as connection:
            gaps.update(connection, new_gaps)
        self.watch.note_saved([])

    def absorb(
        self, incoming: "Gathering", progress: Progress, *, dry_run: bool = False
    ) -> Absorbed:
        """Take in changes that this file lacks, in one transaction. A dry run rolls it back."""
        from db import union

        with self._writing("merge into", keep=not dry_run) as connection, files.bulk(connection):
            changes = incoming.storable(
                is_known=lambda record_id: bool(current.nodes_of(connection, [record_id]))
            )
            counts = union.absorb(connection, changes, progress)
            open_gaps = gaps.update(connection, incoming.gaps)
            conflicts = len(current.conflicts(connection))
        self.watch.note_saved([] if dry_run else changes)
        return Absorbed(counts, open_gaps, conflicts)

"""Recognising, locking and connecting to survey files, and putting their errors into words."""

import contextlib
import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import sqlalchemy as sa

from db import schema
from db.errors import BusyError, DamagedError, NoSurveyError, StillReferencedError, StorageError

_CACHE_KIB = 4096
_BULK_CACHE_KIB = 65536
# SQLite has no error code of its own for these, which a flipped bit in a definition or text gives.
_SIGNS_OF_GARBLING = ("Could not decode", "no such column", "no such table", "unsupported file")
# The first whose code begins the error's is used, so the more exact codes come first.
_CAUSES = {
    "SQLITE_FULL": "the disk is full. Free some space",
    "SQLITE_READONLY_DBMOVED": "the file has been moved or deleted. Put it back",
    "SQLITE_READONLY": "the file or its folder is read-only. Make it writable",
    "SQLITE_BUSY": "another program is holding the file. Close that program",
    "SQLITE_CANTOPEN": "the file or its folder cannot be reached. Check the drive",
    "SQLITE_IOERR": "the drive reported an error. Check that it is there and has space",
}


@contextlib.contextmanager
def plain_errors(doing: str, path: Path) -> Iterator[None]:
    """Turn the failures that a user can cause, or mend, into plain words.

    `doing` is a verb that completes "Could not ... the file".
    """
    try:
        yield
    except (sa.exc.DBAPIError, sqlite3.Error) as error:
        cause = error.orig if isinstance(error, sa.exc.DBAPIError) else error
        if not isinstance(cause, sqlite3.Error):
            raise  # the archive's, met while reading from it
        raise _in_plain_words(cause, doing, path) from error
    except UnicodeDecodeError as error:  # SQLite's own message quoted the garbled bytes
        raise DamagedError(f"{path.name} is damaged.") from error
    except UnicodeEncodeError as error:
        raise StorageError(
            f"Could not {doing} {path.name}: some of the text is not valid Unicode."
        ) from error
    except OSError as error:
        raise StorageError(f"Could not {doing} {path}: {error.strerror}.") from error


def _in_plain_words(cause: sqlite3.Error, doing: str, path: Path) -> StorageError:
    code = getattr(cause, "sqlite_errorname", "")
    if code == "SQLITE_CONSTRAINT_FOREIGNKEY":
        return StillReferencedError("Other records still depend on it.")
    is_garbled = str(cause).startswith(_SIGNS_OF_GARBLING)
    if is_garbled or code.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        return DamagedError(f"{path.name} is damaged, or was not copied to its end.")
    words = str(cause)
    for known_code, advice in _CAUSES.items():
        if code.startswith(known_code):
            words = f"{advice}, then try again"
            break
    error_type = BusyError if code.startswith("SQLITE_BUSY") else StorageError
    return error_type(f"Could not {doing} {path.name}: {words}.")


def uri_of(path: Path) -> str:
    uri = path.resolve().as_uri()
    if uri.startswith("file:///"):
        return uri
    return uri.replace("file://", "file:////", 1)  # SQLite wants a Windows share's host in the path


@contextlib.contextmanager
def peeking(path: Path) -> Iterator[sqlite3.Connection]:
    """Look into a file without locking it, finishing its journal or writing anything.

    A file that may be a survey is only ever opened through SQLite. On POSIX, closing any other
    handle to it would release the locks that this process holds for a save under way.
    """
    link = sqlite3.connect(f"{uri_of(path)}?immutable=1", uri=True)
    with contextlib.closing(link):
        link.execute("PRAGMA writable_schema = ON")  # or a file that is cut short reads as nothing
        yield link


class Header(NamedTuple):
    """What the first bytes of an SQLite database say of it."""

    application_id: int
    page_size: int


def header_of(path: Path) -> Header | None:
    """Return what a file's first bytes say, or None if it is not an SQLite database."""
    if not path.stat().st_size:
        return None
    try:
        with peeking(path) as link:
            (application_id,) = link.execute("PRAGMA application_id").fetchone()
            (page_size,) = link.execute("PRAGMA page_size").fetchone()
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname != "SQLITE_NOTADB":
            raise
        return None
    return Header(application_id, page_size)


def require_survey(path: Path, *, may_be_cut: bool = False) -> None:
    """Refuse anything but a survey, from its header alone, and leave it untouched.

    `may_be_cut` lets through a file that was not copied to its end, for callers that salvage.
    """
    with plain_errors("open", path):
        if not path.exists():
            raise NoSurveyError(f"There is no survey at {path}.")
        if not path.is_file():
            raise StorageError(f"{path} is a folder, not a survey file.")
        header = header_of(path)
        if header is None or header.application_id != schema.APPLICATION_ID:
            raise NoSurveyError(f"{path.name} is not a fieldapp survey. It was left untouched.")
        # SQLite would read a last page that is cut short as if it ended in zeros.
        is_cut = path.stat().st_size % header.page_size and not journal_of(path).exists()
    if is_cut and not may_be_cut:
        raise DamagedError(f"{path.name} is damaged, or was not copied to its end.")


def require_known_format(name: str, version: int) -> None:
    if version > schema.FORMAT_VERSION:
        raise StorageError(
            f"{name} was made by a newer fieldapp (format {version}; this one reads up to "
            f"{schema.FORMAT_VERSION}). Update fieldapp. The file was left untouched."
        )


def require_writable(path: Path) -> None:
    """Refuse a survey that cannot be saved to. Its journal and lock need its folder too."""
    for target, name in ((path, path.name), (path.parent, f"The folder of {path.name}")):
        if not _is_writable(target):
            raise StorageError(
                f"{name} is read-only. Copy the survey to a folder that you can write to, "
                "or clear the read-only setting."
            )


def _is_writable(path: Path) -> bool:
    if not os.access(path, os.W_OK):
        return False
    # The mode is read too, because access() lets an administrator write anything.
    return os.name == "nt" or bool(path.stat().st_mode & 0o222)


def connect(path: Path, *, read_only: bool = False) -> sa.Connection:
    """Connect to an existing file. Transactions are begun by hand, with `transaction`."""

    def open_link() -> sqlite3.Connection:
        uri = uri_of(path)
        # Even a reader opens for writing where it may, to roll back what a crash left half done.
        link = sqlite3.connect(
            f"{uri}?mode=rw", uri=True, timeout=5, isolation_level=None, check_same_thread=False
        )
        try:
            # The default rollback journal, not WAL: a plain copy of the one file is then whole.
            link.execute("PRAGMA synchronous = EXTRA")
            link.execute("PRAGMA foreign_keys = ON")
            link.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
            link.execute("PRAGMA query_only = ON" if read_only else "PRAGMA journal_mode = DELETE")
        except (sqlite3.Error, UnicodeDecodeError):  # SQLite's message may quote garbled bytes
            link.close()
            raise
        return link

    return sa.create_engine("sqlite://", creator=open_link, poolclass=sa.NullPool).connect()


def link_of(connection: sa.Connection) -> sqlite3.Connection:
    """Return the sqlite3 connection beneath an SQLAlchemy one. This package calls that a link."""
    link = connection.connection.driver_connection
    assert isinstance(link, sqlite3.Connection)
    return link


@contextlib.contextmanager
def transaction(connection: sa.Connection, *, write: bool, keep: bool = True) -> Iterator[None]:
    """Run the block in one transaction, which is rolled back if it fails or is not to be kept."""
    connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
    try:
        yield
        if keep:
            connection.exec_driver_sql("COMMIT")
    finally:
        connection.rollback()  # does nothing after a commit


@contextlib.contextmanager
def bulk(connection: sa.Connection) -> Iterator[None]:
    """Use a large cache for an import or merge. Left on, a day's typing would slowly fill it."""
    connection.exec_driver_sql(f"PRAGMA cache_size = -{_BULK_CACHE_KIB}")
    try:
        yield
    finally:
        connection.exec_driver_sql(f"PRAGMA cache_size = -{_CACHE_KIB}")


def journal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-journal")


class WriterLock:
    """The lock that lets only one program at a time write to a survey.

    The lock is an exclusive transaction on an empty database beside the file. That works alike on
    every system, and ends with the process however it dies.
    """

    def __init__(self, path: Path) -> None:
        self._path = path.with_name(path.name + ".lock")
        self._link = sqlite3.connect(self._path, timeout=0.2, check_same_thread=False)
        try:
            self._link.execute("PRAGMA journal_mode = OFF")
            self._link.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            self._link.close()
            if error.sqlite_errorname != "SQLITE_BUSY":
                raise
            raise StorageError(
                f"{path.name} is already open in another fieldapp window or command. "
                "Use that one, or close it first."
            ) from error

    def release(self) -> None:
        self._link.close()
        with contextlib.suppress(OSError):
            self._path.unlink()

"""The office archive: many surveys' histories in PostgreSQL, beside plain tables for analysts.

The archive never works out a record for itself. A laptop first takes all that the archive has,
and so knows every record's state when it writes its own changes back.
"""

import contextlib
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import sqlalchemy as sa

from db import current, schema, union
from db.current import batches
from db.errors import StorageError
from db.history import REVISION_COLUMNS, TWIN, Change, Progress
from db.records import PRIVATE
from db.store import Store

_metadata = sa.MetaData(schema="fieldapp")
_SET_UP_LOCK = schema.APPLICATION_ID


def _archived(table: sa.Table) -> sa.Table:
    """The same columns, under a survey's id. The laptops have already enforced the constraints."""
    key = "record_id" if table is schema.conflict else "id"
    columns = [
        sa.Column(
            c.name,
            sa.BigInteger if isinstance(c.type, sa.Integer) else c.type,
            *([sa.Identity()] if c.name == "seq" else []),
            primary_key=c.name == key,
        )
        for c in table.c
    ]
    return sa.Table(
        table.name, _metadata, sa.Column("survey_id", sa.Text, primary_key=True), *columns
    )


_TABLES = {
    table: _archived(table)
    for table in (schema.change, schema.revision, schema.conflict, *schema.TABLES.values())
}
_CHANGE, _REVISION, _CONFLICT, _SURVEY = (
    _TABLES[t] for t in (schema.change, schema.revision, schema.conflict, schema.survey)
)
_FORMAT = sa.Table("format", _metadata, sa.Column("version", sa.Integer, nullable=False))
sa.Index("revision_by_change", _REVISION.c.survey_id, _REVISION.c.change_id)


class Entry(NamedTuple):
    id: str
    lake: str
    year: int
    unit: str
    changes: int


def _url(text: str) -> sa.URL:
    try:
        url = sa.make_url(text.strip())
    except (sa.exc.ArgumentError, ValueError):
        url = None
    # An @ left in a password would put the rest of it in the host's name, and so in a message.
    if (
        url is None
        or url.get_backend_name() not in ("postgresql", "postgres")
        or "@" in f"{url.host}{url.database}"
    ):
        raise StorageError(
            "The archive's address must look like postgresql://user@host/database. In a "
            "password, write @ as %40."
        )
    return url.set(drivername="postgresql+psycopg")


def without_password(address: str) -> str:
    url = _url(address)
    bare = sa.URL.create(
        "postgresql", url.username, None, url.host, url.port, url.database, url.query
    )
    return bare.difference_update_query(["password", "sslpassword"]).render_as_string()


@contextlib.contextmanager
def connected(address: str, password: str = "") -> Iterator[sa.Connection]:
    url = _url(address)
    url = url.set(password=password) if password else url
    try:
        # A laptop that drops off the network must not hold its survey's lock for ever.
        options = "-c lock_timeout=120s -c idle_in_transaction_session_timeout=600s"
        arguments = {"connect_timeout": 10, "keepalives_idle": 20, "options": options}
        engine = sa.create_engine(
            url, poolclass=sa.NullPool, connect_args=arguments, hide_parameters=True
        )
        with engine.connect() as connection:
            yield connection
    except ImportError:
        raise StorageError(
            'The archive needs an optional part. Install it with: pip install ".[archive]"'
        ) from None
    except sa.exc.DBAPIError as error:
        cause = " ".join(str(error.orig).split()[:40])
        for secret in filter(None, (url.password, url.query.get("password"))):
            cause = cause.replace(str(secret), "…")
        raise StorageError(
            f"The archive at {without_password(address)} did not finish: {cause}. Nothing is "
            "lost; try again."
        ) from None


def _version(connection: sa.Connection) -> int:
    if not sa.inspect(connection).has_table(_FORMAT.name, _FORMAT.schema):
        return 0
    version: int = connection.execute(sa.select(_FORMAT.c.version)).scalar_one()
    if version > schema.FORMAT_VERSION:
        raise StorageError(
            "The archive has been written by a newer fieldapp. Update this one first."
        )
    return version


def _lock(connection: sa.Connection, key: int | str) -> None:
    """Until the transaction ends."""
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext(str(key)))))


def prepare(connection: sa.Connection) -> None:
    """Make the tables, or give an older archive's the columns that they lack."""
    if _version(connection) < schema.FORMAT_VERSION:
        _lock(connection, _SET_UP_LOCK)
        connection.execute(sa.schema.CreateSchema("fieldapp", if_not_exists=True))
        _metadata.create_all(connection)
        for table in _TABLES.values():
            present = {
                c["name"] for c in sa.inspect(connection).get_columns(table.name, table.schema)
            }
            for column in (c for c in table.c if c.name not in present):
                kind = column.type.compile(connection.dialect)
                connection.exec_driver_sql(
                    f'ALTER TABLE fieldapp."{table.name}" ADD "{column.name}" {kind}'
                )
        connection.execute(_FORMAT.delete())
        connection.execute(_FORMAT.insert(), {"version": schema.FORMAT_VERSION})
    connection.commit()


def entries(connection: sa.Connection) -> list[Entry]:
    if not _version(connection):
        return []
    c, setting = _SURVEY.c, _TABLES[schema.setting].c
    count = sa.select(sa.func.count()).where(_CHANGE.c.survey_id == c.survey_id).scalar_subquery()
    unit = (
        sa.select(sa.func.btrim(setting.value, '"'))
        .where(setting.survey_id == c.survey_id, setting.name == "unit")
        .scalar_subquery()
    )
    query = sa.select(c.survey_id, c.lake, c.year, unit, count).order_by(
        c.lake, c.year, c.survey_id
    )
    return [Entry(*row) for row in connection.execute(query)]


def find(connection: sa.Connection, creations: set[str], lake_and_year: str) -> list[str]:
    """The archived surveys that descend from any of these creations.

    It first waits for any other laptop that is syncing the same lake and year.
    """
    _lock(connection, lake_and_year)
    query = sa.select(_CHANGE.c.survey_id).distinct().where(_CHANGE.c.id.in_(creations))
    return sorted(connection.execute(query).scalars())


def source(connection: sa.Connection, survey_id: str) -> union.Tables:
    _lock(connection, survey_id)
    return union.Tables(connection, _CHANGE, _REVISION, survey_id)


def push(
    connection: sa.Connection, survey_id: str, store: Store, progress: Progress, *, names: bool
) -> int:
    """Send what the archive lacks, and commit. The store must hold all that the archive does."""
    with store.reading() as local:
        ours = union.Tables(local)
        changes = union.lacking(source(connection, survey_id), ours)
        changes = [change for change in changes if names or not change.id.endswith(TWIN)]
        ids = [change.id for change in changes]
        _insert(connection, _CHANGE, survey_id, Change._fields, list(changes))
        contested = current.conflicts(local)
        was_contested = connection.execute(
            sa.select(_CONFLICT.c.record_id, _CONFLICT.c.kind).where(
                _CONFLICT.c.survey_id == survey_id
            )
        )
        touched = contested | {key: schema.KINDS[name] for key, name in was_contested}
        done, size = 0, ours.count(ids)
        for rows in ours.revisions(ids):
            progress((done := done + len(rows)) / size / 2)
            _insert(connection, _REVISION, survey_id, REVISION_COLUMNS, rows)
            touched |= {row[2]: schema.KINDS[row[1]] for row in rows}
        by_kind = defaultdict(list)
        for key, kind in touched.items() if changes else ():
            if names or kind not in PRIVATE:
                by_kind[kind].append(key)
        for kind, keys in by_kind.items():
            table, own = _TABLES[schema.TABLES[kind]], schema.TABLES[kind]
            for some in batches(keys, 5000):
                progress(0.5 + (done := done + len(some)) % (size + 1) / (size + 1) / 2)
                connection.execute(
                    table.delete().where(table.c.survey_id == survey_id, table.c.id.in_(some))
                )
                records = local.execute(own.select().where(own.c.id.in_(some)))
                _insert(
                    connection, table, survey_id, tuple(own.c.keys()), list(map(tuple, records))
                )
        connection.execute(_CONFLICT.delete().where(_CONFLICT.c.survey_id == survey_id))
        rows = list(map(tuple, local.execute(schema.conflict.select())))
        _insert(connection, _CONFLICT, survey_id, tuple(schema.conflict.c.keys()), rows)
    connection.commit()
    return len(changes)


def _insert(
    connection: sa.Connection,
    table: sa.Table,
    survey_id: str,
    names: tuple[str, ...],
    rows: list[tuple[Any, ...]],
) -> None:
    if rows:
        connection.execute(
            table.insert(),
            [dict(zip(names, row, strict=True), survey_id=survey_id) for row in rows],
        )

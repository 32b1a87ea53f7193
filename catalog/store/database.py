"""Opening, migrating and locking the SQLite file, with its failures put into words.

The file keeps SQLite's rollback journal rather than a write-ahead log. It is then one file at rest, and
opens on read-only media. The price is that a commit waits for readers, so every transaction is kept short.
"""

import logging
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath
from urllib.parse import quote

from sqlalchemy import Connection, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from catalog._data import shipped_folder
from catalog.errors import CatalogError, InputError
from catalog.store.schema import APPLICATION_ID, REVISION

_log = logging.getLogger("catalog")

# SQLite cannot be interrupted while it waits, so it waits briefly and is asked again.
_WAIT_SECONDS = 0.25
_NOTICE_SECONDS = 5
_PATIENCE_SECONDS = 60


class DamageError(CatalogError):
    """The file's content is wrong, as opposed to out of reach."""


class Database:
    """A catalog file, which need not exist until it is written. Any thread may use it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._uri = _uri(path.absolute())
        self._mode = "rw"
        self._current = False
        self._engine = create_engine(
            "sqlite://", creator=self._connect, poolclass=NullPool, isolation_level="AUTOCOMMIT"
        )

    def has_catalog(self) -> bool:
        """Whether the file holds a catalog, migrated if it was older. A missing or empty file does not."""
        if not self._current and self.path.exists():
            if not self.path.is_file():
                raise InputError(f"{self.path} is not a file. Name a catalog file, such as catalog.db.")
            with self.reading() as connection:
                revision = self._revision(connection)
            if revision is not None and revision != REVISION:
                _log.info("Upgrading %s from format %d to %d.", self.path, int(revision), int(REVISION))
                self._migrate()
            self._current = revision is not None
        return self._current

    def create(self) -> None:
        """Make the file and its tables, unless they are there."""
        if not self.has_catalog():
            self._mode = "rwc"
            try:
                self._migrate()
            finally:
                self._mode = "rw"
            self._current = True

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A consistent view of the file. Writers wait until it ends, so never yield from inside it."""
        with self._connection() as connection:
            connection.exec_driver_sql("BEGIN")
            self._patiently(connection, "PRAGMA schema_version")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction, which shuts out other writers, and readers only while it commits."""
        with self._connection() as connection:
            connection.exec_driver_sql("PRAGMA page_size = 8192")
            self._patiently(connection, "PRAGMA cache_spill = OFF")
            # Some builds of SQLite overwrite freed pages, which would double the writes of a build.
            connection.exec_driver_sql("PRAGMA secure_delete = OFF")
            self._patiently(connection, "BEGIN IMMEDIATE")
            yield connection
            self._patiently(connection, "COMMIT")

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(
            f"{self._uri}?mode={self._mode}", timeout=_WAIT_SECONDS, isolation_level=None, uri=True
        )

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            raise self._explained(error) from None

    def _patiently(self, connection: Connection, statement: str) -> None:
        """Run a statement that takes a lock. Wait as long as whoever holds the lock is changing the file."""
        started = changed = time.monotonic()
        modified, told = None, False
        while True:
            try:
                connection.exec_driver_sql(statement).close()
                return
            except DBAPIError as error:
                if _error_name(error) != "BUSY" or time.monotonic() - changed > _PATIENCE_SECONDS:
                    raise
            with suppress(OSError):
                if modified != (modified := self.path.stat().st_mtime_ns):
                    changed = time.monotonic()
            if not told and (told := time.monotonic() - started > _NOTICE_SECONDS):
                _log.info("Waiting for another program that is using %s.", self.path)

    def _revision(self, connection: Connection) -> str | None:
        """The file's format, or None for an empty database."""
        application = connection.exec_driver_sql("PRAGMA application_id").scalar()
        tables = set(connection.exec_driver_sql("SELECT name FROM sqlite_master").scalars())
        # SQLite takes a file of one byte for an empty database.
        if not tables and not application and self.path.stat().st_size != 1:
            return None
        if application != APPLICATION_ID or "alembic_version" not in tables:
            raise self._not_a_catalog()
        revision = str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
        if not (revision.isdecimal() and len(revision) == len(REVISION) and "0001" <= revision <= REVISION):
            raise InputError(
                f"{self.path} comes from a newer version of mechanism-catalog: its format is {revision!r}, "
                f"and this version knows {REVISION!r}. Upgrade, or name another file."
            )
        return revision

    def _migrate(self) -> None:
        from alembic import command
        from alembic.config import Config

        with self.writing() as connection:
            # Another process may have been here first.
            if self._revision(connection) != REVISION:
                config = Config(attributes={"connection": connection})
                config.set_main_option(
                    "script_location", str(shipped_folder("migrations")).replace("%", "%%")
                )
                command.upgrade(config, REVISION)

    def _not_a_catalog(self) -> InputError:
        return InputError(f"{self.path} is not a mechanism catalog. It was left as it is; name another file.")

    def _explained(self, error: DBAPIError) -> CatalogError:
        match _error_name(error):
            case "NOTADB":
                return self._not_a_catalog()
            case "FULL" | "IOERR":
                return CatalogError(
                    f"Cannot use {self.path}: {error.orig}. If the disk is full or the network is down, mend "
                    "that and run the same command again; finished work is kept."
                )
            case "READONLY":
                return CatalogError(f"{self.path} or its folder is read-only. Work on a writable copy.")
            case "CANTOPEN":
                return CatalogError(
                    f"Cannot open {self.path}. Check the permissions of the file and its folder."
                )
            case "BUSY":
                return CatalogError(f"Another program keeps {self.path} locked. Close it and run this again.")
            case "CORRUPT":
                return DamageError(f"{self.path} is damaged ({error.orig}). Delete it and build again.")
        return CatalogError(f"SQLite cannot use {self.path}: {error.orig}.")


def _uri(path: PurePath) -> str:
    """SQLite refuses the host that `as_uri` makes of a share's server, so the server stays in the path."""
    text = path.as_posix()
    return f"file://{'' if text.startswith('/') else '/'}{quote(os.fsencode(text), safe='/:')}"


def _error_name(error: DBAPIError) -> str:
    """BUSY for SQLITE_BUSY and its variants."""
    return str(getattr(error.orig, "sqlite_errorname", "SQLITE_ERROR")).split("_")[1]

"""Looking into a catalog file without the product."""

import sqlite3
from contextlib import closing
from hashlib import sha256


def execute(path, statement):
    with closing(sqlite3.connect(path, timeout=30)) as connection, connection:
        return connection.execute(statement).fetchall()


def dump(path):
    """A digest of the rows of each table."""
    digests = {}
    with closing(sqlite3.connect(path)) as connection:
        for (table,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            digests[table] = digest = sha256()
            for row in connection.execute(f"SELECT * FROM {table}"):
                digest.update(repr(row).encode())
    return {table: digest.hexdigest() for table, digest in digests.items()}

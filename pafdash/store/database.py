"""SQLite files that hold nothing lasting, so that one which is damaged or deleted is simply made again."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from pafdash.messages import UnavailableError

_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


@contextmanager
def transaction(path: Path, *schema: str, writing: bool = True) -> Iterator[sqlite3.Connection]:
    """One transaction, after the `schema` statements have run. Raises `UnavailableError` if the disk fails."""
    try:
        try:
            database = _begin(path, schema, writing)
        except sqlite3.Error as error:
            if not _discard_if_damaged(path, error):
                raise
            database = _begin(path, schema, writing)
        with closing(database):
            yield database
            database.commit()
    except (sqlite3.Error, OSError) as error:
        _discard_if_damaged(path, error)
        raise UnavailableError from error


def _begin(path: Path, schema: tuple[str, ...], writing: bool) -> sqlite3.Connection:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    database = sqlite3.connect(path, timeout=20, isolation_level=None)
    try:
        for statement in ("PRAGMA synchronous = OFF", "PRAGMA secure_delete = ON", *schema):
            database.execute(statement)
        database.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
    except sqlite3.Error:
        database.close()  # Windows cannot delete an open file
        raise
    return database


def _discard_if_damaged(path: Path, error: Exception) -> bool:
    primary_code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    damaged = primary_code in _DAMAGED
    if damaged:
        with suppress(OSError):
            path.unlink()
    return damaged

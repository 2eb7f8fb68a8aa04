"""Short-lived notes that every web worker sees: what a presenter shows, proposals, and counts for rate limits."""

import sqlite3
import time
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from pafdash.store.database import transaction

# A note's group is in the column `sheet`, as released.
_SCHEMA = "CREATE TABLE IF NOT EXISTS notes (sheet, key, text, expires, PRIMARY KEY (sheet, key))"


class ExpiringStore(Protocol):
    """Named groups of text by key. Each call is atomic, and an entry goes after its `seconds`."""

    def read(self, group: str) -> dict[str, str]:
        """The group's texts, in the order of their keys."""

    def put(self, group: str, key: str, text: str, seconds: int) -> None:
        """Add a text, or replace the one with this key."""

    def remove(self, group: str, key: str) -> None:
        """Remove a text, if it is there."""

    def count(self, name: str, seconds: int) -> int:
        """Add one, and return how many there have been since the first that is under `seconds` old."""


class DiskExpiringStore:
    """An `ExpiringStore` in an SQLite file."""

    def __init__(self, file: Path) -> None:
        self._file = file

    def read(self, group: str) -> dict[str, str]:
        with self._open(writing=False) as database:
            query = "SELECT key, text FROM notes WHERE sheet = ? AND expires > ? ORDER BY key"
            return dict(database.execute(query, (group, time.time())))

    def put(self, group: str, key: str, text: str, seconds: int) -> None:
        with self._open() as database:
            database.execute("DELETE FROM notes WHERE expires <= ?", (time.time(),))
            database.execute("REPLACE INTO notes VALUES (?, ?, ?, ?)", (group, key, text, time.time() + seconds))

    def remove(self, group: str, key: str) -> None:
        with self._open() as database:
            database.execute("DELETE FROM notes WHERE sheet = ? AND key = ?", (group, key))

    def count(self, name: str, seconds: int) -> int:
        with self._open() as database:
            database.execute("DELETE FROM notes WHERE expires <= ?", (time.time(),))
            add = "INSERT INTO notes VALUES ('', ?, 1, ?) ON CONFLICT (sheet, key) DO UPDATE SET text = text + 1"
            database.execute(add, (name, time.time() + seconds))
            return int(database.execute("SELECT text FROM notes WHERE sheet = '' AND key = ?", (name,)).fetchone()[0])

    def _open(self, writing: bool = True) -> AbstractContextManager[sqlite3.Connection]:
        return transaction(self._file, _SCHEMA, writing=writing)

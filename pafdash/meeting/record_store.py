"""Where meeting records are kept: the open one, saved at every change, and those that it has replaced.

A version of the open record is a whole record or, where only its title and decisions have changed, an amendment to the
last whole one. So typing costs the same however much has been pinned.
"""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from pafdash.meeting.record import FORMAT_VERSION, RECORD_MEGABYTES, Amendment, Record, parse_record, parse_version
from pafdash.messages import InputError, Message
from pafdash.packs.pack import blaming
from pafdash.store.saving import create_file
from pafdash.store.versions import Versions, now
from pafdash.tables.files import read_bytes, too_large

FOLDER = "_meetings"
LAST_GOOD = "last-good"  # the name under which `closed` offers it
_KEPT_VERSIONS = 50
_KEPT_WHOLE = 4
_ATTEMPTS = 20
_AMENDMENT_START = b'{"amends":'
_VERSION_NAME = re.compile(r"[0-9]{6}\.json")
_BUSY = Message("The record is being changed elsewhere. Try again.")


class _RecordVersions(Versions):
    def numbers(self) -> list[int]:
        """In order. A file that someone has left here, such as `2024.json`, is not a version."""
        try:
            names = os.listdir(self.folder)  # noqa: PTH208  (every poll comes here, and a Path each costs ten times more)
        except OSError:
            super().latest()  # raises, unless nothing has ever been saved
            return []
        return sorted(int(name[:6]) for name in names if _VERSION_NAME.fullmatch(name))

    def latest(self) -> int:
        return max(self.numbers(), default=0)


class RecordStore:
    def __init__(self, data_folder: Path) -> None:
        self._open = _RecordVersions(data_folder / FOLDER / "open")
        self._closed = data_folder / FOLDER / "closed"

    def record(self) -> Record:
        """Raises `InputError` if it is damaged."""
        version = self._open.latest()
        try:
            return self._at(version)
        except InputError as error:
            if self.last_good() is None:
                raise
            offer = Message("The chair can restore its last good version on the Meeting page.")
            raise InputError(Message("{first} {second}", first=error.message, second=offer)) from error

    def version(self) -> int:
        """It rises with every change."""
        return self._open.latest()

    def change(self, edit: Callable[[Record], Record]) -> None:
        """If another save gets in first, the edit is made again on top of it."""
        for _ in range(_ATTEMPTS):
            version = self._open.latest()
            before = self._at(version)
            record = edit(before)
            if record is before:
                return
            record = record.model_copy(update={"format": FORMAT_VERSION})
            only_words = version > 0 and record.pins is before.pins and record.options is before.options
            if self._amend(record, version) if only_words else self._save(record, version):
                return
        raise InputError(_BUSY)

    def replace(self, record: Record) -> str | None:
        """Put the open one away first, even if it is damaged. Give its name among the closed, unless it was blank."""
        version = self._open.latest()
        try:
            before = self._at(version)
        except InputError:
            self._put_away_damaged()
            before = self.last_good() or Record()
        name = None if before.empty else self._put_away(before.as_bytes())
        if not self._save(record, version):
            raise InputError(_BUSY)
        return name

    def closed(self, most: int = 20) -> dict[str, Record]:
        """By name, the latest first. One that cannot be read is left out.

        While the open record is damaged, its last good version comes first, as `LAST_GOOD`.
        """
        found = {}
        with suppress(InputError):
            if self._is_damaged() and (good := self.last_good()):
                found[LAST_GOOD] = good
        files = [path for path in self._closed.glob("*.json") if path.is_file()]
        for path in sorted(files, key=lambda path: -path.stat().st_mtime)[:most]:
            with suppress(InputError):
                found[path.stem] = _read_closed(path, _stamp(path))
        return found

    def _is_damaged(self) -> bool:
        try:
            self._at(self._open.latest())
        except InputError:
            return True
        return False

    def last_good(self) -> Record | None:
        """The latest whole version that can be read, with the latest words that have been typed since."""
        amendment = None
        for version in reversed(self._open.numbers()):
            with suppress(InputError):
                found = self._read(version)
                if isinstance(found, Amendment):
                    amendment = amendment or found
                elif amendment and amendment.started != found.started:
                    break  # this one is an earlier meeting's
                else:
                    return found.amended(amendment) if amendment else found
        return Record(started=amendment.started).amended(amendment) if amendment else None

    def _at(self, version: int) -> Record:
        if not version:
            return Record()
        found = self._read(version)
        if isinstance(found, Record):
            return found
        whole = self._read(found.amends)
        if isinstance(whole, Amendment):
            raise InputError(Message("The file is damaged."))
        return whole.amended(found)

    def _read(self, version: int) -> Record | Amendment:
        path = self._open.path(version)
        with blaming(Path(FOLDER), f"open/{path.name}"):
            return _read_version(path, _stamp(path))

    def _put_away_damaged(self) -> None:
        """Later saves would delete them, and someone may yet mend one by hand."""
        for version in self._open.numbers():
            try:
                self._read(version)
            except InputError:
                with suppress(InputError):  # not even its bytes can be read
                    self._put_away(read_bytes(self._open.path(version), RECORD_MEGABYTES))

    def _put_away(self, content: bytes) -> str:
        name = hashlib.sha256(content).hexdigest()[:12]
        with suppress(FileExistsError):
            create_file(self._closed / f"{name}.json", content)
        return name

    def _amend(self, record: Record, after: int) -> bool:
        latest = self._read(after)
        whole = latest.amends if isinstance(latest, Amendment) else after
        amendment = Amendment(amends=whole, started=record.started, title=record.title, decisions=record.decisions)
        content = amendment.model_dump_json().encode()
        _check_size(len(content) + self._open.path(whole).stat().st_size)
        saved = self._open.add(content, after)
        oldest = after + 1 - _KEPT_VERSIONS
        if saved and self._is_amendment(oldest):
            self._delete(oldest)
        return saved

    def _save(self, record: Record, after: int) -> bool:
        content = (record if record.started else record.model_copy(update={"started": now()})).as_bytes()
        _check_size(len(content))
        if not self._open.add(content, after):
            return False
        versions = self._open.numbers()
        whole = [version for version in versions if not self._is_amendment(version)][-_KEPT_WHOLE:]
        first_kept = max(whole[0], after + 2 - _KEPT_VERSIONS)
        for version in versions:
            if version < first_kept and version not in whole:
                self._delete(version)
        return True

    def _is_amendment(self, version: int) -> bool:
        with suppress(OSError), self._open.path(version).open("rb") as file:
            return file.read(len(_AMENDMENT_START)) == _AMENDMENT_START
        return False

    def _delete(self, version: int) -> None:
        with suppress(OSError):
            self._open.path(version).unlink()


def _check_size(size_bytes: int) -> None:
    if size_bytes > RECORD_MEGABYTES * 10**6:
        raise too_large(RECORD_MEGABYTES)


def _stamp(path: Path) -> tuple[int, int] | None:
    """It changes when the file does."""
    with suppress(OSError):
        found = path.stat()
        return found.st_mtime_ns, found.st_size
    return None


@lru_cache(maxsize=8)
def _read_version(path: Path, _stamp: object) -> Record | Amendment:
    return parse_version(read_bytes(path, RECORD_MEGABYTES))


@lru_cache(maxsize=24)
def _read_closed(path: Path, _stamp: object) -> Record:
    return parse_record(read_bytes(path, RECORD_MEGABYTES))

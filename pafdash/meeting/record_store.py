"""Where meeting records are kept: the open one, saved at every change, and those that it has replaced."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from pafdash.meeting.record import RECORD_MEGABYTES, Record, parse_record
from pafdash.messages import InputError, Message
from pafdash.packs.pack import blaming
from pafdash.store.saving import create_file
from pafdash.store.versions import Versions, now
from pafdash.tables.files import read_bytes, too_large

FOLDER = "_meetings"
_KEPT_VERSIONS = 50
_ATTEMPTS = 20


class RecordStore:
    def __init__(self, data_folder: Path) -> None:
        self._open = Versions(data_folder / FOLDER / "open")
        self._closed = data_folder / FOLDER / "closed"

    def record(self) -> Record:
        return self._at(self._open.latest())

    def version(self) -> int:
        """It rises with every change."""
        return self._open.latest()

    def change(self, edit: Callable[[Record], Record]) -> None:
        """If another save gets in first, the edit is made again on top of it."""
        for _ in range(_ATTEMPTS):
            record = edit(before := self._at(version := self._open.latest()))
            if record is before or self._save(record, version):
                return
        raise InputError(Message("The record is being changed elsewhere. Try again."))

    def replace(self, record: Record) -> None:
        """The open one is put away first, byte for byte, so this works even if that one is damaged."""
        version = self._open.latest()
        if version and not self._is_blank(version):
            content = read_bytes(self._open.path(version), RECORD_MEGABYTES)
            with suppress(FileExistsError):
                create_file(self._closed / f"{hashlib.sha256(content).hexdigest()[:12]}.json", content)
        if not self._save(record, version):
            raise InputError(Message("The record is being changed elsewhere. Try again."))

    def closed(self, most: int = 20) -> dict[str, Record]:
        """By name, the latest first. One that cannot be read is left out."""
        found = {}
        for path in sorted(self._closed.glob("*.json"), key=lambda path: -path.stat().st_mtime)[:most]:
            with suppress(InputError):
                found[path.stem] = _read(path, path.stat().st_mtime_ns)
        return found

    def _is_blank(self, version: int) -> bool:
        with suppress(InputError):
            return self._at(version).empty
        return False

    def _at(self, version: int) -> Record:
        if not version:
            return Record()
        path = self._open.path(version)
        with blaming(Path(FOLDER), f"open/{path.name}"):
            return _read(path, path.stat().st_mtime_ns)

    def _save(self, record: Record, after: int) -> bool:
        content = (record if record.started else record.model_copy(update={"started": now()})).as_bytes()
        if len(content) > RECORD_MEGABYTES * 10**6:
            raise too_large(RECORD_MEGABYTES)
        if saved := self._open.add(content, after):
            with suppress(OSError):
                self._open.path(after + 1 - _KEPT_VERSIONS).unlink()
        return saved


@lru_cache(maxsize=24)
def _read(path: Path, _changed: int) -> Record:
    return parse_record(read_bytes(path, RECORD_MEGABYTES))

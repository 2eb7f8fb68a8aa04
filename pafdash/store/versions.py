"""A document kept as numbered files. Two savers who start from one version want the same number, and one gets it."""

from datetime import UTC, datetime
from pathlib import Path

from pafdash.messages import InputError, Message
from pafdash.store.saving import create_file, is_missing


def now() -> str:
    """The time of a save, in UTC, as ISO 8601 text."""
    return datetime.now(UTC).isoformat(timespec="seconds")


class Versions:
    """The saves of one document, numbered from 1."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def latest(self) -> int:
        """Zero before the first save. Raises `InputError` where there may be saves that cannot be seen."""
        try:
            stems = [path.stem for path in self.folder.iterdir() if path.suffix == ".json"]
        except OSError as error:
            if isinstance(error, FileNotFoundError) and is_missing(self.folder):
                return 0
            problem = Message(
                "What was saved in “{folder}” cannot be read. Restore that folder, or remove it to start again.",
                folder="/".join(self.folder.parts[-2:]),
            )
            raise InputError(problem) from error
        return max((int(stem) for stem in stems if stem.isascii() and stem.isdigit()), default=0)

    def path(self, version: int) -> Path:
        """The file that holds this version."""
        return self.folder / f"{version:06}.json"

    def add(self, content: bytes, after: int) -> bool:
        """Saves nothing unless `after` is still the latest version."""
        if self.latest() != after:
            return False
        try:
            create_file(self.path(after + 1), content)
        except FileExistsError:
            return False
        return True

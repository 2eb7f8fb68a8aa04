"""A document kept as numbered files. Two savers who start from one version want the same number, and one gets it."""

from datetime import UTC, datetime
from pathlib import Path

from pafdash.store.saving import create_file


def now() -> str:
    """The time of a save, in UTC, as ISO 8601 text."""
    return datetime.now(UTC).isoformat(timespec="seconds")


class Versions:
    """The saves of one document, numbered from 1."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def latest(self) -> int:
        """Zero before the first save."""
        stems = (path.stem for path in self.folder.glob("*.json"))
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

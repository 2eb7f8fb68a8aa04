"""Tells whether the parts of the data folder that a reply was made from are still as they were.

Paths are plain text here, since a `Path` costs more than the rest of a replay.
"""

import os
from dataclasses import dataclass, field

from pafdash.packs.audience import PRIVATE, PUBLISHED
from pafdash.packs.changes import FOLDER as CHANGES

_BY_STOCK = (CHANGES, PUBLISHED, PRIVATE)  # each holds a file or a folder for a stock
_DEPTH = 3


@dataclass
class Stamps:
    """Each part is stamped before it is read, so a change made while a reply is being worked out is seen too."""

    folder: str
    for_page: bool  # which may also list the public stocks, or show what is in another of pafdash's own folders
    _listings: dict[str, list[str] | int | None] = field(default_factory=dict)
    _stocks: set[str] = field(default_factory=set)
    _files: dict[tuple[str, int], object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._listings[self.folder] = _listing(self.folder)
        if not self.for_page:
            return
        published = f"{self.folder}/{PUBLISHED}"
        self._listings[published] = _listing(published)
        for name in self._names():
            if name.startswith("_") and name not in _BY_STOCK:
                self._stamp(f"{self.folder}/{name}", _DEPTH)

    def add(self, stock_id: str) -> None:
        """Stamp a stock's pack, its saved changes and the marks that say who may see it."""
        if stock_id in self._stocks:
            return
        self._stocks.add(stock_id)
        for name in self._names():
            if name in _BY_STOCK:
                self._stamp(f"{self.folder}/{name}/{stock_id}", 1)
            elif name.lower() == stock_id:
                self._stamp(f"{self.folder}/{name}", 1)

    def unchanged(self) -> bool:
        same_names = all(_listing(path) == names for path, names in self._listings.items())
        return same_names and all(_files(*where) == found for where, found in self._files.items())

    def size(self) -> int:
        """About how many bytes of memory these take."""
        return len(repr((self._listings, self._files)))

    def _names(self) -> list[str]:
        names = self._listings[self.folder]
        return names if isinstance(names, list) else []

    def _stamp(self, path: str, depth: int) -> None:
        if (path, depth) not in self._files:
            self._files[path, depth] = _files(path, depth)


def _listing(folder: str) -> list[str] | int | None:
    """Or else the number of the error."""
    try:
        return os.listdir(folder)  # noqa: PTH208
    except OSError as error:
        return error.errno


def _files(path: str, depth: int) -> object:
    """Differs once a file, or any in a folder to this depth, is written or has its permissions changed."""
    names = _listing(path) if depth else None
    if isinstance(names, list):
        return [(name, _files(f"{path}/{name}", depth - 1)) for name in names]
    try:
        found = os.stat(path)  # noqa: PTH116
    except OSError as error:
        return error.errno
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size

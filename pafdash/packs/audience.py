"""Which stocks visitors may see. The marks are files beside the packs, so no pack can bring its own."""

import os
from pathlib import Path

from pafdash.messages import InputError
from pafdash.packs.identity import UNSTAMPED, claim, identity_of
from pafdash.store.saving import is_missing, replace_file, writing_in

PUBLISHED = "_published"  # marks the user's own packs, which start private; each holds its pack's identity
PRIVATE = "_private"  # marks the built-in ones, which start public


class Audience:
    def __init__(self, data_folder: Path) -> None:
        self._folder = data_folder

    def is_private(self, stock_id: str, own: bool) -> bool:
        """`own` is true for a user's pack, and false for a built-in one."""
        try:
            stamp = self._mark(stock_id, own).read_bytes().decode(errors="replace")
            return not own or stamp not in (UNSTAMPED, identity_of(self._folder, stock_id))
        except (FileNotFoundError, NotADirectoryError):
            return own or not is_missing(self._mark(stock_id, own))
        except (OSError, InputError):  # what cannot be known is not shown
            return True

    def ever_published(self) -> list[str]:
        """The ids that have a mark. No other pack of the user's is public, though `is_private` has the last word."""
        try:
            return sorted(os.listdir(self._folder / PUBLISHED))  # noqa: PTH208  (a Path for each is slow)
        except OSError:
            return []

    def set_private(self, stock_id: str, own: bool, private: bool) -> None:
        """Hide or show a stock. Doing it twice changes nothing more."""
        mark = self._mark(stock_id, own)
        if private != own:
            stamp = claim(self._folder, stock_id) if own else UNSTAMPED
            with writing_in(mark.parent):
                replace_file(mark, stamp.encode())
        elif mark.parent.is_dir():
            with writing_in(mark.parent):
                mark.unlink(missing_ok=True)

    def _mark(self, stock_id: str, own: bool) -> Path:
        return self._folder / (PUBLISHED if own else PRIVATE) / stock_id

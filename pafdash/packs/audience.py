"""Which stocks visitors may see. The marks are empty files beside the packs, so no pack can bring its own."""

from contextlib import suppress
from pathlib import Path

from pafdash.store.saving import create_file, writing_in

PUBLISHED = "_published"  # marks the user's own packs, which start private
PRIVATE = "_private"  # marks the built-in ones, which start public


class Audience:
    def __init__(self, data_folder: Path) -> None:
        self._folder = data_folder

    def is_private(self, stock_id: str, own: bool) -> bool:
        """`own` is true for a user's pack, and false for a built-in one."""
        try:
            self._mark(stock_id, own).stat()
        except (FileNotFoundError, NotADirectoryError):
            return own
        except OSError:  # what cannot be known is not shown
            return True
        return not own

    def set_private(self, stock_id: str, own: bool, private: bool) -> None:
        """Hide or show a stock. Doing it twice changes nothing more."""
        mark = self._mark(stock_id, own)
        if private != own:
            with suppress(FileExistsError):
                create_file(mark, b"")
        elif mark.parent.is_dir():
            with writing_in(mark.parent):
                mark.unlink(missing_ok=True)

    def _mark(self, stock_id: str, own: bool) -> Path:
        return self._folder / (PUBLISHED if own else PRIVATE) / stock_id

"""Tells a user's pack from any other that has had its id, so that neither gets the other's changes or audience.

Those are kept beside the packs, and so outlast a folder that is deleted by hand. Each is stamped with a random word
that lies inside the pack's folder. What an earlier pafdash wrote has no stamp.
"""

import secrets
from contextlib import suppress
from pathlib import Path

from pafdash.messages import InputError
from pafdash.packs.pack import MANIFEST_FILE, blaming
from pafdash.store.saving import create_file, is_missing
from pafdash.tables.files import read_bytes

BUILT_IN = "built-in"
UNSTAMPED = ""
LONGEST_IDENTITY = 32


def identity_file(stock_id: str) -> str:
    """Named after the stock, so that a copy of the folder under another id is another pack."""
    return f"{stock_id}.identity"


def new_identity(request: str = "") -> str:
    """A word that no other pack has. It starts with `request`, the short name of the press that makes the pack."""
    return (request + secrets.token_hex(LONGEST_IDENTITY // 2))[:LONGEST_IDENTITY]


def identity_in(folder: Path) -> str:
    """Of the user's pack in this folder. One that was put there by hand is `UNSTAMPED` until it is claimed."""
    name = identity_file(folder.name.lower())
    if is_missing(folder / name):
        return UNSTAMPED
    with blaming(folder, name):
        return read_bytes(folder / name, 1).decode(errors="replace").strip()[:LONGEST_IDENTITY]


def identity_of(data_folder: Path, stock_id: str) -> str:
    """Of the pack that has this id now."""
    folder = _own_folder(data_folder, stock_id)
    return identity_in(folder) if folder else BUILT_IN


def claim(data_folder: Path, stock_id: str) -> str:
    """As `identity_of`, for something about to be stamped. A read-only pack stays unstamped, and still takes saves."""
    folder = _own_folder(data_folder, stock_id)
    if folder and identity_in(folder) == UNSTAMPED:
        with suppress(FileExistsError, InputError):
            create_file(folder / identity_file(stock_id), new_identity().encode())
    return identity_of(data_folder, stock_id)


def _own_folder(data_folder: Path, stock_id: str) -> Path | None:
    found = data_folder.glob(f"{_in_any_case(stock_id)}/{MANIFEST_FILE}")
    return max((manifest.parent for manifest in found), default=None)


def _in_any_case(stock_id: str) -> str:
    return "".join(f"[{letter}{letter.upper()}]" for letter in stock_id)

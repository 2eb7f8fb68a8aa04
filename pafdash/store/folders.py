"""Keeps a set of files up to date in a folder that may hold other people's, and never touches those."""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError

from pafdash.messages import InputError, Message
from pafdash.store.saving import replace_file, writing_in

LISTING = "pafdash-files.json"


class Listing(BaseModel, extra="forbid"):
    """What pafdash has written in a folder."""

    format: int = 1
    files: dict[str, list[str]] = {}  # each path's digests: the old and the new, if a run was cut short


def update_folder(folder: Path, files: Mapping[str, bytes]) -> list[Message]:
    """Write the files in order, then remove those of an earlier run that are no longer wanted.

    A file counts as ours only while it holds what we wrote. Returns a warning for each old one that had to stay.
    """
    earlier = _listing(folder).files
    digests = {name: [_digest(content)] for name, content in files.items()}
    either = {name: sorted({*earlier.get(name, ()), *digests.get(name, ())}) for name in (*earlier, *digests)}
    for name in files:
        if os.path.lexists(folder / name) and _digest_at(folder, name) not in either[name]:
            raise _in_the_way(folder / name)
    _write(folder / LISTING, _as_json(either))
    try:
        for name, content in files.items():
            if _digest_at(folder, name) not in digests[name]:
                _write(folder / name, content)
    except InputError as error:
        unfinished = Message(
            "Only some of the files in “{folder}” were written: it cannot be written to, or the disk is full. Run the "
            "command again once that is put right.",
            folder=str(folder),
        )
        raise InputError(unfinished) from error.__cause__
    unwanted = sorted(earlier.keys() - files.keys())
    for name in unwanted:
        if _digest_at(folder, name) in earlier[name]:
            with suppress(OSError):
                (folder / name).unlink()
    left = {name: earlier[name] for name in unwanted if os.path.lexists(folder / name)}
    with suppress(InputError):  # the longer listing is still true
        _write(folder / LISTING, _as_json(digests | left))
    return [
        Message(
            "“{file}” is out of date, but it was changed or is locked, so it is still there.", file=str(folder / name)
        )
        for name in left
    ]


def _listing(folder: Path) -> Listing:
    try:
        return Listing.model_validate_json((folder / LISTING).read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return Listing()
    except (OSError, ValidationError) as error:
        raise _in_the_way(folder / LISTING) from error


def _in_the_way(path: Path) -> InputError:
    return InputError(
        Message(
            "Nothing was saved: “{file}” is in the way, and is not as pafdash wrote it. Move it, or choose another "
            "folder.",
            file=str(path),
        )
    )


def _as_json(files: dict[str, list[str]]) -> bytes:
    return json.dumps(Listing(files=files).model_dump(), indent=0).encode()


def _write(path: Path, content: bytes) -> None:
    with writing_in(path.parent):
        replace_file(path, content)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digest_at(folder: Path, name: str) -> str | None:
    """None unless it is a plain file inside the folder."""
    path = folder / name
    try:
        is_plain = path.is_file() and not path.is_symlink() and path.resolve().is_relative_to(folder.resolve())
        return _digest(path.read_bytes()) if is_plain else None
    except (OSError, ValueError):
        return None

"""Writes that are all or nothing. One step makes each take effect, and no failure after it is called a failed save."""

import os
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from pafdash.messages import InputError, Message

# Windows opens a device, not a file, under any of these names.
DEVICE_NAMES = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?:\..*)?", re.IGNORECASE)
_UNFINISHED = ".saving-"
_OWNER_ONLY = 0o600
_AS_USUAL = 0o666  # less the umask


def is_missing(path: Path) -> bool:
    """Whether there is surely nothing here. Behind a broken link, or in a locked folder, there may be something."""
    for place in (path, *path.parents):
        try:
            place.lstat()
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError:
            return False
        return place != path and os.path.exists(place)  # noqa: PTH110  (a Path raises on a locked target)
    return True


@contextmanager
def writing_to(place: Path) -> Iterator[None]:
    """Turn a failure to write a file or a folder into an `InputError`."""
    try:
        yield
    except FileExistsError:
        raise
    except OSError as error:
        raise unwritable(place) from error


@contextmanager
def writing_in(folder: Path) -> Iterator[None]:
    """Make the folder, and turn a failure to write in it into an `InputError`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(folder) from error
    with writing_to(folder):
        yield


def unwritable(folder: Path) -> InputError:
    """The error for a write that failed, and left everything as it was."""
    return InputError(
        Message("Nothing was saved: “{folder}” cannot be written to, or the disk is full.", folder=str(folder))
    )


def create_file(path: Path, content: bytes) -> None:
    """Raises `FileExistsError` if another writer got there first. Only its owner may read the file."""
    with writing_in(path.parent), _written_beside(path, content, _OWNER_ONLY) as finished:
        try:
            os.link(finished, path)
        except FileExistsError:
            raise
        except OSError:  # a memory stick has no links, and there Windows' rename refuses to replace a file
            move(finished, path)


def create_folder(path: Path, files: Mapping[str, bytes]) -> None:
    """It is made one level down, where nothing takes it for a pack, and then moved up."""
    with writing_in(path.parent):
        holder = Path(tempfile.mkdtemp(dir=path.parent, prefix=_UNFINISHED))
        try:
            (holder / path.name).mkdir()
            for name, content in files.items():
                _write(holder / path.name / name, content, _OWNER_ONLY)
            move(holder / path.name, path)
        finally:
            shutil.rmtree(holder, ignore_errors=True)


def move(source: Path, path: Path) -> None:
    """Rename a file or a folder. Raises `FileExistsError` if the new name is taken."""
    if os.path.lexists(path):
        raise FileExistsError(path)
    try:
        source.rename(path)
    except OSError:
        if os.path.lexists(path):  # another writer got there between the look and the move
            raise FileExistsError(path) from None
        raise


def replace_file(path: Path, content: bytes) -> None:
    """For a file that the user has named and means to overwrite. On any failure, the earlier file stays whole."""
    with writing_to(path):
        if path.exists() and not path.is_file():  # a pipe or a device has no content to lose
            path.write_bytes(content)
            return
        target = Path(os.path.realpath(path))  # a link to the file stays a link
        earlier = target.exists()
        if earlier and not os.access(target, os.W_OK):
            raise PermissionError(target)
        with _written_beside(target, content, _OWNER_ONLY if earlier else _AS_USUAL) as finished:
            with suppress(OSError):  # there is no earlier file, or the disk has no permissions
                shutil.copymode(target, finished)
            finished.replace(target)


@contextmanager
def _written_beside(path: Path, content: bytes, mode: int) -> Iterator[Path]:
    """A whole copy under a temporary name. Windows cannot remove that while a virus scanner holds it."""
    temporary = path.parent / f"{_UNFINISHED}{secrets.token_hex(8)}"
    try:
        _write(temporary, content, mode)
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()


def _write(path: Path, content: bytes, mode: int) -> None:
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())

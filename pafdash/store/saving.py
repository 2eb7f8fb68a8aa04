"""Writes that are all or nothing, and that never replace what is there."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from pafdash.messages import InputError, Message

# Windows opens a device, not a file, under any of these names.
DEVICE_NAMES = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?:\..*)?", re.IGNORECASE)


@contextmanager
def writing_in(folder: Path) -> Iterator[None]:
    """Make the folder, and turn a failure to write in it into an `InputError`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except FileExistsError:
        if folder.is_dir():
            raise
        raise _unwritable(folder) from None
    except OSError as error:
        raise _unwritable(folder) from error


def _unwritable(folder: Path) -> InputError:
    return InputError(
        Message("Nothing was saved: “{folder}” cannot be written to, or the disk is full.", folder=str(folder))
    )


def create_file(path: Path, content: bytes) -> None:
    """Raises `FileExistsError` if another writer got there first. Only its owner may read the file."""
    with writing_in(path.parent):
        handle, name = tempfile.mkstemp(dir=path.parent, prefix=".saving-")
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            _publish(Path(name), path)
        finally:
            Path(name).unlink(missing_ok=True)


def _publish(finished: Path, path: Path) -> None:
    try:
        os.link(finished, path)
    except FileExistsError:
        raise
    except OSError:  # a memory stick has no links, and there Windows' rename refuses to replace a file
        if path.exists():
            raise FileExistsError(path) from None
        finished.rename(path)


def create_folder(path: Path, files: Mapping[str, bytes]) -> None:
    """It is made one level down, where nothing takes it for a pack, and then moved up."""
    with writing_in(path.parent):
        holder = Path(tempfile.mkdtemp(dir=path.parent, prefix=".saving-"))
        try:
            for name, content in files.items():
                create_file(holder / path.name / name, content)

            if path.exists():
                raise FileExistsError(path)
            (holder / path.name).rename(path)
        finally:
            shutil.rmtree(holder, ignore_errors=True)


def replace_file(path: Path, content: bytes) -> None:
    """For an export, which the user has named and means to overwrite."""
    try:
        path.write_bytes(content)
    except OSError as error:
        raise _unwritable(path) from error

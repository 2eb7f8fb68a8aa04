"""A pack, with what has been saved over it, as one zip file."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from pafdash.messages import InputError, Message
from pafdash.packs.changes import MOST_MEGABYTES, Changes, parse_changes
from pafdash.packs.pack import MANIFEST_FILE, blaming, parse_manifest
from pafdash.tables.files import PACK_MEGABYTES, read_bytes, too_large
from pafdash.tables.workbook import opened_zip

CHANGES_FILE = "changes.json"
_UNPACKED_MEGABYTES = 130  # fifty tables, their manifest and the changes, each at its own limit


def pack_archive(folder: Path, changes: Changes) -> bytes:
    """A zip of the manifest, the tables that it lists, and any changes."""
    manifest = read_bytes(folder / MANIFEST_FILE, PACK_MEGABYTES)
    files = {MANIFEST_FILE: manifest}
    for entry in parse_manifest(manifest).tables:
        files[entry.file] = read_bytes(folder / entry.file, PACK_MEGABYTES)
    if not changes.empty:
        files[CHANGES_FILE] = changes.detached().as_bytes()
    return zipped(files)


def zipped(files: Mapping[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in files.items():
            archive.writestr(name, part)
    return content.getvalue()


def unpack(content: bytes) -> tuple[Mapping[str, bytes], Changes]:
    """Only the manifest and the tables that it lists are read. No name from the zip file is ever used as a path."""
    not_a_pack = Message("The file is not a stock pack: a zip file with one stock.toml.")
    with opened_zip(content, _UNPACKED_MEGABYTES, not_a_pack) as archive:
        found = [path for path in map(PurePosixPath, archive.namelist()) if path.name == MANIFEST_FILE]
        if len(found) != 1:
            raise InputError(not_a_pack)

        def part(name: str, most_megabytes: int = PACK_MEGABYTES) -> bytes:
            inside = str(found[0].with_name(name))
            with blaming(Path(), name):
                if inside not in archive.namelist():
                    raise InputError(Message("The file is missing or cannot be read."))
                if archive.getinfo(inside).file_size > most_megabytes * 10**6:
                    raise too_large(most_megabytes)
                return archive.read(inside)

        files = {MANIFEST_FILE: part(MANIFEST_FILE)}
        with blaming(Path(), MANIFEST_FILE):
            manifest = parse_manifest(files[MANIFEST_FILE])
        files |= {entry.file: part(entry.file) for entry in manifest.tables}
        has_changes = str(found[0].with_name(CHANGES_FILE)) in archive.namelist()
        saved = part(CHANGES_FILE, MOST_MEGABYTES) if has_changes else None
    with blaming(Path(), CHANGES_FILE):
        return files, parse_changes(saved) if saved else Changes()

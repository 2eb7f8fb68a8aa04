"""Bytes from a file, and text from bytes, within stated limits."""

from pathlib import Path

import charset_normalizer

from pafdash.messages import InputError, Message, excerpt
from pafdash.tables.problems import about

FILE_MEGABYTES = 500
UPLOAD_MEGABYTES = 50
PACK_MEGABYTES = 2
MOST_ROWS = 5_000_000
MOST_COLUMNS = 500
NOT_A_TABLE = Message("The file is not plain text or an xlsx workbook. Save it as CSV, in UTF-8.")
# Left to choose among all that it knows, charset-normalizer takes a short French table for Chinese.
_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "mac_roman"]


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    """A file's content. Raises `InputError` if it is unreadable or too large."""
    try:
        if path.stat().st_size > most_megabytes * 10**6:
            raise too_large(most_megabytes)
        with path.open("rb") as file:
            content = file.read() if path.is_file() else file.read(most_megabytes * 10**6 + 1)
    except OSError as error:
        raise InputError(Message("The file is missing or cannot be read.")) from error
    if len(content) > most_megabytes * 10**6:  # a pipe has no size to check first
        raise too_large(most_megabytes)
    return content


def read_named(file: str, most_megabytes: int) -> bytes:
    """A file that the user has named, with its name in front of any message."""
    try:
        return read_bytes(Path(file).expanduser(), most_megabytes)
    except InputError as error:
        raise InputError(about(excerpt(file, 120), error.message)) from error


def too_large(most_megabytes: int) -> InputError:
    """The error for a file that is over its limit."""
    return InputError(Message("The file is larger than the limit of {size} MB.", size=most_megabytes))


def check_size(rows: int, columns: int) -> None:
    """Raises `InputError` for a table with too many rows or columns."""
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise InputError(
            Message(
                "The table is past the limit of {rows} million rows or {columns} columns.",
                rows=MOST_ROWS // 10**6,
                columns=MOST_COLUMNS,
            )
        )


def as_utf8(content: bytes) -> tuple[bytes, str]:
    """The text in UTF-8 with plain line ends, and the encoding that it came in, such as "utf-8-sig" or "cp1252"."""
    # A table is not prose: judged by its letters' frequencies, or by a "coding" in a cell, it is misread more often.
    match = charset_normalizer.from_bytes(
        content, cp_isolation=_ENCODINGS, language_threshold=1, preemptive_behaviour=False
    ).best()
    if match is None:
        raise InputError(NOT_A_TABLE)
    encoding = "utf-8-sig" if match.bom and match.encoding == "utf_8" else match.encoding.replace("_", "-")
    if encoding not in ("ascii", "utf-8"):
        content = content.decode(encoding).encode()
    if b"\0" in content:
        raise InputError(NOT_A_TABLE)
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.removesuffix(b"\x1a"), encoding

"""Bytes from a file, and text from bytes, within stated limits."""

import codecs
from pathlib import Path

from pafdash.messages import InputError, Message, excerpt

FILE_MEGABYTES = 500
UPLOAD_MEGABYTES = 50
PACK_MEGABYTES = 2
MOST_ROWS = 5_000_000
MOST_COLUMNS = 500
_MAC_ACCENTS = b"\x8e\x8f\x88\x8d\x90"  # é è à ç ê on a Mac, and rare or undefined in Windows' encoding


def read_bytes(path: Path, most_megabytes: int) -> bytes:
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
        raise InputError(Message("{name}: {problem}", name=excerpt(file, 120), problem=error.message)) from error


def too_large(most_megabytes: int) -> InputError:
    return InputError(Message("The file is larger than the limit of {size} MB.", size=most_megabytes))


def check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise InputError(
            Message(
                "The table is past the limit of {rows} million rows or {columns} columns.",
                rows=MOST_ROWS // 10**6,
                columns=MOST_COLUMNS,
            )
        )


def as_utf8(content: bytes) -> tuple[bytes, str]:
    """The text in UTF-8 with plain line ends, and the encoding that it came in."""
    if content.isascii() and b"\0" not in content:
        encoding = "ascii"
    else:
        text, encoding = _decoded(content)
        content = text.encode()
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.removesuffix(b"\x1a"), encoding


def _decoded(content: bytes) -> tuple[str, str]:
    for encoding in _candidates(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text, encoding
    raise InputError(Message("The file is not plain text or an xlsx workbook. Save it as CSV, in UTF-8."))


def _candidates(content: bytes) -> tuple[str, ...]:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ("utf-32",)
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ("utf-16",)
    if content.startswith(codecs.BOM_UTF8):
        return ("utf-8-sig",)
    start = content[:400]
    for encoding, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if len(zeros) > 3 and zeros.count(0) > 0.8 * len(zeros):
            return (encoding,)
    mac = any(byte in content for byte in _MAC_ACCENTS) and b"\xe9" not in content
    return "utf-8", "mac-roman" if mac else "cp1252"

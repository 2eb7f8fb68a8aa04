"""The server's secret: the access key, and what signs the entries that machines share."""

import re
import secrets
from contextlib import suppress
from functools import cache
from pathlib import Path

from pafdash.environment import text_setting
from pafdash.messages import InputError, Message
from pafdash.store.saving import create_file

SECRET_VARIABLE = "PAFDASH_SECRET"
SHORTEST_SECRET = 16


def host_secret() -> str | None:
    """The secret that the host has set, if any. Raises `InputError` if it is short enough to guess."""
    given = text_setting(SECRET_VARIABLE)
    if given and len(given) < SHORTEST_SECRET:
        raise InputError(
            Message("{name} must be at least {count} characters long.", name=SECRET_VARIABLE, count=SHORTEST_SECRET)
        )
    return given or None


@cache
def kept_secret(folder: Path) -> str:
    """Made once and kept, so that it outlasts a restart."""
    path = folder / "secret"
    # A damaged file may be empty or all zeros, which anyone could guess.
    if path.exists() and not re.fullmatch(rb"[\w-]{24}", path.read_bytes()):
        path.unlink(missing_ok=True)
    if not path.exists():
        with suppress(FileExistsError):
            create_file(path, secrets.token_urlsafe(18).encode())
    return path.read_text(encoding="ascii")

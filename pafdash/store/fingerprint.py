"""Names the code that is running, so that it opens only what the same code stored."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
_PICKLED_LIBRARIES = ("numpy", "pandas", "pydantic")


@cache
def package_fingerprint() -> str:
    """A digest of every module's name and source, and of the libraries whose objects are stored.

    A pickle names its classes by module and restores whichever fields they had. Any move or new field changes this
    digest, so there is no version number for anyone to forget.
    """
    digest = hashlib.sha256(" ".join(map(version, _PICKLED_LIBRARIES)).encode())
    for name in sorted(path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("*.py")):
        digest.update(name.encode() + (_PACKAGE / name).read_bytes())
    return digest.hexdigest()[:16]

"""Names the code that is running, so that it opens only what the same code stored."""

import hashlib
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
_LIBRARIES = ("numpy", "pandas", "pydantic", "scipy", "pygam")


@cache
def package_fingerprint() -> str:
    """A digest of every module's name and source, and of the libraries behind a fit or a stored object.

    A pickle names its classes by module and restores whichever fields they had. Any move or new field changes this
    digest, so there is no version number for anyone to forget. No folder is named, so none can be left out.
    """
    versions = [found.version for name in _LIBRARIES for found in distributions(name=name)]
    digest = hashlib.sha256(" ".join(versions).encode())
    for name in sorted(path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("*.py")):
        digest.update(name.encode() + (_PACKAGE / name).read_bytes())
    return digest.hexdigest()[:16]

"""Finds estimators and chains in the package's source. Importing them would make every command wait for SciPy."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable


def sources(package: str, folder: Traversable) -> Iterator[tuple[str, bytes]]:
    """Each module in a package's folder and below, with its source, in order of name."""
    for entry in sorted(folder.iterdir(), key=str):
        if entry.name.endswith(".py"):
            yield f"{package}.{entry.name.removesuffix('.py')}", entry.read_bytes()
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from sources(f"{package}.{entry.name}", entry)


@cache
def declarations(subpackage: str, kind: str) -> dict[str, str]:
    """For each `VARIABLE = Kind(name="…"` in a subpackage, its name → `module:VARIABLE`, for `pkgutil.resolve_name`."""
    pattern = re.compile(rf'\n(\w+) = {kind}\(\s*name="([^"]+)"'.encode())
    found: dict[str, str] = {}
    for module, source in sources(f"pafdash.{subpackage}", files("pafdash") / subpackage):
        for variable, name in pattern.findall(source):
            address = f"{module}:{variable.decode()}"
            if found.setdefault(name.decode(), address) != address:
                raise ValueError(f"{address} has the same name as {found[name.decode()]}.")
    return found

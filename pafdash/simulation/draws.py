"""Seeded normal draws that `assets/loop.js` makes too, so that a page ships a seed and not the numbers.

Each is a hash of its seed, name, year and position, so more draws, years or names never change the others.
"""

import zlib
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pafdash.policy.evaluation import Array
from pafdash.policy.expression import Expr, variable

NORMAL = "normal:"  # begins the name of an input that is a standard normal, drawn afresh each year


def normal(name: str) -> Expr:
    return variable(NORMAL + name)


def _mixed(bits: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """MurmurHash3's 32-bit finaliser."""
    bits = (bits ^ (bits >> 16)) * np.uint32(0x85EBCA6B)
    bits = (bits ^ (bits >> 13)) * np.uint32(0xC2B2AE35)
    mixed: NDArray[np.uint32] = np.bitwise_xor(bits, bits >> 16)
    return mixed


@dataclass(frozen=True, eq=False)
class Normals:
    seed: int
    count: int
    _drawn: dict[tuple[str, int], Array] = field(default_factory=dict)

    def key(self, name: str) -> int:
        """What the browser needs to draw this name's numbers."""
        return zlib.crc32(f"{self.seed}/{name}".encode())

    def of(self, name: str, year: int) -> Array:
        """Shape (count,), by Box and Muller's transform. Year 0 is the start."""
        if (name, year) not in self._drawn:
            salt = _mixed(_mixed(np.array([year + 1], dtype=np.uint32)) ^ np.uint32(self.key(name)))
            bits = _mixed(_mixed(np.arange(2 * self.count, dtype=np.uint32)) ^ salt)
            uniform = (bits + 0.5) / 2**32
            self._drawn[name, year] = np.sqrt(-2 * np.log(uniform[::2])) * np.cos(2 * np.pi * uniform[1::2])
        return self._drawn[name, year]

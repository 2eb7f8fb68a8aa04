"""Prints `data/sgsl-crab/coast.csv`: the land around the southern Gulf of St. Lawrence, as closed rings.

Made with Natural Earth (1:10m, version 4.1.0), which is in the public domain. To repeat it:

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    python scripts/gulf_coast.py package/land-10m.json
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pafdash.estimators.contract import Array

WEST = -67.0
EAST = -59.0
SOUTH = 45.2
NORTH = 49.6
TOLERANCE_DEGREES = 0.008


def rings(path: Path) -> Iterator[Array]:
    """Each landmass's outer ring. TopoJSON stores arcs as whole-number steps; a negative number reverses one."""
    topology = json.loads(path.read_text(encoding="utf-8"))
    scale = topology["transform"]["scale"]
    shift = topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    for geometry in topology["objects"]["land"]["geometries"]:
        for outer, *_lakes in geometry["arcs"]:
            yield np.concatenate([(arcs[arc] if arc >= 0 else arcs[~arc][::-1])[:-1] for arc in outer])


def clipped(ring: Array) -> Array:
    """Sutherland and Hodgman's method, one side of the box at a time."""
    for axis, limit, sign in ((0, WEST, 1), (0, EAST, -1), (1, SOUTH, 1), (1, NORTH, -1)):
        kept = []
        for start, end in zip(ring, np.roll(ring, -1, axis=0), strict=True):
            start_inside = sign * (start[axis] - limit) >= 0
            end_inside = sign * (end[axis] - limit) >= 0
            if start_inside:
                kept.append(start)
            if start_inside != end_inside:
                kept.append(start + (end - start) * (limit - start[axis]) / (end[axis] - start[axis]))
        ring = np.array(kept).reshape(-1, 2)
    return ring


def simplified(line: Array) -> Array:
    """Douglas and Peucker's method."""
    along = line[-1] - line[0]
    offsets = line - line[0]
    shares = (offsets @ along / max(along @ along, 1e-18)).clip(0, 1)
    distances = np.hypot(*(offsets - shares[:, None] * along).T)
    if distances[farthest := int(distances.argmax())] <= TOLERANCE_DEGREES:
        return line[[0, -1]]
    return np.concatenate([simplified(line[: farthest + 1])[:-1], simplified(line[farthest:])])


if __name__ == "__main__":
    near = (ring for ring in rings(Path(sys.argv[1])) if ((ring > (WEST, SOUTH)) & (ring < (EAST, NORTH))).all(1).any())
    closed = (simplified(np.concatenate([ring, ring[:1]])) for ring in map(clipped, near))
    print("ring,longitude,latitude")
    for number, ring in enumerate((ring for ring in closed if len(ring) > 3), start=1):
        for longitude, latitude in ring:
            print(f"{number},{longitude:.3f},{latitude:.3f}")

"""Straight lines between a few corners, looked up for many draws at once."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.policy.evaluation import Array


@dataclass(frozen=True, eq=False)
class LineTable:
    """Gives `numpy.interp`'s very bits. Counting the edges that a value has passed is quicker than searching for it."""

    edges: tuple[float, ...]  # where each piece but the first begins
    origins: Array  # each of these three is curves × pieces
    slopes: Array
    heights: Array

    def at(self, values: Array, second: NDArray[np.bool_] | None = None) -> Array:
        """For finite values. Where `second` holds, the second curve applies and not the first."""
        first = bisect_right(self.edges, np.minimum.reduce(values))
        last = bisect_right(self.edges, np.maximum.reduce(values))
        piece: int | NDArray[np.intp] = first
        if first < last or second is not None:
            passed = np.full(len(values), first, dtype=np.uint8)
            for edge in self.edges[first:last]:
                passed += (values >= edge).view(np.uint8)
            if second is not None:
                passed += second.view(np.uint8) * np.uint8(len(self.edges) + 1)
            piece = passed.astype(np.intp)
        # `take` checks its indices in any mode, and these ones are quickest to check.
        found = self.heights.take(piece, mode="clip")
        if not self.slopes[:, first : last + 1].any():
            return found if found.ndim else np.full(len(values), found)
        rise: Array = values - self.origins.take(piece, mode="clip")
        rise *= self.slopes.take(piece, mode="clip")
        rise += found
        return rise


def line_table(levels: Array, curves: Array) -> LineTable:
    """`curves` is one or two rows of heights at the rising `levels`, of which there are at most a hundred."""
    is_point = levels[1:] == np.nextafter(levels[:-1], np.inf)  # a piece that holds a single number, at a jump
    with np.errstate(all="ignore"):
        between = np.where(is_point, 0, np.diff(curves) / np.diff(levels))
    origins = np.append(levels[0], levels)
    slopes = np.pad(between, ((0, 0), (1, 1)))
    heights = np.hstack([curves[:, :1], curves])
    kept = [0]
    for piece in range(1, len(origins)):
        before = kept[-1]
        carried_on = slopes[:, before] * (origins[piece] - origins[before]) + heights[:, before]
        is_single = piece < len(levels) and is_point[piece - 1]
        both_level = not slopes[:, [before, piece]].any()
        if not ((is_single or both_level) and (carried_on == heights[:, piece]).all()):
            kept.append(piece)
    return LineTable(
        tuple(origins[kept[1:]].tolist()),
        np.tile(origins[kept], (len(curves), 1)),
        np.ascontiguousarray(slopes[:, kept]),
        np.ascontiguousarray(heights[:, kept]),
    )

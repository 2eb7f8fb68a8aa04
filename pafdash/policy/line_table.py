"""Straight lines between a few corners, looked up for many draws at once."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from pafdash.policy.evaluation import Array


@dataclass(frozen=True, eq=False)
class LineTable:
    """Gives `numpy.interp`'s very bits. Counting the edges that a value has passed is quicker than searching for it."""

    edges: tuple[float, ...]  # where each piece but the first begins
    level: tuple[bool, ...]  # whether each piece is level in every curve
    origins: Array  # each of these three has the first curve's pieces, then any second one's
    slopes: Array
    heights: Array

    def at(self, values: Array, second: NDArray[np.bool_] | None = None) -> Array | float:
        """For finite values. Where `second` holds, the second curve applies and not the first."""
        first = bisect_right(self.edges, values.item(values.argmin()))
        last = bisect_right(self.edges, values.item(values.argmax()))
        counts = [(values >= edge).view(np.uint8) for edge in self.edges[first:last]]
        if second is not None:
            counts.append(second.view(np.uint8) * np.uint8(len(self.level)))
        passed = reduce(np.add, counts).astype(np.intp) if counts else 0
        heights: Array = self.heights[first:].take(passed)
        if all(self.level[first : last + 1]):
            return heights
        found: Array = values - self.origins[first:].take(passed)
        found *= self.slopes[first:].take(passed)
        found += heights
        return found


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
        edges=tuple(origins[kept[1:]].tolist()),
        level=tuple(not slopes[:, piece].any() for piece in kept),
        origins=np.tile(origins[kept], len(curves)),
        slopes=slopes[:, kept].ravel(),
        heights=heights[:, kept].ravel(),
    )

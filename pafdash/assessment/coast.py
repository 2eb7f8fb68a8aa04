"""The coast of the southern Gulf, which `scripts/gulf_coast.py` made from Natural Earth."""

from functools import cache

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.paths import bundled


@cache
def coast() -> tuple[Array, ...]:
    """Closed rings, each an array of points × (longitude, latitude)."""
    points = np.loadtxt(bundled("data") / "sgsl-crab" / "coast.csv", delimiter=",", skiprows=1)
    return tuple(points[points[:, 0] == ring, 1:] for ring in np.unique(points[:, 0]))

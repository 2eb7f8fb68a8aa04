"""How often 95% intervals hold the truth when samples are clustered: `python -m benchmarks.clustering`."""

from collections.abc import Callable

import numpy as np

from pafdash.estimators.contract import Rows
from pafdash.estimators.registry import ESTIMATORS
from tests.fisheries import clutch_survey, shrimp_fishery
from tests.fisheries.fishery import Fishery

SEEDS = range(1000, 1200)
# The estimator, its simulator, the mess, and any columns that the estimator is not given.
CASES: list[tuple[str, Callable[..., Fishery], list[str], list[str]]] = [
    ("egg-clutch", clutch_survey, [], []),
    ("egg-clutch", clutch_survey, ["alike_in_tow"], []),
    ("shrimp-cpue", shrimp_fishery, [], []),
    ("shrimp-cpue", shrimp_fishery, ["alike_in_trip"], []),
    ("shrimp-cpue", shrimp_fishery, ["alike_in_trip"], ["trip"]),
    ("shrimp-cpue", shrimp_fishery, ["alike_in_trip", "proportional_effects"], []),
]


def covered(name: str, fishery: Fishery, dropped: list[str]) -> list[bool]:
    (spec,) = ESTIMATORS[name].tables
    frame = fishery.tables[spec.name].drop(columns=dropped)
    given = [column for column in spec.columns if column.name in frame]
    cells = {column.name: frame[column.name].astype(str if column.kind == "text" else float) for column in given}
    fit = ESTIMATORS[name].fit({spec.name: Rows.of(**{column: values.tolist() for column, values in cells.items()})})
    return [fit[quantity].lower <= truth <= fit[quantity].upper for quantity, truth in fishery.truth.items()]


def main() -> int:
    missed = False
    for name, simulate, mess, dropped in CASES:
        coverage = np.mean([covered(name, simulate(seed, *mess), dropped) for seed in SEEDS])
        missed |= not 0.9 <= coverage <= 0.99
        case = ", ".join([name, *(mess or ["clean"]), *(f"without {column}" for column in dropped)])
        print(f"{case}: {coverage:.1%}", flush=True)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())

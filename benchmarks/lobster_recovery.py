"""How well the lobster chain recovers its simulated fishery: `python -m benchmarks.lobster_recovery [SEEDS]`.

Every region and year counts. The paper's own forms are measured beside the defaults.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from pafdash.assessment.nl_lobster.chain import LOBSTER_CHAIN
from pafdash.assessment.request import digest_of
from pafdash.estimators.contract import Array, Run, Settings, Tables
from pafdash.estimators.fit import Fit
from pafdash.estimators.nl_lobster.simulated.fishery import LobsterFishery, fishery

SERIES = ("landings", "fishing_mortality", "recruit_biomass", "ovigerous_size")
CASES: dict[str, Settings] = {
    "default": {},
    "paper": {"adjusted-landings.errors": "paper", "change-in-ratio.model": "paper", "ovigerous-size.year_knots": 3},
}


def against_truth(world: LobsterFishery, fit: Fit) -> dict[str, Array]:
    """For each series, rows of relative errors and of whether each interval held the truth."""
    found = {}
    for name in SERIES:
        truth = {
            (region, year): value
            for region in world.populations
            for year, value in zip(world.truth(region)["year"], world.truth(region)[name], strict=True)
        }
        estimate, lower, upper, true = np.array(
            [
                [row[name], row[f"{name}_lower"], row[f"{name}_upper"], truth[row["unit"], row["year"]]]
                for row in fit.table("series").rows
            ]
        ).T
        found[name] = np.array([estimate / true - 1, (lower <= true) & (true <= upper)])
    return found


def _sharing_stages() -> Run:
    kept: dict[str, Fit] = {}

    def remembered(name: str, tables: Tables, settings: Mapping[str, object], fit: Callable[[], Fit]) -> Fit:
        key = repr([name, settings, *map(digest_of, tables.values())])
        if key not in kept:
            kept[key] = fit()
        return kept[key]

    return Run(remembered=remembered)


def main(seeds: int) -> int:
    results = defaultdict(list)
    failures = dict.fromkeys(CASES, 0)
    for seed in range(seeds):
        world = fishery(np.random.default_rng(seed))
        run = _sharing_stages()
        for case, settings in CASES.items():
            fit = LOBSTER_CHAIN.estimator.fit(world.tables, settings, run)
            failures[case] += not fit.ok
            for name, found in against_truth(world, fit).items() if fit.ok else ():
                results[case, name].append(found)
    missed = failures["default"] > 0
    for (case, name), parts in results.items():
        errors, covered = np.hstack(parts)
        error = np.nanmedian(np.abs(errors))
        bias = np.nanmean(errors)
        missed |= case == "default" and not (error < 0.2 and abs(bias) < 0.1 and 0.9 <= covered.mean() <= 0.99)
        print(f"{case} {name}: median error {error:.1%}, bias {bias:+.1%}, coverage {covered.mean():.1%}")
    print(f"failed chains: {failures}")
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 20))

"""How often each estimator's 95% intervals hold a simulated truth: `python -m benchmarks.coverage`."""

import math

import numpy as np

from pafdash.assessment.simulated import SIMULATIONS
from pafdash.estimators.contract import Run, Settings
from pafdash.estimators.registry import ESTIMATORS

SIMULATION_COUNT = 200
CASES: list[tuple[str, Settings]] = [
    *((name, {}) for name in ESTIMATORS),
    ("depletion", {"method": "delury", "ricker": "yes"}),
]


def main() -> int:
    missed = False
    for name, settings in CASES:
        simulations = [SIMULATIONS[name](np.random.default_rng(seed)) for seed in range(SIMULATION_COUNT)]
        fits = [ESTIMATORS[name].fit(each.tables, settings, Run(seed)) for seed, each in enumerate(simulations)]
        # A fit that fails a check gives no interval to judge, so failures are counted apart.
        passed = [(fit, each.truth) for fit, each in zip(fits, simulations, strict=True) if fit.ok]
        for quantity in (value.name for value in passed[0][0].values if value.name in passed[0][1]):
            pairs = [(fit[quantity], truth[quantity]) for fit, truth in passed]
            bias = np.nanmedian([value.estimate / truth - 1 for value, truth in pairs])
            covered = np.mean([value.lower <= truth <= value.upper for value, truth in pairs])
            has_interval = not all(math.isnan(value.lower) for value, _ in pairs)
            outside = has_interval and not 0.9 <= covered <= 0.99
            missed |= outside
            coverage = f"{covered:.1%}{' (OUTSIDE 90–99%)' if outside else ''}" if has_interval else "no interval"
            case = " ".join([name, *map(str, settings.values()), quantity])
            print(f"{case}: coverage {coverage}, median error {bias:+.1%}, failed fits {len(fits) - len(passed)}")
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())

"""Whether `spatial-depletion` recovers ten full-size simulations: `python -m benchmarks.spatial_recovery`.

With `--variances`, it judges the parameters' intervals on simulations whose yearly totals are left to wander.
"""

import sys
from itertools import count

import numpy as np

from pafdash.assessment.simulated import simulation_texts
from pafdash.estimators.registry import ESTIMATORS
from pafdash.estimators.spatial.simulation import M4, simulated_gulf
from pafdash.messages import InputError

SIMULATION_COUNT = 10
MOST_BETA_ERROR = 0.03
MOST_MEDIAN_ERROR = 0.05


def main() -> int:
    estimator = ESTIMATORS["spatial-depletion"]
    betas = []
    gains = []
    errors: dict[str, list[float]] = {}
    covered: dict[str, list[bool]] = {}
    for seed in range(SIMULATION_COUNT):
        gulf = simulated_gulf(np.random.default_rng(seed), "full", simulation_texts(estimator)["grids_csv"])
        fit, proportional = (estimator.fit(gulf.tables, {"formulation": name}) for name in ("m4", "m5"))
        if not (fit.ok and proportional.ok):
            raise SystemExit(f"Simulation {seed} failed a check.")
        betas.append(fit["beta"].estimate)
        gains.append(proportional["aic"].estimate - fit["aic"].estimate)
        print(f"Simulation {seed}: β = {betas[-1]:.4f}, and M4's AIC is {gains[-1]:,.0f} below M5's", flush=True)
        found = [(name, fit[name].estimate, fit[name].lower, fit[name].upper, truth) for name, truth in M4.items()]
        found += [
            (name, row["estimate"], row["estimate_lower"], row["estimate_upper"], truth)
            for name, truths in gulf.yearly.items()
            for row, truth in zip(fit.table(name).rows, truths, strict=True)
        ]
        for name, estimate, lower, upper, truth in found:
            errors.setdefault(name, []).append(estimate / truth - 1)
            covered.setdefault(name, []).append(lower <= truth <= upper)
    for name, relative in errors.items():
        print(
            f"{name}: median absolute error {np.median(np.abs(relative)):.1%}, bias {np.median(relative):+.1%}, "
            f"coverage {np.mean(covered[name]):.1%} of {len(relative)}"
        )
    met = (
        abs(np.array(betas) - M4["beta"]).max() < MOST_BETA_ERROR
        and np.median(np.abs(errors["biomass"])) < MOST_MEDIAN_ERROR
        and min(gains) > 0
    )
    print("Targets for β, biomass and AIC:", "met" if met else "MISSED")
    return int(not met)


def variances() -> int:
    estimator = ESTIMATORS["spatial-depletion"]
    fits = []
    for seed in count():
        gulf = simulated_gulf(
            np.random.default_rng(seed), "full", simulation_texts(estimator)["grids_csv"], rescaled=False
        )
        try:
            fit = estimator.fit(gulf.tables)
        except InputError as error:  # the walk can grow a tow past any real one
            print(f"Simulation {seed} is refused: {error}", flush=True)
            continue
        print(f"Simulation {seed}", "passes" if fit.ok else "fails a check", flush=True)
        fits += [fit] if fit.ok else []
        if len(fits) == SIMULATION_COUNT:
            break
    for name, truth in M4.items():
        ratio = np.median([fit[name].estimate / truth for fit in fits])
        covered = sum(fit[name].lower <= truth <= fit[name].upper for fit in fits)
        print(f"{name}: median estimate ÷ truth {ratio:.3f}, covered in {covered} of {len(fits)}")
    return 0


if __name__ == "__main__":
    raise SystemExit(variances() if "--variances" in sys.argv else main())

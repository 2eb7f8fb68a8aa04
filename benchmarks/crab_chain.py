"""How well the crab chain recovers simulated fisheries, and how it forecasts: `python -m benchmarks.crab_chain`."""

import time

import numpy as np
from scipy import special

from benchmarks.report import Target, report
from pafdash.assessment.nl_crab.chain import CRAB_CHAIN
from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.fit import Fit
from pafdash.estimators.nl_crab.cpue_forecast import CRAB_CPUE_FORECAST, SIMULATED_SLOPE, simulate
from pafdash.estimators.nl_crab.simulation.fishery import CrabFishery, fishery
from pafdash.estimators.nl_crab.yearly import DivisionYears

FISHERY_COUNT = 40


def on_grid(fit: Fit, table: str, column: str, made: CrabFishery) -> Array:
    fields = {field.name: field.values for field in fit.table(table).fields}
    divisions = fields["unit" if "unit" in fields else "division"]
    rows = Rows.of(year=fields["year"], division=divisions, value=fields[column])
    return DivisionYears(made.truth.divisions, made.truth.years.astype(int)).spread(rows, "value")


def recovery(count: int, hyperstability: float = 0.1) -> dict[str, Array]:
    """Relative errors, by fishery, division and year."""
    biomass = []
    exploitation = []
    slope = []
    for seed in range(count):
        made = fishery(np.random.default_rng(seed), hyperstability=hyperstability)
        fit = CRAB_CHAIN.estimator.fit(made.tables)
        biomass.append(on_grid(fit, "series", "biomass", made) / made.truth.biomass_t[:, 1:] - 1)
        exploitation.append(on_grid(fit, "series", "exploitation", made) / 100 / made.truth.exploitation - 1)
        slope.append(on_grid(fit, "series", "cpue_slope", made) / _true_slope(made) - 1)
    return {"biomass": np.array(biomass), "exploitation": np.array(exploitation), "slope": np.array(slope)}


def _true_slope(made: CrabFishery) -> Array:
    """Of the season's mean catch rate on exploitation u. That rate goes nearly as u ÷ −ln(1 − u)."""
    rate = made.truth.exploitation
    slopes: Array = made.truth.cpue * (1 / rate + 1 / ((1 - rate) * np.log1p(-rate)))
    return slopes


def print_slope_coverage(count: int = 200) -> None:
    """With no error in biomass, and data drawn from Eq. 3 itself."""
    fits = [CRAB_CPUE_FORECAST.fit(simulate(np.random.default_rng(seed)).tables)["slope"] for seed in range(count)]
    covered = np.mean([each.lower <= SIMULATED_SLOPE <= each.upper for each in fits])
    error = np.median([each.estimate for each in fits]) / SIMULATED_SLOPE - 1
    print(f"Slope on exploitation, with exact biomass: median error {error:+.1%}, coverage {covered:.1%}")


def _without_last_year(tables: Tables) -> Tables:
    return {name: rows.take(rows["year"] < rows["year"].max()) for name, rows in tables.items()}


def forecast_hits(seed: int) -> dict[str, Array]:
    """Whether each division's held-out last year falls inside its limits, at the landings that it really had."""
    made = fishery(np.random.default_rng(seed))
    fit = CRAB_CHAIN.estimator.fit(_without_last_year(made.tables))
    truth = made.truth

    def at(name: str) -> Array:
        return on_grid(fit, "series", name, made)[:, -2]

    biomass_t = at("biomass")
    rate = np.minimum(truth.landings_t[:, -1] / at("biomass"), 1)
    saturating = at("cpue_search") * biomass_t / (1 + at("cpue_search") * at("cpue_handling") * biomass_t)
    cpue = np.maximum(saturating + at("cpue_intercept") + at("cpue_slope") * rate, 0)
    variance = at("cpue_variance") + at("cpue_variance_1") * rate + at("cpue_variance_2") * rate**2
    spread = at("discards_variance") + at("discards_variance_1") * cpue + at("discards_variance_2") * cpue**2
    miss = truth.discard_logit[:, -1] - at("discards_intercept") - at("discards_slope") * cpue
    rescaled = next(stage.fit for stage in fit.stages if stage.name == "crab-biomass")
    lower, upper = (on_grid(rescaled, "biomass", f"estimate_{end}", made)[:, -2] for end in ("lower", "upper"))
    z = special.ndtri(0.975)
    return {
        "biomass": (lower <= truth.biomass_t[:, -2]) & (truth.biomass_t[:, -2] <= upper),
        "cpue": abs(truth.cpue[:, -1] - cpue) <= z * np.sqrt(variance),
        "discards": abs(miss) <= z * np.sqrt(spread + at("discards_slope") ** 2 * variance),
    }


def main() -> int:
    targets = []
    found = recovery(FISHERY_COUNT)
    print(f"Slope on exploitation, in the chain: median error {np.nanmedian(found.pop('slope')):+.0%}")
    print_slope_coverage()
    for name, errors in found.items():
        by_division = ", ".join(f"{each:+.1%}" for each in np.nanmean(errors, axis=(0, 2)))
        print(f"{name}: mean error by division {by_division}")
        targets += [
            Target(f"{name}, median error (%)", 100 * float(np.nanmedian(abs(errors))), 1, at_most=20),
            Target(f"{name}, size of the mean error (%)", 100 * abs(float(np.nanmean(errors))), 1, at_most=10),
        ]
    saturated = recovery(10, hyperstability=1)["biomass"]
    print(f"With full saturation within seasons, the mean error in biomass is {np.nanmean(saturated):+.0%}")
    hits = [forecast_hits(seed) for seed in range(FISHERY_COUNT)]
    for name in hits[0]:
        print(f"Held-out {name}: coverage {np.mean([each[name] for each in hits]):.1%}")
    start = time.process_time()
    tables = fishery(np.random.default_rng(0)).tables
    made = time.process_time()
    CRAB_CHAIN.estimator.fit(tables)
    print(f"CPU: {made - start:.2f} s to simulate, and {time.process_time() - made:.2f} s for the chain")
    return report(*targets)


if __name__ == "__main__":
    raise SystemExit(main())

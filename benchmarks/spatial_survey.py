"""Fits the real Gulf crab tows alone, beside DFO's residual biomass: `python -m benchmarks.spatial_survey`.

It needs the reference data sets, which are not part of this project.
"""

import numpy as np

from pafdash.advice.scenario import open_scenario
from pafdash.estimators.registry import ESTIMATORS
from tests.spatial_cases import real_survey


def main() -> int:
    fit = ESTIMATORS["spatial-depletion"].fit(real_survey(range(1997, 2026)))
    if not fit.ok:
        raise SystemExit("The fit failed a check.")
    published = open_scenario("sgsl-crab", [], None).unit.series["residual"].values
    differences = []
    inside = 0
    for row in fit.table("biomass").rows:
        if row["year"] in published and np.isfinite(row["estimate"]):
            theirs = published[row["year"]]
            differences.append(row["estimate"] / theirs - 1)
            inside += row["estimate_lower"] <= theirs <= row["estimate_upper"]
            ours = "{estimate:,.0f} t ({estimate_lower:,.0f} to {estimate_upper:,.0f})".format(**row)
            print(f"{row['year']}: {ours}; DFO {theirs:,.0f} t; {differences[-1]:+.1%}")
    print(
        f"Mean difference {np.mean(differences):+.1%}; DFO's is inside the interval in {inside} of {len(differences)}."
    )
    print(f"The survey's error was {fit['sigma_s'].estimate:.2f} kg.")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())

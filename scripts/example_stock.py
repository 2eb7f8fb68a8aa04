"""Writes `docs/example/survey.xlsx`: a simulated herring stock, for the walk-through and the manual's commands.

The stock follows a Schaefer model with yearly error. It is fished lightly, then too hard, and then less hard.
"""

from pathlib import Path

import numpy as np
import openpyxl

FILE = Path(__file__).resolve().parent.parent / "docs" / "example" / "survey.xlsx"
GROWTH_RATE = 0.5
CAPACITY_T = 180_000
_SEED = 1
_YEARS = range(2006, 2026)
_HARVEST_RATES = np.interp(_YEARS, [2006, 2014, 2019, 2025], [0.15, 0.4, 0.38, 0.19])
_ERROR = 0.08  # of production and of the survey, on the log scale


def main() -> None:
    random = np.random.default_rng(_SEED)
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Year", "Survey biomass (t)", "Landings (t)", "TAC (t)", "Provenance"])
    biomass_t = 0.75 * CAPACITY_T
    for year, rate in zip(_YEARS, _HARVEST_RATES, strict=True):
        tac_t = round(rate * biomass_t, -2)
        landings_t = round(tac_t * random.uniform(0.94, 1), -1)
        growth_t = GROWTH_RATE * biomass_t * (1 - biomass_t / CAPACITY_T)
        biomass_t = (biomass_t + growth_t - landings_t) * random.lognormal(0, _ERROR)
        survey_t = round(biomass_t * random.lognormal(0, _ERROR), -2)
        sheet.append([year, survey_t, landings_t, tac_t, "simulated"])
    for column in "BCDE":
        sheet.column_dimensions[column].width = 20
    book.save(FILE)


if __name__ == "__main__":
    main()

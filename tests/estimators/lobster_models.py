"""The data behind `fixtures/lobster_models.json`. Run as a module, it has R fit them again."""

import json
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from pafdash.estimators.contract import Rows
from pafdash.estimators.nl_lobster.ovigerous_size import monthly_means
from pafdash.estimators.nl_lobster.periods import sampled_periods
from pafdash.estimators.nl_lobster.proportion_ovigerous import female_cells
from pafdash.estimators.nl_lobster.ratio_models import yearly_curves
from pafdash.estimators.nl_lobster.regional import where
from pafdash.estimators.nl_lobster.seasons import in_season
from pafdash.estimators.nl_lobster.selectivity import mean_ratios
from pafdash.estimators.nl_lobster.simulated.biology import true_curves
from pafdash.estimators.nl_lobster.simulated.fishery import fishery
from pafdash.estimators.nl_lobster.weekly import fit_weekly
from tests.support import FIXTURES

ANSWERS, YEARS = FIXTURES / "lobster_models.json", range(2012, 2024)


@cache
def world():
    return fishery(np.random.default_rng(7), ["west"], YEARS)


@cache
def weekly_models(yearly_levels=True):
    tables = world().tables
    trips, sales = (in_season(where(tables[name], lfa="13"), tables["seasons"]) for name in ("trips", "sales"))
    return fit_weekly(trips, sales, yearly_levels)


@cache
def model_data():
    tables = world().tables
    length_mm, ratio, _ = mean_ratios(tables["survey"])
    periods = sampled_periods(tables["samples"], tables["trips"], Rows.of(**world().truth("west")))
    depletion = yearly_curves(periods).depletion[(periods["year"] - YEARS[0]).astype(int)]
    left = 1 - (1 - np.exp(-depletion)) * periods["caught"]
    slope = -periods["caught"] * np.exp(-depletion) / left
    weekly = zip(("trips", "fishing", "sale"), weekly_models().seen, strict=True)
    return {
        "selectivity": Rows.of(length_mm=length_mm, ratio=ratio),
        "weights": tables["weights"],
        **{name: Rows.of(**seen[["year", "week", "value", "weight"]]) for name, seen in weekly},
        "ovigerous": female_cells(tables["samples"]),
        "sizes": monthly_means(tables["samples"], true_curves()),
        "hauls": tables["hauls"],
        "females": where(tables["females"], site="A"),
        "periods": periods,
        "linearised": Rows.of(**periods.columns, slope=slope, shift=np.log(left) - slope * depletion),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        columns = {
            name: {key: cells.tolist() for key, cells in rows.columns.items()} for name, rows in model_data().items()
        }
        (data := Path(folder) / "data.json").write_text(json.dumps(columns), encoding="utf-8")
        subprocess.run(["Rscript", ANSWERS.with_suffix(".R"), data, ANSWERS], check=True)

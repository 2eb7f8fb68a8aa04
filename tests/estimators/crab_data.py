"""The simulated tables on which the yearly crab estimators meet R. Run with a folder, it writes them there."""

import sys
from functools import cache
from pathlib import Path

import numpy as np

from pafdash.assessment.nl_crab import yearly_simulations
from pafdash.assessment.nl_crab.fishery import fishery
from pafdash.estimators.contract import Rows

_MAKERS = {
    "fishery": fishery,
    "cpue": yearly_simulations.cpue_forecast,
    "discards": yearly_simulations.discard_forecast,
    "references": yearly_simulations.references,
    "climate": yearly_simulations.climate_and_fishing,
}


@cache
def tables_of(name):
    return _MAKERS[name](np.random.default_rng(3)).tables


def changed(rows, **columns):
    return Rows({**rows.columns, **columns}, rows.lines)


def column(fit, table, name):
    return np.array([row[name] for row in fit.table(table).rows])


if __name__ == "__main__":
    import pandas as pd

    for maker in _MAKERS:
        for table, given in tables_of(maker).items():
            pd.DataFrame(dict(given.columns)).to_csv(Path(sys.argv[1]) / f"{maker}-{table}.csv", index=False)

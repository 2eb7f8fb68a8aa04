"""The simulated tables on which the yearly crab estimators meet R. Run with a folder, it writes them there."""

import sys
from functools import cache
from pathlib import Path

import numpy as np

from pafdash.estimators.contract import Rows
from pafdash.estimators.nl_crab import cpue_forecast, discard_forecast, nao_regressions, references
from pafdash.estimators.nl_crab.simulation.fishery import fishery

_MAKERS = {
    "fishery": fishery,
    "cpue": cpue_forecast.simulate,
    "discards": discard_forecast.simulate,
    "references": references.simulate,
    "climate": nao_regressions.simulate,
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

"""Each estimator's built-in data: real where they are published, and otherwise simulated and labelled."""

from functools import cache

import numpy as np

from pafdash.assessment.offered import ESTIMATORS
from pafdash.assessment.simulated import SIMULATIONS, simulation_texts
from pafdash.estimators.contract import Estimator, Rows, Settings, Tables
from pafdash.packs.pack import read_pack
from pafdash.packs.stock import Stock
from pafdash.paths import bundled
from pafdash.tables.data_tables import read_rows

_SEED = 2015
EXAMPLES = {name: estimator.example for name, estimator in ESTIMATORS.items()}


@cache
def example_stock(name: str) -> Stock | None:
    """The built-in stock whose real data are an estimator's example."""
    stock_id = EXAMPLES[name].stock_id
    return read_pack(bundled("data") / stock_id) if stock_id else None


def example_tables(estimator: Estimator, settings: Settings) -> Tables:
    """The tables that the estimator's `Example` describes."""
    example = estimator.example
    if example.make:
        return example.make(settings, **simulation_texts(estimator))
    if example.series:
        stock = example_stock(estimator.name)
        assert stock
        years = example.series.years
        columns = {
            column: list(map(stock.default_unit.series[series_id.format_map(settings)].at, years))
            for column, series_id in example.series.columns.items()
        }
        return {example.series.table: Rows.of(year=years, **columns)}
    return _fixed_tables(estimator.name)


@cache
def _fixed_tables(name: str) -> Tables:
    example = EXAMPLES[name]
    if not example.real:
        return SIMULATIONS[name](np.random.default_rng(_SEED)).tables
    pack = bundled("data") / str(example.stock_id)
    return {
        spec.name: read_rows((pack / example.files[spec.name]).read_bytes(), spec)
        for spec in ESTIMATORS[name].tables
        if spec.name in example.files
    }

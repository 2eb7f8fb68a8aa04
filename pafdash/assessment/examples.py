"""Each estimator's built-in data: real where they are published, and otherwise simulated and labelled."""

from functools import cache
from importlib import import_module

import numpy as np

from pafdash.assessment.offered import ESTIMATORS
from pafdash.assessment.simulated import SIMULATIONS, simulation_texts
from pafdash.estimators.contract import Estimator, Example, Rows, Settings, Tables
from pafdash.messages import Message
from pafdash.packs.pack import read_pack
from pafdash.packs.stock import Stock
from pafdash.paths import bundled
from pafdash.tables.data_tables import read_rows

_SEED = 2015


def _example(estimator: Estimator) -> Example:
    """Stands in for the examples that their estimators do not yet declare."""
    if estimator.simulate is None and estimator.name in ("fecundity", "yield-per-recruit"):
        return Example(import_module("pafdash.assessment.nl_lobster.listing").PUBLISHED[estimator.name], published=True)
    if estimator.simulate is None and estimator.name == "spatial-depletion":
        return Example(
            Message(
                "A fishery and survey simulated from the paper’s estimates, since the real logbooks are confidential."
            ),
            make=import_module("pafdash.assessment.spatial.simulation").example_tables,
            slow=True,
        )
    return estimator.example


EXAMPLES = {name: _example(estimator) for name, estimator in ESTIMATORS.items()}


@cache
def example_stock(name: str) -> Stock | None:
    """The built-in stock whose real data are an estimator's example."""
    stock_id = EXAMPLES[name].stock_id
    return read_pack(bundled("data") / stock_id) if stock_id else None


def example_tables(estimator: Estimator, settings: Settings) -> Tables:
    """The tables that the estimator's `Example` describes."""
    example = EXAMPLES[estimator.name]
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
    return {
        spec.name: read_rows(
            bundled("data").joinpath(str(example.stock_id), example.files[spec.name]).read_bytes(), spec
        )
        for spec in ESTIMATORS[name].tables
        if spec.name in example.files
    }

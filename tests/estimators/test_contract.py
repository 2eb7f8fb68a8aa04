"""What every estimator must do, whatever it estimates."""

import json
import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import pafdash
from pafdash.assessment.request import open_request
from pafdash.assessment.simulated import SIMULATIONS
from pafdash.estimators import NAMES
from pafdash.estimators.contract import Rows, Run
from pafdash.estimators.nl_lobster.simulated.biology import true_curves
from pafdash.estimators.registry import ESTIMATORS
from tests.support import SMALL

pytestmark = pytest.mark.parametrize("name", NAMES)


@pytest.fixture(autouse=True)
def available(name):
    if ESTIMATORS[name].unavailable:
        pytest.skip("It needs a library that this Python lacks.")


# Tables that an estimator's own simulation leaves out, because its example runs without them.
OPTIONAL_TABLES = {"yield-per-recruit": {"sizes": true_curves()}}


@cache
def simulation(name, seed):
    return SIMULATIONS[name](np.random.default_rng(seed))


def tables_of(name):
    return {**simulation(name, 0).tables, **OPTIONAL_TABLES.get(name, {})}


def numbers(fit):
    return np.array([(value.estimate, value.lower, value.upper) for value in fit.values])


def with_column(rows, column, values):
    return replace(rows, columns={**rows.columns, column: values})


def test_its_example_passes_and_reports_in_strict_json(name):
    assert set(ESTIMATORS) == set(NAMES)
    report = json.loads(json.dumps(pafdash.estimate(name, settings=SMALL.get(name)), allow_nan=False))
    assert report["checks"]
    assert all(check["ok"] for check in report["checks"])
    assert {"estimator", "values", "tables", "settings", "seed", "data_digest", "version", "provenance"} <= set(report)
    limits = [
        (report["values"][f"{key}_lower"], value, report["values"][f"{key}_upper"])
        for key, value in report["values"].items()
        if f"{key}_lower" in report["values"]
    ]
    assert all(lower <= value <= upper for lower, value, upper in limits)


def test_a_yearly_index_has_a_retrospective(name):
    estimator = ESTIMATORS[name]
    if name == "spatial-depletion":  # its own tests compare its shorter fits with fits from scratch
        assert "retrospective" in estimator.defaults
        return
    fit = estimator.fit(tables_of(name), {"retrospective": 1})
    is_yearly = any({"year", "estimate"} <= {field.name for field in table.fields} for table in fit.tables)
    rhos = [value.estimate for value in fit.values if value.name.startswith("mohns_rho")]
    assert bool(rhos) == (is_yearly and not name.endswith("-forecast"))
    assert np.isfinite(rhos).all()


def test_it_recovers_a_simulated_truth(name):
    simulations = [simulation(name, seed) for seed in range(9)]
    fits = [ESTIMATORS[name].fit(each.tables) for each in simulations]
    quantities = [value.name for value in fits[0].values if value.name in simulations[0].truth]
    assert quantities
    for quantity in quantities:
        errors = [
            fit[quantity].estimate / each.truth[quantity] - 1 for fit, each in zip(fits, simulations, strict=True)
        ]
        assert abs(np.median(errors)) < (0.25 if name in ("schaefer", "trawl-comparison") else 0.07), quantity


def test_it_repeats_leaves_its_input_alone_and_ignores_the_order_of_rows(name):
    estimator, tables, progress = ESTIMATORS[name], tables_of(name), []
    untouched, first = pickle.dumps(tables), estimator.fit(tables, run=Run(5, progress.append))
    assert pickle.dumps(tables) == untouched
    assert progress == sorted(progress)
    assert all(0 <= done <= 1 for done in progress)
    for spec in (spec for spec in estimator.tables if not spec.ordered):
        tables[spec.name] = tables[spec.name].take(np.random.default_rng(1).permutation(len(tables[spec.name])))
    np.testing.assert_array_equal(
        numbers(estimator.fit(tables, run=Run(5))), numbers(pickle.loads(pickle.dumps(first)))
    )


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1e9])
def test_a_bad_cell_is_named_with_its_row(name, bad):
    for spec in ESTIMATORS[name].tables:
        rows = tables_of(name)[spec.name]
        for column in (column for column in spec.columns if column.kind != "text" and column.name in rows):
            if not (column.blanks and np.isnan(bad)):
                cell = column.minimum + bad
                broken = with_column(rows, column.name, np.where(np.arange(len(rows)) == 1, cell, rows[column.name]))
                with pytest.raises(
                    pafdash.InputError, match=f"{spec.name}: Line {rows.lines[1]}, column “{column.name}”"
                ):
                    ESTIMATORS[name].fit(tables_of(name) | {spec.name: broken})


def test_a_missing_column_is_named(name):
    for spec in ESTIMATORS[name].tables:
        rows = tables_of(name)[spec.name]
        for column in (column.name for column in spec.columns if not column.optional):
            without = Rows({key: values for key, values in rows.columns.items() if key != column}, rows.lines)
            with pytest.raises(pafdash.InputError, match=f"“{column}” is missing"):
                ESTIMATORS[name].fit(tables_of(name) | {spec.name: without})


@pytest.mark.parametrize("count", [0, 1])
def test_an_empty_or_one_row_table_is_refused(name, count):
    tables = tables_of(name)
    for first in ESTIMATORS[name].tables[:1]:
        with pytest.raises(pafdash.InputError):
            ESTIMATORS[name].fit(tables | {first.name: tables[first.name].take(np.arange(count))})


@pytest.mark.parametrize("level", [0, 1, 1e9])
def test_a_constant_column_gives_a_message_a_failed_check_or_finite_figures(name, level):
    estimator, tables = ESTIMATORS[name], tables_of(name)
    numeric = [
        (spec, column.name) for spec in estimator.tables[:1] for column in spec.columns if column.kind == "number"
    ]
    for spec, column in ((spec, column) for spec, column in numeric if column in tables[spec.name]):
        flat = with_column(tables[spec.name], column, np.full(len(tables[spec.name]), float(level)))
        try:
            fit = estimator.fit(tables | {spec.name: flat})
        except pafdash.InputError:
            continue
        assert not fit.ok or np.isfinite(numbers(fit)[:, 0]).any()
        assert not fit.ok or not np.isinf(numbers(fit)[:, 0]).any()


def test_its_key_follows_its_data_settings_and_seed(name):
    request = open_request(name, [], [], None)
    others = [open_request(name, [], [], 2)]
    for table, rows in list((request.tables or tables_of(name)).items())[:1]:
        column = next(key for key, values in rows.columns.items() if values.dtype == float)
        nudged = with_column(rows, column, rows[column] + (np.arange(len(rows)) == len(rows) // 2))
        others.append(replace(request, tables={**request.tables, table: nudged}))
        others += [] if request.tables else [replace(request, tables={table: rows})]
    others += [
        replace(request, settings={**request.settings, setting.name: "other"}) for setting in request.estimator.settings
    ]
    assert len({request.key, *(other.key for other in others)}) == len(others) + 1
    assert open_request(name, [], [("seed", "1.0")], None).key == request.key

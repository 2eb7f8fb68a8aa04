"""What the spatial depletion model makes of bad, awkward and oversized input."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from pafdash.estimators.contract import Rows
from pafdash.estimators.spatial import search
from pafdash.estimators.spatial.estimator import SPATIAL_DEPLETION
from pafdash.estimators.spatial.observations import observations_of
from pafdash.locale import translator
from pafdash.messages import InputError
from tests.spatial_cases import fit_of, tables_of


def changed(table, row=5, **cells):
    rows = tables_of()[table]
    columns = {name: np.where(np.arange(len(rows)) == row, value, rows[name]) for name, value in cells.items()}
    return tables_of() | {table: replace(rows, columns={**rows.columns, **columns})}


def with_row_repeated(table):
    rows = tables_of()[table]
    return tables_of() | {table: Rows.of(**rows.take(np.append(np.arange(9), np.arange(len(rows)))[8:]).columns)}


def said(fit):
    return " ".join(map(translator("en"), fit.warnings))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (lambda: changed("fishery", cell="ZZ9"), "fishery: Line 7, column “cell”: “ZZ9” is not in the table of cells"),
        (lambda: changed("survey", cell="A1"), "survey: Line 7, column “cell”: “A1” is not in the table of cells"),
        (lambda: changed("fishery", week=0), "Line 7, column “week”: It must be at least 1"),
        (lambda: changed("fishery", week=54), "Line 7, column “week”: It must be at most 53"),
        (lambda: changed("fishery", traps=0), "Line 7, column “traps”: There is a catch, but no effort"),
        (lambda: changed("fishery", traps=np.nan), "Line 7, column “traps”: There is a catch, but no effort"),
        (lambda: changed("survey", catch_kg=-99), "survey: Line 7, column “catch_kg”"),
        (lambda: with_row_repeated("fishery"), "fishery: Line 11, .* same year, week, cell"),
        (lambda: with_row_repeated("survey"), "survey: Line 11, .* same year, cell"),
        (lambda: with_row_repeated("cells"), "cells: Line 11, .* given twice"),
        (lambda: changed("cells", longitude=-63.5), "Line 7, column “longitude”: This centre is off the regular grid"),
        (lambda: changed("cells", longitude=-50.25), "Line 7, column “cell”: “E.*” does not connect through water"),
        (lambda: changed("survey", year=1914), "Years, 1914–2014: 101 is over the limit of 50"),
    ],
)
def test_bad_input_is_named(tables, words):
    with pytest.raises(InputError, match=words):
        SPATIAL_DEPLETION.fit(tables())


def square(side, years):
    east, north = (axis.ravel() for axis in np.indices((side, side)))
    names = [f"c{number}" for number in range(side**2)]
    return {
        "cells": Rows.of(cell=names, longitude=east / 10, latitude=north / 10, area_km2=np.ones(side**2)),
        "survey": Rows.of(year=2000 + np.arange(years), cell=["c0"] * years, catch_kg=np.ones(years)),
    }


@pytest.mark.parametrize(
    ("side", "years", "words"),
    [(100, 3, "Cells: 10,000 is over the limit of 1,000"), (30, 20, "18,000 is over the limit of 15,000")],
)
def test_too_large_a_grid_is_refused_before_much_is_allocated(side, years, words):
    tables = square(side, years)
    SPATIAL_DEPLETION.fit(square(3, 3))  # so that imports are not counted
    tracemalloc.start()
    with pytest.raises(InputError, match=words):
        SPATIAL_DEPLETION.fit(tables)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


def test_land_parts_cells_and_may_not_cut_one_off():
    tables = square(3, 3)

    def with_land(first):
        return tables | {"cells": Rows.of(**tables["cells"].columns, land=[first] + [""] * 8)}

    grid = observations_of(with_land("east")).grid
    assert {frozenset(pair) for pair in grid.ids[grid.pairs].tolist() if "c0" in pair} == {frozenset(["c0", "c1"])}
    assert len(grid.pairs) == 11
    with pytest.raises(InputError, match="“c0” does not connect"):
        observations_of(with_land("both"))


def test_tows_are_scaled_to_the_standard_area_and_averaged_within_a_cell():
    survey = Rows.of(
        year=[2000, 2000, 2001, 2002], cell=["c4"] * 4, catch_kg=[1, 3, 0, 5], swept_area_m2=[1350, 2700, 900, 5400]
    )
    data = observations_of(square(3, 3) | {"survey": survey})
    np.testing.assert_allclose(data.survey_kg[data.grid.ids == "c4"], [[2.5, 0, 2.5]])
    assert np.isnan(data.survey_kg[data.grid.ids != "c4"]).all()


def test_years_that_lack_data_work_are_named_and_cannot_feed_advice():
    tables = changed("fishery", catch_kg=0)
    for name, gaps in (("survey", (2010, 2012)), ("fishery", (2012, 2013))):
        tables[name] = tables[name].take(~np.isin(tables[name]["year"], gaps))
    fit = SPATIAL_DEPLETION.fit(tables)
    assert fit.ok
    for words in ("no survey for 2010,", "no data for 2012,", "no catch for 2013.", "effort but no catch"):
        assert words in said(fit)
    biomass, rates = ([row["estimate"] for row in fit.table(name).rows] for name in ("biomass", "harvest_rate"))
    assert np.isnan(biomass).tolist() == [False, False, False, True, False, False]
    assert np.isnan(rates).tolist() == [False, False, False, True, True, False]
    assert biomass[1] == pytest.approx(fit_of().table("biomass").rows[1]["estimate"], rel=0.25)
    assert [row["year"] for row in fit.table("survey_timing").rows] == [2008, 2010, 2013]


def test_catches_in_tonnes_do_not_pass_in_silence():
    fishery = tables_of()["fishery"]
    tonnes = replace(fishery, columns={**fishery.columns, "catch_kg": fishery["catch_kg"] / 1000})
    fit = SPATIAL_DEPLETION.fit(tables_of() | {"fishery": tonnes})
    assert [check.name for check in fit.checks if not check.ok] == ["survey"]


@pytest.mark.parametrize(
    ("case", "settings", "words"),
    [("survey", {"sensitivity": "yes"}, "need its table"), ("m4", {"retrospective": 4}, "more than 3")],
)
def test_further_fits_that_the_data_cannot_give_are_refused(case, settings, words):
    with pytest.raises(InputError, match=words):
        SPATIAL_DEPLETION.fit(tables_of(case), settings)


def test_a_search_cut_short_fails_its_check_and_gives_no_figures(monkeypatch):
    monkeypatch.setattr(search, "MOST_ITERATIONS", 1)
    fit = SPATIAL_DEPLETION.fit(tables_of())
    assert "converged" in [check.name for check in fit.checks if not check.ok]
    assert not fit.values


def test_a_hessian_that_is_not_positive_definite_fails_its_check(monkeypatch):
    hessian = search._hessian
    monkeypatch.setattr(search, "_hessian", lambda *given: -hessian(*given))
    fit = SPATIAL_DEPLETION.fit(tables_of("survey"))
    assert [check.name for check in fit.checks if not check.ok] == ["hessian"]

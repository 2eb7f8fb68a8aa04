"""Small cases for the spatial depletion model, which TMB has also fitted."""

from functools import cache

import numpy as np
import pandas as pd

from pafdash.assessment.simulated import simulation_texts
from pafdash.estimators.contract import Rows
from pafdash.estimators.spatial.estimator import SPATIAL_DEPLETION
from pafdash.estimators.spatial.fitting import formulation_of
from pafdash.estimators.spatial.joint import SpatialModel
from pafdash.estimators.spatial.observations import observations_of
from tests.support import reference_file

# The survey comes before the season’s end in one, so that some catches follow it.
CASES = {
    "m4": {},
    "m1": {"formulation": "m1"},
    "poisson": {"saturation": "poisson"},
    "early": {"formulation": "m3", "survey_week": 29},
    "survey": {},
}


GRIDS = simulation_texts(SPATIAL_DEPLETION)


@cache
def tables_of(case="m4", seed=4):
    tables = SPATIAL_DEPLETION.simulate(np.random.default_rng(seed), **GRIDS).tables
    return {name: rows for name, rows in tables.items() if (case, name) != ("survey", "fishery")}


def model_of(case):
    data = observations_of(tables_of(case))
    return SpatialModel(data, formulation_of(SPATIAL_DEPLETION.defaults | CASES[case], data.has_fishery))


@cache
def fit_of(case="m4"):
    return SPATIAL_DEPLETION.fit(tables_of(case), CASES[case])


def real_survey(years):
    """DFO's tows of hard-shelled commercial crab, on the cells that touch its survey area."""
    grid, tows = (pd.read_csv(reference_file(f"sgsl-crab/{name}.csv")) for name in ("grid_10min", "survey_tows"))
    tows = tows[tows.cell_id.isin(grid.cell_id) & tows.year.isin(years)].dropna(subset=["residual_kg", "swept_area_m2"])
    return {
        "cells": Rows.of(
            cell=list(grid.cell_id), longitude=grid.lon_centre, latitude=grid.lat_centre, area_km2=grid.survey_area_km2
        ),
        "survey": Rows.of(
            year=tows.year,
            cell=list(tows.cell_id),
            tow=list(map(str, tows.index)),
            catch_kg=tows.residual_kg,
            swept_area_m2=tows.swept_area_m2,
        ),
    }

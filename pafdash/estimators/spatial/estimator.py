"""Declares `spatial-depletion`, with its example and simulation. `fitting.py` is the way into the model itself."""

from functools import cache

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    RETROSPECTIVE,
    YEAR,
    YES_OR_NO,
    Column,
    Estimator,
    Example,
    Run,
    Setting,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import Fit
from pafdash.estimators.spatial import wording
from pafdash.estimators.spatial.parameters import SURVEY_WEEK
from pafdash.estimators.spatial.simulation import M4, simulated_gulf
from pafdash.messages import Message, Wording

_EXAMPLE_SEED = 2017
_CELL = Column("cell", Message("The cell’s name"), "text", aliases=("cell_id",))
_USUAL: dict[str, Wording] = {"formulation": Message("As in the formulation")}

CELLS = TableSpec(
    "cells",
    Message("Cells of a regular grid"),
    (
        _CELL,
        Column(
            "longitude", Message("Longitude of its centre, in degrees (west is negative)"), minimum=-180, maximum=180
        ),
        Column("latitude", Message("Latitude of its centre, in degrees"), minimum=-85, maximum=85),
        Column("area_km2", Message("Its area under water and within the stock"), positive=True, maximum=1e6),
        Column(
            "land",
            Message("Where land parts it from the next cell: east, north, both, or empty"),
            "text",
            blanks=True,
            optional=True,
            choices={"east": ("est",), "north": ("nord",), "both": ("les deux",)},
        ),
    ),
    unique=("cell",),
    fewest_rows=4,
)
FISHERY = TableSpec(
    "fishery",
    Message("Catch and effort, one row for each cell and week"),
    (
        YEAR,
        Column("week", Message("Week of the year"), "whole", minimum=1, maximum=53),
        _CELL,
        Column("catch_kg", Message("Catch in the period")),
        Column("traps", Message("Trap hauls"), blanks=True, aliases=("effort", "pots")),
    ),
    optional=True,
    key=("year", "week", "cell"),
)
SURVEY = TableSpec(
    "survey",
    Message("Survey tows after the fishery"),
    (
        YEAR,
        _CELL,
        # The model's error is normal, so its own simulations hold small negatives. A code such as −99 is refused.
        Column("catch_kg", Message("Hard-shelled commercial crab in the tow"), minimum=-8, maximum=1e5),
        Column(
            "swept_area_m2", Message("Area swept; 2,700 m² without this column"), minimum=10, maximum=1e6, optional=True
        ),
        Column("tow", Message("The tow’s name, needed where a cell has several in a year"), "text", optional=True),
    ),
    key=("year", "cell", "tow"),
)


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    from pafdash.estimators.spatial.fitting import fit_tables  # only a worker needs the model itself

    return fit_tables(tables, settings, run)


def simulate(random: Generator, grids_csv: str) -> Simulated:
    """A fishery and survey of the quick size, at the paper's estimates for M4."""
    gulf = simulated_gulf(random, "quick", grids_csv)
    latest = {"biomass_t": gulf.yearly["biomass"][-1], "harvest_rate": gulf.yearly["harvest_rate"][-1]}
    return Simulated(gulf.tables, latest | {name: M4[name] for name in ("beta", "sigma_delta")})


@cache
def _example(size: str, grids_csv: str) -> Tables:
    return simulated_gulf(np.random.default_rng(_EXAMPLE_SEED), size, grids_csv).tables


SPATIAL_DEPLETION = Estimator(
    name="spatial-depletion",
    title=Message("Spatial depletion"),
    purpose=Message("Estimates biomass cell by cell from weekly catch and effort and a survey after the season."),
    citation="Cadigan, Wade and Nielsen (2017)",
    tables=(CELLS, FISHERY, SURVEY),
    settings=(
        Setting(
            "size",
            Message("Size of the example"),
            "full",
            "choice",
            choices={"full": Message("Full: 314 cells, 18 years"), "quick": Message("Quick: 36 cells, 6 years")},
            example_only=True,
        ),
        Setting("formulation", Message("Formulation"), "m4", "choice", choices=wording.FORMULATIONS),
        Setting("sensitivity", Message("Also compare twelve formulations"), "no", "choice", choices=YES_OR_NO),
        RETROSPECTIVE,
        Setting("natural_mortality", Message("Natural mortality (M), a year"), minimum=0.01, maximum=2, advanced=True),
        Setting(
            "density_dependence",
            wording.DENSITY_DEPENDENCE,
            "formulation",
            "choice",
            choices=_USUAL | YES_OR_NO,
            advanced=True,
        ),
        Setting(
            "saturation",
            wording.SATURATION,
            "formulation",
            "choice",
            choices=_USUAL | wording.SATURATIONS,
            advanced=True,
        ),
        Setting(
            "survey_week", Message("Week of the survey"), SURVEY_WEEK, "whole", minimum=1, maximum=52, advanced=True
        ),
        Setting(
            "survey_sd_kg", Message("Hold the survey’s error (SD) at, in kg"), minimum=0.01, maximum=1e3, advanced=True
        ),
    ),
    compute=_compute,
    simulate=simulate,
    example=Example(
        Message("A fishery and survey simulated from the paper’s estimates, since the real logbooks are confidential."),
        make=lambda settings, grids_csv: _example(settings["size"], grids_csv),
        slow=True,
    ),
    simulation_files={"grids_csv": "sgsl-crab/example_grids.csv"},
    order=90,
)

"""A fishery and a survey drawn from the model, at the estimates for M4 in the paper's Table 2.

It follows the equations week by week, and shares no arithmetic with the estimator. `grids_csv` is the text of the file
that `scripts/gulf_grid.py` makes.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.spatial.grid import Grid, grid_of

M4 = {
    "q_first_m2": 64_390,
    "beta": 0.388,
    "mu_f": 0.076,
    "sigma_f": 1.130,
    "sigma_delta": 0.464,
    "phi_delta": 0.288,
    "sigma_s": 1.153,
    "sigma_qy": 0.106,
    "tau_d1": 0.514,
    "theta_d1": 1e-4,  # printed as 0.000; this follows from the total variance that the text gives
    "tau_d2": 1.467,
    "theta_d2": 0.087,
    "tau_q": 3.911,
    "theta_q": 0.109,
}
_WEEKLY_M = 0.4 / 52
_SURVEY_WEEK = 34
_CATCH_SD = 0.05
_TOW_M2 = 2700
_AVERAGE_KG_M2 = 867e-6
_USUAL_KG = 55e6
_LAST_YEAR = 2014
_OPENING_WEEK = 17
_SEASON_WEEKS = 14
_SHARE_FISHED = 0.6
_SHARE_SURVEYED = 0.745


_YEARS = {"full": 18, "quick": 6}
_MEAN_WEEKS = {"full": 6.2, "quick": 5}  # fished in a cell that is fished at all


@dataclass(frozen=True)
class SimulatedGulf:
    tables: Tables
    yearly: dict[str, Array]  # the truth, by the name of the estimator's table


def simulated_gulf(random: Generator, size: str, grids_csv: str, rescaled: bool = True) -> SimulatedGulf:
    """The estimator's three tables, at the size `full` or `quick`.

    Holding each year's total to a cycle changes the density fields' true variances, so judge those with `rescaled` off.
    """
    grids = np.genfromtxt(grids_csv.splitlines(), delimiter=",", names=True, dtype=None)
    columns = "cell", "longitude", "latitude", "area_km2", "land"
    cells = Rows.of(**{name: grids[name][grids["size"] == size] for name in columns})
    grid = grid_of(cells)
    years = np.arange(_LAST_YEAR - _YEARS[size], _LAST_YEAR) + 1
    density = _densities(random, grid, len(years), rescaled)
    walk = np.append(0, random.normal(0, M4["sigma_qy"], len(years) - 1).cumsum())  # Eq. 4
    area_fished = M4["q_first_m2"] * np.exp(walk[:, None] + _field(random, grid, "q", 1))
    fished = _weeks_fished(random, density, _MEAN_WEEKS[size])
    catch_kg, traps, surveyed = _season(random, density * grid.area_m2, area_fished, fished, grid.area_m2)

    week, year, cell = np.nonzero(fished)
    reported = catch_kg[fished] * random.lognormal(0, _CATCH_SD, len(week))
    fishery = Rows.of(year=years[year], week=week, cell=grid.ids[cell], catch_kg=reported, traps=traps[fished])
    year, cell = np.nonzero(random.random(density.shape) < _SHARE_SURVEYED)
    # The paper's survey error is normal, so a simulated tow can be negative. Cutting it off would bias the fit.
    tows = random.normal(_TOW_M2 * (surveyed / grid.area_m2)[year, cell], M4["sigma_s"])
    initial_kg = density @ grid.area_m2
    effort = traps.sum(axis=0)
    return SimulatedGulf(
        {"cells": cells, "fishery": fishery, "survey": Rows.of(year=years[year], cell=grid.ids[cell], catch_kg=tows)},
        {
            "biomass": initial_kg / 1000,
            "post_season": surveyed.sum(axis=1) / 1000,
            "harvest_rate": catch_kg.sum(axis=(0, 2)) / initial_kg,
            "area_fished": (effort * area_fished).sum(axis=1) / effort.sum(axis=1),
        },
    )


def _field(random: Generator, grid: Grid, name: str, count: int) -> Array:
    """Eq. 9. Cholesky's factor is unique, unlike eigenvectors, so a seed gives the same draw on any machine."""
    precision = M4[f"tau_{name}"] * (grid.laplacian + M4[f"theta_{name}"] * np.eye(len(grid)))
    return np.linalg.solve(np.linalg.cholesky(precision).T, random.normal(size=(len(grid), count))).T.astype(float)


def _densities(random: Generator, grid: Grid, years: int, rescaled: bool) -> Array:
    """Years × cells. Left alone, the random walk can grow the stock sixteenfold, so its total is held to a cycle."""
    steps = np.concatenate([_field(random, grid, "d1", 1), _field(random, grid, "d2", years - 1)])
    pattern = np.exp(steps.cumsum(axis=0))
    if not rescaled:
        return np.asarray(pattern * _USUAL_KG / (pattern[0] @ grid.area_m2))
    total_kg = _USUAL_KG * (1 + 0.25 * np.sin(2 * np.pi * (np.arange(years) / 10 + random.random())))
    return np.asarray(pattern * (total_kg / (pattern @ grid.area_m2))[:, None])


def _weeks_fished(random: Generator, density: Array, mean_weeks: float) -> NDArray[np.bool_]:
    """Weeks × years × cells. The fleet favours the denser cells, without knowing exactly which they are."""
    appeal = np.log(density) + random.normal(0, 1.5, density.shape)
    visited = appeal > np.quantile(appeal, 1 - _SHARE_FISHED, axis=1, keepdims=True)
    chance = visited * random.beta(2, 2 * (_SEASON_WEEKS / mean_weeks - 1), density.shape)
    fished = np.zeros((_SURVEY_WEEK, *density.shape), dtype=bool)
    fished[_OPENING_WEEK : _OPENING_WEEK + _SEASON_WEEKS] = random.random((_SEASON_WEEKS, *density.shape)) < chance
    return fished


def _season(
    random: Generator, biomass_kg: Array, area_fished: Array, fished: NDArray[np.bool_], area_m2: Array
) -> tuple[Array, Array, Array]:
    """Weekly catch and effort, and the biomass left for the survey."""
    catch_kg = np.zeros(fished.shape)
    traps = np.zeros(fished.shape)
    delta = np.zeros(biomass_kg.shape)
    for week, fishing in enumerate(fished):
        f = fishing * random.lognormal(np.log(M4["mu_f"]), M4["sigma_f"], fishing.shape)
        z = f + _WEEKLY_M
        density = biomass_kg / area_m2
        catch_kg[week] = biomass_kg * (1 - np.exp(-z)) * f / z  # Eq. 2
        delta = np.where(fishing, random.normal(M4["phi_delta"] * delta, M4["sigma_delta"]), delta)
        q = area_fished * (density / _AVERAGE_KG_M2) ** (M4["beta"] - 1)  # Eq. 8
        traps[week] = catch_kg[week] / (q * density) * np.exp(delta)  # Eq. 5
        biomass_kg = biomass_kg * np.exp(-z)  # Eq. 1
    return catch_kg, traps, biomass_kg

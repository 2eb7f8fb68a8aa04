"""The fit over its data, its residuals, and its maps."""

from collections.abc import Mapping

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.fit import Field, Layer, Map, Plot, ResultTable
from pafdash.estimators.spatial import wording
from pafdash.estimators.spatial.joint import Joint, SpatialModel
from pafdash.estimators.spatial.observations import Observations
from pafdash.estimators.spatial.parameters import STANDARD_TOW_M2
from pafdash.estimators.spatial.search import Optimum
from pafdash.estimators.spatial.yearly import Surfaces
from pafdash.messages import PERCENT, Format, Message, Wording

_GROUPS = 20
_SPREAD = Message("Points are the means of groups of about equal size. The band holds the middle 80% of each group.")
_EFFORT_RESIDUAL = Message("Log of reported ÷ fitted effort")


def fitted_tows_kg(data: Observations, surfaces: Surfaces) -> Array:
    """What a standard tow is expected to catch, as cells × years."""
    return surfaces.post_season_kg * STANDARD_TOW_M2 / data.grid.area_m2[:, None]


def _series(table: ResultTable, label: Wording = "", scale: float = 1) -> tuple[Layer, Layer]:
    years, values, lower, upper = (np.array(field.values) for field in table.fields[:4])
    return Layer("band", years, scale * lower, scale * upper), Layer("line", years, scale * values, label=label)


def yearly_plots(data: Observations, tables: Mapping[str, ResultTable]) -> list[Plot]:
    """Biomass over the survey and, with a fishery, the harvest rate and area fished. `tables` are the yearly ones."""
    towed_m2 = data.towed * data.grid.area_m2[:, None]
    mean_kg = np.nansum(data.survey_kg * towed_m2, axis=0) / towed_m2.sum(axis=0)
    survey = Layer("points", data.years, mean_kg / STANDARD_TOW_M2 * data.grid.area_m2.sum() / 1000)
    note: Wording = Message(
        "Points raise the survey’s mean density to the whole grid, with no model. Bands are 95% intervals."
    )
    lines: tuple[Layer, ...] = _series(tables["biomass"], Message("Start of the year") if data.has_fishery else "")
    if data.has_fishery:
        lines += _series(tables["post_season"], Message("After the season"))
    layers = (*lines, survey)
    biomass = Plot("biomass", Message("Biomass"), wording.YEAR, wording.BIOMASS_AXIS, layers, "year", note)
    if not data.has_fishery:
        return [biomass]
    return [
        biomass,
        Plot(
            "harvest-rate",
            wording.HARVEST_RATE,
            wording.YEAR,
            Message("Catch ÷ starting biomass (%)"),
            _series(tables["harvest_rate"], scale=100),
            "year",
        ),
        Plot(
            "area-fished",
            wording.AREA_FISHED,
            wording.YEAR,
            Message("Area (m²)"),
            _series(tables["area_fished"]),
            "year",
        ),
    ]


def residual_plots(model: SpatialModel, found: Optimum, tows_kg: Array) -> list[Plot]:
    """Of the tows against `tows_kg` (cells × years), and of effort (δ in Eq. 12) by week and by density."""
    data = model.data
    fitted_kg = tows_kg[data.towed]
    by_size = _grouped(np.log10(fitted_kg), data.survey_kg[data.towed] - fitted_kg, _equal_groups(fitted_kg))
    survey = Plot(
        "survey-residuals",
        Message("Survey residuals"),
        Message("Fitted tow, as log₁₀ of kg"),
        Message("Observed less fitted (kg)"),
        by_size,
        note=_SPREAD,
    )
    if not data.has_fishery:
        return [survey]
    delta = np.empty(len(data.week))
    for part in Joint(model, found.at.theta, found.at.effects).seasons:
        part.batch.unpad(part.delta, delta)
    log_density = data.split(found.at.effects).log_density[data.cell, data.year]
    density = np.log10(1e6 * np.exp(log_density))
    weekly = Message("Points are weekly means. The band holds the middle 80% of each week’s records.")
    return [
        survey,
        Plot(
            "effort-residuals",
            Message("Effort residuals by week"),
            Message("Week of the year"),
            _EFFORT_RESIDUAL,
            _grouped(data.week, delta, data.week),
            note=weekly,
        ),
        Plot(
            "density-residuals",
            Message("Effort residuals by density"),
            Message("Density, as log₁₀ of kg/km²"),
            _EFFORT_RESIDUAL,
            _grouped(density, delta, _equal_groups(density)),
            note=_SPREAD,
        ),
    ]


def _equal_groups(values: Array) -> Array:
    return np.floor(values.argsort().argsort() * min(_GROUPS, len(values) // 5) / len(values))


def _grouped(x: Array, residuals: Array, groups: Array) -> tuple[Layer, ...]:
    """Thousands of points would hide a pattern, weigh down the page, and show single records."""
    members = [groups == group for group in np.unique(groups)]
    at, means = (np.array([values[each].mean() for each in members]) for values in (x, residuals))
    low, high = np.array([np.quantile(residuals[each], (0.1, 0.9)) for each in members]).T
    return Layer("band", at, low, high), Layer("faint", at[[0, -1]], [0, 0]), Layer("points", at, means)


def maps_of(model: SpatialModel, surfaces: Surfaces) -> tuple[ResultTable, tuple[Map, ...]]:
    """A table with a row for each cell in each year that has data, and a map of each of its measures."""
    data = model.data
    grid = data.grid
    cells = np.argsort(grid.ids)
    years = np.flatnonzero(data.covered)
    cell = np.tile(cells, len(years))
    year = np.repeat(years, len(cells))
    density = surfaces.initial_kg / grid.area_m2[:, None] * 1e6
    when = Message("At the start of the year.") if data.has_fishery else Message("After the season.")
    layers = [("density_kg_km2", Message("Density"), density, Format(1, "kg/km²"), when)]
    if data.has_fishery:
        layers += [
            (
                "catchability_m2",
                Message("Catchability"),
                np.where(data.fished, surfaces.area_fished_m2, np.nan),
                wording.SQUARE_METRES,
                Message("The area that one trap fishes, at the average density."),
            ),
            (
                "harvest_rate",
                wording.HARVEST_RATE,
                np.where(surfaces.catch_kg > 0, surfaces.catch_kg / surfaces.initial_kg, np.nan),
                PERCENT,
                Message(
                    "The year’s catch as a share of the cell’s starting biomass. Grey cells have no reported catch."
                ),
            ),
        ]
    fields = (
        Field("year", wording.YEAR, data.years[year].tolist()),
        Field("cell", Message("Cell"), grid.ids[cell].tolist()),
        Field("longitude", Message("Longitude"), grid.longitude[cell].tolist(), Format(3)),
        Field("latitude", Message("Latitude"), grid.latitude[cell].tolist(), Format(3)),
        *(Field(name, title, values[cell, year].tolist(), shown) for name, title, values, shown, _ in layers),
    )
    maps = tuple(
        Map("cells", name, title, grid.step_degrees, note, not shown.percent) for name, title, _, shown, note in layers
    )
    return ResultTable("cells", Message("Cells"), fields), maps

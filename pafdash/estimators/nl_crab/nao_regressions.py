"""How climate and fishing bear on catch rates and biomass: the paper's Tables 1 to 3."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Estimator, Run, Setting, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Fit, Plot, failed
from pafdash.estimators.nl_crab import yearly
from pafdash.estimators.nl_crab.candidates import PUBLISHED_NOTE, Candidate, bare, beside_published, curve_plots
from pafdash.estimators.nl_crab.climate import LAG_NOTE, LAGS, NAO, lagged_nao, lags_of
from pafdash.estimators.nl_crab.simulation import draws
from pafdash.estimators.nl_crab.tables import DIVISIONS, PAPER, value_name
from pafdash.estimators.nl_crab.yearly import EXPLOITATION, KG_PER_TRAP, DivisionYears, known, of_division
from pafdash.estimators.regression import Regression, least_squares, with_intercept
from pafdash.messages import Format, Message, Wording

FEWEST = 8
BEYOND_CLIMATE = Message("Catch rate less the NAO’s prediction (kg/trap)")
TOO_FEW = Message("It needs {count} division-years, over which the predictors vary.", count=FEWEST)
_TERMS: dict[str, Wording] = {
    "intercept": Message("Intercept"),
    "nao": Message("Lagged NAO"),
    "exploitation": EXPLOITATION,
    "interaction": Message("Exploitation × NAO"),
    "scale": Message("Residual standard deviation"),
}
_TABLE_1 = {"intercept": 9.4146, "nao": 6.2388, "scale": 3.2703}
_TABLE_2 = {"intercept": 3.5264, "exploitation": -8.4724, "scale": 2.6633}
_TABLE_3_TERMS = "intercept", "exploitation", "nao", "interaction", "scale"
_TABLE_3 = {
    "2hj": (10560.33, -10939.8, 31345.74, -48626.4, 2089.984),
    "3k": (39103.01, -29935.5, 68503.82, -77873.7, 5446.754),
    "3l-inshore": (29710.99, -25910.3, -14278.5, 30838.73, 991.6983),
    "3lno": (352077.3, -1029829, 343989.8, -1532664, 31917.36),
    "3ps": (27134.77, -29016.6, 54661.32, -69565.4, 4129.883),
}


@dataclass(frozen=True)
class PooledLine:
    """A straight line through every division-year."""

    x: Array
    y: Array
    line: Regression

    def plots(self, name: str, y_title: Wording, x_title: Wording) -> tuple[Plot, ...]:
        return curve_plots(name, (y_title, x_title), self.x, self.y, lambda x: self.line.predict(with_intercept(x)))


def _design(*predictors: Array) -> Array:
    return np.column_stack([np.ones(len(predictors[0])), *predictors])


def _regress(response: Array, *predictors: Array) -> Regression | None:
    used = known(response, *predictors)
    if used.sum() < FEWEST:
        return None
    line = least_squares(_design(*(each[used] for each in predictors)), response[used])
    return line if line.identifiable else None


def pooled(x: Array, y: Array) -> PooledLine | None:
    """y on x, over the division-years that have both, if there are enough."""
    line = _regress(y, x)
    return PooledLine(x[known(x, y)], y[known(x, y)], line) if line else None


def climate_of(grid: DivisionYears, tables: Tables, settings: Settings) -> tuple[PooledLine | None, Array]:
    """Table 1's regression, and what it leaves of each catch rate (kg/trap), as divisions × years."""
    cpue = grid.spread(tables["series"], "cpue")
    nao = lagged_nao(grid, tables["nao"], lags_of(grid, settings), known(cpue), FEWEST)
    found = pooled(nao, cpue)
    intercept, slope = found.line.coefficients if found else (math.nan, math.nan)
    return found, cpue - intercept - slope * nao


def exploitation_of(grid: DivisionYears, tables: Tables) -> Array:
    """The exploitation rate index, as a fraction: divisions × years."""
    series = tables["series"]
    return yearly.exploitation_index(grid.spread(series, "landings_t"), grid.spread(series, "biomass_t"))


def _terms(
    model: tuple[str, Wording], line: Regression, published: dict[str, float], decimals: int
) -> Iterator[Candidate]:
    """The scale is by maximum likelihood, as the paper's is."""
    for place, (term, figure) in enumerate(published.items()):
        found = bare(np.sqrt(np.mean(line.residuals**2))) if term == "scale" else line.coefficient(place)
        yield Candidate({"model": model, "term": (term, _TERMS[term])}, found, figure, Format(decimals))


def _biomass_models(
    grid: DivisionYears, tables: Tables, lag: int
) -> tuple[list[Candidate], tuple[Plot, ...], list[Message]]:
    biomass_t = grid.spread(tables["series"], "biomass_t")
    rate = exploitation_of(grid, tables)
    nao = lagged_nao(grid, tables["nao"], [lag] * len(grid.divisions), known(biomass_t, rate), FEWEST)
    rows: list[Candidate] = []
    fitted = np.full((3, *grid.shape), np.nan)
    warnings = []
    for row, division in enumerate(grid.divisions):
        predictors = rate[row], nao[row], rate[row] * nao[row]
        if line := _regress(biomass_t[row], *predictors):
            published = dict(zip(_TABLE_3_TERMS, _TABLE_3[division], strict=True))
            rows += _terms((value_name("biomass", division), DIVISIONS[division]), line, published, 0)
            fitted[:, row] = line.predict(_design(*predictors))
        else:
            warnings.append(of_division(division, TOO_FEW))
    title = Message("Exploitable biomass (t)")
    plots = grid.plots("biomass", title, title, tuple(np.maximum(fitted, 0)), biomass_t, "")
    return rows, (*plots, *grid.residual_plots(biomass_t - fitted[0])), warnings


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    grid = DivisionYears.of(tables["series"])
    climate, left = climate_of(grid, tables, settings)
    fishing = pooled(exploitation_of(grid, tables), left)
    if not climate or not fishing:
        return failed(Check("enough_data", False, TOO_FEW))
    first = list(_terms(("cpue", Message("Catch rate on the NAO (Table 1)")), climate.line, _TABLE_1, 2))
    second = list(_terms(("residual", Message("Its residuals on exploitation (Table 2)")), fishing.line, _TABLE_2, 2))
    third, plots, warnings = _biomass_models(grid, tables, int(settings["biomass_lag"]))
    model = Message("Model")
    term = Message("Term")
    results = [beside_published("cpue", KG_PER_TRAP, {"model": model, "term": term}, first + second)]
    if third:
        title = Message("Biomass on exploitation and the NAO (Table 3)")
        results.append(beside_published("biomass", title, {"model": Message("Division"), "term": term}, third))
    return Fit(
        summary=Message(
            "The catch rate changes by {change} kg/trap for each unit of the lagged NAO.",
            change=Format(1, signed=True)(first[1].found[0]),
        ),
        values=tuple(each.value for each in first + second),
        checks=(Check("enough_data", True, Message("There are enough years to fit.")),),
        tables=tuple(results),
        plots=(
            *climate.plots("climate", KG_PER_TRAP, _TERMS["nao"]),
            *fishing.plots("fishing", BEYOND_CLIMATE, EXPLOITATION),
            *plots,
        ),
        warnings=tuple(warnings),
        notes=(
            LAG_NOTE,
            Message(
                "Exploitation is a fraction: a year’s landings over the biomass in the year before’s row. Table 3 "
                "explains each year’s biomass by that year’s exploitation. Table 2 prints its slope as “Nao”."
            ),
            PUBLISHED_NOTE,
        ),
    )


def simulate(random: Generator) -> Simulated:
    """The truth is the coefficients of `draws.fished`."""
    return Simulated(draws.fished(random), {"cpue_intercept": 12, "cpue_nao": 6, "residual_exploitation": -8})


NAO_REGRESSIONS = Estimator(
    name="nao-regressions",
    title=Message("Climate, fishing and crab catch rates"),
    purpose=Message("Regresses catch rates and biomass on past climate and on exploitation."),
    citation=f"{PAPER}, Tables 1–3",
    tables=(yearly.yearly_table("series", yearly.CPUE, yearly.BIOMASS, yearly.LANDINGS), NAO),
    settings=(*LAGS, Setting("biomass_lag", Message("NAO lag for biomass (years)"), 7, "whole", maximum=30)),
    compute=_compute,
    unit_column="division",
    simulate=simulate,
    order=200,
)

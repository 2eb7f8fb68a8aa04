"""Next year's catch rate, from biomass, exploitation, the make-up of the stock and past climate: Eq. 3."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Estimator, Run, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Fit, ResultTable, Value, failed
from pafdash.estimators.nl_crab.by_division import (
    FEWEST_YEARS,
    FORECAST_NOTE,
    ForecastLine,
    division_warnings,
    fit_by_division,
    too_few_years,
)
from pafdash.estimators.nl_crab.climate import LAG_NOTE, LAGS, NAO, lagged_nao, lags_of
from pafdash.estimators.nl_crab.saturation import fit_response, saturating_cpue
from pafdash.estimators.nl_crab.simulation import draws
from pafdash.estimators.nl_crab.tables import PAPER
from pafdash.estimators.nl_crab.yearly import (
    BIOMASS,
    CPUE,
    EXPLOITABLE,
    EXPLOITATION,
    KG_PER_TRAP,
    LANDINGS,
    PRERECRUITS,
    Z_95,
    DivisionYears,
    Limits,
    cells,
    known,
    lagged,
    of_division,
    slips,
    with_limits,
    yearly_table,
)
from pafdash.messages import Format, InputError, Message

_TITLE = Message("Predicted catch rate")
_RATIO = Message("Exploitable males per pre-recruit")
_LABELS = {"exploitation": EXPLOITATION, "ratio": _RATIO, "nao": Message("Lagged NAO")}
_UNTRAWLED = "3l-inshore"
_NEIGHBOUR = "3lno"
SIMULATED_SLOPE = -6  # kg/trap, from no fishing to 100%


@dataclass(frozen=True)
class _ForecastInputs:
    """Divisions × years. Each is in the column of the survey year, for the fishery of the year after."""

    grid: DivisionYears
    cpue: Array
    biomass_t: Array
    search: Array  # Eq. 2's a, as divisions × 1
    handling: Array  # and its h
    covariates: dict[str, Array]
    status_quo: Array  # the exploitation rate index if landings stay as they were


def _inputs_of(tables: Tables, settings: Settings) -> _ForecastInputs:
    series = tables["series"]
    grid = DivisionYears.of(series)
    biomass_t = grid.spread(series, "biomass_t")
    landings_t = grid.spread(series, "landings_t")
    cpue = lagged(grid.spread(series, "cpue"), -1)
    responses = [fit_response(*pair) for pair in zip(biomass_t, cpue, strict=True)]
    curves = np.array([(each.search, each.handling) if each else (np.nan, np.nan) for each in responses])
    covariates = {
        "exploitation": np.minimum(lagged(landings_t, -1) / biomass_t, 1),
        "ratio": _ratio(grid, grid.spread(series, "exploitable") / grid.spread(series, "prerecruits")),
        # One more year than is fitted, since the last has no catch rate yet.
        "nao": lagged_nao(grid, tables["nao"], lags_of(grid, settings), known(biomass_t), FEWEST_YEARS + 1, ahead=1),
    }
    status_quo = np.minimum(landings_t / biomass_t, 1)
    return _ForecastInputs(grid, cpue, biomass_t, curves[:, :1], curves[:, 1:], covariates, status_quo)


def _ratio(grid: DivisionYears, own: Array) -> Array:
    """3L Inshore borrows its neighbour's, unless it has any of its own."""
    ratio = np.where(known(own), own, np.nan)
    untrawled = grid.rows_of(_UNTRAWLED)
    if {_UNTRAWLED, _NEIGHBOUR} <= set(grid.divisions) and not known(ratio[untrawled]).any():
        ratio[untrawled] = ratio[grid.rows_of(_NEIGHBOUR)]
    return ratio


def _left_out(given: _ForecastInputs) -> dict[str, Message]:
    grid = given.grid
    covariates = given.covariates
    needs = {KG_PER_TRAP: given.cpue, Message("Exploitable biomass"): given.biomass_t}
    problems = too_few_years(grid, needs | {_LABELS[name]: values for name, values in covariates.items()})
    flat = Message("Its biomass never changes, so Eq. 2 cannot be fitted.")
    for division, search in zip(grid.divisions, given.search[:, 0], strict=True):
        if np.isnan(search):
            problems.setdefault(division, of_division(division, flat))
    if _UNTRAWLED in problems and not known(covariates["ratio"][grid.rows_of(_UNTRAWLED)]).any():
        borrows = Message("It has no trawl survey, so give 3LNO’s “exploitable” and “prerecruits” as well.")
        problems[_UNTRAWLED] = of_division(_UNTRAWLED, borrows)
    return problems


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    given = _inputs_of(tables, settings)
    grid = given.grid
    left_out = tuple(_left_out(given).values())
    offset = saturating_cpue(given.biomass_t, given.search, given.handling)
    found = fit_by_division(grid, given.cpue - offset, given.covariates)
    if not found:
        raise InputError(left_out[0])
    if problems := [check for check in found.checks if not check.ok]:
        return replace(failed(problems[0]), checks=found.checks)
    line = found.line({name: given.covariates[name] for name in ("ratio", "nao")}, "exploitation")
    mean = np.maximum(offset + line.mean_at(given.status_quo), 0)
    if not known(mean).any():
        return failed(Check("enough_data", False, Message("No year has every input that a forecast needs.")))
    error = np.sqrt(line.variance_at(given.status_quo))
    limits = mean, np.maximum(mean - Z_95 * error, 0), mean + Z_95 * error
    wrong_way = Message("The fitted catch rate rises with exploitation, which is the wrong way: do not rely on it.")
    note = Message("The line is the prediction at the year before’s landings. Points are what was observed.")
    effect = Value(
        "slope", Message("Change in catch rate from no fishing to 100%"), *found.effect("exploitation"), Format(1)
    )
    return Fit(
        summary=Message("Catch rates are predicted a year ahead, with landings unchanged."),
        values=(*grid.latest("cpue", KG_PER_TRAP, limits, Format(1), ahead=1), effect),
        checks=found.checks,
        tables=(_table(given, line, limits, error), found.table(_LABELS)),
        plots=(
            *grid.plots("fit", _TITLE, KG_PER_TRAP, limits, grid.spread(tables["series"], "cpue"), note, ahead=1),
            *grid.residual_plots(lagged(found.residuals)),
        ),
        warnings=(
            *left_out,
            *slips(tables["series"], "series", CPUE, BIOMASS, LANDINGS, EXPLOITABLE, PRERECRUITS),
            *division_warnings(grid, line, mean, wrong_way),
            *found.warnings(_LABELS),
        ),
        notes=(
            Message(
                "Eq. 3, with Eq. 2 as its offset. A row’s year is the survey’s, and its prediction is for the next "
                "fishery. Exploitation is capped at 100%. Without a ratio of its own, 3L Inshore takes 3LNO’s."
            ),
            Message(
                "The effect of landings is likely understated: Eq. 2 is fitted first and absorbs some of it, and "
                "errors in biomass hide more. In simulated fisheries, the fitted effect is about half of the true one."
            ),
            LAG_NOTE,
            FORECAST_NOTE,
        ),
    )


def _table(given: _ForecastInputs, line: ForecastLine, limits: Limits, error: Array) -> ResultTable:
    fitted = np.where(known(line.slope), 1, np.nan)
    return given.grid.table(
        "forecast",
        Message("Predictions for the fishery after each survey"),
        known(line.slope) | known(given.covariates["ratio"]),
        *with_limits("estimate", KG_PER_TRAP, limits, Format(1)),
        cells("error", Message("Standard error"), error, Format(2)),
        cells("ratio", _RATIO, given.covariates["ratio"], Format(2)),
        cells("search", Message("Searching efficiency (a)"), given.search * fitted, Format(6)),
        cells("handling", Message("Handling time (h)"), given.handling * fitted, Format(4)),
        *line.fields(),
    )


def simulate(random: Generator) -> Simulated:
    """Drawn from Eq. 3. The truth is what next year's catch rate turns out to be, at unchanged landings.

    The slope on exploitation is not among it: the paper's two steps shrink it, as `benchmarks.crab_chain` measures.
    """
    nao_table, nao = draws.climate(random, ahead=1)
    ratio = random.lognormal(-0.4, 0.3, draws.SHAPE)
    biomass_t = draws.USUAL_T * random.lognormal(0, 0.3, draws.SHAPE)
    landings_t = random.uniform(0.15, 0.6, draws.SHAPE) * draws.a_year_later(biomass_t)
    rate = np.minimum(draws.next_years(landings_t) / biomass_t, 1)
    cpue = (
        20 * biomass_t / (draws.USUAL_T + biomass_t)
        + draws.among_divisions(random, 1.5, 0.5)
        + draws.among_divisions(random, SIMULATED_SLOPE, 0.6) * rate
        + draws.among_divisions(random, 1, 0.3) * ratio
        + draws.among_divisions(random, 1.5, 0.5) * nao
        + random.normal(0, 0.45, draws.SHAPE)
    ).clip(0.1)
    series = draws.series(
        cpue=draws.a_year_later(cpue),
        biomass_t=biomass_t,
        landings_t=landings_t,
        exploitable=40 * ratio,
        prerecruits=np.full(draws.SHAPE, 40),
    )
    return Simulated({"series": series, "nao": nao_table}, draws.latest("cpue", cpue))


CRAB_CPUE_FORECAST = Estimator(
    name="crab-cpue-forecast",
    title=Message("Predicted crab catch rate"),
    purpose=Message("Predicts next year’s catch rate from biomass, exploitation, pre-recruits and past climate."),
    citation=f"{PAPER}, Eq. 3",
    tables=(yearly_table("series", CPUE, BIOMASS, LANDINGS, EXPLOITABLE, PRERECRUITS), NAO),
    settings=LAGS,
    compute=_compute,
    unit_column="division",
    simulate=simulate,
    order=140,
)

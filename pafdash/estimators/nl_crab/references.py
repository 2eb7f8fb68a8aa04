"""Every way in which the paper derives a reference point for egg clutches, catch rate and discards."""

import math
from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Column, Estimator, Run, Setting, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Fit, Plot, failed
from pafdash.estimators.mixed import GAUSSIAN_LOG, Linear, MixedModel, fit_mixed
from pafdash.estimators.nl_crab import yearly
from pafdash.estimators.nl_crab.candidates import (
    POINTS,
    PUBLISHED_NOTE,
    UNKNOWN,
    Candidate,
    Estimate,
    around,
    bare,
    beside_published,
    crossing,
    curve_plots,
    percentile,
    within,
)
from pafdash.estimators.nl_crab.recruits import TITLE as RECRUITS
from pafdash.estimators.nl_crab.saturation import fit_response
from pafdash.estimators.nl_crab.simulation import draws
from pafdash.estimators.nl_crab.tables import PAPER
from pafdash.estimators.nl_crab.yearly import DISCARD_PERCENT, KG_PER_TRAP, Z_95, DivisionYears, known, lagged, optional
from pafdash.messages import Format, Message, Wording

_FEWEST = 10
_SHARES = 0.4, 0.8
_TRAPPED = "3l-inshore"
_UNUSUAL = "3lno"
_RATIO = Column("recruits_per_prerecruit", RECRUITS, maximum=1e6, blanks=True, optional=True)
_INDICATORS = {  # words, the most that is possible, and decimals
    "egg_clutch": (Message("Egg clutch fullness"), 1, 2),
    "cpue": (KG_PER_TRAP, yearly.CPUE.maximum, 1),
    "discards": (DISCARD_PERCENT, 100, 1),
}
_METHODS: dict[str, Wording] = {
    "recovery": Message("Recovery"),
    "history": Message("History"),
    "trawl_history": Message("History, trawl surveys"),
    "trap_history": Message("History, trap surveys"),
    "high_low": Message("High–low"),
    "saturation": Message("Saturation"),
    "efficient": Message("Efficient"),
}
_PUBLISHED = {  # the LRP, then the USR where the method gives one
    ("egg_clutch", "recovery"): (0.61,),
    ("egg_clutch", "trawl_history"): (0.59, 0.79),
    ("egg_clutch", "trap_history"): (0.64, 0.83),
    ("cpue", "recovery"): (3.3,),
    ("cpue", "history"): (7.7, 11.3),
    ("cpue", "high_low"): (5.0, 11.1),
    ("cpue", "saturation"): (5.8, 11.6),
    ("cpue", "efficient"): (3.8, 16.0),
    ("discards", "history"): (33.0, 18.0),
    ("discards", "efficient"): (28.0, 11.0),
}
Points = tuple[Estimate, ...]


def _recovered_lows(values: Array, cpue: Array, first_lag: int, productive: float) -> Array:
    """Each division's lowest value that was followed, over three years from `first_lag` on, by a productive fishery."""
    later = np.mean([lagged(cpue, -lag) for lag in range(first_lag, first_lag + 3)], axis=0)
    lows: Array = np.fmin.reduce(np.where(later >= productive, values, np.nan), axis=1)
    return lows


def _mean(values: Array) -> float:
    return float(values[known(values)].mean()) if known(values).any() else math.nan


def _below_mean(values: Array) -> Points:
    """Three standard deviations, then one."""
    values = values[known(values)]
    count = len(values)
    if count < _FEWEST:
        return UNKNOWN, UNKNOWN
    mean = values.mean()
    spread = values.std(ddof=1)
    return tuple(around(mean - k * spread, spread * np.sqrt(1 / count + k**2 / (2 * count - 2))) for k in (3, 1))


def _percentiles(values: Array) -> Points:
    values = values[known(values)]
    return tuple(percentile(values, share) if len(values) >= _FEWEST else UNKNOWN for share in _SHARES)


def _of_saturation(biomass_t: Array, cpue: Array) -> Points:
    response = fit_response(lagged(biomass_t), cpue)
    top, lower, upper = response.saturation if response and not response.flat else UNKNOWN
    return tuple((share * top, share * lower, share * upper) if upper > 0 else bare(share * top) for share in _SHARES)


def _efficiency(values: Array, ratio: Array) -> MixedModel | None:
    paired = known(values, ratio)
    if paired.sum() < _FEWEST or not np.ptp(ratio[paired]):
        return None
    model = fit_mixed(ratio[paired], {"x": values[paired]}, [Linear("x")], GAUSSIAN_LOG)
    return model if model.converged and model.identifiable else None


def _efficient(model: MixedModel | None, ratio: Array, sign: int) -> Points:
    """Where the curve meets percentiles of recruits per pre-recruit, if it clearly slopes the expected way."""
    if not model or sign * model.coefficients["x"] <= model.t_95 * model.errors["x"]:
        return UNKNOWN, UNKNOWN
    line = model.fixed_effects
    levels = np.log(_percentiles(ratio))
    return tuple(crossing(line.estimate, line.covariance, at, (high - low) / (2 * Z_95)) for at, low, high in levels)


def _points(
    grid: DivisionYears, series: Mapping[str, Array], models: Mapping[str, MixedModel | None], productive: float
) -> dict[tuple[str, str], Points]:
    eggs, cpue, discards, ratio = (series[name] for name in (*_INDICATORS, _RATIO.name))
    trapped = grid.rows_of(_TRAPPED)
    usual = np.where(grid.rows_of(_UNUSUAL), np.nan, cpue)
    lows = _recovered_lows(usual, cpue, 9, productive)
    highs = np.fmax.reduce(usual, axis=1)
    return {
        ("egg_clutch", "recovery"): (bare(np.fmin.reduce(_recovered_lows(eggs, cpue, 8, productive))),),
        ("egg_clutch", "trawl_history"): _below_mean(eggs[~trapped]),
        ("egg_clutch", "trap_history"): _below_mean(eggs[trapped]),
        ("cpue", "recovery"): (bare(np.fmin.reduce(_recovered_lows(cpue, cpue, 9, productive))),),
        ("cpue", "history"): _percentiles(usual),
        ("cpue", "high_low"): (bare(_mean(lows)), bare(_SHARES[1] * _mean(highs)) if known(lows).any() else UNKNOWN),
        ("cpue", "saturation"): _of_saturation(series["biomass_t"], cpue),
        ("cpue", "efficient"): _efficient(models["cpue"], ratio, 1),
        ("discards", "history"): _percentiles(discards)[::-1],
        ("discards", "efficient"): _efficient(models["discards"], ratio, -1),
    }


def _candidates(found: Mapping[tuple[str, str], Points]) -> Iterator[Candidate]:
    for (indicator, method), points in found.items():
        words, most, decimals = _INDICATORS[indicator]
        keys = {"indicator": (indicator, words), "method": (method, _METHODS[method])}
        for point, estimate, published in zip(POINTS.items(), points, _PUBLISHED[indicator, method], strict=False):
            yield Candidate(keys | {"point": point}, within(estimate, most), published, Format(decimals))


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    yearly.refuse_proportions(tables["series"], "series")
    grid = DivisionYears.of(tables["series"])
    series = {name: grid.spread(tables["series"], name) for name in (*_INDICATORS, "biomass_t", _RATIO.name)}
    models = {name: _efficiency(series[name], series[_RATIO.name]) for name in ("cpue", "discards")}
    candidates = list(_candidates(_points(grid, series, models, settings["productive_cpue"])))
    values = tuple(each.value for each in candidates if each.known)
    if not values:
        problem = Message("Too few years: history needs {count} values, and recovery 11 years.", count=_FEWEST)
        return failed(Check("enough_data", False, problem))
    summary = Message("The data give {count} of the paper’s {all} candidates.", count=len(values), all=len(candidates))
    headings = {"indicator": Message("Indicator"), "method": Message("Method"), "point": Message("Reference point")}
    lacking = Message("It has no value: there are too few years, or no clear relationship that reaches it.")
    plots: tuple[Plot, ...] = ()
    for name, model in models.items():
        if model:
            plots += _plots(name, model, series[name], series[_RATIO.name])
    return Fit(
        summary=summary,
        values=values,
        checks=(Check("enough_data", True, summary),),
        tables=(beside_published("references", Message("Candidate reference points"), headings, candidates),),
        plots=plots,
        warnings=tuple(
            Message("{name}: {problem}", name=each.value.label, problem=lacking)
            for each in candidates
            if not each.known
        ),
        notes=(*_NOTES, PUBLISHED_NOTE),
    )


def _plots(name: str, model: MixedModel, values: Array, ratio: Array) -> tuple[Plot, ...]:
    paired = known(values, ratio)
    titles = RECRUITS, _INDICATORS[name][0]
    return curve_plots(name, titles, values[paired], ratio[paired], lambda x: model.predict({"x": x}).limits())


def _simulated_indicators(random: Generator, shape: tuple[int, ...]) -> tuple[Array, Array, Array]:
    """Biomass (t), then the next year's catch rate (kg/trap) and recruits per pre-recruit."""
    biomass_t, cpue = draws.saturating(random, shape)
    return biomass_t, cpue, np.exp(-1.4 + 0.08 * cpue) + random.normal(0, 0.04, shape)


@cache
def _true_references() -> dict[str, float]:
    """Percentiles with no closed form come from 200,000 draws."""
    _, cpue, ratio = _simulated_indicators(np.random.default_rng(0), (200_000,))
    shares = np.array([0.4, 0.8])
    efficient = (np.log(np.quantile(ratio, shares)) + 1.4) / 0.08
    points = {
        "egg_clutch_trawl_history": 0.84 - 0.045 * np.array([3, 1]),
        "cpue_history": np.quantile(cpue, shares),
        "cpue_saturation": draws.SATURATION * shares,
        "cpue_efficient": efficient,
        "discards_history": 48 - 2.6 * np.quantile(cpue, [0.2, 0.6]),
        "discards_efficient": 48 - 2.6 * efficient,
    }
    truth = {}
    for name, pair in points.items():
        truth[f"{name}_lrp"], truth[f"{name}_usr"] = pair.tolist()
    return truth


def simulate(random: Generator) -> Simulated:
    """Independent years, in which discards fall and recruits per pre-recruit rise with the catch rate."""
    biomass_t, cpue, ratio = _simulated_indicators(random, draws.SHAPE)
    cpue = draws.a_year_later(cpue)
    series = draws.series(
        egg_clutch=random.normal(0.84, 0.045, draws.SHAPE).clip(max=1),
        cpue=cpue,
        discards=48 - 2.6 * cpue,
        biomass_t=biomass_t,
        recruits_per_prerecruit=draws.a_year_later(ratio),
    )
    return Simulated({"series": series}, _true_references())


_NOTES = (
    Message(
        "Recovery is the lowest value after which the catch rate, averaged over 8 to 10 years later (eggs) or 9 to 11 "
        "(catch rate), was productive. High–low is the mean of each division’s recovered low, and 80% of the mean of "
        "their highs. These are records, so they have no interval."
    ),
    Message(
        "History is the mean less three and one standard deviations for eggs, with 3L Inshore standing for the trap "
        "surveys, and otherwise the 40th and 80th percentiles. For catch rate, history and high–low leave out 3LNO."
    ),
    Message(
        "Saturation is 40% and 80% of the pooled saturation point. Efficient is where a log-link curve meets the 40th "
        "and 80th percentiles of recruits per pre-recruit. None of these changes the agreed reference points."
    ),
)

CRAB_REFERENCES = Estimator(
    name="crab-references",
    title=Message("Crab reference points"),
    purpose=Message("Derives candidate reference points in each of the paper’s five ways."),
    citation=PAPER,
    tables=(
        yearly.yearly_table(
            "series", yearly.CPUE, *map(optional, (yearly.EGG_CLUTCH, yearly.DISCARDS, yearly.BIOMASS)), _RATIO
        ),
    ),
    settings=(Setting("productive_cpue", Message("A productive catch rate (kg/trap)"), 5, maximum=100),),
    compute=_compute,
    unit_column="division",
    simulate=simulate,
    order=180,
)

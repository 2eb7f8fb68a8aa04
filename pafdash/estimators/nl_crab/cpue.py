"""Standardised catch rate from logbooks (Mullowney et al. 2018, Eq. 1)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Estimator, Rows, Run, Setting, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Fit, ResultTable, Value, failed
from pafdash.estimators.influence import influence_plots, influence_table
from pafdash.estimators.methods import METHOD, is_adjusted
from pafdash.estimators.mixed import MixedModel, convergence, fit_mixed
from pafdash.estimators.nl_crab.adjusted.fishing import Fishing
from pafdash.estimators.nl_crab.adjusted.index import AreaIndex
from pafdash.estimators.nl_crab.sets import GROUPING_NOTE, SET_SETTINGS, SetIndex, Sets, chosen, effects, no_soak_times
from pafdash.estimators.nl_crab.simulation.fleet import fleet_sets
from pafdash.estimators.nl_crab.tables import DIVISIONS, LOGBOOK, PAPER
from pafdash.estimators.nl_crab.whole_seasons import OBSERVED_DAYS, SHORTEST, whole_seasons
from pafdash.estimators.nl_crab.yearly import HIGHEST_KG_PER_TRAP, DivisionYears, Limits, division_field
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.slips import Watch
from pafdash.messages import Format, Message

_TITLE = Message("Standardised crab catch rate")
_IMPLAUSIBLE_KG_PER_TRAP = 100
_WATCH = Watch("logbook", "catch_kg ÷ traps", HIGHEST_KG_PER_TRAP, weight=True)
_EFFECTS = (
    Message("Change in the square root of catch rate for each day of the season"),
    Message("Change in the square root of catch rate for each day of soaking"),
)
_WHAT_IT_IS = {
    "mean": Message(
        "The index is the mean catch rate of a set. Squaring a square-root model’s predictions falls short of that "
        "mean, so each division and year’s residual variance is added back. The paper mentions no such correction."
    ),
    "median": Message(
        "The index averages the squared predictions with no correction. It describes a middling set, and is below "
        "the mean catch rate."
    ),
}
_INTERVAL_NOTE = Message(
    "The interval is that of the yearly average, so it is narrower than the paper’s average of single sets’ limits. "
    "It takes sets as independent, which those of one trip are not."
)
_INFLUENCE_NOTE = Message(
    "Each factor’s influence is measured by the adjusted method. The paper’s index averages over the sets as they were "
    "fished, so those influences stay in it."
)
_ADJUSTED_NOTES = (
    Message(
        "This is our adjusted method, not the paper’s. The index is what an average boat would catch over each "
        "management area’s whole season. Each area has the same weight in every year: its usual share of the traps."
    ),
    Message("The interval allows for sets of the same few days being alike, and for any areas that were filled in."),
)
_ASSUMED = Message(
    "Both methods assume that catch rates stay in proportion to the stock, which logbooks alone cannot confirm. If the "
    "whole fleet grows more efficient, recent years are too high. If traps fill up, the index understates the stock’s "
    "rises and falls. The intervals allow for neither."
)


@dataclass(frozen=True)
class _Method:
    """All that differs between the paper's method and the adjusted one."""

    limits: Limits  # for each cell
    residuals: Array  # for each set
    checks: tuple[Check, ...]
    warnings: tuple[Message, ...]
    notes: tuple[Message, ...]
    values: tuple[Value, ...] = ()


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    given, partial = whole_seasons(tables, settings)
    plausible = given["catch_kg"] / given["traps"] <= (settings["highest_kg_per_trap"] or np.inf)
    sets = Sets.of(given, chosen(given, settings) & plausible, "logbook", settings)
    if not sets.enough.ok:
        return replace(failed(sets.enough), warnings=(*partial, *sets.withheld))
    rate = sets.rows["catch_kg"] / sets.rows["traps"]
    if not rate.any():
        return failed(Check("enough_data", False, Message("Every catch is zero.")))
    areas = AreaIndex(Fishing(DivisionYears.of(sets.rows), sets.rows, sets.bin_days))
    method = _adjusted(sets, areas, settings) if is_adjusted(settings) else _as_published(sets, areas, rate, settings)
    influence = _influence(sets, areas)
    run.progress(0.9)
    nominal = sets.mean(sets.rows["catch_kg"]) / sets.mean(sets.rows["traps"])
    index = SetIndex(sets, _TITLE, Message("kg per trap"), Format(1, "kg/trap"), *method.limits, nominal)
    slips = _WATCH.by_unit(sets.rows, DIVISIONS, "division", sets.rows["catch_kg"], sets.rows["traps"])
    return Fit(
        summary=index.summary,
        values=(*index.latest("cpue"), *method.values, Value("sets", Message("Sets used"), len(rate), format=Format())),
        checks=(sets.enough, *method.checks),
        tables=(index.table(), influence),
        plots=(*index.plots(method.residuals), *influence_plots(influence, "division")),
        warnings=(*partial, *slips, *_implausible(sets, rate), *method.warnings),
        notes=(*method.notes, _ASSUMED),
    )


def _places(sets: Sets, areas: AreaIndex) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's row and column among divisions × years."""
    return areas.fishing.grid.places(Rows.of(year=sets.cells["year"], division=sets.cells["division"].to_numpy(str)))


def _influence(sets: Sets, areas: AreaIndex) -> ResultTable:
    places = _places(sets, areas)
    shares = {factor: share[places] for factor, share in areas.influence.items()}
    return influence_table(sets.cells["year"], shares, division_field(sets.cells["division"]))


def _as_published(sets: Sets, areas: AreaIndex, rate: Array, settings: Settings) -> _Method:
    """√CPUE = α + β·day + β_soak·soak + ε, with α and β random by area and year, and Var(ε) = σ² ÷ traps."""
    model = fit_mixed(np.sqrt(rate), sets.covariates, sets.terms, weights=sets.rows["traps"])
    residuals = np.sqrt(rate) - np.maximum(model.fitted, 0)
    soak_days = settings["standard_soak_days"]
    ignored = []
    if soak_days is not None and not np.isfinite(model.coefficients.get("soak_days", np.nan)):
        ignored.append(no_soak_times("standard_soak_days"))
        soak_days = None
    return _Method(
        _average(sets, model, residuals, soak_days, settings["average"] == "mean"),
        residuals,
        (convergence(model),),
        (*areas.patterns(soak_days is not None), *ignored, *sets.warnings(model, settings)),
        (_WHAT_IT_IS[settings["average"]], _timing_note(soak_days), GROUPING_NOTE, _INTERVAL_NOTE, _INFLUENCE_NOTE),
        tuple(effects(model, _EFFECTS)),
    )


def _adjusted(sets: Sets, index: AreaIndex, settings: Settings) -> _Method:
    fishing = index.fishing
    soak_days = settings["standard_soak_days"]
    ignored = []
    if soak_days is not None and not np.ptp(fishing.soak_class):
        ignored.append(no_soak_times("standard_soak_days"))
        soak_days = None
    if settings["average"] != "mean":
        ignored.append(Message("“average” has no effect: the adjusted index is always a mean."))
    places = _places(sets, index)
    estimate, lower, upper = (part[places] for part in index.limits(soak_days))
    soak_note = (
        Message("Catch rates are put at each division’s usual soak times.")
        if soak_days is None
        else Message("Catch rates are put at a soak of {days} days.", days=Format(1)(soak_days))
    )
    lacking = fishing.lacking(Message("effort that is uneven through the season"))
    return _Method(
        (estimate, lower, upper),
        index.residuals,
        index.checks,
        (*lacking, *index.filled_in, *index.creep, *ignored, *sets.warnings(None, settings)),
        (*_ADJUSTED_NOTES, *([soak_note] if "soak_days" in sets.rows else [])),
    )


def _average(
    sets: Sets, model: MixedModel, residuals: Array, soak_days: float | None, corrected: bool
) -> tuple[Array, Array, Array]:
    """E[CPUE] = (E[√CPUE])² + Var(√CPUE). The variance is each cell's own (Duan 1983), whatever its traps."""
    covariates = sets.covariates
    root = model.fitted
    if soak_days is not None:
        root = root + model.coefficients["soak_days"] * (soak_days - covariates["soak_days"])
        covariates = covariates | {"soak_days": np.full(len(root), soak_days)}
    root = np.maximum(root, 0)
    estimate = sets.mean(root**2)
    variance = sets.mean_error(model, covariates, 2 * root) ** 2
    if corrected:
        spread = sets.mean(residuals**2)
        estimate = estimate + spread
        variance = variance + np.abs(sets.mean(residuals**4) - spread**2) / sets.counts
    # Limits are even on the square-root scale. With no catch at all the delta method has no slope to work with.
    at_zero = sets.mean_error(model, covariates, np.ones(len(root))) if not sets.mean(root).all() else 0
    margin = model.t_95 * np.where(sets.mean(root) > 0, np.sqrt(variance / estimate) / 2, at_zero)
    return estimate, np.maximum(np.sqrt(estimate) - margin, 0) ** 2, (np.sqrt(estimate) + margin) ** 2


def _timing_note(soak_days: float | None) -> Message:
    if soak_days is None:
        return Message(
            "As in the paper, each set is predicted at its own place, date and soak time. The index therefore stays "
            "close to the plain average, and still moves if the fleet changes its season or its soak times."
        )
    return Message(
        "Each set is predicted at its own place and date, and a soak of {days} days.", days=Format(1)(soak_days)
    )


def _implausible(sets: Sets, rate: Array) -> list[Message]:
    high = rate > _IMPLAUSIBLE_KG_PER_TRAP
    if not high.any():
        return []
    words = Message(
        "Sets with over {limit} kg a trap: {count}, the first on line {line}. Check their units, or leave them out "
        "with “highest_kg_per_trap”.",
        limit=_IMPLAUSIBLE_KG_PER_TRAP,
        count=Format()(int(high.sum())),
        line=int(sets.rows.lines[high].min()),
    )
    return [words]


def simulate(random: Generator, count: int = 2400, years: int = 8, divisions: int = 2, areas: int = 3) -> Simulated:
    """`count` logbook sets drawn from Eq. 1, with the dates of every tenth as the observers'."""
    sets = fleet_sets(random, count, years, divisions, areas)
    traps = random.integers(30, 150, count)
    seasonal = (-0.012 + 0.003 * sets.slope) * sets.days_in
    root = 3.2 + 0.45 * sets.level + seasonal + 0.08 * sets.columns["soak_days"]
    spread = 5 / np.sqrt(traps)
    catch_kg = (traps * np.maximum(random.normal(root, spread), 0) ** 2).round()
    truth = sets.truth("cpue", root**2 + spread**2) | {"day_effect": -0.012, "soak_effect": 0.08}
    observed = Rows.of(**{name: sets.columns[name][::10] for name in ("year", "day", "division")})
    return Simulated({"logbook": Rows.of(**sets.columns, catch_kg=catch_kg, traps=traps), "observed": observed}, truth)


CRAB_CPUE = Estimator(
    name="crab-cpue",
    title=_TITLE,
    purpose=Message("Gives each division’s yearly catch rate from a mixed model of logbook sets."),
    citation=f"{PAPER}, Eq. 1",
    tables=(LOGBOOK, OBSERVED_DAYS),
    settings=(
        METHOD,
        *SET_SETTINGS,
        Setting("highest_kg_per_trap", Message("Leave out catch rates over (kg per trap)"), minimum=1, maximum=1e6),
        Setting("standard_soak_days", Message("Predict every set at this soak time (days)"), maximum=30),
        Setting(
            "average",
            Message("The index describes"),
            "mean",
            "choice",
            choices={"mean": Message("The mean set"), "median": Message("A middling set (no correction)")},
            advanced=True,
        ),
        SHORTEST,
    ),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="division",
    simulate=simulate,
    order=110,
)

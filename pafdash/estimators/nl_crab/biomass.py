"""Exploitable biomass: the survey's index, rescaled by what depletion of the fishery says was there."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.estimators.contract import YES_OR_NO, Array, Estimator, Rows, Run, Setting, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Fit, Layer, Plot, ResultTable
from pafdash.estimators.methods import METHOD, beyond_both_warning, is_adjusted
from pafdash.estimators.nl_crab.adjusted.depletion import AreaSeasons, deplete_by_area
from pafdash.estimators.nl_crab.adjusted.fishing import Fishing
from pafdash.estimators.nl_crab.adjusted.patterns import patterns, shape_checks
from pafdash.estimators.nl_crab.by_division import convergence
from pafdash.estimators.nl_crab.delury import (
    FEWEST_PERIODS,
    Depletion,
    deplete,
    periods_of,
    recounted_after_trim,
    season_totals,
)
from pafdash.estimators.nl_crab.simulation.fishery import fishery
from pafdash.estimators.nl_crab.tables import LOGBOOK, PAPER
from pafdash.estimators.nl_crab.whole_seasons import OBSERVED_DAYS, SHORTEST, whole_seasons
from pafdash.estimators.nl_crab.yearly import (
    BIOMASS,
    BIOMASS_INDEX,
    EXPLOITATION,
    KG_PER_TRAP,
    LANDINGS,
    Z_95,
    DivisionYears,
    Limits,
    Mask,
    cells,
    exploitation_index,
    known,
    lagged,
    of_division,
    slips,
    two_year_mean,
    with_limits,
    yearly_table,
)
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.rule_of_five import POINTS_WITHHELD
from pafdash.messages import PERCENT, TONNES, Format, Message

_IN_SEASON = "3ps"
_TAKEN_BY_SURVEY = 1 / 3
_FEWEST_FOR_INTERVAL = 3
_MOST_COVERAGE = 1.1  # logbook weights are guesses at sea, so they may run a little over the landings
_TITLE = Message("Exploitable biomass (t)")
_LATEST = Message("By the latest survey alone (t)")
_BY_DEPLETION = Message("Opening biomass by depletion (t)")

LANDINGS_TABLE = replace(
    yearly_table("landings", LANDINGS, title=Message("Landings, one row for each division and year")),
    confidential=True,
)


@dataclass(frozen=True)
class _Rescaled:
    yearly_q: Array  # in the year of the fishery that measured it
    smooth_q: Array
    latest_t: Array  # in the survey's year, for the next fishery


@dataclass(frozen=True)
class _Method:
    """All that differs between the paper's method and the adjusted one."""

    depletion: Depletion
    fitted: Array  # the log catch rate of each of its periods
    rescaled: _Rescaled
    biomass_t: Array
    notes: tuple[Message, ...]
    warnings: tuple[Message, ...]
    checks: tuple[Check, ...] = ()
    scale_error: Array | float = 0  # on the log scale, what all of a division's seasons share


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    logbook, left_out = whole_seasons(tables, settings)
    grid = DivisionYears.of(tables["logbook"], tables["landings"], tables["surveys"])
    logbook, withheld = recounted_after_trim(grid, logbook, settings["trim"])
    landings_t = grid.spread(tables["landings"], "landings_t")
    index_t = grid.spread(tables["surveys"], "biomass_index_t")
    logged_t = season_totals(grid, logbook, "catch_kg") / 1000
    coverage = logged_t / landings_t
    effort_traps = np.where(coverage <= _MOST_COVERAGE, season_totals(grid, logbook, "traps") / coverage, np.nan)
    usable = logbook.take(known(effort_traps)[grid.places(logbook)])
    seasons = AreaSeasons(Fishing(grid, usable, int(settings["period_days"])), coverage, settings["trim"])
    rescale = partial(_rescaled, grid, index_t, landings_t, settings=settings)
    if is_adjusted(settings) and len(usable):
        method = _adjusted(seasons, rescale)
    else:
        periods = periods_of(grid, logbook, settings["trim"], int(settings["period_days"]))
        method = _as_published(seasons, deplete(grid, periods, effort_traps), rescale)
    run.progress(0.8)
    depletion = method.depletion
    rescaled = method.rescaled
    opening_t = depletion.biomass_t[0]
    warnings = (
        *left_out,
        *withheld,
        *slips(tables["landings"], "landings", LANDINGS),
        *slips(tables["surveys"], "surveys", BIOMASS_INDEX),
        *method.warnings,
        *_warnings(grid, depletion, method.biomass_t, landings_t, logged_t),
    )
    if not depletion.model or not known(method.biomass_t).any():
        problem = Message("No division has both a season with clear depletion and surveys in two years in a row.")
        causes = tuple(check for check in method.checks if not check.ok)
        return Fit(problem, (), (*causes, Check("depletion", False, problem)), warnings=warnings)
    limits = _with_interval(method.biomass_t, opening_t, method.scale_error)
    latest = _with_interval(rescaled.latest_t, opening_t, method.scale_error)
    count = int(known(opening_t).sum())
    summary = Message("{count} seasons show depletion, and set the scale of the surveys.", count=count)
    return Fit(
        summary=next((check.detail for check in method.checks if not check.ok), summary),
        values=(
            *grid.latest("biomass_t", Message("Exploitable biomass"), limits, TONNES, ahead=1),
            *grid.latest("latest_survey_t", Message("By the latest survey alone"), latest, TONNES, ahead=1),
            *grid.latest("depletion_t", Message("Opening biomass by depletion"), depletion.biomass_t, TONNES),
        ),
        checks=(Check("depletion", True, summary), convergence(depletion.model), *method.checks),
        tables=(
            _biomass_table(grid, limits, rescaled.latest_t, landings_t),
            grid.table(
                "depletion",
                Message("Depletion and survey catchability"),
                known(effort_traps),
                *with_limits("estimate", _BY_DEPLETION, depletion.biomass_t, Format()),
                cells("coverage", Message("Share of landings in logbooks"), coverage, PERCENT),
                cells("catchability", Message("Survey catchability"), rescaled.yearly_q, Format(3)),
                cells("smoothed_catchability", Message("Its moving average"), rescaled.smooth_q, Format(3)),
            ),
        ),
        plots=(
            *_biomass_plots(grid, limits, rescaled.latest_t, opening_t),
            *_season_plots(grid, depletion.periods, method.fitted),
            *grid.residual_plots(np.log(opening_t / lagged(method.biomass_t))),
        ),
        warnings=warnings,
        notes=method.notes,
        interval="lognormal",
    )


def _as_published(seasons: AreaSeasons, depletion: Depletion, rescale: Callable[[Array], _Rescaled]) -> _Method:
    rescaled = rescale(depletion.biomass_t[0])
    warnings = []
    if len(seasons.fishing.rows):
        warnings += patterns(seasons, depletion, rescaled.latest_t)
        warnings += [beyond_both_warning(check.detail) for check in shape_checks(seasons) if not check.ok]
    fitted = depletion.model.fitted if depletion.model else np.empty(0)
    return _Method(depletion, fitted, rescaled, two_year_mean(rescaled.latest_t), _NOTES, tuple(warnings))


def _adjusted(seasons: AreaSeasons, rescale: Callable[[Array], _Rescaled]) -> _Method:
    fishing = seasons.fishing
    found = deplete_by_area(seasons)
    opening_t = found.depletion.biomass_t[0]
    rescaled = rescale(opening_t)
    lacking = fishing.lacking(Message("light fishing"), Message("a steep change in the surveys"))
    return _Method(
        found.depletion,
        found.fitted,
        rescaled,
        _responsive_mean(rescaled.latest_t, opening_t),
        _ADJUSTED_NOTES,
        (*lacking, *found.warnings),
        (*fishing.checks(fishing.opening), *shape_checks(seasons)),
        found.scale_error,
    )


def _rescaled(
    grid: DivisionYears, index_t: Array, landings_t: Array, opening_t: Array, settings: Settings
) -> _Rescaled:
    in_season = grid.rows_of(_IN_SEASON)
    taken_t = np.where(in_season, _TAKEN_BY_SURVEY * landings_t, 0)
    present_t = np.where(opening_t > taken_t, opening_t - taken_t, np.nan)
    yearly_q = np.where(in_season, index_t, lagged(index_t)) / present_t
    smooth_q = moving_average(yearly_q, settings["smoothing"])
    used_q = smooth_q if settings["catchability"] == "yearly" else smooth_q[:, -1:]
    put_back_t = taken_t if settings["add_back"] == "yes" else 0
    return _Rescaled(yearly_q, smooth_q, index_t / used_q + put_back_t)


def _responsive_mean(latest_t: Array, opening_t: Array) -> Array:
    """The two-year mean, with less weight on the earlier survey when the two differ by more than their noise.

    With noise σ² and a true change δ on the log scale, the weight with the least squared error is σ² ÷ (2σ² + δ²).
    The squared change between the surveys estimates that divisor.
    """
    error, count = _past_error(latest_t, opening_t)
    change = np.log(latest_t / lagged(latest_t))
    weight = np.where(count >= _FEWEST_FOR_INTERVAL, np.fmin(error**2 / change**2, 0.5), 0.5)
    return np.asarray((1 - weight) * latest_t + weight * lagged(latest_t))


def moving_average(values: Array, smoothing: float) -> Array:
    """Exponentially weighted along each row of divisions × years, with `smoothing` as the newest year's weight.

    It holds through gaps, and its first value stands for earlier years.
    """
    level = values[np.arange(len(values)), np.argmax(known(values), axis=1)]
    smooth = np.empty(values.shape)
    for year, value in enumerate(values.T):
        level = np.where(known(value), smoothing * value + (1 - smoothing) * level, level)
        smooth[:, year] = level
    return smooth


def _past_error(biomass_t: Array, opening_t: Array) -> tuple[Array, Array]:
    """Each division's usual miss of the next season's depletion, on the log scale, and the number of misses."""
    misses = np.log(lagged(biomass_t) / opening_t)
    count = known(misses).sum(axis=1, keepdims=True)
    return np.sqrt(np.nansum(misses**2, axis=1, keepdims=True) / count), count


def _with_interval(biomass_t: Array, opening_t: Array, scale_error: Array | float) -> Limits:
    """Past misses cannot show an error that every season's depletion shares, so that is added."""
    error, count = _past_error(biomass_t, opening_t)
    margin = np.hypot(special.stdtrit(count, 0.975) * error, Z_95 * scale_error)
    spread = np.where(count >= _FEWEST_FOR_INTERVAL, np.exp(margin), np.nan)
    return biomass_t, biomass_t / spread, biomass_t * spread


def _biomass_plots(grid: DivisionYears, limits: Limits, latest_t: Array, opening_t: Array) -> Iterator[Plot]:
    note = Message(
        "The solid line averages two rescaled surveys, and the dotted line is the latest alone. Points are each "
        "season’s estimate by depletion."
    )
    for plot in grid.plots("fit", Message("Exploitable biomass"), _TITLE, limits, opening_t, note, ahead=1):
        alone = Layer("faint", grid.years + 1, latest_t[grid.divisions.index(plot.unit)], label=_LATEST)
        yield replace(plot, layers=(*plot.layers, alone))


def _biomass_table(grid: DivisionYears, limits: Limits, latest_t: Array, landings_t: Array) -> ResultTable:
    # The highest biomass gives the lowest exploitation.
    percent = [100 * exploitation_index(landings_t, limits[place]) for place in (0, 2, 1)]
    return grid.table(
        "biomass",
        Message("Biomass and exploitation"),
        known(limits[0]) | known(landings_t),
        *with_limits("estimate", BIOMASS.meaning, limits, Format()),
        cells("latest_survey_t", _LATEST, latest_t, Format()),
        cells("landings_t", LANDINGS.meaning, landings_t, Format()),
        *with_limits("exploitation", Message("{name} (%)", name=EXPLOITATION), percent, Format(1)),
    )


def _warnings(
    grid: DivisionYears, depletion: Depletion, biomass_t: Array, landings_t: Array, logged_t: Array
) -> tuple[Message, ...]:
    def each(which: Mask, words: Message) -> list[Message]:
        return grid.each(which, lambda _where: words)

    too_short = Message("Under {count} periods have a catch, so the season is left out.", count=FEWEST_PERIODS)
    excess = Message("The logbooks hold more catch than was landed, so the season is left out. Check the units.")
    no_biomass = Message("It has no biomass: that needs a season with depletion, and surveys in two years in a row.")
    return (
        *each(depletion.undepleted, Message("Catch rates do not clearly fall, so the season is left out.")),
        *each(depletion.too_short, too_short),
        *each(known(logged_t) & ~known(landings_t), Message("Landings are missing, so the season is left out.")),
        *each(logged_t > _MOST_COVERAGE * landings_t, excess),
        *each(exploitation_index(landings_t, biomass_t) > 1, Message("Landings exceed the estimated biomass.")),
        *(
            of_division(name, no_biomass)
            for name, row in zip(grid.divisions, biomass_t, strict=True)
            if not known(row).any()
        ),
    )


def _season_plots(grid: DivisionYears, periods: Rows, fitted: Array) -> Iterator[Plot]:
    """Each division's last season that was fitted."""
    row, column = np.unravel_index(periods["season"].astype(int), grid.shape)
    for place in np.unique(row):
        last = column[row == place].max()
        division = grid.divisions[place]
        shown = (row == place) & (column == last)
        spent_percent = 100 * periods["effort"] + 50
        dots = shown & (periods["shown"] > 0)
        layers = (
            Layer("line", spent_percent[shown], np.exp(fitted[shown])),
            Layer("points", spent_percent[dots], np.exp(periods["log_cpue"][dots])),
        )
        title = of_division(division, Message("Depletion in {year}", year=int(grid.years[last])))
        x_title = Message("Effort so far (% of the season’s)")
        yield Plot(f"season-{division}", title, x_title, KG_PER_TRAP, layers, note=POINTS_WITHHELD, unit=division)


def simulate(random: Generator) -> Simulated:
    """Ten years of two divisions, one of them surveyed in season."""
    made = fishery(random, ("3k", "3ps"), year_count=10, sets_a_year=200)
    biomass_t = made.truth.biomass_t
    truth = {"depletion_t_3k": biomass_t[0, -2], "depletion_t_3ps": biomass_t[1, -2], "biomass_t_3k": biomass_t[0, -1]}
    return Simulated({name: made.tables[name] for name in ("logbook", "landings", "surveys", "observed")}, truth)


_SURVEY_NOTE = Message(
    "An autumn survey is compared with the next season’s opening biomass. The spring survey of 3Ps is compared "
    "with its own season’s, less a third of the landings. The paper does not say whether that third is then added "
    "back: a setting decides, and adding it gives an opening biomass, as in the other divisions."
)
_NOTES = (
    Message(
        "Effort is raised by landings over logbook catch, and counted as a share of the season’s so that large and "
        "small divisions can share one model. Periods are weighted by their effort. A season is used only if its own "
        "slope is clearly below zero."
    ),
    _SURVEY_NOTE,
    Message(
        "A year’s biomass is the mean of its rescaled survey and the one before, and is for the next year’s fishery. "
        "Its interval comes from how far past figures were from the depletion that followed."
    ),
    Message(
        "Where traps fill up early in the season, depletion overstates biomass and understates exploitation. The "
        "intervals do not allow for that."
    ),
)
_ADJUSTED_NOTES = (
    Message(
        "This is our adjusted method, not the paper’s. Each management area is depleted by its own effort, "
        "standardised for soak time and boat. Every season is kept, and catchability is pooled over a division’s "
        "seasons and areas as far as they agree."
    ),
    _SURVEY_NOTE,
    Message(
        "A year’s biomass is for the next year’s fishery. It is the mean of two rescaled surveys, but leans to the "
        "latest when they differ by more than their noise. Its interval comes from how far past figures were from the "
        "depletion that followed, and from the error in catchability."
    ),
    Message("The paper’s limits on exploitation were set on its own method’s biomass, and may not suit this one’s."),
)

CRAB_BIOMASS = Estimator(
    name="crab-biomass",
    title=Message("Crab biomass and exploitation"),
    purpose=Message("Rescales the survey’s index to tonnes by how fast catch rates fall within each season."),
    citation=f"{PAPER}; DeLury (1947)",
    tables=(
        LOGBOOK,
        LANDINGS_TABLE,
        yearly_table("surveys", BIOMASS_INDEX, title=Message("Surveys, one row for each division and year")),
        OBSERVED_DAYS,
    ),
    settings=(
        METHOD,
        Setting("trim", Message("Share of effort trimmed from each end"), 0.05, maximum=0.4),
        Setting("period_days", Message("Days in a period"), 5, "whole", minimum=1, maximum=30),
        Setting("smoothing", Message("Weight of the newest catchability"), 0.3, minimum=0.01, maximum=1),
        Setting(
            "catchability",
            Message("Rescale each survey by the average catchability"),
            "yearly",
            "choice",
            choices={"yearly": Message("As it stood that year"), "latest": Message("As it stands now")},
        ),
        Setting(
            "add_back", Message("In 3Ps, add back the catch before the survey"), "yes", "choice", choices=YES_OR_NO
        ),
        SHORTEST,
    ),
    compute=_compute,
    index=YearlyIndex("biomass"),
    unit_column="division",
    simulate=simulate,
    order=120,
)

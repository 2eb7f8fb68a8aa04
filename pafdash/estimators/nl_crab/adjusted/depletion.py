"""DeLury depletion of each management area on its own effort, with catchability pooled over seasons."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.mixed import Linear, MixedModel, Prediction, Random, Term, fit_mixed
from pafdash.estimators.mixed.terms import Codes
from pafdash.estimators.nl_crab.adjusted.fishing import NOTABLY_MISSING, Fishing, rough_share
from pafdash.estimators.nl_crab.adjusted.sums import (
    Groups,
    area_and_year_effects,
    codes_of,
    filling_variance,
    relative_scatter,
)
from pafdash.estimators.nl_crab.delury import FEWEST_PERIODS, Depletion, effort_spent, untrimmed
from pafdash.estimators.nl_crab.yearly import Mask, known
from pafdash.estimators.rule_of_five import may_show
from pafdash.messages import Message

_CLEAR = 3  # standard errors, by which a division's pooled slope must be below zero
_LEAST_SLOPE = 0.25  # of the division's, since biomass grows without limit as a slope nears zero
_PLOTTED_STEPS = 10


@dataclass(frozen=True)
class AreaSeasons:
    """The catch rates through each opening. `coverage` is the share of each season's landings that is in logbooks."""

    fishing: Fishing
    coverage: Array
    trim: float

    @cached_property
    def spent(self) -> Array:
        """For each set, the share of its opening's standard effort that had been spent."""
        return effort_spent(self.fishing.opening, self.fishing.rows["day"], self.fishing.standard_traps)

    @cached_property
    def periods(self) -> Rows:
        """A row for each period with a catch, in openings that have two or more once their ends are trimmed."""
        fishing = self.fishing
        kept = untrimmed(self.spent, self.trim)
        sets = Groups(fishing.period, fishing.standard_traps * kept)
        opening = sets.shared(fishing.opening)
        catch_kg = sets.sum(fishing.rows["catch_kg"] * kept)
        columns = {
            "opening": opening,
            "spent": sets.mean(self.spent),
            "log_cpue": np.log(catch_kg / sets.totals),
            "sets": sets.totals**2 / sets.sum(sets.weights**2),  # Kish's effective number
        }
        several = np.bincount(opening, catch_kg > 0)[opening] > 1
        return Rows(columns, np.arange(len(opening))).take(several & (catch_kg > 0))

    @cached_property
    def present(self) -> Array:
        """Divisions × years: the usual catch of the areas that have logbooks, as a share of the fullest season's."""
        return share_present(self.fishing, self.fishing.opening_kg)[0]


def share_present(fishing: Fishing, amounts: Array) -> tuple[Array, Array]:
    """The share of a division's usual amount that each season's openings stand for, and its variance on the log scale.

    The whole is the fullest season's, so that an area which was renamed is not counted twice.
    """
    share, variance = np.full((2, *fishing.grid.shape), np.nan)
    for row, table in fishing.by_area_and_year(amounts):
        area, year = area_and_year_effects(table)
        fitted = np.outer(area, year)
        present = known(table)
        usual = area @ present
        share[row] = np.where(usual > 0, usual / usual.max(), np.nan)
        absent = np.where(present, 0, area[:, None])
        filled = np.nan_to_num(absent / absent.sum(axis=0) * (1 - share[row]))
        variance[row] = filling_variance(filled, np.where(present, fitted, 0), relative_scatter(table, fitted))
    return share, np.nan_to_num(variance)


@dataclass(frozen=True)
class AreaDepletion:
    depletion: Depletion
    fitted: Array  # for each of the depletion's periods, which pool the areas for a plot
    scale_error: Array  # divisions × 1: on the log scale, the error that all of a division's seasons share
    warnings: tuple[Message, ...]


def deplete_by_area(seasons: AreaSeasons) -> AreaDepletion:
    """ln CPUE = α − q·(standard traps hauled so far), so an area opened with its catch ÷ (1 − exp(−q × all traps)).

    Each opening has its own α. Its q is its division's, plus random effects of its area, its season and itself.
    """
    fishing = seasons.fishing
    grid = fishing.grid
    raised = 1 / _coverage_of_present(seasons).flat[fishing.opening_season]
    effort = fishing.by_opening.totals * raised
    effort /= Groups(fishing.opening_area, np.ones(len(effort))).mean(effort)[fishing.opening_area]
    fished = fishing.by_season.totals.reshape(grid.shape) > 0
    division = fishing.opening_season // len(grid.years)
    longest = np.zeros(len(grid.divisions))
    np.maximum.at(longest, division, np.bincount(seasons.periods["opening"], minlength=len(division)))
    tested = longest >= FEWEST_PERIODS
    too_short = fished & ~tested[:, None]
    if not tested.any():
        blank = np.full(grid.shape, np.nan)
        nothing = Depletion(seasons.periods, None, (blank, blank, blank), too_short, fished & ~too_short)
        return AreaDepletion(nothing, np.empty(0), blank[:, :1], ())

    model = _fit(fishing, seasons.periods.take(tested[division[seasons.periods["opening"]]]), effort)
    slopes = np.array([model.coefficients.get(_slope_name(row), np.nan) for row in range(len(tested))])
    errors = np.array([model.errors.get(_slope_name(row), np.nan) for row in range(len(tested))])
    falls = -slopes > np.maximum(_CLEAR * errors, 1e-6)
    predicted = _mortality(model, fishing, effort)
    least = -_LEAST_SLOPE * slopes[division] * effort
    mortality = np.where(falls[division], np.maximum(predicted.estimate, least), np.nan)
    area_t = fishing.opening_kg * raised / 1000 / -np.expm1(-mortality)

    in_season = np.arange(fished.size)[:, None] == fishing.opening_season
    logged_t = np.where(fished.ravel(), np.bincount(fishing.opening_season, area_t, fished.size), np.nan)
    share, filling = share_present(fishing, np.nan_to_num(area_t))
    biomass_t = logged_t.reshape(grid.shape) / share
    # The derivatives of each season's log biomass in each opening's mortality.
    gradient = in_season * np.nan_to_num(-area_t / logged_t[fishing.opening_season] / np.expm1(mortality))
    sets = np.bincount(seasons.periods["opening"], seasons.periods["sets"], len(effort))
    sampling = (model.scale / np.maximum(in_season @ sets, 1)).reshape(grid.shape)
    variance = predicted.combine(gradient).error.reshape(grid.shape) ** 2 + filling + sampling
    spread = np.exp(model.t_95 * np.sqrt(variance))
    mean_gradient = gradient.reshape(*grid.shape, -1).sum(axis=1) / np.maximum(fished.sum(axis=1, keepdims=True), 1)

    periods, fitted = _pooled_for_plot(seasons, mortality)
    limits = biomass_t, biomass_t / spread, biomass_t * spread
    depletion = Depletion(periods, model, limits, too_short, fished & ~too_short & ~falls[:, None])
    held = (in_season @ (falls[division] & (predicted.estimate < least))).reshape(grid.shape)
    scale_error = predicted.combine(mean_gradient).error[:, None]
    return AreaDepletion(depletion, fitted, scale_error, _warnings(fishing, share, held))


def _coverage_of_present(seasons: AreaSeasons) -> Array:
    """Absent areas may have been closed, or fished and not logged. Between those, the usual coverage decides."""
    coverage = seasons.coverage
    usual = np.full((len(coverage), 1), np.nan)
    for row, whole in enumerate(seasons.present >= 1 - NOTABLY_MISSING):
        if whole.any():
            usual[row] = np.median(coverage[row, whole])
    return np.asarray(np.fmin(np.fmax(usual, coverage), coverage / seasons.present))


def _slope_name(row: int) -> str:
    return f"effort_{row}"


def _covariates(fishing: Fishing, opening: Codes, effort: Array) -> dict[str, np.ndarray]:
    season = fishing.opening_season[opening]
    division = season // len(fishing.grid.years)
    slopes = {_slope_name(row): effort * (division == row) for row in range(len(fishing.grid.divisions))}
    return {"opening": opening, "area": fishing.opening_area[opening], "season": season, "effort": effort, **slopes}


def _fit(fishing: Fishing, periods: Rows, effort: Array) -> MixedModel:
    """Effort is a multiple of the area's usual for a season, so that areas of any size share one slope distribution."""
    opening = periods["opening"]
    # Counted from each opening's middle, effort says nothing of its level, and the level nothing of the slope.
    spent = Groups(opening, periods["sets"]).centred(periods["spent"])
    data = _covariates(fishing, opening, spent * effort[opening])
    divisions = np.unique(data["season"] // len(fishing.grid.years))
    openings, areas, seasons = (len(np.unique(data[name])) for name in ("opening", "area", "season"))
    terms: list[Term] = [Linear(_slope_name(row)) for row in divisions]
    if openings > 1:
        terms.append(Random("opening"))
    if openings > max(areas, seasons):
        terms.append(Random("opening", "effort"))
    if areas > len(divisions):
        terms.append(Random("area", "effort"))
    if seasons > len(divisions):
        terms.append(Random("season", "effort"))
    return fit_mixed(periods["log_cpue"], data, terms, weights=periods["sets"])


def _mortality(model: MixedModel, fishing: Fishing, effort: Array) -> Prediction:
    """For each opening, the fall in log catch rate over all of its effort."""
    from scipy import sparse

    twice = np.tile(np.arange(len(effort)), 2)
    ends = model.predict(_covariates(fishing, twice, np.concatenate([0 * effort, effort])))
    each = sparse.eye_array(len(effort))
    return ends.combine(sparse.hstack([each, -each]))


def _pooled_for_plot(seasons: AreaSeasons, mortality: Array) -> tuple[Rows, Array]:
    """Each season's areas together, by tenths of their own effort, so that no one area's catch rate is shown."""
    fishing = seasons.fishing
    last = np.zeros(len(fishing.grid.divisions), dtype=np.intp)
    np.maximum.at(last, fishing.division, fishing.season)
    kept = untrimmed(seasons.spent, seasons.trim) & known(mortality[fishing.opening])
    kept &= fishing.season == last[fishing.division]
    spent = seasons.spent[kept]
    opening = fishing.opening[kept]
    season = fishing.season[kept]
    steps = Groups(
        codes_of(season * _PLOTTED_STEPS + (spent * _PLOTTED_STEPS).astype(np.intp)),
        fishing.standard_traps[kept] * fishing.opening_rate[opening],
    )
    level = fishing.by_season.sum(fishing.rows["catch_kg"]) / fishing.by_season.sum(fishing.standard_traps)
    rate = level[steps.shared(season)]
    catch_kg = steps.sum(fishing.rows["catch_kg"][kept])
    curve = np.exp(-mortality[opening] * spent) * mortality[opening] / -np.expm1(-mortality[opening])
    periods = Rows.of(
        shown=may_show(fishing.rows.take(kept), steps.codes),
        season=steps.shared(season),
        effort=steps.mean(spent) - 0.5,
        log_cpue=np.log(rate * catch_kg / steps.totals),
    )
    return periods.take(catch_kg > 0), np.log(rate * steps.mean(curve))[catch_kg > 0]


def _warnings(fishing: Fishing, share: Array, held: Mask) -> tuple[Message, ...]:
    filled = fishing.grid.each(
        share < 1 - NOTABLY_MISSING,
        lambda where: Message(
            "Areas with up to {share} of the usual biomass have no logbooks. They are assumed to have changed as the "
            "others did.",
            share=rough_share(1 - share[where].min()),
        ),
    )
    flat = Message(
        "Catch rates hardly fall in one or more areas. Their slope is held at a quarter of the division’s, so their "
        "biomass may be understated."
    )
    return *filled, *fishing.grid.each(held, lambda _where: flat)

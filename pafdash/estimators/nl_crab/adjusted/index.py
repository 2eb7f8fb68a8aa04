"""The catch rate of an average boat at the usual soaks, over each area's whole season, with fixed area weights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from pafdash.estimators.contract import Array
from pafdash.estimators.fit import Check
from pafdash.estimators.influence import relative
from pafdash.estimators.methods import beyond_both_warning, pattern_warning
from pafdash.estimators.nl_crab.adjusted.fishing import NOTABLY_MISSING, Fishing, rough_share
from pafdash.estimators.nl_crab.adjusted.sums import Groups, area_and_year_effects, filling_variance, relative_scatter
from pafdash.estimators.nl_crab.delury import effort_spent, untrimmed
from pafdash.estimators.nl_crab.yearly import Z_95, Limits, Mask, known, of_divisions
from pafdash.messages import WHOLE_PERCENT, InputError, Message

_STRAGGLERS = 0.02  # the share of an opening's effort at each end that does not count towards its dates
_NOTABLE = 0.1  # on the log scale
_SURE = 4  # standard errors
_FALSE_ALARMS = 0.002
_FEWEST_FOR_TREND = 4  # degrees of freedom


@dataclass(frozen=True)
class _Weighted:
    """Divisions × years."""

    rate: Array  # kg for each standard trap
    variance: Array
    filled: Array  # the part of the rate that is from areas with no logbooks
    missing: Array  # the weight of the areas that were filled in
    linked: bool  # whether shared areas join every year of a division to every other


@dataclass(frozen=True)
class AreaIndex:
    """Its results are divisions × years."""

    fishing: Fishing

    def limits(self, soak_days: float | None) -> Limits:
        """In kg/trap, at this soak or else at the division's usual ones. They are even on the square-root scale."""
        scale = self._usual_soak if soak_days is None else self._soak_effect(soak_days)
        root = np.sqrt(self._weighted.rate)
        margin = np.where(root > 0, Z_95 * np.sqrt(self._weighted.variance) / (2 * root), 0)
        # An area with no logbooks may have been closed, and so have kept its opening catch rate all season.
        upper = (root + margin) ** 2 + self._weighted.filled * self._opening_excess
        return scale * root**2, scale * np.maximum(root - margin, 0) ** 2, scale * upper

    @cached_property
    def residuals(self) -> Array:
        """For each set, in kg for each standard trap, from its opening's straight line through the days."""
        fishing = self.fishing
        return fishing.by_opening.residuals(fishing.rows["day"], fishing.rows["catch_kg"] / fishing.standard_traps)

    @property
    def checks(self) -> tuple[Check, ...]:
        linked = self._weighted.linked
        words = (
            Message("The years have areas in common, so they can be compared.")
            if linked
            else Message(
                "Some years have no management area in common with the others, so the data cannot tell a change of "
                "areas from a change in the stock. If areas were renamed, give each one name in “cma”."
            )
        )
        return *self.fishing.checks(self.fishing.area), Check("areas_or_stock", linked, words)

    @property
    def filled_in(self) -> list[Message]:
        missing = self._weighted.missing
        return self.fishing.grid.each(
            missing > NOTABLY_MISSING,
            lambda where: Message(
                "Areas with up to {share} of the usual effort have no logbooks. They are assumed to have changed as "
                "the others did.",
                share=rough_share(missing[where].max()),
            ),
        )

    @property
    def influence(self) -> dict[str, Array]:
        """Of each factor that parts the plain average, catch ÷ traps, from this index."""
        fishing = self.fishing

        def mean(values: Array) -> Array:
            return fishing.by_season.mean(values).reshape(fishing.grid.shape)

        whole_season = mean(self._openings[0][fishing.opening])
        ratios = {
            "area": whole_season / self._weighted.rate,
            "date": mean(fishing.opening_rate[fishing.opening]) / whole_season,
            "soak": mean(fishing.power.soak),
            "harvester": mean(fishing.power.boat),
        }
        return {factor: relative(np.log(ratio)) for factor, ratio in ratios.items() if factor in fishing.factors}

    def patterns(self, soak_is_fixed: bool) -> list[Message]:
        """Of each thing that moves the mean over the sets fished by a tenth or more, and by more than chance would."""
        fishing = self.fishing
        sets = Groups(fishing.season, np.ones(len(fishing.rows)), fishing.by_season.count)

        def mean(values: Array) -> Array:
            return sets.mean(values).reshape(fishing.grid.shape)

        def warnings(values: Array, fair: Array | float, words: Message) -> list[Message]:
            ratio = mean(values) / fair
            error = np.sqrt(sets.mean(sets.centred(values) ** 2) / sets.totals).reshape(ratio.shape) / mean(values)
            size = np.abs(np.log(ratio))

            def worded(where: Mask) -> Message:
                largest = ratio[where][np.argmax(size[where])] - 1
                moved = WHOLE_PERCENT.with_sign()(float(largest))
                return Message("{cause} That moves the index by as much as {change}.", cause=words, change=moved)

            return [*map(pattern_warning, fishing.grid.each(size > np.maximum(_NOTABLE, _SURE * error), worded))]

        whole_season = self._openings[0][fishing.opening]
        found = warnings(
            whole_season,
            self._weighted.rate,
            Message("Some management areas are missing from the logbooks, or were fished more or less than usual."),
        )
        found += warnings(
            fishing.opening_rate[fishing.opening],
            mean(whole_season),
            Message("The logged sets are bunched in one part of the season."),
        )
        found += warnings(fishing.power.boat, 1, Message("The boats were more or less skilled than usual."))
        if not soak_is_fixed:
            found += warnings(fishing.power.soak, self._usual_soak, Message("Soaks were longer or shorter than usual."))
        return [*found, *map(beyond_both_warning, self.creep)]

    @property
    def creep(self) -> list[Message]:
        """Of divisions where the fall in catch rate for each logged trap has grown over the years."""
        fishing = self.fishing
        traps = fishing.by_opening.totals
        areas = Groups(fishing.opening_area, np.ones(len(traps)))
        effort = traps / areas.mean(traps)[fishing.opening_area]
        weights = np.bincount(fishing.opening) * effort**2
        catchability = Groups(fishing.opening_area, weights).centred(self._falls / effort)
        seasons = Groups(fishing.opening_season, weights, fishing.by_season.count)
        fished = np.flatnonzero(seasons.totals)
        division, year = np.unravel_index(fished, fishing.grid.shape)
        count = len(fishing.grid.divisions)
        trends = Groups(division, seasons.totals[fished], count)
        yearly = seasons.mean(catchability)[fished]
        freedom = len(fished) - 2 * count
        if freedom < _FEWEST_FOR_TREND:
            return []
        scale = np.sum(trends.weights * trends.residuals(year, yearly) ** 2) / freedom
        information = trends.sum(trends.weights * trends.centred(year) ** 2)
        slope = trends.slope(year, yearly)
        sure = special.stdtrit(freedom, 1 - _FALSE_ALARMS) * np.sqrt(scale)
        clear = (slope * np.sqrt(information) > sure) | (slope @ information / np.sqrt(information.sum()) > sure)
        usual = Groups(fishing.opening_season // len(fishing.grid.years), weights, count).mean(self._falls / effort)
        growing = clear & (usual > 0) & (slope * np.ptp(year) > _NOTABLE * usual)
        words = Message(
            "Each logged trap takes a growing share of the stock. Either the fleet is more efficient, and recent catch "
            "rates overstate the stock, or fewer sets are logged."
        )
        return [of_divisions(fishing.grid, growing, words)] if growing.any() else []

    @cached_property
    def _falls(self) -> Array:
        """How far each opening's catch rate falls from its start to its end, as a share of its mean."""
        fishing = self.fishing
        slope = fishing.by_opening.slope(self._spent, fishing.rows["catch_kg"] / fishing.standard_traps)
        return np.asarray(np.nan_to_num(-slope / fishing.opening_rate))

    @cached_property
    def _spent(self) -> Array:
        return effort_spent(self.fishing.opening, self.fishing.rows["day"], self.fishing.rows["traps"])

    @property
    def _opening_excess(self) -> Array:
        """For each division, the share by which an area's catch rate usually opens above its mean for the season."""
        fishing = self.fishing
        division = fishing.opening_season // len(fishing.grid.years)
        return np.maximum(Groups(division, fishing.by_opening.totals).mean(self._falls) / 2, 0)[:, None]

    @cached_property
    def _usual_soak(self) -> Array:
        fishing = self.fishing
        divisions = Groups(fishing.division, fishing.rows["traps"], len(fishing.grid.divisions))
        return divisions.mean(fishing.power.soak)[:, None]

    def _soak_effect(self, soak_days: float) -> float:
        fishing = self.fishing
        classes = Groups(fishing.soak_class, fishing.rows["traps"])
        soaks = fishing.rows["soak_days"]
        if not soaks.min() <= soak_days <= soaks.max():
            raise InputError(Message("“standard_soak_days” is outside the soak times that the logbooks hold."))
        seen = classes.totals > 0
        return float(np.interp(soak_days, classes.mean(soaks)[seen], classes.mean(fishing.power.soak)[seen]))

    @cached_property
    def _openings(self) -> tuple[Array, Array]:
        """Each opening's mean rate over its days, however the effort fell among them, and that mean's variance."""
        fishing = self.fishing
        periods = Groups(fishing.period, fishing.standard_traps)
        opening = periods.shared(fishing.opening)
        rate = periods.sum(fishing.rows["catch_kg"]) / periods.totals
        days = Groups(opening, self._days_open(periods))
        mean = days.mean(rate)
        sets = periods.totals**2 / periods.sum(periods.weights**2)  # Kish's effective number
        shares = days.weights / days.totals[opening]
        return mean, mean**2 * self._dispersion(periods, sets) * days.sum(shares**2 / sets)

    def _days_open(self, periods: Groups) -> Array:
        """How many of each period's days lie between its opening's first and last, stragglers aside."""
        fishing = self.fishing
        day = np.floor(fishing.rows["day"])
        counted = untrimmed(self._spent, _STRAGGLERS)
        first = np.full(len(fishing.opening_kg), np.inf)
        last = -first
        np.minimum.at(first, fishing.opening[counted], day[counted])
        np.maximum.at(last, fishing.opening[counted], day[counted])
        start = day - (day - 1) % fishing.period_days
        end = start + fishing.period_days - 1
        inside = np.minimum(end, last[fishing.opening]) - np.maximum(start, first[fishing.opening]) + 1
        return periods.mean(np.maximum(inside, 0))

    def _dispersion(self, periods: Groups, sets: Array) -> Array:
        """For each opening, its division's squared CV of one set: from sets, or from periods if that is more.

        Sets of one trip or one day are alike, which only the scatter among periods shows.
        """
        fishing = self.fishing
        relative = np.nan_to_num(self.residuals / fishing.opening_rate[fishing.opening])
        division = fishing.opening_season // len(fishing.grid.years)

        def pooled(opening: np.ndarray, squares: Array) -> Array:
            freedom = np.bincount(division, np.maximum(np.bincount(opening) - 2, 0))
            return np.where(freedom > 0, np.bincount(division[opening], squares) / freedom, np.nan)

        among_periods = pooled(periods.shared(fishing.opening), sets * periods.mean(relative) ** 2)
        return np.asarray(np.fmax(among_periods, pooled(fishing.opening, relative**2))[division])

    @cached_property
    def _weighted(self) -> _Weighted:
        """An area's weight is its usual share of the traps. A missing one is its usual rate times the year's effect."""
        fishing = self.fishing
        mean, variance, inferred, missing = np.full((4, *fishing.grid.shape), np.nan)
        linked = True
        traps = fishing.by_opening.sum(fishing.rows["traps"])
        tables = (fishing.by_area_and_year(values) for values in (*self._openings, traps))
        for (row, rates), (_, variances), (_, efforts) in zip(*tables, strict=True):
            present = known(rates)
            usual = area_and_year_effects(efforts)[0]
            weights = usual / usual.sum()
            fitted = np.outer(*area_and_year_effects(rates))
            filled = weights[:, None] * np.where(present, 0, fitted)
            mean[row] = np.where(present.any(axis=0), weights @ np.where(present, rates, fitted), np.nan)
            variance[row] = weights**2 @ np.where(present, variances, 0)
            variance[row] += filling_variance(filled, np.where(present, fitted, 0), relative_scatter(rates, fitted))
            inferred[row] = filled.sum(axis=0)
            missing[row] = np.where(present.any(axis=0), weights @ ~present, np.nan)
            linked &= _linked(present[:, present.any(axis=0)])
        return _Weighted(mean, variance, inferred, missing, linked)


def _linked(present: Mask) -> bool:
    years = np.arange(present.shape[1]) == 0
    for _ in range(present.shape[1]):
        years = present[present[:, years].any(axis=1)].any(axis=0)
    return bool(years.all())

"""Change in ratio (Eqs. 12 and 13): as recruits are caught, they grow scarce beside those just under legal size."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.mixed import (
    QUASI_BINOMIAL,
    Factor,
    Linear,
    MixedModel,
    Prediction,
    Random,
    Smooth,
    Term,
    fit_mixed,
)

_FEWEST_FOR_A_TREND = 4
_FEWEST_FOR_A_CURVE = 8
_LEAST_DEPLETION = -1
_MOST_DEPLETION = 6
_LEAST_RATE = 0.1  # keeps an LFA whose ratio barely falls from seeming to hold all the lobster


@dataclass(frozen=True)
class RatioFit:
    """Depletion is −ln(1 − exploitation rate), one for each year."""

    depletion: Array
    margin: Array  # half of its 95% interval
    model: MixedModel
    converged: bool


def shared_curve(periods: Rows) -> RatioFit:
    """Eq. 12 as printed: every year follows one curve against the tonnes landed so far.

    `periods` has `year`, `ratio`, `measured`, `caught` (the share of the season's catch so far) and `landings` (the
    season's total).
    """
    years, first = np.unique(periods["year"], return_index=True)
    data = {"year": periods["year"], "landed_t": periods["caught"] * periods["landings"]}
    terms: list[Term] = [Random("year"), Smooth("landed_t", k=3, sp=0.5)]
    model = fit_mixed(periods["ratio"], data, terms, family=QUASI_BINOMIAL)
    # Eq. 13 takes the season's greatest rate, which is its last unless the curve turns.
    steps = np.linspace(0, 1, 41)
    path = model.predict({"landed_t": np.outer(periods["landings"][first], steps).ravel()}, without=["year"])
    starts = np.arange(len(years)) * len(steps)
    lowest = starts + 1 + path.estimate.reshape(len(years), -1)[:, 1:].argmin(axis=1)
    unit = np.eye(len(path.estimate))
    fall = path.combine(unit[starts] - unit[lowest])
    return RatioFit(fall.estimate, fall.t_95 * fall.error, model, model.converged and model.identifiable)


def yearly_curves(periods: Rows) -> RatioFit:
    """Claytor and Allard's (2003) curve: logit p = logit p₀ + ln(1 − rate × share caught), with a rate for each year.

    Years vary at random about a trend, so a poorly sampled one leans on the rest.
    """
    curves = _Curves(periods, levels=[], by_area=False)
    model, converged = curves.fit()
    found = curves.depletion(model, {"year": curves.years})
    depletion = np.clip(found.estimate, _LEAST_DEPLETION, _MOST_DEPLETION)
    return RatioFit(depletion, found.t_95 * found.error, model, converged)


def area_curves(periods: Rows, catches: Rows) -> RatioFit:
    """The same curve in each LFA, against its own catch, from a starting ratio for the LFA and the kind of trap.

    `periods` also has `lfa` and `trap`. `catches` has the lobster `kept` in each `lfa`, for every `year` of `periods`.
    The region's rate is its catch, over the sum of each LFA's catch ÷ rate.
    """
    frame = periods.frame()
    by_area = frame["lfa"].nunique() > 1
    levels: list[Term] = [Factor("lfa")] if by_area else []
    if frame.groupby("lfa")["trap"].nunique().max() > 1:  # otherwise each LFA's own level holds its trap's
        levels.append(Factor("trap"))
    if by_area and frame["year"].nunique() > 1:
        levels.append(Random("season"))
    curves = _Curves(Rows.of(**periods.columns, season=frame.groupby(["year", "lfa"]).ngroup()), levels, by_area)
    model, converged = curves.fit()
    found = curves.depletion(model, {"year": catches["year"], "lfa": catches["lfa"]})
    left = np.exp(-np.clip(found.estimate, _LEAST_DEPLETION, _MOST_DEPLETION))
    opening = (catches["year"] == curves.years[:, None]) * catches["kept"] / np.maximum(1 - left, _LEAST_RATE)
    closing = opening * left
    error = found.combine(closing / closing.sum(axis=1, keepdims=True)).error
    return RatioFit(np.log(opening.sum(axis=1) / closing.sum(axis=1)), found.t_95 * error, model, converged)


@dataclass(frozen=True)
class _Curves:
    """Each Gauss–Newton step is one mixed model, whose slope on the curve's derivative is the depletion."""

    periods: Rows
    levels: list[Term]  # what moves the starting ratio, besides the year
    by_area: bool  # whether LFAs differ in their depletion

    @property
    def years(self) -> Array:
        return np.unique(self.periods["year"])

    @property
    def powers(self) -> range:
        return range(1 + (len(self.years) >= _FEWEST_FOR_A_TREND) + (len(self.years) >= _FEWEST_FOR_A_CURVE))

    def fit(self) -> tuple[MixedModel, bool]:
        """The last step's model, and whether the steps settled."""
        periods = self.periods
        terms: list[Term] = [Linear(f"slope{power}") for power in self.powers]
        if len(self.years) > 1:
            terms += [Random("year"), Random("year", slope="slope0")]
        if self.by_area:
            terms.append(Random("lfa", slope="slope0"))
        depletion = np.full(len(periods), _first_guess(periods))
        for step in range(40):
            left = 1 + np.expm1(-depletion) * periods["caught"]
            slope = -periods["caught"] * np.exp(-depletion) / left
            model = fit_mixed(
                periods["ratio"],
                {**periods.columns, **self._slopes(periods["year"], slope)},
                [*terms, *self.levels],
                family=QUASI_BINOMIAL,
                weights=periods["measured"],
                offset=np.log(left) - slope * depletion,
            )
            found = self.depletion(model, periods.columns)
            change = np.clip(found.estimate, _LEAST_DEPLETION, _MOST_DEPLETION) - depletion
            settled = bool(np.all(np.abs(change) < 0.03 * found.error + 1e-4))
            if settled or not np.isfinite(change).all():
                break
            depletion = depletion + change * (1 if step < 5 else 0.5)
        return model, settled and model.converged and model.identifiable

    def depletion(self, model: MixedModel, rows: Mapping[str, Array]) -> Prediction:
        """Each row is predicted with a slope of one, and then of zero. The difference is its depletion."""
        from scipy import sparse

        count = len(rows["year"])
        twice = {name: np.tile(values, 2) for name, values in rows.items()}
        ends = twice | self._slopes(twice["year"], np.repeat([1.0, 0], count))
        unit = sparse.eye_array(count)
        return model.predict(ends, [term.name for term in self.levels]).combine(sparse.hstack([unit, -unit]))

    def _slopes(self, year: Array, slope: Array) -> dict[str, Array]:
        time = (year - self.years.mean()) / max(np.ptp(self.years), 1)
        return {f"slope{power}": slope * time**power for power in self.powers}


def _first_guess(periods: Rows) -> float:
    """One depletion for every year: from a straight line through the logits, once each year's mean is taken out."""
    logit = special.logit((periods["ratio"] * periods["measured"] + 0.5) / (periods["measured"] + 1))
    caught = periods["caught"] - periods.frame().groupby("year")["caught"].transform("mean")
    slope = (caught @ logit) / max(caught @ caught, 1e-9)
    return float(np.clip(-slope, 0.1, 2))

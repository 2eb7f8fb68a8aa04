"""Change in ratio (Eqs. 12 and 13): as recruits are caught, they grow scarce beside those just under legal size."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.mixed import QUASI_BINOMIAL, Linear, MixedModel, Random, Smooth, Term, fit_mixed

_FEWEST_FOR_A_TREND = 4
_FEWEST_FOR_A_CURVE = 8
_LEAST_DEPLETION = -1
_MOST_DEPLETION = 6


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

    Years vary at random about a trend, so a poorly sampled one leans on the rest. Each Gauss–Newton step is one mixed
    model, whose slope on the curve's derivative is the depletion.
    """
    years, place = np.unique(periods["year"], return_inverse=True)
    time = (years - years.mean()) / max(np.ptp(years), 1)
    powers = range(1 + (len(years) >= _FEWEST_FOR_A_TREND) + (len(years) >= _FEWEST_FOR_A_CURVE))
    terms: list[Term] = [Linear(f"slope{power}") for power in powers]
    if len(years) > 1:
        terms += [Random("year"), Random("year", slope="slope0")]

    def columns(at: NDArray[np.intp], slope: Array) -> dict[str, Array]:
        return {"year": years[at], **{f"slope{power}": slope * time[at] ** power for power in powers}}

    # Each year with a slope of one, and then of zero. The difference is its depletion.
    ends = columns(np.tile(np.arange(len(years)), 2), np.repeat([1.0, 0], len(years)))
    unit = np.eye(len(years))
    depletion = np.full(len(years), _first_guess(periods))
    for step in range(40):
        left = 1 + np.expm1(-depletion[place]) * periods["caught"]
        slope = -periods["caught"] * np.exp(-depletion[place]) / left
        model = fit_mixed(
            periods["ratio"],
            columns(place, slope),
            terms,
            family=QUASI_BINOMIAL,
            weights=periods["measured"],
            offset=np.log(left) - slope * depletion[place],
        )
        found = model.predict(ends).combine(np.hstack([unit, -unit]))
        change = np.clip(found.estimate, _LEAST_DEPLETION, _MOST_DEPLETION) - depletion
        settled = bool(np.all(np.abs(change) < 0.03 * found.error + 1e-4))
        if settled or not np.isfinite(change).all():
            break
        depletion = depletion + change * (1 if step < 5 else 0.5)
    converged = settled and model.converged and model.identifiable
    return RatioFit(depletion + change, found.t_95 * found.error, model, converged)


def _first_guess(periods: Rows) -> float:
    """One depletion for every year: from a straight line through the logits, once each year's mean is taken out."""
    logit = special.logit((periods["ratio"] * periods["measured"] + 0.5) / (periods["measured"] + 1))
    caught = periods["caught"] - periods.frame().groupby("year")["caught"].transform("mean")
    slope = (caught @ logit) / max(caught @ caught, 1e-9)
    return float(np.clip(-slope, 0.1, 2))

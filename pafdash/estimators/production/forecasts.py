"""What follows from the Schaefer posterior: reference points, and projections under chosen catches."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import YEAR, Array
from pafdash.estimators.fit import Field, Layer, Plot, ResultTable, significant
from pafdash.estimators.production.model import next_depletion
from pafdash.estimators.stages import State, run_years
from pafdash.messages import CHANCE, Message

QUANTILES = (0.5, 0.025, 0.975)


@dataclass(frozen=True)
class Posterior:
    """Each has shape (draws,), but for `depletion`. K is in the catch's unit, and variances are on the log scale."""

    r: Array
    k: Array
    q: Array
    process_variance: Array
    observation_variance: Array
    depletion: Array  # B / K, years × draws


def stochastic_reference_points(r: Array, k: Array, variance: Array) -> tuple[Array, Array, Array]:
    """MSY, Bmsy and Fmsy, lowered for process error to first order (Bousquet et al. 2008). None goes below zero."""
    msy = r * k / 4 * (1 - 4 * variance / (r * (4 - r)))
    bmsy = k / 2 * (1 - 8 * variance / (r * (4 - r) ** 2))
    fmsy = r / 2 - 2 * (2 - r) * variance / (4 - r) ** 2
    return np.maximum(msy, 0), np.maximum(bmsy, 0), np.maximum(fmsy, 0)


def project(
    posterior: Posterior, last_catch: float, catches: Sequence[float], years: range, random: np.random.Generator
) -> tuple[ResultTable, Plot]:
    """The first year follows the last real catch. Every choice of catch meets the same process errors."""
    r = posterior.r
    k = posterior.k
    errors = np.exp(np.sqrt(posterior.process_variance) * random.standard_normal((len(years), len(r))))

    def grow(state: State) -> State:
        return {"depletion": next_depletion(state["depletion"], r, state["catch"] / k) * state["error"]}

    rows = []
    layers = []
    for catch in catches:
        taken = [last_catch, *[catch] * (len(years) - 1)]
        given = ({"catch": each, "error": error} for each, error in zip(taken, errors, strict=True))
        states = run_years({"depletion": posterior.depletion[-1]}, {"project": grow}, {}, given)
        path = [
            (catch, year, *np.quantile(state["depletion"] * k, QUANTILES), (state["depletion"] < 0.5).mean())
            for year, state in zip(years, states, strict=True)
        ]
        rows += path
        label = Message("Catch of {catch}", catch=significant(max(catches))(catch))
        layers.append(Layer("line", list(years), [step[2] for step in path], label=label))
    catch_column, year_column, biomass, lower, upper, below = zip(*rows, strict=True)
    shown = significant(float(np.median(k)))
    title = Message("Projected biomass")
    fields = (
        Field("catch", Message("Yearly catch"), catch_column, significant(max(catches))),
        Field("year", YEAR.meaning, year_column),
        Field("biomass", Message("Biomass"), biomass, shown),
        Field("biomass_lower", Message("Lower limit"), lower, shown),
        Field("biomass_upper", Message("Upper limit"), upper, shown),
        Field("chance_below_bmsy", Message("Chance of being below Bmsy"), below, CHANCE),
    )
    note = Message("Lines are medians. The table of projections has their intervals.")
    plot = Plot("projections", title, YEAR.meaning, Message("Biomass"), tuple(layers), "year", note)
    return ResultTable("projections", title, fields), plot

"""The exploitation rates at which catch rates and discards turn for the worse: the basis of the removal references."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.estimators.contract import Array, Estimator, Run, Setting, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Fit, Plot, failed
from pafdash.estimators.nl_crab import yearly
from pafdash.estimators.nl_crab.candidates import (
    PUBLISHED_NOTE,
    UNKNOWN,
    Candidate,
    Estimate,
    bare,
    beside_published,
    crossing,
    within,
)
from pafdash.estimators.nl_crab.climate import LAG_NOTE, LAGS, NAO
from pafdash.estimators.nl_crab.nao_regressions import (
    BEYOND_CLIMATE,
    TOO_FEW,
    PooledLine,
    climate_of,
    exploitation_of,
    pooled,
)
from pafdash.estimators.nl_crab.simulation import draws
from pafdash.estimators.nl_crab.tables import PAPER
from pafdash.estimators.nl_crab.yearly import EXPLOITATION, DivisionYears, lagged
from pafdash.estimators.regression import Regression
from pafdash.messages import Format, Message, Wording

Breaks = tuple[Estimate, Estimate]  # low, high


@dataclass(frozen=True)
class _Analysis:
    words: Wording
    worse: int  # the sign of a bad outcome, and so of the expected slope
    low_is_even: bool  # the low break is where the line crosses zero, and not where a good outcome is likely
    published: tuple[float, float]


_ANALYSES = {
    "residual": _Analysis(BEYOND_CLIMATE, -1, False, (0.21, 0.63)),
    "cpue_change": _Analysis(Message("Change in catch rate (%)"), -1, True, (0.30, 0.62)),
    "discard_change": _Analysis(Message("Change in discards (%)"), 1, True, (0.20, 0.65)),
}
_PUBLISHED_MEANS = 0.24, 0.63
_BREAKS: dict[str, Wording] = {"low": Message("Low break"), "high": Message("High break")}


def breaks_of(line: Regression, worse: int, low_is_even: bool, chance: float) -> Breaks:
    """The low and high breaks, as exploitation rates from 0 to 1, on a line of outcomes against exploitation.

    The high break is where a year has this `chance` of a bad outcome. `worse` and `low_is_even` are as in `_Analysis`.
    """
    if worse * line.coefficients[1] <= 0:
        return UNKNOWN, UNKNOWN
    residual_sd = np.sqrt(line.residuals @ line.residuals / line.freedom)
    likely = worse * special.ndtri(chance) * residual_sd
    low, high = (
        within(crossing(line.coefficients, line.covariance, level, level / np.sqrt(2 * line.freedom)), 1)
        for level in (0 if low_is_even else -likely, likely)
    )
    return low, high


def _percent_change(values: Array, change: str) -> Array:
    return lagged(100 * (values / lagged(values) - 1), -1 if change == "next" else 0)


def _candidates(breaks: Mapping[str, Breaks]) -> list[Candidate]:
    candidates = []
    for name, analysis in _ANALYSES.items():
        candidates += _pair(name, analysis.words, breaks[name], analysis.published)
    low, high = np.mean(list(breaks.values()), axis=0)[:, 0]
    return candidates + _pair("mean", Message("Mean of the three"), (bare(low), bare(high)), _PUBLISHED_MEANS)


def _pair(name: str, words: Wording, found: Breaks, published: tuple[float, float]) -> list[Candidate]:
    return [
        Candidate({"analysis": (name, words), "break": end}, estimate, figure, Format(2))
        for end, estimate, figure in zip(_BREAKS.items(), found, published, strict=True)
    ]


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    series = tables["series"]
    yearly.refuse_proportions(series, "series")
    grid = DivisionYears.of(series)
    rate = exploitation_of(grid, tables)
    outcomes = {
        "residual": climate_of(grid, tables, settings)[1],
        "cpue_change": _percent_change(grid.spread(series, "cpue"), settings["change"]),
        "discard_change": _percent_change(grid.spread(series, "discards"), settings["change"]),
    }
    breaks = dict.fromkeys(_ANALYSES, (UNKNOWN, UNKNOWN))
    plots: list[Plot] = []
    warnings = []
    for name, analysis in _ANALYSES.items():
        fit = pooled(rate, outcomes[name])
        if fit:
            breaks[name] = breaks_of(fit.line, analysis.worse, analysis.low_is_even, settings["chance"])
            plots += fit.plots(name, analysis.words, EXPLOITATION)
        if problem := _problem(fit, analysis, breaks[name]):
            warnings.append(Message("{name}: {problem}", name=analysis.words, problem=problem))
    if not plots:
        return failed(Check("enough_data", False, TOO_FEW))
    candidates = _candidates(breaks)
    values = tuple(each.value for each in candidates if each.known)
    summary = Message("The data give {count} of the paper’s {all} candidates.", count=len(values), all=len(candidates))
    headings = {"analysis": Message("Outcome"), "break": Message("Break")}
    return Fit(
        summary=summary,
        values=values,
        checks=(Check("breaks", bool(values), summary),),
        tables=(beside_published("breaks", Message("Breaks in the exploitation rate index"), headings, candidates),),
        plots=tuple(plots),
        warnings=tuple(warnings),
        notes=(
            Message(
                "The paper placed its breaks partly by eye. We put the high one where a bad outcome has the chosen "
                "chance. The low one is where a good residual has that chance or, for changes, where the line crosses "
                "zero. At 75%, the paper’s Table 2 gives 0.20 and 0.63, against its own 0.21 and 0.63."
            ),
            Message("The paper does not say which year’s change it sets against exploitation, so a setting decides."),
            LAG_NOTE,
            PUBLISHED_NOTE,
        ),
    )


def _problem(fit: PooledLine | None, analysis: _Analysis, breaks: Breaks) -> Message | None:
    if not fit:
        return TOO_FEW
    if min(analysis.worse * limit for limit in fit.line.coefficient(1)) <= 0:
        return Message("It does not clearly worsen as exploitation rises, so any break is unreliable.")
    if np.isnan(breaks).any():
        return Message("A break falls outside 0 to 1, so it is left blank.")
    return None


def simulate(random: Generator) -> Simulated:
    """The true breaks follow from the slopes and errors in `draws.fished`, at a chance of 75%."""
    quartile = float(special.ndtri(0.75))
    reach = quartile * 1.5 / 8
    truth = {
        "residual_low": draws.MIDDLE_RATE - reach,
        "residual_high": draws.MIDDLE_RATE + reach,
        "discard_change_low": 0.4,
        "discard_change_high": 0.4 + quartile * 0.08 / 0.4,
    }
    return Simulated(draws.fished(random), truth)


EXPLOITATION_BREAKS = Estimator(
    name="exploitation-breaks",
    title=Message("Breaks in the exploitation rate index"),
    purpose=Message("Finds the exploitation rates at which crab catch rates and discards turn for the worse."),
    citation=PAPER,
    tables=(
        yearly.yearly_table("series", yearly.CPUE, yearly.BIOMASS, yearly.LANDINGS, yearly.optional(yearly.DISCARDS)),
        NAO,
    ),
    settings=(
        Setting("chance", Message("Chance at which an outcome is likely"), 0.75, minimum=0.5, maximum=0.99),
        Setting(
            "change",
            Message("Compare a year’s exploitation with the change"),
            "same",
            "choice",
            choices={"same": Message("Since the year before"), "next": Message("By the year after")},
        ),
        *LAGS,
    ),
    compute=_compute,
    unit_column="division",
    simulate=simulate,
    order=190,
)

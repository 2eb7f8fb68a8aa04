"""Next year's stock is (B + r·B·(1 − B ÷ K) − catch) × a lognormal error whose median is 1."""

import math
from statistics import median
from typing import cast

import numpy as np

from pafdash.messages import TONNES, InputError, Message, Wording
from pafdash.packs.outlook import ProductionFit
from pafdash.policy.expression import Expr, constant, exp, maximum, minimum, variable, where
from pafdash.policy.recruitment import SPELL_YEARS, Productivity, spell_departure
from pafdash.provenance import Provenance
from pafdash.simulation.draws import normal
from pafdash.simulation.loop import BIOMASS_T, CATCH_T, TAC_T
from pafdash.simulation.models.model import Basis, Model, NoModelError

ASSUMED_PROCESS_ERROR = 0.1
OFF_SCALE = 2  # times, between the model's figure and the survey's
_OVERSHOOTS = Message(
    "With r at 1 or more, this model overshoots K and falls back, so a small catch can seem to lower a later risk. "
    "That comes from its yearly steps, and is no reason to fish."
)


def production_model(basis: Basis) -> Model:
    """From the latest fit that saw no later year than the scenario's. A typed `r` or `k` replaces its draws."""
    settings = basis.settings
    typed = "r" in settings and "k" in settings
    fit = None if typed else _fit_for(basis)
    posterior = {"r": fit.r, "k": fit.k_t, "process_error": fit.process_sd} if fit else {}
    draws = {name: values for name, values in posterior.items() if name not in settings}
    used = {name: median(draws[name]) if name in draws else settings.get(name) for name in ("r", "k", "process_error")}
    if math.isnan(used["process_error"]):
        used["process_error"] = ASSUMED_PROCESS_ERROR
    r, k_t, process_sd = (variable(f"fit:{name}") if name in draws else constant(used[name]) for name in used)
    _check_scale(basis, fit, used["k"])

    start_t = basis.biomass.at(normal("biomass"))
    from_fit = fit is not None and fit.year == basis.scenario.year and "biomass_cv" not in settings
    if fit and from_fit:
        draws["biomass"] = fit.biomass_t
        recorded_t = basis.series.at(fit.year)
        start_t = variable("fit:biomass") * (basis.survey_t / recorded_t if recorded_t > 0 else 1)
    grown_t = maximum(BIOMASS_T + r * BIOMASS_T * (1 - BIOMASS_T / k_t), 0)
    # A fleet that takes the whole stock leaves nothing to grow.
    left_t = where(CATCH_T < BIOMASS_T, variable("grown_t") - CATCH_T, 0)
    shift = _productivity_shift(basis, used["r"], used["k"])
    next_t: Expr = left_t * exp(shift + process_sd * normal("process"))
    provenance: Provenance = "simulated" if fit and fit.simulated else "user" if basis.saved("fits") else "recomputed"
    return Model(
        name="production",
        start={"biomass_t": start_t},
        implement={"grown_t": grown_t, "catch_t": minimum(TAC_T, BIOMASS_T, grown_t)},
        project={"next_t": next_t},
        given={f"fit:{name}": np.array(values) for name, values in draws.items()},
        points=basis.points,
        used=used | {"productivity": settings.get("productivity")} | ({} if from_fit else {"biomass_cv": basis.cv}),
        assumptions=_assumptions(basis, fit, from_fit),
        warnings=(
            *(fit.cautions if fit else ()),
            *(() if from_fit else basis.cv_warnings),
            *([_OVERSHOOTS] if used["r"] >= 1 else []),
        ),
        provenances=(provenance,),
    )


def _fit_for(basis: Basis) -> ProductionFit:
    fits = [fit for fit in basis.stored.fits if fit.year <= basis.scenario.year]
    if fits:
        return max(fits, key=lambda fit: fit.year)
    if basis.stored.fits:
        first = min(fit.year for fit in basis.stored.fits)
        raise NoModelError(
            Message("The saved fit saw data up to {year}. Start from that survey or later, or set r and k.", year=first)
        )
    raise NoModelError(Message("The production model needs both r and k, or a saved fit to the biomass itself."))


def _check_scale(basis: Basis, fit: ProductionFit | None, k_t: float) -> None:
    """Reference points and TACs are on the survey's scale, so a model on another would mislead."""
    surveyed_t = basis.series.at(fit.year) if fit else math.nan
    if fit and surveyed_t > 0 and not 1 / OFF_SCALE <= median(fit.biomass_t) / surveyed_t <= OFF_SCALE:
        raise InputError(
            Message(
                "The fit puts the stock at {fitted} where the survey finds {surveyed}, so it is not on the stock’s own "
                "scale. Fit it again with absolute=yes.",
                fitted=TONNES(median(fit.biomass_t)),
                surveyed=TONNES(surveyed_t),
            )
        )
    if basis.survey_t > OFF_SCALE * k_t:
        raise InputError(
            Message(
                "k is {k}, under half of the survey’s {surveyed}, so it is not on the stock’s own scale. Give it in "
                "tonnes.",
                k=TONNES(k_t),
                surveyed=TONNES(basis.survey_t),
            )
        )


def _productivity_shift(basis: Basis, r: float, k_t: float) -> float:
    """On the log scale: how much better than usual the stock did against the model, in the chosen spell."""
    productivity = cast(Productivity, basis.settings.choice("productivity"))
    if productivity == "average":
        return 0
    surprises = {}
    for year, found_t in basis.series.values.items():
        before_t = basis.series.at(year - 1)
        expected_t = before_t + r * before_t * (1 - before_t / k_t) - basis.record.landed_before(year)
        if year <= basis.scenario.year and expected_t > 0 and found_t > 0:
            surprises[year] = math.log(found_t / expected_t)
    if len(surprises) <= SPELL_YEARS:
        raise InputError(
            Message("productivity needs over {count} years of biomass and landings.", count=SPELL_YEARS + 1)
        )
    return spell_departure(surprises, productivity)


def _assumptions(basis: Basis, fit: ProductionFit | None, from_fit: bool) -> tuple[Wording, ...]:
    found: list[Wording] = [
        Message("Each year the stock grows by r × B × (1 − B ÷ K), loses the catch, and has a good or a bad year."),
        Message("A catch of the whole stock leaves nothing to grow."),
        Message("r and K are drawn from a fit to the data up to {year}, unless you have set them.", year=fit.year)
        if fit
        else Message("r and K are your own, and are taken as exact."),
        Message("The stock starts from that fit’s biomass, and not from the survey alone.")
        if from_fit
        else Message("The stock starts from the survey, with its error."),
    ]
    if not fit and "process_error" not in basis.settings:
        found.append(Message("The process error is assumed, and not estimated."))
    return tuple(found)

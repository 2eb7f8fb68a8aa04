"""Next year's stock is B × (1 − loss) − catch + recruits, as in DFO's risk analysis of southern Gulf snow crab."""

import math
from dataclasses import replace
from typing import cast

from pafdash.messages import ROUND_RATE, TONNES, WHOLE_PERCENT, Message, Wording
from pafdash.packs.outlook import figure_origin
from pafdash.policy.carry_over import Lognormal, NextYear
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import MISSING, Expr, constant, exp, maximum, minimum, power, surely, variable, where
from pafdash.policy.recruitment import FEWEST_PAIRS, Autoregression, Productivity, fit_autoregression
from pafdash.provenance import Provenance
from pafdash.rules.frameworks.harvest_curve.record import recruits_after
from pafdash.rules.frameworks.harvest_curve.risk_inputs import LOSS, recruits_of
from pafdash.rules.frameworks.harvest_curve.risks import NO_FORECAST
from pafdash.simulation.draws import normal
from pafdash.simulation.loop import BIOMASS_T, CATCH_T, TAC_T, Outputs
from pafdash.simulation.models.model import Basis, Model, NoModelError, log_sd, target_is_limit
from pafdash.simulation.rule_stage import TREND

_STEEPEST_DRAWN_SLOPE = 0.95
_RARELY = 0.001


def carry_over_model(basis: Basis) -> Model:
    """Raises `NoModelError` without a loss, or with neither a forecast of recruits nor a record of them."""
    settings = basis.settings
    year = basis.scenario.year
    usual_loss = basis.record.loss(year)
    loss = settings.get("loss", basis.scenario.changes.get(LOSS, usual_loss) if _has_loss(basis) else usual_loss)
    if math.isnan(loss):
        raise NoModelError(Message("The carry-over model needs the yearly loss: set loss, such as loss=0.3."))
    all_implied = settings.choice("survival") == "average"
    recruits_t = basis.record.recruits_t(year, loss if math.isnan(usual_loss) else usual_loss, all_implied)
    fit = fit_autoregression(recruits_t, cast(Productivity, settings.choice("productivity")))
    if fit and "process_error" in settings:
        fit = replace(fit, sd=settings.get("process_error"), sd_error=0)
    forecast = _forecast(basis)
    mean_t, first_sd = forecast or recruits_after(fit, year)
    if math.isnan(mean_t + first_sd):
        raise NoModelError(
            Message(
                "The carry-over model needs a forecast of recruits with its standard error, or {count} years in a row "
                "of biomass and landings.",
                count=FEWEST_PAIRS + 2,
            )
        )
    first = Lognormal(constant(mean_t), constant(first_sd))
    survival = Lognormal(constant(1 - loss), constant(settings.get("survival_error")))
    survivors_t = BIOMASS_T * (survival.at(normal("survival")) if settings.get("survival_error") else 1 - loss)
    residual_t = variable("survivors_t") - CATCH_T
    log_recruits = variable("log_median") + variable("log_sd") * normal("recruits")
    new_t = exp(log_recruits)
    level = variable("level")
    later_sd = fit.sd if fit else settings.get("process_error", first_sd)
    used = {name: settings.get(name) for name in ("productivity", "survival", "survival_error")}
    drawn = _parameters(fit) if fit else {"level": first.log_median, "slope": constant(0), "sd": constant(later_sd)}
    foreseen = {"log_median": first.log_median, "log_sd": first.log_sd}
    return Model(
        name="carry-over",
        start={
            "biomass_t": basis.biomass.at(normal("biomass")),
            "last_recruits_t": constant(recruits_t.get(year, math.nan)),
            **drawn,
            **(_from_record(fit, drawn, year + 1) if fit and not forecast else foreseen),
        },
        implement={"survivors_t": survivors_t, "catch_t": minimum(TAC_T, survivors_t)},
        project={
            "residual_t": residual_t,
            "recruits_t": new_t,
            "next_t": residual_t + new_t,
            "rising": surely(new_t >= variable("last_recruits_t")),
            "next_log_median": level + variable("slope") * (log_recruits - level),
        },
        shifts={"log_median": "next_log_median", "log_sd": "sd", "last_recruits_t": "recruits_t"},
        points=basis.points,
        exact={} if basis.record.start_of_year else _first_year(basis, loss, first),
        limited_t=variable("residual_t"),
        present_t=_present_residual(basis, loss),
        left=_left(basis),
        used=used | {"loss": loss, "biomass_cv": basis.cv, "process_error": later_sd},
        assumptions=_assumptions(basis, loss, forecast, recruits_t if fit else {}),
        warnings=(*basis.cv_warnings, *([] if forecast else [NO_FORECAST])),
        provenances=_provenances(basis),
        foreseen_years=int(forecast is not None and not basis.record.start_of_year),
    )


def _has_loss(basis: Basis) -> bool:
    """Whether the rule's input of that name is the yearly loss, and not some series or parameter."""
    return not math.isnan(basis.record.usual_loss)


def _forecast(basis: Basis) -> tuple[float, float] | None:
    """Its mean and log SD, as the sandbox has them."""
    scenario = basis.scenario
    recruits = recruits_of(scenario.stock, scenario.unit, basis.record)
    evaluate = Evaluation(
        {entry.name: scenario.changes.get(entry.name, entry.observed_in(scenario.year)) for entry in recruits.inputs}
    )
    expected = recruits.expected
    return (evaluate(expected.mean), evaluate(expected.log_sd)) if evaluate.holds(recruits.foreseen) else None


def _parameters(fit: Autoregression) -> Outputs:
    """Each draw keeps its own for all of its years."""
    sd = fit.sd * exp(fit.sd_error * normal("sd"))
    slope = fit.slope + fit.slope_error * sd * normal("slope")
    return {
        "sd": sd,
        "level": fit.level + fit.level_error * sd * normal("level"),
        "slope": minimum(maximum(slope, -_STEEPEST_DRAWN_SLOPE), _STEEPEST_DRAWN_SLOPE),
    }


def _from_record(fit: Autoregression, drawn: Outputs, year: int) -> Outputs:
    """That year's recruits under each draw's own parameters, so that a draw with a low level starts low too."""
    departure = fit.last - drawn["level"]
    variance = constant(0)
    for _step in range(year - fit.last_year):
        departure = drawn["slope"] * departure
        variance = 1 + drawn["slope"] * drawn["slope"] * variance
    return {"log_median": drawn["level"] + departure, "log_sd": drawn["sd"] * power(variance, 0.5)}


def _first_year(basis: Basis, loss: float, recruits: Lognormal) -> Outputs:
    """By the sandbox's own expressions. A lognormal survival times a lognormal biomass is lognormal too."""
    points = basis.points
    survivors_sd = math.hypot(log_sd(basis.cv), basis.settings.get("survival_error"))
    next_year = NextYear(Lognormal(constant(basis.survey_t * (1 - loss)), constant(survivors_sd)), recruits)
    limit_risk = next_year.residual_below(points.limit, TAC_T)
    catch_fits = next_year.residual_below(0, TAC_T) < _RARELY  # otherwise it is cut, which only the draws allow for
    below_target = where(catch_fits, next_year.biomass_below(basis.target_t, TAC_T), MISSING)
    found = {
        "limit_risk": limit_risk,
        "critical": where(catch_fits, next_year.biomass_below(points.limit, TAC_T), MISSING),
        "below_target": limit_risk if target_is_limit(basis, points) else below_target,
    }
    if points.upper is not None:
        found["upper_risk"] = next_year.biomass_below(points.upper, TAC_T)
    return {name: where(variable("first"), value, MISSING) for name, value in found.items()}


def _present_residual(basis: Basis, loss: float) -> Expr:
    """What no fishing would leave, unless this survey found less of a residual."""
    surveyed = basis.record.residuals.get(basis.scenario.year)
    return minimum(BIOMASS_T * (1 - loss), *([surveyed.value] if surveyed else []))


def _left(basis: Basis) -> dict[str, str]:
    manifest = basis.scenario.stock.manifest
    residual = manifest.settings.get("projection", {}).get("residual") if _has_loss(basis) else None
    in_tonnes = {manifest.status.recruitment: "recruits_t", residual: "residual_t"}
    return {TREND: "rising"} | {name: in_tonnes[name] for name in manifest.measured_in("t") if name in in_tonnes}


def _provenances(basis: Basis) -> tuple[Provenance, ...]:
    record = basis.record
    behind = (record.biomass.observations, record.residuals, record.landings)
    origins = [found.origin for by_year in behind for year, found in by_year.items() if year <= basis.scenario.year]
    forecasts = [each for each in basis.stored.forecasts if each.year == basis.scenario.year]
    origins += [figure_origin(basis.scenario.stock, each) for each in forecasts]
    return tuple({origin.provenance for origin in origins})


def _assumptions(
    basis: Basis, loss: float, forecast: tuple[float, float] | None, recruits_t: dict[int, float]
) -> tuple[Wording, ...]:
    year = basis.scenario.year
    survivals = [ratio for each, ratio in basis.record.survivals.items() if each <= year]
    found: list[Wording] = [
        Message(
            "Each year, {loss} of the stock dies or leaves, the catch comes off the rest, and recruits are added.",
            loss=ROUND_RATE(loss),
        ),
        Message("The LRP is judged on the residual, before any recruits."),
    ]
    if len(survivals) > 1 and not basis.settings.get("survival_error"):
        found.append(
            Message(
                "Survival is held fixed, though it has run from {lowest} to {highest}. You can add that change.",
                lowest=WHOLE_PERCENT(min(survivals)),
                highest=WHOLE_PERCENT(max(survivals)),
            )
        )
    if forecast:
        found.append(
            Message("The recruits of {year} are the forecast, {tonnes}.", year=year + 1, tonnes=TONNES(forecast[0]))
        )
    first_drawn = year + 1 + bool(forecast)
    if not recruits_t:
        return (*found, Message("The record is too short, so that forecast stands for every later year too."))
    found.append(
        Message(
            "From {year}, recruits are drawn from the record of {first} to {last}, each year leaning on the last. "
            "That part is ours, and not the assessment’s.",
            year=first_drawn,
            first=min(recruits_t),
            last=max(recruits_t),
        )
    )
    if basis.settings.choice("survival") == "average" or not recruits_t.keys() & basis.record.residuals.keys():
        found.append(
            Message("Those recruits are implied by the surveys, so they take in the record’s average survival.")
        )
    else:
        found.append(Message("Those recruits are as surveyed, which assumes that the recent loss lasts."))
    return tuple(found)

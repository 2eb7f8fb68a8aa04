"""An outlook as the JSON that the command, the HTTP API and the Python API all return."""

import math
from collections.abc import Sequence
from dataclasses import asdict

from pafdash.advice.reports import Json, input_value
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import caveats_of
from pafdash.locale import Translator
from pafdash.messages import Wording
from pafdash.policy.evaluation import json_number
from pafdash.rules.cautions import cautions_in
from pafdash.simulation.asking import AskedOutlook
from pafdash.simulation.comparing import difference, if_survival_returns, risk_by_catch
from pafdash.simulation.effort import ESTIMATOR, OURS, EffortOutlook
from pafdash.simulation.outlook import Outlook, OutlookYear, Projection
from pafdash.simulation.rebuilding import rebuilding_of, years_to_target
from pafdash.simulation.settings import OUTLOOK_SETTINGS
from pafdash.simulation.track_record import track_record
from pafdash.simulation.wording import SIMULATED, assumptions_of, outlook_warnings, track_record_sentence


def outlook_report(asked: AskedOutlook | EffortOutlook, _: Translator, warnings: Sequence[Wording] = ()) -> Json:
    if isinstance(asked, EffortOutlook):
        return _effort_report(asked, _.evaluating(asked.scenario.evaluate), warnings)
    outlook = asked.outlook
    projections = [outlook.project(plan) for plan in asked.plans]
    other = if_survival_returns(outlook)
    rebuilding = rebuilding_of(outlook)
    record = track_record(outlook)
    return {
        **_heading(outlook.scenario),
        "model": outlook.model.name,
        "standing": outlook.standing,
        "timing": outlook.basis.stored.timing or "post-season",
        "ours_from": outlook.ours_from,
        "limit_t": outlook.model.points.limit,
        "upper_t": outlook.model.points.upper,
        "settings": {"model": outlook.model.name, **_settings(outlook)},
        "plans": {each.plan.text: _plan(outlook, each, projections[0], _) for each in projections},
        "if_survival_returns": other and {plan.text: _years(other.project(plan)) for plan in asked.plans},
        "risk_by_catch": [{**_year(years[0]), "catch_t": catch_t} for catch_t, years in risk_by_catch(outlook).items()],
        "rebuilding": rebuilding and asdict(rebuilding),
        "held": [entry.name for entry in outlook.rule.held] if outlook.rule else [],
        "track_record": {
            "sentence": _(track_record_sentence(outlook, record)),
            "scores": [asdict(score) | {"error_ratio": json_number(score.error_ratio)} for score in record.scores],
            "projections": [asdict(each) for each in record.projections],
        },
        "assumptions": [_.text(words) for words in assumptions_of(outlook)],
        "warnings": [_.text(words) for words in (*warnings, *outlook_warnings(outlook, projections))],
        "caveats": [_.text(words) for words in caveats_of(outlook.scenario)],
        "provenance": outlook.provenance,
    }


def _heading(scenario: Scenario) -> Json:
    stock = scenario.stock
    return {
        "stock": stock.id,
        "unit": scenario.unit.id,
        "year": scenario.year,
        "rule": scenario.rule.id,
        "digest": stock.digest,
    }


def _settings(outlook: Outlook) -> Json:
    used = {entry: outlook.used[name] for name, entry in OUTLOOK_SETTINGS.items() if name in outlook.used}
    return {entry.name: int(value) if entry.whole else input_value(entry, value) for entry, value in used.items()}


def _plan(outlook: Outlook, projection: Projection, first: Projection, _: Translator) -> Json:
    against = difference(projection, first)
    return {
        "description": _.text(projection.plan.words),
        **_years(projection),
        "total_value": json_number(outlook.dollars(projection.total_catch_t)),
        "years_to_target": years_to_target(outlook, projection.plan),
        "against_first_plan": {"cost_t": against.cost_t, "gain_t": against.gain_t, "biomass_t": against.biomass_t},
    }


def _years(projection: Projection) -> Json:
    return {"years": [_year(year) for year in projection.years], "total_catch_t": projection.total_catch_t}


def _year(year: OutlookYear) -> Json:
    return {
        "year": year.year,
        "catch_t": year.catch_t,
        "biomass_t": year.biomass_t,
        "biomass_t_lower": year.biomass_t_lower,
        "biomass_t_upper": year.biomass_t_upper,
        "probability": year.probability,
        "limit_risk": year.limit_risk,
        "upper_risk": json_number(year.upper_risk),
        "cut_chance": year.cut,
    }


def _effort_report(outlook: EffortOutlook, _: Translator, warnings: Sequence[Wording]) -> Json:
    scenario = outlook.scenario
    simulated = [SIMULATED] if scenario.provenance == "simulated" else []
    cautions = cautions_in(scenario.rule, scenario.year)
    return {
        **_heading(scenario),
        "model": ESTIMATOR,
        "standing": "exploratory",
        "settings": {},
        "plans": {},
        "yield_per_recruit": [
            {name: None if math.isnan(value) else value for name, value in asdict(row).items()} for row in outlook.rows
        ],
        "track_record": None,
        "assumptions": [_.text(words) for words in outlook.assumptions],
        "warnings": [_.text(words) for words in (*warnings, *simulated, *cautions, OURS)],
        "caveats": [_.text(words) for words in caveats_of(scenario)],
        "provenance": scenario.provenance,
    }

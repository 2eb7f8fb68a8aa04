"""Results as the JSON that the commands, the HTTP API and the Python API all return."""

from collections.abc import Sequence
from typing import Any

from pafdash.advice.analysis.published import PublishedYear
from pafdash.advice.catalogue import Catalogue, advice_years, rule_ids, rule_of
from pafdash.advice.demo_values import demo_inputs
from pafdash.advice.lights import LightRow, light_table
from pafdash.advice.scenario import Scenario, parameter_names, typed_inputs
from pafdash.advice.wording import caveats_of, role_notice, warnings_about
from pafdash.locale import Translator
from pafdash.messages import Quantity, Wording
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.evaluation import json_number
from pafdash.policy.expression import Expr
from pafdash.policy.zones import zone_name
from pafdash.rules.inputs import FLIP, Input
from pafdash.rules.rule import Rule

Json = dict[str, Any]


def advice_report(scenario: Scenario, _: Translator, warnings: Sequence[Wording] = ()) -> Json:
    with scenario.sharing_work() as evaluate:
        return _advice(scenario, _.evaluating(evaluate), warnings)


def _advice(scenario: Scenario, _: Translator, warnings: Sequence[Wording]) -> Json:
    rule = scenario.rule
    evaluate = scenario.evaluate
    inputs = {entry.name: input_value(entry, evaluate(entry.value)) for entry in typed_inputs(rule)}
    return {
        **_heading(scenario),
        "rule": rule.id,
        "role": rule.role,
        "role_notice": _(notice) if (notice := role_notice(scenario)) else None,
        "zone": zone_name(evaluate(rule.zone)),
        "zones": {name: zone_name(evaluate(zone)) for name, zone in rule.zones.items()},
        "removal_rate": json_number(evaluate(rule.removal_rate)),
        "tac_t": json_number(evaluate(rule.quota.tac_t)) if rule.quota else None,
        "inputs": inputs | ({FLIP: list(scenario.lights.flipped)} if scenario.lights.ranked else {}),
        "values": {name: json_number(evaluate(value)) for name, value in named_values(rule).items()},
        "steps": [
            {
                "id": step.id,
                "label": _.text(step.label),
                "value": json_number(_.value(step.quantity)),
                "unit": _unit(step.quantity, _),
                "operation": step.operation,
            }
            for step in rule.steps
            if evaluate.holds(step.when)
        ],
        "warnings": [_.text(warning) for warning in (*warnings, *warnings_about(scenario))],
        "caveats": [_.text(caveat) for caveat in (*caveats_of(scenario), *rule.readings)],
        "provenance": scenario.provenance,
        "demo_inputs": [entry.name for entry in demo_inputs(scenario)],
    }


def named_values(rule: Rule) -> dict[str, Expr]:
    quota = rule.quota
    if quota is None:
        return dict(rule.values)
    spans = {"tac_t_lower": quota.lower_t, "tac_t_upper": quota.upper_t}
    return {**spans, "tac_t_least": quota.least_t, "tac_t_most": quota.most_t, **rule.values}


def published_report(published: Sequence[PublishedYear]) -> list[Json]:
    return [{"year": each.year, "published": each.given, "rule": json_number(each.by_rule)} for each in published]


def lights_report(scenario: Scenario, _: Translator) -> Json:
    table = light_table(scenario)
    settings = scenario.lights

    def light(row: LightRow) -> Json:
        return {
            "name": _.text(row.name),
            "value": json_number(row.at(scenario.year)),
            "colour": row.colours.get(scenario.year),
            "lower_threshold": json_number(row.thresholds.lower),
            "upper_threshold": json_number(row.thresholds.upper),
            "more_is_worse": row.more_is_worse,
            "direction_assumed": row.direction_assumed,
        }

    return {
        **_heading(scenario),
        "indicators": {row.id: light(row) for row in table.indicators},
        "characteristics": {summary.id: light(summary) for summary, _rows in table.groups},
        "overall": light(table.overall),
        "settings": {
            "baseline": "{}-{}".format(*settings.baseline),
            "lower_percentile": settings.percentiles[0],
            "upper_percentile": settings.percentiles[1],
            "summary": settings.summary,
            "colour_by": settings.colour_by,
            FLIP: list(settings.flipped),
        }
        if settings.ranked
        else {"summary": settings.summary, "colour_by": settings.colour_by},
        "provenance": table.provenance,
    }


def stocks_report(catalogue: Catalogue, _: Translator) -> Json:
    return {
        "stocks": [_stock_entry(stock, _) for stock in catalogue.stocks.values()],
        "errors": {name: _(problem) for name, problem in catalogue.broken.items()},
    }


def observation_rows(unit: Unit, _: Translator) -> list[Json]:
    return [
        {
            "series": series.id,
            "year": year,
            "value": found.value,
            "lower": found.interval and found.interval.lower,
            "upper": found.interval and found.interval.upper,
            "interval": found.interval and found.interval.kind,
            "interval_provenance": found.interval and found.interval.origin.provenance,
            "measure": _(series.entry.measure),
            "provenance": found.origin.provenance,
            "source": _(found.origin.source.short),
            "cautions": " ".join(map(_, found.origin.source.cautions)),
        }
        for series in unit.series.values()
        for year, found in series.observations.items()
    ]


def _stock_entry(stock: Stock, _: Translator) -> Json:
    stock = stock if advice_years(stock, stock.default_unit) or not stock.demo else stock.demo  # as `advise` opens
    manifest = stock.manifest
    unit = stock.default_unit
    rules = [rule_of(stock, unit, rule_id) for rule_id in rule_ids(stock)]
    return {
        "id": stock.id,
        "name": _(manifest.name),
        "framework": manifest.framework,
        "units": list(manifest.units),
        "default_unit": manifest.default_unit,
        "years": advice_years(stock, unit),
        "default_year": manifest.default_year,
        "rules": list(rule_ids(stock)),
        "roles": {rule_id: manifest.role_of(rule_id) for rule_id in manifest.rules},
        "default_rule": manifest.default_rule,
        "inputs": {entry.name: _input_entry(entry, _) for rule in rules for entry in typed_inputs(rule)},
        "parameters": list({name: None for rule in rules for name in parameter_names(stock, rule)}),
        "provenance": stock.provenance,
        "digest": stock.digest,
    }


def _input_entry(entry: Input, _: Translator) -> Json:
    if entry.choices:
        return {"label": _.text(entry.label), "choices": list(entry.choices)}
    unit = _unit(entry.format(0), _)
    return {"label": _.text(entry.label), "unit": unit, "minimum": entry.minimum, "maximum": entry.maximum}


def _heading(scenario: Scenario) -> Json:
    return {
        "stock": scenario.stock.id,
        "unit": scenario.unit.id,
        "year": scenario.year,
        "digest": scenario.stock.digest,
    }


def input_value(entry: Input, value: float) -> float | str | None:
    return entry.write(value) if entry.choices else json_number(value)


def _unit(quantity: Quantity, _: Translator) -> str:
    return "fraction" if quantity.format.percent else _.text(quantity.format.measure)

"""Estimators and their results as JSON, and as the command that repeats them."""

import shlex
from collections.abc import Mapping
from typing import Any

import numpy as np

from pafdash.advice.reports import Json
from pafdash.assessment.examples import example_stock
from pafdash.assessment.offered import ESTIMATORS
from pafdash.assessment.request import SEED, FitRequest, settings_of, write_setting
from pafdash.estimators.contract import Estimator, Setting, SettingValue
from pafdash.estimators.fit import Fit, Plot
from pafdash.locale import Translator
from pafdash.packs.manifest import EstimatorUse, Source
from pafdash.policy.evaluation import json_number
from pafdash.tables.problems import Options
from pafdash.version import __version__


def published_for(request: FitRequest) -> tuple[EstimatorUse, Source] | None:
    """What was published from the same data, if they are the built-in ones."""
    stock = None if request.own else example_stock(request.name)
    use = stock.manifest.estimators.get(request.name) if stock else None
    return (use, stock.manifest.sources[use.source]) if stock and use and use.source else None


def published_use(request: FitRequest) -> EstimatorUse:
    """As `published_for`, without the source. It is empty where nothing was published."""
    found = published_for(request)
    return found[0] if found else EstimatorUse()


def fit_report(request: FitRequest, fit: Fit, _: Translator) -> Json:
    use = published_use(request)
    outcome = _outcome(fit, _)
    stages = {stage.name: _outcome(stage.fit, _) for stage in fit.stages}
    return {
        "estimator": request.name,
        **outcome,
        "warnings": [*map(_, request.cautions), *outcome["warnings"]],
        "notes": [
            *outcome["notes"],
            *map(_, use.notes),
            *([_(use.reason)] if use.reason else []),
        ],
        **({"stages": stages} if stages else {}),
        "published": {_(row.name): row.values for row in use.published},
        "settings": {name: _cell(value) for name, value in request.settings.items()},
        "seed": request.settings[SEED.name],
        "data_digest": request.data_digest,
        "version": __version__,
        "provenance": request.provenance,
    }


def _outcome(fit: Fit, _: Translator) -> Json:
    values: Json = {}
    for value in fit.values:
        values[value.name] = json_number(value.estimate)
        limits = {f"{value.name}_lower": json_number(value.lower), f"{value.name}_upper": json_number(value.upper)}
        values |= limits if any(limit is not None for limit in limits.values()) else {}
    return {
        "ok": fit.ok,
        "values": values,
        "tables": {
            table.name: [{name: _cell(cell) for name, cell in row.items()} for row in table.rows]
            for table in fit.tables
        },
        "checks": [{"name": check.name, "ok": bool(check.ok), "detail": _(check.detail)} for check in fit.checks],
        "warnings": [*map(_, fit.warnings)],
        "notes": [*map(_, fit.notes)],
        "residuals": {plot.name: _residuals(plot, _) for plot in fit.residuals},
    }


def _residuals(plot: Plot, _: Translator) -> Json:
    """The points as they are drawn, so that none is listed which the Rule of Five keeps off the plot."""
    points = [
        {"x": json_number(x), "residual": json_number(y)}
        for layer in plot.layers
        if layer.kind == "points"
        for x, y in np.column_stack([layer.x, layer.y]).astype(float).tolist()
    ]
    words = {"title": plot.title, "x_title": plot.x_title, "residual_title": plot.y_title, "note": plot.note}
    return {**{name: _.text(each) for name, each in words.items()}, "unit": plot.unit or None, "points": points}


def estimators_report(_: Translator) -> Json:
    return {"estimators": [_estimator(estimator, _) for estimator in ESTIMATORS.values()]}


def command_for(request: FitRequest, file_names: Mapping[str, str], answers: Mapping[str, Options]) -> str:
    words = ["pafdash", "estimate", request.name]
    words += [part for name in request.own for part in ("--data", f"{name}={file_names[name]}")]
    for table, options in answers.items():
        for option, answer in options.answers.items():
            words += ["--set", f"{table}.{option}={answer}"]
    for setting, usual in settings_of(request.estimator, bool(request.own)).items():
        if setting is not SEED and request.settings[setting.name] != usual:
            words += ["--set", f"{setting.name}={write_setting(request.settings[setting.name])}"]
    return shlex.join([*words, "--seed", write_setting(request.settings[SEED.name])])


def _estimator(estimator: Estimator, _: Translator) -> Json:
    tables = {
        spec.name: {
            "optional": spec.optional,
            "columns": {
                column.name: {"meaning": _.text(column.meaning), "optional": column.optional} for column in spec.columns
            },
        }
        for spec in estimator.tables
    }
    return {
        "name": estimator.name,
        "title": _(estimator.title),
        "purpose": _(estimator.purpose),
        "citation": estimator.citation,
        "example": _(estimator.example.description),
        **({"unavailable": _(estimator.unavailable)} if estimator.unavailable else {}),
        "tables": tables,
        "settings": {
            setting.name: _setting(setting, usual, _) for setting, usual in settings_of(estimator, False).items()
        },
    }


def _setting(setting: Setting, default: SettingValue, _: Translator) -> Json:
    bounds = {} if setting.kind == "names" else {"minimum": setting.minimum, "maximum": setting.maximum}
    return {
        "label": _.text(setting.label),
        "kind": setting.kind,
        "default": _cell(default),
        **({"choices": list(setting.choices)} if setting.choices else bounds),
    }


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return json_number(value)
    return list(value) if isinstance(value, tuple) else value

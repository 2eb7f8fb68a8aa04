"""Adds the sensitivity table and the retrospective analysis to a fit."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pafdash.estimators.contract import YES_OR_NO
from pafdash.estimators.fit import Field, Fit, Layer, Plot, ResultTable, Value
from pafdash.estimators.spatial import wording
from pafdash.estimators.spatial.observations import Observations
from pafdash.estimators.spatial.parameters import FORMULATIONS, SURVEY_WEEK, Formulation, P
from pafdash.estimators.spatial.variants import Finished, Variant, mohns_rho
from pafdash.messages import TONNES, Format, Message

_LARGEST_RHO = 0.2  # our threshold; the paper sets none


def with_sensitivity(
    fit: Fit, data: Observations, variants: Sequence[Variant], done: Mapping[Variant, Finished]
) -> Fit:
    assumed = [variant.formulation for variant in variants]
    nll, aic, beta, biomass = np.array([_figures(done.get(variant)) for variant in variants]).T
    latest = Message("{name}, {year}", name=Message("Biomass"), year=int(data.years[-1]))
    dependent = ["yes" if each.density_dependent else "no" for each in assumed]
    fields = (
        Field("density_dependence", Message("β estimated"), dependent, words=YES_OR_NO),
        Field("saturation", Message("Saturation"), [each.saturation for each in assumed], words=wording.SATURATIONS),
        Field("natural_mortality", "M", [each.natural_mortality for each in assumed], Format(1)),
        Field("delta_aic", Message("AIC above the best"), (aic - np.fmin.reduce(aic)).tolist(), Format(1)),
        Field(
            "formulation",
            Message("Formulation"),
            list(map(_name, assumed)),
            words={name: name.upper() for name in FORMULATIONS},
        ),
        Field("negative_log_likelihood", Message("Negative log-likelihood"), nll.tolist(), Format(1)),
        Field("aic", "AIC", aic.tolist(), Format(1)),
        Field("beta", "β", beta.tolist(), Format(3)),
        Field("biomass_t", latest, biomass.tolist(), TONNES),
    )
    gain = np.fmin.reduce(np.where(np.array(dependent) == "no", aic, np.nan)) - np.fmin.reduce(
        np.where(np.array(dependent) == "yes", aic, np.nan)
    )
    return replace(
        fit,
        values=(
            *fit.values,
            Value("aic_gain", Message("AIC gained by density dependence"), float(gain), format=Format(1)),
        ),
        tables=(
            *fit.tables,
            ResultTable("sensitivity", Message("Twelve formulations, compared by AIC"), fields, featured=True),
        ),
        warnings=(*fit.warnings, *_unfinished(variants, done)),
    )


def with_retrospective(
    fit: Fit, data: Observations, main: Variant, variants: Sequence[Variant], done: Mapping[Variant, Finished]
) -> Fit:
    full = done[main].totals
    peels = [done[variant].totals for variant in variants if variant in done]
    rhos = [
        Value(
            name,
            Message("Mohn’s rho: {name}", name=title),
            mohns_rho(full[table], [peel[table] for peel in peels]),
            format=Format(3),
        )
        for name, table, title in (
            ("mohns_rho", "biomass", Message("Biomass")),
            ("mohns_rho_harvest_rate", "harvest_rate", wording.HARVEST_RATE),
        )
        if table == "biomass" or data.has_fishery
    ]
    ends = np.array([variant.years - 1 for variant in variants])
    then = np.array([_figures(done.get(variant))[-1] for variant in variants])
    fields = (
        Field("year", Message("Last year fitted"), data.years[ends].tolist()),
        Field("estimate", Message("Its biomass, as fitted then"), then.tolist(), TONNES),
        Field("full_fit", Message("With every year"), full["biomass"][ends].tolist(), TONNES),
        Field(
            "difference",
            Message("Difference"),
            (then / full["biomass"][ends] - 1).tolist(),
            Format(1, percent=True, signed=True),
        ),
    )
    layers = (
        *(
            Layer(
                "faint",
                data.years[: len(peel["biomass"])],
                peel["biomass"],
                label=Message("Fit to {year}", year=int(data.years[len(peel["biomass"]) - 1])),
            )
            for peel in peels
        ),
        Layer("line", data.years, full["biomass"], label=Message("With every year")),
        Layer("points", data.years[ends], then, label=Message("Its biomass, as fitted then")),
    )
    note = Message("The line uses every year. Each point ends a fit that left out the years after it.")
    plot = Plot(
        "retrospective", Message("Retrospective fits"), wording.YEAR, wording.BIOMASS_AXIS, layers, "year", note, False
    )
    drifts = Message("Each added year tends to move the biomass the same way, so the latest estimate may be biased.")
    return replace(
        fit,
        values=(*fit.values, *rhos),
        tables=(*fit.tables, ResultTable("retrospective", plot.title, fields, featured=True)),
        plots=(*fit.plots, plot),
        warnings=(
            *fit.warnings,
            *_unfinished(variants, done),
            *([drifts] if abs(rhos[0].estimate) > _LARGEST_RHO else []),
        ),
    )


def _figures(found: Finished | None) -> tuple[float, ...]:
    if found is None:
        return (math.nan,) * 4
    return found.negative_log_likelihood, found.aic, found.end.theta[P.BETA], found.totals["biomass"][-1]


def _name(formulation: Formulation) -> str:
    plain = replace(formulation, survey_week=SURVEY_WEEK, survey_sd_kg=None)
    return next((name for name, named in FORMULATIONS.items() if named == plain), "")


def _unfinished(variants: Sequence[Variant], done: Mapping[Variant, Finished]) -> list[Message]:
    count = sum(variant not in done for variant in variants)
    words = Message(
        "Of {total} further fits, {count} did not converge, and are left blank.", total=len(variants), count=count
    )
    return [words] if count else []

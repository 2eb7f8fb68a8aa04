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
from pafdash.estimators.spatial.variants import Variant, VariantFit, mohns_rho
from pafdash.messages import TONNES, Format, Message

_LARGEST_RHO = 0.2  # our threshold; the paper sets none


def with_sensitivity(
    fit: Fit, data: Observations, variants: Sequence[Variant], done: Mapping[Variant, VariantFit]
) -> Fit:
    """The fit, with a row for each formulation in `variants`. One that is not in `done` is left blank."""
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
    estimates_beta = np.array(dependent) == "yes"
    gain = np.fmin.reduce(aic[~estimates_beta]) - np.fmin.reduce(aic[estimates_beta])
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
    fit: Fit, data: Observations, main: Variant, variants: Sequence[Variant], done: Mapping[Variant, VariantFit]
) -> Fit:
    """The fit, with Mohn's rho and each peel's last biomass beside that of `main`, which has every year."""
    full = done[main].totals
    peels = [done[variant].totals for variant in variants if variant in done]

    def rho(name: str, table: str, title: Message) -> Value:
        estimate = mohns_rho(full[table], [peel[table] for peel in peels])
        return Value(name, Message("Mohn’s rho: {name}", name=title), estimate, format=Format(3))

    rhos = [rho("mohns_rho", "biomass", Message("Biomass"))]
    if data.has_fishery:
        rhos.append(rho("mohns_rho_harvest_rate", "harvest_rate", wording.HARVEST_RATE))

    ends = [variant.years - 1 for variant in variants]
    then_t = np.array([_figures(done.get(variant))[-1] for variant in variants])
    now_t = full["biomass"][ends]
    then = Message("Its biomass, as fitted then")
    now = Message("With every year")
    fields = (
        Field("year", Message("Last year fitted"), data.years[ends].tolist()),
        Field("estimate", then, then_t.tolist(), TONNES),
        Field("full_fit", now, now_t.tolist(), TONNES),
        Field("difference", Message("Difference"), (then_t / now_t - 1).tolist(), Format(1, percent=True, signed=True)),
    )

    layers = []
    for peel in peels:
        years = data.years[: len(peel["biomass"])]
        layers.append(Layer("faint", years, peel["biomass"], label=Message("Fit to {year}", year=int(years[-1]))))
    layers.append(Layer("line", data.years, full["biomass"], label=now))
    layers.append(Layer("points", data.years[ends], then_t, label=then))
    title = Message("Retrospective fits")
    note = Message("The line uses every year. Each point ends a fit that left out the years after it.")
    plot = Plot("retrospective", title, wording.YEAR, wording.BIOMASS_AXIS, tuple(layers), "year", note, labelled=False)

    warnings = _unfinished(variants, done)
    if abs(rhos[0].estimate) > _LARGEST_RHO:
        warnings.append(
            Message("Each added year tends to move the biomass the same way, so the latest estimate may be biased.")
        )
    return replace(
        fit,
        values=(*fit.values, *rhos),
        tables=(*fit.tables, ResultTable("retrospective", title, fields, featured=True)),
        plots=(*fit.plots, plot),
        warnings=(*fit.warnings, *warnings),
    )


def _figures(found: VariantFit | None) -> tuple[float, ...]:
    """The negative log-likelihood, AIC, β and the last year's biomass (t)."""
    if found is None:
        return (math.nan,) * 4
    return found.negative_log_likelihood, found.aic, found.end.theta[P.BETA], found.totals["biomass"][-1]


def _name(formulation: Formulation) -> str:
    plain = replace(formulation, survey_week=SURVEY_WEEK, survey_sd_kg=None)
    return next((name for name, named in FORMULATIONS.items() if named == plain), "")


def _unfinished(variants: Sequence[Variant], done: Mapping[Variant, VariantFit]) -> list[Message]:
    count = sum(variant not in done for variant in variants)
    words = Message(
        "Of {total} further fits, {count} did not converge, and are left blank.", total=len(variants), count=count
    )
    return [words] if count else []

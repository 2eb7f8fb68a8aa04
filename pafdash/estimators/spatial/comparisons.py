"""Adds the sensitivity table and the retrospective analysis to a fit."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pafdash.estimators import retrospective
from pafdash.estimators.contract import YES_OR_NO
from pafdash.estimators.fit import Field, Fit, ResultTable, Value
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.spatial import wording
from pafdash.estimators.spatial.observations import Observations
from pafdash.estimators.spatial.parameters import FORMULATIONS, SURVEY_WEEK, Formulation, P
from pafdash.estimators.spatial.variants import Variant, VariantFit
from pafdash.messages import TONNES, Format, Message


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

    def yearly(variant: Variant, table: str) -> dict[int, float]:
        totals = done[variant].totals[table] if variant in done else ()
        return {int(year): float(total) for year, total in zip(data.years, totals, strict=False) if np.isfinite(total)}

    peels = {int(data.years[variant.years - 1]): variant for variant in variants}
    shorter = {year: {"": yearly(variant, "biomass")} for year, variant in peels.items()}
    fit = retrospective.with_retrospective(fit, YearlyIndex("biomass"), "", {"": yearly(main, "biomass")}, shorter)
    values = []
    if data.has_fishery:
        now = yearly(main, "harvest_rate")
        rho = retrospective.mohns_rho(
            yearly(variant, "harvest_rate").get(year, math.nan) / now[year] - 1
            for year, variant in peels.items()
            if now.get(year)
        )
        label = Message("Mohn’s rho: {name}", name=wording.HARVEST_RATE)
        values.append(Value("mohns_rho_harvest_rate", label, rho, format=Format(3)))
    return replace(fit, values=(*fit.values, *values), warnings=(*fit.warnings, *_unfinished(variants, done)))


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

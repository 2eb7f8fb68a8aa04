"""Trap selectivity (Eq. 1): the share of lobster of each size that stay in a commercial trap."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    YEAR,
    Array,
    Column,
    Estimator,
    Rows,
    Run,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, failed, residual_plot
from pafdash.estimators.mixed import MixedModel, Prediction, Smooth
from pafdash.estimators.nl_lobster.regional import (
    LENGTH_TITLE,
    convergence,
    fit_shares,
    limit_fields,
    usable,
    value_of,
    whole_mm,
)
from pafdash.estimators.nl_lobster.simulated import biology
from pafdash.estimators.nl_lobster.tables import LEGAL_MM, LENGTH, PAPER, SELECTIVITY, SITE, SMALLEST_USED_MM
from pafdash.messages import PERCENT, Format, Message

_SMALLEST_MM = 51
_LARGEST_MM = 88
_BIN_MM = 4
_FEWEST_BINS = 6
_TITLE = Message("Trap selectivity")


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    length_mm, ratio, variance = mean_ratios(tables["survey"])
    if len(ratio) < _FEWEST_BINS or length_mm.min() > SMALLEST_USED_MM or length_mm.max() < LEGAL_MM - _BIN_MM:
        detail = Message("It needs catches in at least six 4 mm groups, from under 70 mm to about 83 mm.")
        return failed(Check("enough_data", False, detail))
    model = fit_shares(ratio, {"length_mm": length_mm}, Smooth("length_mm", 3))
    if not usable(model):
        return failed(convergence(False))
    lengths = np.arange(50.0, 151)
    # A curve with one bend could turn back down where there are no data.
    within_data = np.clip(lengths, length_mm.min(), length_mm.max())
    curve = np.array(_with_observed_errors(model, within_data, length_mm, variance).limits())
    at = dict(zip(lengths.tolist(), curve.T, strict=True))
    values = tuple(
        value_of(f"selectivity_{size}", Message("Retained at {size} mm", size=size), at[size], PERCENT)
        for size in (60, SMALLEST_USED_MM, LEGAL_MM, _LARGEST_MM)
    )
    rising = bool(at[LEGAL_MM][0] > max(0.5, 1.1 * at[60][0]))
    shape = (
        Message("Commercial traps retain most legal lobster, and fewer small ones.")
        if rising
        else Message(
            "Commercial traps do not retain more legal lobster than small ones. Check that the two columns are not "
            "swapped."
        )
    )
    fields = (
        Field("length_mm", LENGTH_TITLE, lengths.tolist(), Format()),
        *limit_fields("selectivity", SELECTIVITY.meaning, curve, PERCENT),
    )
    shown = lengths <= 100
    estimate, lower, upper = curve[:, shown]
    layers = Layer("band", lengths[shown], lower, upper), Layer("line", lengths[shown], estimate)
    return Fit(
        Message("A commercial trap retains {share} of lobster at the legal size.", share=values[2].quantity),
        values,
        (convergence(True), Check("shape", rising, shape)),
        (ResultTable("curve", _TITLE, fields),),
        (
            Plot("fit", _TITLE, LENGTH_TITLE, SELECTIVITY.meaning, (*layers, Layer("points", length_mm, ratio))),
            residual_plot(LENGTH_TITLE, length_mm, ratio - model.fitted),
        ),
        notes=(
            Message(
                "A quasi-binomial smooth of the mean ratio of commercial to unvented catch rates, in 4 mm groups from "
                "51 to 88 mm. A mean above one counts as one. Beyond the sizes fitted, the curve is held level."
            ),
        ),
    )


def _with_observed_errors(model: MixedModel, wanted_mm: Array, observed_mm: Array, variance: Array) -> Prediction:
    """The curve at the wanted lengths, given the variance of the ratio at each observed one.

    The family takes a ratio near one to be almost exact, which a ratio of two catch rates is not. So where sites and
    years repeat, their scatter gives the errors instead (a sandwich estimator).
    """
    curve = model.predict({"length_mm": wanted_mm})
    if not np.isfinite(variance).all():
        return curve
    influence = curve.shared_root @ model.predict({"length_mm": observed_mm}).shared_root.T / model.scale
    return replace(curve, shared_root=influence * np.sqrt(variance))


def mean_ratios(survey: Rows) -> tuple[Array, Array, Array]:
    """Each size group's middle (mm), its mean ratio where unvented traps caught any, and that mean's variance."""
    survey = survey.take((whole_mm(survey) >= _SMALLEST_MM) & (whole_mm(survey) <= _LARGEST_MM))
    top_mm = _LARGEST_MM - (_LARGEST_MM - whole_mm(survey)) // _BIN_MM * _BIN_MM
    bottom_mm = np.maximum(top_mm - _BIN_MM + 1, _SMALLEST_MM)
    cells = survey.frame().assign(middle_mm=(bottom_mm + top_mm) / 2).groupby(["middle_mm", "site", "year"])
    unvented = cells["unvented_per_trap"].sum()
    ratios = (cells["commercial_per_trap"].sum() / unvented)[unvented > 0]
    middle_mm, mean, error = ratios.groupby("middle_mm").agg(["mean", "sem"]).reset_index().to_numpy().T
    return middle_mm, np.minimum(mean, 1), error**2


def simulate(random: Generator) -> Simulated:
    """A trap survey, with the true share retained at two sizes."""
    truth = {f"selectivity_{size}": float(biology.selectivity(size)) for size in (70, 83)}
    return Simulated({"survey": biology.trap_survey(random)}, truth)


TRAP_SURVEY = TableSpec(
    "survey",
    Message("Trap survey catch rates, by year, site and size"),
    (
        YEAR,
        SITE,
        LENGTH,
        Column("commercial_per_trap", Message("Lobster per commercial trap"), maximum=1000),
        Column("unvented_per_trap", Message("Lobster per unvented trap"), maximum=1000),
    ),
    fewest_rows=_FEWEST_BINS,
    key=("length_mm", "site", "year"),
)
TRAP_SELECTIVITY = Estimator(
    name="trap-selectivity",
    title=_TITLE,
    purpose=Message("Estimates the share of lobster of each size that a commercial trap retains."),
    citation=f"{PAPER}, Eq. 1",
    tables=(TRAP_SURVEY,),
    settings=(),
    compute=_compute,
    simulate=simulate,
    order=210,
)

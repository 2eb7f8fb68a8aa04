"""Weight at length, by sex (Eq. 2)."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Column, Estimator, Run, Setting, Settings, Simulated, Tables, TableSpec
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, failed, residual_plot
from pafdash.estimators.mixed import Linear, MixedModel, Smooth, fit_mixed
from pafdash.estimators.nl_lobster.regional import LENGTH_TITLE, convergence, limit_fields, usable, value_of
from pafdash.estimators.nl_lobster.simulated import biology
from pafdash.estimators.nl_lobster.tables import LARGEST_RECRUIT_MM, LEGAL_MM, LENGTH, PAPER, SEX_WORDS, SEXES
from pafdash.messages import Format, Message

_T_FREEDOM = 5
_T_WIDENING = math.sqrt((_T_FREEDOM + 3) / (_T_FREEDOM + 1))  # of the errors, beside those of the last weighted fit
_FEWEST = 10
_GRAMS = Format(0, "g")
_WEIGHT = Message("Weight (g)")
_CURVES = {"log": Message("Log length"), "paper": Message("Length, as in Eq. 2")}
_TITLE = Message("Weight at length")


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    rows = tables["weights"]
    length_mm = rows["length_mm"]
    grams = rows["weight_g"]
    male = rows["sex"] == "male"
    if min(male.sum(), (~male).sum()) < _FEWEST or not length_mm.min() < LEGAL_MM + 2 < length_mm.max() - 5:
        detail = Message("It needs ten lobster of each sex, with sizes from under 85 mm to over 90 mm.")
        return failed(Check("enough_data", False, detail))
    scaled: Callable[[Array], Array] = np.log if settings["curve"] == "log" else np.asarray
    model = _student_smooth({"length": scaled(length_mm), "male": male}, np.log(grams))
    if not usable(model):
        return failed(convergence(False))
    lengths = np.arange(50.0, 151)
    curves = {}
    for sex in SEXES:
        log_weight = model.predict({"length": scaled(lengths), "male": np.full(len(lengths), sex == "male")})
        curves[sex] = np.exp(replace(log_weight, t_95=_T_WIDENING * model.t_95).limits())
    values = tuple(
        value_of(
            f"{sex}_{size}_g",
            Message("{sex}, {size} mm", sex=SEX_WORDS[sex], size=size),
            curves[sex][:, np.searchsorted(lengths, size)],
            _GRAMS,
        )
        for size in (LEGAL_MM, LARGEST_RECRUIT_MM)
        for sex in SEXES
    )
    fields = [field for sex in SEXES for field in limit_fields(f"{sex}_g", SEX_WORDS[sex], curves[sex], _GRAMS)]
    shown = (lengths >= length_mm.min()) & (lengths <= length_mm.max())
    every = len(rows) // 2000 + 1
    lines = [Layer("line", lengths[shown], curves[sex][0, shown], label=SEX_WORDS[sex]) for sex in SEXES]
    growing = bool(values[2].estimate > 1.05 * values[0].estimate)
    trend = Message("Weight rises with length.") if growing else Message("Weight does not rise with length.")
    return Fit(
        Message(
            "At the legal size a male weighs about {male}, and a female {female}.",
            male=values[0].quantity,
            female=values[1].quantity,
        ),
        values,
        (convergence(True), Check("shape", growing, trend)),
        (ResultTable("curve", _TITLE, (Field("length_mm", LENGTH_TITLE, lengths.tolist(), Format()), *fields)),),
        (
            Plot("fit", _TITLE, LENGTH_TITLE, _WEIGHT, (Layer("points", length_mm[::every], grams[::every]), *lines)),
            residual_plot(LENGTH_TITLE, length_mm, grams - np.exp(model.fitted)),
        ),
        notes=(
            Message(
                "The paper fits weight with a scaled t family and a log link. We fit log weight on log length with "
                "t errors (5 degrees of freedom), so a few wrong weights still count for little."
            ),
        ),
        interval="lognormal",
    )


def _student_smooth(data: dict[str, Array], log_weight: Array) -> MixedModel:
    """A smooth of length and an effect of sex, with t errors by reweighting (Lange, Little and Taylor 1989)."""
    weights = np.ones(len(log_weight))
    before = np.full(len(log_weight), math.inf)
    for _ in range(40):
        model = fit_mixed(log_weight, data, [Smooth("length", 3), Linear("male")], weights=weights)
        if not model.converged or np.abs(model.fitted - before).max() < 1e-3:
            return model
        before = model.fitted
        squares = (log_weight - model.fitted) ** 2
        for _ in range(10):
            variance = max(float(np.average(squares, weights=weights)), 1e-12)
            weights = (_T_FREEDOM + 1) / (_T_FREEDOM + squares / variance)
    return replace(model, converged=False)


def simulate(random: Generator) -> Simulated:
    """Weighed lobster, with the true weight of each sex at one size."""
    truth = {"male_83_g": float(biology.weight_g(83, True)), "female_95_g": float(biology.weight_g(95, False))}
    return Simulated({"weights": biology.weighed(random)}, truth)


WEIGHTS = TableSpec(
    "weights",
    Message("Lobster measured and weighed"),
    (
        Column("sex", Message("Male or female"), "text", choices=SEXES),
        LENGTH,
        Column("weight_g", _WEIGHT, minimum=1, maximum=25_000),
    ),
    fewest_rows=2 * _FEWEST,
)
LENGTH_WEIGHT = Estimator(
    name="length-weight",
    title=_TITLE,
    purpose=Message("Estimates the weight of male and female lobster at each carapace length."),
    citation=f"{PAPER}, Eq. 2",
    tables=(WEIGHTS,),
    settings=(Setting("curve", Message("The curve is a smooth of"), "log", "choice", choices=_CURVES, advanced=True),),
    compute=_compute,
    simulate=simulate,
    order=220,
)

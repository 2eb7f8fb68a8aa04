"""The paper's test of whether fishing drives biomass at all: An Index Method (AIM)."""

import math
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.fit import Layer, Plot, Value
from pafdash.estimators.regression import straight_line, with_intercept
from pafdash.messages import Format, Message


@dataclass(frozen=True)
class FishingEffect:
    slope: Value
    plots: tuple[Plot, ...]
    warnings: tuple[Message, ...]


def fishing_effect(catch: Array, index: Array) -> FishingEffect:
    """If fishing matters, the index falls more after years when catch ÷ index is high: a negative slope, in logs."""
    pressure = np.log(catch / index)[:-1]
    change = np.diff(np.log(index))
    usable = np.isfinite(pressure + change)
    label = Message("Slope of the index’s change on fishing pressure")
    if usable.sum() < 4:
        return FishingEffect(Value("fishing_effect", label, math.nan), (), ())
    order = np.argsort(pressure[usable])
    pressure = pressure[usable][order]
    change = change[usable][order]
    line = straight_line(pressure, change)
    slope = line.coefficient(1)
    fitted, lower, upper = line.predict(with_intercept(pressure))
    layers = Layer("band", pressure, lower, upper), Layer("line", pressure, fitted), Layer("points", pressure, change)
    note = Message(
        "If fishing drove the stock, this line would slope down. Error in the index tilts it upward, so a weak effect "
        "can hide."
    )
    plot = Plot(
        "fishing-effect",
        Message("Does fishing drive the biomass?"),
        Message("ln (catch ÷ index)"),
        Message("ln (next year’s index ÷ this year’s)"),
        layers,
        note=note,
    )
    unseen = Message(
        "The index does not clearly fall after heavier fishing, which the model assumes. This test is weak: it "
        "does not show that K or MSY is wrong, nor in which direction."
    )
    return FishingEffect(
        Value("fishing_effect", label, *slope, Format(2, signed=True)), (plot,), () if slope[2] < 0 else (unseen,)
    )

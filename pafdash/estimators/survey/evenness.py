"""Shannon's equitability of a length frequency (Hardie, Covey and Cook 2018, "Population Age-length Evenness")."""

import math

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.estimators.contract import (
    SHRIMP_PAPER,
    Column,
    Estimator,
    Rows,
    Run,
    Setting,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import Check, Fit, Layer, Plot, Value, failed
from pafdash.messages import Format, Message

FREQUENCY = TableSpec(
    "lengths",
    Message("Numbers at length"),
    (
        Column("length_mm", Message("The middle of a length group"), positive=True, maximum=1000),
        Column("millions", Message("Animals in the group")),
    ),
    unique=("length_mm",),
    one_season=True,
    fewest_rows=3,
)
SAMPLE_SIZE = Setting(
    "sample_size", Message("Effective number of animals measured"), 2000, "whole", minimum=10, maximum=1e7
)


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    """E = H / ln S, over all S groups listed, empty ones too, with H = −Σ p ln p."""
    lengths = tables["lengths"]
    shares = lengths["millions"][lengths["millions"] > 0] / lengths["millions"].sum()
    enough = Check(
        "enough_data",
        len(shares) > 1,
        Message("Length groups that hold animals: {count}. It takes two.", count=len(shares)),
    )
    if not enough.ok:
        return failed(enough)
    diversity = float(-shares @ np.log(shares))
    most = math.log(len(lengths["millions"]))
    margin = 1.96 * math.sqrt(max(shares @ np.log(shares) ** 2 - diversity**2, 0) / settings["sample_size"])
    # A sample's diversity falls short of the population's by about (groups − 1) ÷ 2n (Basharin 1959).
    centre = diversity + (len(shares) - 1) / (2 * settings["sample_size"])
    evenness = Value(
        "evenness",
        Message("Evenness"),
        diversity / most,
        max(min(centre - margin, diversity), 0) / most,
        min((centre + margin) / most, 1),
        Format(3),
    )
    layers = (Layer("bars", lengths["length_mm"], lengths["millions"]),)
    return Fit(
        summary=Message("Evenness is {value}, on a scale from 0 to 1.", value=evenness.quantity),
        values=(
            evenness,
            Value("diversity", Message("Shannon’s diversity"), diversity, format=Format(3)),
            Value("length_groups", Message("Length groups"), len(lengths["millions"]), format=Format()),
        ),
        checks=(enough,),
        warnings=(
            Message(
                "Every length group listed counts, even an empty one. Compare only with values from the same groups."
            ),
        ),
        plots=(Plot("lengths", FREQUENCY.title, Message("Length (mm)"), Message("Millions"), layers),),
    )


def simulate_lengths(random: Generator) -> Simulated:
    """2,000 shrimp of five ages, measured to the half millimetre and raised to 6,000 million."""
    shares = np.array([0.1, 0.14, 0.2, 0.24, 0.32])
    means = np.array([9, 14, 18, 21.7, 25.6])
    lengths = np.arange(7.5, 29.6, 0.5)
    edges = np.concatenate([[-np.inf], lengths[:-1] + 0.25, [np.inf]])
    chances = np.diff(special.ndtr((edges[:, None] - means) / (0.055 * means)), axis=0) @ shares
    truth = {
        "age2": 6000 * shares[1],
        "age4": 6000 * shares[3],
        "evenness": -chances @ np.log(chances) / np.log(len(chances)),
    }
    return Simulated({"lengths": Rows.of(length_mm=lengths, millions=3 * random.multinomial(2000, chances))}, truth)


EVENNESS = Estimator(
    name="evenness",
    title=Message("Evenness of sizes"),
    purpose=Message("Measures how evenly a stock is spread over its length groups."),
    citation=SHRIMP_PAPER,
    tables=(FREQUENCY,),
    settings=(SAMPLE_SIZE,),
    compute=_compute,
    simulate=simulate_lengths,
    order=60,
)

"""Eggs at length, from Currie and Schneider's (2011) gradient with latitude (Eqs. 3–6)."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from pafdash.estimators.contract import Array, Estimator, Example, Run, Setting, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, Value
from pafdash.estimators.nl_lobster.regional import LENGTH_TITLE, region_field
from pafdash.estimators.nl_lobster.tables import LEGAL_MM, PAPER
from pafdash.messages import NUMBER, Format, Message

_LATITUDES = {"northeast": 49.5, "avalon": 47.2, "south": 47.3, "west": 49.3}
_SOUTH = 40
_NORTH = 52
_EGGS = Message("Eggs")
_LATITUDE = Message("Latitude (°N)")
_TITLE = Message("Fecundity")


def exponent(latitude: float) -> float:
    """The power of length at this latitude (°N), by Eq. 4."""
    return 7.0202 - 0.08597 * latitude


def eggs(latitude: float, length_mm: ArrayLike) -> Array:
    """Eggs carried at each carapace length, by Eq. 3, with its scale from Eqs. 5 and 6."""
    counts: Array = (490.6 * latitude - 12222) * (np.asarray(length_mm) / 85) ** exponent(latitude)
    return counts


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    latitude = settings["latitude"]
    length_mm = settings["length_mm"]
    lengths = np.arange(60.0, 161)
    count = Value("eggs", _EGGS, float(eggs(latitude, length_mm)), format=Format())
    curve = eggs(latitude, lengths)
    by_region = (
        region_field(list(_LATITUDES)),
        Field("latitude", _LATITUDE, list(_LATITUDES.values()), Format(1)),
        Field("eggs", _EGGS, [float(eggs(each, length_mm)) for each in _LATITUDES.values()], Format()),
    )
    by_length = (
        Field("length_mm", LENGTH_TITLE, lengths.tolist(), Format()),
        Field("eggs", _EGGS, curve.tolist(), Format()),
    )
    layers = Layer("line", lengths, curve), Layer("points", [length_mm], [count.estimate])
    return Fit(
        Message("A female of {size} mm carries about {count} eggs.", size=NUMBER(length_mm), count=count.quantity),
        (count, Value("exponent", Message("Exponent of length"), exponent(latitude))),
        (Check("latitude", _SOUTH <= latitude <= _NORTH, Message("The gradient holds from 40°N to 52°N.")),),
        (ResultTable("regions", Message("By region"), by_region), ResultTable("curve", _TITLE, by_length)),
        (Plot("fit", _TITLE, LENGTH_TITLE, _EGGS, layers),),
        notes=(Message("This is a published formula, not a fit. The paper gives it no error, so it has no interval."),),
    )


def simulate(random: Generator) -> Simulated:
    """Draws nothing. The truth is the paper's figure."""
    return Simulated({}, {"eggs": 10_717})


FECUNDITY = Estimator(
    name="fecundity",
    title=_TITLE,
    purpose=Message("Gives the eggs that a female lobster carries, from her size and the latitude."),
    citation=f"{PAPER}, Eqs. 3–6; Currie and Schneider (2011)",
    tables=(),
    settings=(
        Setting("latitude", _LATITUDE, 48.3, minimum=_SOUTH, maximum=_NORTH),
        Setting("length_mm", LENGTH_TITLE, LEGAL_MM, minimum=50, maximum=250),
    ),
    compute=_compute,
    simulate=simulate,
    example=Example(Message("The published formula for eggs at length and latitude."), published=True),
    order=230,
)

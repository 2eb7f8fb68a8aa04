"""Yield per recruit over the immediate recruits' sizes, and the harvest rate that gives most (section 2.5.6)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    Array,
    Estimator,
    Example,
    Rows,
    Run,
    Setting,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, Value
from pafdash.estimators.nl_lobster.tables import (
    LARGEST_RECRUIT_MM,
    LEGAL_MM,
    LENGTH,
    PAPER,
    SELECTIVITY,
    SEX_WORDS,
    SPAN_NEEDED,
    WEIGHTS_AT_LENGTH,
)
from pafdash.messages import WHOLE_PERCENT, Format, InputError, Message

RATES = np.arange(1, 100) / 100
_SIZES_MM = {"male": (83, 92), "female": (83, 88, 95)}  # a year apart
_SEXES = {"combined": Message("Both sexes"), **SEX_WORDS}
_ORDERINGS = {"paper": Message("The paper’s: catch from the survivors"), "textbook": Message("Textbook: catch first")}
_TITLE = Message("Yield per recruit")
_RATE = Message("Harvest rate")
_YIELD = Message("Yield per recruit (g)")


@dataclass(frozen=True)
class Cohort:
    """By age."""

    weights_g: Array
    selectivity: Array

    def yield_g(self, natural_mortality: float, ordering: str) -> Array:
        """For each of `RATES`. Both mortalities are yearly shares.

        The paper's ordering takes each age's catch from the numbers that are left after that age's deaths, the first
        age included. The textbook takes it from the numbers before them.
        """
        taken = RATES[:, None] * self.selectivity
        survival = (1 - taken) * (1 - natural_mortality)
        numbers = np.cumprod(survival, axis=1) / (1 if ordering == "paper" else survival)
        grams: Array = (numbers * taken) @ self.weights_g
        return grams


_PUBLISHED = {
    "male": Cohort(np.array([498.0, 692]), np.array([0.96, 0.99])),
    "female": Cohort(np.array([462.0, 557, 711]), np.array([0.96, 0.99, 0.99])),
}


def _own_cohorts(sizes: Rows) -> dict[str, Cohort]:
    known = sizes.take(np.isfinite(sizes["male_g"] + sizes["female_g"] + sizes["selectivity"]))
    if not len(known) or known["length_mm"].min() > LEGAL_MM or known["length_mm"].max() < LARGEST_RECRUIT_MM:
        raise InputError(Message("{name}: {problem}", name="sizes", problem=SPAN_NEEDED))
    return {
        sex: Cohort(*(np.interp(lengths, known["length_mm"], known[name]) for name in (f"{sex}_g", "selectivity")))
        for sex, lengths in _SIZES_MM.items()
    }


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    cohorts = _own_cohorts(tables["sizes"]) if "sizes" in tables else _PUBLISHED
    sex = settings["sex"]
    ordering = settings["ordering"]
    curves = {name: _yields(cohorts, settings, name) for name in _ORDERINGS}
    best = {name: {key: float(RATES[curve.argmax()]) for key, curve in each.items()} for name, each in curves.items()}
    curve = curves[ordering][sex]
    fmsy = Value("fmsy", "Fmsy", best[ordering][sex], format=WHOLE_PERCENT)
    peaked = bool(0 < curve.argmax() < len(RATES) - 1)
    peak = Message("Yield peaks at a rate between 1% and 99%.") if peaked else Message("Yield has no peak below 99%.")
    by_sex = (
        Field("sex", Message("Sex"), list(_SEXES), words=_SEXES),
        *(Field(name, label, [best[name][key] for key in _SEXES], WHOLE_PERCENT) for name, label in _ORDERINGS.items()),
    )
    by_rate = (
        Field("harvest_rate", _RATE, RATES.tolist(), WHOLE_PERCENT),
        *(Field(f"{key}_g", label, curves[ordering][key].tolist(), Format(1, "g")) for key, label in _SEXES.items()),
    )
    layers = (
        *(Layer("line", RATES, curves[name][sex], label=label) for name, label in _ORDERINGS.items()),
        Layer("points", [fmsy.estimate], [curve.max()]),
    )
    return Fit(
        Message("Yield per recruit is greatest at a harvest rate of {rate}.", rate=fmsy.quantity) if peaked else peak,
        (fmsy, Value("yield_g", Message("Yield per recruit at Fmsy"), float(curve.max()), format=Format(1, "g"))),
        (Check("peak", peaked, peak),),
        (ResultTable("fmsy", Message("Fmsy by sex and ordering"), by_sex), ResultTable("curve", _TITLE, by_rate)),
        (Plot("fit", _TITLE, _RATE, _YIELD, layers),),
        notes=(
            Message(
                "The ordering matters. Taking each age’s catch from its survivors, which reproduces the paper’s "
                "figures, gives {paper}. Taking the catch first, as textbooks do, gives {textbook}.",
                paper=WHOLE_PERCENT(best["paper"][sex]),
                textbook=WHOLE_PERCENT(best["textbook"][sex]),
            ),
            Message(
                "Males are followed at 83 and 92 mm, and females at 83, 88 and 95 mm, in equal numbers. Larger lobster "
                "add nothing. Rates are tried in steps of 1%. Natural mortality is assumed, so there is no interval."
            ),
        ),
    )


def _yields(cohorts: dict[str, Cohort], settings: Settings, ordering: str) -> dict[str, Array]:
    curves = {sex: cohort.yield_g(settings[f"{sex}_mortality"], ordering) for sex, cohort in cohorts.items()}
    return {**curves, "combined": (curves["male"] + curves["female"]) / 2}


def simulate(random: Generator) -> Simulated:
    """Draws nothing. The truth is the paper's figure."""
    return Simulated({}, {"fmsy": 0.39})


YIELD_PER_RECRUIT = Estimator(
    name="yield-per-recruit",
    title=_TITLE,
    purpose=Message("Finds Fmsy: the harvest rate at which immediate recruits yield the most weight."),
    citation=f"{PAPER}; Haddon (2023)",
    tables=(
        TableSpec(
            "sizes",
            Message("Weight and selectivity at length"),
            (LENGTH, *(replace(column, blanks=True) for column in (*WEIGHTS_AT_LENGTH, SELECTIVITY))),
            unique=("length_mm",),
            fewest_rows=2,
            optional=True,
        ),
    ),
    settings=(
        Setting("sex", Message("Sex"), "combined", "choice", choices=_SEXES),
        Setting("ordering", Message("Order of catch and survival"), "paper", "choice", choices=_ORDERINGS),
        Setting("male_mortality", Message("Natural mortality of males, a year"), 0.05, maximum=0.9),
        Setting("female_mortality", Message("Natural mortality of females, a year"), 0.1, maximum=0.9),
    ),
    compute=_compute,
    simulate=simulate,
    example=Example(
        Message("The paper’s weights and selectivity at the legal size, and our reading of them at larger sizes."),
        published=True,
    ),
    order=250,
)

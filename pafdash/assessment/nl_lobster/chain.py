"""The NL lobster assessment, from logbooks and samples to the health score."""

from dataclasses import replace
from functools import cache

import numpy as np

from pafdash.assessment.chain import Chain, Join, Selection, Shown, Stage
from pafdash.estimators.contract import Tables
from pafdash.estimators.nl_lobster.change_in_ratio import CHANGE_IN_RATIO
from pafdash.estimators.nl_lobster.cpue import LOBSTER_CPUE
from pafdash.estimators.nl_lobster.fecundity import FECUNDITY
from pafdash.estimators.nl_lobster.health_score import HEALTH_SCORE, SCORES
from pafdash.estimators.nl_lobster.landings import ADJUSTED_LANDINGS, LICENCES
from pafdash.estimators.nl_lobster.length_weight import LENGTH_WEIGHT, WEIGHTS
from pafdash.estimators.nl_lobster.maturity import FEMALES, MATURITY
from pafdash.estimators.nl_lobster.ovigerous_size import OVIGEROUS_SIZE
from pafdash.estimators.nl_lobster.proportion_ovigerous import PROPORTION_OVIGEROUS
from pafdash.estimators.nl_lobster.recruit_biomass import RECRUIT_BIOMASS
from pafdash.estimators.nl_lobster.selectivity import TRAP_SELECTIVITY, TRAP_SURVEY
from pafdash.estimators.nl_lobster.simulated.fishery import fishery
from pafdash.estimators.nl_lobster.tables import AREA_SAMPLES, LOGBOOKS, PAPER, SALES, SEASONS
from pafdash.estimators.nl_lobster.trap_comparison import HAULS, TRAP_COMPARISON, TRAP_WEIGHTS
from pafdash.estimators.nl_lobster.yield_per_recruit import YIELD_PER_RECRUIT
from pafdash.messages import Message

_SEED = 2026
_LIMITS = ("", "_lower", "_upper")


@cache
def _example() -> Tables:
    return fishery(np.random.default_rng(_SEED)).tables


def _index(stage: str, name: str) -> Selection:
    return Selection("index", {f"{name}{limit}": f"estimate{limit}" for limit in _LIMITS}, stage)


def _yearly(*parts: Selection) -> Join:
    return Join(("region", "year"), parts)


def _by_length(*parts: Selection) -> Join:
    return Join(("length_mm",), parts)


_SELECTIVITY = Selection(
    "curve", {f"selectivity{limit}": f"selectivity{limit}" for limit in _LIMITS}, TRAP_SELECTIVITY.name
)
_WEIGHTS = Selection("curve", {"male_g": "male_g", "female_g": "female_g"}, LENGTH_WEIGHT.name)
_LANDINGS = _index(ADJUSTED_LANDINGS.name, "landings")
_MORTALITY = _index(CHANGE_IN_RATIO.name, "fishing_mortality")
_INDICATORS = (
    _MORTALITY,
    _index(OVIGEROUS_SIZE.name, "ovigerous_size"),
    _index(RECRUIT_BIOMASS.name, "recruit_biomass"),
    _index(LOBSTER_CPUE.name, "cpue"),
    _LANDINGS,
)
_SCORES = Selection(
    "index",
    {name: name for name in (*SCORES, *(f"{score}_sd" for score in SCORES), "cpue_baseline")},
    HEALTH_SCORE.name,
)
_AT_SEA = {"samples": "samples", "trips": "trips", "seasons": "seasons"}

LOBSTER_CHAIN = Chain(
    name="lobster-chain",
    title=Message("The whole lobster assessment"),
    purpose=Message("Runs every lobster estimator in turn, from logbooks and samples to the health score."),
    citation=PAPER,
    tables=(
        *(LOGBOOKS, SALES, LICENCES, SEASONS, AREA_SAMPLES, TRAP_SURVEY, WEIGHTS),
        *(replace(spec, optional=True) for spec in (FEMALES, HAULS, TRAP_WEIGHTS)),
    ),
    stages=(
        Stage(TRAP_SELECTIVITY, {"survey": "survey"}),
        Stage(LENGTH_WEIGHT, {"weights": "weights"}),
        Stage(FECUNDITY, {}, ancillary=True),
        Stage(MATURITY, {"females": "females"}, ancillary=True),
        Stage(YIELD_PER_RECRUIT, {"sizes": _by_length(_WEIGHTS, _SELECTIVITY)}, ancillary=True),
        Stage(
            ADJUSTED_LANDINGS,
            {**_AT_SEA, "sales": "sales", "licences": "licences", "weight_curve": _by_length(_WEIGHTS)},
        ),
        Stage(CHANGE_IN_RATIO, {**_AT_SEA, "sales": "sales", "landings": _yearly(_LANDINGS)}),
        Stage(PROPORTION_OVIGEROUS, {"samples": "samples"}, ancillary=True),
        Stage(OVIGEROUS_SIZE, {"samples": "samples", "selectivity": _by_length(_SELECTIVITY)}),
        Stage(RECRUIT_BIOMASS, {**_AT_SEA, "fishery": _yearly(_LANDINGS, _MORTALITY), "weights": _by_length(_WEIGHTS)}),
        Stage(LOBSTER_CPUE, {"trips": "trips", "seasons": "seasons"}),
        Stage(HEALTH_SCORE, {"indicators": _yearly(*_INDICATORS)}),
        Stage(TRAP_COMPARISON, {"hauls": "hauls", "trap_weights": "trap_weights"}, ancillary=True),
    ),
    series=_yearly(*_INDICATORS, _index(HEALTH_SCORE.name, "health_score"), _SCORES),
    example=_example,
    shown=(
        Shown(YIELD_PER_RECRUIT.name, "fmsy", Message("Refitted Fmsy (the score keeps 39%)")),
        Shown(MATURITY.name, "half_mature_mm", Message("Refitted size at 50% maturity (the score keeps 73 mm)")),
        Shown(MATURITY.name, "mature_96", Message("Refitted share mature at 96 mm (the score takes all to be)")),
        Shown(HEALTH_SCORE.name, "lrp", Message("Lowest regional mean before 2016 (the LRP stays at 1.75)")),
    ),
    notes=(
        Message("The scores use the published Fmsy and sizes at maturity. The refitted ones are for comparison only."),
    ),
)

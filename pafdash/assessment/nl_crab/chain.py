"""The NL snow crab assessment, from logbooks and surveys to the series that the harvest rule reads."""

from functools import cache

import numpy as np

from pafdash.assessment.chain import Chain, Join, Selection, Stage
from pafdash.estimators.contract import Tables
from pafdash.estimators.nl_crab import yearly
from pafdash.estimators.nl_crab.biomass import CRAB_BIOMASS, LANDINGS_TABLE
from pafdash.estimators.nl_crab.breaks import EXPLOITATION_BREAKS
from pafdash.estimators.nl_crab.climate import NAO
from pafdash.estimators.nl_crab.cpue import CRAB_CPUE
from pafdash.estimators.nl_crab.cpue_forecast import CRAB_CPUE_FORECAST
from pafdash.estimators.nl_crab.discard_forecast import CRAB_DISCARD_FORECAST
from pafdash.estimators.nl_crab.discards import CRAB_DISCARDS
from pafdash.estimators.nl_crab.egg_clutch import CLUTCHES, EGG_CLUTCH_FULLNESS
from pafdash.estimators.nl_crab.nao_regressions import NAO_REGRESSIONS
from pafdash.estimators.nl_crab.recruits import RECRUITS_PER_PRERECRUIT, SURVEY_CV
from pafdash.estimators.nl_crab.references import CRAB_REFERENCES
from pafdash.estimators.nl_crab.saturation import CRAB_SATURATION
from pafdash.estimators.nl_crab.simulation.fishery import fishery
from pafdash.estimators.nl_crab.tables import LOGBOOK, OBSERVED_SETS, PAPER
from pafdash.messages import Message

DEMO_SEED = 21  # in its last year, every zone occurs and each indicator binds in some division
_LINE = ("intercept", "slope", "variance", "variance_1", "variance_2")

_SURVEYS = yearly.yearly_table(
    "surveys",
    yearly.BIOMASS_INDEX,
    yearly.EXPLOITABLE,
    yearly.PRERECRUITS,
    yearly.optional(yearly.RECRUITS),
    yearly.optional(yearly.TRAP_INDEX),
    SURVEY_CV,
    title=Message("Surveys, one row for each division and year"),
)


@cache
def _demo() -> Tables:
    return fishery(np.random.default_rng(DEMO_SEED)).tables


def _join(*parts: Selection) -> Join:
    return Join(("division", "year"), parts)


def _with_limits(name: str) -> dict[str, str]:
    return {name + end: f"estimate{end}" for end in ("", "_lower", "_upper")}


def _surveyed(*columns: str) -> Selection:
    return Selection("surveys", {column: column for column in columns})


def _forecast(name: str, stage: str, *coefficients: str) -> Selection:
    return Selection("forecast", _with_limits(name) | {f"{name}_{each}": each for each in coefficients}, stage)


_EGGS = Selection("index", {"egg_clutch": "estimate"}, "egg-clutch")
_CPUE = Selection("index", {"cpue": "estimate"}, "crab-cpue")
_DISCARDS = Selection("index", {"discards": "estimate", "mean_week": "mean_week"}, "crab-discards")
_BIOMASS = Selection("biomass", {"biomass_t": "estimate", "landings_t": "landings_t"}, "crab-biomass")
_PREDICTED = Selection(
    "forecast", {"predicted_cpue": "estimate", "predicted_cpue_error": "error"}, "crab-cpue-forecast"
)
_RECRUITS = Selection("index", {"recruits_per_prerecruit": "estimate"}, "recruits-per-prerecruit")

CRAB_CHAIN = Chain(
    name="crab-chain",
    title=Message("The whole snow crab assessment"),
    purpose=Message("Runs every step, from logbooks and surveys to the three indicators of each division."),
    citation=PAPER,
    tables=(LOGBOOK, OBSERVED_SETS, LANDINGS_TABLE, _SURVEYS, CLUTCHES, NAO),
    stages=(
        Stage(EGG_CLUTCH_FULLNESS, {"clutches": "clutches"}),
        Stage(CRAB_CPUE, {"logbook": "logbook", "observed": "observed"}),
        Stage(
            CRAB_BIOMASS, {"logbook": "logbook", "landings": "landings", "surveys": "surveys", "observed": "observed"}
        ),
        Stage(CRAB_SATURATION, {"series": _join(_CPUE, _BIOMASS)}),
        Stage(
            CRAB_CPUE_FORECAST,
            {"series": _join(_CPUE, _BIOMASS, _surveyed("exploitable", "prerecruits")), "nao": "nao"},
        ),
        Stage(CRAB_DISCARDS, {"observed": "observed"}),
        Stage(CRAB_DISCARD_FORECAST, {"series": _join(_DISCARDS, _CPUE, _PREDICTED, _surveyed("trap_index"))}),
        Stage(RECRUITS_PER_PRERECRUIT, {"surveys": "surveys"}, ancillary=True),
        Stage(CRAB_REFERENCES, {"series": _join(_EGGS, _CPUE, _DISCARDS, _BIOMASS, _RECRUITS)}, ancillary=True),
        Stage(EXPLOITATION_BREAKS, {"series": _join(_CPUE, _DISCARDS, _BIOMASS), "nao": "nao"}, ancillary=True),
        Stage(NAO_REGRESSIONS, {"series": _join(_CPUE, _BIOMASS), "nao": "nao"}, ancillary=True),
    ),
    series=_join(
        Selection("index", _with_limits("egg_clutch"), "egg-clutch"),
        Selection(
            "biomass",
            _with_limits("biomass") | {"landings": "landings_t", "exploitation": "exploitation"},
            "crab-biomass",
        ),
        Selection("index", _with_limits("observed_cpue"), "crab-cpue"),
        Selection("index", _with_limits("observed_discards"), "crab-discards"),
        _forecast("cpue", "crab-cpue-forecast", "search", "handling", *_LINE),
        _forecast("discards", "crab-discard-forecast", *_LINE),
        Selection("forecast", {"prerecruit_ratio": "ratio"}, "crab-cpue-forecast"),
    ),
    example=_demo,
)

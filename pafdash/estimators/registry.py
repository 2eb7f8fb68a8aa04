"""Every estimator, by name. Importing this loads them all."""

from pkgutil import resolve_name

from pafdash.estimators.contract import Estimator
from pafdash.estimators.discovery import declarations

# Goes once each of these declares its own `order`.
_RELEASED_ORDER = {
    "swept-area": 10,
    "trawl-comparison": 20,
    "shrimp-cpue": 30,
    "fishing-area": 40,
    "modal-analysis": 50,
    "evenness": 60,
    "schaefer": 70,
    "depletion": 80,
    "spatial-depletion": 90,
    "egg-clutch": 100,
    "crab-cpue": 110,
    "crab-biomass": 120,
    "crab-saturation": 130,
    "crab-cpue-forecast": 140,
    "crab-discards": 150,
    "crab-discard-forecast": 160,
    "recruits-per-prerecruit": 170,
    "crab-references": 180,
    "exploitation-breaks": 190,
    "nao-regressions": 200,
    "trap-selectivity": 210,
    "length-weight": 220,
    "fecundity": 230,
    "maturity": 240,
    "yield-per-recruit": 250,
    "adjusted-landings": 260,
    "change-in-ratio": 270,
    "proportion-ovigerous": 280,
    "ovigerous-size": 290,
    "recruit-biomass": 300,
    "lobster-cpue": 310,
    "health-score": 320,
    "trap-comparison": 330,
}
_FOUND: list[Estimator] = [resolve_name(address) for address in declarations("estimators", "Estimator").values()]
_FOUND.sort(key=lambda estimator: (_RELEASED_ORDER.get(estimator.name, estimator.order), estimator.name))
ESTIMATORS = {estimator.name: estimator for estimator in _FOUND}

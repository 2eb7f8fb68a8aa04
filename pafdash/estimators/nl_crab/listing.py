"""The NL snow crab estimators, in the paper's order."""

from pafdash.estimators.contract import Estimator
from pafdash.estimators.nl_crab.biomass import CRAB_BIOMASS
from pafdash.estimators.nl_crab.breaks import EXPLOITATION_BREAKS
from pafdash.estimators.nl_crab.cpue import CRAB_CPUE
from pafdash.estimators.nl_crab.cpue_forecast import CRAB_CPUE_FORECAST
from pafdash.estimators.nl_crab.discard_forecast import CRAB_DISCARD_FORECAST
from pafdash.estimators.nl_crab.discards import CRAB_DISCARDS
from pafdash.estimators.nl_crab.egg_clutch import EGG_CLUTCH_FULLNESS
from pafdash.estimators.nl_crab.nao_regressions import NAO_REGRESSIONS
from pafdash.estimators.nl_crab.recruits import RECRUITS_PER_PRERECRUIT
from pafdash.estimators.nl_crab.references import CRAB_REFERENCES
from pafdash.estimators.nl_crab.saturation import CRAB_SATURATION

NL_CRAB: tuple[Estimator, ...] = (
    EGG_CLUTCH_FULLNESS,
    CRAB_CPUE,
    CRAB_BIOMASS,
    CRAB_SATURATION,
    CRAB_CPUE_FORECAST,
    CRAB_DISCARDS,
    CRAB_DISCARD_FORECAST,
    RECRUITS_PER_PRERECRUIT,
    CRAB_REFERENCES,
    EXPLOITATION_BREAKS,
    NAO_REGRESSIONS,
)

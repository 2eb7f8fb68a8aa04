"""Every estimator, by name."""

from pafdash.estimators.depletion import DEPLETION
from pafdash.estimators.logbooks import FISHING_AREA, SHRIMP_CPUE
from pafdash.estimators.nl_crab.listing import NL_CRAB
from pafdash.estimators.nl_lobster.listing import NL_LOBSTER
from pafdash.estimators.production.schaefer import SCHAEFER
from pafdash.estimators.spatial.estimator import SPATIAL_DEPLETION
from pafdash.estimators.survey.evenness import EVENNESS
from pafdash.estimators.survey.modes import MODAL_ANALYSIS
from pafdash.estimators.survey.swept_area import SWEPT_AREA
from pafdash.estimators.survey.trawl_comparison import TRAWL_COMPARISON

_ALL = (SWEPT_AREA, TRAWL_COMPARISON, SHRIMP_CPUE, FISHING_AREA, MODAL_ANALYSIS, EVENNESS, SCHAEFER, DEPLETION)
ESTIMATORS = {estimator.name: estimator for estimator in (*_ALL, SPATIAL_DEPLETION, *NL_CRAB, *NL_LOBSTER)}

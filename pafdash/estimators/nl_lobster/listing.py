"""The NL lobster estimators, in the paper's order."""

from pafdash.estimators.contract import Estimator
from pafdash.estimators.nl_lobster.change_in_ratio import CHANGE_IN_RATIO
from pafdash.estimators.nl_lobster.cpue import LOBSTER_CPUE
from pafdash.estimators.nl_lobster.fecundity import FECUNDITY
from pafdash.estimators.nl_lobster.health_score import HEALTH_SCORE
from pafdash.estimators.nl_lobster.landings import ADJUSTED_LANDINGS
from pafdash.estimators.nl_lobster.length_weight import LENGTH_WEIGHT
from pafdash.estimators.nl_lobster.maturity import MATURITY
from pafdash.estimators.nl_lobster.ovigerous_size import OVIGEROUS_SIZE
from pafdash.estimators.nl_lobster.proportion_ovigerous import PROPORTION_OVIGEROUS
from pafdash.estimators.nl_lobster.recruit_biomass import RECRUIT_BIOMASS
from pafdash.estimators.nl_lobster.selectivity import TRAP_SELECTIVITY
from pafdash.estimators.nl_lobster.trap_comparison import TRAP_COMPARISON
from pafdash.estimators.nl_lobster.yield_per_recruit import YIELD_PER_RECRUIT

NL_LOBSTER: tuple[Estimator, ...] = (
    TRAP_SELECTIVITY,
    LENGTH_WEIGHT,
    FECUNDITY,
    MATURITY,
    YIELD_PER_RECRUIT,
    ADJUSTED_LANDINGS,
    CHANGE_IN_RATIO,
    PROPORTION_OVIGEROUS,
    OVIGEROUS_SIZE,
    RECRUIT_BIOMASS,
    LOBSTER_CPUE,
    HEALTH_SCORE,
    TRAP_COMPARISON,
)

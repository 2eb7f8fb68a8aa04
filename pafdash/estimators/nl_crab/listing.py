"""The NL snow crab estimators, in the paper's order."""

from pafdash.estimators.contract import Estimator

NL_CRAB: tuple[Estimator, ...] = ()

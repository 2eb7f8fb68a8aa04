"""The NL lobster estimators, in the paper's order."""

from pafdash.estimators.contract import Estimator

NL_LOBSTER: tuple[Estimator, ...] = ()

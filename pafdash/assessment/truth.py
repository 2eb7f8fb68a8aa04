"""`Simulated` is now in `pafdash.estimators.contract`. This goes once nothing imports it."""

from pafdash.estimators.contract import Simulated

__all__ = ["Simulated"]

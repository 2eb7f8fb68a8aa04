"""`true_curves` is now in `pafdash.estimators.nl_lobster.simulated.biology`. This goes once nothing imports it."""

from pafdash.estimators.nl_lobster.simulated.biology import true_curves

__all__ = ["true_curves"]

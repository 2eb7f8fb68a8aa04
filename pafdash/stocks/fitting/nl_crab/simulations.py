"""One simulation for each estimator."""

from pafdash.stocks.fitting.nl_crab import set_simulations

SIMULATIONS = {**set_simulations.SIMULATIONS}

"""One simulation for each estimator."""

SIMULATIONS = {}

"""The simulated NL lobster fishery, and the chain that assesses it."""

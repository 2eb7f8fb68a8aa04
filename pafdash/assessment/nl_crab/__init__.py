"""The simulated NL snow crab fishery, and the chain that assesses it."""

"""The estimators of the NL snow crab framework (Mullowney et al. 2018)."""

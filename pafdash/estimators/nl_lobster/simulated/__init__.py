"""The simulated lobster fishery that the estimators are tested on. It imports none of them."""

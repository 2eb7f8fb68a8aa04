"""The spatial depletion model's example: a simulated fishery on a grid over the southern Gulf of St. Lawrence."""

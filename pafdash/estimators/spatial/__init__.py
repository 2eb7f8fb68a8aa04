"""The spatial depletion model of Cadigan, Wade and Nielsen (2017). Equation numbers are that paper's."""

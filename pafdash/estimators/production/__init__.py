"""The Bayesian state-space Schaefer model (Hardie, Covey and Cook 2018, Eqs. 1–4)."""

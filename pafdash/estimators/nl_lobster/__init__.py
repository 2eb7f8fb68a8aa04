"""The estimators of the NL lobster framework (DFO Research Document 2026/041)."""

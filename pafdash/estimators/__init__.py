"""Statistics: arrays and tables in, estimates out, with no files and no pages."""

from pafdash.estimators.discovery import declarations

NAMES = tuple(declarations("estimators", "Estimator"))
CHAIN_NAMES = tuple(declarations("assessment", "Chain"))

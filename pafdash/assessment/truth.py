"""Simulated data, with the truth behind them."""

from dataclasses import dataclass

from pafdash.estimators.contract import Tables


@dataclass(frozen=True)
class Simulated:
    tables: Tables
    truth: dict[str, float]  # by the name of the estimator's value

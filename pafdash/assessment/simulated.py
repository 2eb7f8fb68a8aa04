"""Seeded simulations with a known truth: for the tests, and as examples where no real input is published."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from numpy.random import Generator

from pafdash.estimators.contract import Estimator, Simulated
from pafdash.estimators.registry import ESTIMATORS
from pafdash.paths import bundled


def _simulation(estimator: Estimator) -> Callable[[Generator], Simulated]:
    if estimator.simulate:
        return partial(estimator.simulate, **simulation_texts(estimator))
    module = estimator.compute.__module__.split(".")[2]
    found: Callable[[Generator], Simulated] = (
        import_module("pafdash.assessment.spatial.simulation").quick_fishery
        if module == "spatial"
        else import_module(f"pafdash.assessment.{module}.simulations").SIMULATIONS[estimator.name]
    )
    return found


def simulation_texts(estimator: Estimator) -> dict[str, str]:
    files = estimator.simulation_files
    return {keyword: (bundled("data") / path).read_text(encoding="utf-8") for keyword, path in files.items()}


SIMULATIONS = {name: _simulation(estimator) for name, estimator in ESTIMATORS.items()}

"""Each estimator's simulation, given the files that it asks for, so that it takes a NumPy `Generator` alone."""

from functools import partial

from pafdash.estimators.contract import Estimator
from pafdash.estimators.registry import ESTIMATORS
from pafdash.paths import bundled


def simulation_texts(estimator: Estimator) -> dict[str, str]:
    """The text of each of its `simulation_files`, by keyword."""
    files = estimator.simulation_files
    return {keyword: (bundled("data") / path).read_text(encoding="utf-8") for keyword, path in files.items()}


SIMULATIONS = {
    name: partial(estimator.simulate, **simulation_texts(estimator))
    for name, estimator in ESTIMATORS.items()
    if estimator.simulate
}

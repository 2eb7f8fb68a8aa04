"""The name under which `benchmarks/crab_cpue.py` imports the simulation of `crab-cpue`."""

from pafdash.estimators.nl_crab.cpue import simulate as logbook

__all__ = ["logbook"]

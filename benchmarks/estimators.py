"""Times `schaefer` against JAGS, and a cached result against its fit: `python -m benchmarks.estimators`."""

import math
import subprocess
import tempfile
import time
from pathlib import Path
from timeit import repeat

import numpy as np

from benchmarks.report import Target, report
from pafdash.assessment.request import FitRequest, open_request
from pafdash.jobs.fitting import fit_here
from pafdash.store.store import Store

RUNS = 40


def request_for(index: str, seed: int = 1) -> FitRequest:
    return open_request("schaefer", [], [("index", index)], seed)


def against_jags(index: str) -> Target:
    """Particles are not one chain, so their effective number comes from how much independent fits' means vary."""
    series = request_for(index).tables["series"]
    arguments = map(str, (Path(__file__).with_name("schaefer.R"), *series["catch"], *series["index"]))
    jags_rate, *jags_medians = map(float, subprocess.check_output(["Rscript", *arguments], text=True).split())
    started = time.perf_counter()
    fits = [request_for(index, seed).run(lambda _done: None) for seed in range(RUNS)]
    seconds = (time.perf_counter() - started) / RUNS
    for name, median in zip(("r", "k"), jags_medians, strict=True):
        if not math.isclose(fits[0][name].estimate, median, rel_tol=0.05):
            raise SystemExit(f"The two samplers disagree on {name}: {fits[0][name].estimate} and {median}.")
    means, sds = (
        np.array([[row[part] for row in fit.table("posterior").rows[:2]] for fit in fits]) for part in ("mean", "sd")
    )
    effective = float(((sds**2).mean(axis=0) / means.var(axis=0, ddof=1)).min())
    return Target(
        f"Effective samples a second, {index} index, pafdash ÷ JAGS", effective / seconds, jags_rate, at_least=100
    )


def cached_against_fitted() -> Target:
    """Both sides build the request from its text. The cached side also hashes it and reads the disk."""
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(folder))
        fit_here(store, request_for("gulf"), lambda _done: None)
        fitted = min(repeat(lambda: request_for("gulf").run(lambda _done: None), number=1, repeat=9))
        cached = min(repeat(lambda: fit_here(store, request_for("gulf"), lambda _done: None), number=1, repeat=9))
    return Target("schaefer (ms), fitted ÷ cached", 1000 * fitted, 1000 * cached, at_least=20)


if __name__ == "__main__":
    raise SystemExit(report(*map(against_jags, ("gulf", "standardised", "survey")), cached_against_fitted()))

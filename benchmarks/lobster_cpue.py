"""Times `lobster-cpue` against mgcv's `bam`, and on ten times the trips: `python -m benchmarks.lobster_cpue`."""

import json
import tempfile
import time
from pathlib import Path
from timeit import repeat

import numpy as np

from benchmarks.processes import estimated, measured, write_csv
from benchmarks.report import Target, report
from pafdash.estimators.contract import Tables
from pafdash.estimators.nl_lobster.cpue import LOBSTER_CPUE, Logbooks

TRIPS = 137_000
HARVESTERS = 1300


def simulated(trips: int) -> Tables:
    return Logbooks(trips, HARVESTERS, years=20, season_shift_days=7).simulate(np.random.default_rng(1)).tables


def milliseconds(tables: Tables) -> float:
    return 1000 * min(repeat(lambda: LOBSTER_CPUE.fit(tables), timer=time.process_time, number=1, repeat=3))


def main() -> int:
    tables = simulated(TRIPS)
    script = Path(__file__).with_suffix(".R")
    with tempfile.TemporaryDirectory() as folder:
        write_csv(tables["trips"], file := Path(folder, "trips.csv"))
        command = estimated("lobster-cpue", "trips", file)
        peer = json.loads(measured("Rscript", script, file, script.with_name("lobster_index.R")).output)
    rows = json.loads(command.output)["tables"]["index"]
    index, upper = (np.array([row[name] for row in rows]) for name in ("estimate", "estimate_upper"))
    apart = np.abs(index / peer["index"] - 1).max()
    errors_apart = np.abs(np.log(upper / index) / 1.96 / peer["log_error"] - 1).max()
    print(f"R's BLAS: {peer['blas']}")
    print(f"Largest differences from bam: index {apart:.3%}, standard errors {errors_apart:.3%}")
    if not (apart < 0.01 and errors_apart < 0.05):
        raise SystemExit("The two fits disagree.")
    print(f"The whole command, from the CSV file: {command.cpu_seconds:.1f} s")
    ours = milliseconds(tables)
    return report(
        Target("CPU time (ms), bam ÷ lobster-cpue", 1000 * peer["seconds"], ours, at_least=20),
        Target("The command's peak memory (MB) ÷ 500 MB", command.peak_mb, 500, at_most=1),
        Target("CPU time (ms), ten times the trips ÷ once", milliseconds(simulated(10 * TRIPS)), ours, at_most=12),
    )


if __name__ == "__main__":
    raise SystemExit(main())

"""Times `crab-cpue` against lme4's `lmer` on 300,000 sets: `python -m benchmarks.crab_cpue`."""

import json
import tempfile
import time
from pathlib import Path
from timeit import repeat

import numpy as np

from benchmarks.processes import estimated, measured, write_csv
from benchmarks.report import Target, report
from pafdash.estimators.nl_crab.cpue import CRAB_CPUE
from pafdash.estimators.nl_crab.cpue import simulate as logbook

SETS = 300_000


def main() -> int:
    tables = logbook(np.random.default_rng(1), SETS, years=23, divisions=5, areas=9).tables
    with tempfile.TemporaryDirectory() as folder:
        write_csv(tables["logbook"], file := Path(folder, "logbook.csv"))
        peer = json.loads(measured("Rscript", Path(__file__).with_suffix(".R"), file).output)
        command = estimated("crab-cpue", "logbook", file)
    result = json.loads(command.output)
    values = result["values"]
    names = ("day_effect", "soak_effect")
    index = [row["estimate"] / peer["index"][f"{row['division']} {row['year']}"] for row in result["tables"]["index"]]
    effects = np.array([values[name] for name in names]) / peer["effects"]
    errors = np.array([values[f"{name}_upper"] - values[name] for name in names]) / 1.96 / peer["errors"]
    apart = np.abs(np.append(index, effects) - 1).max()
    errors_apart = np.abs(errors - 1).max()
    print(f"R's BLAS: {peer['blas']}")
    print(f"Largest differences from lmer: estimates {apart:.4%}, standard errors {errors_apart:.4%}")
    if not (apart < 0.01 and errors_apart < 0.05):
        raise SystemExit("The two fits disagree.")
    seconds = min(repeat(lambda: CRAB_CPUE.fit(tables), timer=time.process_time, number=1, repeat=3))
    print(f"The whole command, from the CSV file: {command.cpu_seconds:.1f} s")
    return report(
        Target("CPU time (ms), lmer ÷ crab-cpue", 1000 * peer["seconds"], 1000 * seconds, at_least=3),
        Target("The command's peak memory (MB) ÷ 1 GB", command.peak_mb, 1000, at_most=1),
    )


if __name__ == "__main__":
    raise SystemExit(main())

"""Times the reader on a clean logbook against `pandas.read_csv`: `python -m benchmarks.reader`."""

import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.report import Target, report
from pafdash.assessment.offered import ESTIMATORS
from pafdash.tables.data_tables import read_rows

ROWS = 1_000_000


def write_logbook(path: Path, rows: int) -> None:
    chance = np.random.default_rng(1)
    columns = {
        "year": chance.integers(1995, 2025, rows),
        "day": chance.integers(90, 240, rows),
        "division": chance.choice(["2HJ", "3K", "3LNO", "3Ps"], rows),
        "catch_kg": chance.gamma(2, 400, rows).round(1),
        "traps": chance.integers(20, 200, rows),
        "soak_days": chance.integers(1, 9, rows),
        "harvester": np.char.add("H", chance.integers(1000, 3500, rows).astype(str)),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def best_ms(action: Callable[[], object]) -> float:
    return 1000 * min(timeit.repeat(action, timer=time.process_time, number=1, repeat=5))


def main() -> int:
    spec = ESTIMATORS["crab-cpue"].tables[0]
    with tempfile.TemporaryDirectory() as folder:
        small = Path(folder, "small.csv")
        large = Path(folder, "large.csv")
        write_logbook(small, ROWS // 10)
        write_logbook(large, ROWS)
        assert np.array_equal(read_rows(large.read_bytes(), spec)["catch_kg"], pd.read_csv(large)["catch_kg"])
        ours = best_ms(lambda: read_rows(large.read_bytes(), spec))
        return report(
            Target("pafdash ÷ pandas (ms)", ours, best_ms(lambda: pd.read_csv(large)), at_most=2),
            Target("Ten times the rows (ms)", ours, best_ms(lambda: read_rows(small.read_bytes(), spec)), at_most=12),
        )


if __name__ == "__main__":
    sys.exit(main())

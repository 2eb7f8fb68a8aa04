"""Runs a command on one thread, and measures it by CPU time, which a busy machine does not bend. Linux only."""

import csv
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from pafdash.estimators.contract import Rows
from pafdash.tables.numbers import plain_number


@dataclass(frozen=True)
class Measured:
    output: str
    cpu_seconds: float
    peak_mb: float


def measured(*command: str | Path, **environment: str) -> Measured:
    one_thread = os.environ | environment | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=one_thread) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed.")
    return Measured(output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def estimated(estimator: str, table: str, file: Path) -> Measured:
    """The command that a user would type, with an empty cache beside the file."""
    arguments = "estimate", estimator, "--data", f"{table}={file}", "--json"
    return measured(sys.executable, "-m", "pafdash", *arguments, PAFDASH_CACHE_DIR=str(file.parent))


def write_csv(rows: Rows, path: Path) -> None:
    columns = [values if values.dtype.kind == "U" else map(plain_number, values) for values in rows.columns.values()]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(rows.columns)
        writer.writerows(zip(*columns, strict=True))

"""Runs the chain that is named on its simulated fishery, and writes the result as its stock's demo data."""

import csv
import math
import sys
import tomllib
from pathlib import Path

from pafdash.assessment.chain import SERIES
from pafdash.assessment.offered import CHAINS
from pafdash.assessment.request import open_request
from pafdash.paths import bundled

FILE = "demo.csv"


def demo_files() -> dict[str, Path]:
    """By chain."""
    manifests = {path: tomllib.loads(path.read_text(encoding="utf-8")) for path in bundled("data").glob("*/stock.toml")}
    return {
        name: path.with_name(FILE)
        for path, found in manifests.items()
        for name in found.get("estimators", ())
        if name in CHAINS
    }


def cells_of(row: dict[str, float]) -> dict[str, str]:
    """Limits are left out where they do not lie either side of the value, which a pack requires."""
    cells = {name: "" if math.isnan(value) else f"{value:.8g}" for name, value in row.items()}
    for name in (name for name in row if f"{name}_lower" in row):
        lower, value, upper = (float(cells[name + end] or "nan") for end in ("_lower", "", "_upper"))
        if not lower < value < upper:
            cells[f"{name}_lower"] = cells[f"{name}_upper"] = ""
    return cells


def main(chain: str) -> None:
    path = demo_files()[chain]
    rows = open_request(chain, [], [], None).run(lambda _done: None).table(SERIES).rows
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows({"unit": row.pop("unit")} | cells_of(row) for row in rows)


if __name__ == "__main__":
    main(sys.argv[1])

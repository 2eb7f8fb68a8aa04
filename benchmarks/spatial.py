"""Times the full-size `spatial-depletion` fit against TMB's: `python -m benchmarks.spatial`.

Both start from the same values and give standard errors. TMB's minute of compiling is not counted.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.processes import Measured, measured
from benchmarks.report import Target, report
from pafdash.assessment.examples import example_tables
from pafdash.estimators.spatial.estimator import SPATIAL_DEPLETION
from pafdash.estimators.spatial.joint import SpatialModel
from pafdash.estimators.spatial.observations import observations_of
from pafdash.estimators.spatial.parameters import FORMULATIONS
from pafdash.estimators.spatial.starts import first_start

_SOURCE = Path(__file__).with_suffix(".cpp")
_OURS = "import json, pafdash; print(json.dumps(pafdash.estimate('spatial-depletion')))"


def compile_model(folder: Path) -> None:
    shutil.copy(_SOURCE, folder)
    subprocess.run(
        ["Rscript", "-e", "TMB::compile('spatial.cpp', flags = '-O2')"], cwd=folder, check=True, capture_output=True
    )


def fit_in_tmb(model: SpatialModel, folder: Path) -> Measured:
    """`folder` holds the compiled model."""
    case = folder / "case.json"
    case.write_text(json.dumps(_case(model), default=np.ndarray.tolist), encoding="utf-8")
    return measured("Rscript", _SOURCE.with_suffix(".R"), folder / "spatial", case)


def _case(model: SpatialModel) -> dict[str, Any]:
    data = model.data
    formulation = model.formulation
    start = first_start(model)
    effects = data.split(start.effects)
    tow_cell, tow_year = np.nonzero(np.isfinite(data.survey_kg))
    return {
        "pairs": data.grid.pairs,
        "free": model.free,
        "data": {
            **{name: getattr(data, name) for name in ("year", "cell", "week", "catch_kg", "traps")},
            "area": data.grid.area_m2,
            "tow_year": tow_year,
            "tow_cell": tow_cell,
            "tow_kg": data.survey_kg[tow_cell, tow_year],
            "M": formulation.natural_mortality,
            "saturation": ("none", "poisson", "hockey-stick").index(formulation.saturation),
            "survey_week": formulation.survey_week,
        },
        "start": {
            "theta": start.theta,
            "log_D": effects.log_density,
            "log_qi": effects.log_q_cell,
            "log_qy": effects.log_q_year,
            "log_F": effects.log_f,
        },
    }


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        compile_model(Path(folder))
        data = observations_of(example_tables(SPATIAL_DEPLETION, {"size": "full"}))
        theirs = fit_in_tmb(SpatialModel(data, FORMULATIONS["m4"]), Path(folder))
    ours = measured(sys.executable, "-c", _OURS)
    tmb = json.loads(theirs.output)
    fit = json.loads(ours.output)
    likelihood_gap = abs(fit["values"]["negative_log_likelihood"] - tmb["value"])
    biomass_gap = abs(
        np.log([row["estimate"] for row in fit["tables"]["biomass"]]) - tmb["totals"]["log_biomass"]
    ).max()
    print(f"β is {fit['values']['beta']:.5f}, and {tmb['theta'][1]:.5f} in TMB, after {tmb['gradients']} gradients.")
    print(f"The log-likelihoods differ by {likelihood_gap:.1e}, and log biomass by at most {biomass_gap:.1e}.")
    if not (fit["ok"] and tmb["converged"] and likelihood_gap < 0.01 and biomass_gap < 1e-3):
        raise SystemExit("The two fits disagree.")
    return report(
        Target("CPU seconds, TMB ÷ pafdash", theirs.cpu_seconds, ours.cpu_seconds, at_least=3),
        Target("Peak memory (MB), pafdash ÷ TMB", ours.peak_mb, theirs.peak_mb, at_most=1),
    )


if __name__ == "__main__":
    raise SystemExit(main())

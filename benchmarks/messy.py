"""Each estimator by each kind of mess, on the independent simulators: `python -m benchmarks.messy [ESTIMATOR]...`

It prints one table in Markdown, then the targets. To add an estimator, add a `Study` to `STUDIES`.
"""

import argparse
import math
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from timeit import repeat

import numpy as np
import pandas as pd

from benchmarks.report import Target, report
from pafdash.assessment.offered import ESTIMATORS
from pafdash.estimators.contract import Rows, Tables
from pafdash.estimators.fit import Fit
from pafdash.estimators.methods import ADJUSTED, AS_PUBLISHED, shows_pattern
from tests.fisheries import Fishery, crab_fishery, lobster_fishery

FAR_OFF = 0.2  # an error for which the paper's method should have warned
MOSTLY = 0.85


@dataclass(frozen=True)
class Study:
    estimator: str
    fishery: Callable[..., Fishery]  # from a seed and any kinds of mess
    values: tuple[str, ...]  # named alike in the fit and in the fishery's truth
    paired: tuple[str, ...]  # kinds of mess that are run alone and in every pair
    alone: tuple[str, ...] = ()
    optional: Callable[[Fishery], dict[str, pd.DataFrame]] = lambda _fishery: {}  # more tables to give it

    @property
    def cells(self) -> list[tuple[str, ...]]:
        return [(), *combinations(self.paired, 1), *combinations(self.paired, 2), *combinations(self.alone, 1)]

    def tables(self, fishery: Fishery) -> Tables:
        """As the reader would give them. Reading them from files would take most of the time."""
        frames = fishery.data(self.estimator) | self.optional(fishery)
        tables = {}
        for spec in ESTIMATORS[self.estimator].tables:
            if spec.name in frames:
                frame = frames[spec.name]
                kinds = {column.name: str if column.kind == "text" else float for column in spec.columns}
                columns = {name: np.array(frame[name].tolist(), kind) for name, kind in kinds.items() if name in frame}
                tables[spec.name] = Rows.of(**columns)
        return tables

    def fit(self, tables: Tables, method: str) -> Fit:
        return ESTIMATORS[self.estimator].fit(tables, {"method": method})


def _slips(fishery: Fishery) -> dict[str, pd.DataFrame]:
    return {"sales": fishery.tables["sales"]}


def _weighed_at_sea(fishery: Fishery) -> dict[str, pd.DataFrame]:
    """The samples, and a curve through the survey's weights like the one that the chain would pass on."""
    length_mm = np.arange(70, 121)
    curve = {"length_mm": length_mm}
    for sex, weighed in fishery.tables["weights"].groupby("sex"):
        line = np.polyfit(np.log(weighed["length_mm"]), np.log(weighed["weight_g"]), 1)
        curve[f"{sex}_g"] = np.exp(np.polyval(line, np.log(length_mm)))
    return {"samples": fishery.tables["samples"], "weight_curve": pd.DataFrame(curve)}


_CRAB = ("staggered_openings", "lengthening_soaks", "light_fishing", "poor_areas_missing", "steep_decline")
_MORE_CRAB = (
    "rich_areas_first",
    "very_light_fishing",
    "poor_areas_closed",
    "better_boats_stay",
    "logbooks_stop_early",
    "efficiency_creep",
    "trap_saturation",
    "late_recruits",
)
_SAMPLING = ("samplers_move", "unvented_late", "wide_vents", "staggered_openings")
_MORE_SAMPLING = ("uneven_exploitation", "logbooks_stop_early", "legal_catchability_rises")
_REPORTING = ("held_lobster", "logbooks_stop_early", "missing_slips")
_MORE_REPORTING = ("staggered_openings", "private_sales", "better_harvesters_report", "idle_licences")
STUDIES = (
    Study("crab-biomass", crab_fishery, ("biomass_t_3k", "biomass_t_3lno"), _CRAB, _MORE_CRAB),
    Study("crab-cpue", crab_fishery, ("cpue_3k", "cpue_3lno"), _CRAB, _MORE_CRAB),
    Study("change-in-ratio", lobster_fishery, ("south_exploitation_rate",), _SAMPLING, _MORE_SAMPLING, _slips),
    Study("adjusted-landings", lobster_fishery, ("south_landings_t",), _REPORTING, _MORE_REPORTING, _weighed_at_sea),
)


@dataclass(frozen=True)
class Outcome:
    """One fit against the truth. It has a ratio and a `covered` for each value that a passing fit gave."""

    ratios: list[float]
    covered: list[bool]
    failed: list[str]  # the names of the checks, or "no value"
    warned: bool

    @classmethod
    def of(cls, fit: Fit, names: Sequence[str], truth: dict[str, float]) -> "Outcome":
        values = [value for value in fit.values if value.name in names and fit.ok]
        return cls(
            [value.estimate / truth[value.name] for value in values],
            [value.lower <= truth[value.name] <= value.upper for value in values],
            [check.name for check in fit.checks if not check.ok] or ["no value"] * (len(values) < len(names)),
            shows_pattern(fit),
        )

    @property
    def far_off(self) -> bool:
        return any(abs(ratio - 1) > FAR_OFF for ratio in self.ratios)


@dataclass(frozen=True)
class Cell:
    study: Study
    mess: tuple[str, ...]
    paper: list[Outcome]
    adjusted: list[Outcome]

    @property
    def coverage(self) -> float:
        return _mean([covered for each in self.adjusted for covered in each.covered])

    @property
    def met(self) -> bool:
        """The adjusted fits that pass are right, or else nearly all of them fail a check."""
        if self.mess and _mean([bool(set(each.failed) - {"no value"}) for each in self.adjusted]) >= MOSTLY:
            return True
        return abs(_median(self.adjusted) - 1) <= (0.12 if self.mess else 0.05) and self.coverage >= MOSTLY

    @property
    def row(self) -> list[str]:
        failed = [name for each in self.adjusted for name in each.failed]
        return [
            f"`{self.study.estimator}`",
            " + ".join(self.mess).replace("_", " ") or "clean",
            _shown(_median(self.paper), ".2f"),
            f"{_mean([each.warned for each in self.paper]):.0%}",
            _shown(_median(self.adjusted), ".2f"),
            _shown(self.coverage, ".0%"),
            ", ".join(f"{name} ({failed.count(name)})" for name in sorted(set(failed))),
            "met" if self.met else "**missed**",
        ]


HEADINGS = ["Estimator", "Mess", "Paper ÷ truth", "It warns", "Adjusted ÷ truth", "Coverage", "Failed checks", "Target"]


def _mean(flags: Sequence[bool]) -> float:
    return float(np.mean(flags)) if flags else math.nan


def _median(outcomes: Sequence[Outcome]) -> float:
    ratios = [ratio for each in outcomes for ratio in each.ratios]
    return float(np.median(ratios)) if ratios else math.nan


def _shown(value: float, form: str) -> str:
    return "—" if math.isnan(value) else format(value, form)


def measure(study: Study, mess: tuple[str, ...], seeds: int) -> Cell:
    cell = Cell(study, mess, [], [])
    for seed in range(seeds):
        fishery = study.fishery(seed, *mess)
        tables = study.tables(fishery)
        cell.paper.append(Outcome.of(study.fit(tables, AS_PUBLISHED), study.values, fishery.truth))
        cell.adjusted.append(Outcome.of(study.fit(tables, ADJUSTED), study.values, fishery.truth))
    return cell


def _cost(study: Study, tables: Tables, method: str) -> tuple[float, float]:
    """Milliseconds of CPU, the best of three, and the peak of what the fit allocates, in MB."""
    seconds = min(repeat(lambda: study.fit(tables, method), timer=time.process_time, number=1, repeat=3))
    tracemalloc.start()
    study.fit(tables, method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1000 * seconds, peak / 1e6


def targets(study: Study, cells: Sequence[Cell]) -> Iterator[Target]:
    name = study.estimator
    yield Target(f"{name}, cells met ÷ all", sum(cell.met for cell in cells), len(cells), at_least=1)
    biased = [each for cell in cells if abs(_median(cell.paper) - 1) > FAR_OFF for each in cell.paper]
    far_off = [each for cell in cells for each in cell.paper if each.far_off]
    for words, runs in (("runs of cells whose median is over 20% off", biased), ("runs over 20% off", far_off)):
        if runs:
            yield Target(f"{name}, warned ÷ {words}", sum(each.warned for each in runs), len(runs), at_least=0.9)
    clean = cells[0].paper
    yield Target(f"{name}, warned ÷ clean runs", sum(each.warned for each in clean), len(clean), at_most=0.1)
    tables = study.tables(study.fishery(0))
    paper_ms, paper_mb = _cost(study, tables, AS_PUBLISHED)
    adjusted_ms, adjusted_mb = _cost(study, tables, ADJUSTED)
    yield Target(f"{name}, CPU time (ms), adjusted ÷ paper", adjusted_ms, paper_ms, at_most=3)
    yield Target(f"{name}, peak memory (MB), adjusted ÷ paper", adjusted_mb, paper_mb, at_most=2)


def _print_row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> int:
    studies = {study.estimator: study for study in STUDIES}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("estimators", nargs="*", metavar="ESTIMATOR", help=f"any of {', '.join(studies)}; or all")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--no-pairs", action="store_true", help="run each kind of mess alone")
    arguments = parser.parse_args()
    if unknown := set(arguments.estimators) - set(studies):
        parser.error(f"no study of {', '.join(sorted(unknown))}")
    _print_row(HEADINGS)
    _print_row(["---"] * len(HEADINGS))
    found: list[Target] = []
    for study in (studies[name] for name in arguments.estimators or studies):
        cells = []
        for mess in study.cells:
            if len(mess) < 2 or not arguments.no_pairs:
                cells.append(measure(study, mess, arguments.seeds))
                _print_row(cells[-1].row)
        found += targets(study, cells)
    print()
    return report(*found)


if __name__ == "__main__":
    raise SystemExit(main())

"""Further fits around the main one: other assumptions (sensitivity), and fewer years (retrospective)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from pafdash.estimators.contract import Array, Run
from pafdash.estimators.spatial.joint import SpatialModel
from pafdash.estimators.spatial.laplace import NoModeError
from pafdash.estimators.spatial.observations import Observations
from pafdash.estimators.spatial.parameters import Formulation
from pafdash.estimators.spatial.search import Optimum, maximise
from pafdash.estimators.spatial.starts import Start, carried_over
from pafdash.estimators.spatial.yearly import surfaces_of, totals_of

# Fits run in rounds of a fixed size, so that where each starts never depends on the machine or on which ended first.
ROUND = 4


@dataclass(frozen=True)
class Variant:
    formulation: Formulation
    years: int  # how many, from the first

    def distance(self, other: "Variant") -> float:
        """Roughly how far the estimates move: β matters most, and saturation least."""
        ours = self.formulation
        theirs = other.formulation
        return (
            100 * (ours.density_dependent != theirs.density_dependent)
            + 2 * abs(self.years - other.years)
            + 10 * abs(ours.natural_mortality - theirs.natural_mortality)
            + 0.5 * (ours.saturation != theirs.saturation)
        )

    def model(self, data: Observations) -> SpatialModel:
        return SpatialModel(data.first_years(self.years), self.formulation)


@dataclass(frozen=True)
class Finished:
    end: Start
    negative_log_likelihood: float
    aic: float
    totals: dict[str, Array]


def finished(model: SpatialModel, found: Optimum) -> Finished:
    at = found.at
    totals = totals_of(model, surfaces_of(model, at.theta, at.effects))
    return Finished(
        Start(at.theta, at.effects, found.curvature), at.value, 2 * (at.value + int(model.free.sum())), totals
    )


def sensitivity_variants(main: Variant) -> list[Variant]:
    """The paper's twelve."""
    return [
        replace(
            main, formulation=replace(main.formulation, density_dependent=beta, saturation=gear, natural_mortality=m)
        )
        for beta, gear, m in product((True, False), ("none", "hockey-stick"), (0.2, 0.3, 0.4))
    ]


def retrospective_variants(main: Variant, data: Observations, peels: int) -> list[Variant]:
    known = data.surveyed | data.fished
    return [
        replace(main, years=years) for years in range(main.years - 1, main.years - peels - 1, -1) if known[years - 1]
    ]


def fit_variants(
    data: Observations, main: Variant, first: Finished, wanted: Sequence[Variant], run: Run
) -> dict[Variant, Finished]:
    """Each starts from the nearest finished fit. One that does not converge is left out."""
    done = {main: first}
    waiting = [variant for variant in wanted if variant != main]
    total = len(waiting)
    count = 0
    while waiting:
        nearest = {
            each: min((other for other in done if other.years >= each.years), key=each.distance) for each in waiting
        }
        waiting.sort(key=lambda each: each.distance(nearest[each]))
        current = waiting[:ROUND]
        waiting = waiting[ROUND:]
        models = {each: each.model(data) for each in current}
        jobs = [
            (model, carried_over(done[nearest[each]].end, nearest[each].model(data), model))
            for each, model in models.items()
        ]
        for variant, result in zip(current, run.spread(_refit, jobs), strict=True):
            done |= {variant: result} if result else {}
            count += 1
            run.progress(count / total)
    return done


def _refit(job: tuple[SpatialModel, Start]) -> Finished | None:
    with np.errstate(all="ignore"):  # this may run in another process
        try:
            found = maximise(*job)
        except NoModeError:
            return None
        return finished(job[0], found) if found.converged else None


def mohns_rho(main: Array, peels: Sequence[Array]) -> float:
    """The mean relative difference between each peel's last year and the same year in the full fit."""
    differences = np.array([peel[-1] / main[len(peel) - 1] - 1 for peel in peels])
    known = differences[np.isfinite(differences)]
    return float(known.mean()) if len(known) else np.nan

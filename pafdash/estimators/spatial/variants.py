"""Further fits around the main one: other assumptions (sensitivity), and fewer years (retrospective)."""

from collections.abc import Iterable, Sequence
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

    def nearest(self, others: Iterable["Variant"]) -> "Variant":
        """Among those that have all of this one's years."""
        return min((other for other in others if other.years >= self.years), key=self.distance)

    def model(self, data: Observations) -> SpatialModel:
        return SpatialModel(data.first_years(self.years), self.formulation)


@dataclass(frozen=True)
class VariantFit:
    """What the comparisons keep of a fit. `totals` is from `totals_of`, and `end` lets another start from it."""

    end: Start
    negative_log_likelihood: float
    aic: float
    totals: dict[str, Array]


def variant_fit(model: SpatialModel, found: Optimum) -> VariantFit:
    at = found.at
    totals = totals_of(model, surfaces_of(model, at.theta, at.effects))
    return VariantFit(Start(at.theta, at.effects, found.curvature), at.value, model.aic(at.value), totals)


def sensitivity_variants(main: Variant) -> list[Variant]:
    """The paper's twelve, in its section "Estimation"."""
    variants = []
    for dependent, saturation, m in product((True, False), ("none", "hockey-stick"), (0.2, 0.3, 0.4)):
        formulation = replace(main.formulation, density_dependent=dependent, saturation=saturation, natural_mortality=m)
        variants.append(Variant(formulation, main.years))
    return variants


def retrospective_variants(main: Variant, data: Observations, peels: int) -> list[Variant]:
    """With one to `peels` years left off the end, except where the last year would then have no data."""
    lengths = range(main.years - 1, main.years - peels - 1, -1)
    return [Variant(main.formulation, years) for years in lengths if data.covered[years - 1]]


def fit_variants(
    data: Observations, main: Variant, first: VariantFit, wanted: Sequence[Variant], run: Run
) -> dict[Variant, VariantFit]:
    """Each starts from the nearest finished fit. One that does not converge is left out."""
    done = {main: first}
    waiting = [variant for variant in wanted if variant != main]
    total = len(waiting)
    count = 0
    while waiting:
        nearest = {each: each.nearest(done) for each in waiting}
        waiting.sort(key=lambda each: each.distance(nearest[each]))
        current = waiting[:ROUND]
        waiting = waiting[ROUND:]
        jobs = []
        for variant in current:
            source = nearest[variant]
            model = variant.model(data)
            jobs.append((model, carried_over(done[source].end, source.model(data), model)))
        for variant, result in zip(current, run.spread(_refit, jobs), strict=True):
            if result:
                done[variant] = result
            count += 1
            run.progress(count / total)
    return done


def _refit(job: tuple[SpatialModel, Start]) -> VariantFit | None:
    with np.errstate(all="ignore"):  # this may run in another process
        try:
            found = maximise(*job)
        except NoModeError:
            return None
        return variant_fit(job[0], found) if found.converged else None

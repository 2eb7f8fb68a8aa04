"""A fitted mixed model, and its predictions."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pafdash.estimators.contract import Array
from pafdash.estimators.fit import Check
from pafdash.estimators.mixed.design import Layout, Part
from pafdash.estimators.mixed.families import Family
from pafdash.estimators.mixed.reml import Solution
from pafdash.estimators.mixed.terms import Block, Data, Random
from pafdash.messages import Message

_FLAT_EDF = 0.01


@dataclass(frozen=True)
class Prediction:
    """On the link's scale. Errors count every coefficient, random ones too, but take the variances as known."""

    estimate: Array  # (rows,)
    # The covariance is the sum of each root times its transpose. Both have a row for each estimate.
    shared_root: Array
    group_root: Any  # sparse
    family: Family
    t_95: float

    @property
    def mean(self) -> Array:
        """The estimates on the response's scale."""
        return self.family.mean(self.estimate)

    @property
    def error(self) -> Array:
        return np.asarray(np.sqrt((self.shared_root**2).sum(axis=1) + self.group_root.power(2).sum(axis=1)))

    @property
    def covariance(self) -> Array:
        return np.asarray(self.shared_root @ self.shared_root.T + (self.group_root @ self.group_root.T).toarray())

    def combine(self, weights: Any) -> "Prediction":
        """One linear combination for each row of `weights`, which may be sparse."""
        from scipy import sparse

        mix = sparse.csr_array(weights if sparse.issparse(weights) else np.atleast_2d(weights), dtype=float)
        return Prediction(mix @ self.estimate, mix @ self.shared_root, mix @ self.group_root, self.family, self.t_95)

    def limits(self) -> tuple[Array, Array, Array]:
        """Estimates, then their lower and upper 95% limits, on the response's scale."""
        margin = self.t_95 * self.error
        return self.mean, self.family.mean(self.estimate - margin), self.family.mean(self.estimate + margin)


@dataclass(frozen=True)
class MixedModel:
    """What `fit_mixed` returns. It holds no covariate of any row."""

    layout: Layout
    family: Family
    solution: Solution
    nulls: Array  # directions among the shared coefficients about which the data say nothing
    count: int
    fitted: Array  # on the response's scale, with every term and the offset
    converged: bool

    @property
    def identifiable(self) -> bool:
        """If not, whatever depends on the confounded effects is NaN, and everything else is still right."""
        return not len(self.nulls) and self.freedom > 0

    @property
    def scale(self) -> float:
        """The residual variance at a weight of one, or the dispersion."""
        return self.solution.scale

    @cached_property
    def term_edf(self) -> dict[str, float]:
        """Each term's effective degrees of freedom, by name."""
        aliased = ~self.solution.inverse.root.any(axis=1) & (self.solution.precision == 0)
        edf = np.where(aliased, 0, 1 - self.solution.shrinkage)
        return {part.term.name: float(edf[part.columns].sum()) for part in self.layout.parts}

    @property
    def edf(self) -> float:
        """Effective degrees of freedom, the intercept's included."""
        return 1 + sum(self.term_edf.values())

    @property
    def freedom(self) -> float:
        """The residual degrees of freedom."""
        return self.count - self.edf

    @property
    def t_95(self) -> float:
        """How many standard errors a 95% limit lies from its estimate."""
        return float(special.ndtri(0.975) if self.family.known_scale else special.stdtrit(self.freedom, 0.975))

    @property
    def variances(self) -> dict[str, float]:
        """Of each random term, on the link's scale."""
        random = [part for part in self.layout.parts if isinstance(part.term, Random)]
        return {part.term.name: 0.0 if part.term.name in self.flat else self._variance(part) for part in random}

    @cached_property
    def flat(self) -> tuple[str, ...]:
        """Random terms whose variance went to zero, and smooths that were shrunk to straight lines."""
        edf = (1 - self.solution.shrinkage) * (self.solution.precision > 0)
        penalised = [part for part in self.layout.parts if len(part.penalties)]
        return tuple(part.term.name for part in penalised if edf[part.columns].sum() < _FLAT_EDF)

    @property
    def all_flat(self) -> bool:
        """Whether nothing but straight lines and fixed effects is left."""
        return len(self.flat) == sum(len(part.penalties) > 0 for part in self.layout.parts)

    @property
    def coefficients(self) -> dict[str, float]:
        """The fixed effects: `intercept`, each `Linear`, and `column=level` for each `Factor`."""
        return dict(zip(self._fixed_rows, self.fixed_effects.estimate.tolist(), strict=True))

    @property
    def errors(self) -> dict[str, float]:
        return dict(zip(self._fixed_rows, self.fixed_effects.error.tolist(), strict=True))

    @cached_property
    def fixed_effects(self) -> Prediction:
        """In the order of `coefficients`, with their covariance."""
        from scipy import sparse

        rows = np.array(list(self._fixed_rows.values()))
        return self._combinations(rows, sparse.csr_array((len(rows), self.layout.groups * self.layout.per_group)), [])

    def predict(self, data: Data, without: Collection[str] = (), offset: ArrayLike = 0.0) -> Prediction:
        """For new rows. `without` names terms to leave out, whose columns are then not needed."""
        from scipy import sparse

        layout = self.layout
        unknown = set(without) - {part.term.name for part in layout.parts}
        if unknown:
            raise KeyError(f"No such terms: {sorted(unknown)}")
        blocks = [(part, part.basis.block(data)) for part in layout.parts if part.term.name not in without]
        count = len(blocks[0][1].index) if blocks else _row_count(data)
        shared = np.zeros((count, layout.shared))
        grouped = sparse.csr_array((count, layout.groups * layout.per_group))
        shared[:, 0] = 1
        unseen_levels = []
        for part, block in blocks:
            if block.distinct is not None:
                shared[:, part.columns] = block.scaled(block.distinct[block.index].T).T
                continue
            indicators = _indicators(block)
            unseen_levels.append(indicators[:, block.size :] * np.sqrt(self._variance(part)))
            if part.grouped:
                places = np.arange(block.size), part.columns - layout.shared
                spread = sparse.csr_array((np.ones(block.size), places), shape=(block.size, grouped.shape[1]))
                grouped = grouped + indicators[:, : block.size] @ spread
            else:
                shared[:, part.columns] = indicators[:, : block.size].toarray()
        return self._combinations(shared, grouped, unseen_levels, offset)

    def _variance(self, part: Part) -> float:
        return float(self.scale / np.exp(self.solution.log_sp[part.penalties[0]]))

    @cached_property
    def _fixed_rows(self) -> dict[str, Array]:
        unit = np.eye(self.layout.shared)
        rows = {"intercept": unit[0].copy()}
        for part in self.layout.parts:
            for label, place in part.basis.labels.items():
                rows[label] = unit[part.columns[place]]
                rows["intercept"] -= part.basis.centre * rows[label]
        return rows

    def _combinations(
        self, shared: Array, grouped: Any, unseen_levels: list[Any], offset: ArrayLike = 0.0
    ) -> Prediction:
        """Linear combinations of the shared and grouped coefficients. One that needs a confounded effect is NaN."""
        from scipy import sparse

        solution = self.solution
        width = self.layout.shared
        deviation = np.sqrt(self.scale)
        confounded = np.abs(shared @ self.nulls.T) > 1e-6 * (np.abs(shared).max(axis=0) @ np.abs(self.nulls.T))
        shared = np.where(confounded.any(axis=1)[:, None], np.nan, shared)
        estimate = shared @ solution.coefficients[:width] + grouped @ solution.coefficients[width:] + offset
        root = shared @ solution.inverse.root[:width] + grouped @ solution.inverse.root[width:]
        groups = self.layout.groups
        if groups:
            block_diagonal = np.linalg.cholesky(solution.inverse.blocks), np.arange(groups), np.arange(groups + 1)
            grouped = grouped @ sparse.bsr_array(block_diagonal) * deviation
        group_root = sparse.hstack([sparse.csr_array(each) for each in (grouped, *unseen_levels)], format="csr")
        return Prediction(estimate, root * deviation, group_root, self.family, self.t_95)


def convergence(*models: MixedModel) -> Check:
    """The check that an estimator reports for its fits."""
    if all(model.converged and model.freedom >= 0.5 for model in models):
        return Check("converged", True, Message("The model converged."))
    return Check("converged", False, Message("The model did not converge. The data may be too few for it."))


def _indicators(block: Block) -> Any:
    """A sparse column for each level, unknown ones last."""
    from scipy import sparse

    count = len(block.index)
    shape = count, max(block.size, int(block.index.max(initial=0)) + 1)
    return sparse.csr_array((block.scaled(np.ones(count)), (np.arange(count), block.index)), shape=shape)


def _row_count(data: Any) -> int:
    """When no term reads a column. With no columns either, there is one row: the intercept."""
    return len(next(iter(data.values()), [0])) if isinstance(data, dict) else len(data)

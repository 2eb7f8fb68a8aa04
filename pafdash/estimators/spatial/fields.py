"""The priors: three Markov random fields (Eq. 9), and the random walk in catchability (Eq. 4).

Over cells and each cell's effects, their precision is Laplacian ⊗ `between` + identity ⊗ `within`.
"""

import math
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.spatial.observations import Observations
from pafdash.estimators.spatial.parameters import P


@dataclass(frozen=True)
class EffectCovariance:
    """The parts of the effects' covariance that the gradient needs."""

    own: Array  # of each cell's effects: cells × (years + 1) × (years + 1)
    rough: Array  # summed over pairs of cells, weighted by the Laplacian: (years + 1) × (years + 1)
    with_years: Array  # of each cell's effects with the year effects: cells × (years + 1) × (years − 1)
    years: Array  # of the year effects: (years − 1) × (years − 1)


class FieldPriors:
    """The negative log density of the fields and year effects, at one value of θ."""

    def __init__(self, data: Observations, theta: Array) -> None:
        self._data = data
        years = len(data.years)
        pick = np.eye(years + 1)
        # What each field describes: the first year's density, its change in each later year, and catchability.
        contrasts = {P.TAU_D1: pick[:1], P.TAU_D2: np.diff(pick[:years], axis=0), P.TAU_Q: pick[years:]}
        # By the place of a field's τ, which its ϑ follows: its copies, its precision over a cell's effects, and ϑ.
        self._fields = {}
        self.between = np.zeros_like(pick)
        self.within = np.zeros_like(pick)
        log_determinant = 0.0
        for tau, rows in contrasts.items():
            shape = np.exp(theta[tau]) * rows.T @ rows
            decay = np.exp(theta[tau + 1])
            self._fields[tau] = len(rows), shape, decay
            self.between += shape
            self.within += shape * decay
            log_determinant += len(rows) * (theta[tau] + np.log(data.grid.eigenvalues + decay)).sum()

        steps = np.diff(np.eye(years), axis=0)[:, 1:]
        self.walk: Array = steps.T @ steps * np.exp(-2 * theta[P.SIGMA_QY])  # the year effects' precision
        log_determinant -= 2 * (years - 1) * theta[P.SIGMA_QY]
        self._constant = ((data.effect_count - len(data.week)) * math.log(2 * math.pi) - log_determinant) / 2

    def _centred(self, effects: Array) -> tuple[Array, Array, Array]:
        """The fields; the same less their means, which the Laplacian ignores but for rounding; the year effects."""
        fields, years, _ = self._data.split(effects)
        return fields, fields - fields.mean(axis=0), years

    def value_and_gradient(self, effects: Array) -> tuple[float, Array]:
        """The gradient is in the effects, and has their shape."""
        fields, centred, years = self._centred(effects)
        rough = self._data.grid.laplacian @ centred @ self.between
        level = fields @ self.within
        gradient = np.zeros_like(effects)
        by_field, by_year, _ = self._data.split(gradient)
        by_field[:] = rough + level
        by_year[:] = self.walk @ years
        squares = np.vdot(centred, rough) + np.vdot(fields, level) + years @ by_year
        return float(self._constant + squares / 2), gradient

    def mixed_derivatives(self, effects: Array) -> Array:
        """Of the gradient in the effects, by each parameter: effects × parameters."""
        fields, centred, years = self._centred(effects)
        mixed = np.zeros((len(effects), len(P)))
        rough = self._data.grid.laplacian @ centred
        by_field, by_year, _ = self._data.split(mixed)
        for tau, (_, shape, decay) in self._fields.items():
            by_field[..., tau + 1] = decay * fields @ shape
            by_field[..., tau] = rough @ shape + by_field[..., tau + 1]
        by_year[:, P.SIGMA_QY] = -2 * self.walk @ years
        return mixed

    def laplace_terms(self, effects: Array, covariance: EffectCovariance) -> Array:
        """The gradient in θ of the priors' value + ½ tr(ΣH), with Σ held fixed."""
        fields, centred, years = self._centred(effects)
        grid = self._data.grid
        level = fields.T @ fields + covariance.own.sum(axis=0)
        rough = centred.T @ grid.laplacian @ centred + covariance.rough
        gradient = np.zeros(len(P))
        for tau, (copies, shape, decay) in self._fields.items():
            gradient[tau] = (np.vdot(shape, rough + decay * level) - copies * len(grid)) / 2
            gradient[tau + 1] = decay * (np.vdot(shape, level) - copies * (1 / (grid.eigenvalues + decay)).sum()) / 2
        gradient[P.SIGMA_QY] = len(years) - np.vdot(self.walk, np.outer(years, years) + covariance.years)
        return gradient

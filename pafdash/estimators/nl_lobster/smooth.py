"""Smooths without random effects, fitted by pyGAM.

pyGAM has no quasi families, picks penalties only from a grid, and gives intervals that leave out smoothing bias. So
the penalties (by REML), the dispersion and the Bayesian covariance of Wood (2017) are worked out around its fit.
"""

import math
import warnings
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pafdash.estimators.contract import Array

Family: TypeAlias = Literal["normal", "poisson", "binomial", "gamma"]  # Poisson and binomial are quasi
Spline: TypeAlias = Mapping[int, int]  # column → basis size; two columns make a tensor product

_LINKS = {"normal": "identity", "poisson": "log", "binomial": "logit", "gamma": "log"}
_RIDGE = math.sqrt(np.finfo(float).eps)  # pyGAM adds this to every coefficient's penalty
_TOLERANCE, _MOST_STEPS, _MOST_ROUNDS = 1e-5, 60, 6
_EDGE = 2e-3  # keeps a run of zeros or ones from sending the linear predictor to infinity


@dataclass(frozen=True)
class Smooth:
    family: Family
    terms: Any  # pyGAM's
    coefficients: Array
    covariance: Array
    dispersion: float
    freedom: float  # left to the residuals
    flat: bool  # every spline has shrunk to a straight line
    converged: bool

    @property
    def t_95(self) -> float:
        return float(special.stdtrit(self.freedom, 0.975))

    def design(self, *columns: ArrayLike) -> Array:
        rows: Array = self.terms.build_columns(_stacked(columns)).toarray()
        return rows

    def mean(self, design: Array) -> Array:
        return _inverse_link(self.family, design @ self.coefficients)

    def error(self, design: Array) -> Array:
        """Standard errors on the scale of the link."""
        errors: Array = np.sqrt(np.maximum(((design @ self.covariance) * design).sum(axis=-1), 0))
        return errors

    def predict(self, *columns: ArrayLike) -> tuple[Array, Array, Array]:
        """Means, then their lower and upper 95% limits."""
        design = self.design(*columns)
        linear, margin = design @ self.coefficients, self.t_95 * self.error(design)
        lower, upper = _inverse_link(self.family, np.array([linear - margin, linear + margin]))
        return self.mean(design), lower, upper


@dataclass(frozen=True)
class _Working:
    """The weighted linear model that stands for the GAM near its fit, in a basis where every penalty is diagonal."""

    design: Array
    weights: Array
    response: Array
    penalties: Array  # one row for each

    def solve(self, strengths: Array) -> tuple[Array, Array, float, float]:
        """Coefficients, their covariance over the dispersion, the dispersion, and the residual degrees of freedom."""
        weighted, penalty = self.design.T * self.weights, strengths @ self.penalties + _RIDGE
        inverse = np.linalg.inv(weighted @ self.design + np.diag(penalty))
        coefficients = inverse @ (weighted @ self.response)
        freedom = len(self.response) - len(penalty) + float(np.diag(inverse) @ penalty)
        squares = float(self.weights @ (self.response - self.design @ coefficients) ** 2)
        return coefficients, np.asarray(inverse, dtype=float), squares / max(freedom, 1e-3), freedom

    def reml(self, strengths: Array) -> Array:
        """Fellner–Schall updates (Wood and Fasiolo 2017)."""
        typical = float(self.weights.sum()) / self.design.shape[1]
        for _ in range(40):
            coefficients, inverse, dispersion, _ = self.solve(strengths)
            total = strengths @ self.penalties
            spare = self.penalties @ (np.divide(1, total, out=np.zeros_like(total), where=total > 0) - np.diag(inverse))
            step = np.maximum(dispersion * spare, 1e-300) / np.maximum(self.penalties @ coefficients**2, 1e-300)
            before, strengths = strengths, np.clip(strengths * step, 1e-4 * typical, 1e5 * typical)
            if np.allclose(strengths, before, rtol=0.02):
                break
        return strengths


def fit_smooth(
    family: Family,
    columns: Sequence[ArrayLike],
    response: Array,
    splines: Sequence[Spline],
    weights: ArrayLike = 1,
    levels: range = range(0),
) -> Smooth:
    """Columns in no spline are unpenalised straight lines: give a factor as columns of 0 and 1.

    `levels` are whole values of the first column, such as years, that each get an effect shrunk towards zero.
    """
    covariates = _stacked(columns)
    prior = np.broadcast_to(np.asarray(weights, dtype=float), len(response))
    prior = prior / prior.mean()
    if family == "binomial":
        response = np.clip(response, _EDGE, 1 - _EDGE)
    elif family == "poisson":
        response = np.maximum(response, _EDGE * response.mean())
    lines = [column for column in range(len(columns)) if not any(column in spline for spline in splines)]
    varied = [{key: size for key, size in spline.items() if np.ptp(covariates[:, key]) > 0} for spline in splines]
    shape = _Shape(tuple(tuple(spline.items()) for spline in varied if spline), tuple(lines), levels)
    model = _Model(family, covariates, response, prior, shape)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        return model.fit()


@dataclass(frozen=True)
class _Shape:
    splines: tuple[tuple[tuple[int, int], ...], ...]
    lines: tuple[int, ...]
    levels: range

    @property
    def penalty_count(self) -> int:
        return sum(map(len, self.splines)) + (len(self.levels) > 2)

    def terms(self, strengths: Array) -> Any:
        import pygam
        from pygam.terms import Intercept, TermList

        terms, remaining = [], iter(strengths.tolist())
        for spline in self.splines:
            margins = [
                pygam.s(column, n_splines=size, spline_order=min(size - 1, 3), lam=next(remaining))
                for column, size in spline
            ]
            terms.append(pygam.te(*margins) if len(margins) > 1 else margins[0])
        if len(self.levels) > 2:
            # One straight-sided basis function for each value. pyGAM's factors give an unseen value another's effect.
            edges, size = [self.levels[0], self.levels[-1]], len(self.levels)
            terms.append(pygam.s(0, size, spline_order=1, lam=next(remaining), penalties="l2", edge_knots=edges))
        # A spline's basis holds the constant.
        return TermList(*(terms or [Intercept()]), *(pygam.l(column, lam=0) for column in self.lines))


@lru_cache(maxsize=32)
def _diagonal_penalties(shape: _Shape) -> tuple[Array, Array]:
    """The penalties commute, so the eigenvectors of an uneven mix of them diagonalise each."""
    count = shape.penalty_count
    matrices = [shape.terms(unit).build_penalties().toarray() for unit in np.eye(count)]
    size = shape.terms(np.ones(count)).n_coefs
    mix = sum((math.pi**place * matrix for place, matrix in enumerate(matrices)), np.zeros((size, size)))
    rotation = np.linalg.eigh(mix)[1]
    diagonals = np.array([((matrix @ rotation) * rotation).sum(axis=0) for matrix in matrices]).reshape(-1, size)
    return rotation, np.where(diagonals > 1e-9, diagonals, 0)


@dataclass(frozen=True)
class _Model:
    family: Family
    covariates: Array
    response: Array
    prior: Array
    shape: _Shape

    def fit(self) -> Smooth:
        """Alternates between the penalties and pyGAM's coefficients, until neither moves the other.

        Shares that are mostly ones can send the penalties round a cycle, so after a few rounds they are held.
        """
        rotation, penalties = _diagonal_penalties(self.shape)
        strengths = np.ones(len(penalties))
        terms = self.shape.terms(strengths).compile(self.covariates)
        design = terms.build_columns(self.covariates).toarray() @ rotation
        linear, found = _link(self.family, 0.9 * self.response + 0.1 * self.response.mean()), None
        with suppress(ValueError, np.linalg.LinAlgError):  # pyGAM's OptimizationError is a ValueError
            for done in range(_MOST_ROUNDS + 1):
                working = _Working(design, *self._linearised(linear), penalties)
                strengths = working.reml(strengths) if done < _MOST_ROUNDS else strengths
                coefficients, inverse, dispersion, freedom = working.solve(strengths)
                error = np.sqrt(dispersion * np.abs(((design @ inverse) * design).sum(axis=1)))
                settled = np.all(abs(design @ coefficients - linear) < 0.1 * error + 1e-4)
                if found is not None and settled and freedom >= 1:
                    flat = bool(len(linear) - freedom < np.count_nonzero(strengths @ penalties == 0) + 0.05)
                    covariance = dispersion * rotation @ inverse @ rotation.T
                    return Smooth(self.family, terms, found, covariance, dispersion, freedom, flat, converged=True)
                found = self._pygam(strengths, rotation @ coefficients)
                linear = design @ (rotation.T @ found)
        unknown = np.full((len(rotation),) * 2, math.nan)
        return Smooth(self.family, terms, unknown[0], unknown, math.nan, math.nan, flat=False, converged=False)

    def _linearised(self, linear: Array) -> tuple[Array, Array]:
        mean = _inverse_link(self.family, linear)
        slope = {"normal": np.ones_like(mean), "binomial": mean * (1 - mean)}.get(self.family, mean)
        slope = np.maximum(slope, 1e-12)
        return self.prior * (1 if self.family == "gamma" else slope), linear + (self.response - mean) / slope

    def _pygam(self, strengths: Array, start: Array) -> Array:
        from pygam import GAM

        gam = GAM(
            self.shape.terms(strengths),
            distribution=self.family,
            link=_LINKS[self.family],
            fit_intercept=False,
            tol=_TOLERANCE,
            max_iter=_MOST_STEPS,
            callbacks=["diffs"],
        )
        gam.coef_ = start
        # With fewer rows than coefficients pyGAM drops part of its solution. Copies at less weight are the same data.
        copies = math.ceil(len(start) / len(self.response))
        rows = np.tile(np.arange(len(self.response)), copies)
        with redirect_stdout(None):  # it reports a failure to converge only by printing
            gam.fit(self.covariates[rows], self.response[rows], self.prior[rows] / copies)
        if not gam.logs_["diffs"][-1] < _TOLERANCE:
            raise ValueError("pyGAM did not converge")
        return np.asarray(gam.coef_, dtype=float)


def _stacked(columns: Sequence[ArrayLike]) -> Array:
    return np.column_stack(np.broadcast_arrays(*(np.atleast_1d(column) for column in columns))).astype(float)


def _link(family: Family, mean: Array) -> Array:
    linear: Array = mean if family == "normal" else special.logit(mean) if family == "binomial" else np.log(mean)
    return linear


def _inverse_link(family: Family, linear: Array) -> Array:
    mean: Array = linear if family == "normal" else special.expit(linear) if family == "binomial" else np.exp(linear)
    return mean

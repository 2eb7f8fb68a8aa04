"""Smooths without random effects, fitted by pyGAM.

pyGAM has no quasi families, picks penalties only from a grid, and gives intervals that leave out smoothing bias. So
the penalties (by REML), the dispersion and the Bayesian covariance of Wood (2017) are worked out around its fit. Its
own P-splines differ from the paper's bases by several percent, so it is given mgcv's.
"""

import math
import warnings
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pafdash.estimators.contract import Array
from pafdash.estimators.nl_lobster import bases

Family: TypeAlias = Literal["normal", "poisson", "binomial", "gamma"]  # Poisson and binomial are quasi
Spline: TypeAlias = Mapping[int, int]  # column → basis size; two columns make a tensor product

_LINKS = {"normal": "identity", "poisson": "log", "binomial": "logit", "gamma": "log"}
_RIDGE = math.sqrt(np.finfo(float).eps)  # pyGAM adds this to every coefficient's penalty
_TOLERANCE = 1e-5
_MOST_STEPS = 60
_MOST_ROUNDS = 6
_EDGE = 1e-4  # keeps a run of zeros or ones from sending the linear predictor to infinity


@dataclass(frozen=True)
class Smooth:
    family: Family
    basis: bases.Basis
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
        return self.basis.columns(_stacked(columns))

    def mean(self, design: Array) -> Array:
        return _inverse_link(self.family, design @ self.coefficients)

    def error(self, design: Array) -> Array:
        """Standard errors on the scale of the link."""
        errors: Array = np.sqrt(np.maximum(((design @ self.covariance) * design).sum(axis=-1), 0))
        return errors

    def predict(self, *columns: ArrayLike) -> tuple[Array, Array, Array]:
        """Means, then their lower and upper 95% limits."""
        design = self.design(*columns)
        linear = design @ self.coefficients
        margin = self.t_95 * self.error(design)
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
        weighted = self.design.T * self.weights
        penalty = strengths @ self.penalties + _RIDGE
        inverse = np.linalg.inv(weighted @ self.design + np.diag(penalty))
        coefficients = inverse @ (weighted @ self.response)
        freedom = len(self.response) - len(penalty) + float(np.diag(inverse) @ penalty)
        squares = float(self.weights @ (self.response - self.design @ coefficients) ** 2)
        return coefficients, np.asarray(inverse, dtype=float), squares / max(freedom, 1e-3), freedom

    def reml(self, strengths: Array, deviance_ratio: float, weight_slopes: Array | None) -> Array:
        """Fellner–Schall updates (Wood and Fasiolo 2017). REML's scale is from the deviance, not Pearson's sum."""
        typical = float(self.weights.sum()) / self.design.shape[1]
        least = 1e-8 * float(np.mean(self.weights * self.response**2))  # or exact data would be fitted for the ridge
        for _ in range(40):
            coefficients, inverse, dispersion, _ = self.solve(strengths)
            total = strengths @ self.penalties
            spare = self.penalties @ (np.divide(1, total, out=np.zeros_like(total), where=total > 0) - np.diag(inverse))
            if weight_slopes is not None:  # a penalty moves the fit, and so the weights (Wood 2011)
                leverages = ((self.design @ inverse) * self.design).sum(axis=1) * self.weights
                moves = (self.penalties * coefficients) @ inverse @ self.design.T
                spare = np.maximum(spare + moves @ (leverages * weight_slopes), spare / 10)
            step = np.maximum(deviance_ratio * max(dispersion, least) * spare, 1e-300) / np.maximum(
                self.penalties @ coefficients**2, 1e-300
            )
            before = strengths
            strengths = np.clip(strengths * step, 1e-4 * typical, 1e7 * typical)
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
    parts = [_spline(covariates, spline) for spline in varied if spline] or [bases.constant()]  # each holds it
    parts += [*map(bases.line, lines), *([bases.shrunk_levels(levels)] if len(levels) > 2 else [])]
    model = _Model(family, covariates, response, prior, bases.side_by_side(parts))
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        return model.fit()


def _spline(covariates: Array, spline: Spline) -> bases.Basis:
    """As mgcv's `s` and `te` are by default."""
    if len(spline) == 1:
        return bases.thin_plate(covariates, *next(iter(spline.items())))
    return bases.tensor(*(bases.cubic(covariates, column, size) for column, size in spline.items()))


@cache
def _ready_made() -> Any:
    """A pyGAM term whose columns are the covariates themselves, each with its own penalty."""
    from pygam.terms import LinearTerm
    from scipy import sparse

    class ReadyMade(LinearTerm):  # type: ignore[misc]
        penalty: Array

        @property
        def n_coefs(self) -> int:
            return len(self.penalty)

        def build_columns(self, columns: Array, verbose: bool = False) -> Any:
            return sparse.csc_array(columns)

        def build_penalties(self, verbose: bool = False) -> Any:
            return sparse.diags_array(self.penalty).tocsc()

        def build_constraints(self, *_: Any) -> Any:
            return sparse.csc_array((self.n_coefs, self.n_coefs))

    return ReadyMade


@dataclass(frozen=True)
class _Model:
    family: Family
    covariates: Array
    response: Array
    prior: Array
    basis: bases.Basis

    def fit(self) -> Smooth:
        """Alternates between the penalties and pyGAM's coefficients, until neither moves the other.

        Shares that are mostly ones can send the penalties round a cycle, so after a few rounds they are held.
        """
        design = self.basis.columns(self.covariates)
        penalties = self.basis.penalties
        strengths = np.ones(len(penalties))
        linear = _link(self.family, 0.9 * self.response + 0.1 * self.response.mean())
        found = None
        with suppress(ValueError, np.linalg.LinAlgError):  # pyGAM's OptimizationError is a ValueError
            for done in range(_MOST_ROUNDS + 1):
                working = _Working(design, *self._linearised(linear), penalties)
                slopes = 1 - 2 * special.expit(linear) if self.family == "binomial" else None
                strengths = (
                    working.reml(strengths, self._deviance_ratio(linear), slopes) if done < _MOST_ROUNDS else strengths
                )
                coefficients, inverse, dispersion, freedom = working.solve(strengths)
                error = np.sqrt(dispersion * np.abs(((design @ inverse) * design).sum(axis=1)))
                settled = np.all(abs(design @ coefficients - linear) < 0.1 * error + 1e-4)
                if found is not None and settled and freedom >= 1:
                    flat = bool(len(linear) - freedom < np.count_nonzero(strengths @ penalties == 0) + 0.05)
                    covariance = dispersion * inverse
                    return Smooth(self.family, self.basis, found, covariance, dispersion, freedom, flat, converged=True)
                found = self._pygam(design, strengths @ penalties, coefficients)
                linear = design @ found
        unknown = np.full((design.shape[1],) * 2, math.nan)
        return Smooth(self.family, self.basis, unknown[0], unknown, math.nan, math.nan, flat=False, converged=False)

    def _deviance_ratio(self, linear: Array) -> float:
        """Only for shares, where values at zero or one set the two far apart."""
        if self.family != "binomial":
            return 1
        share = self.response
        mean = np.clip(special.expit(linear), 1e-12, 1 - 1e-12)
        deviance = 2 * self.prior @ (special.rel_entr(share, mean) + special.rel_entr(1 - share, 1 - mean))
        pearson = self.prior @ ((share - mean) ** 2 / (mean * (1 - mean)))
        return float(deviance / pearson) if pearson > 1e-12 else 1

    def _linearised(self, linear: Array) -> tuple[Array, Array]:
        mean = _inverse_link(self.family, linear)
        slope = {"normal": np.ones_like(mean), "binomial": mean * (1 - mean)}.get(self.family, mean)
        slope = np.maximum(slope, 1e-12)
        return self.prior * (1 if self.family == "gamma" else slope), linear + (self.response - mean) / slope

    def _pygam(self, design: Array, penalty: Array, start: Array) -> Array:
        from pygam import GAM
        from pygam.terms import TermList

        term = _ready_made()(0)
        term.penalty = penalty
        gam = GAM(
            TermList(term),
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
            gam.fit(design[rows], self.response[rows], self.prior[rows] / copies)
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

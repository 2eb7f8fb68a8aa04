"""A family is a link and a variance function. Only the mean and the variance are modelled (quasi-likelihood)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pafdash.estimators.contract import Array

NEARLY_ZERO = 1e-4  # stands in for zero, so that a run of zeros does not send a linear predictor to infinity
_LOGIT_LIMIT = 30
_LOG_LIMIT = 100


@dataclass(frozen=True)
class Family:
    link: Literal["identity", "log", "logit"]
    power: float = 0  # with a log link, the variance is proportional to the mean to this power
    known_scale: bool = False
    laplace: bool = False  # with a logit link: go on from the working model's REML to the Laplace approximation

    def mean(self, linear: Array) -> Array:
        if self.link == "identity":
            return linear
        if self.link == "log":
            return np.asarray(np.exp(np.clip(linear, -_LOG_LIMIT, _LOG_LIMIT)))
        return np.asarray(1 / (1 + np.exp(-np.clip(linear, -_LOGIT_LIMIT, _LOGIT_LIMIT))))

    def variance(self, mean: Array) -> Array:
        return mean * (1 - mean) if self.link == "logit" else mean**self.power

    def start(self, response: Array, weights: Array) -> Array:
        """A first linear predictor, drawn in from zero and one so that its link is finite."""
        if self.link == "identity":
            return response
        if self.link == "log":
            typical = float(np.average(np.maximum(response, 0), weights=weights)) or 1.0
            return np.log((np.maximum(response, 0) + typical) / 2)
        share = (weights * response + 0.5) / (weights + 1)
        return np.log(share / (1 - share))

    def linearised(self, response: Array, linear: Array) -> tuple[Array, Array]:
        """Fisher scoring's working response, and its weights before the prior ones."""
        if self.link == "identity":
            return response, np.ones(len(response))
        mean = self.mean(linear)
        slope = mean if self.link == "log" else mean * (1 - mean)
        return linear + (response - mean) / slope, slope**2 / self.variance(mean)

    def misfit(self, response: Array, linear: Array) -> Array:
        """Each row's deviance, give or take a constant."""
        mean = self.mean(linear)
        if self.link == "logit":
            return -2 * (response * np.log(mean) + (1 - response) * np.log1p(-mean))
        if self.power == 0:
            return (response - mean) ** 2
        return 2 * (_integral(mean, 1 - self.power) - response * _integral(mean, -self.power))


def _integral(mean: Array, power: float) -> Array:
    return np.log(mean) if power == -1 else mean ** (power + 1) / (power + 1)


def tweedie(power: float) -> Family:
    """A log link, with a variance proportional to the mean to this power. Between 1 and 2, zeros are allowed."""
    return Family("log", power)


GAUSSIAN = Family("identity")
GAUSSIAN_LOG = tweedie(0)
QUASI_POISSON = tweedie(1)
GAMMA = tweedie(2)
BINOMIAL = Family("logit", known_scale=True, laplace=True)
QUASI_BINOMIAL = Family("logit")
# As `gam` fits it, where the last is as `bam` does. They part when many shares are near zero or one.
LAPLACE_QUASI_BINOMIAL = Family("logit", laplace=True)

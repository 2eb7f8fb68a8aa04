"""The model's density, with the yearly states drawn from an extended Kalman smoother and weighted exactly.

A particle is a column: five parameters (ln r, ln K, ln qK, and a normal quantile for each variance), then one
standard normal for each year. Those become the states x = ln(B / K), so a sampler need only move the parameters.
"""

import math
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.production.priors import Priors

PARAMETERS = 5
LOWEST_DEPLETION = 0.001


def next_depletion(depletion: Array, r: Array, caught: Array) -> Array:
    """Eq. 2, with the catch as a share of K."""
    return np.maximum(depletion + r * depletion * (1 - depletion) - caught, LOWEST_DEPLETION)


@dataclass(frozen=True)
class ProductionModel:
    catch: Array
    log_index: Array  # NaN in a year with none
    priors: Priors
    initial_depletion: float = 1

    def variances(self, parameters: Array) -> tuple[Array, Array]:
        return self.priors.process.from_normal(parameters[3]), self.priors.observation.from_normal(parameters[4])

    def log_prior(self, parameters: Array) -> Array:
        log_r, log_k, log_scale = parameters[:3]
        own: Array = (
            self.priors.r.log_density(log_r)
            + self.priors.k.log_density(log_k)
            - 0.5 * (parameters[3:] ** 2).sum(axis=0)
        )
        return own + self.priors.q.log_density(log_scale - log_k)

    def weigh(self, parameters: Array, noise: Array) -> tuple[Array, Array]:
        """The log of p(index, states) ÷ the smoother's density for those states, and the states."""
        r = np.exp(parameters[0])
        per_k = np.exp(-parameters[1])
        process, observation = self.variances(parameters)
        seen = np.isfinite(self.log_index)
        targets = self.log_index[:, None] - parameters[2]
        steps = []
        ahead = np.full_like(r, math.log(self.initial_depletion))
        ahead_variance = process
        for year, catch in enumerate(self.catch):
            gain = ahead_variance / (ahead_variance + observation) if seen[year] else 0
            mean = ahead + gain * (targets[year] - ahead) if seen[year] else ahead
            variance = ahead_variance * (1 - gain)
            depletion = np.exp(mean)
            following = next_depletion(depletion, r, catch * per_k)
            # Near a collapse the slope runs away. Any slope gives a valid proposal, so it is held in.
            slope = np.clip(depletion * (1 + r - 2 * r * depletion) / following, -3, 3)
            ahead = np.log(following)
            ahead_variance = slope * slope * variance + process
            steps.append((mean, variance, slope, ahead, ahead_variance))

        states = np.empty_like(noise)
        variances = np.empty_like(noise)
        states[-1] = mean + np.sqrt(variance) * noise[-1]
        variances[-1] = variance
        for year in range(len(self.catch) - 2, -1, -1):
            mean, variance, slope, ahead, ahead_variance = steps[year]
            share = variance / ahead_variance
            variances[year] = share * process
            states[year] = mean + share * slope * (states[year + 1] - ahead) + np.sqrt(variances[year]) * noise[year]

        expected = np.log(next_depletion(np.exp(states[:-1]), r, self.catch[:-1, None] * per_k))
        drift = ((states[1:] - expected) ** 2).sum(axis=0) + (states[0] - math.log(self.initial_depletion)) ** 2
        misfit = ((targets[seen] - states[seen]) ** 2).sum(axis=0)
        joint = (
            drift / process + len(states) * np.log(process) + misfit / observation + seen.sum() * np.log(observation)
        )
        proposed = (noise * noise + np.log(variances)).sum(axis=0)
        return np.nan_to_num(0.5 * (proposed - joint), nan=-np.inf, neginf=-np.inf), states

    def first_guess(self) -> tuple[Array, Array]:
        """The means and SDs of a wide normal to start from. It covers any K that could bear the catch."""
        low_r, high_r = self.priors.r.log_range
        low_k, high_k = self.priors.k.log_range
        bearing = math.log(4 * self.catch.mean() + 1e-300) - (low_r + high_r) / 2
        log_k = max((low_k + high_k) / 2, bearing)
        low_q, high_q = self.priors.q.log_range
        log_scale = min(max(float(np.nanmax(self.log_index)), log_k + low_q), log_k + high_q)
        spreads = [
            (high_r - low_r) / 2.5,
            max((high_k - low_k) / 2.5, (log_k - (low_k + high_k) / 2) / 3),
            0.7,
            1.2,
            1.2,
        ]
        return np.array([(low_r + high_r) / 2, log_k, log_scale, 0, 0]), np.array(spreads)

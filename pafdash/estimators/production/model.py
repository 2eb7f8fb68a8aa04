"""The model's density, with the yearly states drawn from an extended Kalman smoother and weighted exactly.

The model is Hardie, Covey and Cook's (2018) Eqs. 2 to 4. With depletion P = B / K, catch C and index I:

    P[t] ~ LN(ln(P[t−1] + r·P[t−1]·(1 − P[t−1]) − C[t−1] / K), σ²)    process
    I[t] ~ LN(ln(q·K·P[t]), τ²)                                       observation

A particle is a column: five parameters (ln r, ln K, ln qK, and a normal quantile for each variance), then one
standard normal for each year. Those become the states x = ln(B / K), so a sampler need only move the parameters.
Where the index is the biomass itself, q is 1 and ln qK is left out.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.production.priors import Priors

LOWEST_DEPLETION = 0.001
SURVEYED_START_SD = 0.7  # on the log scale: nine times in ten, within about a factor of three


def next_depletion(depletion: Array, r: Array, caught: Array) -> Array:
    """Next year's B / K before process error (Eq. 2). `r` is per year, and `caught` is the catch as a share of K."""
    return np.maximum(depletion + r * depletion * (1 - depletion) - caught, LOWEST_DEPLETION)


class FilterStep(NamedTuple):
    """One year's state given the index so far, and its forecast for the next year. Each has shape (particles,)."""

    mean: Array
    variance: Array
    slope: Array  # of the next state on this one
    ahead: Array
    ahead_variance: Array


@dataclass(frozen=True)
class ProductionModel:
    """In its methods, `parameters` has shape (4 or 5, particles), and `noise` and states (years, particles)."""

    catch: Array  # (years,), in any unit, which K then shares
    log_index: Array  # (years,), NaN in a year with none
    priors: Priors
    initial_depletion: float = 1

    @property
    def surveyed_start(self) -> bool:
        """Whether the first year's biomass is measured. Holding that to `initial_depletion` would then dictate K."""
        return self.priors.q is None and bool(np.isfinite(self.log_index[0]))

    def start_variance(self, process: Array) -> Array:
        """Of the first year's state, around `initial_depletion`."""
        return process + SURVEYED_START_SD**2 if self.surveyed_start else process

    def log_qk(self, parameters: Array) -> Array:
        """The log of the index that an unfished stock would give."""
        found: Array = parameters[2 if self.priors.q else 1]
        return found

    def variances(self, parameters: Array) -> tuple[Array, Array]:
        """The process variance σ² and the observation variance τ² of each particle, on the log scale."""
        return self.priors.process.from_normal(parameters[-2]), self.priors.observation.from_normal(parameters[-1])

    def log_prior(self, parameters: Array) -> Array:
        """For each particle, up to a constant."""
        log_r, log_k = parameters[:2]
        density: Array = (
            self.priors.r.log_density(log_r)
            + self.priors.k.log_density(log_k)
            - 0.5 * (parameters[-2:] ** 2).sum(axis=0)
            + (self.priors.q.log_density(self.log_qk(parameters) - log_k) if self.priors.q else 0)
        )
        return density

    def weigh(self, parameters: Array, noise: Array) -> tuple[Array, Array]:
        """For each particle, the log of p(index, states) ÷ the smoother's density for those states; and the states."""
        r = np.exp(parameters[0])
        caught = self.catch[:, None] * np.exp(-parameters[1])
        observed = self.log_index[:, None] - self.log_qk(parameters)  # the state that each year's index implies
        process, observation = self.variances(parameters)
        steps = self._filter(r, caught, observed, process, observation)
        states, state_variances = _draw_backwards(steps, process, noise)

        # Each deviance is −2 × a log density, up to a constant. The drift is Eq. 4, and the misfit Eq. 3.
        seen = np.isfinite(self.log_index)
        expected = np.log(next_depletion(np.exp(states[:-1]), r, caught[:-1]))
        widening = self.start_variance(process) / process
        start = (states[0] - math.log(self.initial_depletion)) ** 2 / widening
        drift = ((states[1:] - expected) ** 2).sum(axis=0) + start
        misfit = ((observed[seen] - states[seen]) ** 2).sum(axis=0)
        model_deviance = (
            drift / process + len(states) * np.log(process) + misfit / observation + seen.sum() * np.log(observation)
        ) + np.log(widening)
        smoother_deviance = (noise * noise + np.log(state_variances)).sum(axis=0)
        return np.nan_to_num(0.5 * (smoother_deviance - model_deviance), nan=-np.inf, neginf=-np.inf), states

    def _filter(self, r: Array, caught: Array, observed: Array, process: Array, observation: Array) -> list[FilterStep]:
        """The extended Kalman filter, from the first year to the last."""
        steps = []
        mean = np.full_like(r, math.log(self.initial_depletion))
        variance = self.start_variance(process)
        for year, seen in enumerate(np.isfinite(self.log_index)):
            if seen:
                gain = variance / (variance + observation)
                mean = mean + gain * (observed[year] - mean)
                variance = variance * (1 - gain)
            depletion = np.exp(mean)
            following = next_depletion(depletion, r, caught[year])
            # Near a collapse the slope runs away. Any slope gives a valid proposal, so it is held in.
            slope = np.clip(depletion * (1 + r - 2 * r * depletion) / following, -3, 3)
            step = FilterStep(mean, variance, slope, np.log(following), slope * slope * variance + process)
            steps.append(step)
            mean = step.ahead
            variance = step.ahead_variance
        return steps

    def first_guess(self) -> tuple[Array, Array]:
        """The means and the SDs of a wide normal to start from. It covers any K that could bear the catch."""
        low_r, high_r = self.priors.r.log_range
        low_k, high_k = self.priors.k.log_range
        log_r = (low_r + high_r) / 2
        prior_log_k = (low_k + high_k) / 2
        bearing_log_k = math.log(4 * self.catch.mean() + 1e-300) - log_r  # at which MSY, rK / 4, is the mean catch
        log_k = max(prior_log_k, bearing_log_k)
        r_sd = (high_r - low_r) / 2.5
        k_sd = max((high_k - low_k) / 2.5, (log_k - prior_log_k) / 3)
        if self.priors.q is None:
            return np.array([log_r, log_k, 0, 0]), np.array([r_sd, k_sd, 1.2, 1.2])
        low_q, high_q = self.priors.q.log_range
        log_qk = np.clip(np.nanmax(self.log_index), log_k + low_q, log_k + high_q)
        return np.array([log_r, log_k, log_qk, 0, 0]), np.array([r_sd, k_sd, 0.7, 1.2, 1.2])


def _draw_backwards(steps: list[FilterStep], process: Array, noise: Array) -> tuple[Array, Array]:
    """Each year's state given the next year's, and the variance with which it was drawn."""
    states = np.empty_like(noise)
    variances = np.empty_like(noise)
    variances[-1] = steps[-1].variance
    states[-1] = steps[-1].mean + np.sqrt(variances[-1]) * noise[-1]
    for year in reversed(range(len(steps) - 1)):
        step = steps[year]
        share = step.variance / step.ahead_variance
        mean = step.mean + share * step.slope * (states[year + 1] - step.ahead)
        variances[year] = share * process
        states[year] = mean + np.sqrt(variances[year]) * noise[year]
    return states, variances

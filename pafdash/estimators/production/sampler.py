"""Tempered sequential Monte Carlo, then Metropolis sweeps of every particle at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.production.model import ProductionModel

_KEPT_SHARE = 0.5
_MOST_STAGES = 60
_FREEDOM = 5  # of the t that proposes leaps
_BURN_IN = 6


@dataclass(frozen=True)
class Sample:
    parameters: Array  # parameters × draws
    states: Array  # years × draws
    acceptance: float
    reached: bool  # whether tempering got all the way to the posterior


class _Population:
    """Particles for start^(1 − heat) × posterior^heat."""

    def __init__(self, model: ProductionModel, particles: int, random: np.random.Generator) -> None:
        self.model = model
        self.random = random
        self.heat = 0.0
        self.centre, self.spread = (part[:, None] for part in model.first_guess())
        self.parameters = self.centre + self.spread * random.standard_normal((len(self.centre), particles))
        self.noise = random.standard_normal((len(model.catch), particles))
        self.gain, self.states = self._gain(self.parameters, self.noise)

    def _log_start(self, parameters: Array) -> Array:
        density: Array = -0.5 * (((parameters - self.centre) / self.spread) ** 2).sum(axis=0)
        return density

    def _gain(self, parameters: Array, noise: Array) -> tuple[Array, Array]:
        """For each particle, the log of posterior ÷ start; and its states."""
        weight, states = self.model.weigh(parameters, noise)
        return weight + self.model.log_prior(parameters) - self._log_start(parameters), states

    def warm(self) -> None:
        """Raise the heat as far as leaves half of the particles effective, and resample."""
        gain = self.gain - self.gain.max()
        usable = np.isfinite(self.gain).sum()
        for step in (1 - self.heat) * 0.7 ** np.arange(60):
            weights = np.exp(step * gain)
            if weights.sum() ** 2 >= _KEPT_SHARE * usable * (weights @ weights):
                break
        self.heat = min(self.heat + step, 1.0) if step < 1 - self.heat else 1.0
        # Systematic resampling: evenly spaced marks along the cumulative weights.
        marks = (self.random.random() + np.arange(len(gain))) / len(gain) * weights.sum()
        chosen = np.minimum(np.searchsorted(np.cumsum(weights), marks), len(gain) - 1)
        self.parameters = self.parameters[:, chosen]
        self.noise = self.noise[:, chosen]
        self.states = self.states[:, chosen]
        self.gain = self.gain[chosen]

    def sweep(self, leap: bool) -> float:
        """A leap proposes afresh from a t fitted to the population. A small step frees any that leaps leave stuck."""
        random = self.random
        shape = self.parameters.shape
        mean = self.parameters.mean(axis=1, keepdims=True)
        root = np.linalg.cholesky(np.cov(self.parameters) + 1e-10 * np.eye(shape[0]))
        step = root @ random.standard_normal(shape)
        fresh = random.standard_normal(self.noise.shape)
        if leap:
            proposed = mean + step * np.sqrt(_FREEDOM / random.chisquare(_FREEDOM, shape[1]))
            noise = fresh
            whiten = np.linalg.inv(root)
            there, here = (
                np.log1p(((whiten @ (at - mean)) ** 2).sum(axis=0) / _FREEDOM) for at in (proposed, self.parameters)
            )
            correction = (_FREEDOM + shape[0]) / 2 * (there - here)
        else:
            proposed = self.parameters + 0.5 * step
            noise = 0.9 * self.noise + 0.19**0.5 * fresh  # 0.9² + 0.19 = 1, so it stays standard normal
            correction = 0
        gain, states = self._gain(proposed, noise)
        ratio = (
            self.heat * (gain - self.gain) + self._log_start(proposed) - self._log_start(self.parameters) + correction
        )
        taken = np.log(random.random(shape[1])) < ratio
        self.parameters = np.where(taken, proposed, self.parameters)
        self.noise = np.where(taken, noise, self.noise)
        self.gain = np.where(taken, gain, self.gain)
        self.states = np.where(taken, states, self.states)
        return float(taken.mean())


def sample(
    model: ProductionModel,
    particles: int,
    sweeps: int,
    random: np.random.Generator,
    progress: Callable[[float], object],
) -> Sample:
    """Draws from the posterior: every particle at every third of `sweeps`, once tempering and a burn-in are over."""
    population = _Population(model, particles, random)
    for _ in range(_MOST_STAGES):
        if population.heat == 1 or not np.isfinite(population.gain).any():
            break
        population.warm()
        for leap in (True, False, True):
            population.sweep(leap)
        progress(0.4 * population.heat)
    kept = []
    accepted = []
    for count in range(_BURN_IN + sweeps):
        accepted.append(population.sweep(leap=count % 3 != 2))
        if count >= _BURN_IN and count % 3 == 2:
            kept.append((population.parameters, population.states))
        progress(0.4 + 0.6 * (count + 1) / (_BURN_IN + sweeps))
    parameters, states = (np.hstack(part) for part in zip(*kept, strict=True))
    return Sample(parameters, states, float(np.mean(accepted)), population.heat == 1)

"""Priors for the Schaefer model: the shrimp paper's, or weak ones scaled to the data."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from pafdash.estimators.contract import LARGEST, Array, Setting, Settings
from pafdash.estimators.fit import significant
from pafdash.messages import InputError, Message, Quantity

_Z_90 = 1.6448536269514722
# Catch ÷ biomass. Outside these, one of the two is in another unit, such as kilograms beside tonnes.
_LEAST_RATE = 0.001
_MOST_RATE = 1.5


@dataclass(frozen=True)
class Prior:
    """A prior on a positive parameter."""

    wording: Message
    log_density: Callable[[Array], Array]  # of the parameter's logarithm, up to a constant
    log_range: tuple[float, float]  # where about nine tenths of it lie


@dataclass(frozen=True)
class VariancePrior:
    wording: Message
    from_normal: Callable[[Array], Array]  # the variance at a standard normal's quantile


@dataclass(frozen=True)
class Priors:
    r: Prior
    k: Prior
    q: Prior | None  # None where the index is the biomass itself, so that q is 1
    process: VariancePrior
    observation: VariancePrior


def _shown(value: float) -> Quantity:
    return significant(value, 3)(value)


def lognormal(lower: float, upper: float) -> Prior:
    """With nine tenths between the limits."""
    centre = math.log(lower * upper) / 2
    spread = math.log(upper / lower) / (2 * _Z_90)
    wording = Message(
        "wider on the high side (lognormal), 90% from {lower} to {upper}", lower=_shown(lower), upper=_shown(upper)
    )
    return Prior(wording, lambda logged: -0.5 * ((logged - centre) / spread) ** 2, (math.log(lower), math.log(upper)))


def normal(mean: float, sd: float) -> Prior:
    """Cut off at zero."""
    wording = Message("normal, mean {mean} and SD {sd}", mean=_shown(mean), sd=_shown(sd))
    span = math.log(max(mean - _Z_90 * sd, mean / 10)), math.log(mean + _Z_90 * sd)
    return Prior(wording, lambda logged: logged - 0.5 * ((np.exp(logged) - mean) / sd) ** 2, span)


def uniform(lower: float, upper: float, in_logs: bool) -> Prior:
    """Flat in the parameter, or in its logarithm."""
    span = (math.log(lower), math.log(upper))
    limits = {"lower": _shown(lower), "upper": _shown(upper)}
    wording = (
        Message("log-uniform from {lower} to {upper}", **limits)
        if in_logs
        else Message("uniform from {lower} to {upper}", **limits)
    )
    return Prior(
        wording,
        lambda logged: np.where((logged >= span[0]) & (logged <= span[1]), logged * (not in_logs), -np.inf),
        span,
    )


def uniform_precision(lower: float, upper: float) -> VariancePrior:
    """Flat in 1 ÷ variance, as in the shrimp paper."""
    wording = Message("precision uniform from {lower} to {upper}", lower=_shown(lower), upper=_shown(upper))
    return VariancePrior(wording, lambda z: 1 / (lower + (upper - lower) * special.ndtr(-z)))


def inverse_gamma(shape: float, scale: float) -> VariancePrior:
    grid = np.linspace(-7, 7, 1401)  # tabulated, since the quantile function is slow
    logged = np.log(scale / np.maximum(special.gammainccinv(shape, special.ndtr(grid)), 1e-100))
    wording = Message(
        "variance inverse gamma, shape {shape} and scale {scale}", shape=_shown(shape), scale=_shown(scale)
    )
    return VariancePrior(wording, lambda z: np.exp(np.interp(z, grid, logged)))


def priors_for(settings: Settings, catch: Array, index: Array) -> Priors:
    """Any limit that the user gives replaces the default's."""
    paper = settings["priors"] == "paper"
    absolute = settings["absolute"] == "yes"
    top_index = float(np.nanmax(index))
    top_catch = float(catch.max())

    def limits(name: str, lower: float, upper: float) -> tuple[float, float]:
        lower = settings[f"{name}_lower"] or lower
        upper = settings[f"{name}_upper"] or upper
        if lower >= upper:
            raise InputError(
                Message(
                    "{name}_lower, {lower}, must be below {name}_upper, {upper}.",
                    name=name,
                    lower=_shown(lower),
                    upper=_shown(upper),
                )
            )
        return lower, upper

    def variance(name: str, scale: float) -> VariancePrior:
        shape = settings[f"{name}_shape"]
        given_scale = settings[f"{name}_scale"]
        if paper and not (shape or given_scale):
            return uniform_precision(0.02, 400)
        return inverse_gamma(shape or 2, given_scale or scale)

    own_r = settings["r_lower"] or settings["r_upper"]
    if paper:
        k_limits = limits("k", top_index, 6 * top_index)
    elif absolute:
        k_limits = limits("k", top_index / 2, 6 * top_index)
    else:
        k_limits = limits("k", 2 * top_catch, 50 * top_catch)
    if absolute:
        _check_absolute(settings, catch, index)
        q = None
    elif paper:
        q = uniform(*limits("q", 0.005, 0.4), in_logs=False)
    else:
        q = uniform(*limits("q", top_index / k_limits[1] / 1000, 1000 * top_index / k_limits[0]), in_logs=True)
    return Priors(
        r=normal(0.85, 0.13) if paper and not own_r else lognormal(*limits("r", 0.1, 1.2)),
        k=lognormal(*k_limits),
        q=q,
        process=variance("process", 0.01),
        observation=variance("observation", 0.02),
    )


def _check_absolute(settings: Settings, catch: Array, index: Array) -> None:
    if settings["q_lower"] or settings["q_upper"]:
        raise InputError(Message("Where the index is the biomass itself, q is 1. Leave out “q_lower” and “q_upper”."))
    rates = (catch / index)[np.isfinite(index) & (catch > 0)]
    usual_rate = float(np.median(rates)) if len(rates) else catch.max() / np.nanmax(index)
    if not _LEAST_RATE <= usual_rate <= _MOST_RATE:
        raise InputError(
            Message(
                "The catch is usually {ratio} times the index, so the index cannot be biomass in the catch’s unit. "
                "Give both in one unit, or leave out absolute=yes.",
                ratio=significant(usual_rate, 2)(usual_rate),
            )
        )


def _limit(name: str, label: Message, maximum: float = LARGEST, minimum: float = 1e-12) -> Setting:
    return Setting(name, label, minimum=minimum, maximum=maximum, advanced=True)


PRIOR_SETTINGS = (
    Setting(
        "absolute",
        Message("The index is"),
        "no",
        "choice",
        choices={"no": Message("Relative, such as a catch rate"), "yes": Message("Biomass, in the catch’s unit")},
    ),
    Setting(
        "priors",
        Message("Priors"),
        "weak",
        "choice",
        choices={"weak": Message("Weak, scaled to the catch"), "paper": Message("The shrimp paper’s")},
    ),
    _limit("r_lower", Message("r: 5th percentile"), 3, 0.001),
    _limit("r_upper", Message("r: 95th percentile"), 3, 0.001),
    _limit("k_lower", Message("K: 5th percentile")),
    _limit("k_upper", Message("K: 95th percentile")),
    _limit("q_lower", Message("q: lowest")),
    _limit("q_upper", Message("q: highest")),
    _limit("process_shape", Message("Process variance: shape"), 1000, 0.1),
    _limit("process_scale", Message("Process variance: scale"), 100),
    _limit("observation_shape", Message("Observation variance: shape"), 1000, 0.1),
    _limit("observation_scale", Message("Observation variance: scale"), 100),
)

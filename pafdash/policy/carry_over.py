"""The risks of one fishery, as DFO works them out for southern Gulf snow crab (Research Document 2025/027).

    residual = biomass × survival − catch;  next biomass = residual + recruits

The biomass and the recruits are independent lognormals, and survival is one fixed number.
"""

from dataclasses import dataclass
from functools import cached_property

from numpy.polynomial.hermite_e import hermegauss

from pafdash.policy.expression import (
    Expr,
    Operand,
    constant,
    exp,
    log,
    maximum,
    minimum,
    normal_cdf,
    power,
    total,
    where,
)
from pafdash.policy.uncertainty import Z_95, Uncertain

_NODES, _WEIGHTS = hermegauss(15)
_QUADRATURE = tuple(zip(_NODES.tolist(), (_WEIGHTS / _WEIGHTS.sum()).tolist(), strict=True))
_TINY = 1e-300
_LEAST_SD = 1e-12  # so that a figure with no error gives a chance of 0 or 1


def log_sd_of(cv: Operand) -> Expr:
    """The SD on the log scale of a lognormal with this coefficient of variation."""
    return power(log(1 + constant(cv) * cv), 0.5)


def cv_of(log_sd: Operand) -> Expr:
    return power(exp(constant(log_sd) * log_sd) - 1, 0.5)


def interval_cv(value: Uncertain) -> Expr:
    """The standard error that 95% limits imply, as a share of the estimate."""
    natural = (value.upper - value.lower) / (2 * Z_95 * value.estimate)
    logged = cv_of(log(value.upper / value.lower) / (2 * Z_95))
    return where(value.estimate > 0, where(value.symmetric, natural, logged), 0)


@dataclass(frozen=True, eq=False)
class Lognormal:
    mean: Expr
    log_sd: Expr

    @cached_property
    def log_median(self) -> Expr:
        return log(maximum(self.mean, _TINY)) - self.log_sd * self.log_sd / 2

    @cached_property
    def _divisor(self) -> Expr:
        return maximum(self.log_sd, _LEAST_SD)

    def at(self, normal: Operand) -> Expr:
        """The value at a standard normal's quantile."""
        return self.mean * exp(self.log_sd * (normal - self.log_sd / 2))

    def chance_below(self, threshold: Operand) -> Expr:
        return normal_cdf((log(maximum(threshold, _TINY / 2)) - self.log_median) / self._divisor)


@dataclass(frozen=True, eq=False)
class NextYear:
    """What a catch leaves, in tonnes. As in DFO's table, the risks charge the whole catch, however large."""

    survivors: Lognormal  # biomass × survival
    recruits: Lognormal

    def residual_t(self, catch_t: Expr) -> Expr:
        return maximum(self.survivors.mean - catch_t, 0)

    def mean_t(self, catch_t: Expr) -> Expr:
        return maximum(self.survivors.mean - catch_t + self.recruits.mean, 0)

    def residual_below(self, threshold_t: Operand, catch_t: Expr) -> Expr:
        return self.survivors.chance_below(threshold_t + catch_t)

    def biomass_below(self, threshold_t: Operand, catch_t: Expr) -> Expr:
        """By Gauss–Hermite quadrature over the narrower of the two, which keeps the integrand smooth."""
        narrow_values, wide = self._by_width
        needed_t = threshold_t + catch_t
        chance = total(weight * wide.chance_below(needed_t - value) for weight, value in narrow_values)
        return minimum(chance, 1)  # the weights can add up to a hair more

    @cached_property
    def _by_width(self) -> tuple[list[tuple[float, Expr]], Lognormal]:
        survivors = self.survivors
        recruits = self.recruits
        survivors_narrower = survivors.mean * survivors.log_sd <= recruits.mean * recruits.log_sd

        def chosen(then: Lognormal, otherwise: Lognormal) -> Lognormal:
            return Lognormal(
                where(survivors_narrower, then.mean, otherwise.mean),
                where(survivors_narrower, then.log_sd, otherwise.log_sd),
            )

        narrow = chosen(survivors, recruits)
        return [(weight, narrow.at(node)) for node, weight in _QUADRATURE], chosen(recruits, survivors)

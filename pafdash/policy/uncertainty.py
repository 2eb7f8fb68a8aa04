"""Chances and ranges from an estimate's 95% interval."""

from dataclasses import dataclass
from statistics import NormalDist

from pafdash.policy.expression import Expr, Operand, known, log, maximum, normal_cdf, where

Z_95 = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class Uncertain:
    """An estimate and its 95% limits. `symmetric` says that errors are normal; otherwise their logs are."""

    estimate: Expr
    lower: Expr
    upper: Expr
    symmetric: Expr

    def chance_below(self, threshold: Operand) -> Expr:
        """The chance that the true value is under `threshold`.

        Each side of the estimate gets its own spread, so both stated limits are reproduced exactly.
        """
        limit = where(self.estimate > threshold, self.lower, self.upper)
        natural = (threshold - self.estimate) / abs(limit - self.estimate)
        logged = log(maximum(threshold / self.estimate, 1e-300)) / abs(log(limit / self.estimate))
        return normal_cdf(Z_95 * where(self.symmetric, natural, logged))

    def unless_cv(self, cv: Expr) -> "Uncertain":
        """Where a coefficient of variation is given, normal limits from it replace these."""
        given = known(cv)
        margin = Z_95 * cv * self.estimate
        return Uncertain(
            self.estimate,
            where(given, self.estimate - margin, self.lower),
            where(given, self.estimate + margin, self.upper),
            where(given, 1, self.symmetric),
        )

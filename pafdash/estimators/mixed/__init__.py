"""One penalised REML solver, for random intercepts, random slopes and smooths.

    model = fit_mixed(
        rows["cpue"],
        rows,  # anything that gives a column by name: `Rows`, or a dict of arrays
        [Linear("eri"), Factor("source"), Smooth("day", k=3), Random("division"), Random("division", slope="eri")],
        family=QUASI_POISSON,  # GAUSSIAN by default
        weights=rows["traps"],  # for a binomial, the response is a proportion and these are the trials
        offset=None,  # on the link's scale
    )
    model.converged, model.identifiable, model.scale, model.edf, model.fitted
    convergence(model)  # the Check for a Fit
    model.coefficients["eri"], model.errors["eri"]  # also "intercept", and "source=ffaw" against the first level
    model.variances["division"], model.variances["eri|division"], model.flat

    typical = model.predict(new_rows, without=["division", "eri|division"])  # terms, by name
    typical.estimate, typical.error, typical.covariance  # on the link's scale
    estimate, lower, upper = typical.limits()  # on the response's scale
    change = typical.combine([[-1, 1]])  # linear combinations of its rows: another Prediction

There is always an intercept. A term's name is its column (`Linear`, `Factor`), `group` or `slope|group` (`Random`),
`s(day)`, `te(year,day)` or `ti(year,day)`. Random effects are independent, as in lme4's `(1 + x || group)`. To group by
two columns, add a column that joins them. `docs/mixed-models.md` gives the method and its limits.
"""

from pafdash.estimators.mixed.families import (
    BINOMIAL,
    GAMMA,
    GAUSSIAN,
    GAUSSIAN_LOG,
    LAPLACE_QUASI_BINOMIAL,
    QUASI_BINOMIAL,
    QUASI_POISSON,
    Family,
    tweedie,
)
from pafdash.estimators.mixed.model import MixedModel, Prediction, convergence
from pafdash.estimators.mixed.solver import fit_mixed
from pafdash.estimators.mixed.terms import Factor, Linear, Random, Smooth, Tensor, Term

__all__ = [
    "BINOMIAL",
    "GAMMA",
    "GAUSSIAN",
    "GAUSSIAN_LOG",
    "LAPLACE_QUASI_BINOMIAL",
    "QUASI_BINOMIAL",
    "QUASI_POISSON",
    "Factor",
    "Family",
    "Linear",
    "MixedModel",
    "Prediction",
    "Random",
    "Smooth",
    "Tensor",
    "Term",
    "convergence",
    "fit_mixed",
    "tweedie",
]

"""Large Nova Scotia traps against conventional ones (Eq. 18)."""

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Column, Estimator, Run, Settings, Simulated, Tables, TableSpec
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, failed, residual_plot
from pafdash.estimators.mixed import QUASI_POISSON, Factor, Linear, Prediction, Smooth, Term, fit_mixed
from pafdash.estimators.mixed.families import NEARLY_ZERO
from pafdash.estimators.nl_lobster.regional import (
    FLAT,
    Frame,
    convergence,
    limit_fields,
    usable,
    value_of,
)
from pafdash.estimators.nl_lobster.simulated import biology
from pafdash.estimators.nl_lobster.tables import PAPER, SITE
from pafdash.estimators.nl_lobster.trap_weights import weight_plots, weight_table
from pafdash.messages import Format, Message

_FEWEST = 10
_MOST_SITES = 50
_RATE = Format(2)
_TRAPS = {"conventional": Message("Conventional"), "large": Message("Large")}
_CATCH = Message("Legal lobster per trap")
_COVARIATES = {"depth_m": Message("Depth (m)"), "soak_hours": Message("Soak time (hours)")}


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    hauls = tables["hauls"].frame()
    large = hauls["trap"] == "large"
    legal = hauls["legal"]
    paired = (hauls[legal > 0].groupby("site")["trap"].nunique() == len(_TRAPS)).any()
    if min(large.sum(), (~large).sum()) < _FEWEST or not paired or hauls["site"].nunique() > _MOST_SITES:
        detail = Message("It needs ten hauls of each kind of trap, catches by both at one site, and at most 50 sites.")
        return failed(Check("enough_data", False, detail))
    terms: list[Term] = [Factor("site"), Linear("large"), Smooth("depth_m", 5), Smooth("soak_hours", 5)]
    model = fit_mixed(np.maximum(legal, NEARLY_ZERO * legal.mean()), hauls.assign(large=large), terms, QUASI_POISSON)
    if not usable(model):
        return failed(convergence(False))
    limits = _lognormal_limits(model.coefficients["large"], model.t_95 * model.errors["large"])
    ratio = value_of("catch_ratio", Message("Catch of a large trap ÷ a conventional one"), limits, _RATE, watched=True)
    means = np.transpose([_mean_catch(model.predict(hauls.assign(large=trap == "large"))) for trap in _TRAPS])
    hauls["fitted"] = model.fitted
    cells = hauls.groupby(["site", "trap"], as_index=False).agg(
        hauls=("legal", "size"), observed=("legal", "mean"), fitted=("fitted", "mean")
    )
    trap_field = Message("Trap")
    by_site = (
        Field("site", SITE.meaning, cells["site"].tolist()),
        Field("trap", trap_field, cells["trap"].tolist(), words=_TRAPS),
        Field("hauls", Message("Traps hauled"), cells["hauls"].astype(float).tolist(), Format()),
        Field("observed", Message("Observed"), cells["observed"].tolist(), _RATE),
        Field("fitted", Message("Fitted"), cells["fitted"].tolist(), _RATE),
    )
    by_trap = Field("trap", trap_field, list(_TRAPS), words=_TRAPS), *limit_fields("estimate", _CATCH, means, _RATE)
    separable = Message("The kinds of trap must be fished at some of the same depths and soak times.")
    ranges = hauls.groupby("trap")[list(_COVARIATES)]
    overlap = bool((ranges.min().max() <= ranges.max().min()).all())
    weighed = tables.get("trap_weights")
    return Fit(
        Message("A large trap catches about {ratio} times as many legal lobster.", ratio=ratio.quantity),
        (ratio,),
        (convergence(True), Check("overlap", overlap, separable)),
        (
            ResultTable("traps", _CATCH, by_trap),
            ResultTable("sites", Message("By site"), by_site),
            *([weight_table(weighed, _TRAPS)] if weighed else []),
        ),
        (
            *(_plot(hauls, name) for name in _COVARIATES),
            *(weight_plots(weighed, _TRAPS) if weighed else []),
            residual_plot(Message("Fitted"), model.fitted, legal - model.fitted),
        ),
        (FLAT,) if model.all_flat else (),
        (
            Message(
                "Site, depth and soak time are allowed for. We use a quasi-Poisson family in place of the paper’s "
                "Tweedie. In the paper, large traps also had twice the bait, and caught over twice as many."
            ),
        ),
        "lognormal",
    )


def _mean_catch(catches: Prediction) -> Array:
    """The mean over every haul in the experiment, with its limits by the delta method."""
    log_error = catches.combine(catches.mean / catches.mean.sum()).error[0]
    return _lognormal_limits(np.log(catches.mean.mean()), catches.t_95 * log_error)


def _lognormal_limits(log_estimate: float, margin: float) -> Array:
    return np.asarray(np.exp(log_estimate + np.array([0, -margin, margin])))


def _plot(hauls: Frame, name: str) -> Plot:
    """Means in up to six groups of equal size."""
    layers = []
    edges = np.quantile(hauls[name], np.arange(1, 6) / 6)
    means = hauls.groupby(["trap", np.searchsorted(edges, hauls[name])])[[name, "legal", "fitted"]].mean()
    for trap, label in _TRAPS.items():
        x, observed, expected = means.loc[trap].to_numpy().T
        layers += [Layer("line", x, expected, label=label), Layer("points", x, observed)]
    title = Message("{name}: {problem}", name=_CATCH, problem=_COVARIATES[name])
    return Plot(name, title, _COVARIATES[name], _CATCH, tuple(layers))


def simulate(random: Generator) -> Simulated:
    """A trap experiment, with the true ratio of catches."""
    tables = {"hauls": biology.trap_experiment(random), "trap_weights": biology.trap_weights(random)}
    return Simulated(tables, {"catch_ratio": biology.LARGE_TRAP_RATIO})


_TRAP = Column(
    "trap",
    Message("Conventional or large"),
    "text",
    choices={
        "conventional": ("commercial", "standard", "conventionnel", "classique"),
        "large": ("NS", "Nova Scotia", "grand"),
    },
)
TRAP_WEIGHTS = TableSpec(
    "trap_weights",
    Message("The trap experiment, one row for each lobster weighed"),
    (SITE, _TRAP, Column("weight_g", Message("Weight (g)"), positive=True, maximum=1e5)),
    fewest_rows=_FEWEST,
    optional=True,
)
HAULS = TableSpec(
    "hauls",
    Message("The trap experiment, one row for each trap hauled"),
    (
        SITE,
        _TRAP,
        Column("depth_m", _COVARIATES["depth_m"], maximum=1000),
        Column("soak_hours", _COVARIATES["soak_hours"], maximum=10_000),
        Column("legal", Message("Legal lobster caught"), "whole", maximum=1000),
    ),
    fewest_rows=2 * _FEWEST,
)
TRAP_COMPARISON = Estimator(
    name="trap-comparison",
    title=Message("Large and conventional traps"),
    purpose=Message("Estimates how many more lobster a large trap catches than a conventional one."),
    citation=f"{PAPER}, Eq. 18",
    tables=(HAULS, TRAP_WEIGHTS),
    settings=(),
    compute=_compute,
    simulate=simulate,
    order=330,
)

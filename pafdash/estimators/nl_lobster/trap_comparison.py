"""Large Nova Scotia traps against conventional ones (Eq. 18)."""

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Column, Estimator, Rows, Run, Settings, Simulated, Tables, TableSpec
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, failed, residual_plot
from pafdash.estimators.nl_lobster.regional import Groups, convergence, limit_fields, value_of
from pafdash.estimators.nl_lobster.simulated import biology
from pafdash.estimators.nl_lobster.smooth import Smooth, fit_smooth
from pafdash.estimators.nl_lobster.tables import PAPER, SITE
from pafdash.messages import Format, Message

_FEWEST = 10
_MOST_SITES = 50
_RATE = Format(2)
_TRAPS = {"conventional": Message("Conventional"), "large": Message("Large")}
_CATCH = Message("Legal lobster per trap")
_COVARIATES = {"depth_m": Message("Depth (m)"), "soak_hours": Message("Soak time (hours)")}


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    hauls = tables["hauls"]
    large = hauls["trap"] == "large"
    sites = Groups.by(hauls["site"])
    legal = hauls["legal"]
    paired = ((sites.sum(large * legal) > 0) & (sites.sum(~large * legal) > 0)).any()
    if min(large.sum(), (~large).sum()) < _FEWEST or not paired or len(sites.keys[0]) > _MOST_SITES:
        detail = Message("It needs ten hauls of each kind of trap, catches by both at one site, and at most 50 sites.")
        return failed(Check("enough_data", False, detail))
    columns = [
        hauls["depth_m"],
        hauls["soak_hours"],
        large,
        *(sites.codes == np.arange(1, len(sites.keys[0]))[:, None]),
    ]
    model = fit_smooth("poisson", columns, legal, [{0: 5}, {1: 5}])
    if not model.converged:
        return failed(convergence(False))
    designs = {trap: model.design(*columns[:2], trap == "large", *columns[3:]) for trap in _TRAPS}
    contrast = designs["large"][0] - designs["conventional"][0]
    limits = np.exp(contrast @ model.coefficients + np.array([0, -1, 1]) * model.t_95 * model.error(contrast))
    ratio = value_of("catch_ratio", Message("Catch of a large trap ÷ a conventional one"), limits, _RATE, watched=True)
    means = np.array([_mean_catch(model, design) for design in designs.values()]).T
    fitted = model.predict(*columns)[0]
    cells = Groups.by(hauls["site"], hauls["trap"])
    trap_field = Message("Trap")
    by_site = (
        Field("site", SITE.meaning, cells.keys[0].tolist()),
        Field("trap", trap_field, cells.keys[1].tolist(), words=_TRAPS),
        Field("hauls", Message("Traps hauled"), cells.sum().tolist(), Format()),
        Field("observed", Message("Observed"), (cells.sum(legal) / cells.sum()).tolist(), _RATE),
        Field("fitted", Message("Fitted"), (cells.sum(fitted) / cells.sum()).tolist(), _RATE),
    )
    by_trap = Field("trap", trap_field, list(_TRAPS), words=_TRAPS), *limit_fields("estimate", _CATCH, means, _RATE)
    separable = Message("The kinds of trap must be fished at some of the same depths and soak times.")
    overlap = all(
        max(hauls[name][large].min(), hauls[name][~large].min())
        <= min(hauls[name][large].max(), hauls[name][~large].max())
        for name in _COVARIATES
    )
    return Fit(
        Message("A large trap catches about {ratio} times as many legal lobster.", ratio=ratio.quantity),
        (ratio,),
        (convergence(True), Check("overlap", overlap, separable)),
        (ResultTable("traps", _CATCH, by_trap), ResultTable("sites", Message("By site"), by_site)),
        (
            *(_plot(hauls, name, fitted) for name in _COVARIATES),
            residual_plot(Message("Fitted"), fitted, legal - fitted),
        ),
        (Message("The smooth has shrunk to straight lines."),) if model.flat else (),
        (
            Message(
                "Site, depth and soak time are allowed for. We use a quasi-Poisson family in place of the paper’s "
                "Tweedie. In the paper, large traps also had twice the bait, and caught over twice as many."
            ),
        ),
        "lognormal",
    )


def _mean_catch(model: Smooth, design: Array) -> Array:
    """Over every haul in the experiment, with its limits."""
    fitted = model.mean(design)
    margin = model.t_95 * model.error(fitted @ design / fitted.sum())
    limits: Array = fitted.mean() * np.exp(np.array([0, -1, 1]) * margin)
    return limits


def _plot(hauls: Rows, name: str, fitted: Array) -> Plot:
    """Means in up to six groups of equal size."""
    layers = []
    edges = np.quantile(hauls[name], np.arange(1, 6) / 6)
    for trap, label in _TRAPS.items():
        own = hauls["trap"] == trap
        groups = Groups.by(np.searchsorted(edges, hauls[name][own]))
        x, observed, expected = (groups.sum(each[own]) / groups.sum() for each in (hauls[name], hauls["legal"], fitted))
        layers += [Layer("line", x, expected, label=label), Layer("points", x, observed)]
    title = Message("{name}: {problem}", name=_CATCH, problem=_COVARIATES[name])
    return Plot(name, title, _COVARIATES[name], _CATCH, tuple(layers))


def simulate(random: Generator) -> Simulated:
    """A trap experiment, with the true ratio of catches."""
    return Simulated({"hauls": biology.trap_experiment(random)}, {"catch_ratio": biology.LARGE_TRAP_RATIO})


HAULS = TableSpec(
    "hauls",
    Message("The trap experiment, one row for each trap hauled"),
    (
        SITE,
        Column(
            "trap",
            Message("Conventional or large"),
            "text",
            choices={
                "conventional": ("commercial", "standard", "conventionnel", "classique"),
                "large": ("NS", "Nova Scotia", "grand"),
            },
        ),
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
    tables=(HAULS,),
    settings=(),
    compute=_compute,
    simulate=simulate,
    order=330,
)

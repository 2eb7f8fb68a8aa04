"""Female maturity at length: a probit ogive for each site, and their mean (section 2.5.4)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special

from pafdash.estimators.contract import Array, Column, Estimator, Rows, Run, Settings, Simulated, Tables, TableSpec
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, Value, failed, residual_plot
from pafdash.estimators.nl_lobster.regional import (
    LENGTH_TITLE,
    MILLIMETRES,
    Z_95,
    convergence,
    limit_fields,
    value_of,
    where,
)
from pafdash.estimators.nl_lobster.simulated import biology
from pafdash.estimators.nl_lobster.tables import LEGAL_MM, LENGTH, PAPER, SITE
from pafdash.estimators.regression import with_intercept
from pafdash.messages import PERCENT, Format, Message, excerpt

_PUBLISHED = {60: 0.025, 73: 0.5, 96: 1.0}
_TITLE = Message("Size at maturity")
_MATURE = Message("Share mature")
_OVIGEROUS = Message("Expected share ovigerous")
_HALF = Message("Size at which half are mature")


@dataclass(frozen=True)
class Ogive:
    """The probit of the share mature, as an intercept and a slope on length (mm)."""

    coefficients: Array
    covariance: Array

    def at(self, length_mm: ArrayLike) -> tuple[Array, Array]:
        """Shares mature, and their variances by the delta method."""
        design = with_intercept(length_mm)
        probit = design @ self.coefficients
        return special.ndtr(probit), _density(probit) ** 2 * ((design @ self.covariance) * design).sum(axis=1)


def fit_ogive(rows: Rows) -> Ogive | None:
    """By Fisher scoring. There is no fit unless mature and immature females overlap in size, and maturity rises."""
    length_mm = rows["length_mm"]
    examined = rows["examined"]
    share = rows["mature"] / rows["examined"]
    if not length_mm[share > 0].min(initial=np.inf) < length_mm[share < 1].max(initial=-np.inf):
        return None
    design = with_intercept(length_mm)
    coefficients = np.zeros(2)
    for _ in range(100):
        probit = np.clip(design @ coefficients, -7, 7)
        mean = special.ndtr(probit)
        slope = _density(probit)
        weights = examined * slope**2 / (mean * (1 - mean))
        covariance = np.linalg.pinv((design.T * weights) @ design)
        step = covariance @ design.T @ (weights * (share - mean) / slope)
        coefficients = coefficients + step
        if np.abs(step).max() < 1e-8:
            return Ogive(coefficients, covariance) if coefficients[1] > 1e-6 else None
    return None


def _density(probit: Array) -> Array:
    heights: Array = np.exp(-(probit**2) / 2) / np.sqrt(2 * np.pi)
    return heights


def _mean_ogive(ogives: Sequence[Ogive], length_mm: ArrayLike) -> Array:
    """Rows are the mean of the sites and its limits, which are found on the logit scale to stay within 0–1."""
    shares, variances = np.array([ogive.at(length_mm) for ogive in ogives]).transpose(1, 0, 2)
    mean = np.clip(shares.mean(axis=0), 1e-12, 1 - 1e-12)
    margin = Z_95 * np.sqrt(variances.sum(axis=0)) / len(ogives) / (mean * (1 - mean))
    limits: Array = special.expit(special.logit(mean) + np.outer([0, -1, 1], margin))
    return limits


def _half_mature_mm(ogives: Sequence[Ogive]) -> tuple[float, float, float]:
    """Where the curve, and each edge of its band, crosses a half. An edge that never does gives no limit."""
    lengths = np.arange(10, 300, 0.1)
    mean, lower, upper = _mean_ogive(ogives, lengths)
    middle = float(np.interp(0.5, mean, lengths, np.nan, np.nan))
    below = lengths[(upper < 0.5) & (lengths < middle)]
    above = lengths[(lower > 0.5) & (lengths > middle)]
    return middle, float(below[-1]) if len(below) else np.nan, float(above[0]) if len(above) else np.nan


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    rows = tables["females"]
    rows.refuse(rows["mature"] > rows["examined"], "females", "mature", Message("It is more than were examined."))
    found = {str(site): fit_ogive(where(rows, site=site)) for site in np.unique(rows["site"])}
    sites = {site: ogive for site, ogive in found.items() if ogive}
    unfitted = tuple(excerpt(site) for site in found if site not in sites)
    if unfitted:
        detail = Message(
            "No ogive fits at: {sites}. Maturity must rise with size, and mature and immature females overlap.",
            sites=unfitted[:10],
        )
        return failed(Check("converged", False, detail))
    ogives = list(sites.values())
    lengths = np.arange(50.0, 121)
    curve = _mean_ogive(ogives, lengths)
    at = dict(zip(lengths.tolist(), curve.T, strict=True))
    half = Value("half_mature_mm", _HALF, *_half_mature_mm(ogives), MILLIMETRES)
    shares = [
        *((f"mature_{size}", Message("Mature at {size} mm", size=size), at[size]) for size in _PUBLISHED),
        ("ovigerous_83", Message("Expected to be ovigerous at {size} mm", size=LEGAL_MM), at[LEGAL_MM] / 2),
    ]
    observed = rows["mature"] / rows["examined"]
    fitted = np.zeros(len(rows))
    for site, ogive in sites.items():
        fitted[rows["site"] == site] = ogive.at(rows["length_mm"][rows["site"] == site])[0]
    every = len(rows) // 2000 + 1
    layers = (
        Layer("band", lengths, curve[1], curve[2]),
        *(Layer("faint", lengths, ogive.at(lengths)[0]) for ogive in ogives[:20]),
        Layer("line", lengths, curve[0], label=_MATURE),
        Layer("line", lengths, curve[0] / 2, label=_OVIGEROUS),
        Layer("points", rows["length_mm"][::every], observed[::every]),
    )
    inside = bool(rows["length_mm"].min() <= half.estimate <= rows["length_mm"].max())
    return Fit(
        Message("Half of females are mature at about {size}.", size=half.quantity),
        (half, *(value_of(name, label, parts, PERCENT) for name, label, parts in shares)),
        (
            convergence(True),
            Check("enough_data", inside, Message("The sizes examined must span the one at which half are mature.")),
        ),
        _tables(sites, lengths, curve),
        (
            Plot("fit", _TITLE, LENGTH_TITLE, _MATURE, layers),
            residual_plot(LENGTH_TITLE, rows["length_mm"], observed - fitted),
        ),
        notes=(
            Message(
                "The paper averages five ogives from Ennis (1980), but does not print them, so these are fitted to "
                "the samples given. It finds 2.5% mature at 60 mm, 50% at 73 mm and 100% at 96 mm."
            ),
            Message(
                "Sites count equally, and the interval is for these sites only. A mature female carries eggs every "
                "second year, so the expected share ovigerous is half the share mature."
            ),
        ),
    )


def _tables(sites: dict[str, Ogive], lengths: Array, curve: Array) -> tuple[ResultTable, ...]:
    sizes = list(_PUBLISHED)
    beside = (
        Field("length_mm", LENGTH_TITLE, sizes, Format()),
        *limit_fields("mature", _MATURE, curve[:, np.searchsorted(lengths, sizes)], PERCENT),
        Field("published", Message("Published"), list(_PUBLISHED.values()), PERCENT),
    )
    halves = np.array([_half_mature_mm([ogive]) for ogive in sites.values()]).T
    by_site = Field("site", SITE.meaning, list(sites)), *limit_fields("half_mature_mm", _HALF, halves, MILLIMETRES)
    by_length = (
        Field("length_mm", LENGTH_TITLE, lengths.tolist(), Format()),
        *limit_fields("mature", _MATURE, curve, PERCENT),
        Field("ovigerous", _OVIGEROUS, (curve[0] / 2).tolist(), PERCENT),
    )
    return (
        ResultTable("published", Message("Beside the paper’s figures"), beside),
        ResultTable("sites", Message("By site"), by_site),
        ResultTable("curve", _TITLE, by_length),
    )


def simulate(random: Generator) -> Simulated:
    """Females from five sites, with the truth from the mean of their ogives."""
    lengths_mm = np.arange(50.0, 110)
    half_mm = np.interp(0.5, biology.maturity(lengths_mm), lengths_mm)
    truth = {"half_mature_mm": float(half_mm), "ovigerous_83": float(biology.maturity(83)) / 2}
    return Simulated({"females": biology.dissected(random)}, truth)


FEMALES = TableSpec(
    "females",
    Message("Females examined for maturity, by site and size"),
    (
        SITE,
        LENGTH,
        Column("examined", Message("Females examined"), "whole", positive=True, maximum=1e6),
        Column("mature", Message("Those that were mature"), "whole", maximum=1e6),
    ),
    fewest_rows=5,
)
MATURITY = Estimator(
    name="maturity",
    title=_TITLE,
    purpose=Message("Estimates the share of female lobster that are mature at each size."),
    citation=f"{PAPER}; Ennis (1980)",
    tables=(FEMALES,),
    settings=(),
    compute=_compute,
    simulate=simulate,
    order=240,
)

"""Compares two trawls on paired tows (Hardie, Covey and Cook 2018, "2013 Comparative Fishing")."""

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    SHRIMP_PAPER,
    Column,
    Estimator,
    Example,
    Rows,
    Run,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import Check, Fit, Layer, Plot, Value, residual_plot
from pafdash.estimators.regression import least_squares, straight_line
from pafdash.messages import Format, Message

_KG = Format(1, "kg")
_TWO = Format(2)


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    pairs = tables["pairs"]
    heavy = pairs["heavy_trawl_kg"]
    light = pairs["light_trawl_kg"]
    paired = least_squares(np.ones((len(pairs), 1)), heavy - light)  # a paired t-test
    difference = Value(
        "difference_kg", Message("Mean difference, heavy less light"), *paired.coefficient(0), _KG.with_sign()
    )
    caught = pairs.take(light > 0)
    ratios = caught["heavy_trawl_kg"] / caught["light_trawl_kg"]
    values = (
        Value("heavy_mean_kg", Message("Mean catch, heavy trawl"), heavy.mean(), format=_KG),
        Value("light_mean_kg", Message("Mean catch, light trawl"), light.mean(), format=_KG),
        difference,
        Value("p_value", Message("P value of the paired t-test"), paired.p_value(0), format=_TWO),
        Value(
            "mean_ratio",
            Message("Mean ratio, heavy to light"),
            ratios.sum() / np.float64(len(ratios)),
            format=_TWO,
        ),
        Value("correlation", Message("Correlation of the two"), float(np.corrcoef(heavy, light)[0, 1]), format=_TWO),
        *_depth_effect(caught),
    )
    varied = bool(np.ptp(heavy - light) > 0)
    alike = difference.lower <= 0 <= difference.upper
    verdict = (
        Message("The data do not show a difference between the trawls.")
        if alike
        else Message("The trawls catch different amounts.")
    )
    spread = (
        Message("The pairs vary enough to be tested.")
        if varied
        else Message("Every pair differs by the same amount, so there is nothing to test.")
    )
    top = max(heavy.max(), light.max())
    light_title = Message("Light trawl (kg)")
    layers = Layer("faint", [0, top], [0, top], label=Message("Equal catches")), Layer("points", light, heavy)
    skipped = Message(
        "Pairs where the light trawl caught nothing have no ratio: {count}.", count=len(pairs) - len(caught)
    )
    return Fit(
        summary=verdict if varied else spread,
        values=values,
        checks=(Check("variation", varied, spread),),
        plots=(
            Plot("fit", Message("One trawl against the other"), light_title, Message("Heavy trawl (kg)"), layers),
            residual_plot(light_title, light, paired.residuals),
        ),
        warnings=(skipped,) if len(caught) < len(pairs) else (),
    )


def _depth_effect(pairs: Rows) -> list[Value]:
    if "depth_fm" not in pairs or len(pairs) < 3:
        return []
    ratios = pairs["heavy_trawl_kg"] / pairs["light_trawl_kg"]
    line = straight_line(pairs["depth_fm"], ratios)
    adjusted = 1 - line.residuals @ line.residuals / line.freedom / ratios.var(ddof=1)
    return [
        Value("depth_r_squared", Message("Adjusted R² of the ratio on depth"), float(adjusted), format=Format(4)),
        Value("depth_p_value", Message("P value of the depth effect"), line.p_value(1), format=_TWO),
    ]


def simulate(random: Generator) -> Simulated:
    light = random.gamma(4, 60, 16) + 150
    return Simulated(
        {"pairs": Rows.of(heavy_trawl_kg=light + random.normal(30, 35, 16), light_trawl_kg=light)},
        {"difference_kg": 30},
    )


TRAWL_COMPARISON = Estimator(
    name="trawl-comparison",
    title=Message("Paired-trawl comparison"),
    purpose=Message("Tests whether a change to the survey trawl changed what it catches."),
    citation=SHRIMP_PAPER,
    tables=(
        TableSpec(
            "pairs",
            Message("Paired tows"),
            (
                Column("heavy_trawl_kg", Message("Standardised catch of the changed trawl")),
                Column("light_trawl_kg", Message("Standardised catch of the original trawl")),
                Column("depth_fm", Message("Depth"), positive=True, optional=True),
            ),
            fewest_rows=3,
        ),
    ),
    settings=(),
    compute=_compute,
    simulate=simulate,
    order=20,
    example=Example(
        Message("The 16 real pairs of tows from the 2013 shrimp survey."),
        stock_id="ess-shrimp",
        files={"pairs": "trawl_comparison.csv"},
    ),
)

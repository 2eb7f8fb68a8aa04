"""Leslie and DeLury depletion: how much stock there was, from how fast catch rates fell."""

import math

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    CATCH_NAMES,
    YES_OR_NO,
    Array,
    Column,
    Estimator,
    Rows,
    Run,
    Setting,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import (
    Check,
    Field,
    Fit,
    Layer,
    Plot,
    ResultTable,
    Value,
    failed,
    pattern_warnings,
    residual_plot,
    significant,
)
from pafdash.estimators.regression import Regression, least_squares, straight_line, with_intercept
from pafdash.messages import Format, Message, year_spans

_FEWEST = 3
_CURVE_CHANCE = 0.005
_MOST_BEND = 2  # times steeper at one end of the season than at the other


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    """Leslie: CPUE = q·N₀ − q·(catch so far). DeLury: ln CPUE = ln(q·N₀) − q·(effort so far)."""
    series = tables["series"].take(np.arange(int(settings["first_row"]) - 1, len(tables["series"])))
    series, idle = _fished(series)
    measure = series.measures.get("catch", "")
    leslie = settings["method"] == "leslie"
    trimmed = math.floor(settings["trim"] * len(series) + 1e-9)
    kept = np.arange(trimmed, len(series) - trimmed)
    if len(kept) < _FEWEST:
        return failed(Check("enough_data", False, Message("Fewer than {count} rows are left to fit.", count=_FEWEST)))
    if not leslie:
        used = series.take(kept)
        used.refuse(
            used["catch"] == 0,
            "series",
            "catch",
            Message("DeLury’s method takes logarithms, so it cannot use a catch of zero."),
        )
    driver = series["catch" if leslie else "effort"]
    # Trimmed rows still count as removals, so the estimate stays that of the season's start.
    so_far = (np.cumsum(driver) - driver * (0.5 if settings["ricker"] == "yes" else 1))[kept]
    rate = (series["catch"] / series["effort"])[kept]
    response = rate if leslie else np.log(rate)
    line = straight_line(so_far, response)
    slope, least, most = line.coefficient(1)
    falling = line.identifiable and most < 0
    taken = float(series["catch"].sum())
    stock = _initial_stock(line, leslie, taken) if falling else (math.nan,) * 3
    label = Message("Stock at the start") if measure else Message("Stock at the start, in the catch’s unit")
    values = (
        Value("initial_stock", label, *stock, significant(stock[0], measure=measure), watched=True),
        Value("catchability", Message("Catchability"), -slope, -most, -least),
        Value(
            "exploitation_rate",
            Message("Share of it caught"),
            taken / stock[0],
            taken / stock[2],
            taken / stock[1],
            Format(1, percent=True),
        ),
    )
    trend = (
        Message("Catch rates fall as the stock is fished.")
        if falling
        else Message("Catch rates do not clearly fall, so there is no depletion to measure.")
    )
    x_title = Message("Catch so far") if leslie else Message("Effort so far")
    fitted, lower, upper = (part if leslie else np.exp(part) for part in line.predict(with_intercept(so_far)))
    summary = (
        Message("The stock at the start was about {stock}.", stock=values[0].quantity)
        if measure
        else Message("The stock at the start was about {stock}, in the catch’s unit.", stock=values[0].quantity)
    )
    checks = [Check("depletion", bool(falling), trend)]
    if falling:
        checks += _straightness(so_far, response)
    if _exceeds(taken, stock[0]):
        overdrawn = Message("More was caught than the estimated stock, so the method’s assumptions do not hold.")
        checks.append(Check("possible", False, overdrawn))
    return Fit(
        summary=next((check.detail for check in checks if not check.ok), summary),
        values=values,
        checks=tuple(checks),
        tables=(_fitted_table(so_far, rate, fitted, x_title),),
        plots=(
            Plot(
                "fit",
                Message("Catch rate as the season goes on"),
                x_title,
                Message("Catch per unit of effort"),
                (Layer("band", so_far, lower, upper), Layer("line", so_far, fitted), Layer("points", so_far, rate)),
            ),
            residual_plot(x_title, so_far, line.residuals),
        ),
        warnings=pattern_warnings(line.residuals),
        notes=idle,
        interval="lognormal",
    )


def _fished(series: Rows) -> tuple[Rows, tuple[Message, ...]]:
    """A period with neither catch nor effort removes nothing, and has no catch rate."""
    idle = ~(series["catch"] > 0) & ~(series["effort"] > 0)
    fished = series.take(~idle)
    for name in ("catch", "effort"):
        fished.refuse(np.isnan(fished[name]), "series", name, Message("The cell is empty."))
    fished.refuse(fished["effort"] == 0, "series", "effort", Message("It must be above {limit}.", limit=0))
    lines = year_spans(series.lines[idle].tolist())[:10]
    return fished, (
        Message("These lines have no fishing, and were passed over: {lines}.", lines=lines),
    ) if lines else ()


def _initial_stock(line: Regression, leslie: bool, taken: float) -> tuple[float, float, float]:
    """With limits by the delta method, on the log scale. The stock was at least what was `taken` from it."""
    intercept, slope = line.coefficients
    estimate = (intercept if leslie else np.exp(intercept)) / -slope
    if _exceeds(taken, estimate):
        return float(estimate), math.nan, math.nan
    spread = np.exp(line.t_95 * line.error([1 / intercept if leslie else 1, -1 / slope])[0])
    return float(estimate), float(np.clip(taken, estimate / spread, estimate)), float(estimate * spread)


def _exceeds(taken: float, stock: float) -> bool:
    """By more than rounding, so that a stock fished to its last animal is possible."""
    return taken > stock * (1 + 1e-9)


def _straightness(so_far: Array, response: Array) -> list[Check]:
    """Fails where a parabola fits better than chance allows, and bends enough to matter. Three rows cannot tell."""
    along = (so_far - so_far[0]) / np.ptp(so_far)
    curve = least_squares(np.vander(along, 3, increasing=True), response)
    if not curve.identifiable:
        return []
    _, slope, bend = curve.coefficients
    gentler, steeper = sorted([-slope, -slope - 2 * bend])
    if curve.p_value(2) < _CURVE_CHANCE and steeper > _MOST_BEND * gentler:
        words = Message(
            "Catch rates fall along a curve, where the method needs a straight line. Catchability may have changed, "
            "or animals may have come or gone. Try trimming the season’s ends, or starting at a later row."
        )
        return [Check("straight", False, words)]
    return [Check("straight", True, Message("The fall shows no clear curve."))]


def _fitted_table(so_far: Array, rate: Array, fitted: Array, x_title: Message) -> ResultTable:
    shown = significant(float(rate.max()))
    fields = (
        Field("cumulative", x_title, so_far, significant(float(so_far.max()))),
        Field("cpue", Message("Observed"), rate, shown),
        Field("fitted", Message("Fitted"), fitted, shown),
    )
    return ResultTable("fitted", Message("Catch per unit of effort"), fields)


def simulate(random: Generator) -> Simulated:
    """Fourteen weeks that take about half of 1,000 t."""
    left_t = 1000.0
    effort = random.uniform(40, 70, 14).round()
    catch_t = []
    for traps in effort:
        catch_t.append(round(traps * (0.0009 * left_t + random.normal(0, 0.04)), 1))
        left_t -= catch_t[-1]
    return Simulated({"series": Rows.of(catch=catch_t, effort=effort)}, {"initial_stock": 1000, "catchability": 0.0009})


DEPLETION = Estimator(
    name="depletion",
    title=Message("Depletion (Leslie and DeLury)"),
    purpose=Message("Estimates a closed stock from how fast catch rates fall within a season."),
    citation="Leslie and Davis (1939); DeLury (1947); Ricker (1975)",
    tables=(
        TableSpec(
            "series",
            Message("Catch and effort, one row for each period, in order"),
            (
                Column("catch", Message("Catch in the period"), blanks=True, aliases=CATCH_NAMES),
                Column("effort", Message("Effort in the period"), blanks=True, aliases=("trap_hauls", "traps", "pots")),
            ),
            fewest_rows=_FEWEST,
            ordered=True,
            one_season=True,
        ),
    ),
    settings=(
        Setting("method", Message("Method"), "leslie", "choice", choices={"leslie": "Leslie", "delury": "DeLury"}),
        Setting("ricker", Message("Count half of each period (Ricker)"), "no", "choice", choices=YES_OR_NO),
        Setting("trim", Message("Share of rows trimmed from each end"), 0, maximum=0.4),
        Setting("first_row", Message("Start the season at row"), 1, "whole", minimum=1, maximum=100_000),
    ),
    compute=_compute,
    simulate=simulate,
    order=80,
)

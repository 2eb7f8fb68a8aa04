"""Recruitment (Eq. 15): the weight of immediate recruits caught, over the share of them that was caught."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import YEAR, Array, Estimator, Rows, Run, Settings, Simulated, Tables, TableSpec
from pafdash.estimators.fit import Field, Fit, Layer, Plot, failed
from pafdash.estimators.nl_lobster import regional
from pafdash.estimators.nl_lobster.kept_weight import FEWEST_MEASURED, check_span, legal, total_g
from pafdash.estimators.nl_lobster.regional import Z_95, YearlyEstimates, in_years, where
from pafdash.estimators.nl_lobster.seasons import PARTIAL, whole_seasons
from pafdash.estimators.nl_lobster.simulated.biology import true_curves
from pafdash.estimators.nl_lobster.simulated.fishery import small_fishery
from pafdash.estimators.nl_lobster.tables import (
    CATCHES,
    LANDINGS_COLUMNS,
    LARGEST_RECRUIT_MM,
    MORTALITY_COLUMNS,
    PAPER,
    REGION,
    SAMPLES,
    SEASON_DATES,
    WEIGHT_CURVE,
)
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.rule_of_five import COUNTS, recounted
from pafdash.messages import PERCENT, TONNES, Message

_TITLE = Message("Recruit biomass")
_SHARE = Message("Recruits’ share of the catch, by weight")
_CAUGHT = Message("Recruits caught")
_LACKING = Message("Landings, an exploitation rate, samples or logbooks are missing, so there is no estimate.")
_THIN = Message(
    "Fewer than {count} legal lobster were measured, so the recruits’ share is less sure than the interval shows.",
    count=FEWEST_MEASURED,
)
_NOTES = (
    Message(
        "Recruits are males and females without eggs or a notch, of 83–95 mm. Their share of each week’s sampled "
        "weight is applied to that week’s share of the logged catch. A week with no sample is interpolated."
    ),
    Message("Eq. 15 is printed as an absolute error, but gives a relative one. We apply it on the log scale."),
)


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    curve = tables["weights"]
    check_span(curve, "weights")
    series = []
    plots = []
    warnings = []
    shares: list[float] = []
    catches: list[float] = []
    for region, rows in regional.regions_of(tables["fishery"], run):
        samples, withheld = recounted(legal(where(tables["samples"], region=region)), "samples", "region")
        warnings += withheld
        trips, partial = whole_seasons(where(tables["trips"], region=region), tables, region)
        warnings += in_years(region, partial, PARTIAL)
        share = np.array(
            [recruit_share(where(samples, year=year), where(trips, year=year), curve) for year in rows["year"]]
        )
        landings, rate = (regional.limits_of(rows, name, "fishery") for name in ("landings", "fishing_mortality"))
        biomass_t = share * landings[0] / rate[0]
        known = np.isfinite(biomass_t) & (biomass_t > 0)
        warnings += in_years(region, np.setdiff1d(rows["year"][~known], partial), _LACKING)
        measured = np.array([regional.counts(where(samples, year=year)).sum() for year in rows["year"]])
        warnings += in_years(region, rows["year"][known & (measured < FEWEST_MEASURED)], _THIN)
        if not known.any():
            continue
        spread = np.exp(Z_95 * np.hypot(_relative_error(*landings), _relative_error(*rate)))
        years = rows["year"][known]
        caught_t = (share * landings[0])[known]
        limits = np.array([biomass_t, biomass_t / spread, biomass_t * spread])
        series.append(YearlyEstimates(region, years, *limits[:, known]))
        shares.extend(share[known].tolist())
        catches.extend(caught_t.tolist())
        layers = (Layer("points", years, share[known]),)
        plots += [
            regional.yearly_plot(
                series[-1],
                _TITLE,
                Layer("points", years, caught_t, label=_CAUGHT),
                y_title=Message("Recruit biomass (t)"),
            ),
            regional.in_region(region, Plot("share", _SHARE, Message("Year"), _SHARE, layers, "year")),
        ]
    if not series:
        return replace(failed(regional.NO_REGION), warnings=tuple(warnings))
    parts = Field("recruit_share", _SHARE, shares, PERCENT), Field("caught_t", _CAUGHT, catches, TONNES)
    return Fit(
        regional.span_summary(series, _TITLE),
        regional.latest_values(series, "biomass_t", TONNES),
        (regional.SOME_REGION,),
        (regional.index_table(series, _TITLE, TONNES, *parts),),
        tuple(plots),
        tuple(warnings),
        _NOTES,
        "lognormal",
    )


def recruit_share(samples: Rows, trips: Rows, curve: Rows) -> float:
    """The recruits' share of one season's catch, by weight. Unknown without both samples and logbooks."""
    samples = legal(samples)
    if not len(samples) or not len(trips):
        return np.nan
    length_mm = regional.whole_mm(samples)
    grams = total_g(samples, curve)
    recruits_g = grams * (length_mm <= LARGEST_RECRUIT_MM)
    weeks = Rows.of(all_g=grams, recruits_g=recruits_g).frame().groupby(regional.week_of(samples["day"])).sum()
    share_by_trip = np.interp(regional.week_of(trips["day"]), weeks.index, weeks["recruits_g"] / weeks["all_g"])
    kept_lobster = trips["cpue"] * trips["traps"]
    return float(share_by_trip @ kept_lobster / kept_lobster.sum())


def _relative_error(estimate: Array, lower: Array, upper: Array) -> Array:
    return (upper - lower) / (2 * Z_95 * estimate)


def simulate(random: Generator) -> Simulated:
    """A small fishery and its true weights, with its last year's true recruits."""
    world = small_fishery(random)
    tables = world.only("samples", "trips", "seasons")
    tables["fishery"] = world.earlier_estimates("south", random)
    tables["weights"] = true_curves()
    return Simulated(tables, {"south_biomass_t": world.truth("south")["recruit_biomass"][-1]})


RECRUIT_BIOMASS = Estimator(
    name="recruit-biomass",
    title=_TITLE,
    purpose=Message("Estimates the weight of lobster that had just grown to legal size when each season opened."),
    citation=f"{PAPER}, Eq. 15",
    tables=(
        SAMPLES,
        CATCHES,
        TableSpec(
            "fishery",
            Message("Landings and exploitation, by year and region"),
            (YEAR, REGION, *LANDINGS_COLUMNS, *MORTALITY_COLUMNS, *COUNTS),
            key=("year", "region"),
        ),
        WEIGHT_CURVE,
        SEASON_DATES,
    ),
    settings=(),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="region",
    simulate=simulate,
    order=300,
)

"""The share of females that carry eggs, by size and year (section 2.7.2)."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Estimator, Rows, Run, Settings, Simulated, Tables
from pafdash.estimators.fit import Field, Fit, Layer, Plot, ResultTable, failed
from pafdash.estimators.mixed import MixedModel, Tensor
from pafdash.estimators.nl_lobster import regional
from pafdash.estimators.nl_lobster.regional import LENGTH_TITLE, YearlyEstimates
from pafdash.estimators.nl_lobster.simulated.fishery import small_fishery
from pafdash.estimators.nl_lobster.simulated.population import RECRUIT
from pafdash.estimators.nl_lobster.tables import LARGEST_RECRUIT_MM, LEGAL_MM, PAPER, SAMPLES, SMALLEST_USED_MM
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.rule_of_five import recounted
from pafdash.messages import PERCENT, Format, Message

_KNOTS = 12
_FEWEST_CELLS = 15
_SHARE = Message("Share of females ovigerous")
_TITLE = Message("Share of recruit-sized females ovigerous")


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    series = []
    plots = []
    warnings = []
    curves = []
    for region, samples in regional.regions_of(tables["samples"], run):
        females, withheld = recounted(_females(samples), "samples", "region")
        warnings += withheld
        cells = female_cells(females)
        recruits = cells.take((cells["length_mm"] >= LEGAL_MM) & (cells["length_mm"] <= LARGEST_RECRUIT_MM))
        if len(cells) < _FEWEST_CELLS or not len(recruits) or len(np.unique(cells["length_mm"])) < 5:
            warnings.append(regional.too_little(region))
            continue
        model = regional.fit_shares(cells["share"], cells, Tensor("length_mm", "year", _KNOTS), cells["females"])
        if not regional.usable(model):
            return failed(regional.convergence(False))
        series.append(_among_recruits(region, recruits, model))
        fitted = model.predict(cells).limits()
        curves.append((region, cells, fitted))
        plots += [regional.yearly_plot(series[-1], _TITLE), *_plots(region, cells, fitted)]
        warnings += regional.if_flat(region, model)
    if not series:
        return replace(failed(regional.NO_REGION), warnings=tuple(warnings))
    by_size = (
        regional.region_field([region for region, cells, _ in curves for _ in cells.lines]),
        Field("year", Message("Year"), [int(year) for _, cells, _ in curves for year in cells["year"]]),
        Field("length_mm", LENGTH_TITLE, [float(mm) for _, cells, _ in curves for mm in cells["length_mm"]], Format()),
        *regional.limit_fields("estimate", _SHARE, np.concatenate([each for *_, each in curves], axis=1), PERCENT),
    )
    return Fit(
        regional.span_summary(series, _TITLE),
        regional.latest_values(series, "share_ovigerous", PERCENT),
        (regional.convergence(True),),
        (regional.index_table(series, _TITLE, PERCENT), ResultTable("curves", _SHARE, by_size)),
        tuple(plots),
        tuple(warnings),
        (
            Message(
                "A quasi-binomial smooth over size and year, for females of 70 mm or more. A notched female without "
                "eggs is not ovigerous here. The yearly figure is for the 83–95 mm females sampled, of which the paper "
                "expects 40–50% to carry eggs."
            ),
        ),
    )


def _females(samples: Rows) -> Rows:
    used = (samples["category"] != "male") & (regional.whole_mm(samples) >= SMALLEST_USED_MM)
    return samples.take(used & (regional.counts(samples) > 0))


def female_cells(samples: Rows) -> Rows:
    """Females by year and length (mm), and the share ovigerous. Selectivity is the same for all, so it cancels."""
    samples = _females(samples)
    counts = regional.counts(samples)
    ovigerous = counts * (samples["category"] == "ovigerous")
    females = Rows.of(
        year=samples["year"], length_mm=regional.whole_mm(samples), females=counts, ovigerous=ovigerous
    ).frame()
    cells = females.groupby(["year", "length_mm"], as_index=False).sum()
    return Rows.of(**cells, share=cells["ovigerous"] / cells["females"])


def _among_recruits(region: str, recruits: Rows, model: MixedModel) -> YearlyEstimates:
    """Each year's mean over the recruit-sized females that were sampled, with limits by the delta method."""
    years = np.unique(recruits["year"])
    mix = (recruits["year"] == years[:, None]) * recruits["females"]
    mix = mix / mix.sum(axis=1, keepdims=True)
    cells = model.predict(recruits)
    share = mix @ cells.mean
    margin = model.t_95 * cells.combine(mix * cells.mean * (1 - cells.mean)).error
    return YearlyEstimates(region, years, share, np.maximum(share - margin, 0), np.minimum(share + margin, 1))


def _plots(region: str, cells: Rows, fitted: tuple[Array, Array, Array]) -> tuple[Plot, Plot]:
    seasons = [cells["year"] == year for year in np.unique(cells["year"])]
    length_mm = cells["length_mm"]
    last = seasons[-1]
    layers = (
        Layer("band", length_mm[last], fitted[1][last], fitted[2][last]),
        *(Layer("faint", length_mm[each], fitted[0][each]) for each in seasons[:-1]),
        Layer("line", length_mm[last], fitted[0][last], label=int(cells["year"].max())),
        Layer("points", length_mm[last], cells["share"][last]),
    )
    return (
        regional.in_region(region, Plot("fit", _SHARE, LENGTH_TITLE, _SHARE, layers)),
        regional.region_residuals(region, LENGTH_TITLE, length_mm, cells["share"] - fitted[0]),
    )


def simulate(random: Generator) -> Simulated:
    """A small fishery. The truth is over all of the last season's days, on which catchability weights the samples."""
    world = small_fishery(random)
    stock = world.populations["south"]
    present = np.array([stock.present(-1, day) * warmth for day, warmth in enumerate(stock.catchability[-1])])
    _, bare, ovigerous, notched = present[:, :, RECRUIT].sum(axis=(0, 2))
    return Simulated(world.only("samples"), {"south_share_ovigerous": ovigerous / (bare + ovigerous + notched)})


PROPORTION_OVIGEROUS = Estimator(
    name="proportion-ovigerous",
    title=_SHARE,
    purpose=Message("Estimates the share of female lobster that carry eggs, by size and year."),
    citation=PAPER,
    tables=(SAMPLES,),
    settings=(),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="region",
    simulate=simulate,
    order=280,
)

"""What the estimators that work region by region share: selecting rows, and reporting a yearly series."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pafdash.estimators.contract import Array, Rows, Run
from pafdash.estimators.fit import Check, Field, Layer, Plot, ResultTable, Value, residual_plot
from pafdash.estimators.mixed import LAPLACE_QUASI_BINOMIAL, MixedModel, Term, fit_mixed
from pafdash.estimators.mixed.families import NEARLY_ZERO
from pafdash.estimators.mixed.terms import Data
from pafdash.estimators.nl_lobster.tables import REGIONS
from pafdash.estimators.rule_of_five import POINTS_WITHHELD, may_show
from pafdash.messages import Format, Message, Wording, year_spans

Frame: TypeAlias = Any  # a pandas table, which has no type stubs

Z_95 = 1.959964
FLAT = Message("The smooth has shrunk to straight lines.")
MILLIMETRES = Format(1, "mm")
LENGTH_TITLE = Message("Carapace length (mm)")
NO_REGION = Check("enough_data", False, Message("No region has enough data to fit."))
SOME_REGION = Check("enough_data", True, Message("At least one region has enough data."))


@dataclass(frozen=True)
class YearlyEstimates:
    """One region's estimates, with their 95% limits."""

    region: str
    years: Array
    estimate: Array
    lower: Array
    upper: Array


def groups_shown(rows: Rows, groups: Any) -> NDArray[np.bool_]:
    """For each group of a pandas `groupby` of these rows, whether the Rule of Five lets it be drawn."""
    return may_show(rows, groups.ngroup().to_numpy())


def regions_of(rows: Rows, run: Run) -> Iterator[tuple[str, Rows]]:
    """Each region that has rows, with them. It reports progress as it goes."""
    present = [region for region in REGIONS if (rows["region"] == region).any()]
    for place, region in enumerate(present):
        run.progress(place / len(present))
        yield region, where(rows, region=region)


def where(rows: Rows, **wanted: object) -> Rows:
    """The rows whose columns have these values."""
    return rows.take(np.all([rows[name] == value for name, value in wanted.items()], axis=0))


def counts(samples: Rows) -> Array:
    """The number of lobster in each row."""
    return samples["count"] if "count" in samples else np.ones(len(samples))


def whole_mm(rows: Rows) -> Array:
    """Halves round up, so that the legal 82.5 mm is 83."""
    lengths: Array = np.floor(rows["length_mm"] + 0.5)
    return lengths


def week_of(day: Array) -> Array:
    """1–7 January is week 1."""
    return (day - 1) // 7 + 1


def limits_of(rows: Rows, name: str, table: str) -> tuple[Array, Array, Array]:
    """A column and its limits, which are unknown where they were not given."""
    estimate, lower, upper = (
        rows[key] if key in rows else np.full(len(rows), np.nan) for key in (name, f"{name}_lower", f"{name}_upper")
    )
    problem = Message("It must lie between its lower and upper limits.")
    rows.refuse((lower > estimate) | (upper < estimate), table, name, problem)
    return estimate, lower, upper


def of_region(region: str, problem: Wording) -> Message:
    return Message("{name}: {problem}", name=REGIONS[region], problem=problem)


def in_years(region: str, years: Iterable[float], problem: Message) -> list[Message]:
    """A warning about some of a region's years, or none if there are no such years."""
    spans = year_spans(map(int, years))
    words = Message("{region}, {years}: {problem}", region=REGIONS[region], years=spans, problem=problem)
    return [words] if spans else []


def too_little(region: str) -> Message:
    return of_region(region, Message("There are too few data to fit, so it has no estimate."))


def fit_shares(shares: ArrayLike, data: Data, smooth: Term, weights: ArrayLike | None = None) -> MixedModel:
    """A quasi-binomial smooth of shares, of which many may be exactly zero or one."""
    return fit_mixed(np.clip(shares, NEARLY_ZERO, 1 - NEARLY_ZERO), data, [smooth], LAPLACE_QUASI_BINOMIAL, weights)


def usable(model: MixedModel) -> bool:
    """Whether it converged, with enough data left over to estimate its errors."""
    return model.converged and model.freedom >= 1


def convergence(ok: bool) -> Check:
    return Check("converged", ok, Message("The fit converged.") if ok else Message("The fit did not converge."))


def region_field(regions: Sequence[str]) -> Field:
    return Field("region", Message("Region"), regions, words=REGIONS)


def limit_fields(name: str, label: Wording, parts: Iterable[ArrayLike], shown: Format) -> tuple[Field, ...]:
    """Three columns of a result, from the estimates and their lower and upper limits."""
    estimate, lower, upper = (np.asarray(part).tolist() for part in parts)
    return (
        Field(name, label, estimate, shown),
        Field(f"{name}_lower", Message("Lower 95% limit"), lower, shown),
        Field(f"{name}_upper", Message("Upper 95% limit"), upper, shown),
    )


def index_table(series: Sequence[YearlyEstimates], title: Message, shown: Format, *others: Field) -> ResultTable:
    """The table `index`, with a row for each region and year. Each of `others` runs in the same order."""
    parts = np.concatenate([[each.estimate, each.lower, each.upper] for each in series], axis=1)
    fields = (
        region_field([each.region for each in series for _ in each.years]),
        Field("year", Message("Year"), [int(year) for each in series for year in each.years]),
        *limit_fields("estimate", Message("Estimate"), parts, shown),
    )
    return ResultTable("index", title, (*fields, *others))


def value_of(name: str, label: Wording, limits: Iterable[float], shown: Format, watched: bool = False) -> Value:
    estimate, lower, upper = map(float, limits)
    return Value(name, label, estimate, lower, upper, shown, watched)


def latest_values(series: Sequence[YearlyEstimates], name: str, shown: Format) -> tuple[Value, ...]:
    """Each region's last estimate, named as in `west_landings_t`."""
    values = []
    for each in series:
        for last in np.flatnonzero(np.isfinite(each.estimate))[-1:]:
            label = Message("{region}, {year}", region=REGIONS[each.region], year=int(each.years[last]))
            limits = each.estimate[last], each.lower[last], each.upper[last]
            values.append(value_of(f"{each.region}_{name}", label, limits, shown, watched=True))
    return tuple(values)


def span_summary(series: Sequence[YearlyEstimates], what: Message) -> Message:
    years = [int(year) for each in series for year in each.years[np.isfinite(each.estimate)]]
    return Message("{what}: estimated for {years}.", what=what, years=year_spans(years))


def in_region(region: str, plot: Plot) -> Plot:
    """A page shows one region's plots at a time, so each names its own."""
    if not region:
        return plot
    return replace(plot, name=f"{plot.name}-{region}", title=of_region(region, plot.title), unit=region)


def yearly_plot(series: YearlyEstimates, title: Message, *others: Layer, y_title: Wording = "") -> Plot:
    """The series as a line in its band, under any other layers."""
    years = np.arange(series.years.min(), series.years.max() + 1)
    filled = np.full((3, len(years)), np.nan)  # a missing year is a gap in the line
    filled[:, np.searchsorted(years, series.years)] = series.estimate, series.lower, series.upper
    layers = Layer("band", years, filled[1], filled[2]), Layer("line", years, filled[0]), *others
    return in_region(series.region, Plot("index", title, Message("Year"), y_title or title, layers, "year"))


def region_residuals(
    region: str, x_title: Message, x: ArrayLike, residuals: ArrayLike, shown: NDArray[np.bool_] | None = None
) -> Plot:
    """Only the points that are `shown` are drawn, if that is given."""
    plot = residual_plot(x_title, x, residuals)
    if shown is not None:
        layers = plot.layers[:1]
        if shown.any():
            layers += residual_plot(x_title, np.asarray(x)[shown], np.asarray(residuals)[shown]).layers[1:]
        plot = replace(plot, layers=layers, note=POINTS_WITHHELD)
    return in_region(region, plot)


def if_flat(region: str, model: MixedModel) -> list[Message]:
    return [of_region(region, FLAT)] if model.all_flat else []

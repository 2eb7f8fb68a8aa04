"""The health score: four scores and their sum, its error (Eq. 17), and the limit reference point (section 2.9)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    YEAR,
    Array,
    Estimator,
    Rows,
    Run,
    Setting,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.correlation import correlate
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, Value, failed
from pafdash.estimators.nl_lobster import regional, scores, unit_slips
from pafdash.estimators.nl_lobster.fragile_scores import scores_within_noise
from pafdash.estimators.nl_lobster.regional import Z_95, YearlyEstimates, in_years
from pafdash.estimators.nl_lobster.simulated.fishery import measured
from pafdash.estimators.nl_lobster.tables import LANDINGS_COLUMNS, MORTALITY_COLUMNS, PAPER, REGION, with_limits
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.rule_of_five import COUNTS
from pafdash.messages import Format, Message

PUBLISHED_LOWEST_MEAN = 1.78
PUBLISHED_LRP = 1.75
_DRAWS = 2000
_SCORE = Format(2)
_TITLE = Message("Health score")
_INDICATORS = {
    "fishing_mortality": Message("Fishing mortality"),
    "ovigerous_size": Message("Ovigerous size"),
    "recruit_biomass": Message("Recruit biomass"),
    "cpue": Message("CPUE"),
    "landings": Message("Adjusted landings"),
}
SCORES = {
    "mortality_score": "fishing_mortality",
    "size_score": "ovigerous_size",
    "recruitment_score": "recruit_biomass",
    "cpue_score": "cpue",
}
_READINGS = {
    "percentile": Message("Percentile among the years above the baseline"),
    "share": Message("Share of the way from the baseline to the record"),
}
_NOTES = (
    Message(
        "Fishing mortality scores 1 at or below the published Fmsy of 39%, and falls in a straight line to 0 at 100%. "
        "Size scores 0 at 73 mm and 1 at 96 mm. A refit does not move these."
    ),
    Message(
        "Recruitment and CPUE score 0 at or below their mean before 2016. Above it, the paper’s words allow two "
        "readings: see the setting. A new record lowers the scores of earlier years."
    ),
    Message(
        "Each score’s error is its spread when the whole series is redrawn within its intervals. Eq. 17 adds the four "
        "as if they were independent, although recruitment is worked out from fishing mortality."
    ),
    Message(
        "The paper’s lowest regional mean before 2016 is 1.78, from which it sets the LRP at 1.75. The LRP stays as "
        "published, whatever is found here."
    ),
)


@dataclass(frozen=True)
class _Scored:
    health: YearlyEstimates
    columns: dict[str, Array]  # each score, its SD, and the baselines
    indicators: Rows

    @property
    def early_mean(self) -> float:
        return float(scores.baseline(self.health.estimate, self.health.years < scores.FIRST_YEAR_OF_GROWTH)[0])


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    random = np.random.default_rng(run.seed)
    regions = regional.regions_of(tables["indicators"], run)
    scored = [_scored(region, rows, settings["reading"], random) for region, rows in regions]
    warnings = tuple(warning for each in scored for warning in (*_warnings(each), *_fragile(each, settings["reading"])))
    series = [each.health for each in scored]
    if not any(np.isfinite(each.estimate).any() for each in series):
        detail = Message("No year has all four scores. Recruitment and CPUE also need a year before 2016.")
        return replace(failed(Check("enough_data", False, detail)), warnings=warnings)
    means = [each.early_mean for each in scored]
    lowest = Value("lrp", Message("Lowest regional mean before 2016"), float(np.fmin.reduce(means)), format=_SCORE)
    by_region = (
        regional.region_field([each.region for each in series]),
        Field("mean", Message("Mean before 2016"), means, _SCORE),
    )
    return Fit(
        regional.span_summary(series, _TITLE),
        (
            *regional.latest_values(series, "health_score", _SCORE),
            lowest,
            Value("published_lowest_mean", Message("The same, as published"), PUBLISHED_LOWEST_MEAN, format=_SCORE),
            Value("published_lrp", Message("Published LRP"), PUBLISHED_LRP, format=_SCORE),
        ),
        (regional.SOME_REGION,),
        (
            regional.index_table(series, _TITLE, _SCORE, *_score_fields(scored)),
            ResultTable("baseline", Message("Mean before 2016"), by_region),
            _correlations(scored),
        ),
        tuple(plot for each in scored for plot in _plots(each)),
        warnings,
        _NOTES,
    )


def _scored(region: str, rows: Rows, reading: str, random: Generator) -> _Scored:
    early = rows["year"] < scores.FIRST_YEAR_OF_GROWTH
    ranked = partial(scores.score_above_baseline, early=early, reading=reading)
    rules: list[Callable[[Array], Array]] = [scores.mortality_score, scores.size_score, ranked, ranked]
    columns = {}
    for (name, indicator), rule in zip(SCORES.items(), rules, strict=True):
        estimate, lower, upper = regional.limits_of(rows, indicator, "indicators")
        normal = random.standard_normal((_DRAWS, len(rows)))
        reach = np.where(normal > 0, upper - estimate, estimate - lower)  # an interval need not be symmetric
        error = normal * np.nan_to_num(reach) / Z_95
        columns[name] = rule(estimate)
        columns[f"{name}_sd"] = np.where(np.isnan(lower + upper), np.nan, rule(estimate + error).std(axis=0))
    for name, indicator in (("recruitment_baseline", "recruit_biomass"), ("cpue_baseline", "cpue")):
        columns[name] = np.repeat(scores.baseline(rows[indicator], early), len(rows))
    total = np.sum([columns[name] for name in SCORES], axis=0)
    margin = Z_95 * np.sqrt(np.sum([columns[f"{name}_sd"] ** 2 for name in SCORES], axis=0))
    health = YearlyEstimates(region, rows["year"], total, np.maximum(total - margin, 0), np.minimum(total + margin, 4))
    return _Scored(health, columns, rows)


def _warnings(scored: _Scored) -> list[Message]:
    health = scored.health
    missing = np.isnan(scored.health.estimate)
    lacking = Message("One of the four scores is missing, so there is no health score.")
    no_limits = Message("An indicator has no limits, so the health score has no interval.")
    no_mean = Message("No year before 2016 has a health score, so it plays no part in the lowest mean.")
    return [
        *unit_slips.in_indicators(scored.indicators),
        *in_years(health.region, health.years[missing], lacking),
        *in_years(health.region, health.years[~missing & np.isnan(health.lower)], no_limits),
        *([regional.of_region(health.region, no_mean)] if np.isnan(scored.early_mean) else []),
    ]


def _fragile(scored: _Scored, reading: str) -> Iterator[Message]:
    """Of the last year with a health score, which is the one that status rests on."""
    health = scored.health
    early = health.years < scores.FIRST_YEAR_OF_GROWTH
    ranked = partial(scores.score_above_baseline, early=early, reading=reading)
    for last in np.flatnonzero(np.isfinite(health.estimate))[-1:]:
        total = np.repeat(health.estimate[last], 2)
        for name in ("recruitment_score", "cpue_score"):
            limits = regional.limits_of(scored.indicators, SCORES[name], "indicators")
            if swing := scores_within_noise(limits, last, early, ranked):
                total += np.array(swing) - scored.columns[name][last]
                words = Message(
                    "{name}: the score turns on a change within noise. It could be anywhere from {low} to {high}.",
                    name=_INDICATORS[SCORES[name]],
                    low=_SCORE(swing[0]),
                    high=_SCORE(swing[1]),
                )
                yield from in_years(health.region, health.years[[last]], words)
        if total[0] <= PUBLISHED_LRP < total[1]:
            words = Message(
                "Changes within noise could put the health score on either side of the LRP: from {low} to {high}.",
                low=_SCORE(float(total[0])),
                high=_SCORE(float(total[1])),
            )
            yield from in_years(health.region, health.years[[last]], words)


def _score_fields(scored: list[_Scored]) -> list[Field]:
    labels = {}
    for name, key in SCORES.items():
        labels[name] = Message("{name}: score", name=_INDICATORS[key]), _SCORE
    for name, key in SCORES.items():
        labels[f"{name}_sd"] = Message("{name}: standard error of the score", name=_INDICATORS[key]), _SCORE
    labels["recruitment_baseline"] = Message("{name}: baseline", name=_INDICATORS["recruit_biomass"]), Format()
    labels["cpue_baseline"] = Message("{name}: baseline", name=_INDICATORS["cpue"]), _SCORE
    return [
        Field(name, label, np.concatenate([each.columns[name] for each in scored]).tolist(), shown)
        for name, (label, shown) in labels.items()
    ]


def _correlations(scored: list[_Scored]) -> ResultTable:
    """Pearson's, between the indicators themselves, as in the paper's correlograms."""
    found = []
    for each in scored:
        rows = each.indicators
        series = {
            name: {int(year): value for year, value in zip(rows["year"], rows[name], strict=True) if np.isfinite(value)}
            for name in _INDICATORS
            if name in rows
        }
        for first, second in combinations(series, 2):
            pair = correlate(series[first], series[second], "pearson")
            found.append((each.health.region, first, second, pair.coefficient, len(pair.years)))
    regions, firsts, seconds, coefficients, counts = zip(*found, strict=True)
    fields = (
        regional.region_field(regions),
        Field("first", Message("Indicator"), firsts, words=_INDICATORS),
        Field("second", Message("Against"), seconds, words=_INDICATORS),
        Field("correlation", Message("Pearson’s correlation"), coefficients, _SCORE),
        Field("years", Message("Years"), counts, Format()),
    )
    return ResultTable("correlations", Message("Correlations between the indicators"), fields)


def _plots(scored: _Scored) -> tuple[Plot, Plot]:
    health = scored.health
    limit = Layer("faint", health.years[[0, -1]], [PUBLISHED_LRP] * 2, label=Message("Published LRP"))
    lines = tuple(
        Layer("line", health.years, scored.columns[name], label=_INDICATORS[key]) for name, key in SCORES.items()
    )
    title = Message("The four scores")
    return (
        regional.yearly_plot(health, _TITLE, limit),
        regional.in_region(health.region, Plot("scores", title, Message("Year"), title, lines, "year")),
    )


def simulate(random: Generator) -> Simulated:
    """Indicators that are level until 2015, rise for seven years, and then slip back to the fourth best year."""
    years = np.arange(2008, 2024)
    rise = np.array([0] * 8 + [1, 2, 3, 4, 6, 7, 8, 5]) / 8
    indicators = {
        **measured("fishing_mortality", 0.45 + 0.3 * rise, 0.05, random),
        **measured("ovigerous_size", 86 - 4 * rise, 0.006, random),
        **measured("recruit_biomass", 1500 * (1 + 1.2 * rise), 0.07, random),
        **measured("cpue", 0.7 * (1 + rise), 0.04, random),
        **measured("landings", 800 * (1 + 2.3 * rise), 0.05, random),
    }
    # Early years differ, so that half of them lie above their mean and are ranked too.
    for name in ("recruit_biomass", "cpue"):
        for limit in ("", "_lower", "_upper"):
            indicators[name + limit][:8] *= 1 + 0.1 * (-1) ** np.arange(8)
    score = (1 - (0.45 + 0.3 * 5 / 8)) / 0.61 + (86 - 4 * 5 / 8 - 73) / 23 + 2 * 9 / 12
    table = Rows.of(year=years, region=np.full(len(years), "south"), **indicators)
    return Simulated({"indicators": table}, {"south_health_score": score})


HEALTH_SCORE = Estimator(
    name="health-score",
    title=_TITLE,
    purpose=Message("Scores four lobster indicators from 0 to 1 and adds them up, with the error of their sum."),
    citation=f"{PAPER}, Eq. 17",
    tables=(
        TableSpec(
            "indicators",
            Message("Indicators, by year and region"),
            (
                YEAR,
                REGION,
                *MORTALITY_COLUMNS,
                *with_limits("ovigerous_size", Message("Mean size of ovigerous females (mm)"), 300),
                *with_limits("recruit_biomass", Message("Recruit biomass (t)")),
                *with_limits("cpue", Message("Lobster kept per trap")),
                replace(LANDINGS_COLUMNS[0], optional=True),
                *COUNTS,
            ),
            fewest_rows=2,
            key=("year", "region"),
        ),
    ),
    settings=(
        Setting("reading", Message("Score for recruitment and CPUE"), "percentile", "choice", choices=_READINGS),
    ),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="region",
    simulate=simulate,
    order=320,
)

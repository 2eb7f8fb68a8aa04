"""A stock's traffic lights, year by year, with a summary for each group and one overall."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from pafdash.advice.light_settings import WORST, LightSettings
from pafdash.advice.scenario import Scenario
from pafdash.messages import WHOLE_PERCENT, Format, Message, Wording
from pafdash.packs.stock import Series, Stock, Unit
from pafdash.policy import lights
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import Expr, minimum, variable, where
from pafdash.policy.lights import COLOURS, GREEN, YELLOW, Colour, Thresholds
from pafdash.provenance import Provenance, weakest

OVERALL = "overall"
_VALUE = variable("value")


@dataclass(frozen=True, eq=False)
class LightRow:
    id: str
    name: Wording
    format: Format
    values: Mapping[int, float]
    thresholds: Thresholds
    colours: Mapping[int, Colour | None]
    more_is_worse: bool = False
    series: Series | None = None  # a summary has none
    by_reference: bool = False
    direction_assumed: bool = False

    def at(self, year: int) -> float:
        return self.values.get(year, math.nan)


@dataclass(frozen=True, eq=False)
class LightTable:
    years: range
    groups: tuple[tuple[LightRow, tuple[LightRow, ...]], ...]  # each group's summary, then its indicators
    overall: LightRow
    provenance: Provenance

    @property
    def indicators(self) -> list[LightRow]:
        return [row for _, rows in self.groups for row in rows]

    @property
    def rows(self) -> list[LightRow]:
        return [self.overall, *(row for summary, rows in self.groups for row in (summary, *rows))]

    @property
    def assumptions(self) -> list[Message]:
        return direction_notes((row.name, row.more_is_worse) for row in self.indicators if row.direction_assumed)

    def count(self, year: int, colour: Colour | None) -> int:
        return sum(row.colours.get(year) == colour for row in self.indicators)


def direction_notes(assumed: Iterable[tuple[Wording, bool]]) -> list[Message]:
    """Says what was assumed of indicators, each given by its name and whether more of it is worse."""
    names: dict[bool, tuple[Wording, ...]] = {True: (), False: ()}
    for name, worse in assumed:
        names[worse] += (name,)
    notes = {
        True: Message("More is assumed to be worse for: {names}.", names=names[True]),
        False: Message("More is assumed to be better for: {names}.", names=names[False]),
    }
    return [note for worse, note in notes.items() if names[worse]]


def light_years(stock: Stock, unit: Unit) -> range:
    """The record, and any later years that have more than the stock's size."""
    manifest = stock.manifest
    others = [unit.series[name] for name in manifest.lights.indicators if name not in manifest.status.indicators]
    first, last = manifest.lights.record
    return range(first, max([last, *(year for series in others for year in series.values)]) + 1)


def light_table(scenario: Scenario) -> LightTable:
    """Moved values are coloured in the scenario's year, against thresholds from the unchanged record."""
    manifest = scenario.stock.manifest
    settings = scenario.lights
    years = light_years(scenario.stock, scenario.unit)
    records = {name: scenario.unit.series[name].during((years[0], years[-1])) for name in manifest.lights.indicators}
    recorded = {name: _indicator_row(record, record.values, settings) for name, record in records.items()}
    moved = {
        name: _indicator_row(records[name], _with_move(scenario, records[name]), settings)
        for name in records
        if name in scenario.changes and scenario.evaluate.holds(scenario.rule.settable[name].moved)
    }
    shown = recorded | moved

    def summary(row_id: str, name: Wording, members: Sequence[str]) -> LightRow:
        return _summary_row(row_id, name, [recorded[m] for m in members], [shown[m] for m in members], settings)

    groups = tuple(
        (summary(group_id, group.name, group.indicators), tuple(shown[name] for name in group.indicators))
        for group_id, group in manifest.lights.groups.items()
    )
    own: Provenance = "user" if moved or settings.flipped else "recomputed"
    return LightTable(
        years,
        groups,
        summary(OVERALL, Message("Overall"), list(records)),
        weakest([own, *(record.provenance for record in records.values())]),
    )


def indicator_colour(record: Series, settings: LightSettings, value: Expr, flipped: Expr | float) -> Expr:
    """The one place that colours an indicator, for the grid and for the sandbox."""
    if not _by_reference(record, settings):
        more_is_worse = 1 - flipped if record.entry.more_is_worse else flipped
        return lights.colour(value, _thresholds(record, settings), more_is_worse)
    if record.reference_points:
        return minimum(record.reference_points.zone(value), GREEN)  # zones and colours are listed in the same order
    return where(value > _thresholds(record, settings).lower, YELLOW, GREEN)


def _by_reference(record: Series, settings: LightSettings) -> bool:
    zoned = record.reference is not None and record.reference.upper is not None
    unranked = record.entry.never_ranked or not (settings.ranked or record.entry.ranked)
    return unranked or (settings.colour_by == "reference" and zoned)


def _thresholds(record: Series, settings: LightSettings) -> Thresholds:
    if not _by_reference(record, settings):
        return lights.percentile_thresholds(_ranked_among(record, settings), settings.percentiles)
    edges = record.reference_points.points if record.reference_points else (record.removal_reference or math.nan,)
    return Thresholds(min(edges), max(edges))


def _ranked_among(record: Series, settings: LightSettings) -> list[float]:
    """An indicator that a user has added may have no past."""
    values = _in_baseline(record.values, settings)
    lacking = record.entry.ranked and len(values) < lights.FEWEST_BASELINE_VALUES
    return list(record.values.values()) if lacking else values


def _in_baseline(values: Mapping[int, float], settings: LightSettings) -> list[float]:
    return [value for year, value in values.items() if settings.baseline[0] <= year <= settings.baseline[1]]


def _with_move(scenario: Scenario, record: Series) -> dict[int, float]:
    values = {**record.values, scenario.year: scenario.evaluate(scenario.rule.settable[record.id].value)}
    return {year: value for year, value in sorted(values.items()) if not math.isnan(value)}


def _each_year(expression: Expr, values: Mapping[int, float]) -> dict[int, float]:
    results = Evaluation({"value": list(values.values())}).array(expression)
    return dict(zip(values, results.tolist(), strict=True))


def _colours(expression: Expr, values: Mapping[int, float]) -> dict[int, Colour | None]:
    return {year: lights.colour_name(code) for year, code in _each_year(expression, values).items()}


def _indicator_row(record: Series, values: Mapping[int, float], settings: LightSettings) -> LightRow:
    by_reference = _by_reference(record, settings)
    thresholds = _thresholds(record, settings)
    flipped = record.id in settings.flipped and not by_reference
    return LightRow(
        id=record.id,
        name=record.name,
        format=record.format,
        values=values,
        thresholds=thresholds,
        colours=_colours(indicator_colour(record, settings, _VALUE, flipped), values),
        more_is_worse=record.entry.more_is_worse != flipped,
        series=record,
        by_reference=by_reference,
        direction_assumed=record.entry.direction_assumed and not flipped,
    )


def _summary_row(
    row_id: str, name: Wording, recorded: list[LightRow], shown: list[LightRow], settings: LightSettings
) -> LightRow:
    values = _mean_marks(shown, settings)
    row = LightRow(row_id, name, Format(2 if settings.ranked else 0), values, lights.SCORE_THIRDS, {})
    if settings.summary == "percentile":
        baseline = _in_baseline(_mean_marks(recorded, settings), settings)
        row = replace(
            row, format=WHOLE_PERCENT, thresholds=lights.percentile_thresholds(baseline, settings.percentiles)
        )
    return replace(row, colours=_colours(lights.colour(_VALUE, row.thresholds), values))


def _mean_marks(rows: list[LightRow], settings: LightSettings) -> dict[int, float]:
    marks = [_marks(row, settings) for row in rows]
    years = sorted({year for row_marks in marks for year in row_marks})
    combine = min if settings.summary == WORST else fmean
    return {year: lights.settled(combine([found[year] for found in marks if year in found])) for year in years}


def _marks(row: LightRow, settings: LightSettings) -> dict[int, float]:
    """What an indicator brings to a summary, in each year that it has a light."""
    lit = {year: colour for year, colour in row.colours.items() if colour}
    if settings.summary != "percentile" or not row.series:
        return {year: COLOURS.index(colour) + 1.0 for year, colour in lit.items()}
    ranking = lights.percentile_score(_VALUE, _ranked_among(row.series, settings), row.more_is_worse)
    scores = _each_year(ranking, row.values)
    return {year: scores[year] for year in lit if not math.isnan(scores[year])}

"""A chain of estimators, declared as data. To the commands and the Workbench it is one more estimator."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from pafdash.estimators.contract import LARGEST, Estimator, Example, Rows, Run, Settings, Tables, TableSpec
from pafdash.estimators.fit import Check, Field, Fit, ResultTable, StageFit, failed, significant
from pafdash.estimators.methods import METHOD
from pafdash.messages import InputError, Message
from pafdash.tables.problems import about

SERIES = "series"
_STAGE_METHOD = replace(METHOD, default="chain", choices={"chain": Message("As for the whole chain"), **METHOD.choices})


@dataclass(frozen=True)
class Selection:
    """Columns of a stage's result table or, with no stage, of one of the chain's own tables."""

    table: str
    columns: Mapping[str, str]  # its name in the join → its name in the table
    stage: str = ""


@dataclass(frozen=True)
class Join:
    """One row for each key that any part has. What a part lacks is blank, and so is a limit without bound."""

    keys: tuple[str, ...]
    parts: tuple[Selection, ...]


@dataclass(frozen=True)
class Stage:
    estimator: Estimator
    feeds: Mapping[str, str | Join]  # each of its tables: one of the chain's by name, or a join
    ancillary: bool = False  # nothing depends on it, so it may fail, or lack its data, without failing the chain


@dataclass(frozen=True)
class Shown:
    """A stage's value that the chain gives as its own, under a label that says how it bears on the series."""

    stage: str
    value: str
    label: Message


@dataclass(frozen=True)
class Chain:
    name: str
    title: Message
    purpose: Message
    citation: str
    tables: tuple[TableSpec, ...]
    stages: tuple[Stage, ...]  # in the order in which they run
    series: Join  # keyed by the unit and the year, with a pack's column names
    example: Callable[[], Tables] = field(repr=False)  # the simulated fishery behind the pack's demo data
    shown: tuple[Shown, ...] = ()
    notes: tuple[Message, ...] = ()

    @cached_property
    def estimator(self) -> Estimator:
        settings = tuple(
            replace(_STAGE_METHOD if setting is METHOD else setting, name=f"{stage.estimator.name}.{setting.name}")
            for stage in self.stages
            for setting in stage.estimator.settings
            if not setting.example_only
        )
        if any(METHOD in stage.estimator.settings for stage in self.stages):
            settings = (METHOD, *settings)
        unit_column = self.series.keys[0]
        return Estimator(
            self.name,
            self.title,
            self.purpose,
            self.citation,
            self.tables,
            settings,
            self._compute,
            unit_column,
            example=Example(make=lambda _settings: self.example(), slow=True),
        )

    def _compute(self, tables: Tables, settings: Settings, run: Run) -> Fit:
        done: dict[str, StageFit] = {}
        checks: list[Check] = []
        warnings: list[Message] = []
        for place, stage in enumerate(self.stages):
            name = stage.estimator.name
            title = stage.estimator.title
            found = _run_stage(stage, tables, done, settings, run.part(place, len(self.stages)))
            done[name] = found
            problems = [about(title, check.detail) for check in found.fit.checks if not check.ok]
            warnings += [about(title, warning) for warning in found.fit.warnings]
            if stage.ancillary:
                warnings += problems[:1]
                continue
            checks.append(Check(name, not problems, problems[0] if problems else Message("{problem}", problem=title)))
            if problems:
                return Fit(problems[0], (), tuple(checks), stages=tuple(done.values()))
        series = _joined(self.series, tables, done)
        return Fit(
            Message(
                "The chain gives every series for {first}–{last}.",
                first=int(series["year"].min()),
                last=int(series["year"].max()),
            ),
            tuple(
                replace(done[each.stage].fit[each.value], label=each.label)
                for each in self.shown
                if done[each.stage].fit.ok
            ),
            tuple(checks),
            (_series_table(series),),
            warnings=tuple(warnings),
            notes=self.notes,
            stages=tuple(done.values()),
        )


def _run_stage(stage: Stage, tables: Tables, done: Mapping[str, StageFit], settings: Settings, run: Run) -> StageFit:
    estimator = stage.estimator
    computed = []
    own = {name: settings.get(f"{estimator.name}.{name}", usual) for name, usual in estimator.defaults.items()}
    if METHOD in estimator.settings and settings[f"{estimator.name}.{METHOD.name}"] == _STAGE_METHOD.default:
        own[METHOD.name] = settings[METHOD.name]
    fed = {
        name: _joined(feed, tables, done) if isinstance(feed, Join) else tables[feed]
        for name, feed in stage.feeds.items()
        if isinstance(feed, Join) or feed in tables
    }

    def fit() -> Fit:
        computed.append(True)
        return estimator.fit(fed, own, run)

    try:
        found = run.remembered(estimator.name, fed, {**own, "seed": run.seed}, fit)
    except InputError as error:
        if not stage.ancillary:
            raise InputError(about(estimator.title, error.message)) from error
        found = failed(Check("data", False, error.message))
    return StageFit(estimator.name, found, reused=not computed)


def _joined(join: Join, tables: Tables, done: Mapping[str, StageFit]) -> Rows:
    cells: dict[str, dict[tuple[Any, ...], float]] = {}
    for part in join.parts:
        source = _columns_of(part, tables, done)
        keys = list(zip(*(source.get(key, ()) for key in join.keys), strict=True))
        for name, column in part.columns.items():
            found = zip(keys, source[column], strict=True) if column in source else ()
            cells[name] = {key: value if abs(value) <= LARGEST else math.nan for key, value in found}
    present = sorted({key for column in cells.values() for key in column})
    return Rows.of(
        **{name: [key[place] for key in present] for place, name in enumerate(join.keys)},
        **{name: [column.get(key, math.nan) for key in present] for name, column in cells.items()},
    )


def _columns_of(part: Selection, tables: Tables, done: Mapping[str, StageFit]) -> Mapping[str, Any]:
    """Empty, where the table is missing."""
    if part.stage:
        found = [table for table in done[part.stage].fit.tables if table.name == part.table]
        return {each.name: each.values for table in found for each in table.fields}
    return tables[part.table].columns if part.table in tables else {}


def _series_table(series: Rows) -> ResultTable:
    (_, units), (_, years), *others = series.columns.items()
    fields = (
        Field("unit", "unit", units),
        Field("year", "year", years.astype(int)),
        *(Field(name, name, values, significant(np.fmax.reduce(abs(values)))) for name, values in others),
    )
    return ResultTable(SERIES, Message("The series, as a stock pack holds them"), fields)

"""What Eqs. 1 and 4 share: one mixed model of fishing sets, averaged over each division and year."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import YEAR, Array, Rows, Setting, Settings
from pafdash.estimators.fit import Check, Field, Layer, Plot, ResultTable, Value
from pafdash.estimators.mixed import Linear, MixedModel, Random, Term
from pafdash.estimators.nl_crab.tables import DIVISIONS
from pafdash.estimators.rule_of_five import may_show, recounted
from pafdash.messages import Format, InputError, Message, Wording

FEWEST_SETS = 20
_THIN_YEAR_SETS = 10
_FEWEST_PLOTTED_SETS = 5
_NOMINAL = Message("Plain average")

SET_SETTINGS = (
    Setting("bin_days", Message("Days in each time bin"), 5, "whole", minimum=1, maximum=60),
    Setting("first_day", Message("Leave out sets before this day of the year"), 1, "whole", minimum=1, maximum=366),
    Setting("last_day", Message("Leave out sets after this day of the year"), 366, "whole", minimum=1, maximum=366),
    Setting("longest_soak_days", Message("Leave out sets that soaked longer than (days)"), maximum=366),
)
GROUPING_NOTE = Message(
    "Our reading: each management area has its own starting level and seasonal slope in each year, or each division "
    "if no areas are given. Time counts from the division’s first bin of that year."
)


def chosen(rows: Rows, settings: Settings) -> NDArray[np.bool_]:
    if settings["first_day"] > settings["last_day"]:
        raise InputError(Message("“first_day” comes after “last_day”."))
    day = np.floor(rows["day"])
    keep: NDArray[np.bool_] = (day >= settings["first_day"]) & (day <= settings["last_day"])
    if settings["longest_soak_days"] is not None and "soak_days" in rows:
        keep &= rows["soak_days"] <= settings["longest_soak_days"]
    return keep


@dataclass(frozen=True)
class Sets:
    """The sets to fit. A cell is a division in a year."""

    rows: Rows
    given: Rows  # before the settings left any out
    bin_days: int
    withheld: tuple[Message, ...] = ()

    @classmethod
    def of(cls, given: Rows, kept: NDArray[np.bool_], table: str, settings: Settings) -> "Sets":
        rows, withheld = recounted(given.take(kept), table, "division")
        return cls(rows, given, int(settings["bin_days"]), tuple(withheld))

    @cached_property
    def _cells(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        return np.unique(_cell_keys(self.rows), return_index=True, return_inverse=True)[1:]

    @property
    def cell(self) -> NDArray[np.intp]:
        return self._cells[1]

    @property
    def years(self) -> NDArray[np.int64]:
        return self.rows["year"][self._cells[0]].astype(int)

    @property
    def divisions(self) -> NDArray[np.str_]:
        return self.rows["division"][self._cells[0]]

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.bincount(self.cell)

    @cached_property
    def covariates(self) -> dict[str, Any]:
        bins = (self.rows["day"] - 1) // self.bin_days
        first = np.full(len(self.counts), np.inf)
        np.minimum.at(first, self.cell, bins)
        area = np.unique(self.rows["cma"], return_inverse=True)[1] if "cma" in self.rows else 0
        found = {"day": (bins - first[self.cell]) * self.bin_days, "group": area * len(first) + self.cell}
        return found | ({"soak_days": self.rows["soak_days"]} if "soak_days" in self.rows else {})

    @cached_property
    def terms(self) -> list[Term]:
        """Whatever does not vary has no effect to estimate."""
        varying = [name for name, values in self.covariates.items() if np.ptp(values)]
        fixed = [Linear(name) for name in varying if name != "group"]
        random = [Random("group"), *([Random("group", "day")] if "day" in varying else [])]
        return [*fixed, *(random if "group" in varying else [])]

    @property
    def enough(self) -> Check:
        detail = Message(
            "Sets used: {count} of {total}. At least {fewest} are needed.",
            count=Format()(len(self.rows)),
            total=Format()(len(self.given)),
            fewest=FEWEST_SETS,
        )
        return Check("enough_data", len(self.rows) >= FEWEST_SETS, detail)

    def mean(self, values: Array) -> Array:
        return np.asarray(np.bincount(self.cell, values) / self.counts)

    def mean_error(self, model: MixedModel, covariates: dict[str, Any], slope: Array) -> Array:
        """The error of each cell's mean of a function of the linear predictor, given its slope (the delta method)."""
        from scipy import sparse

        shares = sparse.csr_array((slope / self.counts[self.cell], (self.cell, np.arange(len(self.rows)))))
        return model.predict(covariates).combine(shares).error

    def warnings(self, model: MixedModel, settings: Settings) -> list[Message]:
        found = list(self.withheld)
        keys = _cell_keys(self.rows)[self._cells[0]]
        if settings["longest_soak_days"] is not None and "soak_days" not in self.rows:
            found.append(no_soak_times("longest_soak_days"))
        if len(lost := np.setdiff1d(_cell_keys(self.given), keys)):
            words = Message("The settings leave no sets, and so no index, for: {cells}.", cells=_named(lost))
            found.append(words)
        if len(thin := keys[self.counts < _THIN_YEAR_SETS]):
            words = Message(
                "These have fewer than {count} sets, so their index leans on other years and divisions: {cells}.",
                count=_THIN_YEAR_SETS,
                cells=_named(thin),
            )
            found.append(words)
        if "group" in model.flat:
            found.append(Message("No difference was found between the seasons’ starting levels, so they share one."))
        if "day|group" in model.flat:
            found.append(Message("No difference was found between the seasons’ slopes, so they share one."))
        return found


@dataclass(frozen=True)
class Index:
    """One figure for each cell."""

    sets: Sets
    title: Message
    measure: Wording
    shown: Format
    estimate: Array
    lower: Array
    upper: Array
    nominal: Array

    def latest(self, name: str) -> list[Value]:
        """Each division's last year, under a name such as `cpue_3k`."""
        return [
            Value(
                f"{name}_{division.replace('-', '_')}",
                Message("{division} in {year}", division=DIVISIONS[division], year=int(self.sets.years[last])),
                float(self.estimate[last]),
                float(self.lower[last]),
                float(self.upper[last]),
                self.shown,
                watched=True,
            )
            for division, last in {str(each): place for place, each in enumerate(self.sets.divisions)}.items()
        ]

    @property
    def summary(self) -> Message:
        each = [Message("{name}: {value}", name=value.label, value=value.quantity) for value in self.latest("")]
        return Message("{title}. {figures}.", title=self.title, figures=tuple(each))

    def table(self, *more: Field) -> ResultTable:
        fields = (
            Field("year", YEAR.meaning, self.sets.years.tolist()),
            Field("division", Message("Division"), self.sets.divisions.tolist(), words=DIVISIONS),
            Field("estimate", Message("Estimate"), self.estimate.tolist(), self.shown),
            Field("estimate_lower", Message("Lower limit"), self.lower.tolist(), self.shown),
            Field("estimate_upper", Message("Upper limit"), self.upper.tolist(), self.shown),
            Field("nominal", _NOMINAL, self.nominal.tolist(), self.shown),
            Field("sets", Message("Sets"), self.sets.counts.tolist(), Format()),
        )
        return ResultTable("index", Message("By division and year"), (*fields, *more))

    def plots(self, residuals: Array) -> tuple[Plot, ...]:
        divisions = np.unique(self.sets.divisions).tolist()
        return tuple(plot for each in divisions for plot in (self._fit(each), self._residuals(each, residuals)))

    def _fit(self, division: str) -> Plot:
        here = self.sets.divisions == division
        years = np.arange(self.sets.years[here].min(), self.sets.years[here].max() + 1)
        estimate, lower, upper = filled = np.full((3, len(years)), np.nan)  # a missing year is a gap in the line
        filled[:, self.sets.years[here] - years[0]] = np.array([self.estimate, self.lower, self.upper])[:, here]
        layers = (
            Layer("band", years, lower, upper),
            Layer("line", years, estimate, label=Message("Standardised")),
            Layer("points", self.sets.years[here], self.nominal[here], label=_NOMINAL),
        )
        title = Message("{name}: {value}", name=DIVISIONS[division], value=self.title)
        return Plot(f"fit-{division}", title, YEAR.meaning, self.measure, layers, "year", unit=division)

    def _residuals(self, division: str, residuals: Array) -> Plot:
        here = (self.sets.divisions == division)[self.sets.cell]
        day = self.sets.covariates["day"][here]
        _, period, counts = np.unique(self.sets.cell[here] * 1000 + day, return_inverse=True, return_counts=True)
        shown = (counts >= _FEWEST_PLOTTED_SETS) & may_show(self.sets.rows.take(here), period)
        x, y = ((np.bincount(period, each) / counts)[shown] for each in (day, residuals[here]))
        return Plot(
            f"residuals-{division}",
            Message("{name}: {value}", name=DIVISIONS[division], value=Message("Residuals")),
            Message("Days into the season"),
            Message("Observed less fitted"),
            (Layer("faint", [0, day.max()], [0, 0]), Layer("points", x, y)),
            note=Message("Each point is the mean of one time bin in one year, with at least five sets."),
            unit=division,
        )


def no_soak_times(setting: str) -> Message:
    return Message("“{name}” has no effect, because the table gives no soak times to compare.", name=setting)


def effects(model: MixedModel, labels: Sequence[Message]) -> list[Value]:
    """The mean effects of a day of the season and a day of soaking, where the data can tell them."""
    found = []
    for term, name, label in zip(("day", "soak_days"), ("day_effect", "soak_effect"), labels, strict=True):
        if np.isfinite(estimate := model.coefficients.get(term, np.nan)):
            margin = model.t_95 * model.errors[term]
            found.append(Value(name, label, estimate, estimate - margin, estimate + margin))
    return found


def _cell_keys(rows: Rows) -> NDArray[np.int64]:
    keys: NDArray[np.int64] = np.searchsorted(sorted(DIVISIONS), rows["division"]) * 10_000 + rows["year"].astype(int)
    return keys


def _named(keys: NDArray[np.int64]) -> tuple[Message, ...]:
    return tuple(
        Message("{division} in {year}", division=DIVISIONS[sorted(DIVISIONS)[key // 10_000]], year=key % 10_000)
        for key in keys.tolist()
    )

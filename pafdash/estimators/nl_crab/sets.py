"""What Eqs. 1 and 4 share: one mixed model of fishing sets, averaged over each division and year."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import YEAR, Array, Rows, Setting, Settings
from pafdash.estimators.fit import Check, Field, Layer, Plot, ResultTable, Value
from pafdash.estimators.mixed import Linear, MixedModel, Random, Term
from pafdash.estimators.nl_crab.tables import DIVISIONS, value_name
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
    """Which sets the limits in `SET_SETTINGS` keep."""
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
        """The sets that are `kept`, less any cell that this leaves with too few for the Rule of Five."""
        rows, withheld = recounted(given.take(kept), table, "division")
        return cls(rows, given, int(settings["bin_days"]), tuple(withheld))

    @cached_property
    def _groups(self) -> Any:
        return _by_cell(self.rows)

    @cached_property
    def cell(self) -> NDArray[np.intp]:
        """Each set's place among the cells, which run by division and then year."""
        return np.asarray(self._groups.ngroup())

    @cached_property
    def cells(self) -> Any:
        """A data frame of each cell's `division`, `year` and `size` in sets."""
        return self._groups.size().reset_index(name="size")

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.asarray(self.cells["size"])

    @cached_property
    def covariates(self) -> dict[str, Any]:
        """For each set: `day`, from its cell's first bin to its own; `group`, its area and year; and any soak time."""
        bins = (self.rows["day"] - 1) // self.bin_days
        first_bins = (self._groups["day"].min().to_numpy() - 1) // self.bin_days
        area = np.unique(self.rows["cma"], return_inverse=True)[1] if "cma" in self.rows else 0
        found = {"day": (bins - first_bins[self.cell]) * self.bin_days, "group": area * len(self.counts) + self.cell}
        if "soak_days" in self.rows:
            found["soak_days"] = self.rows["soak_days"]
        return found

    @cached_property
    def terms(self) -> list[Term]:
        """Whatever does not vary has no effect to estimate."""
        varying = [name for name, values in self.covariates.items() if np.ptp(values)]
        terms: list[Term] = [Linear(name) for name in varying if name != "group"]
        if "group" in varying:
            terms.append(Random("group"))
            if "day" in varying:
                terms.append(Random("group", "day"))
        return terms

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
        """For each cell, the mean of a value that each set has."""
        return np.asarray(np.bincount(self.cell, values) / self.counts)

    def mean_error(self, model: MixedModel, covariates: dict[str, Any], slope: Array) -> Array:
        """The error of each cell's mean of a function of the linear predictor, given its slope (the delta method)."""
        from scipy import sparse

        shares = sparse.csr_array((slope / self.counts[self.cell], (self.cell, np.arange(len(self.rows)))))
        return model.predict(covariates).combine(shares).error

    def warnings(self, model: MixedModel | None, settings: Settings) -> list[Message]:
        """Of cells that are withheld, lost or thin, and of effects that the data could not show."""
        found = list(self.withheld)
        sizes = self._groups.size()
        if settings["longest_soak_days"] is not None and "soak_days" not in self.rows:
            found.append(no_soak_times("longest_soak_days"))
        if lost := _named(_by_cell(self.given).size().index.difference(sizes.index)):
            found.append(Message("The settings leave no sets, and so no index, for: {cells}.", cells=lost))
        if model is None:
            return found
        if thin := _named(sizes.index[sizes < _THIN_YEAR_SETS]):
            words = Message(
                "These have fewer than {count} sets, so their index leans on other years and divisions: {cells}.",
                count=_THIN_YEAR_SETS,
                cells=thin,
            )
            found.append(words)
        if "group" in model.flat:
            found.append(Message("No difference was found between the seasons’ starting levels, so they share one."))
        if "day|group" in model.flat:
            found.append(Message("No difference was found between the seasons’ slopes, so they share one."))
        return found


@dataclass(frozen=True)
class SetIndex:
    """A standardised index. Each array has one figure for each cell, and `nominal` is the plain average."""

    sets: Sets
    title: Message
    measure: Wording
    shown: Format
    estimate: Array
    lower: Array
    upper: Array
    nominal: Array

    def latest(self, name: str) -> Iterator[Value]:
        """Each division's last year, under a name such as `cpue_3k`."""
        for last, division, year, _ in self.sets.cells.groupby("division").tail(1).itertuples():
            yield Value(
                value_name(name, division),
                _cell_name(division, year),
                float(self.estimate[last]),
                float(self.lower[last]),
                float(self.upper[last]),
                self.shown,
                watched=True,
            )

    @property
    def summary(self) -> Message:
        each = [Message("{name}: {value}", name=value.label, value=value.quantity) for value in self.latest("")]
        return Message("{title}. {figures}.", title=self.title, figures=tuple(each))

    def table(self, *more: Field) -> ResultTable:
        """A row for each cell, with any `more` columns last."""
        fields = (
            Field("year", YEAR.meaning, self.sets.cells["year"].tolist()),
            Field("division", Message("Division"), self.sets.cells["division"].tolist(), words=DIVISIONS),
            Field("estimate", Message("Estimate"), self.estimate.tolist(), self.shown),
            Field("estimate_lower", Message("Lower limit"), self.lower.tolist(), self.shown),
            Field("estimate_upper", Message("Upper limit"), self.upper.tolist(), self.shown),
            Field("nominal", _NOMINAL, self.nominal.tolist(), self.shown),
            Field("sets", Message("Sets"), self.sets.counts.tolist(), Format()),
        )
        return ResultTable("index", Message("By division and year"), (*fields, *more))

    def plots(self, residuals: Array) -> Iterator[Plot]:
        """For each division: the index, then the means of `residuals`, of which each set has one."""
        for division, cells in self.sets.cells.groupby("division"):
            yield self._fit(division, cells["year"].to_numpy(), cells.index)
            yield self._residuals(division, np.isin(self.sets.cell, cells.index), residuals)

    def _fit(self, division: str, fished: NDArray[np.int64], here: NDArray[np.intp]) -> Plot:
        years = np.arange(fished[0], fished[-1] + 1)
        filled = np.full((3, len(years)), np.nan)  # a missing year is a gap in the line
        filled[:, fished - years[0]] = self.estimate[here], self.lower[here], self.upper[here]
        estimate, lower, upper = filled
        layers = (
            Layer("band", years, lower, upper),
            Layer("line", years, estimate, label=Message("Standardised")),
            Layer("points", fished, self.nominal[here], label=_NOMINAL),
        )
        title = Message("{name}: {value}", name=DIVISIONS[division], value=self.title)
        return Plot(f"fit-{division}", title, YEAR.meaning, self.measure, layers, "year", unit=division)

    def _residuals(self, division: str, here: NDArray[np.bool_], residuals: Array) -> Plot:
        day = self.sets.covariates["day"][here]
        by_bin = _grouped({"cell": self.sets.cell[here], "day": day}, residual=residuals[here])
        enough = by_bin.size() >= _FEWEST_PLOTTED_SETS
        shown = enough & may_show(self.sets.rows.take(here), by_bin.ngroup().to_numpy())
        x, y = by_bin.mean()[shown].reset_index("day").to_numpy().T
        return Plot(
            f"residuals-{division}",
            Message("{name}: {value}", name=DIVISIONS[division], value=Message("Residuals")),
            Message("Days into the season"),
            Message("Observed less fitted"),
            (Layer("faint", [0, day.max()], [0, 0]), Layer("points", x, y)),
            note=Message("Each point is the mean of one time bin in one year, with at least five sets."),
            unit=division,
        )


def _grouped(keys: dict[str, Any], **values: Array) -> Any:
    import pandas as pd  # slow to import, and most commands never need it

    return pd.DataFrame(keys | values).groupby(list(keys))


def no_soak_times(setting: str) -> Message:
    return Message("“{name}” has no effect, because the table gives no soak times to compare.", name=setting)


def effects(model: MixedModel, labels: Sequence[Message]) -> list[Value]:
    """The mean effects of a day of the season and a day of soaking, where the data can tell them."""
    found = []
    for term, name, label in zip(("day", "soak_days"), ("day_effect", "soak_effect"), labels, strict=True):
        estimate = model.coefficients.get(term, np.nan)
        if np.isfinite(estimate):
            margin = model.t_95 * model.errors[term]
            found.append(Value(name, label, estimate, estimate - margin, estimate + margin))
    return found


def _by_cell(rows: Rows) -> Any:
    return _grouped({"division": rows["division"], "year": rows["year"].astype(int)}, day=rows["day"])


def _cell_name(division: str, year: int) -> Message:
    return Message("{division} in {year}", division=DIVISIONS[division], year=int(year))


def _named(cells: Iterable[tuple[str, int]]) -> tuple[Message, ...]:
    return tuple(_cell_name(*cell) for cell in cells)

"""Warns of a yearly input that looks like a slip of units: a jump beyond its own history, or an implausible level."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array, Rows
from pafdash.messages import Format, Message, Wording, year_spans

POUNDS_PER_KG = 2.2046
SURVEY_JUMP = 3  # a survey can halve or double by chance
_TIMES_USUAL = 5
_NEAR_POUNDS = 1.4
_SHARE_OF_JUMP = 0.5


@dataclass(frozen=True)
class Watch:
    """A yearly figure of one table. Its name says how it is worked out, as in `catch_kg ÷ traps`."""

    table: str
    name: Wording
    highest: float = np.inf  # plausible for one unit in one year
    least_jump: float = 1.7
    weight: bool = False  # so it could have been given in pounds

    def by_unit(
        self, rows: Rows, units: Mapping[str, Wording], column: str, values: Array, per: Array | None = None
    ) -> list[Message]:
        """Watches each year's sum of `values`, over that of `per` if given. A table may have no unit column."""
        names = rows[column] if column in rows else np.full(len(rows), "")
        found = []
        for name in np.unique(names):
            here = (names == name) & np.isfinite(values)
            years, codes = np.unique(rows["year"][here], return_inverse=True)
            yearly = np.bincount(codes, values[here]) / (1 if per is None else np.bincount(codes, per[here]))
            found += self.warnings(units.get(name, ""), years, yearly)
        return found

    def warnings(self, unit: Wording, years: Array, values: Array) -> list[Message]:
        usable = np.isfinite(values) & (values > 0)
        years = years[usable].astype(int)
        values = values[usable]
        found = [
            self._about(unit, [years[place]], self._jump(years, values, place)) for place in self._jumps(years, values)
        ]
        high = values > self.highest
        if high.any():
            words = Message(
                "It is over {limit}, which is beyond what is plausible for this fishery. Check the units.",
                limit=Format(1, trim=True)(self.highest),
            )
            pounds = self.weight and values.max() / POUNDS_PER_KG <= self.highest
            found.append(self._about(unit, years[high].tolist(), _in_pounds(words) if pounds else words))
        return found

    def _jumps(self, years: Array, values: Array) -> Iterator[int]:
        """Changes of over five times the median of the others. The return from a one-year spike is not another."""
        changes = np.diff(np.log(values))
        sizes = np.abs(changes) / np.sqrt(np.diff(years))
        spike = 0.0
        for place, (change, size) in enumerate(zip(changes, sizes, strict=True)):
            others = sizes[np.abs(np.arange(len(sizes)) - place) > 1]
            limit = max(np.log(self.least_jump), _TIMES_USUAL * np.median(others) if len(others) else 0)
            jumped = size > limit and not (spike and abs(spike + change) < limit)
            spike = change if jumped else 0
            if jumped:
                yield place + 1

    def _jump(self, years: Array, values: Array, place: int) -> Message:
        ratio = float(values[place] / values[place - 1])
        shown = Format(1 if ratio > 1 else 1 - int(np.floor(np.log10(ratio))))(ratio)
        before = int(years[place - 1])
        if _in_a_run(values, place):
            return Message(
                "It is {ratio} times its level in {year}. That is one of several steep changes in the same direction, "
                "so it may well be real.",
                ratio=shown,
                year=before,
            )
        words = Message(
            "It is {ratio} times its level in {year}, a far larger change than in other years. Check the units.",
            ratio=shown,
            year=before,
        )
        near = abs(abs(np.log(ratio)) - np.log(POUNDS_PER_KG)) < np.log(_NEAR_POUNDS)
        if not (self.weight and near):
            return words
        if ratio > 1:
            return _in_pounds(words)
        return Message("{problem} The fall may be real, or the earlier figures may be in pounds.", problem=words)

    def _about(self, unit: Wording, years: list[int], problem: Message) -> Message:
        place = (*([unit] if unit else []), *year_spans(map(int, years)), self.table, self.name)
        return Message("{name}: {problem}", name=place, problem=problem)


def _in_a_run(values: Array, place: int) -> bool:
    """Whether the change before or after it goes the same way, and over half as far. A slip of units is one step."""
    changes = np.pad(np.diff(np.log(values)), 1)
    return bool((changes[[place - 1, place + 1]] / changes[place] > _SHARE_OF_JUMP).any())


def _in_pounds(problem: Message) -> Message:
    return Message("{problem} Pounds in place of kilograms would explain it.", problem=problem)

"""All that differs between a stock as it is and as it would be.

The two stocks are compared, and not what was asked for, so nothing that a save brings with it can go unlisted.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pafdash.advice.catalogue import advice_years, rule_of
from pafdash.advice.scenario import Scenario
from pafdash.advice.status import latest_scenario
from pafdash.advice.wording import ROLE_WORDS, answer_notes, labelled
from pafdash.editing.checks import readable
from pafdash.messages import ENGLISH, ROUND_RATE, TONNES, Message, Wording, year_spans
from pafdash.packs.manifest import OWN_SOURCE
from pafdash.packs.outlook import Forecast, UnitOutlook
from pafdash.packs.pack import short_hash, stored_outlook
from pafdash.packs.stock import Observation, Series, Stock, Unit
from pafdash.policy.zones import zone_name
from pafdash.rules import terms

NO_VALUE = Message("no value")
_TIMINGS = {"post-season": Message("After the fishery"), "start-of-year": Message("At the start of the year")}
_MODELS = {
    "carry-over": Message("Survivors plus recruits"),
    "production": Message("Surplus production (Schaefer)"),
    "supplied": Message("Your own table"),
}


@dataclass(frozen=True)
class FigureChange:
    unit: Unit
    series: Series
    year: int
    before: Observation | None
    after: Observation | None

    @property
    def kind(self) -> Literal["added", "replaced", "removed"]:
        if self.before is None:
            return "added"
        return "replaced" if self.after else "removed"

    @property
    def replaces_published(self) -> bool:
        """Whether a number that was published, or recomputed from what was, gives way. A new source is not one."""
        if self.before is None or self.before.origin.provenance not in ("published", "recomputed"):
            return False
        return self.after is None or (self.after.value, self.after.limits) != (self.before.value, self.before.limits)


@dataclass(frozen=True)
class Setting:
    """Something other than a yearly figure. `content` tells apart two that read the same."""

    name: Wording
    shown: Wording
    content: object = None


@dataclass(frozen=True)
class SettingChange:
    name: Wording
    before: Wording
    after: Wording


@dataclass(frozen=True)
class AdviceChange:
    """By the default rule. A side is None where the year gives no advice."""

    unit: Unit
    year: int
    before: Scenario | None
    after: Scenario | None


@dataclass(frozen=True, eq=False)
class Effects:
    before: Stock
    after: Stock

    @cached_property
    def figures(self) -> list[FigureChange]:
        """In order of unit, series and year."""
        found = []
        for unit in self.after.units.values():
            held = self.before.units[unit.id].series
            for name, series in {**held, **unit.series}.items():
                old = held[name].observations if name in held else {}
                new = unit.series[name].observations if name in unit.series else {}
                years = [year for year in sorted({*old, *new}) if old.get(year) != new.get(year)]
                found += [FigureChange(unit, series, year, old.get(year), new.get(year)) for year in years]
        return found

    @property
    def published(self) -> list[FigureChange]:
        """Those that replace or remove a published number."""
        return [change for change in self.figures if change.replaces_published]

    @cached_property
    def settings(self) -> list[SettingChange]:
        """Names, sources, reference points, rules and what is stored for the outlook."""
        old = dict(_settings(self.before))
        new = dict(_settings(self.after))
        found = []
        for key, setting in (old | new).items():
            sides = (old.get(key), new.get(key))
            if len({side and (ENGLISH.text(side.shown), side.content) for side in sides}) == 1:
                continue
            before, after = (side.shown if side else NO_VALUE for side in sides)
            if ENGLISH.text(before) == ENGLISH.text(after):
                after = Message("{value} ({term})", value=after, term=Message("another version"))
            found.append(SettingChange(setting.name, before, after))
        return found

    @cached_property
    def advice(self) -> list[AdviceChange]:
        """Every unit and year whose zone or answer would read otherwise, the latest year of each unit first."""
        touched = {change.unit.id for change in self.figures}
        found = []
        for unit in self.after.units.values():
            if unit.id not in touched and not self.settings:
                continue
            old = _scenarios(self.before, unit.id)
            new = _scenarios(self.after, unit.id)
            for year in sorted({*old, *new}, reverse=True):
                if _reading(old.get(year)) != _reading(new.get(year)):
                    found.append(AdviceChange(unit, year, old.get(year), new.get(year)))
        return found


def _scenarios(stock: Stock, unit_id: str | None) -> Mapping[int, Scenario]:
    unit = stock.units[unit_id]
    years = advice_years(stock, unit)
    latest = latest_scenario(stock, unit) if years else None
    return {year: latest.in_year(year) for year in years} if latest else {}


def _reading(scenario: Scenario | None) -> object:
    if scenario is None:
        return None
    answer = ENGLISH.evaluating(scenario.evaluate).text(tuple(scenario.say(answer_notes(scenario.rule))))
    return zone_name(scenario.evaluate(scenario.rule.zone)), answer


def _settings(stock: Stock) -> Iterator[tuple[object, Setting]]:
    """Each under a key that is the same before and after a save."""
    manifest = stock.manifest
    yield "name", Setting(Message("Name"), manifest.name)
    for source_id, source in manifest.sources.items():
        if source_id != OWN_SOURCE:
            yield ("source", source_id), Setting(Message("Source"), source.short)
    for name, entry in manifest.series.items():
        direction = Message("More is worse") if entry.more_is_worse else Message("More is better")
        yield ("series", name), Setting(labelled(Message("Indicator"), entry.name), direction)
    if rate := manifest.status.removal_reference:
        yield "removal", Setting(terms.REMOVAL_REFERENCE, ROUND_RATE(rate))
    yield from _rules(stock)
    for unit in stock.units.values():
        place = (unit.name,) if unit.id else ()
        for key, setting in (*_points(unit), *_outlook(stored_outlook(stock, unit))):
            yield (unit.id, key), Setting((*place, setting.name), setting.shown, setting.content)


def _rules(stock: Stock) -> Iterator[tuple[object, Setting]]:
    manifest = stock.manifest
    layer = stock.demo or stock
    for rule_id, content in manifest.rules.items():
        name = rule_of(layer, layer.default_unit, rule_id).name
        role = manifest.role_of(rule_id) or ("in-force" if rule_id == manifest.default_rule else "candidate")
        formulas = rule_id not in manifest.coded_rules and repr({**content, "role": None})
        yield ("rule", rule_id), Setting(labelled(Message("Rule"), name), ROLE_WORDS[role], formulas)


def _points(unit: Unit) -> Iterator[tuple[object, Setting]]:
    for series in unit.series.values():
        if series.reference_points:
            points = tuple(
                readable(point, series.entry.measure, max(series.entry.decimals, 2))
                for point in series.reference_points.points
            )
            yield ("points", series.id), Setting((series.name, Message("LRP and USR")), points)


def _outlook(stored: UnitOutlook) -> Iterator[tuple[object, Setting]]:
    if stored.timing:
        yield "timing", Setting(Message("Timing of the survey"), _TIMINGS[stored.timing])
    if stored.model:
        yield "model", Setting(Message("Model of the outlook"), _MODELS[stored.model])
    for forecast in stored.forecasts:
        name = (Message("Forecast of recruits"), forecast.year)
        yield ("forecast", forecast.year), Setting(name, _forecast(forecast), (forecast.recruits_t, forecast.se_t))
    for past in stored.residuals:
        name = (Message("Biomass left after the fishery"), past.year)
        yield ("residual", past.year), Setting(name, TONNES(past.residual_t), past.residual_t)
    if table := stored.supplied:
        shown = (*([table.name] if table.name else []), *year_spans(table.years))
        yield "supplied", Setting(_MODELS["supplied"], shown, short_hash(table.model_dump()))
    if stored.fits:
        content = short_hash([fit.model_dump() for fit in stored.fits])
        years = year_spans(fit.year for fit in stored.fits)
        yield "fits", Setting(Message("Fits of the production model"), years, content)


def _forecast(forecast: Forecast) -> Wording:
    if forecast.recruits_t is None:
        return NO_VALUE
    if forecast.se_t is None:
        return TONNES(forecast.recruits_t)
    error = labelled(Message("Standard error"), TONNES(forecast.se_t))
    return Message("{value} ({term})", value=TONNES(forecast.recruits_t), term=error)

"""A user's saved changes laid over a pack, which gives another stock."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pafdash.messages import InputError, Message, Text
from pafdash.packs.changes import Changes, Indicator, SavedValue
from pafdash.packs.manifest import (
    FORMAT_VERSION,
    IN_FORCE,
    OWN_SOURCE,
    IntervalKind,
    Manifest,
    Source,
    is_formulas,
    require,
)
from pafdash.packs.observations import check_possible
from pafdash.packs.outlook import with_saved_outlooks
from pafdash.packs.pack import digest_of, outlook_entry, short_hash, unit_of, validated
from pafdash.packs.rule_file import RuleFile
from pafdash.packs.stock import Interval, Observation, Origin, Stock, Unit
from pafdash.policy.evaluation import Evaluation
from pafdash.rules.building import build_rule
from pafdash.rules.custom import CUSTOM
from pafdash.rules.frameworks import FRAMEWORKS
from pafdash.tables.problems import about

_SAVED = Text("Saved on the Data page", "Enregistré à la page Données")
_ADDED = Text(
    "Added on the Data page. With under three years in the baseline, it is ranked among all its years.",
    "Ajouté à la page Données. S’il a moins de trois ans dans la période de référence, il est classé parmi toutes ses "
    "années.",
)
_Found = dict[str, dict[int, Observation]]


def with_changes(stock: Stock, changes: Changes) -> Stock:
    stock = _reworded(stock, changes)
    if not changes.moves_numbers:
        return stock
    changed = _layer(stock, changes)
    demo = stock.demo and _layer(stock.demo, changes.model_copy(update={"values": (), "outlooks": ()}))
    return replace(changed.spanning_its_data() if demo else _opening_on_its_latest(changed, changes), demo=demo)


def _reworded(stock: Stock, changes: Changes) -> Stock:
    """Under the name, and with the sources, that the user has corrected."""
    if not (changes.name or changes.sources):
        return stock
    sources = dict(stock.manifest.sources)
    corrected = {}
    for source_id in changes.sources.keys() & sources.keys():
        words = Text(changes.sources[source_id], changes.sources[source_id])
        old = sources[source_id]
        corrected[old] = sources[source_id] = old.model_copy(update={"short": words, "citation": words})
    names = {"name": changes.name, "short_name": changes.short_name or changes.name} if changes.name else {}
    manifest = stock.manifest.model_copy(update={**names, "sources": sources})
    units = {}
    for unit in stock.units.values():
        found = {name: series.citing(corrected).observations for name, series in unit.series.items()}
        units[unit.id] = unit_of(manifest, unit.id, found, unit.withheld)
    return replace(stock, manifest=manifest, units=units, demo=stock.demo and _reworded(stock.demo, changes))


def _layer(stock: Stock, changes: Changes) -> Stock:
    manifest = _manifest(stock, changes)
    for value in changes.values:
        require("unit", value.unit or ("" if manifest.units else None), manifest.units)
        require("series", value.series, manifest.series)
        for key in value.cautions:
            require("cautions", key, changes.cautions)
    units = {}
    for unit in stock.units.values():
        own = [value for value in changes.values if value.unit == unit.id]
        found = _observations(manifest, unit, own, changes.cautions)
        units[unit.id] = unit_of(manifest, unit.id, found, unit.withheld)
    changed = replace(stock, manifest=manifest, units=units)
    units = {unit.id: _followed(changed, unit, changes) for unit in units.values()}
    return replace(changed, units=units, digest=_digest(digest_of(manifest, units), changes))


def _digest(of_series: str, changes: Changes) -> str:
    """A pack's own outlook is outside its digest, but whatever a user saves for one changes it."""
    saved = [outlook.model_dump(mode="json", exclude_defaults=True) for outlook in changes.outlooks]
    return short_hash([of_series, saved]) if saved else of_series


def _manifest(stock: Stock, changes: Changes) -> Manifest:
    """Checked again as a whole, so that no change can make a pack that the schema would refuse."""
    content: dict[str, Any] = stock.manifest.model_dump()
    content["sources"][OWN_SOURCE] = {"short": _SAVED, "citation": _SAVED}
    for name, indicator in changes.indicators.items():
        if name not in content["series"]:  # a later pack may have come to hold it
            _add_indicator(content, name, indicator)
            FRAMEWORKS[stock.manifest.framework].admit_indicator(content["rules"], name)
    for points in changes.points:
        require("series", points.series, content["series"])
        require("unit", points.unit, content["units"])
        reference = {"limit": points.limit, "upper": points.upper, "source": OWN_SOURCE}
        if points.unit:
            content["units"][points.unit]["references"][points.series] = reference
        else:
            content["series"][points.series]["reference"] = reference
    if changes.removal_reference:
        content["status"] |= {"removal_reference": changes.removal_reference, "instantaneous_reference": None}
    for rule in changes.rules:
        _put_in_force(content, rule)
    if changes.outlooks:
        content["outlook"] = with_saved_outlooks(outlook_entry(stock.manifest), stock.manifest, changes.outlooks)
        content["format"] = FORMAT_VERSION
    manifest = validated(Manifest, content)
    outlook_entry(manifest)
    return manifest


def _put_in_force(content: dict[str, Any], rule: RuleFile) -> None:
    """Whatever was in force is superseded. A pack without roles counts its default rule as in force."""
    rules = content["rules"]
    if rule.id == CUSTOM or (rule.id in rules and not is_formulas(rules[rule.id])):
        raise InputError(Message("The stock already has a rule with the id “{name}”. Choose another.", name=rule.id))
    rules[content["default_rule"]].setdefault("role", IN_FORCE)
    for other in rules.values():
        if other.get("role") == IN_FORCE:
            other["role"] = "superseded"
    rules[rule.id] = rule.content() | {"role": IN_FORCE, "source": OWN_SOURCE}
    content["default_rule"] = rule.id
    content["format"] = FORMAT_VERSION


def _add_indicator(content: dict[str, Any], name: str, indicator: Indicator) -> None:
    groups = content["lights"]["groups"]
    require("group", indicator.group, groups)
    groups[indicator.group]["indicators"] += (name,)
    content["series"][name] = {
        **indicator.model_dump(exclude={"group"}),
        "meaning": _ADDED,
        "minimum": -1e12,
        "maximum": 1e12,
        "ranked": True,
    }


def _observations(manifest: Manifest, unit: Unit, values: list[SavedValue], cautions: Mapping[str, Text]) -> _Found:
    found: _Found = {name: dict(series.observations) for name, series in unit.series.items()}
    for value in values:
        kept = found.setdefault(value.series, {})
        simulated = {seen.origin.provenance == "simulated" for seen in kept.values()}
        if value.value is not None and simulated - {value.simulated}:
            if value.simulated:
                raise InputError(
                    about(manifest.series[value.series].name, Message("A series cannot mix simulated and real values."))
                )
            kept.clear()  # a real series replaces a simulated one whole
        if value.value is None or (value.value == 0 and manifest.series[value.series].zero_is_missing):
            kept.pop(value.year, None)
        else:
            kept[value.year] = observation_of(manifest, value, [cautions[key] for key in value.cautions])
    return found


def observation_of(manifest: Manifest, value: SavedValue, cautions: Sequence[Text] = ()) -> Observation:
    assert value.value is not None
    check_possible(manifest.series[value.series], value.value)
    words = Text(value.source, value.source_fr or value.source) if value.source else _SAVED
    origin = Origin(
        "simulated" if value.simulated else "user", Source(short=words, citation=words, cautions=tuple(cautions))
    )
    if value.lower is None and value.upper is None:
        return Observation(value.value, origin)
    if value.lower is None or value.upper is None or not value.lower < value.value < value.upper:
        raise InputError(Message("An interval needs a lower and an upper limit, with the value between them."))
    kind = value.interval or interval_kind(value.lower, value.value, value.upper)
    return Observation(value.value, origin, Interval(value.lower, value.upper, kind, origin))


def interval_kind(lower: float, value: float, upper: float) -> IntervalKind:
    return "lognormal" if lower > 0 and upper - value > 1.02 * (value - lower) else "normal"


def _followed(stock: Stock, unit: Unit, changes: Changes) -> Unit:
    """With the series that its framework works out from those that changed."""
    touched: dict[int, set[str]] = defaultdict(set)
    for value in (value for value in changes.values if value.unit == unit.id):
        touched[value.year].add(value.series)
    followers: Mapping[str, Mapping[int, float]] = FRAMEWORKS[stock.manifest.framework].follow(stock, unit, touched)
    values = [
        SavedValue(unit=unit.id, series=name, year=year, value=None if math.isnan(figure) else figure)
        for name, figures in followers.items()
        for year, figure in figures.items()
    ]
    return unit_of(stock.manifest, unit.id, _observations(stock.manifest, unit, values, {}), unit.withheld)


def _opening_on_its_latest(stock: Stock, changes: Changes) -> Stock:
    """The default year is the latest that gives a full result, and unranked lights run on to it."""
    manifest = stock.manifest
    unit = stock.default_unit
    rule = build_rule(stock, unit, manifest.default_rule)
    years = stock.complete_years(unit)
    saved = {value.year for value in changes.values}
    full = [
        year
        for year in years
        if year > manifest.default_year
        and year in saved
        and math.isfinite(Evaluation({entry.name: entry.observed_in(year) for entry in rule.inputs})(rule.answer.value))
    ]
    usual = max(
        full,
        default=manifest.default_year if manifest.default_year in years else max(years, default=manifest.default_year),
    )
    record = (
        manifest.lights.record
        if manifest.lights.baseline
        else (min([manifest.lights.record[0], *years]), max([manifest.lights.record[1], *years]))
    )
    opened = manifest.model_copy(
        update={"default_year": usual, "lights": manifest.lights.model_copy(update={"record": record})}
    )
    return replace(stock, manifest=opened)

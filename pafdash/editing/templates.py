"""A new stock under another framework: a built-in stock's series and rules, with the user's own figures."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from pafdash.advice.layers import with_changes
from pafdash.editing import references
from pafdash.editing.by_hand import with_series
from pafdash.editing.matching import IGNORED, changes_from, matches_of, read_yearly
from pafdash.editing.writing import Figures, both, lights_years
from pafdash.estimators import CHAIN_NAMES
from pafdash.messages import InputError, Message, excerpt
from pafdash.packs.manifest import Manifest
from pafdash.packs.pack import MANIFEST_FILE, unit_of, validated
from pafdash.packs.stock import Observation, Stock
from pafdash.paths import bundled
from pafdash.rules.frameworks import FORMULAS, FRAMEWORKS
from pafdash.tables.problems import Options
from pafdash.tables.series import Point
from pafdash.tables.spreadsheets import as_csv
from pafdash.tables.table import Table

PLAIN = "harvest-curve"
_KEPT = ("framework", "default_rule", "status", "lights", "rules", "series", "sources", "tables")
_OF_ONE_STOCK = ("note", "notes", "derivation", "cautions", "published_risk", "traps", "published")


@cache
def _built_in() -> dict[str, bytes]:
    files = [path.read_bytes() for path in sorted(bundled("data").glob(f"*/{MANIFEST_FILE}"))]
    by_framework = {tomllib.loads(file.decode())["framework"]: file for file in files}
    return {framework: file for framework, file in by_framework.items() if framework != FORMULAS}


@cache
def frameworks() -> dict[str, Manifest]:
    """Each with the stock that lends it a template."""
    return {name: validated(Manifest, tomllib.loads(file.decode())) for name, file in _built_in().items()}


def template_table(framework: str, language: str) -> bytes:
    """A header to fill in."""
    if framework == PLAIN:
        return as_csv([["year", "biomass (t)", "biomass_lower", "biomass_upper", "catch (t)"]], language)
    stock = _empty(_content(framework))
    rule = FRAMEWORKS[framework].build_rule(stock, stock.default_unit, stock.manifest.default_rule, None)
    roles = stock.manifest.status
    names = [name for name in (*rule.settable, roles.catch, roles.tac) if name in stock.manifest.series]
    entries = {name: stock.manifest.series[name] for name in names}
    headings = [f"{name} ({entry.measure.en})" if entry.measure.en else name for name, entry in entries.items()]
    return as_csv([["year", *headings]], language)


def from_template(
    framework: str, content: bytes, options: Options, settings: Mapping[str, str]
) -> tuple[Table, dict[str, Any], Figures]:
    """The table as it was read, the manifest's content, and the figures."""
    manifest = _content(framework)
    stock = _empty(manifest)
    table, yearly = read_yearly(content, options, stock.manifest)
    matches = with_series(matches_of(stock.manifest, yearly, {}), settings)
    unused = tuple(excerpt(match.found.name) for match in matches if match.series == IGNORED)
    if unused:
        table.note(
            Message("These columns are not among the framework’s series, and were left out: {names}.", names=unused)
        )
    filled = with_changes(stock, changes_from(stock, None, table, matches))
    years = filled.complete_years(filled.default_unit)
    if not years:
        needed = template_table(framework, "en").decode("utf-8-sig").strip()
        raise InputError(
            Message(
                "No year has all that this framework needs. Its columns are: {columns}.",
                columns=tuple(needed.split(",")),
            )
        )
    series = filled.default_unit.series
    _own_points(
        manifest,
        references.ReferenceBasis(table, settings, yearly.series),
        series[stock.manifest.status.indicators[0]].values,
    )
    lights = lights_years(years)
    if "baseline" in manifest["lights"] and "baseline" not in lights:
        raise InputError(Message("This framework ranks each year among the others, so it needs at least three."))
    manifest["lights"] |= {name: span for name, span in lights.items() if name in manifest["lights"]}
    manifest["default_year"] = years[-1]
    figures = {
        name: {year: _point(found) for year, found in each.observations.items()}
        for name, each in series.items()
        if each.values
    }
    return table, manifest, figures


def _point(found: Observation) -> Point:
    point = Point(found.value, 0, provenance=found.origin.provenance)
    return replace(point, lower=found.interval.lower, upper=found.interval.upper) if found.interval else point


def _content(framework: str) -> dict[str, Any]:
    whole = tomllib.loads(_built_in()[framework].decode())
    whole["rules"] = frameworks()[framework].coded_rules
    kept: dict[str, Any] = _general({name: whole[name] for name in _KEPT})
    offered = {
        name: {key: use[key] for key in ("replaces", "follows") if key in use}
        for name, use in whole["estimators"].items()
        if name not in CHAIN_NAMES
    }
    caveat = Message(
        "Its series and rules were copied from another stock’s ({name}). Nobody has reviewed them for this one.",
        name=frameworks()[framework].name,
    )
    return kept | {"estimators": offered, "caveats": [both(caveat)]}


def _general(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _general(value) for key, value in content.items() if key not in _OF_ONE_STOCK}
    return content


def _empty(content: Mapping[str, Any]) -> Stock:
    manifest = validated(
        Manifest, {"format": 2, "name": "", "short_name": "", "description": "", "default_year": 1800, **content}
    )
    return Stock("template", manifest, {None: unit_of(manifest, None, {}, frozenset())}, "")


def _own_points(manifest: dict[str, Any], basis: references.ReferenceBasis, record: Mapping[int, float]) -> None:
    """Points in tonnes belong to one stock, so they must be given. Others may stay as the framework has them."""
    entry = manifest["series"][manifest["status"]["indicators"][0]]
    old = entry["reference"]
    measure = entry["measure"] if isinstance(entry["measure"], str) else ""
    if measure == "t" or any(map(basis.given, ("lrp", "usr", "bmsy_years"))):
        new = entry["reference"] = references.stock_reference(basis, record, measure, measure, entry.get("decimals", 0))
        if "upper" in old:
            stretch = (new["upper"] - new["limit"]) / (old["upper"] - old["limit"])
            FRAMEWORKS[manifest["framework"]].rescale(
                manifest["rules"], lambda level: round(new["limit"] + (level - old["limit"]) * stretch, 6)
            )
    else:
        references.confirm_figures(basis, record, measure)
        basis.table.note(
            Message("The reference points are the framework’s published ones. The Data page can change them.")
        )
    if basis.gives_removal_reference:
        manifest["status"] |= references.removal_reference(basis)

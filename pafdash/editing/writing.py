"""A pack's files, from its manifest and its figures."""

import math
from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

import tomli_w

from pafdash.advice.layers import interval_kind
from pafdash.editing.references import SOURCE
from pafdash.locale import LANGUAGES, translator
from pafdash.messages import Message
from pafdash.packs.manifest import FORMAT_VERSION
from pafdash.packs.pack import MANIFEST_FILE
from pafdash.policy.lights import FEWEST_BASELINE_VALUES
from pafdash.tables.series import Point
from pafdash.tables.spreadsheets import as_csv
from pafdash.tables.table import Table

Figures: TypeAlias = Mapping[str, Mapping[int, Point]]  # by series and year


def both(words: Message) -> dict[str, str]:
    """The words in each language, as a manifest holds them."""
    return {language: translator(language)(words) for language in LANGUAGES}


def lights_years(years: Collection[int]) -> dict[str, list[int]]:
    """The record of a new stock's lights, which is also their baseline if it is long enough."""
    span = [min(years), max(years)]
    return {"record": span, **({"baseline": span} if span[1] - span[0] + 1 >= FEWEST_BASELINE_VALUES else {})}


def pack_files(manifest: Mapping[str, Any], figures: Figures, name: str, source: str, table: Table) -> dict[str, bytes]:
    """One table for each kind of interval. The file that they came from is the source."""
    kinds = {series: _kind(points) for series, points in figures.items()}
    files = {}
    tables = []
    for kind in dict.fromkeys(kinds.values()):
        own = {series: points for series, points in figures.items() if kinds[series] == kind}
        file = f"{kind}_limits.csv" if kind else "series.csv"
        files[file] = _csv(own, bool(kind), table)
        simulated = any(point.simulated for points in own.values() for point in points.values())
        entry = {"file": file, "source": SOURCE, "provenance": "simulated" if simulated else "user"}
        if kind:
            entry["interval"] = kind
        tables.append(entry)
    whole = {
        "format": FORMAT_VERSION,
        "name": name,
        "short_name": name,
        "description": both(Message("Made from {name}.", name=source)),
        **manifest,
        "tables": tables,
        "sources": {
            **manifest.get("sources", {}),
            SOURCE: {"short": source, "citation": both(Message("Your table, {name}.", name=source))},
        },
    }
    return {MANIFEST_FILE: tomli_w.dumps(whole).encode(), **files}


def _bounded(point: Point) -> bool:
    return point.lower < point.value < point.upper


def _kind(points: Mapping[int, Point]) -> str:
    bounded = list(filter(_bounded, points.values()))
    if not bounded:
        return ""
    kinds = {interval_kind(point.lower, point.value, point.upper) for point in bounded}
    positive = all(point.lower > 0 for point in bounded)
    return "lognormal" if "lognormal" in kinds and positive else "normal"


def _csv(figures: Figures, limits: bool, table: Table) -> bytes:
    def cells(name: str, point: Point | None) -> list[float]:
        if point and not _bounded(point) and not math.isnan(point.lower + point.upper):
            table.note(Message("{name}: limits that do not lie either side of their value were left out.", name=name))
        ends = [point.lower, point.upper] if point and _bounded(point) else [math.nan] * 2
        return [point.value if point else math.nan, *(ends if limits else [])]

    years = sorted({year for points in figures.values() for year in points})
    ends = ("", "_lower", "_upper") if limits else ("",)
    header = ["year", *(name + end for name in figures for end in ends)]
    rows = []
    for year in years:
        figures_of_year = [cell for name, points in figures.items() for cell in cells(name, points.get(year))]
        rows.append([year, *figures_of_year])
    return as_csv([header, *rows], "en")

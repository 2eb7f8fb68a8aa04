"""A table as it was read, and a stock as it is exported."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pafdash.advice.catalogue import Catalogue
from pafdash.advice.reports import Json
from pafdash.editing.roles import stock_candidates
from pafdash.locale import Translator
from pafdash.messages import InputError, Message
from pafdash.packs.archive import pack_archive
from pafdash.packs.changes import History
from pafdash.packs.stock import Stock
from pafdash.provenance import PROVENANCE_WORDS
from pafdash.tables.columns import FileColumn
from pafdash.tables.headings import without_measure
from pafdash.tables.problems import FaultList
from pafdash.tables.screening import screened
from pafdash.tables.spreadsheets import Cell, as_csv, as_xlsx
from pafdash.tables.table import Table
from pafdash.tables.yearly import by_year

EXPORTS = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def typed_columns(table: Table) -> dict[str, tuple[np.ndarray, str]]:
    """Every column's values and unit of measure. One that was converted is renamed, so that its name stays true."""
    found = {}
    for column in table.columns:
        values, measure = _typed(table, column)
        name = column.name
        converted = column.heading.measure not in ("", measure)
        if converted and without_measure(name) != name:
            renamed = "__".join(f"{without_measure(half)} ({measure})" for half in name.split("__"))
            if renamed not in found and all(renamed != other.name for other in table.columns):
                name = renamed
        found[name] = values, measure
    table.faults.raise_any()
    return found


def _typed(table: Table, column: FileColumn) -> tuple[np.ndarray, str]:
    if column.kind == "number":
        measured = table.numbers(column)
        return measured.values, measured.measure
    if column.kind == "date":
        return table.dates(column), ""
    texts = np.array(column.cells.texts, dtype=object)
    texts[column.missing] = None
    return texts[column.cells.codes], ""


def read_report(table: Table, _: Translator, most_rows: int | None = None) -> Json:
    """The JSON of `pafdash read`. Only `most_rows` are listed, but all are checked."""
    table = screened(table)
    columns = typed_columns(table)
    cells = [_json_cells(values[:most_rows]) for values, _measure in columns.values()]
    series = _yearly_report(table)
    return {
        "columns": list(columns),
        "rows": [dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)],
        "notes": [*map(_, table.notes)],
        "units": {name: measure for name, (_values, measure) in columns.items() if measure},
        "row_count": len(table.lines),
        "encoding": table.encoding,
        "separator": table.separator,
        **series,
    }


def _json_cells(values: np.ndarray) -> list[Any]:
    if values.dtype.kind == "M":
        return [day and day.isoformat() for day in values.tolist()]
    if values.dtype.kind == "f":
        return [
            None if math.isnan(value) else int(value) if value.is_integer() and abs(value) < 1e15 else value
            for value in values.tolist()
        ]
    return list(values)


def _yearly_report(table: Table) -> Json:
    """Empty for a table that is not one of yearly figures, such as a logbook."""
    trial = replace(table, faults=FaultList(), notes=list(table.notes))
    try:
        yearly = by_year(trial)
        trial.faults.raise_any()
    except InputError:
        return {"year_column": None, "series": {}, "stock_series": []}
    table.notes = trial.notes
    series = {
        each.name: {
            "unit": each.measure or None,
            "values": {str(year): point.value for year, point in sorted(each.by_year.items())},
        }
        for each in yearly.series
    }
    return {
        "year_column": yearly.year_column or None,
        "series": series,
        "stock_series": [each.name for each in stock_candidates(yearly.series)],
    }


def exported(catalogue: Catalogue, stock: Stock, kind: str, _: Translator) -> bytes:
    """A file of one of the kinds in `EXPORTS`: the figures, or for "zip" the whole pack."""
    if kind == "zip":
        history = History(catalogue.data_folder, stock.id)
        return pack_archive(catalogue.folders[stock.id], history.read(catalogue.stock(stock.id).version))
    rows = list(_rows(stock, _))
    return as_xlsx(rows, stock.id) if kind == "xlsx" else as_csv(rows, _.language)


def _rows(stock: Stock, _: Translator) -> Iterator[list[Cell]]:
    """One observation to a row, since each has its own source."""
    area = [Message("Area")] if stock.manifest.units else []
    names = [
        Message("Series"),
        Message("Name"),
        *area,
        Message("Year"),
        Message("Value"),
        Message("Lower limit"),
        Message("Upper limit"),
    ]
    every_series = [series for unit in stock.units.values() for series in unit.series.values()]
    cautioned = any(origin.source.cautions for series in every_series for origin in series.origins)
    names += [Message("Measure"), Message("Provenance"), Message("Source")]
    yield [*map(_, [*names, *([Message("Cautions")] if cautioned else [])])]
    for unit in stock.units.values():
        for series in unit.series.values():
            for year, found in series.observations.items():
                origin = _(PROVENANCE_WORDS[found.origin.provenance]), _(found.origin.source.short)
                yield [
                    series.id,
                    _(series.name),
                    *([unit.id] if area else []),
                    year,
                    found.value,
                    *found.limits,
                    series.entry.measure.en,
                    *origin,
                    *([" ".join(map(_, found.origin.source.cautions))] if cautioned else []),
                ]

"""Reads a user's table into the columns that an estimator declares. Uploads and `--data` both come through here."""

import csv
import io
import math
from collections.abc import Sequence

import numpy as np

from pafdash.estimators.contract import Column, Rows, TableSpec, checked
from pafdash.io.tables import Row, at_cell, decode, parse_table
from pafdash.messages import InputError, Message

MOST_MEGABYTES = 10


def read_rows(content: bytes, spec: TableSpec) -> Rows:
    """Columns that the estimator does not declare are dropped, so they are never stored."""
    spellings = {name: column for column in spec.columns for name in (column.name, *column.aliases)}
    try:
        table = parse_table(decode(content, MOST_MEGABYTES), tuple(spellings))
        # A column's own name wins over an alias.
        present = {column.name: (name, column) for name, column in reversed(spellings.items()) if name in table.columns}
        columns = {own: _cells(table.rows, name, column) for own, (name, column) in present.items()}
    except InputError as error:
        raise InputError(Message("{name}: {problem}", name=spec.name, problem=error.message)) from error
    rows = Rows(columns, np.array([row.line for row in table.rows]))
    checked(spec, rows)
    return rows


def template(spec: TableSpec) -> bytes:
    """A header for the user to fill in under."""
    text = io.StringIO()
    csv.writer(text).writerow(column.name for column in spec.columns)
    return text.getvalue().encode("utf-8-sig")


def _cells(rows: Sequence[Row], name: str, column: Column) -> np.ndarray:
    if column.kind == "text":
        return np.array([_text(row, name) for row in rows], dtype=str)
    return np.array([math.nan if (value := row.number(name)) is None else value for row in rows], dtype=float)


def _text(row: Row, name: str) -> str:
    if len(cell := row.cells[name]) > 80:  # NumPy gives every cell the room of the longest
        with at_cell(row, name):
            raise InputError(Message("It is longer than the limit of {limit}.", limit=80))
    return cell.removesuffix(".0") if cell[:-2].isdigit() else cell  # a spreadsheet may write stratum 13 as 13.0

"""One unit of each NL chain's simulated fishery, for tests to spoil."""

import pafdash
from tests.support import example_frames

UNITS = {"lobster-chain": ("region", "west"), "crab-chain": ("division", "3k")}


def one_unit(chain):
    column, unit = UNITS[chain]
    frames = example_frames(chain)
    return {name: rows[rows[column] == unit].copy() if column in rows else rows for name, rows in frames.items()}


def estimate(name, frames, *tables, **settings):
    return pafdash.estimate(name, data={table: frames[table] for table in tables or frames}, settings=settings)


def years_of(result, table="index", column="estimate"):
    return {row["year"] for row in result["tables"][table] if row.get(column) is not None}


def said(result, *words):
    return [warning for warning in result["warnings"] if all(word in warning for word in words)]

"""Takes out of a person's table what would otherwise pass as data."""

from pafdash.tables.groups import keep_chosen
from pafdash.tables.margins import leave_out_strays, take_off_footnotes
from pafdash.tables.table import Table
from pafdash.tables.totals import leave_out_totals


def screened(table: Table) -> Table:
    """The table, now without stray cells, totals, footnote marks or codes for no value, and cut down by `only`."""
    is_our_export = table.column("provenance") and table.column("source")
    table.has_codes = not is_our_export
    leave_out_strays(table)
    leave_out_totals(table)
    take_off_footnotes(table)
    keep_chosen(table)
    return table

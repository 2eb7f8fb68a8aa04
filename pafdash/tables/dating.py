"""The years that a table's rows are dated in, even where its estimator has no use for a year."""

import re

import numpy as np

from pafdash.tables.table import Table

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?=(?:[01]\d[0-3]\d)?(?!\d))")  # alone, or at the start of 20260605


def years_dated(table: Table) -> tuple[int, ...]:
    """From its year and date columns. Only a year written in full counts, whatever the date's order."""
    years: set[int] = set()
    for column in table.columns:
        if column.kind == "date" or column.heading.names("year") or column.heading.names("date"):
            texts = (column.cells.texts[code] for code in np.unique(column.cells.codes))
            years.update(map(int, _YEAR.findall("\n".join(texts))))
    return tuple(sorted(years))

"""The one reader for every table: CSV, TSV, pasted text and xlsx, as people really save them.

`table.read_table` finds the table in a file, and `screening.screened` takes out what is not data. `yearly.by_year` then
arranges it as series, or `data_tables.read_rows` as an estimator's columns. The reader notes what it assumes.
Where a file can be read two ways and nothing else in it decides, it raises a `Question`.
"""

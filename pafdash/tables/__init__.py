"""The one reader for every table: CSV, TSV, pasted text and xlsx, as people really save them.

`table.read_table` finds the table in a file, and `yearly.by_year` arranges one as series. The reader notes what it
assumes. Where a file can be read two ways and nothing else in it decides, it raises a `Question`.
"""

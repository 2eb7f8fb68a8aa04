"""pandas' parser, for a large file whose rows are all alike. Any doubt sends the file back to the careful way."""

import io
import re
from collections.abc import Collection, Sequence

import numpy as np

from pafdash.tables.cells import number_of, text_of
from pafdash.tables.grids import CellGrid, Cells, Raw, records
from pafdash.tables.layout import TAIL_ROWS, Header, Record, notes_below

WORTHWHILE_BYTES = 2 * 10**6  # below it, importing pandas takes longer than it saves
_PIECE_BYTES = 2**18
_PLAIN = re.compile(r"|NA|-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?")


def quick_grid(
    content: bytes, separator: str, header: Header, head: Sequence[Record], as_text: Collection[int]
) -> CellGrid | None:
    """`as_text` are the places of columns that must keep their spelling."""
    import pandas as pd

    sample = [cells for line, cells in head if line > header.last_line]
    width = len(header.headings)
    if not sample or any(len(cells) != width for cells in sample):
        return None
    start = 0
    end = len(content)
    for _ in range(header.last_line):
        start = content.index(b"\n", start) + 1
    while content[end - 1] == ord("\n"):
        end -= 1
    tail_start = content.rfind(b"\n", start, max(end - 4000, start)) + 1
    tail = list(records(content[tail_start:end], separator))[-TAIL_ROWS:]
    if notes_below(header, sample[0], tail):
        return None
    marks = {found.shows for cells in sample for cell in cells if (found := number_of(cell))}
    points = separator == "," or ("point" in marks and "comma" not in marks)
    plain = [
        place
        for place in range(width)
        if points and place not in as_text and all(_PLAIN.fullmatch(text_of(cells[place])) for cells in sample)
    ]
    source = io.BytesIO(content)
    source.seek(start)
    try:
        frame = pd.read_csv(
            source,
            sep=separator,
            header=None,
            dtype={place: float if place in plain else "category" for place in range(width)},
            na_values={place: ["", "NA"] for place in plain},
            keep_default_na=False,
            skipinitialspace=True,
        )
    except ValueError:
        return None
    # pandas pads short rows and passes over blank ones, so the lines and separators must be just as many as expected.
    lines = count_of(content, "\n", start, end) + 1
    separators = count_of(content, separator, start, end)
    if frame.shape != (lines, width) or separators != lines * (width - 1):
        return None
    columns: list[Raw] = [
        frame[place].to_numpy()
        if place in plain
        else Cells(frame[place].cat.categories.tolist(), frame[place].cat.codes.to_numpy())
        for place in range(width)
    ]
    return None if _doubtful(columns, separator) else CellGrid(np.arange(len(frame)) + header.last_line + 1, columns)


def count_of(content: bytes, character: str, start: int, end: int) -> int:
    """As `bytes.count`, in a fifth of the time. Pieces keep the comparison in the processor's cache."""
    codes = np.frombuffer(content, dtype=np.uint8)[start:end]
    pieces = (codes[at : at + _PIECE_BYTES] for at in range(0, len(codes), _PIECE_BYTES))
    return sum(int(np.count_nonzero(piece == ord(character))) for piece in pieces)


def _doubtful(columns: Sequence[Raw], separator: str) -> bool:
    blank = np.ones(1, dtype=bool)
    for column in columns:
        if isinstance(column, Cells):
            if column.codes.min() < 0 or any(separator in str(cell) for cell in column.distinct):
                return True
            if blank.any():
                blank = blank & np.array([not text for text in column.texts])[column.codes]
        elif np.isinf(column).any():
            return True
        elif blank.any():
            blank = blank & np.isnan(column)
    return bool(blank.any())

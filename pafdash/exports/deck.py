"""Present mode's slides as blocks, and how those are fitted on pages of a fixed size. Lengths are in points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from textwrap import wrap
from typing import NamedTuple

from pafdash.exports.blocks import (
    Block,
    Element,
    Grid,
    Heading,
    Paragraph,
    Plot,
    blocks_in,
    blocks_of,
    paragraph,
    tree_of,
)
from pafdash.exports.briefing import DEMO_VALUES
from pafdash.exports.measuring import column_shares, full_widths, least_widths, line_count
from pafdash.exports.risks import advisable_plan
from pafdash.simulation.settings import PLAN, PREFIX
from pafdash.views.components.demo import demo_notice
from pafdash.views.context import StockContext
from pafdash.views.pages import PAGES

LINE = 1.2  # a line's height, in ems
PARAGRAPH_GAP = 0.4
BULLET_INDENT = 1.0
CELL_PADDING = (0.4, 0.18)  # at each side, and above and below
_GAP_PT = 8
_COLUMN_GAP_PT = 24
_SIZES = (20, 18, 16, 15, 14, 13, 12)
_SIZE_WHEN_LONG = 14
_LONGEST_PARAGRAPH = 900  # characters


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


BODY = Box(36, 80, 888, 420)
BESIDE_PICTURE = BODY._replace(width=310)
PICTURE = Box(360, 108, 564, 388)


@dataclass(frozen=True)
class Placed:
    """Paragraphs that follow each other, or one table, in type of this size."""

    content: tuple[Paragraph, ...] | Grid
    box: Box
    size: float


@dataclass(frozen=True)
class Sheet:
    """What is on one slide of the file."""

    placed: Sequence[Placed]
    plot: Plot | None = None


def slides_of(context: StockContext) -> dict[str, list[Block]]:
    """By title, as a visitor sees them."""
    _ = context.translator
    page = PAGES["present"]
    if found := advisable_plan(context):  # on screen, the outlook has a slide only once a plan is named
        given = {PREFIX + PLAN: found[1].text, **context.query.given}
        context = replace(context, query=replace(context.query, given=given))
    context = page.read_region(page.read_frame(replace(context, page=page, form_key="")))
    tree = tree_of([page.frame(context), page.region(context)])
    invitation = blocks_of(demo_notice(_, stands_in=True))  # to type over the values, which a slide cannot take
    slides = {}
    for tab in tree.descendants():
        name = tab.attributes.get("data_turns")
        if name and (name != "pinned" or context.pins):
            blocks = [block for part in _parts(tree, name) for block in blocks_in(part)]
            blocks = [paragraph(_(DEMO_VALUES), "caution") if each in invitation else each for each in blocks]
            title = "".join(map(str, tab.children))
            slides[title] = blocks
    return slides


def _parts(element: Element, name: str) -> Iterator[Element]:
    for child in element.children:
        if isinstance(child, Element) and "data_slide" not in child.attributes:
            yield from _parts(child, name)
        elif isinstance(child, Element) and name in child.attributes["data_slide"].split():
            yield child


def paragraph_size(words: Paragraph, size: float) -> float:
    return {"lead": size + 6, "small": max(size - 4, 11), "source": 11}.get(words.kind, size)


def column_widths(grid: Grid, width: float, size: float) -> list[float]:
    return [share * width for share in column_shares(grid, width / size, 2 * CELL_PADDING[0])]


def row_heights(grid: Grid, width: float, size: float) -> list[float]:
    rooms = [max(each / size - 2 * CELL_PADDING[0], 1) + 1e-6 for each in column_widths(grid, width, size)]
    counts = [
        max(line_count(cell.text, room, place == 0 or cell.has_bold) for cell, room in zip(row, rooms, strict=True))
        for place, row in enumerate(grid.rows)
    ]
    return [size * (LINE * count + 2 * CELL_PADDING[1]) + 1 for count in counts]


def sheets_of(blocks: Sequence[Block]) -> list[Sheet]:
    """Each picture has a slide, and the text goes beside the first if it fits there."""
    plots = [block for block in blocks if isinstance(block, Plot)]
    text = [block for block in blocks if not isinstance(block, Plot)]
    text = [each for place, each in enumerate(text) if not (_is_caution(each) and each in text[:place])]
    if not plots:
        return _without_picture(text)
    sheets = []
    for plot in plots:
        notes = [note for note in plot.notes if not isinstance(note, Plot)]
        beside = _fitted([*text, *notes], [BESIDE_PICTURE])
        if beside is None:
            sheets += _without_picture([*text, *notes])
        sheets.append(Sheet(beside or [], plot))
        if plot.keeps_table:
            sheets += _without_picture([Heading(plot.label, 1), plot.grid])
        text = []
    return sheets


def _is_caution(block: Block) -> bool:
    return isinstance(block, Paragraph) and block.kind == "caution"


def _without_picture(blocks: Sequence[Paragraph | Heading | Grid]) -> list[Sheet]:
    if not blocks:
        return []
    grids = [block for block in blocks if isinstance(block, Grid)]
    width = (BODY.width - _COLUMN_GAP_PT) / 2
    halves = [BODY._replace(width=width), BODY._replace(left=BODY.left + width + _COLUMN_GAP_PT, width=width)]
    narrow = bool(grids) and all(_widest(grid) * _SIZES[-1] <= width for grid in grids)
    placed = _fitted(blocks, [BODY]) or (_fitted(blocks, halves) if narrow else None)
    if placed:
        return [Sheet(placed)]
    columns = halves if narrow else [BODY]
    filled = _flowed(blocks, columns, _SIZE_WHEN_LONG)
    return [
        Sheet([each for column in filled[first : first + len(columns)] for each in column])
        for first in range(0, len(filled), len(columns))
    ]


def _widest(grid: Grid) -> float:
    return sum(width + 2 * CELL_PADDING[0] for width in full_widths(grid))


def _fitted(blocks: Sequence[Paragraph | Heading | Grid], columns: Sequence[Box]) -> list[Placed] | None:
    """In the largest type at which it all goes on one slide."""
    for size in _SIZES:
        filled = _flowed(blocks, columns, size)
        placed = [each for column in filled for each in column]
        if len(filled) <= len(columns) and all(each.size >= _SIZES[-1] for each in placed):
            return placed
    return None


def _flowed(blocks: Sequence[Paragraph | Heading | Grid], columns: Sequence[Box], size: float) -> list[list[Placed]]:
    """Fill these columns in turn, over as many slides as it takes. A table that is split repeats its headings."""
    filled: list[list[Placed]] = [[]]
    waiting = [part for block in blocks for part in _placeable(block)]
    while waiting:
        placed = filled[-1]
        column = columns[(len(filled) - 1) % len(columns)]
        top = placed[-1].box.top + placed[-1].box.height + _GAP_PT if placed else column.top
        room = column._replace(top=top, height=column.top + column.height - top)
        block = waiting.pop(0)
        whole_column = all(map(_is_heading, placed))
        if isinstance(block, Grid):
            part, rest = _grid_in(block, room, size, whole_column)
        else:
            part = _paragraph_in(block, room, size)
            rest = None
            if placed and block.kind != "heading" and isinstance(earlier := placed[-1].content, tuple):
                part = _joined(earlier, placed[-1].box, part)
                if whole_column or part.box.top + part.box.height <= column.top + column.height:
                    placed.pop()
        if not whole_column and part.box.top + part.box.height > column.top + column.height:
            waiting[:0] = [*_taken_heading(placed), block]
            filled.append([])
            continue
        placed.append(part)
        if rest:
            waiting.insert(0, rest)
            filled.append([])
    return filled


def _is_heading(placed: Placed) -> bool:
    return isinstance(placed.content, tuple) and placed.content[-1].kind == "heading"


def _taken_heading(placed: list[Placed]) -> tuple[Paragraph, ...]:
    """Remove a heading from the foot of a column, so that it stays with what it heads."""
    last = placed[-1].content
    if not (isinstance(last, tuple) and _is_heading(placed[-1])):
        return ()
    placed.pop()
    return last


def _placeable(block: Paragraph | Heading | Grid) -> list[Paragraph | Grid]:
    """Somebody's long note is cut at its line breaks, and then into parts that a slide can hold."""
    if isinstance(block, Heading):
        return [paragraph(block.text, "heading", bold=True)]
    if isinstance(block, Grid) or (len(block.text) <= _LONGEST_PARAGRAPH and "\n" not in block.text):
        return [block]
    lines = [part for line in block.text.splitlines() for part in wrap(line, _LONGEST_PARAGRAPH)]
    return [paragraph(line, block.kind) for line in lines]


def _paragraph_in(words: Paragraph, room: Box, size: float) -> Placed:
    own_size = paragraph_size(words, size)
    width = room.width / own_size - (BULLET_INDENT if words.kind == "bullet" else 0)
    count = line_count(words.text, width, words.has_bold or words.kind == "lead")
    return Placed((words,), room._replace(height=own_size * (LINE * count + PARAGRAPH_GAP)), size)


def _joined(earlier: tuple[Paragraph, ...], box: Box, later: Placed) -> Placed:
    assert isinstance(later.content, tuple)
    return Placed((*earlier, *later.content), box._replace(height=box.height + later.box.height), later.size)


def _grid_in(grid: Grid, room: Box, size: float, whole_column: bool) -> tuple[Placed, Grid | None]:
    """As many rows as fit, and the rest. A short table is split only if a whole column cannot hold it."""
    least = sum(width + 2 * CELL_PADDING[0] for width in least_widths(grid))
    size = min(size, 18, int(room.width / least)) or 1
    width = min(room.width, max(1.3 * _widest(grid) * size, 0.7 * BODY.width))
    heights = row_heights(grid, width, size)
    count = len(heights)
    if whole_column or sum(heights) > BODY.height:
        count = max(sum(bottom <= room.height for bottom in accumulate(heights)), 2)
    rest = replace(grid, rows=(grid.rows[0], *grid.rows[count:])) if count < len(heights) else None
    part = replace(grid, rows=grid.rows[:count])
    return Placed(part, room._replace(width=width, height=sum(row_heights(part, width, size))), size), rest

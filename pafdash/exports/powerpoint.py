"""Present mode's deck as a PowerPoint file, with text and tables that can be edited."""

import io
from collections.abc import Sequence
from datetime import datetime, time
from typing import Any

import pptx
from dash import html
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml.ns import qn
from pptx.oxml.xmlchemy import OxmlElement
from pptx.util import Pt

from pafdash.advice.wording import DISCLAIMER, labelled
from pafdash.exports import deck
from pafdash.exports.blocks import Block, Grid, Heading, Paragraph, Plot, blocks_of, paragraph, xml_text
from pafdash.exports.briefing import advice_provenance, front_matter, sources, uncertainty, whole_decision
from pafdash.exports.deck import Box, Placed, Sheet
from pafdash.exports.measuring import FONT, numeric_columns, width_of
from pafdash.exports.pictures import Canvas, Pictures, Progress, draw
from pafdash.meeting.results import basis_of, place_of, result_of
from pafdash.messages import Message
from pafdash.views.context import StockContext
from pafdash.views.pages.meeting import deciding
from pafdash.views.style import INK, MUTED, NAVY

_SLIDE = Box(0, 0, 960, 540)
_TITLE = Box(36, 20, 888, 52)
_FOOT = Box(36, 508, 888, 22)
_TITLE_SIZE = 28
_CANVAS = Canvas(round(1.5 * deck.PICTURE.width), round(1.5 * deck.PICTURE.height), 19)
_TITLE_ONLY = 5  # among the template's layouts
_COLOURS = {"lead": NAVY, "small": MUTED, "source": MUTED, "caution": "#7a4a00"}


def powerpoint_deck(context: StockContext, progress: Progress) -> tuple[bytes, Message | None]:
    """The file, and why it has no pictures if it has none."""
    _ = context.translator
    slides = deck.slides_of(context)
    plots = [block for blocks in slides.values() for block in blocks if isinstance(block, Plot)]
    file = _Slides(context, draw(dict.fromkeys(plots, _CANVAS), progress))
    problem = file.pictures.problem
    result = result_of(context.scenario, context.query.given)
    advice = [html.P(_(basis_of(result))), html.P(deciding.rule_gives(_, result), className="headline")]
    decided = context.record.chosen_pin(context.place)  # the front matter then has the rule's figure
    named = None if context.manifest.name == context.manifest.short_name else html.P(_(context.manifest.name))
    opening = blocks_of([named, front_matter(context), None if decided else advice])
    file.add("", [*opening, *([paragraph(_(problem), "caution")] if problem else [])])
    for title, blocks in slides.items():
        file.add(title, blocks)
    if decision := blocks_of(whole_decision(context)):
        file.add(_("Decision"), decision)
    file.add(_("Sources of uncertainty"), blocks_of(uncertainty(context)))
    file.presentation.save(content := io.BytesIO())
    return content.getvalue(), problem


class _Slides:
    def __init__(self, context: StockContext, pictures: Pictures) -> None:
        _ = self.translator = context.translator
        self.pictures = pictures
        self.place = xml_text(_(place_of(context.scenario)))
        self.language = f"{_.language}-CA"
        self.citations = [block.text for block in blocks_of(sources(context)) if isinstance(block, Paragraph)]
        provenance = advice_provenance(context)
        self.foot = paragraph(f"{_(provenance)}. {_(DISCLAIMER)}", "source")
        self.presentation: Any = pptx.Presentation()
        _widen(self.presentation)
        about = self.presentation.core_properties
        about.title = self.place[:255]
        about.language = self.language
        about.author = about.last_modified_by = "pafdash"
        about.comments = _(DISCLAIMER)
        about.created = about.modified = datetime.combine(context.today, time(12))

    def add(self, title: str, blocks: Sequence[Block]) -> None:
        """One slide of the deck, which may take several here. Its sources go in the notes."""
        _ = self.translator
        shown: list[Block] = []
        for block in blocks:
            if isinstance(block, Plot) and block not in self.pictures.images:
                shown += [Heading(block.label, 1), *block.as_table(), *block.notes]
            else:
                shown.append(block)
        cited = [block for block in shown if isinstance(block, Paragraph) and block.kind == "source"]
        notes = [*(block.text for block in cited), *(plot.source for plot in shown if isinstance(plot, Plot))]
        sheets = deck.sheets_of([block for block in shown if block not in cited])
        for number, sheet in enumerate(sheets, 1):
            heading = _(labelled(self.place, title)) if title else self.place
            count = f" ({number}/{len(sheets)})" if len(sheets) > 1 else ""
            self._slide(heading + count, sheet, list(dict.fromkeys([*notes, *self.citations])))

    def _slide(self, title: str, sheet: Sheet, notes: Sequence[str]) -> None:
        slide = self.presentation.slides.add_slide(self.presentation.slide_layouts[0])
        size = max(min(_TITLE_SIZE, int(_TITLE.width / width_of(title, bold=True))), 12)
        self._write(slide.shapes.title.text_frame.paragraphs[0], paragraph(title, "lead"), size, bold=True)
        for placed in sheet.placed:
            if isinstance(placed.content, Grid):
                self._table(slide, placed.content, placed)
            else:
                self._text(slide, placed.content, placed.box, placed.size)
        if plot := sheet.plot:
            box = deck.PICTURE if sheet.placed else deck.PICTURE._replace(left=(_SLIDE.width - deck.PICTURE.width) / 2)
            size = max(min(16, int(box.width / width_of(plot.label, bold=True))), 9)
            above = box._replace(top=deck.BODY.top, height=box.top - deck.BODY.top)
            self._text(slide, [paragraph(plot.label, bold=True)], above, size)
            picture = slide.shapes.add_picture(io.BytesIO(self.pictures.images[plot]), *map(Pt, box))
            picture._element.nvPicPr.cNvPr.set("descr", plot.description)
        self._text(slide, [self.foot], _FOOT, 11)
        slide.notes_slide.notes_text_frame.text = "\n".join(notes)

    def _text(self, slide: Any, paragraphs: Sequence[Paragraph], box: Box, size: float) -> None:
        frame = slide.shapes.add_textbox(*map(Pt, box)).text_frame
        frame.word_wrap = True
        frame.auto_size = MSO_AUTO_SIZE.NONE
        frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
        for place, words in enumerate(paragraphs):
            line = frame.add_paragraph() if place else frame.paragraphs[0]
            own_size = deck.paragraph_size(words, size)
            line.space_after = Pt(deck.PARAGRAPH_GAP * own_size)
            if words.kind == "bullet":
                settings = line._p.get_or_add_pPr()
                settings.set("marL", str(Pt(deck.BULLET_INDENT * own_size)))
                settings.set("indent", str(-Pt(deck.BULLET_INDENT * own_size)))
                settings.append(_element("a:buChar", char="•"))
            self._write(line, words, own_size, bold=words.kind == "lead")

    def _table(self, slide: Any, grid: Grid, placed: Placed) -> None:
        size = placed.size
        shape = slide.shapes.add_table(len(grid.rows), len(grid.rows[0]), *map(Pt, placed.box))
        shape._element.nvGraphicFramePr.cNvPr.set("descr", grid.title)
        table = shape.table
        for column, width in zip(table.columns, deck.column_widths(grid, placed.box.width, size), strict=True):
            column.width = Pt(width)
        heights = deck.row_heights(grid, placed.box.width, size)
        numeric = numeric_columns(grid)
        for place, (row, cells) in enumerate(zip(table.rows, grid.rows, strict=True)):
            row.height = Pt(heights[place])
            for cell, words, right in zip(row.cells, cells, numeric, strict=True):
                cell.margin_left = cell.margin_right = Pt(deck.CELL_PADDING[0] * size)
                cell.margin_top = cell.margin_bottom = Pt(deck.CELL_PADDING[1] * size)
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE
                cell.fill.solid()
                cell.fill.fore_color.rgb = _colour("#d5dde5" if place == 0 else ("#f3f6f9", "#ffffff")[place % 2])
                line = cell.text_frame.paragraphs[0]
                line.alignment = PP_ALIGN.RIGHT if right else PP_ALIGN.LEFT
                self._write(line, words if words.spans else paragraph("\u00a0"), size, bold=place == 0)

    def _write(self, line: Any, words: Paragraph, size: float, bold: bool) -> None:
        for span in words.spans:
            run = line.add_run()
            run.text = " ".join(span.text.splitlines())
            run.font.size = Pt(size)
            run.font.bold = bold or span.bold
            run.font.color.rgb = _colour(_COLOURS.get(words.kind, INK))
            settings = run._r.get_or_add_rPr()
            settings.set("lang", self.language)
            if span.look:
                settings.append(highlight := _element("a:highlight"))
                highlight.append(_element("a:srgbClr", val=span.look.track[1:].upper()))
            run.font.name = FONT


def _widen(presentation: Any) -> None:
    """The template is for a 4:3 screen. Only its layout with a title alone is kept."""
    stretch = Pt(_SLIDE.width) / presentation.slide_width
    presentation.slide_width = Pt(_SLIDE.width)
    presentation.slide_height = Pt(_SLIDE.height)
    presentation.element.find(qn("p:sldSz")).attrib.pop("type", None)
    layouts = presentation.slide_layouts
    for layout in [each for place, each in enumerate(layouts) if place != _TITLE_ONLY]:
        layouts.remove(layout)
    master = presentation.slide_master
    title, *others = master.placeholders
    for shape in others:
        shape.left = round(shape.left * stretch)
        shape.width = round(shape.width * stretch)
    title.left, title.top, title.width, title.height = map(Pt, _TITLE)
    title.text_frame.margin_left = title.text_frame.margin_right = 0
    (style,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    style.set("algn", "l")
    style.find(qn("a:defRPr")).set("sz", str(100 * _TITLE_SIZE))


def _colour(code: str) -> Any:
    return RGBColor.from_string(code[1:].upper())  # type: ignore[no-untyped-call]


def _element(tag: str, **attributes: str) -> Any:
    element = OxmlElement(tag)
    element.attrib.update(attributes)
    return element

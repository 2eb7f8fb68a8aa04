"""A Word draft of an advisory report, for an author to finish."""

import io
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, time
from html import escape
from string import ascii_uppercase
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from pafdash.advice.wording import labelled
from pafdash.exports.advisory import Chapter, chapters_of
from pafdash.exports.blocks import Block, Grid, Heading, Paragraph, Plot, blocks_of, paragraph, xml_text
from pafdash.exports.briefing import advice_provenance, front_matter
from pafdash.exports.measuring import FONT, column_shares, least_widths, numeric_columns
from pafdash.exports.pictures import Canvas, Pictures, Progress, draw
from pafdash.meeting.results import place_of
from pafdash.messages import Message
from pafdash.views.context import StockContext
from pafdash.views.style import INK, LOOKS, MUTED, NAVY

_TEXT_INCHES = 6.5
_WHOLE = Canvas(780, 370, 14)
_PANEL = Canvas(430, 320, 13)
_STANDARD_PANELS = ("catch", "stock-", "scores", "removal", "recruitment")  # how their ids start
_CELL_PADDING_PT = 11
_ROWS_KEPT_TOGETHER = 14
_TABLE_STYLES = {"Table Text": 9, "Table Text Small": 8, "Table Text Smallest": 6.5}  # in points
_STYLES = {
    "plain": "Normal",
    "lead": "Lead",
    "bullet": "List Bullet",
    "small": "Small Print",
    "source": "Small Print",
    "caution": "Caution",
}
_DRAFT = Message("Draft for an author. This is not a DFO document.")


def word_draft(context: StockContext, progress: Progress) -> tuple[bytes, Message | None]:
    """The file, and why it has no pictures if it has none."""
    _ = context.translator
    chapters = chapters_of(context)
    plots = [block for chapter in chapters for block in chapter.blocks or () if isinstance(block, Plot)]
    panels = next(filter(None, map(_standard_panels, chapters)), [])
    canvases = dict.fromkeys(plots, _WHOLE)
    for letter, plot in zip(ascii_uppercase, panels, strict=False):
        canvases[plot] = _PANEL._replace(title=escape(f"({letter}) {plot.title}", quote=False))
    draft = _Draft(context, draw(canvases, progress))
    draft.add(blocks_of(front_matter(context)))
    if draft.pictures.problem:
        draft.add([paragraph(_(draft.pictures.problem), "caution")])
    for chapter in chapters:
        draft.chapter(chapter, panels if draft.pictures.images else [])
    draft.document.save(file := io.BytesIO())
    return file.getvalue(), draft.pictures.problem


def _standard_panels(chapter: Chapter) -> list[Plot]:
    """Catch, stock size, fishing pressure and recruitment, which the report shows as one figure."""
    plots = [block for block in chapter.blocks or () if isinstance(block, Plot)]
    panels = [plot for plot in plots if plot.id.startswith(_STANDARD_PANELS)]
    return panels[:6] if len(panels) > 1 else []


class _Draft:
    def __init__(self, context: StockContext, pictures: Pictures) -> None:
        _ = self.translator = context.translator
        self.pictures = pictures
        self.document: Any = docx.Document()
        self.captions: Counter[str] = Counter()
        title = xml_text(_(labelled(Message("Draft advice"), place_of(context.scenario))))
        language = f"{_.language}-CA"
        _set_styles(self.document.styles, language)
        about = self.document.core_properties
        about.title = title[:255]
        about.language = language
        about.author = about.last_modified_by = "pafdash"
        about.comments = _(_DRAFT)
        about.created = about.modified = datetime.combine(context.today, time(12))
        page = self.document.sections[0]
        page.left_margin = page.right_margin = Inches(1)
        provenance = advice_provenance(context)
        page.header.paragraphs[0].text = f"{_(_DRAFT)} {_(provenance)}."
        page.footer.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
        _field(page.footer.paragraphs[0], "PAGE", "1")
        self.document.add_heading(title, 0)

    def chapter(self, chapter: Chapter, panels: Sequence[Plot]) -> None:
        _ = self.translator
        self.document.add_heading(_.text(chapter.title), chapter.level)
        blocks = chapter.blocks or []
        if chapter.blocks == []:
            self.document.add_paragraph(_("[For the author to write.]"), "To Write")
        if panels and panels[0] in blocks:
            self._figure(panels)
        self.add([block for block in blocks if block not in panels], chapter.level)

    def add(self, blocks: Sequence[Block], level: int = 1) -> None:
        for block in blocks:
            if isinstance(block, Heading):
                self.document.add_heading(block.text, level + 1)
            elif isinstance(block, Paragraph):
                _write(self.document.add_paragraph(style=_STYLES[block.kind]), block)
            elif isinstance(block, Grid):
                self._table(block)
            elif block in self.pictures.images:
                self._figure([block])
                self.add(block.as_table()[:1] if block.keeps_table else [])
            else:
                self.add([*block.as_table(), *block.notes], level)

    def _figure(self, plots: Sequence[Plot]) -> None:
        """One picture, or several panels two abreast."""
        _ = self.translator
        several = len(plots) > 1
        inches = _TEXT_INCHES / 2 - 0.02 if several else _TEXT_INCHES
        described = []
        notes: list[Block] = []
        for place, plot in enumerate(plots):
            if place % 2 == 0:
                holder = self.document.add_paragraph(style="Picture")
            picture = holder.add_run().add_picture(io.BytesIO(self.pictures.images[plot]), width=Inches(inches))
            picture._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
            picture._inline.docPr.set("title", plot.title)
            picture._inline.docPr.set("descr", plot.description)
            letter = f"({ascii_uppercase[place]}) " if several else ""
            described.append(f"{letter}{plot.label}.")
            said = [note.text for note in plot.notes if isinstance(note, Paragraph)]
            source = paragraph(plot.source, "source")
            notes += (
                [paragraph(" ".join([letter.strip(), *said, plot.source]), "small")]
                if several
                else [*plot.notes, source]
            )
        self._caption(_("Figure"), " ".join(described)).paragraph_format.keep_with_next = True
        self.add(notes, 3)

    def _caption(self, kind: str, words: str) -> Any:
        self.captions[kind] += 1
        caption = self.document.add_paragraph(f"{kind}\u00a0", "Caption")
        _field(caption, f"SEQ {kind} \\* ARABIC", str(self.captions[kind]))
        caption.add_run(f". {words}")
        return caption

    def _table(self, grid: Grid) -> None:
        _ = self.translator
        self._caption(_("Table"), grid.title).paragraph_format.keep_with_next = True
        text_pt = 72 * _TEXT_INCHES
        least = least_widths(grid)
        room_pt = text_pt - _CELL_PADDING_PT * len(least)
        fitting = (name for name, size in _TABLE_STYLES.items() if sum(least) * size <= room_pt)
        style_name = next(fitting, "Table Text Smallest")
        size = _TABLE_STYLES[style_name]
        style_id = self.document.styles[style_name].style_id
        widths = [Pt(share * text_pt) for share in column_shares(grid, text_pt / size, _CELL_PADDING_PT / size)]
        table = self.document.add_table(len(grid.rows), len(widths), "Table Grid")
        table.autofit = False
        table._tbl.tblPr.append(_element("w:tblCaption", val=grid.title[:255]))
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        numeric = numeric_columns(grid)
        kept = len(grid.rows) - 1 if len(grid.rows) <= _ROWS_KEPT_TOGETHER else 2
        for place, (row, cells) in enumerate(zip(table.rows, grid.rows, strict=True)):
            row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
            if place == 0:
                row._tr.get_or_add_trPr().append(_element("w:tblHeader"))
            for cell, words, width, right in zip(row.cells, cells, widths, numeric, strict=True):
                cell.width = width
                line = cell.paragraphs[0]
                line._p.style = style_id  # by name, python-docx would search the styles for every cell
                line.alignment = WD_ALIGN_PARAGRAPH.RIGHT if right else None
                line.paragraph_format.keep_with_next = place < kept or None
                _write(line, words, bold=place == 0)
                if place == 0:
                    cell._tc.get_or_add_tcPr().append(_shading(LOOKS[None].soft))
        self.document.add_paragraph(style="After Table")


def _write(line: Any, words: Paragraph, bold: bool = False) -> None:
    for span in words.spans:
        run = line.add_run(span.text)
        run.bold = bold or span.bold or None
        if span.look:
            run._r.get_or_add_rPr().append(_shading(span.look.track))


def _set_styles(styles: Any, language: str) -> None:
    for fonts in styles.element.xpath(".//w:rFonts"):  # the template's refer to a theme, which would win
        fonts.attrib.clear()
        for script in ("ascii", "hAnsi", "cs"):
            fonts.set(qn(f"w:{script}"), FONT)
    for setting in styles.element.xpath(".//w:lang"):
        setting.set(qn("w:val"), language)
    looks = {  # points, colour, and the space before and after
        "Normal": (10.5, INK, 0, 6),
        "Title": (20, NAVY, 0, 10),
        "Heading 1": (14, NAVY, 18, 4),
        "Heading 2": (12, NAVY, 12, 3),
        "Heading 3": (10.5, NAVY, 10, 3),
        "Heading 4": (10.5, MUTED, 8, 3),
        "Caption": (9.5, INK, 6, 3),
        "Header": (9, MUTED, 0, 0),
        "Footer": (9, MUTED, 0, 0),
        "Lead": (12, INK, 2, 6),
        "Small Print": (9, MUTED, 0, 4),
        "Caution": (10, LOOKS["yellow"].on_strong, 4, 6),
        "To Write": (10.5, MUTED, 0, 6),
        "Picture": (10.5, INK, 4, 0),
        "After Table": (4, INK, 0, 0),
        **{name: (size, INK, 1.5, 1.5) for name, size in _TABLE_STYLES.items()},
    }
    for name, (size, colour, before, after) in looks.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        if name == "Caution":  # Word wants shading before spacing
            style.element.get_or_add_pPr().append(_shading(LOOKS["yellow"].soft))
        style.font.size = Pt(size)
        style.font.color.rgb = RGBColor.from_string(colour[1:].upper())
        style.paragraph_format.space_before = Pt(before)
        style.paragraph_format.space_after = Pt(after)
        style.paragraph_format.line_spacing = 1.05
    styles["To Write"].font.italic = True
    styles["Picture"].paragraph_format.keep_with_next = True


def _field(line: Any, instruction: str, shown: str) -> None:
    """A number that Word keeps current."""
    field = _element("w:fldSimple", instr=instruction)
    field.append(line.add_run(shown)._r)
    line._p.append(field)


def _shading(colour: str) -> Any:
    return _element("w:shd", val="clear", color="auto", fill=colour[1:])


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})

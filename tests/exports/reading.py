"""Reads exported files back, as their users' programs would."""

import html
import io
import re
import shutil
import subprocess

import docx
import openpyxl
import pptx
import pytest
from docx.oxml.ns import qn

from pafdash.exports.blocks import Grid

OWN_NAME = '=1+1 <b>"Baie" & anse</b>'  # it would be a formula in a cell, and markup in XML or HTML

JARGON = re.compile(
    r"above the limit|log-?normal|bootstrap|reweight|repondér|sommets|polarit|\b(?:CV|SD)\b|\b[a-z]+_[a-z_]+\b",
    re.IGNORECASE,
)


def plain(text):
    return re.sub(r"\s+", " ", text)


def word_lines(content):
    """Each paragraph, and each row of a table with its cells joined by bars."""

    def words(element):
        return "".join(text.text or "" for text in element.iter(qn("w:t")))

    lines = []
    for part in docx.Document(io.BytesIO(content)).element.body:
        rows = [" | ".join(map(words, row.iter(qn("w:tc")))) for row in part.iter(qn("w:tr"))]
        lines += rows or [words(part)]
    return [plain(line) for line in lines]


def slide_lines(content):
    lines = []
    for slide in pptx.Presentation(io.BytesIO(content)).slides:
        for shape in slide.shapes:
            if shape.has_text_frame:
                lines += [line.text for line in shape.text_frame.paragraphs]
            elif getattr(shape, "has_table", False):
                lines += [" | ".join(cell.text for cell in row.cells) for row in shape.table.rows]
    return [plain(line) for line in lines]


def page_lines(content):
    body = re.sub(r"</t[hd]>(?!</tr)", " | ", content.decode().partition("<body>")[2])
    lines = re.split(r"</(?:p|tr|h\d|div)>", body)
    return [plain(html.unescape(re.sub("<[^>]*>", "", line))) for line in lines]


def workbook(content, values=True):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


def named(book, name):
    ((sheet, place),) = book.defined_names[name].destinations
    return book[sheet][place]


def rows(sheet):
    return [[cell for cell in row if cell not in (None, "")] for row in sheet.iter_rows(values_only=True)]


def recalculated(books, folder):
    """Each workbook as LibreOffice works it out. openpyxl keeps no stored values, so none can be reused."""
    if not shutil.which("localc"):  # LibreOffice may be there without Calc
        pytest.skip("LibreOffice is not installed.")
    files = [folder / f"{place}.xlsx" for place in range(len(books))]
    for book, file in zip(books, files, strict=True):
        book.save(file)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *files]
    subprocess.run(command, check=True, capture_output=True)
    return [workbook((folder / "out" / file.name).read_bytes()) for file in files]


def text_in(blocks):
    """Of their paragraphs and their tables' cells."""
    cells = [cell for block in blocks if isinstance(block, Grid) for row in block.rows for cell in row]
    return plain(" ".join(each.text for each in [*blocks, *cells] if hasattr(each, "text")))

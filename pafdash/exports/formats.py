"""The files that a scenario can be taken away as."""

from dataclasses import dataclass, replace
from pathlib import PurePath

from pafdash.exports.briefing import as_briefed, briefing
from pafdash.exports.handout import handout
from pafdash.exports.pictures import Progress
from pafdash.messages import InputError, Message, excerpt
from pafdash.views.context import StockContext
from pafdash.views.pages.sandbox import floor

_OFFICE = "application/vnd.openxmlformats-officedocument"
MIMETYPES = {
    "html": "text/html",
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "pptx": f"{_OFFICE}.presentationml.presentation",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    "handout": "text/html",
}
_EXTENSIONS = {".html": "html", ".htm": "html", ".docx": "docx", ".pptx": "pptx", ".xlsx": "xlsx"}


@dataclass(frozen=True)
class Export:
    content: bytes
    warning: Message | None = None  # what the file lacks, which it says too


def kind_of_file(path: PurePath) -> str:
    """A name with no extension, such as a pipe's, gets HTML."""
    extension = path.suffix.lower() or ".html"
    if extension not in _EXTENSIONS:
        unknown = Message("Unknown extension “{name}”.", name=excerpt(path.suffix))
        raise InputError(Message("{problem} Choose from: {choices}.", problem=unknown, choices=tuple(_EXTENSIONS)))
    return _EXTENSIONS[extension]


def export(kind: str, context: StockContext, progress: Progress = lambda _done, _count: None) -> Export:
    """`kind` is one of `MIMETYPES`. An Office library is imported only when its file is asked for."""
    context = floor.read_options(as_briefed(replace(context, form_key="")))
    if kind == "docx":
        from pafdash.exports.word import word_draft

        return Export(*word_draft(context, progress))
    if kind == "pptx":
        from pafdash.exports.powerpoint import powerpoint_deck

        return Export(*powerpoint_deck(context, progress))
    if kind == "xlsx":
        from pafdash.exports.excel import excel_workbook

        return Export(excel_workbook(context))
    return Export(handout(context) if kind == "handout" else briefing(context))

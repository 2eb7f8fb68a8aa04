"""Reads a view's content as headings, paragraphs, tables and figures, for a file that is not HTML."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, Literal, TypeAlias

from dash.development.base_component import Component

from pafdash.views.components.still import still
from pafdash.views.figures.chart import Json
from pafdash.views.markup import Content, Native, attributes_of
from pafdash.views.style import LOOKS, ZONE_LOOKS, Look

Kind = Literal["plain", "lead", "bullet", "small", "caution", "source", "heading"]

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LOOKS = {name or "unknown": look for name, look in (*LOOKS.items(), *ZONE_LOOKS.items())}
_INLINE_TAGS = {"span", "strong", "b", "em", "i", "button", "label", "code", "abbr", "br", "dt", "dd", "time"}
_CONTROL_TAGS = {"script", "noscript", "form", "dialog", "nav", "input", "select", "textarea", "img", "svg"}
_SCREEN_CLASSES = {"narrow", "loading"}
_HEADING_LEVELS = {"h2": 1, "summary": 1, "h3": 2, "h4": 2}
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("caution", "notice", "warnings", "flagged"), "caution"),
    "source": "source",
    **dict.fromkeys(("headline", "answer-head"), "lead"),
    **dict.fromkeys(("small", "nothing", "control-note"), "small"),
}


@dataclass(frozen=True)
class Span:
    text: str
    bold: bool = False
    look: Look | None = None  # a zone's or a light's


@dataclass(frozen=True)
class Paragraph:
    spans: tuple[Span, ...]
    kind: Kind = "plain"

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans)

    @property
    def has_bold(self) -> bool:
        return any(span.bold for span in self.spans)


@dataclass(frozen=True)
class Heading:
    text: str
    level: int  # 1 or 2, within its section or slide


@dataclass(frozen=True)
class Grid:
    """A table, whose first row holds its headings."""

    title: str
    rows: tuple[tuple[Paragraph, ...], ...]
    mixed: bool = False  # each column holds both words and figures


@dataclass(frozen=True, eq=False)
class Plot:
    id: str
    title: str
    figure: Json
    grid: Grid
    provenance: str  # in words
    simulated: bool
    notes: tuple["Block", ...]
    source: str

    @property
    def label(self) -> str:
        return f"{self.title} [{self.provenance}]"

    @property
    def keeps_table(self) -> bool:
        """Whether its table goes with its picture. The outlook's has each year's risks, which its fan does not show."""
        return self.id == "fan"

    @property
    def description(self) -> str:
        """For someone who cannot see it: its title, and the first and last rows of its table."""
        head, *rows = self.grid.rows
        ends = [
            ", ".join(f"{name.text} {cell.text}" for name, cell in zip(head, row, strict=True) if cell.text)
            for row in (*rows[:1], *rows[1:][-1:])
        ]
        return f"{self.label}. {' … '.join(ends)}"

    def as_table(self) -> list["Block"]:
        """In place of its picture."""
        return [replace(self.grid, title=self.label), paragraph(self.source, "source")]


Block: TypeAlias = Paragraph | Heading | Grid | Plot


@dataclass(frozen=True, eq=False)
class Element:
    """A Dash component or a `Native` one, in one shape. Its attributes' names have underscores."""

    tag: str
    attributes: Mapping[str, Any]
    children: tuple["Element | str", ...]

    @property
    def classes(self) -> set[str]:
        return set(str(self.attributes.get("className") or "").split())

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            if isinstance(child, Element):
                yield child
                yield from child.descendants()

    def find(self, name: str) -> list["Element"]:
        """The descendants with this tag or class."""
        return [each for each in self.descendants() if name == each.tag or name in each.classes]


def xml_text(text: str) -> str:
    """Without the control characters that would make an Office file unreadable."""
    return _NOT_IN_XML.sub(" ", text)


def paragraph(text: str, kind: Kind = "plain", bold: bool = False) -> Paragraph:
    return Paragraph((Span(xml_text(text), bold),), kind)


def tree_of(content: Content) -> Element:
    """Without links and whatever is hidden."""
    return Element("div", {}, tuple(_nodes(still(content))))


def blocks_of(content: Content) -> list[Block]:
    return blocks_in(tree_of(content))


def blocks_in(element: Element, kind: Kind = "plain") -> list[Block]:
    classes = element.classes
    kind = next((found for name, found in _KINDS.items() if name in classes and kind != "caution"), kind)
    if _is_control(element):
        return []
    if element.tag == "paf-figure":
        return [_plot(element)]
    if "pins" in classes:
        return [replace(_grid(element.find("table")[0]), mixed=True)]
    if element.tag == "table" or "table" in classes:
        return [_grid(element)]
    if "year-lights" in classes:
        return [_lights(group) for group in element.children if isinstance(group, Element)]
    if "control" in classes:
        return _setting(element)
    if "card-head" in classes or element.tag in _HEADING_LEVELS:
        return [Heading(_line(element).text, _HEADING_LEVELS.get(element.tag, 1))]
    found: list[Block] = []
    for inline, group in groupby(element.children, _is_inline):
        children = tuple(group)
        if not inline:
            found += [block for child in children if isinstance(child, Element) for block in blocks_in(child, kind)]
        elif (line := _line(replace(element, children=children))).text:
            found.append(replace(line, kind="bullet" if element.tag == "li" else kind))
    return found


def _nodes(content: Content) -> Iterator[Element | str]:
    if isinstance(content, Component):
        if isinstance(content, Native):
            tag = content.tag
            given = content.attributes
            children = content.content
        else:
            tag = content._type.lower()
            given = attributes_of(content)
            children = vars(content).get("children")
        attributes = {name.replace("-", "_"): value for name, value in given.items()}
        if not attributes.get("hidden"):
            yield Element(tag, attributes, tuple(_nodes(children)))
    elif isinstance(content, Iterable) and not isinstance(content, str):
        for part in content:
            yield from _nodes(part)
    elif content is not None:
        yield xml_text(str(content))


def _is_inline(node: Element | str) -> bool:
    return isinstance(node, str) or node.tag in _INLINE_TAGS


def _is_control(element: Element) -> bool:
    is_button = element.tag == "button" and "term" not in element.classes
    return is_button or element.tag in _CONTROL_TAGS or bool(element.classes & _SCREEN_CLASSES)


def _line(element: Element) -> Paragraph:
    """Its words, with single spaces between them. A line break in somebody's own text stays."""
    spans: list[Span] = []
    for span in _spans(element, bold=False):
        text = re.sub(r" +", " ", span.text)
        if not spans or spans[-1].text.endswith(" "):
            text = text.lstrip(" ")
        if text and spans and (spans[-1].bold, spans[-1].look) == (span.bold, span.look):
            text = spans.pop().text + text
        if text:
            spans.append(replace(span, text=text))
    if spans:
        spans[-1] = replace(spans[-1], text=spans[-1].text.rstrip(" "))
    return Paragraph(tuple(span for span in spans if span.text))


def _spans(node: Element | str, bold: bool) -> list[Span]:
    if isinstance(node, str):
        return [Span(node, bold)]
    if _is_control(node):
        return []
    classes = node.classes
    bold = bold or node.tag in ("strong", "b", "dd")
    gap = [Span(" ")]
    # A style sheet spaces these children, so nothing is written between them.
    between = gap if node.tag in ("div", "li") or "row" in classes else []
    spans: list[Span] = []
    for child, following in zip(node.children, (*node.children[1:], ""), strict=False):
        spans += _spans(child, bold)
        spans += between if isinstance(child, Element) and isinstance(following, Element) else []
    words = "".join(span.text for span in spans).strip()
    if classes & {"zone", "light"}:
        look = _LOOKS[node.attributes.get("data_look", "unknown")]
        words = words or f"{look.shape} {node.attributes.get('aria_label', '')}".strip()
        return [*gap, Span(words.replace(" ", "\u00a0", 1), True, look), *gap]
    if "provenance" in classes:
        return [Span(f" [{words}] ", node.attributes.get("data_provenance") == "simulated")]
    if "flag" in classes:
        return [Span(f" ({words}) ")]
    if "answer-caption" in classes:
        return [*spans, Span("\n")]
    return [*gap, *spans, *gap] if "line" in classes or node.tag == "br" else spans


def _grid(element: Element) -> Grid:
    rows = [tuple(_line(cell) for cell in row.children if isinstance(cell, Element)) for row in element.find("tr")]
    width = max(map(len, rows), default=1)
    padded = [row + (Paragraph(()),) * (width - len(row)) for row in rows]
    headless = [] if element.find("thead") else [(Paragraph(()),) * width]
    return Grid(xml_text(element.attributes.get("aria_label") or ""), (*headless, *padded))


def _lights(group: Element) -> Grid:
    """A group of indicators, under its own light."""
    heading = _line(group.find("h3")[0])
    rows = [tuple(_line(part) for part in item.children if isinstance(part, Element)) for item in group.find("li")]
    name = "".join(span.text for span in heading.spans if not span.look).strip()
    return Grid(name, ((heading, Paragraph(())), *rows))


def _setting(control: Element) -> list[Block]:
    """A slider or a menu, as its name and value."""
    typed = [box.attributes.get("value") for box in control.find("input") if box.attributes.get("type") == "text"]
    chosen = [_line(option).text for option in control.find("option") if option.attributes.get("selected")]
    value = next(filter(None, (*typed, *chosen)), None)
    if value is None:
        return []
    name = _line(control.find("control-name")[0])
    notes = [block for note in control.find("control-note") for block in blocks_in(note)]
    return [Paragraph((*name.spans, Span("\u2002"), Span(xml_text(value), bold=True)), "bullet"), *notes]


def _plot(element: Element) -> Plot:
    badge = element.find("provenance")[0]
    foot = element.find("figure-foot")[0]
    source = foot.find("source")[0]
    prefix = next((part for part in source.children if isinstance(part, str)), "")
    return Plot(
        id=element.attributes["id"].removeprefix("figure-"),
        title=_line(element.find("h2")[0]).text,
        figure=json.loads(element.attributes["data_figure"]),
        grid=_grid(foot.find("table")[0]),
        provenance=_line(badge).text.strip("[]"),
        simulated=badge.attributes["data_provenance"] == "simulated",
        notes=tuple(blocks_in(element.find("figure-text")[0])),
        source=xml_text(prefix + source.attributes["data_sources"]),
    )

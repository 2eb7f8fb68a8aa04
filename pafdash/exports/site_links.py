"""Turns a page's links into links between the static site's files, and takes out whatever needs a server."""

from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from pafdash.advice.catalogue import Catalogue
from pafdash.views.markup import Content, Native, as_native
from pafdash.views.pages import PAGES

PAGES_FOLDER = "pages/"


@dataclass(frozen=True, order=True)
class Place:
    """What chooses a file. The rest of a scenario stays in the query, which the browser reads."""

    language: str
    slug: str = ""
    stock: str = ""
    unit: str = ""
    rule: str = ""

    @property
    def file(self) -> str:
        page = self.slug or ("status" if self.stock else "overview")
        return ".".join(filter(None, (page, self.stock, self.unit, self.rule, self.language, "html")))

    @property
    def choices(self) -> dict[str, str]:
        """As the parameters of an address."""
        return {"lang": self.language, "unit": self.unit, "rule": self.rule}


@dataclass(frozen=True)
class Links:
    """The site as one of its files sees it."""

    catalogue: Catalogue
    places: frozenset[Place]
    place: Place
    folder: str = ""  # the way from this file to the others

    def resolved(self, slug: str, stock_id: str, query: Mapping[str, str]) -> Place:
        """The place that an address names, with the defaults that the server would take."""
        language = query.get("lang", self.place.language)
        stock = self.catalogue.stocks.get(stock_id)
        if stock is None or slug not in PAGES:
            return Place(language, slug, stock_id)
        rule = query.get("rule", stock.manifest.default_rule) if PAGES[slug].on_site == "by rule" else ""
        return Place(language, slug, stock_id, query.get("unit", stock.default_unit.id or ""), rule)

    def to(self, address: str) -> str | None:
        """A server's address as a link between files, or None where the site has no such page."""
        url = urlsplit(address)
        if url.scheme or not url.path:  # a source on the web, or a part of this page
            return address
        first, _, rest = unquote(url.path).strip("/").partition("/")
        stock_id, _, slug = rest.partition("/") if first == "stock" else ("", "", url.path.strip("/"))
        query = dict(parse_qsl(url.query))
        place = self.resolved(slug, stock_id, query)
        if place not in self.places:
            return None
        kept = {name: value for name, value in query.items() if name != "lang" and place.choices.get(name, value)}
        return url._replace(path=self.folder + place.file, query=urlencode(kept, safe=",:")).geturl()

    def siblings(self) -> dict[str, str]:
        """The files of this page in each language, area and rule, by those choices."""
        return {
            " ".join(place.choices.values()): self.folder + place.file
            for place in sorted(self.places)
            if (place.slug, place.stock) == (self.place.slug, self.place.stock)
        }


def without_server(content: Content, links: Links) -> Content:
    """A link to a page that the site lacks is left out, and so is a control that only a server could answer."""
    if isinstance(content, list | tuple):
        return [without_server(part, links) for part in content]
    element = as_native(content)
    if element is None:
        return content
    attributes = dict(element.attributes)
    if _needs_server(element, links):
        return None
    if element.tag == "a":
        attributes["href"] = links.to(attributes["href"])
        if attributes["href"] is None:
            return None
    return Native(element.tag, without_server(element.content, links), **attributes)


def _needs_server(element: Native, links: Links) -> bool:
    """Or is the label of something that does."""
    attributes = element.attributes
    if element.tag == "label" or attributes.get("className") == "field":
        inner = element.content if isinstance(element.content, list) else []
        return any(_needs_server(part, links) for part in map(as_native, inner) if part)
    parameter = attributes.get("data_param")
    return bool(parameter) and not links.place.choices.get(str(parameter)) and not attributes.get("data_without_server")

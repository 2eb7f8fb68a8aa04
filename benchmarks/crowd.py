"""Simulated visitors, who make a browser's requests and check every answer against the Python API's."""

import gzip
import json
import random
import re
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from html import unescape
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlencode, urlsplit

import pafdash

# Each stock's main input, and the range in which a shared link might put it.
INPUTS = {"ess-shrimp": ("ssb", 4000, 25000), "sgsl-crab": ("biomass", 15000, 90000)}
PAGES = [
    *(
        (stock, page)
        for stock in (*INPUTS, "nl-crab", "nl-lobster")
        for page in ("", "", "/sandbox", "/sandbox", "/indicators")
    ),
    ("sgsl-crab", "/rules"),
]


class WrongError(Exception):
    """A reply was an error, or held a wrong answer."""


@dataclass(frozen=True)
class View:
    """One page that a visitor opens."""

    stock: str
    page: str
    value: int | None  # of the stock's main input, in a link that someone has shared

    @property
    def query(self) -> str:
        return "" if self.value is None else urlencode({INPUTS[self.stock][0]: self.value})

    @property
    def tac_t(self) -> float | None:
        return _tac_t(self.stock, self.value)


@cache
def _tac_t(stock: str, value: int | None) -> float | None:
    tac_t: float | None = pafdash.advise(stock, inputs={} if value is None else {INPUTS[stock][0]: value})["tac_t"]
    return tac_t


def any_view(chance: random.Random, share_new: float) -> View:
    """`share_new` of them are scenarios that the server has not been asked for before."""
    if chance.random() >= share_new:
        return View(*chance.choice(PAGES), None)
    stock = chance.choice(list(INPUTS))
    return View(stock, "/sandbox", chance.randint(*INPUTS[stock][1:]))


class Visitor:
    def __init__(self, url: str, language: str = "en") -> None:
        self._host = urlsplit(url).netloc
        self._language = language
        self._has_scripts = False
        self.headers = {"Accept-Encoding": "gzip", "Accept-Language": f"{language}-CA,{language};q=0.9"}

    def ask(self, path: str, body: object = None) -> bytes:
        with closing(HTTPConnection(self._host, timeout=60)) as connection:
            method, sent = ("GET", None) if body is None else ("POST", json.dumps(body))
            connection.request(
                method, path, sent, self.headers | ({"Content-Type": "application/json"} if sent else {})
            )
            content = (reply := connection.getresponse()).read()
        if reply.status != 200:
            raise WrongError(f"{reply.status} from {path}")
        unpack = reply.headers["Content-Encoding"] == "gzip" and not path.endswith(".js")
        return gzip.decompress(content) if unpack else content

    def open(self, view: View) -> str:
        """Both requests that a page makes: its frame, and the callback that fills its region."""
        path = f"stock/{view.stock}{view.page}"
        page = self.ask(f"/{path}?{view.query}").decode()
        region = self.ask("/_dash-update-component", callback(path, view.query)).decode()
        if f'<html lang="{self._language}"' not in page or "notice failure" in region:
            raise WrongError(f"{path} failed, or is in the wrong language")
        if view.page == "/sandbox" and view.stock in INPUTS:
            shown = re.search(r'id="answer".*?>(\d[^<]*)<', page, re.DOTALL)
            if not shown or int(re.sub(r"\D", "", unescape(shown[1]))) != int((view.tac_t or 0) + 0.5):
                raise WrongError(f"{path}?{view.query} does not show {view.tac_t}")
        return page

    def load_scripts(self, page: str) -> None:
        """Once, as a browser then keeps them. Plotly is among them."""
        if not self._has_scripts:
            self._has_scripts = True
            for source in dict.fromkeys(
                re.findall(r'"(/(?:static|_dash-component-suites)/[^"]*\.js)"', unescape(page))
            ):
                self.ask(source)
        for path in ("/_dash-layout", "/_dash-dependencies"):
            self.ask(path)

    def advice(self, view: View) -> None:
        if json.loads(self.ask(f"/api/v1/stocks/{view.stock}/advice?{view.query}"))["tac_t"] != view.tac_t:
            raise WrongError(f"The advice for {view} is not {view.tac_t}")


def callback(path: str, query: str) -> dict[str, Any]:
    return {
        "output": "..region.children...answered.data..",
        "outputs": [{"id": "region", "property": "children"}, {"id": "answered", "property": "data"}],
        "inputs": [{"id": "address", "property": "data", "value": {"path": path, "query": query, "number": 1}}],
    }

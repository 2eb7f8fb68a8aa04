"""Every URL in the product comes from here, so that all of them carry the prefix and the chosen language."""

from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import quote, urlencode


@dataclass(frozen=True)
class Urls:
    prefix: str = "/"
    language: str | None = None  # only when the reader chose one

    def to(self, path: str, query: Mapping[str, object] | None = None) -> str:
        given = {name: value for name, value in {"lang": self.language, **(query or {})}.items() if value is not None}
        return self.prefix + quote(path.lstrip("/")) + (f"?{urlencode(given, safe=',:')}" if given else "")

    def stock(self, stock_id: str, page: str = "", query: Mapping[str, object] | None = None) -> str:
        return self.to(f"stock/{stock_id}/{page}".rstrip("/"), query)

    def static(self, name: str, version: str) -> str:
        return f"{self.prefix}static/{version}/{name}"

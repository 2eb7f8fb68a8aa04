"""The scripts and styles, joined, compressed once and named by their content so that browsers keep them."""

import gzip
import hashlib
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files

from flask import Blueprint, Response, abort, request

from pafdash.paths import bundled
from pafdash.views.style import css_variables

OWN_SCRIPT = "pafdash.js"
PLOTLY_SCRIPT = "plotly.min.js"
# In the order in which they need each other.
_SCRIPTS = ("numbers", "graph", "address", "region", "terms", "typing", "fields", "forms", "export", "figure")
_PAGE_SCRIPTS = ("bindings", "control", "curve", "share", "panels", "sandbox", "rules_plot", "rules", "workbench")
_MEETING_SCRIPTS = ("requests", "room", "present")

blueprint = Blueprint("scripts", __name__)


@dataclass(frozen=True)
class Script:
    content: bytes

    @cached_property
    def version(self) -> str:
        return hashlib.sha256(self.content).hexdigest()[:12]

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.content, compresslevel=6)


@cache
def scripts() -> dict[str, Script]:
    own = [(bundled("assets") / f"{name}.js").read_bytes() for name in _SCRIPTS + _PAGE_SCRIPTS + _MEETING_SCRIPTS]
    plotly = files("plotly").joinpath("package_data", PLOTLY_SCRIPT).read_bytes()
    return {
        OWN_SCRIPT: Script(b"\n".join([b'"use strict";\nwindow.pafdash = {};', *own])),
        PLOTLY_SCRIPT: Script(plotly),
    }


@cache
def stylesheet() -> str:
    """Goes inside each page, since a second request would hold back the first paint."""
    sheets = sorted(bundled("assets").glob("*.css"))
    return "\n".join([css_variables(), *(sheet.read_text(encoding="utf-8") for sheet in sheets)])


@blueprint.get("/static/<version>/<name>")
def serve_script(version: str, name: str) -> Response:
    if (script := scripts().get(name)) is None:
        abort(404)
    return script_response(script, version == script.version)


def script_response(script: Script, versioned: bool) -> Response:
    compress = bool(request.accept_encodings["gzip"])
    response = Response(script.compressed if compress else script.content, mimetype="text/javascript")
    response.headers["Cache-Control"] = "public, max-age=31536000, immutable" if versioned else "no-cache"
    response.vary.add("Accept-Encoding")
    if compress:
        response.content_encoding = "gzip"
    return response

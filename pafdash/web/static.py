"""Serves the scripts, compressed once and named by their content so that browsers keep them."""

import gzip
from dataclasses import dataclass
from functools import cache, cached_property

from flask import Blueprint, Response, abort, request

from pafdash.exports.contexts import assets

blueprint = Blueprint("scripts", __name__)


@dataclass(frozen=True)
class Script:
    content: bytes

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.content, compresslevel=6)


@cache
def _script(name: str) -> Script:
    return Script(assets().scripts[name])


@blueprint.get("/static/<version>/<name>")
def serve_script(version: str, name: str) -> Response:
    if name not in assets().scripts:
        abort(404)
    return script_response(_script(name), version == assets().versions[name])


def script_response(script: Script, versioned: bool) -> Response:
    compress = bool(request.accept_encodings["gzip"])
    response = Response(script.compressed if compress else script.content, mimetype="text/javascript")
    response.headers["Cache-Control"] = "public, max-age=31536000, immutable" if versioned else "no-cache"
    response.vary.add("Accept-Encoding")
    if compress:
        response.content_encoding = "gzip"
    return response

"""JSON replies."""

import json

from flask import Response


def json_response(content: object, status: int = 200) -> Response:
    """Strict JSON, in the order given."""
    return Response(json.dumps(content, allow_nan=False), status, mimetype="application/json")


def download(content: bytes, name: str, mimetype: str) -> Response:
    """`name` must be plain ASCII of our own."""
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Cache-Control": "private, no-cache"}
    return Response(content, mimetype=mimetype, headers=headers)

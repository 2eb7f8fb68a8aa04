"""JSON replies."""

import json

from flask import Response


def json_response(content: object, status: int = 200) -> Response:
    """Strict JSON, in the order given."""
    return Response(json.dumps(content, allow_nan=False), status, mimetype="application/json")

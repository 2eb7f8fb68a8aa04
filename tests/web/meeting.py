"""Takes part in a meeting without a browser."""

import io
import secrets

from pafdash.web import access
from tests.support import CRAB


def post(client, action, query="", stock=CRAB, **fields):
    """As a page's form does, with the digest of the data that the page shows."""
    digest = client.get(f"/api/v1/stocks/{stock}/advice?{query}").json.get("digest")
    data = {"digest": digest, "id": secrets.token_hex(6), access.FORM_FIELD: access.form_key(), **fields}
    return client.post(f"/stock/{stock}/meeting/{action}?{query}", data=data, headers={"X-Pafdash": "1"})


def open_file(chair, content):
    return post(chair, "open", file=(io.BytesIO(content), "record.json"))


def record_of(chair):
    return chair.get("/meeting/record.json").json


def pinned(chair, query="", stock=CRAB, title="A scenario", **fields):
    reply = post(chair, "pin", query, stock, title=title, **fields)
    assert reply.status_code == 200, reply.json
    return record_of(chair)["pins"][-1]

"""Uses the pages' forms without a browser."""

import re
from html import unescape

from pafdash.web import access
from pafdash.web.app import create_app

CONFIRMED = {"replace-published": "on"}


def owner_of(folder):
    client = create_app(folder).server.test_client()
    client.get(f"/?{access.KEY}={access.secret()}")
    return client


def form_on(client, address, action):
    """The address and the hidden fields of the page's first form whose path ends in `action`."""
    html = client.get(address).text
    target, body = re.search(
        rf'<form [^>]*action="([^"?]*{action}(?:\?[^"]*)?)"[^>]*>(.*?)</form>', html, re.S
    ).groups()
    return unescape(target), {
        name: unescape(value) for name, value in re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', body)
    }


def send(client, address, action, fields=None):
    """Return the address that the form leads to. With no `fields`, any box that confirms a save is ticked."""
    target, hidden = form_on(client, address, action)
    reply = client.post(target, data=hidden | (CONFIRMED if fields is None else fields))
    assert reply.status_code == 303, reply.text[-600:]
    return reply.location

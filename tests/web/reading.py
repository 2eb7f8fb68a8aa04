"""Reads a page as a visitor would, frame and region together, without a browser."""

import json
import re
from html import unescape


def region_of(client, address):
    path, _, query = address.partition("?")
    outputs = [{"id": "region", "property": "children"}, {"id": "answered", "property": "data"}]
    request = {
        "output": "..region.children...answered.data..",
        "outputs": outputs,
        "inputs": [{"id": "address", "property": "data", "value": {"path": path, "query": query}}],
    }
    return client.post("/_dash-update-component", json=request).json["response"]["region"]["children"]


def as_html(node):
    if isinstance(node, list):
        return "".join(map(as_html, node))
    if isinstance(node, dict):
        return node["props"].get("html") or f"<p>{as_html(node['props'].get('children', ''))}</p>"
    return str(node).replace("&", "&amp;").replace("<", "&lt;")


def text_of(client, address):
    return words_in(client.get(address).text + as_html(region_of(client, address)))


def words_in(html):
    html = re.sub(r"<(style|script).*?</\1>", "", html, flags=re.DOTALL)
    return unescape(re.sub(r"<[^>]*>", "", html)).replace("\u00a0", " ")


def figures_of(client, address):
    html = client.get(address).text + as_html(region_of(client, address))
    return {
        name: json.loads(unescape(text))
        for name, text in re.findall(r'id="figure-([\w-]+)" data-figure="([^"]*)"', html)
    }


class Strict(dict):
    """A catalogue that fails on text it lacks."""

    def get(self, key, _default):
        return self[key]

"""Writes Dash components as HTML, for what must show before Dash has loaded, and adds the tags that Dash lacks."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any, TypeAlias

from dash.development.base_component import Component

Content: TypeAlias = Any  # a component, text, None, or a list of these

_VOID = {"input", "br", "hr", "img"}
_HTML_NAMES = {"className": "class", "htmlFor": "for"}


class Native(Component):
    """Any element, which Dash inserts as plain HTML and then leaves alone.

    Dash has no bare `<input>`, and its own controls fail accessibility checks and misread `0,346`.
    """

    _namespace = "pafdash"
    _type = "Native"

    def __init__(self, tag: str, content: Content = None, /, **attributes: Any) -> None:
        self.tag = tag
        self.content = content
        self.attributes = attributes

    def __bool__(self) -> bool:
        return True  # a Dash component counts its children, and Dash sees none here

    def to_plotly_json(self) -> dict[str, Any]:
        return {"namespace": self._namespace, "type": self._type, "props": {"html": to_html(self)}}


def attrs(**attributes: Any) -> dict[str, Any]:
    """Attributes with hyphens in their names, such as `aria_label`."""
    return {name.replace("_", "-"): value for name, value in attributes.items()}


def flatten(content: Content) -> list[Any]:
    """Dash takes only flat lists of children, all the way down."""
    if isinstance(content, list | tuple):
        return [part for item in content for part in flatten(item)]
    if isinstance(content, Component) and "children" in vars(content):
        vars(content)["children"] = flatten(vars(content)["children"])
    return [] if content is None or content == "" else [content]


def to_html(content: Content) -> str:
    """All text and every attribute is escaped, so nobody's words can become markup."""
    if element := as_native(content):
        return _element(element.tag, element.attributes, element.content)
    if isinstance(content, Iterable) and not isinstance(content, str):
        return "".join(map(to_html, content))
    return "" if content is None else escape(str(content), quote=False)


def as_native(content: Content) -> Native | None:
    """Any element in one form, and None for text or a list."""
    if isinstance(content, Native):
        return content
    if isinstance(content, Component):
        return Native(content._type.lower(), vars(content).get("children"), **attributes_of(content))
    return None


def attributes_of(component: Component) -> dict[str, Any]:
    given = vars(component).items()
    return {
        name: value for name, value in given if name != "children" and ("-" in name or name in component._prop_names)
    }


def _element(tag: str, attributes: Mapping[str, Any], children: Content) -> str:
    opening = f"<{tag}{''.join(_attribute(name, value) for name, value in attributes.items())}>"
    return opening if tag in _VOID else f"{opening}{to_html(children)}</{tag}>"


def _attribute(name: str, value: Any) -> str:
    if value is None or value is False:
        return ""
    name = _HTML_NAMES.get(name, name.replace("_", "-"))
    if isinstance(value, Mapping):
        value = ";".join(f"{key}:{entry}" for key, entry in value.items())
    return f" {name}" if value is True else f' {name}="{escape(str(value))}"'

"""A page's content without its links and controls, for a slide or a file that has no server behind it."""

from dash.development.base_component import Component

from pafdash.views.markup import Content, Native, attributes_of


def still(content: Content) -> Content:
    """Its headline becomes a paragraph, since the slide or the file has its own."""
    if isinstance(content, list | tuple):
        return [still(part) for part in content]
    if not isinstance(content, Component):
        return content
    if isinstance(content, Native):
        tag = content.tag
        attributes = content.attributes
        children = content.content
    else:
        tag = content._type.lower()
        children = vars(content).get("children")
        attributes = attributes_of(content)
    classes = str(attributes.get("className") or "").split()
    if attributes.get("data_param") or {"button", "fields"} & set(classes):
        return None
    if tag == "h1":
        return Native("p", still(children), className="headline")
    return still(children) if tag == "a" else Native(tag, still(children), **attributes)

"""A page's content without its links and controls, for a slide or a file that has no server behind it."""

from pafdash.views.markup import Content, Native, as_native


def still(content: Content) -> Content:
    """Its headline becomes a paragraph, since the slide or the file has its own."""
    if isinstance(content, list | tuple):
        return [still(part) for part in content]
    element = as_native(content)
    if element is None:
        return content
    attributes = element.attributes
    children = still(element.content)
    classes = str(attributes.get("className") or "").split()
    if attributes.get("data_param") or {"button", "fields"} & set(classes):
        return None
    if element.tag == "h1":
        return Native("p", children, className="headline")
    return children if element.tag == "a" else Native(element.tag, children, **attributes)

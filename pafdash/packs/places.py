"""Says in people's words where a key such as `series.biomass.reference.upper` is."""

from collections.abc import Mapping

from pafdash.messages import Message, Text, Wording, excerpt

_WORDS = {
    "limit": Message("LRP"),
    "upper": Message("USR"),
    "reference": Message("Reference points"),
    "removal_reference": Message("Removal reference"),
    "instantaneous_reference": Message("Removal reference"),
    "indicators": Message("Indicators"),
    "default_year": Message("Opening year"),
    "default_rule": Message("Opening rule"),
    "default_unit": Message("Opening area"),
    "name": Message("Name"),
    "short_name": Message("Name"),
    "label": Message("Name"),
    "title": Message("Name"),
    "measure": Message("Unit of measure"),
    "minimum": Message("Lowest possible value"),
    "maximum": Message("Highest possible value"),
    "value": Message("Value"),
    "formula": Message("Formula"),
    "source": Message("Source"),
    "provenance": Message("Provenance"),
    "series": Message("Series"),
    "units": Message("Areas"),
    "unit": Message("Area"),
    "rules": Message("Rules"),
    "steps": Message("Steps"),
    "parameters": Message("The rule’s numbers"),
    "published": Message("Published advice"),
    "status": Message("Status"),
    "lights": Message("Lights"),
    "baseline": Message("Years compared with"),
    "settings": Message("Settings"),
    "outlook": Message("Outlook"),
    "catch": Message("Catch"),
    "tac": Message("TAC"),
    "removal": Message("Removal rate"),
    "year": Message("Year"),
}
# In these, a key is the author's own name for an entry, even where it is spelt like a key of the format.
_LISTS = ("series", "references", "units", "rules", "steps", "parameters", "groups", "sources", "estimators", "areas")
_SAID_BY_THE_NEXT = ("series", "reference", "references", "units", "groups")


def place_in_words(field: str, content: object = None) -> tuple[Wording, ...]:
    """An entry goes by the name that it has in `content`, the whole document. A key with no words is quoted."""
    keys = field.split(".")
    words: list[Wording] = []
    is_entry = False
    for position, key in enumerate(keys, 1):
        content = content.get(key) if isinstance(content, Mapping) else None
        as_written = key if key.isdigit() else Message("“{name}”", name=excerpt(key))
        if is_entry:
            words.append(_name_of(content) or as_written)
        elif key not in _SAID_BY_THE_NEXT or position == len(keys):
            words.append(_WORDS.get(key, as_written))
        is_entry = not is_entry and key in _LISTS
    return tuple(words)


def _name_of(entry: object) -> Wording | None:
    """The entry has not been checked, so its name may be anything."""
    name = entry.get("name") or entry.get("label") if isinstance(entry, Mapping) else None
    if isinstance(name, Mapping) and all(isinstance(name.get(language), str) for language in ("en", "fr")):
        return Text(excerpt(name["en"]), excerpt(name["fr"]))
    return excerpt(name) if isinstance(name, str) else None

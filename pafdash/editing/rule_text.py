"""A rule file laid out for a person to edit: its formulas first, and then one line for each parameter."""

from collections.abc import Mapping
from typing import Any

import tomli_w

from pafdash.packs.rule_file import RuleFile

_PARAMETER_KEYS = ("value", "measure", "minimum", "maximum", "label")


def editable_text(file: RuleFile) -> str:
    """TOML that reads back as the same rule, less the role and the source, which belong to a stock."""
    content = file.model_dump(mode="json", exclude_defaults=True, exclude={"role", "source"})
    steps = [line for name, entry in content.pop("steps").items() for line in _step_lines(name, entry)]
    parameters = [_parameter_line(name, entry) for name, entry in content.pop("parameters", {}).items()]
    published = _lines(content.pop("published", {}))
    sections = [_lines({"id": file.id, **content}), ["[steps]", *steps]]
    if parameters:
        sections.append(["[parameters]", *parameters])
    if published:
        sections.append(["[published]", *published])
    return "\n\n".join("\n".join(lines) for lines in sections) + "\n"


def _step_lines(name: str, entry: Mapping[str, Any]) -> list[str]:
    if entry.keys() == {"formula"}:
        return _lines({name: entry["formula"]})
    formula_first = {"formula": entry["formula"], **entry}
    return _lines({f"{name}.{key}": value for key, value in formula_first.items()})


def _parameter_line(name: str, entry: Mapping[str, Any]) -> str:
    in_order = {key: entry[key] for key in _PARAMETER_KEYS if key in entry}
    return f"{name} = {_value(in_order if len(in_order) > 1 else entry['value'])}"


def _lines(table: Mapping[str, Any]) -> list[str]:
    """Its keys are names or years, which need no quotes."""
    return [f"{key} = {_value(value)}" for key, value in table.items()]


def _value(value: Any) -> str:
    """On one line, which `tomli_w` does not offer for a table."""
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, dict):
        same_in_both = value.keys() == {"en", "fr"} and value["en"] == value["fr"]
        return _value(value["en"]) if same_in_both else f"{{ {', '.join(_lines(value))} }}"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return tomli_w.dumps({"key": value}).removeprefix("key = ").strip()

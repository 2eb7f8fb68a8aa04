"""Native controls that set one parameter of the page's address. `assets/fields.js` listens to them."""

import json
from collections.abc import Mapping
from typing import Any

from pafdash.locale import Translator
from pafdash.messages import Format, Message, Wording
from pafdash.policy.evaluation import json_number
from pafdash.views.components.units import typed_units
from pafdash.views.markup import Content, Native
from pafdash.views.writer import format_json


def select(
    _: Translator,
    parameter: str,
    label: Wording,
    choices: Mapping[Any, Wording],
    current: object,
    default: object = None,
    reload: bool = False,
    id: str | None = None,
) -> Content:
    """The default choice leaves the parameter out. `reload` is for a choice that changes the page's frame."""
    menu = Native(
        "select",
        options(_, choices, current),
        id=id or f"field-{parameter}",
        data_param=parameter,
        data_default=default,
        data_reload=reload,
        autocomplete="off",
    )
    return _labelled(_, label, menu)


def options(_: Translator, choices: Mapping[Any, Wording], current: object) -> Content:
    return [Native("option", _.text(words), value=value, selected=value == current) for value, words in choices.items()]


def period(_: Translator, parameter: str, current: tuple[int, int], within: tuple[int, int], fewest: int) -> Content:
    """A first and a last year. Each offers only the years that leave a long enough span."""
    first, last = current
    gap = fewest - 1
    firsts = {f"{year}-{last}": year for year in range(within[0], last - gap + 1)}
    lasts = {f"{first}-{year}": year for year in range(first + gap, within[1] + 1)}
    return [
        select(_, parameter, Message("First year"), firsts, f"{first}-{last}", id=f"field-{parameter}-first"),
        select(_, parameter, Message("Last year"), lasts, f"{first}-{last}", id=f"field-{parameter}-last"),
    ]


def checkbox(_: Translator, label: Wording, checked: bool, **attributes: Any) -> Content:
    box = Native("input", type="checkbox", checked=checked, autocomplete="off", **attributes)
    return Native("label", [box, Native("span", _.text(label))], className="check")


def number_field(
    _: Translator,
    parameter: str,
    label: Wording,
    format: Format,
    limits: tuple[float, float],
    value: float | None,
    whole: bool = False,
    base: float | None = None,
    **more: Any,
) -> Content:
    """`base` is what a typed change, such as -15%, is taken from, if not `value`.

    `data_add` appends to a list, and `data_clears` names a parameter that this one replaces.
    """
    start = value if base is None else base
    typing = typing_json(_, format, limits) | {"whole": whole, "base": None if start is None else json_number(start)}
    shown = "" if value is None else _(format(value))
    box = number_box(
        f"field-{parameter}",
        shown,
        limits[0],
        often_changed=base is not None,
        data_param=parameter,
        data_typing=json.dumps(typing),
        **more,
    )
    return Native("div", [_labelled(_, label, box), problem_line(f"field-{parameter}")], className="typed")


def text_field(_: Translator, parameter: str, label: Wording, value: str, **more: Any) -> Content:
    return _labelled(
        _,
        label,
        Native(
            "input", type="text", id=f"field-{parameter}", value=value, data_param=parameter, autocomplete="off", **more
        ),
    )


def typing_json(_: Translator, format: Format, limits: tuple[float, float], optional: bool = True) -> dict[str, Any]:
    """What a box accepts, as `assets/typing.js` takes it."""
    minimum, maximum = limits
    return {
        "format": format_json(_, format),
        "minimum": minimum,
        "maximum": maximum,
        "optional": optional,
        "units": typed_units(_, format, maximum),
    }


def number_box(id: str, shown: str, minimum: float, often_changed: bool = False, **more: Any) -> Content:
    """Text, because a browser's number box reads `0,346` as 346.

    A phone's number pad has no minus or percent sign, so it is not for a figure that is `often_changed`, as by -15%.
    """
    keypad = "text" if minimum < 0 or often_changed else "decimal"
    return Native(
        "input",
        type="text",
        id=id,
        value=shown,
        inputmode=keypad,
        autocomplete="off",
        aria_describedby=f"{id}-problem",
        **more,
    )


def problem_line(box_id: str) -> Content:
    return Native("p", id=f"{box_id}-problem", className="problem", role="alert")


def _labelled(_: Translator, label: Wording, control: Native) -> Content:
    caption = Native("label", _.text(label), htmlFor=control.attributes["id"])
    return Native("div", [caption, control], className="field")

"""A table of wording, whose numbers keep their full precision for export."""

import math
from typing import TypeAlias

from pafdash.messages import Quantity, Wording
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native
from pafdash.views.writer import Writer

Row: TypeAlias = list[Wording | Native]


def table(write: Writer, data: DataTable, label: str, stacks: bool = False) -> Content:
    """Each row is headed by its first cell. With `stacks`, a phone shows each row as a card, not a wide line."""
    headings = [write.translator.text(heading) for heading in data.headings]
    head = Native("tr", [Native("th", heading, scope="col") for heading in headings])
    rows = table_rows(write, data, stacks)
    content = Native("table", [Native("thead", head), Native("tbody", rows)], className="stacks" if stacks else None)
    return Native("div", content, className="table", tabindex="0", role="group", aria_label=label)


def table_rows(write: Writer, data: DataTable, stacks: bool = False) -> Content:
    headings = [write.translator.text(heading) for heading in data.headings]
    return [
        Native(
            "tr",
            [
                Native("th", _content(write, first), scope="row", **_raw(write, first)),
                [
                    Native(
                        "td", Native("span", _content(write, cell)), data_label=stacks and heading, **_raw(write, cell)
                    )
                    for cell, heading in zip(rest, headings[1:], strict=True)
                ],
            ],
        )
        for first, *rest in data.rows
    ]


def _content(write: Writer, cell: Wording | Native) -> Content:
    return cell if isinstance(cell, Native) else write(cell)


def _raw(write: Writer, cell: Wording | Native) -> dict[str, str]:
    if not isinstance(cell, Quantity):
        return {}
    value = write.translator.value(cell) * (100 if cell.format.percent else 1)
    return {"data_raw": f"{value:.12g}" if math.isfinite(value) else ""}

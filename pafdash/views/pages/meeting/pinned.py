"""Pinned scenarios side by side, as they stood, with what today's data would give."""

from collections.abc import Sequence

from dash import html

from pafdash.advice.demo_values import STILL_DEMO
from pafdash.advice.wording import labelled
from pafdash.locale import Translator
from pafdash.meeting.outcome import PROPOSED, outcome_of
from pafdash.meeting.record import Pin, PinnedPlan, Record, Result
from pafdash.meeting.results import later_result, result_on, rule_named, same_advice
from pafdash.messages import Message, Wording
from pafdash.rules.parameters import HELD
from pafdash.views.components.badges import provenance_badge, zone_badge
from pafdash.views.components.layout import small_print
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native

SIDE_BY_SIDE = 4


def comparison(context: StockContext, pins: Sequence[Pin], brief: bool = False, last: Row | None = None) -> Content:
    """`brief` leaves out the notes and warnings, for a slide."""
    _ = context.translator
    results = [pin.result for pin in pins]
    answer_name: Wording = results[0].answer_name
    rate_name: Wording = results[0].rate_name
    if any(pin.proposed for pin in pins):
        answer_name = Message("By the rule, {figure}", figure=answer_name)
        rate_name = Message("By the rule, {figure}", figure=rate_name)
    rows: list[Row] = [
        [Message("Decision"), *(_decided(_, context.record, pin) for pin in pins)],
        [
            PROPOSED,
            *(Native("strong", _(pin.proposed), className="pin-figure") if pin.proposed else "" for pin in pins),
        ],
        [answer_name, *(Native("strong", _(result.answer), className="pin-answer") for result in results)],
        [Message("Zone"), *(Native("span", zone_badge(_, result.zone)) for result in results)],
        [
            rate_name,
            *("" if result.rate == result.answer or not result.rate.en else result.rate for result in results),
        ],
        *_differences(pins),
        *_plans(pins),
        [Message("Proposed by"), *(pin.proposer for pin in pins)],
        [Message("Provenance"), *(Native("span", provenance_badge(_, result.provenance)) for result in results)],
        [STILL_DEMO, *map(_demo_values, pins)],
        [Message("With today’s data"), *(today(context, pin) for pin in pins)],
    ]
    filled = [row for row in [*rows, *([last] if last else [])] if any(cell != "" for cell in row[1:])]
    data = DataTable([Message("Scenario"), *(pin.title for pin in pins)], filled)
    listed = html.Div(table(context.write, data, _("Pinned scenarios")), className="pins zone-table")
    return html.Div(
        [listed, None if brief else [_notes(_, context.record, pin) for pin in pins]], className="comparison"
    )


def in_groups(context: StockContext, pins: Sequence[Pin]) -> Content:
    return [comparison(context, pins[at : at + SIDE_BY_SIDE]) for at in range(0, len(pins), SIDE_BY_SIDE)]


def summary(_: Translator, result: Result) -> Content:
    figure = _("{name}: {value}", name=result.answer_name, value="")
    return [
        figure,
        html.Strong(_(result.answer)),
        " ",
        zone_badge(_, result.zone),
        " ",
        provenance_badge(_, result.provenance),
    ]


def link_to(context: StockContext, pin: Pin, page: str) -> str:
    """On the data that it was pinned with."""
    plan = pin.plan.query if pin.plan and page != "sandbox" else {}
    return context.urls.stock(
        pin.stock, page, {**pin.query, **plan, HELD: None if is_current(context, pin) else pin.data}
    )


def today(context: StockContext, pin: Pin) -> Wording | Native:
    """Empty while neither the data nor the result has changed."""
    _ = context.translator
    stock = context.catalogue.stocks.get(pin.stock)
    if stock is None:
        return _small(_("This computer does not have the stock."))
    now = result_on(stock, pin.query, context.today.year)
    later = later_result(pin, context.record.data[pin.data].stock, stock)
    lines: list[Content] = []
    if isinstance(now, Message):
        lines.append(_(now))
    elif not same_advice(now, pin.result):
        lines.append([html.Strong(_(now.answer)), " ", zone_badge(_, now.zone)])
    elif not is_current(context, pin):
        lines.append(_("The same"))
    if later:
        result, left_out = later
        named = _("{name}: {value}", name=Message("On the {year} figures", year=result.year or ""), value="")
        lines.append([named, html.Strong(_(result.answer)), " ", zone_badge(_, result.zone)])
        if left_out:
            lines.append(_small(_("That leaves out what was changed for the pin’s own year: {names}.", names=left_out)))
    return Native("span", [Native("span", line, className="line") for line in lines]) if lines else ""


def is_current(context: StockContext, pin: Pin) -> bool:
    """Whether the data that it was pinned with are still today's."""
    held = context.record.data[pin.data].stock
    stock = context.catalogue.stocks.get(pin.stock)
    return stock is not None and all(
        (one and one.digest) == (other and other.digest) for one, other in ((held, stock), (held.demo, stock.demo))
    )


def _demo_values(pin: Pin) -> Wording:
    """A pin from an earlier pafdash does not list them."""
    listed = pin.advice.get("demo_inputs")
    if not listed or not isinstance(listed, list):
        return ""
    inputs = pin.result.inputs
    if not any(each.moved for each in inputs.values()):
        return Message("All of them")
    return tuple(each.label for name, each in inputs.items() if name in listed)


def _decided(_: Translator, record: Record, pin: Pin) -> Wording | Native:
    decision = record.decision_about(pin.about)
    outcome = outcome_of(record, decision) if decision and decision.pin == pin.id else None
    return Native("strong", _(labelled(Message("Chosen"), outcome.shown)), className="pin-figure") if outcome else ""


def warnings_of(_: Translator, record: Record, pin: Pin) -> str:
    """They are about what its rule gives, which may not be what was proposed."""
    warnings = " ".join(map(_, (*record.data[pin.data].notices, *pin.result.warnings)))
    label = Message("Warnings about the rule’s figure") if pin.proposed else Message("Warnings")
    return _(labelled(label, warnings)) if warnings else ""


def _notes(_: Translator, record: Record, pin: Pin) -> Content:
    """Under the table, whose columns are too narrow for sentences."""
    warnings = warnings_of(_, record, pin)
    lines = [
        html.P(pin.note, className="said") if pin.note else None,
        plan_text(_, pin.plan),
        small_print(warnings) if warnings else None,
    ]
    return html.Div([html.H3(pin.title), lines], className="pin-notes") if pin.note or warnings or pin.plan else None


def _small(text: str) -> Wording | Native:
    return Native("span", text, className="small said") if text else ""


def _plans(pins: Sequence[Pin]) -> list[Row]:
    figures = [dict(pin.plan.figures) if pin.plan else {} for pin in pins]
    names = dict.fromkeys(name for each in figures for name in each)
    return [[name, *(each.get(name, "") for each in figures)] for name in names]


def plan_text(_: Translator, plan: PinnedPlan | None) -> Content:
    if plan is None:
        return None
    warnings = small_print(" ".join(map(_, plan.warnings))) if plan.warnings else None
    return [html.P([_(plan.sentence), " ", provenance_badge(_, plan.provenance)]), warnings]


def _differences(pins: Sequence[Pin]) -> list[Row]:
    """The year and rule, each input that any of them moved, and each on which two sets of one year's data differ."""
    results = [pin.result for pin in pins]
    rows: list[Row] = [
        [Message("Year of the figures"), *(result.year or "" for result in results)],
        [Message("Rule"), *map(rule_named, results)],
    ]
    first: dict[object, Wording] = {}
    differing = {
        name: each.label
        for result in results
        for name, each in result.inputs.items()
        if each.moved
        or (not each.derived and first.setdefault((result.year, result.rule.en, name), each.value) != each.value)
    }
    for name, label in differing.items():
        rows.append([label, *(result.inputs[name].value if name in result.inputs else "—" for result in results)])
    return rows

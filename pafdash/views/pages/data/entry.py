"""The Data page's forms: a year typed in, a table pasted or uploaded, and the reference points."""

from collections.abc import Mapping

from dash import html

from pafdash.editing.drafts import Draft
from pafdash.editing.production import indices_of
from pafdash.editing.typed import ADDED
from pafdash.locale import Translator
from pafdash.messages import Message, Wording, excerpt
from pafdash.packs.stock import Series, Stock
from pafdash.rules import terms
from pafdash.rules.inputs import MAIN
from pafdash.tables.files import UPLOAD_MEGABYTES
from pafdash.tables.numbers import plain_number
from pafdash.views.components import forms
from pafdash.views.components.fields import checkbox
from pafdash.views.components.layout import folded, side_by_side, small_print
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import with_measure
from pafdash.views.markup import Content, Native

Typed = Mapping[str, str]
LIMITS_LABEL = Message("Level of the table’s intervals")


def entry_cards(context: StockContext, draft: Draft | None) -> Content:
    """A form keeps what was last sent from it."""
    _ = context.translator
    action = context.link("data/draft")
    typed: dict[str, Typed] = {
        kind: draft.fields if draft and draft.kind == kind else {} for kind in ("year", "table", "points")
    }
    year = [html.H2(_("Type a year")), _year(context, typed["year"])]
    table = [html.H2(_("Or paste or upload a table")), table_fields(_, typed["table"].get("pasted", "")), _preview(_)]
    points = forms.posting(
        context, action, [_points(context, typed["points"]), _preview(_)], {"kind": "points"}, className="prose"
    )
    right = [
        forms.posting(context, action, table, {"kind": "table"}, className="card prose", id="table-form"),
        folded(
            html.H2(_("Change the reference points")),
            points,
            className="card",
            id="points-form",
            open=bool(typed["points"]),
        ),
        _production(context),
    ]
    left = forms.posting(context, action, year, {"kind": "year"}, className="card prose", id="year-form")
    return html.Div([left, html.Div(right, className="prose")], className="halves")


def _production(context: StockContext) -> Content:
    _ = context.translator
    indices = indices_of(context.saved_stock, context.saved_unit)
    if not indices:
        return None
    names: dict[str, Wording] = {name: series.name for name, series in indices.items()}
    content = [
        html.H2(_("Fit a production model")),
        small_print(_("It takes this stock’s catches and one index, in the years that have a catch.")),
        forms.menu(_, "index", Message("Index"), names, next(iter(names))),
        side_by_side(forms.submit(_("Open in the Workbench"), primary=False)),
    ]
    return forms.posting(context, context.link("data/fit"), content, className="card prose", id="fit-form")


def limit_levels(chosen: str) -> dict[str, Wording]:
    """The levels that a table's limits may be said to have."""
    levels = dict.fromkeys(filter(None, ("95", "90", "80", "50", chosen)))
    return {"": Message("From the table"), **{level: Message("{level}%", level=excerpt(level)) for level in levels}}


def table_fields(_: Translator, pasted: str) -> Content:
    area = Native("textarea", "\n" + pasted[:100_000], name="pasted", rows=5, spellcheck="false")
    return [
        forms.labelled(_, Message("Cells from a spreadsheet, with their headings"), area),
        forms.file_chooser(_, Message("A CSV or Excel file"), ".csv,.tsv,.txt,.xlsx", UPLOAD_MEGABYTES),
    ]


def _preview(_: Translator) -> Content:
    return side_by_side(forms.submit(_("Preview")))


def _year(context: StockContext, typed: Typed) -> Content:
    _ = context.translator
    unit = context.saved_unit
    rule = context.rule
    roles = context.saved_stock.manifest.status
    main = [
        entry.name
        for entry in rule.section(MAIN)
        if entry.name in unit.series and entry.series and entry.series.id == entry.name
    ]
    shown = dict.fromkeys([*main, *(name for name in (roles.catch, roles.tac) if name)])
    others = [series for name, series in unit.series.items() if name not in shown and series.name.en != name]
    following = max(context.saved_stock.complete_years(unit), default=0) + 1
    today = context.today.year
    heading = [
        forms.box(
            _,
            "year",
            Message("Year of the figures"),
            typed.get("year", str(min(following, today)) if following >= today - 1 else ""),
            inputmode="numeric",
            required=True,
        ),
        forms.box(_, "source", Message("Source (optional)"), typed.get("source", "")),
    ]
    return [
        small_print(_("Fill in only what you have. An empty box changes nothing, and “none” removes a figure.")),
        html.Div(heading, className="figure-row two"),
        html.Div([_figure(_, unit.series[name], typed, name in main) for name in shown]),
        _folded(
            _("Other series"),
            [_figure(_, series, typed) for series in others],
            any(typed.get(f"value.{series.id}") for series in others),
        )
        if others
        else None,
        _folded(_("Add an indicator"), _indicator(_, context.saved_stock, typed), bool(typed.get(f"name.{ADDED}"))),
        _preview(_),
    ]


def _folded(title: str, content: Content, opened: bool) -> Content:
    return folded(title, content, open=opened)


def _figure(_: Translator, series: Series, typed: Typed, estimated: bool = True) -> Content:
    parts: dict[str, Wording] = {
        "value": Message("{name} (0 to 1)", name=series.name)
        if series.entry.is_fraction and series.entry.minimum == 0
        else with_measure(series.name, series.format),
        "lower": Message("Lower limit"),
        "upper": Message("Upper limit"),
    }
    keypad = "decimal" if series.entry.minimum >= 0 else "text"
    boxes = [
        forms.box(_, f"{part}.{series.id}", label, typed.get(f"{part}.{series.id}", ""), inputmode=keypad)
        for part, label in parts.items()
        if estimated or part == "value"
    ]
    return Native("div", boxes, className="figure-row", role="group", aria_label=_(series.name))


def _indicator(_: Translator, stock: Stock, typed: Typed) -> Content:
    parts = {"name": Message("Name"), "measure": Message("Unit of measure"), "value": Message("Value")}
    groups = {name: group.name for name, group in stock.manifest.lights.groups.items()}
    return [
        html.Div(
            [forms.box(_, f"{part}.{ADDED}", label, typed.get(f"{part}.{ADDED}", "")) for part, label in parts.items()],
            className="figure-row",
        ),
        html.Div(
            [
                forms.menu(_, f"group.{ADDED}", Message("Group"), groups, typed.get(f"group.{ADDED}", [*groups][-1])),
                checkbox(_, Message("More is worse"), bool(typed.get(f"worse.{ADDED}")), name=f"worse.{ADDED}"),
            ],
            className="figure-row two",
        ),
        small_print(_("It gets a light once it has three years. It does not move the advice.")),
    ]


def _points(context: StockContext, typed: Typed) -> Content:
    _ = context.translator
    unit = context.saved_unit
    roles = context.saved_stock.manifest.status

    def box(name: str, label: Wording, value: float | None) -> Content:
        return forms.box(
            _, name, label, typed.get(name, "" if value is None else _exactly(_, value)), inputmode="decimal"
        )

    rows = [
        html.Div(
            [
                box(f"{part}.{series.id}", with_measure((term, series.name), series.format), value)
                for part, term, value in (
                    ("limit", terms.LRP, series.reference.limit),
                    ("upper", terms.USR, series.reference.upper),
                )
            ],
            className="figure-row two",
        )
        for series in (unit.series[name] for name in roles.indicators)
        if series.reference
    ]
    # Under other frameworks it is part of the rule, and moving it here alone would put the two at odds.
    rate = roles.removal_reference and not (context.rule.ceilings or context.rule.presentation.stack)
    return [
        rows,
        box("removal_reference", Message("Removal reference (%)"), round(100 * (roles.removal_reference or 0), 8))
        if rate
        else None,
    ]


def _exactly(_: Translator, value: float) -> str:
    """With no grouping, and never three decimals, so that it reads back one way."""
    text = plain_number(value)
    return (text + "0" * (len(text.partition(".")[2]) == 3)).replace(".", _.symbols.decimal)

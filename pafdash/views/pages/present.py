"""Present mode: a short deck that fills the screen. `assets/present.js` turns its slides."""

from dash import html

from pafdash.advice.query import PageSetting
from pafdash.advice.scenario import parameter_names
from pafdash.advice.wording import DISCLAIMER, labelled
from pafdash.meeting.plans import outlook_query
from pafdash.meeting.results import place_of
from pafdash.messages import Message
from pafdash.policy.expression import NEVER, maximum
from pafdash.rules.custom import DESIGN_PARAMETERS
from pafdash.rules.inputs import MAIN, Note, read_choice
from pafdash.views.components.demo import demo_notice
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import button, card, side_by_side, small_print
from pafdash.views.components.notices import failure, nothing
from pafdash.views.components.requests import dialog, opener
from pafdash.views.components.sharing import joining
from pafdash.views.components.still import still
from pafdash.views.context import ADVICE_PARTS, Page, StockContext
from pafdash.views.figures.status import series_chart
from pafdash.views.markup import Content, Native
from pafdash.views.pages import sandbox, status
from pafdash.views.pages.indicators import lights_in_brief
from pafdash.views.pages.meeting import compared, pinned, tools
from pafdash.views.pages.outlook import away, reading
from pafdash.views.pages.outlook.reading import PLANS
from pafdash.views.pages.sandbox import answer, floor, inputs
from pafdash.views.pages.sandbox.panels import options_table
from pafdash.views.pages.status import published
from pafdash.views.writer import LiveWriter

_SLIDES = {
    "status": Message("Status"),
    "lights": Message("Lights"),
    "rule": Message("Rule"),
    "options": Message("Options"),
    "outlook": Message("Outlook"),
    "pinned": Message("Pinned"),
}


def frame(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    write = sandbox.live_writer(context)
    shown = context.setting(PageSetting.PANEL, "status")
    turning = [
        button(_(title), data_turns=name, aria_current=name == shown and "step")
        for name, title in _slides(context).items()
    ]
    top = [
        html.H1(_(place_of(scenario))),
        Native("nav", turning, className="tabs", aria_label=_("Slides")),
        side_by_side(_buttons(context)),
    ]
    demo = html.Div(demo_notice(_, stands_in=True), className="until-typed", **write.when(scenario.simulated))
    more = html.Strong(_("More below"), id="more-below", hidden=True)
    content = [
        html.Div(top, className="deck-top"),
        Native(
            "div",
            [demo if scenario.stands_in else None, answer.answer_bar(context, write, shares=False, heading="p")],
            data_slide="rule options" if scenario.stands_in else "lights rule options",
        ),
        Native(
            "div",
            [inputs.option_inputs(context, write), tools.floor_form(context)],
            className="deck-inputs",
            data_slide="options",
        ),
        _slide("status", _status(context)),
        _slide("rule", [_controls(context, write), answer.curve_card(context, write)]),
        html.Div([html.P(_(DISCLAIMER)), more], className="deck-foot small"),
    ]
    return [content, sandbox.script_settings(context, write)]


def region(context: StockContext) -> Content:
    _ = context.translator
    pins = compared(context)
    count = len(context.pins)
    some = _("{shown} of {count} are shown. Choose them on the Meeting page.", shown=len(pins), count=count)
    head = [html.H2(_("Pinned scenarios")), small_print(some) if len(pins) < count else None]
    table = pinned.comparison(context, pins, brief=True) if pins else nothing(_("Nothing has been pinned yet."))
    if context.record_problem:
        table = failure(_, context.record_problem)
    return [
        _slide("lights", html.Div(still(lights_in_brief(context)), className="card prose fitted")),
        _slide("options", html.Div(options_table(context), className="card prose fitted")),
        _slide("outlook", away.slide(context)) if reading.was_read(context) else None,
        _slide("pinned", html.Div([html.Div(head, className="card-head"), table], className="card prose fitted")),
        Native("span", hidden=True, data_digest=context.stock.digest),
    ]


def _slides(context: StockContext) -> dict[str, Message]:
    offered = {"options": context.rule.quota or context.rule.efforts, "outlook": PLANS in context.query.given}
    return {name: title for name, title in _SLIDES.items() if offered.get(name, True)}


def _read_region(context: StockContext) -> StockContext:
    context = floor.read_options(context)
    return reading.read(context) if PLANS in context.query.given else context


def _read_frame(context: StockContext) -> StockContext:
    return context.reading(PageSetting.PANEL, read_choice, tuple(_slides(context)))


def _slide(name: str, content: Content) -> Content:
    return Native("div", content, className="slide", data_slide=name, id=f"slide-{name}")


def _buttons(context: StockContext) -> Content:
    _ = context.translator
    return [
        [opener("pin", _("Pin")), tools.pinning(context)] if context.is_owner else None,
        tools.chairing(context),
        opener("share", _("Share")),
        dialog(_, "share", _("Share"), joining(context)),
        button(None, id="full-screen", aria_label=_("Full screen"), title=_("Full screen")),
        _leaving(context),
    ]


def _leaving(context: StockContext) -> Content:
    """It takes the whole scenario to the Meeting page. A slide cannot change the year or the rule."""
    given = context.query.given
    fixed = {name: given[name] for name in ("year", "rule", *DESIGN_PARAMETERS) if name in given}
    carried = " ".join(
        ("hold", "options", "compare", *outlook_query(given), *parameter_names(context.stock, context.rule))
    )
    href = context.link("meeting", fixed)
    return Native("a", context.translator(Message("Leave")), href=href, className="button", data_carries=carried)


def _status(context: StockContext) -> Content:
    recorded = status.as_recorded(context)
    if context.scenario.stands_in:
        figures = [html.Div(published.zones_card(recorded), className="fitted")]
    elif context.rule.presentation.stack:
        figures = [html.Div(status.stack_card(recorded, status.shown_status(recorded)), className="fitted")]
    else:
        series = status.shown_status(recorded).deciding.series
        charts = [series_chart(context.translator, "stock", series.name, series)] if series.values else []
        figures = [card(figure(recorded.write, chart, drawn_by="sketch first")) for chart in charts]
    return still([status.lead(recorded), html.Div(figures, className="deck-figures")])


def _controls(context: StockContext, write: LiveWriter) -> Content:
    """An input that has no slider here may still have been moved, so each is named."""
    rule = context.rule
    others = [entry for entry in rule.settable.values() if entry.section != MAIN]
    moved = [Note(Message("{name};", name=entry.label), entry.moved) for entry in others]
    also = small_print(
        [context.translator(Message("Also changed:")), " ", write.notes(moved)],
        **write.when(maximum(NEVER, *(entry.moved for entry in others))),
    )
    content = [
        html.H2(context.translator(labelled(Message("Rule"), rule.name))),
        inputs.main_controls(context, write),
        also,
        html.Div([write.notes(rule.warnings, "p"), write.notes(rule.off_record, "p")], className="warnings"),
    ]
    return card(html.Div(content, className="fitted"), "inputs")


PAGE = Page(
    "present",
    Message("Present"),
    frame,
    region,
    holds=(*ADVICE_PARTS, "plan"),
    full_screen=True,
    read_frame=_read_frame,
    read_region=_read_region,
)
